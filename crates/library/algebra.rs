//! An algebra that has been read.

use crate::error::{Error, Problem};
use crate::options::Options;
use crate::sources;
use eacheck_algebra::{Origin, Source};
use eacheck_file::AlgebraFile;
use std::path::Path;
use std::sync::Arc;

/// An effect algebra, with what its file says about checking it.
///
/// ```
/// use eacheck::Algebra;
///
/// assert_eq!(Algebra::load("algebras/set.toml")?.name(), "Sets");
/// assert!(Algebra::bundled_names().all(|name| Algebra::bundled(name).is_ok()));
/// # Ok::<(), eacheck::Error>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Algebra(AlgebraFile);

impl Algebra {
    /// Reads the text of an algebra file. Its paths start from the current folder.
    pub fn parse(text: &str) -> Result<Algebra, Error> {
        let source = eacheck_file::decode(Origin::Text("algebra".into()), text.as_bytes());
        Algebra::from_source(&source.map_err(Error::input)?)
    }

    /// Reads a file or, if there is none at `path`, the bundled algebra of that name.
    pub fn load(path: impl AsRef<Path>) -> Result<Algebra, Error> {
        Algebra::from_source(&sources::find(path.as_ref()).map_err(Error::input)?)
    }

    /// One of the bundled algebras, whatever files there are.
    pub fn bundled(name: &str) -> Result<Algebra, Error> {
        Algebra::from_source(
            &sources::bundled(name).ok_or_else(|| Error::input(sources::not_found(name)))?,
        )
    }

    /// The names that [`Algebra::bundled`] takes.
    pub fn bundled_names() -> impl Iterator<Item = &'static str> {
        sources::bundled_names().map(|(_, name)| name)
    }

    /// What its file calls it.
    pub fn name(&self) -> &str {
        &self.0.algebra.name
    }

    /// What is doubtful in its file, such as a rule that the scope gives no instance.
    pub fn warnings(&self) -> Vec<Problem> {
        self.0.warnings.iter().cloned().map(Problem).collect()
    }

    /// The variant for type erasure that its file names, if it names one.
    ///
    /// ```
    /// let variant = eacheck::Algebra::bundled("set")?.erasable()?;
    /// assert_eq!(variant.unwrap().name(), "Erasable sets");
    /// # Ok::<(), eacheck::Error>(())
    /// ```
    pub fn erasable(&self) -> Result<Option<Algebra>, Error> {
        let Some(link) = &self.0.erasable else { return Ok(None) };
        Algebra::from_source(&link.resolve(&sources::Files).map_err(Error::input)?).map(Some)
    }

    #[doc(hidden)]
    pub fn from_source(source: &Arc<Source>) -> Result<Algebra, Error> {
        AlgebraFile::load(source, &sources::Files).map(Algebra).map_err(Error::input)
    }

    #[doc(hidden)]
    pub fn file(&self) -> &AlgebraFile {
        &self.0
    }

    /// Its file, with the size that `options` name.
    #[doc(hidden)]
    pub fn sized(&self, options: &Options) -> Result<AlgebraFile, Error> {
        let mut file = self.0.clone();
        file.algebra.scope.name_size(options.named_size()?);
        Ok(file)
    }
}
