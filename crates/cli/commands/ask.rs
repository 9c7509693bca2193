//! `eacheck ask`

use crate::arguments::Ask;
use crate::round::Round;
use crate::status::{Outcome, Status};
use crate::{inputs, output};
use eacheck_algebra::{Origin, Source};
use eacheck_check::Reply;

pub fn ask(arguments: &Ask) -> Outcome {
    let algebra = inputs::load(&arguments.path, None)?.algebra;
    let source = Source::new(Origin::Text("the question".into()), &arguments.question);
    let question =
        algebra.read_question(&source.text).map_err(|problem| problem.in_source(&source))?;
    let limits = arguments.sequential.start(&Round::only());
    let reply = eacheck_check::ask(&algebra, &question, &limits)?;
    output::print(&eacheck_report::reply(&reply, arguments.format.format))?;
    Ok(match reply {
        Reply::Yes { .. } => Status::Yes,
        Reply::No { .. } => Status::No,
        Reply::Unknown { .. } => Status::Unknown,
    })
}
