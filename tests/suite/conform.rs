//! Questions in bulk: `[expect]`, `ask --batch`, `cases` and `conform`.

use crate::support::{Ran, Scratch, eacheck, piped};
use itertools::Itertools;
use serde_json::{Value, json};

fn lines(ran: &Ran) -> Vec<Value> {
    ran.out.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

#[test]
fn a_question_may_concatenate() {
    eacheck("ask scoped-row '<Exc | <>> ⊙ <Choice | r> ~ <Choice | <Exc | <>> ⊙ r>'").exits(0);
    eacheck("ask multiset '{Exc} ⊙ ({Exc} ⊙ a) <= {Exc} ⊔ a'").exits(1);
    eacheck("ask scoped-row 'r ⊙ <Exc | <>> ~ r'").exits(2).says("is undefined");
    eacheck("ask set '{Exc} ⊙ ~ {}'").exits(2).says("expected an effect");
}

#[test]
fn expected_answers_are_tested_with_their_evidence_and_never_blessed() {
    let text = "extends = 'multiset'\n[rules]\ncollapse = '{L} ⊔ {L} ~ {L}'\n[expect]
yes = ['{Exc} ⊙ {Exc} ~ {Exc}', '{Exc} <= {}']\nno = ['{Choice} ⊔ {Choice} ~ {Choice}', '{Exc} ~ {Choice}']\n";
    let scratch = Scratch::new().with("a.toml", text);
    insta::assert_snapshot!(scratch.eacheck("test a.toml").exits(1).out);
    scratch.eacheck("test a.toml --bless").exits(1);
    assert!(scratch.read("a.toml").starts_with(text));
    piped("extends = 'set'\n[expect]\nno = ['{Exc} ~ {}']", "test -").exits(0);
    piped("extends = 'set'\n[expect]\nyes = ['{Exc} ~']", "test -").exits(2).says("-:3:");
}

#[test]
fn a_batch_answers_each_line_as_a_single_question_would_be_answered() {
    let questions = ["{Exc} ∪ a <= a ∪ {Exc}", "{Exc} <=", "{Net} <= {Exc}", "{Exc} ~ {Choice}"];
    let ran = piped(questions.join("\r\n\n"), "ask set --batch").exits(2);
    let all = lines(&ran);
    assert_eq!((all.len(), &all[1]["column"]), (4, &json!(9)));
    assert!(all[1]["error"].as_str().unwrap().starts_with("expected an effect"));
    for place in [0, 2, 3] {
        let alone = eacheck(&format!("ask set '{}' --format json", questions[place]));
        assert_eq!(all[place], alone.json());
    }
}

#[test]
fn cases_depend_on_the_flags_alone_and_have_the_answers_of_ask() {
    for name in ["erasable-set", "erasable-simple-row", "rose", "java", "flix", "graded"] {
        let cases = |flags| eacheck(&format!("cases {name} --count 60 --size 3 {flags}")).exits(0);
        let first = cases("--jobs 1");
        assert!(first == cases("--jobs 2") && first != cases("--seed 1"), "{name}");
        let all = lines(&first);
        let questions = all.iter().map(|case| case["text"].as_str().unwrap()).join("\n");
        let replies = lines(&piped(questions, &format!("ask {name} --batch")).exits(0));
        assert_eq!([all.len(), replies.len()], [60; 2], "{name}");
        for (case, reply) in all.iter().zip(replies) {
            assert_eq!(case["answer"], reply["answer"] == "yes", "{case}");
        }
    }
}

#[test]
fn a_case_spells_out_both_sides() {
    let all = lines(&eacheck("cases set --size 1").exits(0));
    let case = all.iter().find(|case| case["text"] == "{Writer Int} <= ρ1").unwrap();
    let label = json!({"label": "Writer", "arguments": [{"type": "Int", "arguments": []}]});
    let expected = json!({"ask": "subeffect", "text": "{Writer Int} <= ρ1", "answer": false,
        "left": {"constructor": "{_}", "arguments": [label]}, "right": {"variable": "ρ1", "kind": "Eff"}});
    assert_eq!(*case, expected);
}

#[cfg(unix)]
fn conform(scratch: Scratch, flags: &str, script: &str) -> Ran {
    let scratch = scratch.with("adapter.sh", script);
    scratch.eacheck(&format!("conform multiset --count 200 {flags} -- sh adapter.sh"))
}

#[cfg(unix)]
#[test]
fn a_command_is_judged_by_its_answers() {
    let always = |word: &str, flags| {
        conform(Scratch::new(), flags, &format!("while read -r line; do echo {word}; done"))
    };
    insta::assert_snapshot!(always("yes", "").exits(1).out + &always("no", "").exits(1).out);
    always("skip", "").exits(3).says("nothing was tested");
    let lax = always("yes", "--format json").json();
    assert_eq!(json!([lax["asked"], lax["skipped"], lax["too_strict"]]), json!([200, 0, null]));
    assert!(lax["too_lax"]["setting"] == "core" && lax["too_lax"]["program"].is_string());

    let cases = lines(&eacheck("cases multiset --count 200"));
    let answers =
        cases.iter().map(|case| if case["answer"] == true { "yes\r\n" } else { "no\n" }).join("");
    let script = "while read -r line; do case $line in *answer*) exit;; esac; read -r it <&3; echo $it; done 3< answers";
    conform(Scratch::new().with("answers", answers), "", script).exits(0).says("ok. 200 agreed");
}

#[cfg(unix)]
#[test]
fn a_command_that_misbehaves_is_shown_with_its_last_case_and_its_standard_error() {
    for (script, complaint) in [
        ("read -r line; exit 7", "ended (exit status: 7)"),
        ("read -r line; echo maybe", "answered `maybe`"),
        ("sleep 60", "gave no answer in 2 s"),
        ("yes yes", "without being asked"),
        ("read -r line; yes | tr -d '\\n'", "a line of over 1000 bytes"),
    ] {
        let ran =
            conform(Scratch::new(), "--answer-timeout 2", &format!("echo oh dear >&2; {script}"));
        ran.exits(2).says(complaint).says("  oh dear").says("the last case was ");
    }
    eacheck("conform set --count 5 -- no-such-program").exits(2).says("cannot start");
}

#[cfg(target_os = "linux")]
#[test]
fn what_a_command_has_started_ends_with_it() {
    let script = "sleep 60 & echo $! >&2; read -r line; echo maybe; wait";
    let ran = conform(Scratch::new(), "", script).exits(2);
    let pid = ran.err.lines().nth(1).unwrap().trim().parse::<u32>().unwrap();
    let state = std::fs::read_to_string(format!("/proc/{pid}/stat")).unwrap_or_default();
    assert!(state.is_empty() || state.contains(") Z") || state.contains(") X"), "{state}");
}
