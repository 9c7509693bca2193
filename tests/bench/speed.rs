//! The whole check beside stock egg and two peers, in one run. Each measurement is a process of
//! its own. Peak memory needs GNU time.

mod baseline;

use std::process::Command;
use std::time::Instant;

const HERE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/bench");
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

#[derive(Clone, Default)]
struct Measurement {
    seconds: f64,
    mebibytes: Option<f64>,
    output: String,
}

impl std::fmt::Display for Measurement {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(out, "{:.3} s", self.seconds)?;
        self.mebibytes.map_or(Ok(()), |mebibytes| write!(out, ", {mebibytes:.0} MiB"))
    }
}

/// `None` if the program is missing or fails.
fn measure(line: &[&str], runs: usize) -> Option<Measurement> {
    let timer = ["/usr/bin/time", "--format=%M"];
    let has_timer = Command::new(timer[0])
        .args([timer[1], "true"])
        .output()
        .is_ok_and(|ran| ran.status.success());
    let line = [if has_timer { &timer[..] } else { &[] }, line].concat();
    let once = |_| {
        let start = Instant::now();
        let output =
            Command::new(line[0]).args(&line[1..]).output().ok().filter(|ran| {
                matches!(ran.status.code(), Some(0 | 1 | 3)) && !ran.stdout.is_empty()
            })?;
        let seconds = start.elapsed().as_secs_f64();
        let kibibytes = String::from_utf8_lossy(&output.stderr)
            .lines()
            .last()
            .and_then(|line| line.parse::<f64>().ok());
        Some(Measurement {
            seconds,
            mebibytes: kibibytes.map(|peak| peak / 1024.0),
            output: String::from_utf8_lossy(&output.stdout).into(),
        })
    };
    (0..runs)
        .map(once)
        .collect::<Option<Vec<_>>>()?
        .into_iter()
        .min_by(|a, b| a.seconds.total_cmp(&b.seconds))
}

/// The command lines take turns, so that a busy spell of the machine hits them alike.
fn eacheck<const N: usize>(runs: usize, lines: [String; N]) -> [Measurement; N] {
    let once = |arguments: &String| {
        let line: Vec<&str> =
            [env!("CARGO_BIN_EXE_eacheck")].into_iter().chain(arguments.split(' ')).collect();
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
    println!("\n| Command | With proofs, at size 5 |\n|---|--:|");
    let papers = eacheck::sources::bundled_names().filter(|(folder, _)| folder.is_empty());
    papers
        .map(|(_, name)| name)
        .chain(["table"])
        .for_each(|name| println!("| `eacheck {name}` | {} |", eacheck(RUNS, [name.into()])[0]));
    println!("\n| Algebra with more operators | Two threads | One thread |\n|---|--:|--:|");
    let real = eacheck::sources::bundled_names().filter(|(folder, name)| {
        *folder == "literature" || ["flix", "rose", "scala"].contains(name)
    });
    for (_, name) in real {
        let [two, one] = eacheck(3, [2, 1].map(|jobs| format!("{name} --jobs {jobs}")));
        println!("| {name} | {two} | {:.3} s |", one.seconds);
    }
}
