//! Noticing that an input has changed. Folders are watched, since an editor may save by renaming.
//! Their events only say when to look: the journal says whether anything is different. So where a folder
//! cannot be watched, a change is still found, a little later.

use super::message::Message;
use crate::{inputs, saving};
use eacheck::journal::{self, Journal};
use notify::event::{AccessKind, AccessMode};
use notify::{Event, EventKind, RecommendedWatcher, RecursiveMode, Watcher};
use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::mpsc::Sender;

pub struct Lookout<'a> {
    watcher: Option<RecommendedWatcher>,
    /// The paths on the command line.
    paths: &'a [PathBuf],
    /// The files that they led to when the round began.
    listed: BTreeSet<PathBuf>,
    /// How many paths the journal had at the last look.
    known: Option<usize>,
}

impl<'a> Lookout<'a> {
    pub fn new(paths: &'a [PathBuf], sender: Sender<Message>) -> Lookout<'a> {
        // An error may stand for events that were lost.
        let watcher = notify::recommended_watcher(move |event: notify::Result<Event>| {
            if !event.is_ok_and(|event| is_reading(event.kind)) {
                _ = sender.send(Message::Activity);
            }
        });
        Lookout { watcher: watcher.ok(), paths, listed: listing(paths), known: None }
    }

    /// An input that someone else has changed. Without activity, only a newly read one can be.
    pub fn changed(&mut self, after_activity: bool) -> Option<PathBuf> {
        let journal = journal::so_far();
        let count = Some(journal.paths().count());
        if !after_activity && self.known == count {
            return None;
        }
        self.known = count;
        // Watching comes before comparing, so that no save falls between the two. It is renewed each
        // time, since a folder may have been made or replaced.
        for folder in self.folders(&journal) {
            self.watcher
                .iter_mut()
                .for_each(|it| _ = it.watch(&folder, RecursiveMode::NonRecursive));
        }
        let is_new = |path: &PathBuf| !self.listed.contains(path) && !journal.is_own(path);
        let saved = journal.changed().map(Path::to_owned);
        saved.or_else(|| listing(self.paths).into_iter().find(is_new))
    }

    fn folders(&self, journal: &Journal) -> BTreeSet<PathBuf> {
        let named = self.paths.iter().map(PathBuf::as_path);
        let entries = named.clone().flat_map(inputs::walk).flatten();
        let searched = entries.map(|entry| entry.into_path()).filter(|path| path.is_dir());
        let steps = named.chain(journal.paths()).flat_map(through_links);
        let holding = steps.flat_map(|path| folders_above(&path));
        searched.chain(holding).filter_map(|folder| folder.canonicalize().ok()).collect()
    }
}

fn is_reading(kind: EventKind) -> bool {
    kind.is_access() && kind != EventKind::Access(AccessKind::Close(AccessMode::Write))
}

fn listing(paths: &[PathBuf]) -> BTreeSet<PathBuf> {
    inputs::expand(paths).into_iter().flatten().collect()
}

/// A path, and each one that it links to.
fn through_links(path: &Path) -> impl Iterator<Item = PathBuf> + use<> {
    let next = |link: &PathBuf| Some(saving::folder_of(link).join(link.read_link().ok()?));
    std::iter::successors(Some(path.to_owned()), next).take(saving::LINKS)
}

/// Every folder that a path names on its way, since any of them may be missing or be replaced.
fn folders_above(path: &Path) -> Vec<PathBuf> {
    let steps = path.ancestors().filter(|step| step.parent().is_some());
    steps.map(|step| saving::folder_of(step).to_owned()).collect()
}
