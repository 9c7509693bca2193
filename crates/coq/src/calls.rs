//! The equations by which the checkers evaluate `concat` on trees with unknown parts. They are the
//! steps that the evidence takes, each as general as it can be, and Coq proves them from the cases.

use crate::language::{Exported, GROUP, Language};
use crate::text::{by_match, list};
use eacheck_algebra::{Head, Kind, Selection, Term};
use eacheck_evidence::Refusal;
use indexmap::IndexSet;
use itertools::Itertools;
use std::collections::HashSet;

/// How many first arguments the recursion for one label is followed through.
const LEFTS: usize = 256;

pub struct Calls<'a> {
    language: &'a Language<'a>,
    seen: HashSet<Term>,
    general: IndexSet<Term>,
    /// For each label `L`, the other first arguments that `⌈L⌉ ⊙ x` comes to.
    later_lefts: Vec<Vec<Term>>,
}

impl<'a> Calls<'a> {
    pub fn new(language: &'a Language) -> Exported<Calls<'a>> {
        let (seen, general, later_lefts) = Default::default();
        let mut calls = Calls { language, seen, general, later_lefts };
        for label in language.labels() {
            let lefts = calls.note_in_front(&language.algebra.single(label))?;
            calls.later_lefts.push(lefts);
        }
        Ok(calls)
    }

    /// Notes `first ⊙ x` at each operator, and so for the first arguments that it comes to.
    pub fn note_in_front(&mut self, first: &Term) -> Exported<Vec<Term>> {
        let mut lefts = IndexSet::from([first.clone()]);
        let mut done = 0;
        while let Some(left) = lefts.get_index(done).filter(|_| done < LEFTS).cloned() {
            for shape in &self.language.signature.shapes {
                self.note(&Term::call(&left, shape))?;
                let result = self.language.algebra.concat(&left, shape)?;
                let calls =
                    result.iter().flat_map(Term::subterms).filter(|part| part.head == Head::Concat);
                lefts.extend(calls.map(|call| call.args[0].clone()).filter(Term::is_concrete));
            }
            done += 1;
        }
        Ok(lefts.into_iter().skip(1).collect())
    }

    /// Notes each step of the evaluation of `term`.
    pub fn note(&mut self, term: &Term) -> Exported<()> {
        if !term.has_call() || !self.seen.insert(term.clone()) {
            return Ok(());
        }
        term.effects().try_for_each(|arg| self.note(arg))?;
        let algebra = self.language.algebra;
        let (Head::Concat, [left, right]) = (&term.head, &*term.args) else { return Ok(()) };
        let (Some(left), Some(right)) = (algebra.reduce(left)?, algebra.reduce(right)?) else {
            return Ok(());
        };
        let call = Term::call(&left, &right);
        let selection = algebra.select(&call);
        if !matches!(selection, Selection::BlockedBy(_)) {
            self.general.insert(self.generalised(&call)?);
        }
        if let Selection::Case(result) = selection { self.note(&result) } else { Ok(()) }
    }

    /// The call with an unknown for each part that the choice of a case does not look at.
    fn generalised(&self, call: &Term) -> Exported<Term> {
        let mut call = numbered(call);
        let mut place = 1;
        while place < call.parts().len() {
            let wider = numbered(&with_unknown(&call, place));
            if !matches!(self.language.algebra.select(&wider), Selection::BlockedBy(_)) {
                call = wider;
            }
            place += 1;
        }
        if !call.parts().into_iter().filter(|part| matches!(part.head, Head::Any(_))).all_unique() {
            return Err(Refusal("a case of concat compares two unknown effects".into()));
        }
        self.language.tree(&call).map(|_| call)
    }

    /// `cases` with its proof, and how each label is put in front.
    pub fn definitions(&self) -> Exported<String> {
        let (language, algebra) = (self.language, self.language.algebra);
        let case = |call: &Term| match algebra.select(call) {
            Selection::Case(result) => language.equation(call, Some(&result)),
            _ => language.equation(call, None),
        };
        let cases: Vec<_> = self.general.iter().map(case).try_collect()?;
        let (mut lefts, mut contexts) = (Vec::new(), Vec::new());
        for (label, later) in language.labels().iter().zip(&self.later_lefts) {
            let later: Vec<_> = later.iter().map(|left| language.closed(left)).try_collect()?;
            lefts.push((language.closed(label)?, list(later)));
            let context = language
                .context(label)
                .map_or(Ok("Undefined".into()), |context| language.tree(&context));
            contexts.push((language.closed(label)?, context?));
        }
        Ok(format!(
            "{}Lemma cases_true : Forall true_case cases.\n\
             Proof. apply steps_are_true. do {} by_cases. apply Forall_nil. Qed.\n{}{}",
            language.equations("cases", &cases.chunks(GROUP).map(<[_]>::to_vec).collect_vec()),
            cases.len().div_ceil(GROUP),
            by_match("Definition later_lefts (L : label) : list eff", "L", lefts),
            by_match("Definition context_of (L : label) : tree", "L", contexts),
        ))
    }
}

impl Language<'_> {
    /// `⌈label⌉ ⊙ x`, if that is one context around `x`.
    pub fn context(&self, label: &Term) -> Option<Term> {
        self.algebra.prefix_context(&self.algebra.single(label), self.universe())
    }
}

/// The call with its unknowns and inner calls numbered as they appear.
fn numbered(call: &Term) -> Term {
    let (left, right) = eacheck_evidence::abstracted(&call.args[0], &call.args[1]);
    Term::call(&left, &right)
}

/// The effect with a new unknown for one of its [parts](Term::parts).
fn with_unknown(effect: &Term, place: usize) -> Term {
    let mut places = 0..;
    effect.replace(&mut |part| match part.kind() {
        Kind::Eff => (places.next() == Some(place)).then(|| Term::any(usize::MAX)),
        _ => Some(part.clone()),
    })
}
