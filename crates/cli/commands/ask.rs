//! `eacheck ask`

use crate::arguments::Ask;
use crate::lines::{Lines, Next};
use crate::round::Round;
use crate::status::{Outcome, Status};
use crate::{inputs, output};
use eacheck::{Algebra, Options};
use eacheck_algebra::Diagnostic;
use eacheck_check::Reply;
use std::path::Path;
use std::time::Duration;

/// The bytes of one line of a batch.
const LONGEST: u64 = 1 << 20;

pub fn ask(arguments: &Ask) -> Outcome {
    if arguments.batch && arguments.path == Path::new("-") {
        let message =
            "--batch reads its questions from standard input, so the algebra needs a file";
        return Err(Diagnostic::unplaced(message).into());
    }
    let round = Round::only(arguments.sequential.resources.timeout);
    let algebra = inputs::algebra(&arguments.path, &round)?;
    let options = arguments.sequential.options(&round);
    let Some(question) = &arguments.question else { return batch(&algebra, &options, &round) };
    let reply = algebra.reply(question, &options)?;
    output::print(&eacheck_report::reply(&reply, arguments.format.format))?;
    Ok(match reply {
        Reply::Yes { .. } => Status::Yes,
        Reply::No { .. } => Status::No,
        Reply::Unknown { .. } => Status::Unknown,
    })
}

/// A no is an answer like any other here, so the status only says whether every line got one.
fn batch(algebra: &Algebra, options: &Options, round: &Round) -> Outcome {
    let lines = Lines::new(std::io::stdin(), LONGEST);
    algebra.asking(options, |ask| {
        let mut worst = Status::Yes;
        loop {
            let (line, status) = match lines.next(Duration::MAX, round) {
                Next::Line(line) if line.is_empty() => continue,
                Next::Line(line) => answered(ask(&line))?,
                Next::TooLong => refused(&format!("the line has over {LONGEST} bytes"), None),
                Next::End => return Ok(worst),
                Next::Silence | Next::Stopped => {
                    output::warn(Diagnostic::unplaced(
                        "the run was stopped before its input ended",
                    ));
                    return Ok(worst.max(Status::Unknown));
                }
            };
            output::print(&line)?;
            worst = worst.max(status);
        }
    })
}

fn answered(reply: Result<Reply, eacheck::Error>) -> Outcome<(String, Status)> {
    Ok(match reply {
        Ok(reply @ Reply::Unknown { .. }) => (eacheck_report::reply_line(&reply), Status::Unknown),
        Ok(reply) => (eacheck_report::reply_line(&reply), Status::Yes),
        Err(error) => match error.problems() {
            [problem, ..] => refused(problem.message(), problem.place().map(|it| it.column)),
            [] => return Err(error.into()),
        },
    })
}

fn refused(message: &str, column: Option<usize>) -> (String, Status) {
    (eacheck_report::error_line(message, column), Status::BadInput)
}
