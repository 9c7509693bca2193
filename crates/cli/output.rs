//! Standard output for results, and standard error for diagnostics.

use crate::round::Round;
use crate::saving;
use anstream::ColorChoice;
use anstream::adapter::strip_str;
use eacheck_algebra::{Diagnostic, Diagnostics, printable};
use eacheck_report::Format;
use std::env;
use std::io::{self, IsTerminal, Write};
use std::path::Path;

/// Styles reach only a terminal, and not one where `NO_COLOR` is set. A reader that has gone
/// away, as `head` does, is no error.
pub fn print(text: &str) -> Result<(), Diagnostic> {
    let written = match text.contains('\x1B') {
        true => write_all(anstream::stdout().lock(), text),
        false => write_all(io::stdout().lock(), text),
    };
    match written {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(Diagnostic::unplaced(format!("cannot write the result: {error}")))
        }
        _ => Ok(()),
    }
}

fn write_all(mut out: impl Write, text: &str) -> io::Result<()> {
    out.write_all(text.as_bytes()).and_then(|()| out.flush())
}

/// If standard error is gone too, there is nowhere left to say so.
pub fn diagnose(diagnostics: &Diagnostics) {
    if !diagnostics.0.is_empty() {
        _ = writeln!(anstream::stderr(), "{}\n", diagnostics.render(true));
    }
}

pub fn remark(text: &str) {
    _ = writeln!(io::stderr(), "{}", printable(text));
}

/// Only a terminal is cleared, so that a log keeps all that it is given.
pub fn clear_screen() {
    if io::stdout().is_terminal() && env::var_os("TERM").is_none_or(|name| name != "dumb") {
        _ = write_all(io::stdout().lock(), "\x1B[2J\x1B[H");
    }
}

pub fn warn(warning: Diagnostic) {
    diagnose(&warning.into_warning().into());
}

/// anstream forces colour at any value of `CLICOLOR_FORCE`, but `0` means not to.
pub fn heed_unforced_colour() {
    if env::var_os("CLICOLOR_FORCE").is_none_or(|value| value != "0") {
        return;
    }
    let is = |name: &str, value: &str| env::var_os(name).is_some_and(|set| set == value);
    let are_terminals = io::stdout().is_terminal() && io::stderr().is_terminal();
    if !are_terminals || is("TERM", "dumb") || is("CLICOLOR", "0") {
        ColorChoice::Never.write_global();
    }
}

/// Prints a result, or writes it to `output`. What Ctrl-C cut short replaces no file.
pub fn deliver(
    text: &str,
    format: Format,
    output: Option<&Path>,
    round: &Round,
) -> Result<(), Diagnostic> {
    if format == Format::Latex {
        warn_of_code_points(text);
    }
    let Some(path) = output.filter(|path| *path != Path::new("-")) else { return print(text) };
    if round.is_interrupted() && !saving::is_stream(path) {
        print(text)?;
        remark(&format!(
            "Interrupted: the partial result is on standard output, and {} was not written.",
            path.display()
        ));
        return Ok(());
    }
    saving::replace(path, strip_str(text).to_string().as_bytes())
}

fn warn_of_code_points(fragment: &str) {
    let missing = eacheck_report::missing_from_latex(fragment);
    if missing.is_empty() {
        return;
    }
    let named: Vec<_> = missing.iter().map(|&c| format!("{c} (U+{:04X})", c as u32)).collect();
    let message = format!("eacheck has no LaTeX command for {}", named.join(", "));
    warn(Diagnostic::unplaced(message).hint("each is printed as its code point; replace it there"));
}
