//! A deliberately simple checker that shares nothing with the real one. An effect is a string:
//! `E`, `I` and `B` are the labels Exc, Writer Int and Writer Bool, and `r` is an effect variable.
//! All strings up to a length are merged by every rule at every place, and the conditions are
//! read off as the paper states them. `words` and `Classes` work for any letters.

use itertools::Itertools;
use std::collections::{HashMap, HashSet};

const LABELS: [char; 3] = ['E', 'I', 'B'];
const LETTERS: &str = "EIBr";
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

/// All effects up to a length, shortest first. Capitals are labels, and the rest effect variables.
pub fn words(letters: &str, length: usize, is_row: bool) -> Vec<String> {
    let all = (0..=length)
        .flat_map(|length| std::iter::repeat_n(letters.chars(), length).multi_cartesian_product());
    let is_effect = |word: &String| {
        !is_row || word.find(char::is_lowercase).is_none_or(|at| at + 1 == word.len())
    };
    all.map(String::from_iter).filter(is_effect).collect()
}

/// What a list of words falls into when each equation is applied both ways at every place.
pub struct Classes {
    /// The shortest word that each is equivalent to, which stands for its class.
    pub class: HashMap<String, String>,
    /// The classes from which a step leads out of the list, so that they may lack members.
    pub cut_off: HashSet<String>,
}

impl Classes {
    pub fn new(words: &[String], equations: &[(String, String)]) -> Classes {
        let both_ways =
            equations.iter().flat_map(|(left, right)| [(&**left, &**right), (right, left)]);
        let steps = both_ways.unique().into_group_map();
        let places: HashMap<&str, usize> = words.iter().map(String::as_str).zip(0..).collect();
        let mut parents = (0..words.len()).collect_vec();
        let mut exits = Vec::new();
        for (place, word) in words.iter().enumerate() {
            for other in neighbours(word, &steps) {
                match places.get(&*other) {
                    Some(&other) => merge(&mut parents, place, other),
                    None => exits.push(place),
                }
            }
        }
        let mut shortest = |place| words[root(&mut parents, place)].clone();
        let cut_off = exits.into_iter().dedup().map(&mut shortest).collect();
        Classes { class: words.iter().cloned().zip((0..).map(shortest)).collect(), cut_off }
    }
}

/// All that one step makes of a word.
fn neighbours(word: &str, steps: &HashMap<&str, Vec<&str>>) -> Vec<String> {
    let mut results = Vec::new();
    for from in 0..=word.len() {
        for to in from..=word.len() {
            let others = steps.get(&word[from..to]).into_iter().flatten();
            results.extend(others.map(|other| [&word[..from], other, &word[to..]].concat()));
        }
    }
    results
}

fn root(parents: &mut [usize], mut place: usize) -> usize {
    while parents[place] != place {
        parents[place] = parents[parents[place]];
        place = parents[place];
    }
    place
}

/// The earlier root wins, so that a root is the shortest word of its class.
fn merge(parents: &mut [usize], one: usize, other: usize) {
    let (one, other) = (root(parents, one), root(parents, other));
    parents[one.max(other)] = one.min(other);
}

impl Rule {
    /// Both sides, for each way to fill in the variables.
    fn instances(&self) -> HashSet<(String, String)> {
        let has = |variable| self.left.contains(variable) || self.right.contains(variable);
        let strings = |variable| {
            if has(variable) {
                words(LETTERS, if has('b') { 1 } else { 3 }, false)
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
        let equations = rules.iter().flat_map(Rule::instances).collect_vec();
        let Classes { class, .. } = Classes::new(&words(LETTERS, LONGEST, is_row), &equations);
        BruteForce { class, asked: words(LETTERS, ASKED - 1, is_row) }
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
