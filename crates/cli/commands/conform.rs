//! `eacheck cases` and `eacheck conform`

use crate::adapter::{Adapter, Response};
use crate::arguments::{Cases, Conform};
use crate::round::Round;
use crate::status::{Outcome, Status};
use crate::{inputs, output, work};
use eacheck::Case;
use eacheck_algebra::{Diagnostic, counted};

pub fn cases(arguments: &Cases) -> Outcome {
    let round = Round::only(arguments.resources.timeout);
    let cases = inputs::algebra(&arguments.path, &round)?.cases(&arguments.options(&round))?;
    output::print(&cases.all.iter().map(eacheck_report::case).collect::<String>())?;
    if cases.is_cut_short {
        let found = counted(cases.all.len(), "case");
        output::warn(Diagnostic::unplaced(format!("the run was stopped after {found}")));
    }
    Ok(if cases.is_cut_short { Status::Unknown } else { Status::Yes })
}

pub fn conform(arguments: &Conform) -> Outcome {
    let round = Round::only(arguments.cases.resources.timeout);
    let algebra = inputs::algebra(&arguments.cases.path, &round)?;
    let options = arguments.cases.options(&round);
    let cases = algebra.cases(&options)?;
    let found = algebra.judge(&cases, &answers(arguments, &cases.all, &round)?, &options)?;
    output::print(&found.written(arguments.format.format))?;
    Ok(match found.too_lax().or(found.too_strict()) {
        Some(_) => Status::No,
        None if found.agrees() => Status::Yes,
        None => Status::Unknown,
    })
}

/// Those that the command gives before the round is over.
fn answers(arguments: &Conform, cases: &[Case], round: &Round) -> Outcome<Vec<Option<bool>>> {
    let (Some((program, rest)), Some(last)) = (arguments.command.split_first(), cases.last())
    else {
        return Ok(Vec::new());
    };
    // A command that hangs is then told apart from a run that is merely too long.
    let patience = arguments.answer_timeout.min(arguments.cases.resources.timeout / 2);
    let (mut adapter, mut answers) = (Adapter::start(program, rest, patience)?, Vec::new());
    let bar = work::bar("asking", cases.len());
    for case in cases {
        match adapter.ask(eacheck_report::case_to_ask(case), round) {
            Ok(Response::Answer(answer)) => answers.push(Some(answer)),
            Ok(Response::Skip) => answers.push(None),
            Ok(Response::Stopped) => return Ok(answers),
            Err(fault) => return Err(adapter.blame(&fault, &case.text).into()),
        }
        bar.inc(1);
    }
    match adapter.finish(round) {
        Ok(()) => Ok(answers),
        Err(fault) => Err(adapter.blame(&fault, &last.text).into()),
    }
}
