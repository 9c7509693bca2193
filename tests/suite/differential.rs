//! Random algebras, checked by the binary and by brute force. Unions go through the encoding as
//! words and rows through the cases of `concat`, each at several numbers of threads. Those with
//! more constructors go through trees, lemmas and models.

use crate::brute_force::{BruteForce, Guard, Rule};
use crate::brute_trees::{self, Operator::*, Tree};
use crate::support::{piped, verdict};
use fastrand::Rng;
use itertools::Itertools;
use rayon::prelude::*;

const ALGEBRAS: u64 = 240;
const WITH_OPERATORS: u64 = 30;

fn random_rule(rng: &mut Rng, is_row: bool) -> Rule {
    let guard = [Guard::None, Guard::DifferentLabels, Guard::DifferentNames, Guard::SameName]
        [rng.usize(..4)];
    let word = |rng: &mut Rng, length| {
        (0..length).map(|_| rng.choice(['E', 'I', 'B', 'L', 'L', 'M']).unwrap()).collect::<String>()
    };
    let length = rng.usize(2..=3);
    let left = word(rng, length);
    let (left, right) = match rng.u8(..16) {
        0..4 => ("LM".into(), "ML".into()),
        4..6 => ("LM".into(), "L".into()),
        6 if !is_row => ("ab".into(), "ba".into()),
        7 if !is_row => (format!("a{}", &left[..1]), format!("{}a", &left[..1])),
        8 => (left[..1].repeat(length), left[..1].repeat(length - 1)),
        9..12 => (left.clone(), left.chars().rev().collect()),
        12 => (left[..1].into(), word(rng, 1)),
        _ => (left, word(rng, length)),
    };
    let has_both = ['L', 'M'].iter().all(|&letter| left.contains(letter) || right.contains(letter));
    Rule { left, right, guard: if has_both { guard } else { Guard::None } }
}

fn file(rules: &[Rule], is_row: bool) -> String {
    let rule = |(number, rule): (usize, &Rule)| {
        let by_name = matches!(rule.guard, Guard::DifferentNames | Guard::SameName);
        let label = |letter| match letter {
            'E' => "Exc",
            'I' => "Writer Int",
            'B' => "Writer Bool",
            'L' => ["L", "l S"][usize::from(by_name)],
            _ => ["M", "m T"][usize::from(by_name)],
        };
        let side = |word: &str| match is_row {
            true => word
                .chars()
                .rev()
                .fold("r".to_owned(), |rest, letter| format!("<{} | {rest}>", label(letter))),
            false => word
                .chars()
                .map(|letter| {
                    if letter.is_lowercase() {
                        letter.to_string()
                    } else {
                        format!("{{{}}}", label(letter))
                    }
                })
                .join(" ⊔ "),
        };
        let guard = ["", " if L != M", " if l != m", " if l = m"][rule.guard as usize];
        format!("rule{number} = '{} ~ {}{guard}'", side(&rule.left), side(&rule.right))
    };
    format!(
        "extends = '{}'\n[rules]\nswap = false\n{}\n[scope]\nlabels = ['Exc', 'Writer Int', 'Writer Bool']\neffect-variables = 1\nlabel-variables = 0\nclosed = true",
        if is_row { "scoped-row" } else { "erasable-multiset" },
        rules.iter().enumerate().map(rule).join("\n")
    )
}

/// The verdicts on one random algebra, which the brute force must agree with.
fn compare(seed: u64) -> Vec<String> {
    let mut rng = Rng::with_seed(seed);
    let (is_row, size) = (rng.bool(), rng.usize(2..=3));
    let rules = (0..rng.usize(1..=3)).map(|_| random_rule(&mut rng, is_row)).collect_vec();
    let (text, brute) = (file(&rules, is_row), BruteForce::new(&rules, is_row));
    let report =
        piped(&text, &format!("- --format json --size {size} --jobs {}", 1 + seed % 3)).report();
    if report["exact"] == true {
        assert_eq!(report["classes"], serde_json::json!(brute.classes(size)), "{text}");
    }
    let agreed = |condition| {
        let verdict = verdict(&report, condition);
        let agrees = match verdict {
            "proved" => !brute.violates(condition, 4),
            "holds" => !brute.violates(condition, size),
            "violated" => brute.violates(condition, size),
            _ => report["exact"] == false,
        };
        assert!(agrees, "{condition} is {verdict} at size {size} in:\n{text}");
        verdict.to_owned()
    };
    ["nonempty", "preservation", "removal", "uniqueness"].map(agreed).into()
}

