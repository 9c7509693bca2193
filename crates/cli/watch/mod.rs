//! `--watch`: a command, again whenever a file that it read is saved, made or removed, or a folder
//! gains an algebra. A save cancels the round that is under way.

mod changes;
mod lookout;
mod message;

use crate::round::{self, Round};
use crate::status::{Failure, Outcome, Status};
use crate::{output, saving};
use changes::History;
use eacheck::journal;
use eacheck_algebra::{Diagnostic, limit};
use lookout::Lookout;
use message::Message;
use std::path::PathBuf;
use std::sync::mpsc::{self, Receiver, Sender};
use std::thread;
use std::time::{Duration, Instant};

/// An editor saves in several steps, and they come within this time.
const SETTLING: Duration = Duration::from_millis(60);
/// How often a running command is asked which files it has come to read.
const TICK: Duration = Duration::from_millis(100);

/// How often the inputs are looked at without any event. NFS and WSL send none.
const POLL: Duration = Duration::from_millis(500);

type Work<'a> = &'a (dyn Fn(&Round) -> Outcome + Sync);

/// Why a round gives way.
enum End {
    Saved(PathBuf),
    CtrlC,
}

pub fn watch(paths: &[PathBuf], timeout: Duration, command: Work) -> Outcome {
    if let Some(path) = paths.iter().find(|path| saving::is_stream(path)) {
        let name = path.display();
        let message = format!("--watch cannot watch standard input or a pipe, such as `{name}`");
        return Err(Diagnostic::unplaced(message).hint("give a file").into());
    }
    let (sender, receiver) = mpsc::channel();
    let interrupts = sender.clone();
    round::on_ctrl_c(move || _ = interrupts.send(Message::CtrlC));
    let mut session =
        Session { paths, timeout, command, sender, receiver, history: History::default() };
    output::clear_screen();
    while let End::Saved(path) = session.round()? {
        output::clear_screen();
        output::remark(&format!("{} changed; running again.", path.display()));
    }
    Ok(Status::Interrupted)
}

struct Session<'a> {
    paths: &'a [PathBuf],
    timeout: Duration,
    command: Work<'a>,
    sender: Sender<Message>,
    receiver: Receiver<Message>,
    history: History,
}

impl Session<'_> {
    /// Runs the command, and waits until its result is out of date.
    fn round(&mut self) -> Outcome<End> {
        journal::start();
        let mut lookout = Lookout::new(self.paths, self.sender.clone());
        let (round, command, sender) =
            (Round::watched(self.timeout), self.command, self.sender.clone());
        let work = || {
            if let Err(failure) = command(&round) {
                Failure::report(failure);
            }
            _ = sender.send(Message::Finished);
        };
        let early_end = thread::scope(|scope| {
            let worker = thread::Builder::new().stack_size(limit::STACK_BYTES);
            worker.spawn_scoped(scope, work).map_err(|error| {
                Diagnostic::unplaced(format!("cannot start the threads: {error}"))
            })?;
            let end = self.while_running(&mut lookout);
            round.cancel();
            Ok::<_, Diagnostic>(end)
        })?;
        // A round may have given its result just before it was cancelled.
        self.history.compare(round.take_findings()).iter().for_each(|line| output::remark(line));
        match early_end {
            Some(end) => Ok(self.after_cancelling(end)),
            None => Ok(self.while_idle(&mut lookout)),
        }
    }

    /// Nothing, if the command finishes first.
    fn while_running(&self, lookout: &mut Lookout) -> Option<End> {
        let mut last_look = Instant::now();
        loop {
            let messages = self.settled(self.receiver.recv_timeout(TICK).ok());
            if messages.contains(&Message::CtrlC) {
                return Some(End::CtrlC);
            }
            if messages.contains(&Message::Finished) {
                return None;
            }
            let is_due = !messages.is_empty() || last_look.elapsed() >= POLL;
            if is_due {
                last_look = Instant::now();
            }
            if let Some(path) = lookout.changed(is_due) {
                return Some(End::Saved(path));
            }
        }
    }

    /// The next round must not take the last message of this one for its own.
    fn after_cancelling(&self, end: End) -> End {
        if self.receiver.try_iter().any(|message| message == Message::CtrlC) {
            return End::CtrlC;
        }
        end
    }

    fn while_idle(&self, lookout: &mut Lookout) -> End {
        output::remark("Watching for changes. Ctrl-C ends it.");
        loop {
            if let Some(path) = lookout.changed(true) {
                return End::Saved(path);
            }
            if self.settled(self.receiver.recv_timeout(POLL).ok()).contains(&Message::CtrlC) {
                return End::CtrlC;
            }
        }
    }

    /// `first` and all that follows closely on it.
    fn settled(&self, first: Option<Message>) -> Vec<Message> {
        if first == Some(Message::Activity) {
            thread::sleep(SETTLING);
        }
        first.into_iter().chain(self.receiver.try_iter()).collect()
    }
}
