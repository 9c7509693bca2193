//! Finding algebras: on disk, or among those that are bundled.

use crate::journal;
use eacheck_algebra::{Diagnostic, Origin, Source, limit, nearest};
use eacheck_file::{Reference, Resolver};
use include_dir::{Dir, File, include_dir};
use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::Arc;

static BUNDLED: Dir = include_dir!("$CARGO_MANIFEST_DIR/algebras");

fn bundled_files() -> impl Iterator<Item = &'static File<'static>> {
    BUNDLED.files().chain(BUNDLED.dirs().flat_map(Dir::files))
}

/// The folder and the name of each bundled algebra. The paper's have no folder.
pub fn bundled_names() -> impl Iterator<Item = (&'static str, &'static str)> {
    let parts = |path: &'static Path| Some((path.parent()?.to_str()?, path.file_stem()?.to_str()?));
    bundled_files().filter_map(move |file| parts(file.path()))
}

/// A bundled algebra, by its name with or without its folder.
pub fn bundled(name: &str) -> Option<Arc<Source>> {
    let is_meant =
        |(folder, stem): &(&str, &str)| name == *stem || name == format!("{folder}/{stem}");
    let ((_, stem), file) =
        bundled_names().zip(bundled_files()).find(|(names, _)| is_meant(names))?;
    Some(Source::new(Origin::Bundled(stem.into()), file.contents_utf8()?))
}

/// Reads at most one byte past `most`, so that an endless input is refused at once.
pub fn read_bytes(origin: &Origin, most: usize) -> Result<Vec<u8>, Diagnostic> {
    journal::note(origin);
    let input: std::io::Result<Box<dyn Read>> = match origin {
        Origin::File(path) => std::fs::File::open(path).map(|file| Box::new(file) as _),
        _ => Ok(Box::new(std::io::stdin())),
    };
    let mut bytes = Vec::new();
    let read = input.and_then(|input| input.take(most as u64 + 1).read_to_end(&mut bytes));
    read.map(|_| bytes)
        .map_err(|error| Diagnostic::unplaced(format!("cannot read {origin}: {error}")))
}

/// An algebra or program from a file or, for any other origin, from standard input.
pub fn read(origin: Origin) -> Result<Arc<Source>, Diagnostic> {
    let bytes = read_bytes(&origin, limit::FILE_BYTES)?;
    eacheck_file::decode(origin, &bytes)
}

/// The file at `path` or, if there is none, the bundled algebra of that name.
pub fn find(path: &Path) -> Result<Arc<Source>, Diagnostic> {
    let (origin, name) = (Origin::File(path.into()), path.to_string_lossy());
    if path.exists() && !path.is_dir() {
        return read(origin);
    }
    journal::note(&origin);
    bundled(&name).ok_or_else(|| match path.is_dir() {
        true => Diagnostic::unplaced(format!("{name} is a folder, and one algebra is needed here")),
        false => not_found(&name),
    })
}

/// The error for a name that is neither a file nor bundled.
pub fn not_found(name: &str) -> Diagnostic {
    let stem = Path::new(name).file_stem().and_then(|stem| stem.to_str()).unwrap_or(name);
    let error = Diagnostic::unplaced(format!("there is no file or bundled algebra `{name}`"));
    match nearest(stem, bundled_names().map(|(_, name)| name)) {
        Some(bundled) => error.hint(format!("did you mean the bundled algebra `{bundled}`?")),
        None => error.hint("`eacheck list` shows the bundled algebras"),
    }
}

/// Resolves a path relative to the file that names it, and otherwise a bundled name.
pub struct Files;

impl Resolver for Files {
    fn resolve(&self, reference: &str, origin: &Origin) -> Result<Arc<Source>, Diagnostic> {
        for path in places(reference, origin) {
            if path.is_file() {
                return read(Origin::File(path));
            }
            journal::note(&Origin::File(path));
        }
        let named = |name: &String| match origin {
            Origin::Bundled(_) => bundled(name.trim_end_matches(".toml")),
            _ => bundled(name),
        };
        Reference::spellings(reference).iter().find_map(named).ok_or_else(|| not_found(reference))
    }
}

/// The paths at which a reference in a file from `origin` is looked for, in order.
pub fn places(reference: &str, origin: &Origin) -> Vec<PathBuf> {
    let folder = match origin {
        Origin::File(from) => from.with_file_name(""),
        Origin::Text(_) => PathBuf::new(),
        Origin::Bundled(_) => return Vec::new(),
    };
    Reference::spellings(reference).iter().map(|spelling| folder.join(spelling)).collect()
}
