//! From the paths on the command line to loaded algebra files.

use crate::arguments::{Arguments, ProgramFile};
use crate::output;
use crate::reading::in_time;
use crate::round::Round;
use crate::status::Outcome;
use clap::CommandFactory;
use eacheck::sources;
use eacheck::{Algebra, Program};
use eacheck_algebra::{Diagnostic, Diagnostics, Origin, Source, nearest};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use walkdir::{DirEntry, WalkDir};

/// A file, or standard input for `-`.
pub fn origin(path: &Path) -> Origin {
    if path == Path::new("-") { Origin::Text("-".into()) } else { Origin::File(path.into()) }
}

/// The paths, with each folder replaced by the algebra files in it.
pub fn expand(paths: &[PathBuf]) -> Vec<Result<PathBuf, Diagnostic>> {
    paths
        .iter()
        .flat_map(|path| if path.is_dir() { files_in(path) } else { vec![Ok(path.clone())] })
        .collect()
}

/// All that is in a folder and not hidden, with files before folders.
pub fn walk(folder: &Path) -> impl Iterator<Item = walkdir::Result<DirEntry>> + use<> {
    let is_visible = |entry: &DirEntry| {
        entry.depth() == 0 || !entry.file_name().to_string_lossy().starts_with('.')
    };
    let order = |entry: &DirEntry| (entry.file_type().is_dir(), entry.file_name().to_owned());
    WalkDir::new(folder).sort_by_key(order).into_iter().filter_entry(is_visible)
}

fn files_in(folder: &Path) -> Vec<Result<PathBuf, Diagnostic>> {
    let is_algebra = |path: &PathBuf| {
        path.is_file() && path.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("toml"))
    };
    let paths = walk(folder).map(|entry| {
        entry.map(DirEntry::into_path).map_err(|error| Diagnostic::unplaced(error.to_string()))
    });
    let files: Vec<_> = paths.filter(|path| path.as_ref().map_or(true, is_algebra)).collect();
    match files.is_empty() {
        true => vec![Err(Diagnostic::unplaced(format!(
            "the folder {} has no .toml file",
            folder.display()
        )))],
        false => files,
    }
}

fn source(path: &Path) -> Result<Arc<Source>, Diagnostic> {
    if path == Path::new("-") {
        return sources::read(origin(path));
    }
    sources::find(path).map_err(|error| {
        let command = Arguments::command();
        let commands = command.get_subcommands().map(|command| command.get_name());
        match nearest(&path.to_string_lossy(), commands).filter(|_| !path.exists()) {
            Some(command) => error
                .hint(format!("did you mean `eacheck {command}`? A command comes before any flag")),
            None => error,
        }
    })
}

/// Loads one algebra and shows its warnings.
pub fn algebra(path: &Path, round: &Round) -> Outcome<Algebra> {
    let own = path.to_owned();
    let algebra = in_time(round, path, move || Ok(Algebra::from_source(&source(&own)?)?))?;
    output::diagnose(&Diagnostics(algebra.file().warnings.clone()));
    Ok(algebra)
}

/// The variant that an algebra names.
pub fn variant(algebra: &Algebra, round: &Round) -> Outcome<Option<Algebra>> {
    let Some(link) = &algebra.file().erasable else { return Ok(None) };
    let algebra = algebra.clone();
    in_time(round, Path::new(link.as_str()), move || Ok(algebra.erasable()?))
}

/// Counts an algebra's variant among the inputs, so that no result is written over it.
pub fn note_variant(algebra: &Algebra, round: &Round) {
    // Its file counts even if there is no time left to read all that it extends.
    algebra.file().erasable.iter().for_each(|link| _ = link.resolve(&sources::Files));
    _ = variant(algebra, round);
}

/// Loads every algebra that the paths lead to, in order.
pub fn algebras(paths: &[PathBuf], round: &Round) -> Vec<Outcome<Algebra>> {
    expand(paths).into_iter().map(|path| algebra(&path?, round)).collect()
}

pub fn program(file: &ProgramFile, round: &Round) -> Outcome<Program> {
    let (origin, language) = (origin(&file.path), file.language());
    in_time(round, &file.path, move || {
        Ok(Program::from_source(sources::read(origin)?).language(language))
    })
}
