//! `eacheck ask`

use crate::arguments::Ask;
use crate::round::Round;
use crate::status::{Outcome, Status};
use crate::{inputs, output};
use eacheck_check::Reply;

pub fn ask(arguments: &Ask) -> Outcome {
    let algebra = inputs::algebra(&arguments.path)?;
    let reply =
        algebra.reply(&arguments.question, &arguments.sequential.options(&Round::only()))?;
    output::print(&eacheck_report::reply(&reply, arguments.format.format))?;
    Ok(match reply {
        Reply::Yes { .. } => Status::Yes,
        Reply::No { .. } => Status::No,
        Reply::Unknown { .. } => Status::Unknown,
    })
}
