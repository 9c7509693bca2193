//! Sets, multisets and rows as a compiler would compare them, right and with planted bugs.

use crate::support::Scratch;
use eacheck::{Algebra, Ask, Case, Node, Options, Setting};
use itertools::Itertools;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Bug {
    None,
    IgnoresArguments,
    ConfusesVariables,
    ForgetsVariables,
    /// Repeated entries collapse where they should count, or count where they should collapse.
    MistakesRepeats,
    CollapsesOnlyNeighbours,
    CountsToThree,
    SeesThreeEntries,
    KeepsOrderOfNamesakes,
    TakesSubeffectForEquivalent,
    ExtendsOpenRows,
}

/// The labels and variables, from the left.
fn entries(effect: &Node, bug: Bug) -> Vec<Node> {
    match effect.clone() {
        Node::Constructor { arguments, .. } => {
            arguments.iter().flat_map(|it| entries(it, bug)).collect()
        }
        Node::Label { name, .. } if bug == Bug::IgnoresArguments => {
            vec![Node::Label { name, arguments: vec![] }]
        }
        Node::Variable { .. } if bug == Bug::ForgetsVariables && is_tail(effect) => vec![],
        Node::Variable { kind, .. } if bug == Bug::ConfusesVariables => {
            vec![Node::Variable { name: String::new(), kind }]
        }
        entry => vec![entry],
    }
}

fn is_tail(entry: &Node) -> bool {
    matches!(entry, Node::Variable { kind, .. } if kind == "Eff")
}

fn normal(effect: &Node, collapses: bool, bug: Bug) -> Vec<Node> {
    let mut all = entries(effect, bug);
    match bug {
        Bug::SeesThreeEntries => all.truncate(3),
        Bug::CollapsesOnlyNeighbours => all.dedup(),
        _ if collapses != (bug == Bug::MistakesRepeats) => all = all.into_iter().unique().collect(),
        _ => {}
    }
    all.sort_by_key(|entry| match entry.clone() {
        Node::Label { name, .. } if bug == Bug::KeepsOrderOfNamesakes => {
            Node::Label { name, arguments: vec![] }
        }
        entry => entry,
    });
    let runs = all.into_iter().dedup_with_count();
    let most = if bug == Bug::CountsToThree { 3 } else { usize::MAX };
    runs.flat_map(|(count, entry)| vec![entry; count.min(most)]).collect()
}

fn answer(algebra: &str, bug: Bug, case: &Case) -> bool {
    let collapses = matches!(algebra, "set" | "simple-row");
    let [left, right] = [&case.left, &case.right].map(|it| normal(it, collapses, bug));
    let is_open_row =
        algebra.ends_with("row") && left.iter().any(is_tail) && bug != Bug::ExtendsOpenRows;
    let counts = right.iter().counts();
    match case.ask {
        Ask::Equivalent if bug != Bug::TakesSubeffectForEquivalent => left == right,
        _ if is_open_row => left == right,
        _ => left.iter().counts().iter().all(|(entry, count)| counts.get(entry) >= Some(count)),
    }
}

const COMMON: [Bug; 7] = [
    Bug::IgnoresArguments,
    Bug::ConfusesVariables,
    Bug::ForgetsVariables,
    Bug::MistakesRepeats,
    Bug::SeesThreeEntries,
    Bug::KeepsOrderOfNamesakes,
    Bug::TakesSubeffectForEquivalent,
];

#[test]
fn the_default_cases_pass_a_right_implementation_and_find_each_bug() {
    for (name, own) in [
        ("set", &[Bug::CollapsesOnlyNeighbours][..]),
        ("multiset", &[Bug::CountsToThree]),
        ("simple-row", &[Bug::CollapsesOnlyNeighbours, Bug::ExtendsOpenRows]),
        ("scoped-row", &[Bug::CountsToThree, Bug::ExtendsOpenRows]),
    ] {
        let cases = Algebra::bundled(name).unwrap().cases(&Options::new()).unwrap().all;
        let counts = cases.iter().counts_by(|case| case.answer);
        assert_eq!([counts[&true], counts[&false]], [2000; 2], "{name}");
        let wrong = |bug| cases.iter().find(|case| answer(name, bug, case) != case.answer);
        assert_eq!(wrong(Bug::None).map(|case| &case.text), None, "{name}");
        for &bug in COMMON.iter().chain(own) {
            assert!(wrong(bug).is_some(), "{name} {bug:?}");
        }
    }
}

#[test]
fn a_wrong_yes_leads_to_a_program_that_the_algebra_refuses_and_a_laxer_one_lets_get_stuck() {
    for (name, bug, setting, laxer) in [
        ("multiset", Bug::MistakesRepeats, Setting::Lift, "a ⊔ a ~ a"),
        ("scoped-row", Bug::MistakesRepeats, Setting::Lift, "<L | <L | r>> ~ <L | r>"),
        ("set", Bug::IgnoresArguments, Setting::Core, "{l S} ~ {l T}"),
        ("simple-row", Bug::ForgetsVariables, Setting::Core, "r ~ <>"),
    ] {
        let (algebra, options) = (Algebra::bundled(name).unwrap(), Options::new().count(1500));
        let found = algebra.conform(&options, |case| Some(answer(name, bug, case))).unwrap();
        let (stuck_in, program) = found.stuck_program().unwrap_or_else(|| panic!("{found}"));
        assert_eq!(stuck_in, setting, "{found}");
        let laxer = format!("extends = '{name}'\n[rules]\nbug = '{laxer}'");
        let scratch = Scratch::new().with("harm.ea", program).with("laxer.toml", laxer);
        scratch.eacheck(&format!("run harm.ea --algebra {name}")).exits(1).says("ill-typed");
        scratch.eacheck("run harm.ea --algebra laxer.toml").exits(1).says("stuck");
    }
}

#[test]
fn only_a_whole_run_with_some_answers_agrees() {
    let (sets, options) = (Algebra::bundled("set").unwrap(), Options::new().count(50));
    assert!(sets.conform(&options, |case| Some(answer("set", Bug::None, case))).unwrap().agrees());
    assert!(!sets.conform(&options, |_| None).unwrap().agrees());
    let cancel = eacheck::Cancel::new();
    let stopped = sets.conform(&options.cancel(&cancel), |case| {
        cancel.cancel();
        Some(case.answer)
    });
    assert_eq!(stopped.map(|it| (it.asked(), it.agrees())).unwrap(), (1, false));
}

#[test]
fn a_setting_that_is_only_safe_up_to_a_size_is_not_called_safe() {
    let (multisets, options) = (Algebra::bundled("multiset").unwrap(), Options::new().count(50));
    let has_harm = |prove| {
        let found = multisets.conform(&options.clone().prove(prove), |_| Some(true)).unwrap();
        found.stuck_program().is_some()
    };
    assert_eq!([true, false].map(has_harm), [true, false]);
}
