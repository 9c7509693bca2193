//! Each measurement is a process of its own. Peak memory needs GNU time.

use std::process::Command;
use std::time::Instant;

pub const HERE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/bench");
pub const EACHECK: &str = env!("CARGO_BIN_EXE_eacheck");

#[derive(Clone, Default)]
pub struct Measurement {
    pub seconds: f64,
    pub mebibytes: Option<f64>,
    pub output: String,
}

impl std::fmt::Display for Measurement {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(out, "{:.3} s", self.seconds)?;
        self.mebibytes.map_or(Ok(()), |mebibytes| write!(out, ", {mebibytes:.0} MiB"))
    }
}

/// `None` if the program is missing or fails.
pub fn measure(line: &[&str], runs: usize) -> Option<Measurement> {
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
