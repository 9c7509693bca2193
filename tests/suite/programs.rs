//! `eacheck run`, and the stuck programs that `check` prints.

use crate::support::{PAPER, Ran, Scratch, eacheck, files, piped, read};
use rayon::prelude::*;

/// The value, or the name of any other outcome.
fn outcome(ran: Ran) -> String {
    let json = ran.json();
    json.get("value").unwrap_or(&json["outcome"]).as_str().unwrap().into()
}

fn run(program: &str, flags: &str) -> String {
    let declarations =
        "effect Ask { ask : Unit => Int } effect Exc { raise : Unit => Empty } type Token\n";
    outcome(piped(
        format!("{declarations}{program}"),
        &format!("run - --format json --algebra {flags}"),
    ))
}

#[test]
fn both_implementations_of_int_set_give_the_papers_four_paths_and_rows_refuse_them() {
    let under = |algebra| {
        outcome(eacheck(&format!("run examples/programs/int-set.ea -a {algebra} --format json")))
    };
    let paths = "[[5, 3, 4, 2, 1, 0], [5, 3, 1, 0], [5, 3, 1, 2, 0], [5, 3, 4, 2, 0]]";
    assert_eq!(["set", "multiset"].map(under), [(); 2].map(|()| format!("[{paths}, {paths}]")));
    assert_eq!(["simple-row", "scoped-row"].map(under), ["ill-typed"; 2]);
}

#[test]
fn the_examples_do_what_their_first_lines_say() {
    let (rows, erasable) = (&PAPER[2..4], &PAPER[4..]);
    let claims: [(&str, &[&str], &str); 13] = [
        ("choice", &PAPER, "20"),
        ("state", &PAPER, "42"),
        ("collect", &PAPER[..2], "[11, 21, 12, 22]"),
        ("collect", rows, "ill-typed"),
        ("masked-exception", &["set", "simple-row"], "stuck"),
        ("masked-exception", &["multiset", "scoped-row"], "ill-typed"),
        ("through-a-variable", &["tests/cases/variable-floats.toml --erased"], "stuck"),
        ("through-a-variable", &["erasable-multiset"], "ill-typed"),
        ("two-variables", &PAPER[..2], "3"),
        ("two-variables", rows, "ill-typed"),
        ("two-writers", &["set"], "42"),
        ("two-writers", &["set --erased"], "stuck"),
        ("two-writers", erasable, "ill-typed"),
    ];
    for (program, algebras, expected) in claims {
        for algebra in algebras {
            let ran = eacheck(&format!(
                "run examples/programs/{program}.ea --format json --algebra {algebra}"
            ));
            assert_eq!(outcome(ran), expected, "{program} under {algebra}");
        }
    }
}

/// Each stuck program is stuck under its own algebra, and ill-typed under one that is safe.
fn stuck_programs_are_real(path: &str) -> usize {
    let report = eacheck(&format!("{path} --size 3 --format json")).report();
    let programs = report["settings"]
        .as_object()
        .unwrap()
        .iter()
        .filter_map(|(setting, safety)| Some((setting, safety["program"].as_str()?)));
    let check = |(setting, program): (&String, &str)| {
        let erased = if setting.contains("erasure") { "--erased" } else { "" };
        assert_eq!(
            outcome(piped(program, &format!("run - -a {path} {erased} --format json")).exits(1)),
            "stuck",
            "{path}\n{program}"
        );
        assert_eq!(
            outcome(piped(program, "run - -a erasable-multiset --format json")),
            "ill-typed",
            "{path}\n{program}"
        );
    };
    programs.map(check).count()
}

#[test]
fn every_printed_program_is_stuck() {
    let paths = ["algebras", "algebras/pitfalls", "tests/cases"].into_iter().flat_map(files);
    let paths: Vec<String> = paths
        .chain(["label-variable-floats", "inverses"].map(|name| format!("tests/hard/{name}.toml")))
        .collect();
    assert!(paths.par_iter().map(|path| stuck_programs_are_real(path)).sum::<usize>() > 60);
}

