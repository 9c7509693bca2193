//! Eff, Links and Koka, translated.

use crate::source_generator::SourceGenerator;
use crate::support::{Scratch, eacheck, files, piped, read};
use eacheck::sources::{Files, bundled};
use eacheck_calculus::{Dialect, Machine, Outcome, Program};
use eacheck_check::{Limits, execute};
use eacheck_file::AlgebraFile;
use eacheck_translate::{Language, translate};
use itertools::Itertools;
use rayon::prelude::*;

#[test]
fn each_example_and_its_translation_give_the_value_in_its_first_line() {
    let mut shown = String::new();
    for language in Language::ALL {
        let claim = |path: String| {
            let first = read(&path).lines().next()?.to_owned();
            Some((path, first.split_once("Gives ")?.1.trim_end_matches('.').to_owned() + "\n"))
        };
        let claims = files(&format!("examples/{}", language.name()))
            .into_iter()
            .filter_map(claim)
            .collect_vec();
        assert!(claims.len() >= 2);
        for (path, value) in claims {
            assert_eq!(eacheck(&format!("run {path}")).exits(0).out, value, "{path}");
            let translation = eacheck(&format!("translate {path}")).exits(0).out;
            assert_eq!(piped(&translation, &format!("run - -a {}", language.algebra())).out, value);
            shown += &format!("# {path}\n{translation}\n");
        }
    }
    insta::assert_snapshot!(shown);
}

#[test]
fn the_papers_links_program_is_refused_for_its_two_types() {
    for command in ["run", "translate"] {
        let ran = eacheck(&format!("{command} examples/links/two-asks.links")).exits(2);
        ran.says("`ask` has another type here than before").says("two-asks.links:8:");
    }
}

#[test]
fn each_assumption_has_a_pointed_error() {
    let eff = "effect State { get : Unit -> Int, put : Int -> Unit } effect Fail { fail : Unit -> Empty }";
    let links = "effect State { get, put }";
    let koka = "effect reader<a> { ask : Unit -> a } effect state { get : Unit -> Int, put : Int -> Unit }";
    let mistakes = [
        ("eff", eff, "return fun (u : Unit) ! {get} -> return u"),
        ("eff", eff, "with handler { return x -> return x, get(u; k) -> k 1 } handle return 0"),
        (
            "eff",
            eff,
            "with handler { return x -> return x, get(u; k) -> k 1, put(n; k) -> k (), fail(u; k) -> return 0 } handle return 0",
        ),
        ("eff", eff, "with handler { return x -> return x } handle return 0"),
        ("eff", eff, "effect Again { get : Unit -> Bool } return 0"),
        ("eff", eff, "return fun (x : a) -> return x"),
        ("eff", eff, "do x <- 1 in return x"),
        ("eff", eff, "return get((); y. return y) + 1"),
        ("eff", eff, "get(())"),
        ("eff", eff, "get((); y. return y)"),
        ("links", links, "return fun (u : Unit) ! {get : Pre(Unit -> Int); put : Abs} -> return u"),
        (
            "links",
            links,
            "return forall a. return fun (u : Unit) ! {get : Pre(Unit -> a); put} -> return u",
        ),
        ("links", links, "return forall (p : Presence). return ()"),
        ("links", links, "return fun (u : Unit) ! {get : p; put : p} -> return u"),
        ("links", links, "return fun (u : Unit) ! {get; get; put} -> return u"),
        ("links", links, "do get ()"),
        ("koka", koka, "fun (x : a) -> x"),
        ("koka", koka, "val id = forall a. fun (x : a) -> x; id(1)"),
        ("koka", koka, "handle{ ask() -> resume(1); return x -> x }(ask<Int>())"),
        ("koka", koka, "fun (u : Unit) ! <reader<Int>> -> ask()"),
        ("koka", koka, "handle{ get() -> resume(1); return x -> x }(get())"),
        ("koka", koka, "effect exc { throw : forall a. Unit -> a } 0"),
    ];
    let shown = mistakes.map(|(language, declarations, mistake)| {
        let ran =
            piped(format!("{declarations}\n{mistake}"), &format!("translate - --from {language}"));
        assert!(ran.out.is_empty());
        format!("exit {}\n{}", ran.code, ran.err)
    });
    insta::assert_snapshot!(shown.concat());
}

#[test]
fn another_algebra_may_be_named_and_a_file_does_not_hide_the_languages_own() {
    let twice = "effect exc { throw : Unit -> Int }
        (fun (f : Unit -> <exc> Int) -> 1)(fun (u : Unit) ! <exc, exc> -> 0)";
    let scratch = Scratch::new().with("twice.koka", twice).with("scoped-row", "extends = 'set'");
    scratch.eacheck("run twice.koka").exits(1).says("ill-typed").says("twice.koka:2:");
    assert_eq!(scratch.eacheck("run twice.koka --algebra set").exits(0).out, "1\n");
    scratch.eacheck("translate twice.koka --output twice.koka").exits(2);
    piped("1", "translate -").exits(2).says("--from");
    piped("1", "run -").exits(2).says("--algebra");
}

#[test]
fn names_that_the_calculus_keeps_for_itself_are_changed() {
    let program = "effect int { one : Unit -> Int } effect list { two : Unit -> Int } effect List { three : Unit -> Int }
        val f = forall a. fun (x : a) -> forall a. fun (y : a) -> x;
        handle{ one() -> resume(1); return x -> x }(f @Int (one()) @Bool (true))";
    let translation = piped(program, "translate - --from koka").exits(0).out;
    assert_eq!(piped(translation, "run - --algebra scoped-row").exits(0).out, "1\n");
}

/// The paper's theorem. A translation also reads back from its text.
#[test]
fn well_typed_programs_translate_to_well_typed_ones_that_give_a_value() {
    Language::ALL.par_iter().for_each(|&language| {
        let algebra =
            AlgebraFile::load(&bundled(language.algebra()).unwrap(), &Files).unwrap().algebra;
        let mut resumptions = 0;
        for seed in 0..200 {
            let source = SourceGenerator::new(language, seed).program();
            let program =
                translate(&source, language).unwrap_or_else(|why| panic!("{why:?}\n{source}"));
            let text = program.show(&algebra.notation);
            assert_eq!(Program::parse(&text, &algebra.notation).as_ref(), Ok(&program), "{text}");
            let machine = Machine { traced: 1_000, ..Machine::new(Dialect::default()) };
            let run = execute(&program, &algebra, machine, &Limits::default());
            let run = run.unwrap_or_else(|why| panic!("{why:?}\n{source}"));
            assert!(matches!(run.outcome, Outcome::Value(_)), "{source}");
            resumptions += usize::from(run.trace.iter().any(|step| step.rule == "R-Handle2"));
        }
        assert!(resumptions > 60, "only {resumptions} programs of {language:?} handle a call");
    });
}
