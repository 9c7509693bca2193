//! The user's program under `conform`. It may die, hang or flood, and it never outlives the run.

use crate::lines::{Lines, Next};
use crate::output;
use crate::round::Round;
use eacheck_algebra::Diagnostic;
use std::collections::VecDeque;
use std::ffi::OsString;
use std::io::{Read, Write};
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{Sender, channel};
use std::sync::{Arc, Mutex, PoisonError};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

/// The bytes of an answer, and those of standard error that are kept.
const LONGEST_ANSWER: u64 = 1_000;
const KEPT: usize = 2_000;
/// How long it gets to end by itself.
const FAREWELL: Duration = Duration::from_millis(300);

pub struct Adapter {
    name: String,
    child: Child,
    /// A thread writes the cases, since a program that does not read would block the writer.
    input: Option<Sender<String>>,
    output: Lines,
    errors: Arc<Mutex<VecDeque<u8>>>,
    error_reader: JoinHandle<()>,
    patience: Duration,
}

pub enum Response {
    Answer(bool),
    Skip,
    /// The round was over first.
    Stopped,
}

impl Adapter {
    /// `patience` is the time for each answer.
    pub fn start(
        program: &OsString,
        arguments: &[OsString],
        patience: Duration,
    ) -> Result<Adapter, Diagnostic> {
        let name = program.display().to_string();
        let failure = |why: String| Diagnostic::unplaced(format!("cannot start `{name}`: {why}"));
        let mut command = Command::new(program);
        command.args(arguments).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        #[cfg(unix)]
        std::os::unix::process::CommandExt::process_group(&mut command, 0);
        let mut child = command.spawn().map_err(|error| {
            failure(error.to_string())
                .hint("there is no shell; give each word as an argument of its own")
        })?;
        let pipes = child.stdin.take().zip(child.stdout.take()).zip(child.stderr.take());
        let ((mut stdin, stdout), stderr) =
            pipes.ok_or_else(|| failure("it has no pipes".into()))?;
        let ((input, lines), errors) = (channel::<String>(), Arc::default());
        thread::spawn(move || lines.iter().try_for_each(|line| stdin.write_all(line.as_bytes())));
        let (kept, output) = (Arc::clone(&errors), Lines::new(stdout, LONGEST_ANSWER));
        let error_reader = thread::spawn(move || keep_the_end(stderr, &kept));
        Ok(Adapter { name, child, input: Some(input), output, errors, error_reader, patience })
    }

    /// The error says what the program did instead of answering.
    pub fn ask(&mut self, line: String, round: &Round) -> Result<Response, String> {
        self.is_silent(Duration::ZERO, round)?;
        _ = self.input.as_ref().map(|input| input.send(line));
        match self.output.next(self.patience, round) {
            Next::Line(line) => match line.to_lowercase().as_str() {
                "yes" => Ok(Response::Answer(true)),
                "no" => Ok(Response::Answer(false)),
                "skip" => Ok(Response::Skip),
                _ => Err(format!("answered `{}`, and not yes, no or skip", shortened(&line))),
            },
            Next::TooLong => Err(format!("wrote a line of over {LONGEST_ANSWER} bytes")),
            Next::End => Err(format!("{} before it answered", self.ending())),
            Next::Silence => Err(format!(
                "gave no answer in {} s; it must flush each line, and --answer-timeout gives it longer",
                self.patience.as_secs_f64()
            )),
            Next::Stopped => Ok(Response::Stopped),
        }
    }

    /// Closes its input. One line too many means that its answers may have been out of step.
    pub fn finish(&mut self, round: &Round) -> Result<(), String> {
        self.input = None;
        self.is_silent(FAREWELL, round)?;
        wait_until(|| !matches!(self.child.try_wait(), Ok(None)));
        Ok(())
    }

    fn is_silent(&self, patience: Duration, round: &Round) -> Result<(), String> {
        let excess = match self.output.next(patience, round) {
            Next::Line(line) => format!("`{}`", shortened(&line)),
            Next::TooLong => "a very long line".into(),
            Next::End | Next::Silence | Next::Stopped => return Ok(()),
        };
        Err(format!("wrote {excess} without being asked; it must write one line for each case"))
    }

    fn ending(&mut self) -> String {
        wait_until(|| !matches!(self.child.try_wait(), Ok(None)));
        match self.child.try_wait() {
            Ok(Some(status)) => format!("ended ({status})"),
            _ => "closed its output".into(),
        }
    }

    /// Ends the program, shows its standard error, and says what it did at this case.
    pub fn blame(mut self, fault: &str, case: &str) -> Diagnostic {
        self.kill();
        wait_until(|| self.error_reader.is_finished());
        let mut errors = self.errors.lock().unwrap_or_else(PoisonError::into_inner);
        let errors = String::from_utf8_lossy(errors.make_contiguous());
        if !errors.trim().is_empty() {
            output::remark(&format!("The standard error of `{}` ends with:", self.name));
            errors.trim_end().lines().for_each(|line| output::remark(&format!("  {line}")));
        }
        Diagnostic::unplaced(format!("`{}` {fault}", self.name))
            .hint(format!("the last case was {case}"))
    }

    /// On Unix, what the program has started goes with it.
    fn kill(&mut self) {
        #[cfg(unix)]
        {
            use rustix::process::{Pid, Signal, kill_process_group};
            _ = kill_process_group(Pid::from_child(&self.child), Signal::KILL);
        }
        _ = self.child.kill();
    }
}

impl Drop for Adapter {
    fn drop(&mut self) {
        self.kill();
        _ = self.child.wait();
    }
}

fn wait_until(mut is_done: impl FnMut() -> bool) {
    let start = Instant::now();
    while !is_done() && start.elapsed() < FAREWELL {
        thread::sleep(Duration::from_millis(2));
    }
}

fn keep_the_end(mut stream: impl Read, kept: &Mutex<VecDeque<u8>>) {
    let mut block = [0; 8192];
    while let Ok(length @ 1..) = stream.read(&mut block) {
        let mut kept = kept.lock().unwrap_or_else(PoisonError::into_inner);
        kept.extend(&block[..length]);
        let excess = kept.len().saturating_sub(KEPT);
        kept.drain(..excess);
    }
}

fn shortened(line: &str) -> String {
    match line.char_indices().nth(60) {
        Some((end, _)) => format!("{}…", &line[..end]),
        None => line.into(),
    }
}