#[test]
fn stuck_programs_work_over_any_labels() {
    let pairs = [
        ("State Int String", "State Int Money"),
        ("Cell Unit", "Cell String"),
        ("Cell Empty", "Cell Int"),
        ("Cell Int", "Cell Empty"),
        ("Cell (List Int)", "Cell (List Bool)"),
        ("st heap", "st stack"),
    ];
    for (one, other) in pairs {
        let scratch = Scratch::new().with(
            "a.toml",
            format!("extends = 'multiset'\n[scope]\nlabels = ['{one}', '{other}']"),
        );
        assert_eq!(stuck_programs_are_real(scratch.path("a.toml").to_str().unwrap()), 2, "{one}");
    }
}

#[test]
fn saved_programs_run_by_the_printed_command() {
    let scratch = Scratch::new();
    let report = scratch.eacheck("set --save-programs 'stuck ones'").out;
    let commands: Vec<&str> =
        report.lines().filter_map(|line| line.trim().strip_prefix("eacheck ")).collect();
    assert_eq!(commands.len(), 2);
    commands.iter().for_each(|command| _ = scratch.eacheck(command).exits(1).says("stuck: "));
}

#[test]
fn data_and_operators() {
    let programs = [
        ("1 + 2 * 3 - -4 / 2 % 3", "9"),
        (
            "if 1 <= 2 && not (true == false) || 1 / 0 > 0 then \"a\" ++ \"b\\n\" else \"\"",
            "\"ab\\n\"",
        ),
        ("match 1 :: [2] ++ [] with { [] -> []; x :: rest -> [rest, [x]] }", "[[2], [1]]"),
        ("match Token with { Token -> () }", "()"),
        ("match [1] with { x :: rest -> x }", "ill-typed"),
        ("1 / 0", "unknown"),
        ("9223372036854775807 + 1", "unknown"),
    ];
    programs
        .iter()
        .for_each(|(program, expected)| assert_eq!(run(program, "set"), *expected, "{program}"));
}

#[test]
fn polymorphism_and_subtyping() {
    let asked = |body: &str, reply| {
        format!("handle[Ask] {body} with {{ return x -> x; ask p k -> k {reply} }}")
    };
    let mask = "(forall (l : Lab). forall (r : Eff). fun (f : Unit -> Int ! [r]) ! [l, r] -> lift[l] (f ()))";
    let programs = [
        (asked(&asked(&format!("{mask} @Ask @[Ask] ask[Ask]"), 1), 2), "2"),
        (asked("(fun (f : Unit -> Int ! [Ask]) ! [Ask] -> f ()) (fun (u : Unit) -> 7)", 1), "7"),
        (asked("(fun (f : Unit -> Int) -> f ()) ask[Ask]", 1), "ill-typed"),
        (asked("(if true then ask[Ask] else fun (u : Unit) -> 0) ()", 3), "3"),
        (asked("(forall a ! [Ask]. ask[Ask] ()) @Int", 4), "4"),
        (asked("(ask[Ask] () ! [])", 1), "ill-typed"),
        (asked("(ask[Ask] () ! `<Ask | <>>`)", 5), "5"),
        ("(forall a. fun (x : a) -> forall a. fun (y : a) -> x) @Int 1 @Bool true + 1".into(), "2"),
        ("(forall (r : Eff). 1) @Int".into(), "ill-typed"),
        (
            "handle[Exc] match raise[Exc] () with {} with { return x -> 1; raise p k -> 0 }".into(),
            "0",
        ),
    ];
    programs.iter().for_each(|(program, expected)| {
        assert_eq!(run(program, "scoped-row"), *expected, "{program}")
    });
}

#[test]
fn a_type_variable_cannot_escape_from_a_clause() {
    let program =
        "effect Id { id : forall a. a => a } handle[Id] [] with { return x -> x; id a p k -> [p] }";
    piped(program, "run - -a set").exits(1).says("would escape");
}

#[test]
fn a_shallow_continuation_has_no_handler() {
    let inner = "handle[Ask] ask[Ask] () + ask[Ask] () with { return x -> x; ask p k -> RESUME }";
    let rehandled =
        inner.replace("RESUME", "handle[Ask] k 1 with { return x -> x; ask p k -> 100 }");
    assert_eq!([run(&rehandled, "multiset"), run(&rehandled, "multiset --shallow")], ["2", "100"]);
    assert_eq!(run(&inner.replace("RESUME", "k 1"), "multiset --shallow"), "ill-typed");
}

