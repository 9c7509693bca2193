//! A plain answer: the last line, advice that leads somewhere, and slips that are pointed at.

use crate::support::{Scratch, eacheck, piped, verdict};

fn last_line(text: &str) -> &str {
    text.lines().last().unwrap()
}

#[test]
fn the_last_line_says_what_the_exit_code_does() {
    let endings = [
        ("multiset", 0, "ok. The file passed: core is required, and is safe for every program."),
        ("set --require lift", 1, "FAILED. The file failed: lift is required, and is unsafe."),
        ("set --timeout 0", 3, "unknown. The file is undecided: core is required, and is unknown."),
        ("set multiset --require lift", 1, "FAILED. 1 passed; 1 failed; 0 unknown"),
        ("set missing.toml", 2, "FAILED. 1 passed; 1 failed; 0 unknown"),
    ];
    for (line, code, ending) in endings {
        assert_eq!(last_line(&eacheck(line).exits(code).out), format!("check result: {ending}"));
    }
}

#[test]
fn the_settings_come_first_and_say_whether_they_are_required() {
    let text = eacheck("multiset").out;
    let places = [
        "Safe for every",
        "Unsafe: erasure and lift-erasure (not required)",
        "is violated",
        "Settings:",
        "Laws and",
    ];
    assert!(places.map(|part| text.find(part).unwrap()).is_sorted(), "{text}");
    assert!(
        text.contains("UNSAFE                  not required  handlers are found by name alone")
    );
}

#[test]
fn an_unknown_shows_a_question_that_ask_takes() {
    let report = eacheck("masks-and-extensions --format json").report();
    let question = report["conditions"]["nonempty"]["question"].as_str().unwrap();
    assert_eq!(question, "ext(Exc) <= id");
    let command = format!("ask masks-and-extensions '{question}'");
    eacheck("masks-and-extensions").says(&format!("eacheck {command}")).says("--effort 4");
    eacheck(&format!("{command} --timeout 0")).exits(3);
}

#[test]
fn more_effort_is_advised_only_once() {
    let text = eacheck("masks-and-extensions --effort 2").says("even with 2 times the effort").out;
    assert!(!text.contains("--effort"), "{text}");
}

#[test]
fn repair_is_advised_only_where_it_can_help() {
    let forgetful = "extends = 'scoped-row'\n[algebra]\nconcat = ['concat(a, b) = b']";
    let ran = piped(forgetful, "-").exits(1).says("change `empty`, `single` or `concat`");
    assert!(!ran.out.contains("eacheck repair"));
    eacheck("tests/cases/no-left-unit.toml").exits(1).says("eacheck repair");
    eacheck("repair tests/cases/no-left-unit.toml --for core").exits(0);
}

#[test]
fn labels_without_arguments_are_not_told_to_get_some() {
    for line in ["java --format json", "java --verbose", "table java", "repair java --for erasure"]
    {
        assert!(!eacheck(line).out.contains("Writer"), "{line}");
    }
}

#[test]
fn a_model_that_words_do_not_fit_is_a_table() {
    let text = eacheck("flix").says("in these tables: for {Exc} it is 1").says("ε1 ∩ ε2  0  1").out;
    assert!(!text.contains(", where"), "{text}");
}

#[test]
fn blessing_a_required_setting_that_is_not_safe_warns() {
    let scratch = Scratch::new().with("a.toml", "extends = 'set'\nrequire = ['lift']");
    let ran = scratch.eacheck("test a.toml --bless").exits(0).says("expects lift to be unsafe");
    assert!(!ran.err.contains("erasure"));
}

#[test]
fn a_variable_that_looks_like_a_slip_gets_a_warning() {
    let warning = |rule: &str| {
        let text = format!("extends = 'scoped-row'\n[rules]\nio = '{rule}'");
        piped(text, "ask - '<> ~ <>'").exits(0).err
    };
    assert!(warning("<IO | <IO | r>> ~ <I0 | r>").contains("did you mean `IO`?"));
    assert!(warning("<IO | <IO | r>> ~ <IO | s>").contains("did you mean `r`?"));
    for meant in
        ["<IO | <L | r>> ~ <IO | r>", "<l S | r> ~ <l T | r>", "<L | r> ~ <M | r> if L != M"]
    {
        assert_eq!(warning(meant), "", "{meant}");
    }
}

