//! No setting that has an invariant has a stuck nest of handlers and lifts.
//!
//! The search shares no code with eacheck. It goes beyond an algebra's scope, to every name, shape
//! of label and kind of polymorphism that a claim does not assume away.

mod algebras;
mod facts;
mod nests;
mod rewriting;
mod rules;
mod terms;
mod worlds;

use crate::support::piped;
use algebras::Algebra;
use fastrand::Rng;
use itertools::Itertools;
use nests::{Setting, stuck_call};
use serde_json::Value;
use std::collections::HashMap;
use worlds::World;

const SEEDS: u64 = 80;
/// How many choices of labels are tried against each claim.
const WORLDS: usize = 8;

const SETTINGS: [(&str, Setting); 4] = [
    ("core", Setting { lifts: false, erased: false }),
    ("lift", Setting { lifts: true, erased: false }),
    ("erasure", Setting { lifts: false, erased: true }),
    ("lift-erasure", Setting { lifts: true, erased: true }),
];

/// How many settings of each kind there must be, so that the test does not pass for lack of claims.
const FLOORS: [(&str, usize); 11] = [
    ("invariant", 100),
    ("lift", 20),
    ("erasure", 20),
    ("lift-erasure", 12),
    ("with assumptions", 25),
    ("stuck without its assumptions", 15),
    ("with sublabels", 15),
    ("with operators", 25),
    ("with cases", 20),
    ("unsafe", 60),
    ("found by polymorphism alone", 12),
];

const MONOMORPHIC: [&str; 3] =
    ["no label polymorphism", "no effect polymorphism", "no type polymorphism"];

/// For each setting that is found stuck, the call and the labels of the nest.
type Stuck = HashMap<&'static str, String>;

fn explore(seed: u64, algebra: &Algebra, assumes: &[&str]) -> Stuck {
    let mut rng = Rng::with_seed(!seed);
    let mut stuck = Stuck::new();
    for _ in 0..WORLDS {
        let open = SETTINGS.iter().filter(|(name, _)| !stuck.contains_key(name)).collect_vec();
        if open.is_empty() {
            break;
        }
        let world = World::random(&mut rng, algebra, assumes);
        let facts = facts::facts(algebra, &world);
        for &(name, setting) in open {
            if let Some(call) = stuck_call(&world, &facts, setting) {
                stuck.insert(name, format!("{call} among {}", world.labels.iter().join(", ")));
            }
        }
    }
    stuck
}

/// One algebra, and what was found under each list of assumptions: settings often share theirs.
struct Trial<'a> {
    seed: u64,
    algebra: &'a Algebra,
    found: HashMap<Vec<&'a str>, Stuck>,
}

impl<'a> Trial<'a> {
    fn stuck(&mut self, setting: &str, assumes: &[&'a str]) -> Option<&String> {
        let entry = self.found.entry(assumes.iter().copied().sorted().dedup().collect());
        entry.or_insert_with(|| explore(self.seed, self.algebra, assumes)).get(setting)
    }

    /// Fails if the claim is false, and else says what kind of claim it was.
    fn check_invariant(&mut self, setting: &'static str, claim: &'a Value) -> Vec<&'static str> {
        let assumes = claim["assumes"].as_array().unwrap();
        let assumes = assumes.iter().map(|limit| limit.as_str().unwrap()).collect_vec();
        let (seed, algebra) = (self.seed, self.algebra);
        if let Some(call) = self.stuck(setting, &assumes) {
            let file = algebra.file();
            panic!("seed {seed}: {setting} is safe given {assumes:?}, but not {call}, in\n{file}");
        }
        kinds([
            ("invariant", true),
            (setting, true),
            ("with assumptions", !assumes.is_empty()),
            ("stuck without its assumptions", self.stuck(setting, &[]).is_some()),
            ("with sublabels", !algebra.sublabels.is_empty()),
            ("with operators", !algebra.operators.is_empty()),
            ("with cases", algebra.rows),
        ])
    }

    /// Says whether the search confirms an `unsafe`, which shows how much it can see.
    fn check_unsafe(&mut self, setting: &str) -> Vec<&'static str> {
        let language = [&self.algebra.limits[..], &["listed names", "shapes"]].concat();
        let found = self.stuck(setting, &language).is_some();
        let monomorphic = [&language[..], &MONOMORPHIC].concat();
        kinds([
            ("unsafe", true),
            ("found", found),
            ("found by polymorphism alone", found && self.stuck(setting, &monomorphic).is_none()),
        ])
    }
}

fn kinds<const N: usize>(flags: [(&'static str, bool); N]) -> Vec<&'static str> {
    flags.into_iter().filter_map(|(kind, applies)| applies.then_some(kind)).collect()
}

fn check(seed: u64) -> Vec<&'static str> {
    let algebra = Algebra::random(&mut Rng::with_seed(seed));
    let report = piped(algebra.file(), "- --size 1 --format json").report();
    let mut trial = Trial { seed, algebra: &algebra, found: HashMap::new() };
    let kinds = SETTINGS.map(|(setting, _)| match &report["settings"][setting] {
        claim if !claim["invariant"].is_null() => trial.check_invariant(setting, claim),
        claim if claim["verdict"] == "unsafe" => trial.check_unsafe(setting),
        _ => vec![],
    });
    kinds.concat()
}

#[test]
fn no_setting_with_an_invariant_has_a_stuck_nest() {
    let halves = [0, 1].map(|first| {
        std::thread::spawn(move || (first..SEEDS).step_by(2).flat_map(check).collect_vec())
    });
    let counts = halves.into_iter().flat_map(|half| half.join().unwrap()).counts();
    let count = |kind| counts.get(kind).copied().unwrap_or(0);
    for (kind, floor) in FLOORS {
        assert!(count(kind) >= floor, "too few of {kind:?}: {counts:#?}");
    }
    assert!(
        count("found") * 100 >= count("unsafe") * 85,
        "the search misses too much: {counts:#?}"
    );
}