#[test]
fn deep_recursion_ends_and_endless_recursion_is_unknown() {
    let count = "(rec count (n : Int) : Int ! [Ask] = if n == 0 then 0 else ask[Ask] () + count (n - 1)) 300000";
    assert_eq!(
        run(&format!("handle[Ask] {count} with {{ return x -> x; ask p k -> 1 + k 1 }}"), "set"),
        "600000"
    );
    for endless in ["1 + f x", "f (x ++ x)"] {
        assert_eq!(
            run(&format!("(rec f (x : String) : Int = {endless}) \"a\""), "set --steps 2000000"),
            "unknown"
        );
    }
}

#[test]
fn no_declared_type_is_the_type_of_the_empty_lists_elements() {
    assert_eq!(run("type _ _ + 1", "set"), "ill-typed");
}

#[test]
fn what_the_papers_rules_type_gives_its_value() {
    let claims = [
        ("expected-supertype", "set", "0"),
        ("effect-in-between", "scoped-row", "7"),
        ("effect-in-between", "set", "7"),
        ("undefined-when-allowed", "tests/programs/one-label.toml", "2"),
        ("no-escape", "set", "<function>"),
        ("effect-argument", "set", "2"),
    ];
    for (program, algebra, expected) in claims {
        let ran = eacheck(&format!("run tests/programs/{program}.ea --format json -a {algebra}"));
        assert_eq!(outcome(ran.exits(0)), expected, "{program} under {algebra}");
    }
}

#[test]
fn branches_get_a_common_type() {
    let branches = [
        ("fun (u : Unit) ! [Ask, r] -> 0", "fun (u : Unit) ! [Exc, r] -> 0"),
        ("fun (f : Unit -> Int ! [Ask]) -> 0", "fun (f : Unit -> Int ! [Exc]) -> 0"),
        ("forall a ! [Ask]. 0", "forall a ! [Exc]. 0"),
    ];
    for (one, other) in branches {
        let program = format!("let f = forall (r : Eff). if true then {one} else {other} in 1");
        assert_eq!(run(&program, "set"), "1", "{program}");
    }
}

#[test]
fn a_guessed_type_for_branches_never_makes_a_program_ill_typed() {
    let thunk = |label| format!("fun (u : Unit) ! [{label}, r] -> 0");
    assert_eq!(
        run(
            &format!("forall (r : Eff). if true then {} else {}", thunk("Ask"), thunk("Exc")),
            "scoped-row"
        ),
        "unknown"
    );
}

#[test]
fn a_handler_gets_a_type_that_suits_its_later_use() {
    let body = "let ks = handle[Ask] 1 with { return x -> []; ask p k -> [k] } in
                (fun (l : List (Int -> Int ! [Ask])) -> 1) ks";
    let program = format!("handle[Exc] {body} with {{ return x -> x; raise p k -> 0 }}");
    assert_eq!(run(&program, "set --shallow"), "1");
}

#[test]
fn an_answer_type_sheds_the_variables_of_its_clauses() {
    let program = |clause: &str| {
        format!(
            "effect A {{ op : forall (r : Eff). Unit => Unit }}
             let l = handle[A] [] with {{ return x -> x; op r p k -> [{clause}] }} in 1"
        )
    };
    assert_eq!(run(&program("fun (g : Unit -> Int ! [r]) -> 1"), "set"), "1");
    // An algebra may have an effect that is above every `r`.
    assert_eq!(run(&program("fun (u : Unit) ! [r] -> 1"), "set"), "unknown");
}

#[test]
fn a_failed_search_is_unknown_and_suggests_an_annotation() {
    let program = read("tests/programs/effect-in-between.ea").replace(" ! [Log]", "");
    piped(program, "run - -a scoped-row").exits(3).says("not every choice").says("annotate");
    let program = read("tests/programs/undefined-when-allowed.ea").replace("b[B] ()", "a[A] ()");
    piped(program, "run - -a tests/programs/one-label.toml").exits(1).says("ill-typed");
}

