//! The time to a full answer, perhaps beside that of an earlier binary.

use crate::measure::{EACHECK, HERE, Measurement, measure};
use itertools::Itertools;
use std::path::Path;

const ROWS: &str = r#"[algebra]
empty = "<>"
single = "<_ | <>>"
concat = ["concat(<>, b) = b", "concat(<L | a>, b) = <L | concat(a, b)>", "concat(a, <>) = a"]
[constructors]
"<>" = "Eff"
"<_ | _>" = "Lab, Eff -> Eff"
"#;
const UNIONS: &str = r#"[algebra]
empty = "{}"
single = "{_}"
concat = "_ + _"
[constructors]
"{}" = "Eff"
"{_}" = "Lab -> Eff"
"_ + _" = "Eff, Eff -> Eff"
"#;
const MONOID: [&str; 3] = ["{} + a ~ a", "a + {} ~ a", "(a + b) + c ~ a + (b + c)"];

/// Some checks, each as its arguments, and of how many runs the fastest counts.
struct Group {
    name: &'static str,
    checks: Vec<Vec<String>>,
    runs: usize,
}

pub fn print(earlier: Option<&str>) {
    let folder = tempfile::tempdir().expect("a folder");
    println!("\n| Work | In all | Over 1 s | Slowest | Most memory | Earlier, in all | Ratio |");
    println!("|---|--:|--:|---|--:|--:|--:|");
    groups(folder.path()).iter().for_each(|group| println!("{}", row(group, earlier)));
}

fn groups(folder: &Path) -> Vec<Group> {
    let group = |name, runs, paths: Vec<String>| Group {
        name,
        runs,
        checks: paths.into_iter().map(|it| vec![it]).collect(),
    };
    let bundled = |is_wanted: fn(&str, &str) -> bool| {
        let names =
            eacheck::sources::bundled_names().filter(|(folder, name)| is_wanted(folder, name));
        names.map(|(_, name)| name.to_owned()).collect()
    };
    let slow = std::fs::read_dir(format!("{HERE}/slow")).expect("a folder").flatten();
    let enumeration =
        "erasable-multiset --size 7 --no-prove".split(' ').map(String::from).collect();
    vec![
        group("The paper's eight", 15, bundled(|folder, _| folder.is_empty())),
        Group { name: "Enumeration to size 7", runs: 15, checks: vec![enumeration] },
        group(
            "Ten with more operators",
            3,
            bundled(|folder, name| {
                folder == "literature" || ["flix", "rose", "scala"].contains(&name)
            }),
        ),
        group("200 drafts", 1, drafts(folder)),
        group(
            "Six that were slow",
            1,
            slow.map(|it| it.path().display().to_string()).sorted().collect(),
        ),
    ]
}

/// Writes each draft to a file, and gives the paths.
fn drafts(folder: &Path) -> Vec<String> {
    let write = |line: &str| {
        let fields = line.split('\t').collect_vec();
        let (base, laws) =
            if fields[1] == "rows" { (ROWS, &[][..]) } else { (UNIONS, &MONOID[..]) };
        let rules = (1..)
            .zip(laws.iter().chain(&fields[3..]))
            .map(|(number, rule)| format!("rule-{number} = '{rule}'\n"));
        let path = folder.join(format!("{}.toml", fields[0]));
        std::fs::write(&path, format!("{base}{}\n[rules]\n{}", fields[2], rules.format("")))
            .expect("a file");
        path.display().to_string()
    };
    include_str!("drafts.tsv").lines().filter(|line| !line.starts_with('#')).map(write).collect()
}

/// The two binaries take turns, so that a busy spell of the machine hits them alike.
fn row(Group { name, checks, runs }: &Group, earlier: Option<&str>) -> String {
    let once = |binary: &str, check: &[String]| {
        let line =
            [binary].into_iter().chain(check.iter().map(String::as_str)).chain(["--timeout", "20"]);
        measure(&line.collect_vec(), 1).expect("eacheck runs")
    };
    let fastest =
        |all: Vec<Measurement>| all.into_iter().min_by(|a, b| a.seconds.total_cmp(&b.seconds));
    let both = |check: &Vec<String>| {
        let turns = (0..*runs).map(|_| (once(EACHECK, check), earlier.map(|it| once(it, check))));
        let (ours, theirs): (Vec<_>, Vec<_>) = turns.unzip();
        (fastest(ours).unwrap_or_default(), fastest(theirs.into_iter().flatten().collect()))
    };
    let (ours, theirs): (Vec<_>, Vec<_>) = checks.iter().map(both).unzip();
    let total: f64 = ours.iter().map(|it| it.seconds).sum();
    let late = ours.iter().filter(|it| it.seconds > 1.0).count();
    let slowest = ours.iter().position_max_by(|a, b| a.seconds.total_cmp(&b.seconds)).unwrap_or(0);
    let stem = Path::new(&checks[slowest][0]).file_stem().unwrap_or_default().display();
    let memory = ours.iter().filter_map(|it| it.mebibytes).fold(0.0, f64::max);
    let before: Option<f64> = theirs.iter().map(|it| Some(it.as_ref()?.seconds)).sum();
    let beside =
        before.map_or(" | ".into(), |before| format!("{before:.2} s | {:.2}", total / before));
    format!(
        "| {name} | {total:.2} s | {late} | {stem}, {:.2} s | {memory:.0} MiB | {beside} |",
        ours[slowest].seconds
    )
}
