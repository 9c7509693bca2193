//! `eacheck ask`

use crate::arguments::Ask;
use crate::round::Round;
use crate::status::{Outcome, Status};
use crate::{inputs, output};
use eacheck_check::Reply;

pub fn ask(arguments: &Ask) -> Outcome {
    let round = Round::only(arguments.sequential.resources.timeout);
    let algebra = inputs::algebra(&arguments.path, &round)?;
    let reply = algebra.reply(&arguments.question, &arguments.sequential.options(&round))?;
    output::print(&eacheck_report::reply(&reply, arguments.format.format))?;
    Ok(match reply {
        Reply::Yes { .. } => Status::Yes,
        Reply::No { .. } => Status::No,
        Reply::Unknown { .. } => Status::Unknown,
    })
}
