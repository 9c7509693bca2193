//! From the paths on the command line to loaded algebra files.

use crate::arguments::Arguments;
use crate::output;
use crate::status::Outcome;
use clap::CommandFactory;
use eacheck::journal;
use eacheck::sources::{self, Files};
use eacheck_algebra::{
    Algebra, AlgebraFile, Diagnostic, Diagnostics, Origin, Problem, Source, nearest,
};
use eacheck_calculus::Program;
use eacheck_translate::{Language, translate};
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
        path.is_file() && path.extension().is_some_and(|it| it.eq_ignore_ascii_case("toml"))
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

/// A file wins over a bundled algebra of the same name.
fn source(path: &Path) -> Result<Arc<Source>, Diagnostic> {
    let name = path.to_string_lossy();
    if name == "-" || (path.exists() && !path.is_dir()) {
        return sources::read(origin(path));
    }
    journal::note(&origin(path));
    sources::bundled(&name).ok_or_else(|| {
        let command = Arguments::command();
        match nearest(&name, command.get_subcommands().map(|it| it.get_name())) {
            _ if path.is_dir() => {
                Diagnostic::unplaced(format!("{name} is a folder, and one algebra is needed here"))
            }
            Some(command) => sources::not_found(&name)
                .hint(format!("did you mean `eacheck {command}`? A command comes before any flag")),
            None => sources::not_found(&name),
        }
    })
}

/// Loads one algebra and shows its warnings. `size` replaces its bound.
pub fn load(path: &Path, size: Option<usize>) -> Outcome<AlgebraFile> {
    load_source(&source(path)?, size)
}

pub fn load_source(source: &Arc<Source>, size: Option<usize>) -> Outcome<AlgebraFile> {
    let mut file = AlgebraFile::load(source, &Files)?;
    output::diagnose(&Diagnostics(file.warnings.clone()));
    file.algebra.scope.name_size(size);
    Ok(file)
}

/// The variant that a file names. It is used over that file's scope, so the warnings about its own
/// are not shown.
pub fn variant(file: &AlgebraFile) -> Outcome<Option<AlgebraFile>> {
    let Some(link) = &file.erasable else { return Ok(None) };
    let mut variant = AlgebraFile::load(&link.resolve(&Files)?, &Files)?;
    if file.algebra.scope.is_size_named {
        variant.algebra.scope.name_size(Some(file.algebra.scope.size));
    }
    Ok(Some(variant))
}

/// Counts a file's variant among the inputs, so that no result is written over it.
pub fn note_variant(file: &AlgebraFile) {
    _ = variant(file);
}

/// Loads every algebra that the paths lead to, in order.
pub fn load_all(paths: &[PathBuf], size: Option<usize>) -> Vec<Outcome<AlgebraFile>> {
    expand(paths).into_iter().map(|path| load(&path?, size)).collect()
}

/// The algebra that the paper gives a language. No file of that name takes its place.
pub fn algebra_of(language: Language) -> Outcome<AlgebraFile> {
    let name = language.algebra();
    load_source(&sources::bundled(name).ok_or_else(|| sources::not_found(name))?, None)
}

/// A program of the calculus, or the translation of one in `language`.
pub fn program(
    source: &Arc<Source>,
    language: Option<Language>,
    algebra: &Algebra,
) -> Outcome<Program> {
    let program = match language {
        Some(language) => translate(&source.text, language),
        None => Program::parse(&source.text, &algebra.notation),
    };
    let placed =
        |problems: Vec<Problem>| problems.into_iter().map(|problem| problem.in_source(source));
    Ok(program.map_err(|problems| Diagnostics(placed(problems).collect()))?)
}
