//! Lines from a stream that may block or never end, without waiting past the limits.

use crate::round::Round;
use std::io::{BufRead, BufReader, Read};
use std::sync::mpsc::{Receiver, RecvTimeoutError, sync_channel};
use std::time::{Duration, Instant};

/// How often a wait looks at Ctrl-C and the time.
const TICK: Duration = Duration::from_millis(20);

pub enum Next {
    /// Without the spaces around it.
    Line(String),
    TooLong,
    End,
    /// None came in the time that was allowed for it.
    Silence,
    /// The round is over.
    Stopped,
}

pub struct Lines(Receiver<Next>);

impl Lines {
    /// Reads on a thread of its own, and no further ahead than the next lines.
    pub fn new(stream: impl Read + Send + 'static, longest: u64) -> Lines {
        let (sender, receiver) = sync_channel(1);
        std::thread::spawn(move || {
            let (mut stream, mut line) = (BufReader::new(stream), Vec::new());
            while let Ok(length @ 1..) =
                (&mut stream).take(longest + 1).read_until(b'\n', &mut line)
            {
                let is_too_long = length as u64 > longest && !line.ends_with(b"\n");
                let text =
                    String::from_utf8_lossy(&line).trim_start_matches('\u{FEFF}').trim().into();
                let next = if is_too_long { Next::TooLong } else { Next::Line(text) };
                if sender.send(next).is_err() || (is_too_long && stream.skip_until(b'\n').is_err())
                {
                    break;
                }
                line.clear();
            }
        });
        Lines(receiver)
    }

    pub fn next(&self, patience: Duration, round: &Round) -> Next {
        let start = Instant::now();
        while !round.is_over() {
            match self.0.recv_timeout(TICK.min(patience)) {
                Ok(next) => return next,
                Err(RecvTimeoutError::Disconnected) => return Next::End,
                Err(_) if start.elapsed() >= patience => return Next::Silence,
                Err(_) => {}
            }
        }
        Next::Stopped
    }
}
