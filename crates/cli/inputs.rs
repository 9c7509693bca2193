//! From the paths on the command line to loaded algebra files.

use crate::arguments::Arguments;
use crate::output;
use crate::status::Outcome;
use clap::CommandFactory;
use eacheck::sources::{self, Files};
use eacheck_algebra::{AlgebraFile, Diagnostic, Diagnostics, Origin, Source, nearest};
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

fn files_in(folder: &Path) -> Vec<Result<PathBuf, Diagnostic>> {
    let is_visible = |entry: &DirEntry| {
        entry.depth() == 0 || !entry.file_name().to_string_lossy().starts_with('.')
    };
    let is_algebra = |path: &PathBuf| {
        path.is_file() && path.extension().is_some_and(|it| it.eq_ignore_ascii_case("toml"))
    };
    let entries =
        WalkDir::new(folder).sort_by_key(|it| (it.file_type().is_dir(), it.file_name().to_owned()));
    let paths = entries.into_iter().filter_entry(is_visible).map(|entry| {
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

/// Loads every algebra that the paths lead to, in order.
pub fn load_all(paths: &[PathBuf], size: Option<usize>) -> Vec<Outcome<AlgebraFile>> {
    expand(paths).into_iter().map(|path| load(&path?, size)).collect()
}
