//! Which values are known to be in the language, and of which kinds.

use crate::symbolic::{Label, Pattern, Symbol};
use eacheck_algebra::{Algebra, Kind, Name, Term};
use indexmap::IndexSet;

/// Values that are in the language, with all their parts whose kinds are known.
#[derive(Clone, Debug, Default)]
pub(super) struct Kinds(pub IndexSet<(Kind, Pattern), rustc_hash::FxBuildHasher>);

impl Kinds {
    pub fn admit(&mut self, algebra: &Algebra, kind: Kind, value: &Pattern) {
        if self.0.insert((kind, value.clone())) {
            for (kind, part) in kinded_parts(algebra, value).unwrap_or_default() {
                self.admit(algebra, kind, part);
            }
        }
    }

    /// Whether `value` is among them, or is built from them as the language allows.
    pub fn has(&self, algebra: &Algebra, kind: Kind, value: &Pattern) -> bool {
        self.0.contains(&(kind, value.clone())) || self.builds(algebra, kind, value)
    }

    fn builds(&self, algebra: &Algebra, kind: Kind, value: &Pattern) -> bool {
        let has_all = |parts: Vec<(Kind, &Pattern)>| {
            parts.into_iter().all(|(kind, part)| self.has(algebra, kind, part))
        };
        let has_parts = || kinded_parts(algebra, value).is_some_and(has_all);
        match value.root() {
            Some(Symbol::Constructor(_)) => kind == Kind::Eff && has_parts(),
            Some(Symbol::Type(_)) => kind == Kind::Typ && has_parts(),
            Some(Symbol::Label) => kind == Kind::Lab && self.has_label(algebra, value),
            Some(Symbol::Constant(name)) if value.inner().is_empty() => {
                algebra.notation.constant(name).is_some_and(|constant| constant.kind() == kind)
            }
            _ => false,
        }
    }

    fn has_label(&self, algebra: &Algebra, label: &Pattern) -> bool {
        let language = &algebra.language;
        let Some((name, arguments)) = spelt_out(label) else { return false };
        let fits = |shape: &Vec<Kind>| {
            shape.len() == arguments.len()
                && shape.iter().zip(arguments).all(|(&kind, part)| self.has(algebra, kind, part))
        };
        match language.listed_shape(name) {
            _ if language.is_closed => {
                // Two variables might be one, and a listed label might have different values for them.
                label.parts().filter(|part| part.root() == Some(&Symbol::Variable)).count() <= 1
                    && language.labels.iter().any(|listed| self.generalises(algebra, label, listed))
            }
            Some(shape) => fits(&shape),
            None => language.has_other_names && language.shapes.iter().any(fits),
        }
    }

    /// Whether `value` is `listed`, but for variables of the language in its arguments.
    fn generalises(&self, algebra: &Algebra, value: &Pattern, listed: &Term) -> bool {
        let parts = spelt_out(value).map_or(value.inner(), |(_, arguments)| arguments);
        let open = Term::new(listed.head.clone(), (0..listed.args.len()).map(Term::any));
        let fits = |(part, listed): (&Pattern, &Term)| match part.root() {
            Some(Symbol::Variable) => self.0.contains(&(listed.kind(), part.clone())),
            _ => self.generalises(algebra, part, listed),
        };
        Pattern::of(algebra, &open, parts).as_ref() == Some(value)
            && parts.iter().zip(&*listed.args).all(fits)
    }
}

/// The name and the arguments of a label, if the name and their number are known.
fn spelt_out(label: &Pattern) -> Option<(&Name, &[Pattern])> {
    Label::of(label)?;
    match label.inner() {
        [Pattern::Node(Symbol::Name(name), none), Pattern::Node(Symbol::Arguments, arguments)] => {
            none.is_empty().then_some((name, arguments))
        }
        _ => None,
    }
}

/// What is under the root of a value of the language, with the kinds that the root gives it.
fn kinded_parts<'a>(algebra: &Algebra, value: &'a Pattern) -> Option<Vec<(Kind, &'a Pattern)>> {
    let (kinds, parts) = match value.root()? {
        Symbol::Type(_) => (vec![Kind::Typ; value.inner().len()], value.inner()),
        Symbol::Label => {
            let (name, arguments) = spelt_out(value)?;
            (algebra.language.listed_shape(name)?, arguments)
        }
        root => (root.signature(algebra)?.into(), value.inner()),
    };
    (kinds.len() == parts.len()).then(|| kinds.into_iter().zip(parts).collect())
}
