//! Standard output for results, standard error for diagnostics, and files that are never half
//! written.

use anstream::adapter::strip_str;
use eacheck_algebra::{Diagnostic, Diagnostics, Origin, printable};
use std::fs;
use std::io::{self, Write};
use std::path::Path;
use tempfile::NamedTempFile;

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

/// Prints a result, or writes it to `output`.
pub fn deliver(text: &str, output: Option<&Path>) -> Result<(), Diagnostic> {
    match output.filter(|path| *path != Path::new("-")) {
        Some(path) => replace(path, strip_str(text).to_string().as_bytes()),
        None => print(text),
    }
}

/// Refuses to put a result where one of the inputs is.
pub fn spare_inputs<'a>(
    output: Option<&Path>,
    inputs: impl IntoIterator<Item = &'a Origin>,
) -> Result<(), Diagnostic> {
    let Some(target) = output.and_then(|path| path.canonicalize().ok()) else { return Ok(()) };
    let is_target = |origin: &&Origin| matches!(origin, Origin::File(path) if path.canonicalize().is_ok_and(|it| it == target));
    match inputs.into_iter().find(is_target) {
        Some(input) => {
            Err(Diagnostic::unplaced(format!("--output would overwrite the input {input}"))
                .hint("choose another file"))
        }
        None => Ok(()),
    }
}

/// Writes a file in one step. An existing one keeps its permissions, and a link stays a link.
pub fn replace(path: &Path, bytes: &[u8]) -> Result<(), Diagnostic> {
    let target = path.canonicalize().unwrap_or_else(|_| path.into());
    let written = match fs::metadata(&target) {
        // A device or a pipe cannot be swapped for another.
        Ok(existing) if !existing.is_file() => fs::write(&target, bytes),
        Ok(existing) if existing.permissions().readonly() => {
            Err(io::ErrorKind::PermissionDenied.into())
        }
        existing => staged(&target, bytes).and_then(|file| {
            existing.iter().try_for_each(|it| file.as_file().set_permissions(it.permissions()))?;
            file.persist(&target).map(drop).map_err(|error| error.error)
        }),
    };
    written.map_err(|error| cannot_write(path, &error))
}

/// Writes a file that must not exist yet.
pub fn create(path: &Path, bytes: &[u8]) -> Result<(), Diagnostic> {
    let written = staged(path, bytes)
        .and_then(|file| file.persist_noclobber(path).map_err(|error| error.error));
    written.map(drop).map_err(|error| match error.kind() {
        io::ErrorKind::AlreadyExists => {
            Diagnostic::unplaced(format!("{} already exists", path.display()))
                .hint("choose another name")
        }
        _ => cannot_write(path, &error),
    })
}

/// A complete temporary file beside `target`, with the permissions of any new file.
fn staged(target: &Path, bytes: &[u8]) -> io::Result<NamedTempFile> {
    let mut file = tempfile::Builder::new()
        .prefix(".eacheck")
        .make_in(folder_of(target), |path| fs::File::create_new(path))?;
    file.as_file_mut().write_all(bytes)?;
    file.as_file().sync_all().map(|()| file)
}

pub fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|it| !it.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

pub fn cannot_write(path: &Path, error: &io::Error) -> Diagnostic {
    Diagnostic::unplaced(format!("cannot write {}: {error}", path.display()))
}