#[test]
fn an_error_that_no_choice_mends_is_ill_typed() {
    let in_between = read("tests/programs/effect-in-between.ea");
    let undefined = read("tests/programs/undefined-when-allowed.ea");
    let programs = [
        (in_between.replace("}) 7", "}) true"), "scoped-row"),
        (in_between.replace("raise p k -> 0", "raise p k -> get[Get] ()"), "scoped-row"),
        (in_between.replace("k s s", "k s true"), "set"),
        (undefined.replace("-> 2", "-> true"), "tests/programs/one-label.toml"),
    ];
    for (program, algebra) in programs {
        piped(program, &format!("run - -a {algebra}")).exits(1).says("ill-typed");
    }
    let branches = "if true then ask[Ask] else fun (u : Unit) ! [Exc] -> 0";
    assert_eq!(run(&format!("let f = {branches} in 1 + true"), "set"), "ill-typed");
}

#[test]
fn a_handler_finds_its_effect_inside_many_others() {
    let each = |text: &str| {
        (0..12).map(|number| text.replace('N', &number.to_string())).collect::<String>()
    };
    let outer = each("effect EN { o : Unit => Int } ") + &each("handle[EN] ") + "handle[Exc]";
    let program = read("tests/programs/effect-in-between.ea").replace("handle[Exc]", &outer)
        + &each(" with { return x -> x; o p k -> N }");
    assert_eq!(outcome(piped(&program, "run - -a scoped-row --format json")), "7");
    piped(program.replace(" ! [Log]", ""), "run - -a scoped-row").exits(3).says("not every choice");
}

#[test]
fn label_arguments_have_their_kinds_between_backticks() {
    eacheck("run tests/programs/wrong-kind.ea -a set")
        .exits(2)
        .says("`Int` is a type, but an effect belongs here")
        .says("wrong-kind.ea:3:32");
    let program = |label: &str| {
        format!(
            "effect Ask {{ }} effect Cell a {{ }} effect Two (l : Lab) (e : Eff) {{ }}
             let f = forall a. forall (r : Eff). fun (u : Unit) ! `{{{label}}}` -> 1 in 2"
        )
    };
    for (label, code) in [
        ("Two Ask r", 0),
        ("Two (Cell (List a)) r", 0),
        ("Two Int r", 2),
        ("Two Ask a", 2),
        ("Two (Cell r) r", 2),
        ("Cell Ask", 2),
    ] {
        piped(program(label), "run - -a set").exits(code);
    }
}

#[test]
fn a_pure_handler_may_stand_inside_another() {
    let inner = "(handle[Ask] ask[Ask] () with { return x -> fun (s : Int) -> x; ask p k -> fun (s : Int) -> k s s }) 7";
    assert_eq!(
        run(&format!("handle[Exc] {inner} with {{ return x -> x; raise p k -> 0 }}"), "set"),
        "7"
    );
}

#[test]
fn a_run_heeds_the_timeout() {
    piped("(rec f (x : Int) : Int = f x) 0", "run - -a set --timeout 0.2 --steps 9000000000000")
        .exits(3)
        .says("time limit");
}

#[test]
fn a_program_may_have_many_labels() {
    let each = |text: &str| {
        (0..24).map(|number| text.replace('N', &number.to_string())).collect::<String>()
    };
    let program = each("effect EN { o : Unit => Int } ")
        + &each("handle[EN] ")
        + "o[E0] ()"
        + &each(" with { return x -> x; o p k -> N }");
    assert_eq!([run(&program, "set"), run(&program, "scoped-row")], ["23", "23"]);
}

#[test]
fn an_undecided_effect_question_is_unknown() {
    let program = "handle[Exc] lift[Exc] (1 + true) with { return x -> x; raise p k -> 0 }";
    assert_eq!(
        [run(program, "multiset"), run(program, "tests/hard/inverses.toml")],
        ["ill-typed", "unknown"]
    );
}

#[test]
fn the_trace_and_the_derivation_name_their_rules() {
    insta::assert_snapshot!(
        eacheck("run examples/programs/two-writers.ea -a set --erased --trace --derivation")
            .exits(1)
            .out
    );
}
