//! Claims for any labels, against a brute force over a wide scope that shares nothing with the
//! real checker. An effect is a word: the nth capital is the nth label, `r` and `s` are variables.
//!
//! It reports only true violations, which no longer word and no further label can undo. Premises
//! are read off merged words, and each merge is an instance of a rule. A conclusion is taken to be
//! false on two grounds only:
//!
//! - A class is complete: no step leads from it to a word that is too long or outside the scope.
//! - Every rule has the same labels on both sides, so equivalent words have the same labels.

use crate::brute_force::{Classes, words};
use crate::support::piped;
use fastrand::Rng;
use itertools::{Itertools, iproduct};
use rayon::prelude::*;
use serde_json::Value;
use std::collections::{BTreeSet, HashMap};

const ALGEBRAS: u64 = 40;
/// The longest word, and the longest side of a rule. For short rules, words stop one before it.
const LONGEST: usize = 4;

/// In a scope, a name that takes an argument comes with every type. So a rule that only moves names
/// and arguments around never leaves it.
const DEFAULT: &[&str] = &["Exc", "Choice", "Writer Int", "Writer Bool", "ι1"];
#[rustfmt::skip]
const WIDE: &[&str] = &[
    "Exc", "Choice", "Yield", "ι1", "ι2",
    "Writer Int", "Writer Bool", "Writer τ1",
    "Reader Int", "Reader Bool", "Reader τ1",
    "State Int", "State Bool", "State τ1",
];
/// Stands for all the labels outside the scope. No listed word has it.
const OUTSIDE: &str = "?";

const VARIABLES: [&str; 6] = ["L", "M", "l", "m", "S", "T"];

type Scope = &'static [&'static str];
/// Labels as a file writes them, such as `L`, `l S` or `Writer Int`.
type Side = Vec<&'static str>;
type Values = HashMap<&'static str, &'static str>;

struct Rule {
    left: Side,
    right: Side,
    guards: Vec<&'static str>,
}

fn letters(scope: Scope) -> impl Iterator<Item = (char, &'static str)> {
    ('A'..).zip(scope.iter().copied())
}

fn letter(scope: Scope, label: &str) -> Option<char> {
    letters(scope).find(|(_, other)| *other == label).map(|(letter, _)| letter)
}

fn name_and_argument(label: &str) -> (&str, &str) {
    label.split_once(' ').unwrap_or((label, ""))
}

fn is_variable(label: &str) -> bool {
    label.starts_with('ι')
}

