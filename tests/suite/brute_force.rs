//! A deliberately simple checker that shares nothing with the real one. An effect is a string:
//! `E`, `I` and `B` are the labels Exc, Writer Int and Writer Bool, and `r` is an effect variable.
//! All strings up to a length are merged by every rule at every place, and the conditions are
//! read off as the paper states them.

use itertools::Itertools;
use std::collections::{HashMap, HashSet};

const LABELS: [char; 3] = ['E', 'I', 'B'];
/// How long strings may get on the way. Questions are about those that are well below it.
const LONGEST: usize = 7;
const ASKED: usize = 5;

/// In a side of a rule, `L` and `M` are any labels, `a` and `b` any strings.
#[derive(Clone, Debug)]
pub struct Rule {
    pub left: String,
    pub right: String,
    pub guard: Guard,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Guard {
    None,
    DifferentLabels,
    DifferentNames,
    SameName,
}

fn words(length: usize, is_row: bool) -> Vec<String> {
    let all = (0..=length)
        .flat_map(|length| std::iter::repeat_n("EIBr".chars(), length).multi_cartesian_product());
    let is_effect = |word: &String| !is_row || word.find('r').is_none_or(|at| at + 1 == word.len());
    all.map(String::from_iter).filter(is_effect).collect()
}

impl Rule {
    /// Both sides, for each way to fill in the variables.
    fn instances(&self) -> HashSet<(String, String)> {
        let has = |variable| self.left.contains(variable) || self.right.contains(variable);
        let strings = |variable| {
            if has(variable) {
                words(if has('b') { 1 } else { 3 }, false)
            } else {
                vec![String::new()]
            }
        };
        let same_name = |l: char, m: char| (l == 'E') == (m == 'E');
        let is_allowed = |&(l, m): &(char, char)| match self.guard {
            Guard::None => true,
            Guard::DifferentLabels => l != m,
            Guard::DifferentNames => !same_name(l, m),
            Guard::SameName => same_name(l, m),
        };
        let values = LABELS
            .into_iter()
            .cartesian_product(LABELS)
            .filter(is_allowed)
            .cartesian_product(strings('a'))
            .cartesian_product(strings('b'));
        let instance = |(((l, m), a), b): (((char, char), String), String)| {
            let fill = |side: &str| {
                side.replace('L', &l.to_string())
                    .replace('M', &m.to_string())
                    .replace('a', &a)
                    .replace('b', &b)
            };
            (fill(&self.left), fill(&self.right))
        };
        values.map(instance).collect()
    }
}

pub struct BruteForce {
    /// The shortest string that each is equivalent to.
    class: HashMap<String, String>,
    asked: Vec<String>,
}

impl BruteForce {
    pub fn new(rules: &[Rule], is_row: bool) -> BruteForce {
        let all = words(LONGEST, is_row);
        let both_ways = rules
            .iter()
            .flat_map(Rule::instances)
            .flat_map(|(left, right)| [(left.clone(), right.clone()), (right, left)]);
        let steps = both_ways.into_group_map();
        let mut class: HashMap<String, String> = HashMap::new();
        let is_effect: HashSet<&String> = all.iter().collect();
        for shortest in &all {
            let mut pending = vec![shortest.clone()];
            while let Some(word) = pending.pop() {
                if !is_effect.contains(&word) || class.contains_key(&word) {
                    continue;
                }
                for (from, to) in
                    (0..=word.len()).flat_map(|from| (from..=word.len()).map(move |to| (from, to)))
                {
                    let others = steps
                        .get(&word[from..to])
                        .into_iter()
                        .flatten()
                        .filter(|it| it.len() + word.len() <= LONGEST + to - from);
                    pending.extend(
                        others.map(|other| format!("{}{other}{}", &word[..from], &word[to..])),
                    );
                }
                class.insert(word, shortest.clone());
            }
        }
        BruteForce { class, asked: words(ASKED - 1, is_row) }
    }

    pub fn classes(&self, size: usize) -> Vec<usize> {
        (0..=size)
            .map(|size| {
                self.class
                    .iter()
                    .filter(|(word, class)| word == class && word.len() == size)
                    .count()
            })
            .collect()
    }

    fn front(&self, label: char, rest: &str) -> &String {
        &self.class[&format!("{label}{rest}")]
    }

    /// Whether `condition` fails for an effect of at most this size.
    pub fn violates(&self, condition: &str, size: usize) -> bool {
        let starts = || LABELS.into_iter().cartesian_product(&self.asked);
        let first =
            |(word, class): (&String, _)| Some((word.chars().next()?, String::as_str(class)));
        let below: HashSet<(char, &str)> = self.class.iter().filter_map(first).collect();
        let small = || starts().filter(|(label, rest)| self.front(*label, rest).len() <= size);
        match condition {
            "nonempty" => LABELS.iter().any(|&label| below.contains(&(label, ""))),
            "uniqueness" => small().any(|(label, rest)| {
                label == 'I' && below.contains(&('B', self.front(label, rest)))
            }),
            "preservation" => small().cartesian_product(LABELS).any(|((other, rest), label)| {
                label != other
                    && below.contains(&(label, self.front(other, rest)))
                    && !below.contains(&(label, &self.class[rest]))
            }),
            _ => {
                let residuals = small()
                    .map(|(label, e1)| ((label, self.front(label, e1)), &self.class[e1]))
                    .into_group_map();
                self.class
                    .iter()
                    .filter(|(word, _)| word.len() <= ASKED)
                    .cartesian_product(LABELS)
                    .any(|((word, class), label)| {
                        let without = &self.class[&word.replacen(label, "", 1)];
                        word.find(label).is_some_and(|at| !word[..at].contains('r'))
                            && residuals
                                .get(&(label, class))
                                .is_some_and(|all| all.iter().any(|&e1| e1 != without))
                    })
            }
        }
    }
}
