//! Every path that was read or looked for. The binary writes over none of them, and watches them.

use eacheck_algebra::{Origin, limit};
use std::collections::BTreeMap;
use std::fs::File;
use std::hash::{DefaultHasher, Hasher};
use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};
use std::time::SystemTime;

/// Tells one save of a file from another. It survives a rename.
#[derive(Clone, Copy, PartialEq)]
struct Stamp {
    modified: Option<SystemTime>,
    /// Two saves can fall within one tick of the file system's clock.
    digest: u64,
}

impl Stamp {
    /// Only a regular file that can be read has one.
    fn of(path: &Path) -> Option<Stamp> {
        let metadata = path.metadata().ok().filter(|metadata| metadata.is_file())?;
        let (mut bytes, mut hasher) = (Vec::new(), DefaultHasher::new());
        File::open(path).ok()?.take(limit::FILE_BYTES as u64 + 1).read_to_end(&mut bytes).ok()?;
        hasher.write(&bytes);
        Some(Stamp { modified: metadata.modified().ok(), digest: hasher.finish() })
    }
}

/// What has been read and written since [`start`].
#[derive(Clone, Default)]
pub struct Journal {
    /// Each path, as it was just before it was first read.
    inputs: BTreeMap<PathBuf, Option<Stamp>>,
    written: Vec<Stamp>,
    pub has_read_stdin: bool,
}

impl Journal {
    pub fn paths(&self) -> impl Iterator<Item = &Path> {
        self.inputs.keys().map(PathBuf::as_path)
    }

    /// Whether a file is as this process wrote it.
    pub fn is_own(&self, path: &Path) -> bool {
        Stamp::of(path).is_some_and(|stamp| self.written.contains(&stamp))
    }

    /// A path that someone else has saved, made or removed since it was read.
    pub fn changed(&self) -> Option<&Path> {
        let mut inputs = self.inputs.iter();
        let found = inputs.find(|(path, stamp)| Stamp::of(path) != **stamp && !self.is_own(path));
        found.map(|(path, _)| path.as_path())
    }
}

/// Empty until it is started, so that a program that uses the library collects nothing.
static JOURNAL: Mutex<Option<Journal>> = Mutex::new(None);

fn with<T>(work: impl FnOnce(&mut Option<Journal>) -> T) -> T {
    work(&mut JOURNAL.lock().unwrap_or_else(PoisonError::into_inner))
}

/// Starts an empty journal.
pub fn start() {
    with(|journal| *journal = Some(Journal::default()));
}

pub fn so_far() -> Journal {
    with(|journal| journal.clone().unwrap_or_default())
}

/// Notes what is about to be read, or was looked for in vain.
pub fn note(origin: &Origin) {
    with(|journal| match (journal, origin) {
        (Some(journal), Origin::File(path)) => {
            journal.inputs.entry(path.clone()).or_insert_with(|| Stamp::of(path));
        }
        (Some(journal), _) => journal.has_read_stdin = true,
        (None, _) => {}
    });
}

/// Notes a finished file that is about to be renamed into place.
pub fn note_written(staged: &Path) {
    with(|journal| {
        journal.iter_mut().for_each(|journal| journal.written.extend(Stamp::of(staged)))
    });
}
