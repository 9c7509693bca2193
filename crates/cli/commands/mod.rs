//! One function for each command.

mod ask;
mod bundled;
mod check;
mod conform;
mod repair;
mod run;
mod table;
mod test;
mod translate;
mod verify;

pub use ask::ask;
pub use bundled::{list, new};
pub use check::check;
pub use conform::{cases, conform};
pub use repair::repair;
pub use run::run;
pub use table::table;
pub use test::test;
pub use translate::translate;
pub use verify::verify;

use crate::arguments::Arguments;
use crate::output;
use crate::status::{Outcome, Status};
use clap::CommandFactory;

pub fn completions(shell: clap_complete::Shell) -> Outcome {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Arguments::command(), "eacheck", &mut script);
    output::print(&String::from_utf8_lossy(&script))?;
    Ok(Status::Yes)
}
