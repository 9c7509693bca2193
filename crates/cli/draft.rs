//! An edited algebra file, tried at its destination before it is written there.

use crate::saving;
use eacheck::sources::{self, Files};
use eacheck_algebra::{Diagnostic, Origin, Source};
use eacheck_file::{AlgebraFile, Editor, Reference, Resolver};
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// Bytes that mean what their editor intended. It resolves references as if they were saved.
pub struct Draft {
    pub bytes: Vec<u8>,
    pub file: AlgebraFile,
}

impl Draft {
    pub fn new(editor: &Editor, path: &Path) -> Result<Draft, Diagnostic> {
        let bytes = editor.bytes();
        let source = eacheck_file::decode(origin_at(path), &bytes).map_err(|error| {
            let why = error.problem.message;
            Diagnostic::unplaced(format!("{} was not written: once edited, {why}", path.display()))
        })?;
        let file = editor.read_back(&source, &AsIfSaved(&source))?;
        Ok(Draft { bytes, file })
    }
}

impl Resolver for Draft {
    fn resolve(&self, reference: &str, origin: &Origin) -> Result<Arc<Source>, Diagnostic> {
        AsIfSaved(&self.file.source).resolve(reference, origin)
    }
}

/// The files on disk, with one more source at its own origin.
struct AsIfSaved<'a>(&'a Arc<Source>);

impl Resolver for AsIfSaved<'_> {
    fn resolve(&self, reference: &str, origin: &Origin) -> Result<Arc<Source>, Diagnostic> {
        let is_ours = |place: &PathBuf| matches!(&self.0.origin, Origin::File(path) if saving::is_same_place(place, path));
        let mut places = sources::places(reference, origin).into_iter();
        match places.find(|place| is_ours(place) || place.is_file()) {
            Some(place) if is_ours(&place) => Ok(self.0.clone()),
            _ => Files.resolve(reference, origin),
        }
    }
}

/// A stream has no folder, so its paths start from the current one.
fn origin_at(path: &Path) -> Origin {
    if saving::is_stream(path) {
        return Origin::Text(path.display().to_string());
    }
    Origin::File(path.into())
}

/// Makes `extends` and `erasable` name from `path` what they name in `file`.
pub fn move_links(editor: &mut Editor, file: &AlgebraFile, path: &Path) {
    let moved = |link: &Option<Reference>| as_seen_from(&origin_at(path), link.as_ref()?);
    if let Some(link) = moved(&file.extends) {
        editor.set_extends(&link);
    }
    if let Some(link) = moved(&file.erasable) {
        editor.set_erasable(Some(&link));
    }
}

/// How a file at `origin` must write a reference, if that is not how it is written now.
fn as_seen_from(origin: &Origin, reference: &Reference) -> Option<String> {
    let meant = reference.resolve(&Files).ok()?;
    let found = Files.resolve(reference.as_str(), origin).ok();
    if found.is_some_and(|found| place_of(&found.origin) == place_of(&meant.origin)) {
        return None;
    }
    let Origin::File(target) = place_of(&meant.origin) else {
        return Some(meant.origin.to_string());
    };
    let folder = match origin {
        Origin::File(path) => saving::folder_of(path),
        _ => Path::new("."),
    };
    let path = pathdiff::diff_paths(target, folder.canonicalize().ok()?)?;
    // A file must read the same on every system, and all of them take `/`.
    Some(path.to_string_lossy().replace(std::path::MAIN_SEPARATOR, "/"))
}

/// A file that is itself a link is not followed: its own references start from where the link is.
fn place_of(origin: &Origin) -> Origin {
    let Origin::File(path) = origin else { return origin.clone() };
    match (saving::folder_of(path).canonicalize(), path.file_name()) {
        (Ok(folder), Some(name)) => Origin::File(folder.join(name)),
        _ => origin.clone(),
    }
}

/// Refuses to rewrite `file` at `path` if it was saved again while it was being checked.
pub fn spare_newer_save(file: &AlgebraFile, path: &Path) -> Result<(), Diagnostic> {
    if !saving::is_input(path, &file.source.origin) {
        return Ok(());
    }
    if sources::read(Origin::File(path.into()))?.is_saved_like(&file.source)
        || eacheck::journal::so_far().is_own(path)
    {
        return Ok(());
    }
    let message = format!("{} was not written: it has changed since it was read", path.display());
    Err(Diagnostic::unplaced(message).hint("run the command again"))
}
