//! Labels in a hierarchy, where a handler for an ancestor catches a call.

use crate::support::{eacheck, piped, verdict};
use eacheck::sources::Files;
use eacheck_algebra::{Origin, Source};
use eacheck_calculus::{Dialect, Machine, Outcome, Program};
use eacheck_engine::{Limits, Oracle};
use eacheck_file::AlgebraFile;
use fastrand::Rng;
use itertools::Itertools;
use rayon::prelude::*;
use serde_json::json;

const CLASSES: &str = "effect Exception { raise : Unit => Int }
    effect IOException <: Exception
    effect FileNotFound <: IOException\n";

fn handled(label: &str, body: &str, answer: u32) -> String {
    format!("handle[{label}] {body} with {{ return x -> x; raise p k -> {answer} }}")
}

#[test]
fn the_innermost_handler_for_an_ancestor_catches_a_call() {
    let run = |algebra| eacheck(&format!("run tests/signatures/catch-parent.ea -a {algebra}"));
    assert_eq!(run("java").exits(0).out, "1\n");
    run("set").exits(1).says("ill-typed");
    for (call, answer) in [("FileNotFound", "1\n"), ("IOException", "1\n"), ("Exception", "2\n")] {
        let inner = handled("IOException", &format!("raise[{call}] ()"), 1);
        let program = CLASSES.to_owned() + &handled("Exception", &inner, 2);
        assert_eq!(piped(program, "run - -a java").exits(0).out, answer);
    }
    let upwards = CLASSES.to_owned() + &handled("FileNotFound", "raise[IOException] ()", 1);
    piped(&upwards, "run - -a java").exits(1).says("ill-typed");
    piped(&upwards, "run - -a reversed-subtype").exits(1).says("stuck");
}

#[test]
fn a_program_may_add_to_the_hierarchy_and_must_not_leave_it() {
    let body = handled("Exception", "raise[Timeout] ()", 3);
    piped(format!("effect Timeout <: IOException\n{CLASSES}{body}"), "run - -a java")
        .exits(0)
        .says("3");
    let apart =
        "effect Exception { raise : Unit => Int }\neffect IOException { raise : Unit => Int }\n";
    let body = handled("Exception", "raise[IOException] ()", 3);
    piped(format!("{apart}{body}"), "run - -a java")
        .exits(1)
        .says("`effect IOException <: Exception`");
}

#[test]
fn mistakes_in_a_hierarchy() {
    let programs = [
        "effect A <: B\neffect B <: A\n1",
        "effect Base { op : Unit => Unit }\neffect A <: Bsae\n1",
        "effect Base a { op : a => Unit }\neffect A a <: Base\n1",
        "effect Base { op : Unit => Unit }\neffect A <: Base { more : Unit => Unit }\n1",
        "effect B { op : Unit => Unit }\neffect C { op : Int => Unit }\neffect A <: B, C\n1",
    ];
    insta::assert_snapshot!(
        programs.map(|text| piped(text, "run - -a java").exits(2).err).concat()
    );
}

#[test]
fn questions_follow_the_order() {
    eacheck("ask java '{FileNotFound} <= {Exception}'").exits(0);
    eacheck("ask java '{IOException} <= {FileNotFound} ∪ {SQLException}'").exits(1);
    eacheck("ask java '{L} <= {Exception}'").exits(1);
}

/// A diamond of labels with an argument.
fn diamond(base: &str, rules: &str) -> String {
    format!(
        "extends = '{base}'\n[rules]\n{rules}\n[scope]\nsize = 3
        labels = ['Top Int', 'Left Int', 'Right Int', 'Bottom Int', 'Bottom Bool']
        sublabels = ['Bottom <: Left <: Top', 'Bottom <: Right <: Top']"
    )
}

#[test]
fn with_sublabels_only_an_invariant_makes_lifts_safe() {
    let ran = piped(diamond("erasable-multiset", ""), "- --format json").exits(0);
    let mut report = ran.report();
    let settings = ["core", "lift", "erasure"].map(|setting| verdict(&report, setting));
    assert_eq!(settings, ["safe", "safe", "unsafe"]);
    piped(&ran.out, "verify -").exits(0);
    report["settings"]["lift"] = json!({ "verdict": "safe", "size": null, "labels": "scope" });
    piped(json!({ "format": 1, "reports": [report] }).to_string(), "verify -").exits(1);
    piped(diamond("multiset", ""), "- --no-prove --size 2").says("do not cover sublabels");
}

#[test]
fn a_guard_on_names_alone_mixes_up_arguments() {
    let rule = "covers = '{l S} ∪ {m T} ~ {m T} if l <: m and l != m'";
    let report = piped(diamond("set", rule), "- --format json").exits(1).report();
    assert_eq!(
        [verdict(&report, "preservation"), verdict(&report, "core")],
        ["violated", "unsafe"]
    );
}

#[test]
fn evidence_holds_only_under_its_own_order() {
    let refusal = |name: &str, sublabels, reason| {
        let mut document = eacheck(&format!("{name} --size 3 --format json")).json();
        document["reports"][0]["scope"]["sublabels"] = sublabels;
        piped(document.to_string(), "verify -").exits(1).says(reason);
    };
    refusal("java", json!(["FileNotFound <: IOException"]), "refused");
    refusal(
        "tests/cases/covering-label.toml",
        json!(["Exc <: Choice"]),
        "a handler for Choice catches Exc",
    );
    let mut document = eacheck("set --size 3 --format json").json();
    let program = &mut document["reports"][0]["settings"]["lift"]["program"];
    *program = format!("effect Sub <: Exc\n{}", program.as_str().unwrap()).into();
    piped(document.to_string(), "verify -")
        .exits(1)
        .says("the scope does not have the sublabel Sub <: Exc");
}

