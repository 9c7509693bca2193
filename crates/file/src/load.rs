//! From TOML to a document, documents merged along `extends`, and a document to an algebra.

use crate::capture::Writers;
use crate::document::Document;
use crate::extends::extend;
use crate::warnings::scope_warnings;
use eacheck_algebra::compile::{self, Body, Text};
use eacheck_algebra::{
    Algebra, Diagnostic, Diagnostics, Origin, Problem, Setting, Source, Subject, VerdictKind,
    limit, normalise,
};
use itertools::Itertools;
use std::sync::Arc;
use unicode_normalization::UnicodeNormalization;

/// Finds the files that a file names.
pub trait Resolver: Sync {
    /// The source that `reference`, a path or a bundled name, means in a file from `origin`.
    fn resolve(&self, reference: &str, origin: &Origin) -> Result<Arc<Source>, Diagnostic>;
}

/// A path or bundled name, as a file wrote it.
#[derive(Clone, Debug)]
pub struct Reference(Text);

impl Reference {
    pub fn as_str(&self) -> &str {
        &self.0.value
    }

    /// What a reference may mean, likeliest first: editors and file systems compose accents or not.
    pub fn spellings(written: &str) -> Vec<String> {
        [written.into(), normalise(written), written.nfd().collect()].into_iter().unique().collect()
    }

    /// The source it names. An error that has no place of its own points at the reference.
    pub fn resolve(&self, resolver: &dyn Resolver) -> Result<Arc<Source>, Diagnostic> {
        resolver.resolve(&self.0.value, &self.0.source.origin).map_err(|error| {
            if !error.problem.span.is_empty() {
                return error;
            }
            self.0.place(Problem { span: 0..self.0.value.len(), ..error.problem })
        })
    }
}

/// An algebra, and what its file says about checking it.
#[derive(Clone, Debug)]
pub struct AlgebraFile {
    pub algebra: Algebra,
    pub source: Arc<Source>,
    pub extends: Option<Reference>,
    pub erasable: Option<Reference>,
    pub require: Vec<Setting>,
    pub expect: Vec<(Subject, VerdictKind)>,
    /// The questions in `[expect]` as they are written, each with its answer.
    pub answers: Vec<(String, bool)>,
    pub warnings: Vec<Diagnostic>,
    /// The names of the rules in the file that it extends.
    pub(crate) inherited_rules: Vec<String>,
    /// The name and the bound as the file has them, whatever its stem and the flags are.
    pub(crate) written_name: Option<String>,
    pub(crate) written_size: usize,
}

impl AsRef<AlgebraFile> for AlgebraFile {
    fn as_ref(&self) -> &AlgebraFile {
        self
    }
}

/// A longer chain of `extends` is a cycle that goes by more than one name.
const ANCESTORS: usize = 64;

impl AlgebraFile {
    /// Reads a file, or gives all that is wrong with it.
    pub fn load(source: &Arc<Source>, resolver: &dyn Resolver) -> Result<AlgebraFile, Diagnostics> {
        limit::with_deep_stack(|| {
            let mut errors = Diagnostics::default();
            match load(source, resolver, &mut errors) {
                Some(file) if errors.0.is_empty() => Ok(file),
                _ => Err(errors.sorted()),
            }
        })
    }
}

fn load(
    source: &Arc<Source>,
    resolver: &dyn Resolver,
    errors: &mut Diagnostics,
) -> Option<AlgebraFile> {
    let document = Document::read(source, errors);
    let (mut body, mut writers) = inherited(&document, resolver, errors)?;
    let inherited_rules = body.rules.iter().map(|(name, _)| name.value.clone()).collect();
    extend(&mut body, document.body, errors);
    if document.extends.is_some() {
        writers.add(source, &body);
        writers.protect(&mut body);
    }
    let mut algebra = compile::algebra(&body, source, errors)?;
    let counts = errors.keep(compile::count_instances(&algebra, &body))?;
    let warnings = scope_warnings(&algebra, &body, counts);
    for (text, _) in &document.answers {
        errors.keep(algebra.read_question(&text.value).map_err(|problem| text.place(problem)));
    }
    let name = document.name.clone().filter(|name| !name.trim().is_empty());
    algebra.name = name.unwrap_or_else(|| source.origin.stem());
    algebra.description = document.description;
    Some(AlgebraFile {
        written_name: document.name,
        written_size: algebra.scope.size,
        algebra,
        source: source.clone(),
        extends: document.extends.map(Reference),
        erasable: document.erasable.map(Reference),
        require: document.require,
        expect: document.expect,
        answers: document.answers.into_iter().map(|(text, it)| (text.value, it)).collect(),
        warnings,
        inherited_rules,
    })
}

/// All that `document` inherits, and what each file before it declares.
fn inherited(
    document: &Document,
    resolver: &dyn Resolver,
    errors: &mut Diagnostics,
) -> Option<(Body, Writers)> {
    let mut sources: Vec<_> =
        document.extends.iter().map(|reference| reference.source.clone()).collect();
    let mut bodies = Vec::new();
    let mut next = document.extends.clone();
    while let Some(reference) = next {
        let source = errors.keep(Reference(reference.clone()).resolve(resolver))?;
        let is_repeat = sources.iter().any(|earlier| is_same_file(earlier, &source));
        sources.push(source.clone());
        if is_repeat || sources.len() > ANCESTORS {
            let chain = sources.iter().map(|source| &source.origin).join(" → ");
            let what = if is_repeat { "a cycle" } else { "a cycle, or a chain of over 64 files" };
            let error = reference.error(format!("`extends` forms {what}: {chain}"));
            errors.0.push(error.hint("one of these files must define its algebra itself"));
            return None;
        }
        let parent = Document::read(&source, errors);
        bodies.push((source, parent.body));
        next = parent.extends;
    }
    let (mut merged, mut writers) = (Body::default(), Writers::default());
    for (source, body) in bodies.into_iter().rev() {
        extend(&mut merged, body, errors);
        writers.add(&source, &merged);
    }
    Some((merged, writers))
}

/// One file can go by `a.toml` and `../here/a.toml`.
fn is_same_file(one: &Source, other: &Source) -> bool {
    match (&one.origin, &other.origin) {
        (Origin::File(first), Origin::File(second)) => {
            first.file_name() == second.file_name() && one.text == other.text
        }
        (first, second) => first == second,
    }
}
