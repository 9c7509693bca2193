//! The `eacheck` command: arguments, files, progress and exit codes.

mod arguments;
mod commands;
mod inputs;
mod output;
mod status;
mod work;

use arguments::{Arguments, Command};
use clap::Parser;
use std::process::ExitCode;

fn main() -> ExitCode {
    let Arguments { command, check } = Arguments::parse();
    let outcome = eacheck_algebra::limit::with_deep_stack(|| {
        match command.unwrap_or(Command::Check(check)) {
            Command::Check(arguments) => commands::check(&arguments),
            Command::Table(arguments) => commands::table(&arguments),
            Command::Test(arguments) => commands::test(&arguments),
            Command::Run(arguments) => commands::run(&arguments),
            Command::Ask(arguments) => commands::ask(&arguments),
            Command::Verify(arguments) => commands::verify(&arguments),
            Command::Repair(arguments) => commands::repair(&arguments),
            Command::New { file, from } => commands::new(&file, from.as_deref()),
            Command::List => commands::list(),
            Command::Completions { shell } => commands::completions(shell),
        }
    });
    outcome.unwrap_or_else(status::Failure::report).into()
}
