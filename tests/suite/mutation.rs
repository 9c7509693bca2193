//! The fuzz targets, on seeded mutations of real inputs.

#[path = "../fuzz/properties.rs"]
mod properties;

use crate::support::{eacheck, files, read};
use fastrand::Rng;

/// `text` with a few pieces cut out, doubled or taken from elsewhere in it.
fn mutated(text: &str, rng: &mut Rng) -> String {
    let mut chars: Vec<char> = text.chars().collect();
    for _ in 0..rng.usize(1..4) {
        let (from, at) = (rng.usize(..chars.len()), rng.usize(..chars.len()));
        let piece = chars[from..chars.len().min(from + rng.usize(..8))].to_vec();
        chars.splice(at..chars.len().min(at + rng.usize(..3)), piece);
    }
    chars.into_iter().collect()
}

/// Tries mutations of each sample. Some must be accepted and some refused, or nothing was tried.
fn mutate(samples: &[String], times: usize, is_accepted: fn(&str) -> bool) {
    let mut rng = Rng::with_seed(7);
    let inputs = samples.iter().flat_map(|sample| std::iter::repeat_n(sample, times));
    let accepted = inputs.filter(|sample| is_accepted(&mutated(sample, &mut rng))).count();
    assert!(0 < accepted && accepted < samples.len() * times, "{accepted}");
}

#[test]
fn algebra_files() {
    mutate(
        &files("tests/cases").iter().map(|path| read(path)).collect::<Vec<_>>(),
        300,
        properties::algebra,
    );
}

#[test]
fn every_way_to_write_a_table() {
    let layouts = crate::edits::LAYOUTS.map(|rules| format!("extends = 'multiset'\n{rules}"));
    assert!(layouts.iter().all(|text| properties::algebra(text)));
    mutate(&layouts, 300, properties::algebra);
}

#[test]
fn programs() {
    mutate(
        &files("examples/programs").iter().map(|path| read(path)).collect::<Vec<_>>(),
        400,
        properties::program,
    );
}

#[test]
fn reports() {
    let compact = |name| eacheck(&format!("{name} --size 2 --format json")).json().to_string();
    mutate(
        &["tests/cases/covering-label.toml", "erasable-simple-row"].map(compact),
        400,
        properties::report,
    );
}