#[test]
fn the_checker_and_the_brute_force_never_disagree() {
    let verdicts: Vec<String> = (0..ALGEBRAS).into_par_iter().flat_map(compare).collect();
    let counts = verdicts.iter().map(String::as_str).counts();
    assert!(
        counts["proved"] > 300 && counts["violated"] > 150 && counts["holds"] > 10,
        "{counts:?}"
    );
    assert!(counts.get("unknown").is_none_or(|&count| count < 40), "{counts:?}");
}

fn random_tree(rng: &mut Rng, depth: usize, leaves: &[Tree]) -> Tree {
    let operator = rng.choice([Wrap, Join, Meet]).unwrap();
    if depth == 0 || rng.u8(..4) == 0 {
        return rng.choice(leaves).unwrap().clone();
    }
    let arity = if operator == Wrap { 1 } else { 2 };
    Tree::Apply(operator, (0..arity).map(|_| random_tree(rng, depth - 1, leaves)).collect())
}

/// The monoid laws, and some that operators often have, or one made up.
fn rules_with_operators(rng: &mut Rng) -> Vec<brute_trees::Rule> {
    let ([a, b, c], empty) = ([0, 1, 2].map(Tree::Variable), Empty.of([]));
    let (sum, label) = (Join.of([&a, &b]), First.of([]));
    let mut usual = vec![
        [sum.clone(), Join.of([&b, &a])],
        [Join.of([&a, &a]), a.clone()],
        [Meet.of([&a, &b]), Meet.of([&b, &a])],
        [Meet.of([&a, &a]), a.clone()],
        [Meet.of([&a, &empty]), empty.clone()],
        [Join.of([&a, &Meet.of([&a, &b])]), a.clone()],
        [Meet.of([&c, &sum]), Join.of([&Meet.of([&c, &a]), &Meet.of([&c, &b])])],
        [Wrap.of([&sum]), Join.of([&Wrap.of([&a]), &Wrap.of([&b])])],
        [Wrap.of([&Wrap.of([&a])]), a.clone()],
        [Wrap.of([&label]), Second.of([])],
        [Join.of([&a, &Wrap.of([&a])]), a.clone()],
    ];
    rng.shuffle(&mut usual);
    usual.truncate(rng.usize(1..=3));
    let left = rng.choice([Join, Meet]).unwrap().of([&a, &random_tree(rng, 1, &[b, label])]);
    let made_up = [left, random_tree(rng, 1, &[a.clone(), empty.clone(), Second.of([])])];
    let monoid = [
        [Join.of([&empty, &a]), a.clone()],
        [Join.of([&a, &empty]), a.clone()],
        [Join.of([&sum, &c]), Join.of([&a, &Join.of([&Tree::Variable(1), &c])])],
    ];
    monoid.into_iter().chain(usual).chain(rng.bool().then_some(made_up)).collect()
}

/// Each verdict on one random algebra, and whether the brute force refutes that condition.
fn compare_with_operators(seed: u64) -> Vec<(String, bool)> {
    let rules = rules_with_operators(&mut Rng::with_seed(seed));
    let line =
        |(number, [left, right]): (usize, &[Tree; 2])| format!("rule{number} = '{left} ~ {right}'");
    let text = format!(
        "extends = 'multiset'\n[constructors]\nwrap = 'Eff -> Eff'\n'_ ⊓ _' = 'Eff, Eff -> Eff'\n\
         [rules]\ncommutative = false\n{}\n[scope]\nlabels = ['Writer Int', 'Writer Bool']\n\
         effect-variables = 0\nlabel-variables = 0\nclosed = true",
        rules.iter().enumerate().map(line).join("\n")
    );
    let report = piped(&text, "- --format json --size 3 --jobs 1").report();
    let refuted = brute_trees::refuted(&rules);
    let agreed = |condition| {
        let (verdict, is_refuted) = (verdict(&report, condition), refuted.contains(&condition));
        assert!(!(is_refuted && verdict == "proved"), "{condition} is proved in:\n{text}");
        (verdict.to_owned(), is_refuted)
    };
    ["nonempty", "preservation", "removal", "uniqueness"].map(agreed).into()
}

#[test]
fn nothing_that_is_proved_of_more_constructors_is_refuted_by_brute_force() {
    let verdicts: Vec<_> =
        (0..WITH_OPERATORS).into_par_iter().flat_map(compare_with_operators).collect();
    let counts = verdicts.iter().map(|(verdict, is_refuted)| (&**verdict, *is_refuted)).counts();
    assert!(counts[&("proved", false)] > 35 && counts[&("violated", true)] > 15, "{counts:?}");
    let missed =
        verdicts.iter().filter(|(verdict, is_refuted)| *is_refuted && verdict != "violated");
    assert!(missed.count() < 5, "{counts:?}");
}
