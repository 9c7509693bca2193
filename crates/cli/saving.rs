//! Files that are never half written, and never written over an input.

use eacheck::journal;
use eacheck_algebra::{Diagnostic, Origin};
use same_file::Handle;
use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use tempfile::NamedTempFile;

/// As many symbolic links as Linux follows.
pub const LINKS: usize = 40;

/// What a path leads to.
#[derive(PartialEq)]
enum Target {
    Stdout,
    Stderr,
    /// Another open descriptor. Whatever it is open on must keep what it has.
    Descriptor(PathBuf),
    /// A device or a pipe, which cannot be swapped for another.
    Device(PathBuf),
    /// A file, which need not exist yet.
    File(PathBuf),
}

impl Target {
    /// Links are followed one by one, since the last may dangle and one may be a descriptor.
    fn of(path: &Path) -> io::Result<Target> {
        if path == Path::new("-") {
            return Ok(Target::Stdout);
        }
        let mut path = path.to_owned();
        for _ in 0..=LINKS {
            let folder = folder_of(&path).canonicalize()?;
            if let Some(descriptor) = Target::descriptor(&folder, &path) {
                return Ok(descriptor);
            }
            match path.read_link() {
                Ok(next) => path = folder.join(next),
                Err(_) if path.exists() && !path.is_file() => return Ok(Target::Device(path)),
                // A final `/` must stay, so that the name of a missing folder makes no file.
                Err(_) if path.as_os_str().as_encoded_bytes().ends_with(b"/") => {
                    return Err(io::ErrorKind::NotFound.into());
                }
                Err(_) => {
                    return Ok(Target::File(folder.join(path.file_name().unwrap_or_default())));
                }
            }
        }
        Err(io::Error::other("too many levels of symbolic links"))
    }

    fn descriptor(folder: &Path, path: &Path) -> Option<Target> {
        let is_bsd = folder == Path::new("/dev/fd");
        let is_linux = folder.starts_with("/proc") && folder.ends_with("fd");
        if !is_bsd && !is_linux {
            return None;
        }
        let is_own =
            is_bsd || fs::canonicalize("/proc/self").is_ok_and(|own| folder.starts_with(own));
        Some(match path.file_name()?.to_str()? {
            "1" if is_own => Target::Stdout,
            "2" if is_own => Target::Stderr,
            _ => Target::Descriptor(path.into()),
        })
    }

    fn write(&self, bytes: &[u8]) -> io::Result<()> {
        match self {
            Target::Stdout => io::stdout().write_all(bytes).and_then(|()| io::stdout().flush()),
            Target::Stderr => io::stderr().write_all(bytes),
            Target::Descriptor(path) => {
                refuse_read_only(&path.symlink_metadata()?)?;
                fs::File::options().append(true).open(path)?.write_all(bytes)
            }
            Target::Device(path) => fs::write(path, bytes),
            Target::File(path) => swap(path, bytes),
        }
    }
}

/// Whether a path leads to a descriptor, a device or a pipe.
pub fn is_stream(path: &Path) -> bool {
    !path.is_dir() && Target::of(path).is_ok_and(|target| !matches!(target, Target::File(_)))
}

/// Whether two paths lead to one place, even if no file is there yet.
pub fn is_same_place(one: &Path, other: &Path) -> bool {
    matches!((Target::of(one), Target::of(other)), (Ok(one), Ok(other)) if one == other)
}

/// Whether `path` is the regular file that `input` was read from, by whatever link.
pub fn is_input(path: &Path, input: &Origin) -> bool {
    // Opening a pipe to compare it would wait for its other end.
    if path == Path::new("-") || !path.is_file() {
        return false;
    }
    let handle = match input {
        Origin::File(input) if is_same_place(path, input) => return true,
        Origin::File(input) if input.is_file() => Handle::from_path(input),
        Origin::Text(_) => Handle::stdin(),
        _ => return false,
    };
    matches!((handle, Handle::from_path(path)), (Ok(input), Ok(output)) if input == output)
}

/// Refuses to let `flag` put a result where anything that was read is.
pub fn spare_inputs(flag: &str, output: Option<&Path>) -> Result<(), Diagnostic> {
    let Some(output) = output else { return Ok(()) };
    let journal = journal::so_far();
    let stdin = journal.has_read_stdin.then(|| Origin::Text(output.display().to_string()));
    let mut inputs = journal.paths().map(|path| Origin::File(path.into())).chain(stdin);
    let Some(input) = inputs.find(|input| is_input(output, input)) else { return Ok(()) };
    let message = format!("{flag} would overwrite the input {input}");
    Err(Diagnostic::unplaced(message).hint("choose another place"))
}

/// Writes a file in one step. An existing one keeps its permissions, and a link stays a link.
/// A reader that has gone away, as `head` does, is no error.
pub fn replace(path: &Path, bytes: &[u8]) -> Result<(), Diagnostic> {
    match Target::of(path).and_then(|target| target.write(bytes)) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => Err(cannot_write(path, &error)),
        _ => Ok(()),
    }
}

fn swap(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let existing = path.metadata().ok();
    existing.iter().try_for_each(refuse_read_only)?;
    let file = staged(path, bytes, existing.map(|it| it.permissions()))?;
    journal::note_written(file.path());
    file.persist(path).map(drop).map_err(|error| error.error)
}

fn refuse_read_only(metadata: &fs::Metadata) -> io::Result<()> {
    if metadata.permissions().readonly() {
        return Err(io::ErrorKind::PermissionDenied.into());
    }
    Ok(())
}

/// Writes a file that must not exist yet.
pub fn create(path: &Path, bytes: &[u8]) -> Result<(), Diagnostic> {
    let written = staged(path, bytes, None)
        .and_then(|file| file.persist_noclobber(path).map_err(|error| error.error));
    written.map(drop).map_err(|error| match error.kind() {
        io::ErrorKind::AlreadyExists => {
            Diagnostic::unplaced(format!("{} already exists", path.display()))
                .hint("choose another name")
        }
        _ => cannot_write(path, &error),
    })
}

/// A complete temporary file beside `target`, with these permissions or those of any new file. It has
/// them before its contents, so that nobody reads it who could not read the file that it replaces.
fn staged(
    target: &Path,
    bytes: &[u8],
    permissions: Option<fs::Permissions>,
) -> io::Result<NamedTempFile> {
    let (mut builder, folder) = (tempfile::Builder::new(), folder_of(target));
    builder.prefix(".eacheck");
    let mut file = match permissions {
        Some(permissions) => {
            // Until then only its owner may open it.
            let file = builder.tempfile_in(folder)?;
            file.as_file().set_permissions(permissions).map(|()| file)?
        }
        None => builder.make_in(folder, |path| fs::File::create_new(path))?,
    };
    file.as_file_mut().write_all(bytes)?;
    file.as_file().sync_all().map(|()| file)
}

pub fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

pub fn cannot_write(path: &Path, error: &io::Error) -> Diagnostic {
    Diagnostic::unplaced(format!("cannot write {}: {error}", path.display()))
}
