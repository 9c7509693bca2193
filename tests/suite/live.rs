//! The binary while it is running.

use crate::support::{Ran, Scratch};
use std::io::{BufRead, BufReader, Read};
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{self, Receiver};
use std::time::{Duration, Instant};

/// Only a failing test waits this long.
const DEADLINE: Duration = Duration::from_secs(120);

pub struct Live {
    child: Child,
    out: Receiver<String>,
    err: Receiver<String>,
}

fn lines(stream: impl Read + Send + 'static) -> Receiver<String> {
    let (sender, receiver) = mpsc::channel();
    let mut lines = BufReader::new(stream).lines().map_while(Result::ok);
    std::thread::spawn(move || lines.try_for_each(|line| sender.send(line + "\n")));
    receiver
}

#[track_caller]
fn until(lines: &Receiver<String>, text: &str) -> String {
    let (mut seen, end) = (String::new(), Instant::now() + DEADLINE);
    while !seen.contains(text) {
        let line = lines.recv_timeout(end.saturating_duration_since(Instant::now()));
        seen += &line.unwrap_or_else(|_| panic!("no {text:?} in:\n{seen}"));
    }
    seen
}

pub fn command(scratch: &Scratch, line: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_eacheck"));
    command.current_dir(scratch.path("")).env_remove("CLICOLOR_FORCE").env_remove("NO_COLOR");
    command.args(shlex::split(line).unwrap()).stdin(Stdio::null());
    command
}

impl Live {
    pub fn start(scratch: &Scratch, line: &str) -> Live {
        let mut command = command(scratch, line);
        let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        let (out, err) = (lines(child.stdout.take().unwrap()), lines(child.stderr.take().unwrap()));
        Live { child, out, err }
    }

    /// Standard output, up to the next line with `text`.
    #[track_caller]
    pub fn prints(&self, text: &str) -> String {
        until(&self.out, text)
    }

    /// Standard error, up to the next line with `text`.
    #[track_caller]
    pub fn remarks(&self, text: &str) -> String {
        until(&self.err, text)
    }

    /// Presses Ctrl-C as soon as the process listens for it, and gives the rest of the output.
    #[cfg(target_os = "linux")]
    pub fn interrupt(mut self) -> Ran {
        let id = self.child.id();
        wait_for(|| {
            let status = std::fs::read_to_string(format!("/proc/{id}/status")).unwrap();
            let caught = status.lines().find_map(|line| line.strip_prefix("SigCgt:")).unwrap();
            u64::from_str_radix(caught.trim(), 16).unwrap() & 2 != 0
        });
        Command::new("sh").args(["-c", &format!("kill -INT {id}")]).status().unwrap();
        wait_for(|| self.child.try_wait().unwrap().is_some());
        let code = self.child.wait().unwrap().code().unwrap_or(-1);
        Ran { code, out: self.out.iter().collect(), err: self.err.iter().collect() }
    }
}

#[cfg(target_os = "linux")]
fn wait_for(mut is_ready: impl FnMut() -> bool) {
    let end = Instant::now() + DEADLINE;
    while !is_ready() {
        assert!(Instant::now() < end);
        std::thread::sleep(Duration::from_millis(5));
    }
}

impl Drop for Live {
    fn drop(&mut self) {
        _ = self.child.kill();
        _ = self.child.wait();
    }
}
