//! The machine of `eacheck run` takes the same steps as the calculus in `theory/`, to the same end.
//! It needs `coqc`: `cargo test -p eacheck-coq --test machine -- --ignored`.

mod programs;

use eacheck_algebra::{Algebra, toy};
use eacheck_calculus::{Dialect, Machine, Outcome, Program};
use itertools::Itertools;
use programs::{DECLARATIONS, Generator, SUBLABELS, TYPES};
use std::collections::BTreeMap;
use std::path::Path;
use std::process::Command;

const PROGRAMS: u64 = 600;
/// A run of this many steps counts as endless.
const STEPS: usize = 40;
/// The steps that are compared of an endless run. Each may double the expression in Coq.
const BEGINNING: usize = 12;

const THEORY: [&str; 5] = [
    include_str!("../../theory/Settings.v"),
    include_str!("../../theory/Typelikes.v"),
    include_str!("../../theory/Calculus.v"),
    include_str!("../../theory/Nests.v"),
    include_str!("../../theory/Stepper.v"),
];

/// A value is the names of its types from the left, with `None` for each function.
const OBSERVATION: &str = "
Inductive ending := Value (outline : list (option nat)) | Stuck | Unfinished.

Fixpoint outline (v : expr) : list (option nat) :=
  match v with Construct d vs => Some d :: flat_map outline vs | _ => [None] end.

Definition observe (fuel : nat) (s : setting) (e : expr) : list reduction * ending :=
  let effects := Build_algebra [] [] (Var Eff 0) id eq (fun _ _ _ => False) order in
  let (rules, last) := run_for effects s fuel e in
  (rules, if length rules =? fuel then Unfinished
          else if is_stuck effects s last then Stuck else Value (outline last)).
";

#[test]
#[ignore = "needs coqc"]
fn the_machine_and_the_calculus_take_the_same_steps() {
    let (algebra, mut seen) = (toy::rows("", "'Exc'"), BTreeMap::new());
    let theory = THEORY.iter().flat_map(|file| file.lines()).filter(|it| !it.starts_with("From "));
    let mut file =
        ["From Coq Require Import List Bool Arith."].into_iter().chain(theory).join("\n");
    file += &format!("\nDefinition order := {SUBLABELS}.{OBSERVATION}");
    for seed in 0..PROGRAMS {
        file += &comparison(&algebra, seed, &mut seen);
    }
    // Nine rules, and three endings.
    assert!(seen.len() == 12 && seen.values().all(|&count| count >= 20), "{seen:?}");
    println!("{seen:?}");
    let path = Path::new(env!("CARGO_TARGET_TMPDIR")).join("machine.v");
    std::fs::write(&path, file).unwrap();
    let output = Command::new("coqc").arg("-noglob").arg(&path).output().expect("coqc is needed");
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
}

/// A program, and the claim that in each dialect it does what the machine does.
fn comparison(algebra: &Algebra, seed: u64, seen: &mut BTreeMap<String, usize>) -> String {
    let text = Generator::program(seed);
    let program = Program::parse(&format!("{DECLARATIONS}{}", text.source), &algebra.notation)
        .unwrap_or_else(|problems| panic!("{}: {problems:?}", text.source));
    let (mut runs, mut expected) = (Vec::new(), Vec::new());
    for (erased, shallow) in [false, true].into_iter().cartesian_product([false, true]) {
        let (setting, how) =
            (if erased { "LiftErasure" } else { "Lift" }, if shallow { "Shallow" } else { "Deep" });
        let (rules, ending) = run(algebra, &program, Dialect { erased, shallow });
        let fuel = rules.len() + usize::from(ending != "Unfinished");
        runs.push(format!("observe {fuel} {setting} (program {how})"));
        let names = rules.iter().map(String::as_str).chain(ending.split(' ').next());
        names.for_each(|name| *seen.entry(name.into()).or_default() += 1);
        expected.push(format!("([{}], {ending})", rules.join("; ")));
    }
    format!(
        "\n(* {} *)\nGoal let program how := {} in\n  [{}] =\n  [{}].\n\
         Timeout 5 vm_compute. reflexivity. Abort.\n",
        text.source,
        text.coq,
        runs.join("; "),
        expected.join("; ")
    )
}

fn run(algebra: &Algebra, program: &Program, dialect: Dialect) -> (Vec<String>, String) {
    let (outcome, steps) = Machine { dialect, fuel: 2_000, traced: STEPS }.run(program, algebra);
    let ending = match outcome {
        _ if steps.len() == STEPS => "Unfinished".into(),
        Outcome::Value(value) => format!("Value [{}]", outline(&value)),
        Outcome::Stuck(_) => "Stuck".into(),
        Outcome::Unknown(why) => panic!("{why}"),
    };
    let compared = steps.iter().take(if steps.len() == STEPS { BEGINNING } else { STEPS });
    (compared.map(|step| step.rule.replace("R-", "Via_")).collect(), ending)
}

fn outline(value: &str) -> String {
    let number = |word| TYPES.iter().position(|(name, _)| *name == word);
    let words = value.split([' ', '(', ')']).filter(|word| !word.is_empty());
    words.map(|word| number(word).map_or("None".into(), |it| format!("Some {it}"))).join("; ")
}
