//! The enumeration beside stock egg and two peers, and then whole answers, in one run.

mod answers;
mod baseline;
mod conformance;
mod measure;

use measure::{EACHECK, HERE, Measurement, measure};

/// The fastest of this many runs counts, except for the baseline, which runs once.
const RUNS: usize = 25;

/// An algebra, a size, whether the baseline can finish it, and the peer that can do it.
const WORK: [(&str, usize, bool, Option<&str>); 5] = [
    ("multiset", 8, true, Some("Maude")),
    ("erasable-multiset", 6, true, Some("libsemigroups")),
    ("erasable-set", 6, true, Some("libsemigroups")),
    ("erasable-scoped-row", 9, true, None),
    ("erasable-multiset", 7, false, Some("libsemigroups")),
];

/// The command lines take turns, so that a busy spell of the machine hits them alike.
fn eacheck<const N: usize>(runs: usize, lines: [String; N]) -> [Measurement; N] {
    let once = |arguments: &String| {
        let line: Vec<&str> = [EACHECK].into_iter().chain(arguments.split(' ')).collect();
        measure(&line, 1).expect("eacheck runs")
    };
    let rounds: Vec<[Measurement; N]> = (0..runs).map(|_| lines.each_ref().map(once)).collect();
    let fastest = |place: usize| {
        rounds
            .iter()
            .map(move |round| &round[place])
            .min_by(|a: &&Measurement, b| a.seconds.total_cmp(&b.seconds))
    };
    std::array::from_fn(|place| fastest(place).cloned().unwrap_or_default())
}

fn peer(peer: &str, name: &str, size: &str, classes: usize) -> Option<Measurement> {
    if peer == "Maude" {
        let found =
            measure(&["maude", "-no-banner", "-batch", &format!("{HERE}/multiset.maude")], 5)?;
        assert!(found.output.contains(&classes.to_string()), "{}", found.output);
        return Some(found);
    }
    // The script times itself, so that starting Python does not count against it.
    let found = measure(&["python3", &format!("{HERE}/semigroups.py"), name, size], 5)?;
    let (seconds, count) = found.output.trim().split_once(' ')?;
    assert_eq!(count, classes.to_string());
    Some(Measurement { seconds: seconds.parse().ok()?, ..found })
}

fn row(
    (name, size, has_baseline, rival): (&str, usize, bool, Option<&str>),
    itself: &str,
) -> String {
    let [one, two] = eacheck(
        RUNS,
        [1, 2].map(|jobs| format!("{name} --size {size} --no-prove --format json --jobs {jobs}")),
    );
    let report: serde_json::Value = serde_json::from_str(&two.output).expect("a report");
    let classes: usize =
        serde_json::from_value::<Vec<usize>>(report["reports"][0]["classes"].clone())
            .expect("counts")
            .iter()
            .sum();
    let baseline = has_baseline
        .then(|| measure(&[itself, "baseline", name, &size.to_string()], 1))
        .flatten()
        .map_or("not run".into(), |baseline| {
            assert_eq!(baseline.output.trim(), classes.to_string());
            format!("{baseline} (×{:.0})", baseline.seconds / two.seconds)
        });
    let rival =
        rival.map_or(String::new(), |rival| match peer(rival, name, &size.to_string(), classes) {
            Some(run) => format!("{rival} {run} (×{:.1})", run.seconds / two.seconds),
            None => format!("{rival} is not installed"),
        });
    let (scaling, per_class) = (one.seconds / two.seconds, two.seconds * 1e6 / classes as f64);
    format!(
        "| {name}, size {size} | {classes} | {two} | {per_class:.2} µs | {:.3} s (×{scaling:.2}) | {baseline} | {rival} |",
        one.seconds
    )
}

fn main() {
    let arguments: Vec<String> = std::env::args().collect();
    if let [_, mode, name, size] = &arguments[..]
        && mode == "baseline"
    {
        return println!("{}", baseline::classes(name, size.parse().expect("a size")));
    }
    if !arguments.iter().any(|argument| argument == "answers") {
        println!(
            "| Work | Classes | Two threads | Per class | One thread | Baseline | Peer |\n|---|--:|--:|--:|--:|--:|---|"
        );
        WORK.into_iter().for_each(|work| println!("{}", row(work, &arguments[0])));
    }
    answers::print(std::env::var("EARLIER").ok().as_deref());
    conformance::print();
}
