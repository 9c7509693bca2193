//! `eacheck verify`

use crate::arguments::Verify;
use crate::status::{Outcome, Status, successes};
use crate::{inputs, output};
use eacheck::{Verification, sources};
use eacheck_algebra::Diagnostic;
use std::path::Path;

const REPORT_BYTES: usize = 128 << 20;

pub fn verify(arguments: &Verify) -> Outcome {
    let mut status = Status::Yes;
    let all = successes(arguments.reports.iter().map(|path| verified(path)), &mut status);
    let findings: Vec<_> = all.iter().flat_map(Verification::findings).cloned().collect();
    if !all.is_empty() {
        output::print(&eacheck_report::verification(&findings, arguments.format.format))?;
    }
    Ok(if all.iter().all(Verification::is_accepted) { status } else { status.max(Status::No) })
}

fn verified(path: &Path) -> Outcome<Verification> {
    let origin = inputs::origin(path);
    let bytes = sources::read_bytes(&origin, REPORT_BYTES)?;
    if bytes.len() > REPORT_BYTES {
        return Err(
            Diagnostic::unplaced(format!("{origin} is larger than the limit of 128 MiB")).into()
        );
    }
    let source = eacheck_file::decode_any_length(origin, &bytes)?;
    Ok(Verification::from_source(&source)?)
}