fn variables(texts: &[&'static str]) -> BTreeSet<&'static str> {
    texts.iter().flat_map(|text| text.split(' ')).filter(|atom| VARIABLES.contains(atom)).collect()
}

/// Each way to give values to the variables of some labels.
fn assignments(labels: &[&'static str], scope: Scope) -> Vec<Values> {
    let named = scope.iter().filter(|label| !is_variable(label));
    let (names, arguments): (Vec<_>, Vec<_>) = named.map(|label| name_and_argument(label)).unzip();
    let choices = |variable| {
        let range = match variable {
            "L" | "M" => scope,
            "l" | "m" => &names,
            _ => &arguments,
        };
        range.iter().unique().map(|&value| (variable, value)).collect_vec()
    };
    let all = variables(labels).into_iter().map(choices).multi_cartesian_product();
    all.map(Values::from_iter).collect()
}

/// There is no word if a name gets the wrong number of arguments.
fn fill(side: &Side, values: &Values, scope: Scope) -> Option<String> {
    let label = |pattern: &str| {
        pattern.split(' ').map(|atom| values.get(atom).copied().unwrap_or(atom)).join(" ")
    };
    side.iter().map(|pattern| letter(scope, label(pattern).trim_end())).collect()
}

fn passes(guard: &str, values: &Values) -> bool {
    let (one, operator, other) = guard.split(' ').collect_tuple().unwrap();
    (values[one] == values[other]) == (operator == "=")
}

impl Rule {
    fn labels(&self) -> Side {
        [&self.left[..], &self.right].concat()
    }

    fn instances(&self, scope: Scope) -> Vec<(String, String)> {
        assignments(&self.labels(), scope)
            .iter()
            .filter(|values| self.guards.iter().all(|guard| passes(guard, values)))
            .filter_map(|values| {
                fill(&self.left, values, scope).zip(fill(&self.right, values, scope))
            })
            .collect()
    }

    /// A side that lacks a variable may step to labels outside the scope. Guards are ignored here,
    /// which can only make fewer classes complete.
    fn exits(&self, scope: Scope) -> Vec<(String, String)> {
        let mut exits = Vec::new();
        for side in [&self.left, &self.right] {
            if variables(side) != variables(&self.labels()) {
                let all = assignments(side, scope);
                let words = all.iter().filter_map(|values| fill(side, values, scope));
                exits.extend(words.map(|word| (word, OUTSIDE.to_owned())));
            }
        }
        exits
    }

    fn keeps_labels(&self) -> bool {
        BTreeSet::from_iter(&self.left) == BTreeSet::from_iter(&self.right)
    }
}

struct Refuter {
    scope: Scope,
    instances: Vec<(String, String)>,
    classes: Classes,
    /// For a class, each label that a member starts with, and the shortest rest after it.
    fronts: HashMap<String, Vec<(char, String)>>,
    keeps_labels: bool,
}

fn front(word: &str) -> Option<(char, &str)> {
    word.chars().next().filter(char::is_ascii_uppercase).map(|label| (label, &word[1..]))
}

fn fronts(words: &[String], classes: &Classes) -> HashMap<String, Vec<(char, String)>> {
    words
        .iter()
        .filter_map(|word| Some((&classes.class[word], front(word)?)))
        .unique_by(|&(class, (label, _))| (class, label))
        .map(|(class, (label, rest))| (class.clone(), (label, rest.to_owned())))
        .into_group_map()
}

impl Refuter {
    fn new(rules: &[Rule], is_row: bool, scope: Scope) -> Refuter {
        let alphabet: String = letters(scope).map(|(letter, _)| letter).chain(['r', 's']).collect();
        let side = rules.iter().map(|rule| rule.left.len().max(rule.right.len())).max().unwrap();
        let words = words(&alphabet, if side < 3 { LONGEST - 1 } else { LONGEST }, is_row);
        let instances = rules.iter().flat_map(|rule| rule.instances(scope)).collect_vec();
        let exits = rules.iter().flat_map(|rule| rule.exits(scope));
        let classes = Classes::new(&words, &exits.chain(instances.clone()).collect_vec());
        let keeps_labels = rules.iter().all(Rule::keeps_labels);
        Refuter { scope, instances, fronts: fronts(&words, &classes), classes, keeps_labels }
    }

    fn is_complete(&self, word: &str) -> bool {
        !self.classes.cut_off.contains(&self.classes.class[word])
    }

    fn fronts(&self, word: &str) -> &[(char, String)] {
        self.fronts.get(&self.classes.class[word]).map_or(&[], Vec::as_slice)
    }

    /// Whether the two are certainly not equivalent.
    fn differ(&self, one: &str, other: &str) -> bool {
        let labels = |word: &str| BTreeSet::from_iter(word.chars());
        self.classes.class[one] != self.classes.class[other]
            && (self.is_complete(one)
                || self.is_complete(other)
                || self.keeps_labels && labels(one) != labels(other))
    }

    /// Whether the label is certainly not below the word.
    fn lacks(&self, word: &str, label: char) -> bool {
        self.fronts(word).iter().all(|(first, _)| *first != label)
            && (self.is_complete(word) || self.keeps_labels && !word.contains(label))
    }

    fn breaks_preservation(&self, word: &str) -> bool {
        let Some((first, rest)) = front(word) else { return false };
        self.fronts(word).iter().any(|&(label, _)| label != first && self.lacks(rest, label))
    }

    fn breaks_removal(&self, word: &str) -> bool {
        let leading = word.split(char::is_lowercase).next().unwrap();
        self.fronts(word).iter().any(|(label, rest)| {
            leading.contains(*label) && self.differ(rest, &word.replacen(*label, "", 1))
        })
    }

    fn breaks_uniqueness(&self, fronts: &[(char, String)]) -> bool {
        let name = |letter: char| name_and_argument(self.scope[letter as usize - 'A' as usize]).0;
        !fronts.iter().map(|&(label, _)| name(label)).all_unique()
    }

    /// A derivation survives a substitution if each step does, so instances are enough to try.
    fn breaks_substitution(&self) -> bool {
        iproduct!(substitutions(self.scope), &self.instances).any(|(images, (left, right))| {
            let put = |word: &str| String::from_iter(word.chars().map(|label| images[&label]));
            self.differ(&put(left), &put(right))
        })
    }

    fn violations(&self) -> Vec<&'static str> {
        let words = || self.classes.class.keys();
        let findings = [
            ("nonempty", !self.fronts("").is_empty()),
            ("preservation", words().any(|word| self.breaks_preservation(word))),
            ("removal", words().any(|word| self.breaks_removal(word))),
            ("uniqueness", self.fronts.values().any(|fronts| self.breaks_uniqueness(fronts))),
            ("substitution", self.breaks_substitution()),
        ];
        findings.into_iter().filter_map(|(subject, is_found)| is_found.then_some(subject)).collect()
    }
}

/// What becomes of each letter when a label is put for `ι1`, or a type for `τ1`.
fn substitutions(scope: Scope) -> Vec<HashMap<char, char>> {
    let images = |(variable, value): (&str, &str)| {
        let image = |label: &str| letter(scope, &label.replace(variable, value)).unwrap();
        letters(scope).map(|(letter, label)| (letter, image(label))).collect()
    };
    let labels = scope.iter().map(|&label| ("ι1", label));
    labels.chain([("τ1", "Int"), ("τ1", "Bool")]).map(images).collect()
}

fn random_left(rng: &mut Rng, may_be_long: bool) -> Side {
    let (mut left, thirds) = match rng.u8(..4) {
        0 => (vec!["L", "M"], ["L", "M", "Exc"]),
        _ => (vec!["l S", "m T"], ["l S", "l T", "m S"]),
    };
    match rng.u8(..6) {
        0 if may_be_long => left.push(rng.choice(["Exc", "Writer Int"]).unwrap()),
        1 if may_be_long => left.push(rng.choice(thirds).unwrap()),
        _ => {}
    }
    rng.shuffle(&mut left);
    left
}

fn with_other_name(label: &'static str) -> &'static str {
    match label {
        "l S" => "m S",
        "m S" => "l S",
        "l T" => "m T",
        "m T" => "l T",
        _ => label,
    }
}

fn random_sides(rng: &mut Rng, is_row: bool, is_alone: bool) -> (Side, Side) {
    // The binary takes seconds over three labels in a union, or beside a second random rule.
    let mut left = random_left(rng, is_row && is_alone);
    let mut right = left.clone();
    match rng.u8(..16) {
        0..2 => right = left.iter().copied().map(with_other_name).collect(),
        // The names stay and the arguments swap.
        2..4 => right = left.iter().copied().rev().map(with_other_name).collect(),
        4..6 => _ = right.pop(),
        6 => right.push(left[left.len() - 1]),
        7 => right[1] = rng.choice(["Exc", "Writer Int", left[0], "M"]).unwrap(),
        8 => (left, right) = (vec![left[0]], vec![with_other_name(left[0])]),
        // For rows this would break `congruence`, and leave no claim to test.
        9..11 if !is_row => (left, right) = (vec![left[0]], vec![]),
        _ => right[left.len() - 2..].reverse(),
    }
    (left, right)
}

fn random_rule(rng: &mut Rng, is_row: bool, is_alone: bool) -> Rule {
    let (left, right) = random_sides(rng, is_row, is_alone);
    let known = variables(&[&left[..], &right].concat());
    let choices = [["l != m", "l != m", "l = m"], ["S != T", "S != T", "S = T"], ["L != M"; 3]];
    let guards = choices
        .into_iter()
        .filter_map(|guards| guards.get(rng.usize(..4)).copied())
        .filter(|guard| variables(&[guard]).is_subset(&known))
        .collect();
    Rule { left, right, guards }
}

/// One or two random rules, perhaps beside the swap of erasable rows.
fn random_rules(rng: &mut Rng, is_row: bool) -> Vec<Rule> {
    let swap = Rule { left: vec!["l S", "m T"], right: vec!["m T", "l S"], guards: vec!["l != m"] };
    let count = rng.choice([1, 1, 2]).unwrap();
    let mut rules = (0..count).map(|_| random_rule(rng, is_row, count == 1)).collect_vec();
    rules.extend((rng.u8(..3) == 0).then_some(swap));
    rules
}

fn effect(side: &Side, is_row: bool) -> String {
    if is_row {
        side.iter().rfold("r".to_owned(), |rest, label| format!("<{label} | {rest}>"))
    } else if side.is_empty() {
        "{}".to_owned()
    } else {
        side.iter().map(|label| format!("{{{label}}}")).join(" ⊔ ")
    }
}

/// Without `swap`, both bases are plain words. The scope is the default one.
fn file(rules: &[Rule], is_row: bool) -> String {
    let line = |(number, rule): (usize, &Rule)| {
        let [left, right] = [&rule.left, &rule.right].map(|side| effect(side, is_row));
        let keyword = if rule.guards.is_empty() { "" } else { " if " };
        format!("rule{number} = '{left} ~ {right}{keyword}{}'", rule.guards.join(" and "))
    };
    let base = if is_row { "scoped-row" } else { "erasable-multiset" };
    let lines = rules.iter().enumerate().map(line).join("\n");
    format!("extends = '{base}'\n[rules]\nswap = false\n{lines}")
}

/// The claims that the brute force can overturn, each with what it rests on.
const CLAIMS: [(&str, &str, &[&str]); 9] = [
    ("laws", "substitution", &["substitution"]),
    ("conditions", "nonempty", &["nonempty"]),
    ("conditions", "preservation", &["preservation"]),
    ("conditions", "removal", &["removal"]),
    ("conditions", "uniqueness", &["uniqueness"]),
    ("settings", "core", &["substitution", "nonempty", "preservation"]),
    ("settings", "lift", &["substitution", "nonempty", "preservation", "removal"]),
    ("settings", "erasure", &["substitution", "nonempty", "preservation", "uniqueness"]),
    (
        "settings",
        "lift-erasure",
        &["substitution", "nonempty", "preservation", "removal", "uniqueness"],
    ),
];

/// The claims for any labels in a report. None may rest on something that is violated.
fn surviving_claims(report: &Value, violations: &[&str], text: &str) -> Vec<&'static str> {
    let mut claims = Vec::new();
    for (group, subject, needs) in CLAIMS {
        if report[group][subject]["labels"] == "any" {
            // An invariant rests on none of them.
            let needs = if report[group][subject]["invariant"].is_null() { needs } else { &[] };
            let broken = needs.iter().find(|need| violations.contains(need));
            assert_eq!(broken, None, "{subject} is claimed for any labels in:\n{text}");
            claims.push(subject);
        }
    }
    claims
}

struct Outcome {
    claims: Vec<&'static str>,
    violations: Vec<&'static str>,
    /// The violations that the default scope does not show.
    wide_only: Vec<&'static str>,
}

fn compare(seed: u64) -> Outcome {
    let mut rng = Rng::with_seed(seed);
    let is_row = rng.u8(..4) > 0;
    let rules = random_rules(&mut rng, is_row);
    let text = file(&rules, is_row);
    let report = piped(&text, "- --size 2 --format json --jobs 1").report();
    let [narrow, violations] =
        [DEFAULT, WIDE].map(|scope| Refuter::new(&rules, is_row, scope).violations());
    let wide_only = violations.iter().copied().filter(|subject| !narrow.contains(subject));
    Outcome {
        claims: surviving_claims(&report, &violations, &text),
        wide_only: wide_only.collect(),
        violations,
    }
}

#[test]
fn no_claim_for_any_labels_is_overturned_over_a_much_wider_scope() {
    let outcomes: Vec<Outcome> = (0..ALGEBRAS).into_par_iter().map(compare).collect();
    let claims = outcomes.iter().flat_map(|outcome| outcome.claims.clone()).counts();
    let violations = outcomes.iter().flat_map(|outcome| outcome.violations.clone()).counts();
    let wide_only = outcomes.iter().flat_map(|outcome| outcome.wide_only.clone()).counts();
    for (_, subject, _) in CLAIMS {
        assert!(claims[subject] >= 6, "{claims:?}");
    }
    assert!(claims.values().sum::<usize>() >= 160, "{claims:?}");
    assert!(violations["nonempty"] >= 2, "{violations:?}");
    for subject in ["preservation", "removal", "uniqueness", "substitution"] {
        assert!(violations[subject] >= 8, "{violations:?}");
        assert!(wide_only[subject] >= 3, "{wide_only:?}");
    }
}
