//! The `eacheck` command: arguments, files, progress and exit codes.

mod adapter;
mod arguments;
mod commands;
mod draft;
mod inputs;
mod lines;
mod output;
mod reading;
mod round;
mod saving;
mod status;
mod watch;
mod work;

use arguments::{Arguments, Command, Resources};
use clap::Parser;
use round::Round;
use status::Outcome;
use std::path::PathBuf;
use std::process::ExitCode;

fn main() -> ExitCode {
    output::heed_unforced_colour();
    eacheck::journal::start();
    let Arguments { command, check } = Arguments::parse();
    let outcome = eacheck_algebra::limit::with_deep_stack(|| {
        match command.unwrap_or(Command::Check(check)) {
            Command::Check(arguments) => {
                rounds(arguments.watch, &arguments.paths, &arguments.extent.resources, |round| {
                    commands::check(&arguments, round)
                })
            }
            Command::Table(arguments) => commands::table(&arguments),
            Command::Test(arguments) => {
                rounds(arguments.watch, &arguments.paths, &arguments.extent.resources, |round| {
                    commands::test(&arguments, round)
                })
            }
            Command::Run(arguments) => {
                let paths = [&arguments.program.path].into_iter().chain(&arguments.algebra);
                let paths: Vec<_> = paths.cloned().collect();
                rounds(arguments.watch, &paths, &arguments.sequential.resources, |round| {
                    commands::run(&arguments, round)
                })
            }
            Command::Translate(arguments) => commands::translate(&arguments),
            Command::Ask(arguments) => commands::ask(&arguments),
            Command::Cases(arguments) => commands::cases(&arguments),
            Command::Conform(arguments) => commands::conform(&arguments),
            Command::Verify(arguments) => commands::verify(&arguments),
            Command::Repair(arguments) => commands::repair(&arguments),
            Command::New { file, from } => commands::new(&file, from.as_deref()),
            Command::List => commands::list(),
            Command::Completions { shell } => commands::completions(shell),
        }
    });
    outcome.unwrap_or_else(status::Failure::report).into()
}

/// Does a command once or, with `--watch`, after every save.
fn rounds(
    watch: bool,
    paths: &[PathBuf],
    resources: &Resources,
    command: impl Fn(&Round) -> Outcome + Sync,
) -> Outcome {
    let timeout = resources.timeout;
    if watch { watch::watch(paths, timeout, &command) } else { command(&Round::only(timeout)) }
}