#[test]
fn a_covering_rule_earns_the_advice_that_mends_it() {
    let (file, advice) = ("tests/cases/covering-label.toml", "sublabels = [\"Exc <: Choice\"]");
    eacheck(&format!("repair {file} --for core --size 3")).says(advice);
    let notes = eacheck(&format!("{file} --format json")).exits(1).report()["notes"].take();
    assert!(notes[0].as_str().unwrap().ends_with(advice));
    piped(format!("extends = '{file}'\n[scope]\n{advice}"), "-").exits(0);
    assert!(!eacheck("same-shape").out.contains("sublabels"));
}

#[test]
fn repair_keeps_the_hierarchy() {
    let text = "extends = 'java'\n[rules]\ncovers = '{L} ∪ {M} ~ {M}'\n[scope]\nsize = 3";
    piped(text, "repair - --for core").exits(0).says("{L} ∪ {M} ~ {M} if L <: M");
}

const NAMES: [&str; 4] = ["Aa", "Bb", "Cc", "Dd"];

/// Each name with its parents, which come before it.
fn random_hierarchy(rng: &mut Rng) -> Vec<(&'static str, Vec<&'static str>)> {
    let mut parents = |place: usize| {
        let is_parent = |&earlier: &usize| (place, earlier) == (1, 0) || rng.u8(..3) == 0;
        (0..place).filter(is_parent).map(|earlier| NAMES[earlier]).collect()
    };
    (0..NAMES.len()).map(|place| (NAMES[place], parents(place))).collect()
}

/// Handlers, calls and annotated thunks over any labels, so that the type checker has to choose.
fn random_body(rng: &mut Rng, depth: u32) -> String {
    let [label, other] = [(); 2].map(|()| rng.choice(NAMES).unwrap());
    let Some(depth) = depth.checked_sub(1) else { return format!("raise[{label}] ()") };
    let body = random_body(rng, depth);
    match rng.u8(..6) {
        0 => format!("((fun (u : Unit) ! [{label}, {other}] -> {body}) ())"),
        1 => format!("(raise[{label}] () + {body})"),
        _ => format!("(handle[{label}] {body} with {{ return x -> x; raise p k -> 1 }})"),
    }
}

/// Whether `core` is safe, how many random programs are well typed, and how many of those get stuck.
fn tried(seed: u64, base: &str, rule: &str) -> (bool, usize, usize) {
    let mut rng = Rng::with_seed(seed);
    let hierarchy = random_hierarchy(&mut rng);
    let links = hierarchy.iter().flat_map(|(name, parents)| {
        parents.iter().map(move |parent| format!("{name} <: {parent}"))
    });
    let text = format!(
        "extends = '{base}'\n[rules]\nodd = '{rule}'\n[scope]\nsize = 3\nlabels = {NAMES:?}\nsublabels = {:?}",
        links.collect_vec()
    );
    let declaration = |(name, parents): &(&str, Vec<&str>)| match parents.is_empty() {
        true => format!("effect {name} {{ raise : Unit => Int }}\n"),
        false => format!("effect {name} <: {}\n", parents.join(", ")),
    };
    let declarations = hierarchy.iter().map(declaration).join("");
    let source = Source::new(Origin::Text("hierarchy".into()), &text);
    let (algebra, limits) =
        (AlgebraFile::load(&source, &Files).unwrap().algebra, Limits::default());
    let mut oracle = Oracle::new(&algebra, algebra.universe(), &limits);
    let (mut typed, mut stuck) = (0, 0);
    for _ in 0..400 {
        let dialect = Dialect { erased: false, shallow: rng.bool() };
        let text = declarations.clone() + &random_body(&mut rng, 4);
        let program = Program::parse(&text, &algebra.notation).unwrap();
        assert_eq!(
            Program::parse(&program.show(&algebra.notation), &algebra.notation).as_ref(),
            Ok(&program)
        );
        if program.type_check(&algebra, &mut oracle, dialect).is_ok() {
            typed += 1;
            stuck += usize::from(matches!(
                Machine::new(dialect).run(&program, &algebra).0,
                Outcome::Stuck(_)
            ));
        }
    }
    (verdict(&piped(text, "- --format json --jobs 1").report(), "core") == "safe", typed, stuck)
}

#[test]
fn well_typed_programs_do_not_get_stuck_under_a_safe_hierarchy() {
    let rules = [
        ("set", "{L} ∪ {M} ~ {M} if L <: M", true),
        ("simple-row", "<L | <M | r>> ~ <M | r> if L <: M", true),
        ("set", "{L} ∪ {M} ~ {L} if L <: M", false),
    ];
    (0..4).cartesian_product(rules).collect_vec().into_par_iter().for_each(
        |(seed, (base, rule, is_meant))| {
            let (is_safe, typed, stuck) = tried(seed, base, rule);
            assert!(typed >= 50, "{typed} programs for seed {seed}");
            assert_eq!((is_safe, stuck == 0), (is_meant, is_meant), "{rule}, seed {seed}");
        },
    );
}

#[test]
fn parents_agree_whatever_their_variables_are_called_and_in_any_order() {
    let program = "effect A a { get : Unit => a, put : a => Unit }
        effect B b { put : b => Unit, get : Unit => b }
        effect C <: A, B
        handle[C Int] get[C Int] () with { return x -> x; get p k -> k 41; put p k -> k () }";
    piped(program, "run - --algebra set").exits(0).says("41");
    let other = program.replace("put : b", "put : Int");
    piped(other, "run - --algebra set").says("the parents of `C` differ");
}
