//! Labels and types that nothing mentions, for a variable on one side of a rule to bring in.

use crate::algebra::Algebra;
use crate::labels::scope::Universe;
use crate::terms::equation::{Equation, Sort};
use crate::terms::kind::Kind;
use crate::terms::term::{Head, Term};
use itertools::Itertools;

/// How many ways to fill one pattern are guessed.
const GUESSES: usize = 32;

impl Algebra {
    /// Labels without arguments, or types, whose names are not declared, and which neither `universe`
    /// nor an equation has.
    pub fn fresh(&self, kind: Kind, universe: &Universe) -> impl Iterator<Item = Term> + use<> {
        let known = universe.members().chain(self.equations().flat_map(Equation::terms));
        let declared = self.vocabulary.labels().keys().cloned().map(Head::Label);
        let heads = known.flat_map(Term::subterms).map(|part| part.head.clone());
        let taken = heads.chain(declared).collect_vec();
        let head = move |number: usize| match kind {
            Kind::Typ => Head::Type(format!("Type{number}").into()),
            _ => Head::Label(format!("Label{number}").into()),
        };
        (1..).map(head).filter(move |head| !taken.contains(head)).map(Term::leaf)
    }

    /// A label of the language, with a name that neither `universe` nor an equation has.
    pub(crate) fn fresh_label(&self, universe: &Universe) -> Option<Term> {
        let plain = self.fresh(Kind::Lab, universe).next()?;
        self.labels_called(plain.label_name()?, self.language.shapes.first()?).into_iter().next()
    }
}

impl Equation {
    /// How many labels it can tell apart, besides those that it names.
    pub fn label_variables(&self) -> usize {
        self.variables
            .iter()
            .filter(|variable| matches!(variable.sort, Sort::Label | Sort::Name))
            .count()
    }
}

/// Some of what a label or type with open variables may be, made of the parts of `universe`.
pub(crate) fn guesses(pattern: &Term, universe: &Universe) -> Vec<Term> {
    let heads = match pattern.head {
        Head::Any(_) => return vec![],
        Head::AnyName(_) => {
            let named = universe
                .labels
                .iter()
                .filter(|label| !label.is_variable() && label.args.len() == pattern.args.len());
            named.map(|label| label.head.clone()).unique().collect()
        }
        _ => vec![pattern.head.clone()],
    };
    let open = pattern
        .subterms()
        .filter(|part| matches!(part.head, Head::Any(_)))
        .unique()
        .cloned()
        .collect_vec();
    let choices = open.iter().map(|_| universe.types.iter().cloned()).multi_cartesian_product();
    let filled = choices.take(GUESSES).map(|types| pattern.substitute_all(&open, &types));
    filled.cartesian_product(heads).map(|(term, head)| Term { head, ..term }).collect()
}

/// Whether a term is worth picking. A rule that repeats a variable doubles the size at each step.
pub(super) fn is_small(term: &Term) -> bool {
    const PARTS: usize = 100;
    term.subterms().nth(PARTS).is_none()
}