#[test]
fn other_words_for_the_syntax_are_pointed_at() {
    let rules = [
        ("{L} ∪ {M} ~ {M} when L != M", "write `if` here"),
        ("a ∪ a = a", "write `~` here"),
        ("{Exc} <= {Choice}", "as in `a ∪ b ~ b`"),
    ];
    for (rule, hint) in rules {
        piped(format!("extends = 'set'\n[rules]\nmine = '{rule}'"), "-").exits(2).says(hint);
    }
    let handler = "effect Exc { raise : Unit => Unit }\nhandle[Exc] 1 with { return x -> x; raise p k -> k (); 2 }";
    for program in ["1; 2", "let x = (1; 2) in x", handler] {
        piped(program, "run - --algebra set").exits(2).says("`let u = a in b`");
    }
}

#[test]
fn a_shallow_continuation_cannot_be_called_where_its_label_counts() {
    let program = |clause: &str| {
        format!(
            "effect Ask {{ ask : Unit => Int }}
            handle[Ask] handle[Ask] 10 * ask[Ask] () + ask[Ask] ()
            with {{ return x -> x; ask p k -> {clause} }} with {{ return x -> x; ask p k -> 7 }}"
        )
    };
    let run = |clause, algebra| piped(program(clause), &format!("run - --shallow -a {algebra}"));
    run("k 1", "scoped-row").exits(1).says("ill-typed");
    run("if true then 1 + k 1 else 0", "multiset").exits(1).says("ill-typed");
    run("k 1", "set").exits(0);
    run("let k = fun (n : Int) -> n in k 1", "scoped-row").exits(0);
    run("handle[Ask] k 1 with { return x -> x; ask p j -> 2 }", "scoped-row").exits(0);
}

#[test]
fn labels_that_double_leave_questions_answerable() {
    let path = "tests/bench/slow/growing-label.toml";
    eacheck(&format!("ask {path} '{{Exc}} <= {{}}'")).exits(1);
    piped("1 + 1", &format!("run - --algebra {path}")).exits(0);
}

#[test]
fn classes_that_no_verdict_needs_are_not_waited_for() {
    let report = eacheck("tests/bench/slow/one-drop.toml --format json").exits(0).report();
    assert_eq!(verdict(&report, "preservation"), "proved");
    assert!(report["size_reached"].as_u64().unwrap() < 5);
}

#[test]
fn the_time_limit_counts_while_a_file_is_read() {
    use std::process::{Command, Stdio};
    let mut command = Command::new(env!("CARGO_BIN_EXE_eacheck"));
    command.args(["-", "--timeout", "0"]).stdin(Stdio::piped()).stderr(Stdio::piped());
    let mut child = command.spawn().unwrap();
    let never_closed = child.stdin.take();
    let output = child.wait_with_output().unwrap();
    drop(never_closed);
    assert_eq!(output.status.code(), Some(3));
    assert!(String::from_utf8_lossy(&output.stderr).contains("before - had been read"));
}

#[test]
fn a_repair_that_cannot_be_proved_is_offered_and_not_written() {
    let [twelve, eleven] = [12, 11].map(|count| vec!["{L}"; count].join(" ⊔ "));
    let text = format!(
        "extends = 'multiset'\n[constructors]\ntop = 'Eff'\n[scope]\nsize = 2\nlabels = ['Exc', 'Choice']
        [rules]\nabsorb = 'a ⊔ top ~ top'\ncap = '{twelve} ~ {eleven}'\ntwice = '{{Exc}} ⊔ {{Exc}} ~ {{Exc}}'"
    );
    let scratch = Scratch::new().with("a.toml", text);
    let ran = scratch.eacheck("repair a.toml --for lift --output b.toml").exits(3);
    ran.says("could not be proved safe").says("-twice = ");
    assert!(!scratch.path("b.toml").exists());
}
