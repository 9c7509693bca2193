//! A proof for any labels speaks of representatives. Renaming gives what it says of the scope's own.

use crate::derivation::Chain;
use crate::language::{Exported, Language};
use crate::script::Script;
use crate::values::Factor;
use eacheck_algebra::{Algebra, Renaming, Signature, Symmetry, Term, TooMany};
use eacheck_evidence::{Labels, Tables};
use itertools::Itertools;

/// How many ways there may be to rename one lemma.
const RENAMINGS: usize = 200_000;

/// `None` for a proof that is about the scope as it stands.
pub struct Restriction<'a>(Option<Symmetry<'a>>);

/// Some labels of the scope and all its operators, as a proof knows them.
pub struct View {
    /// The places of the labels in the proof's universe.
    pub labels: Vec<usize>,
    /// From the proof's labels to ours.
    pub back: Renaming,
    /// For each operator of the scope, that of the proof, and the way back from there.
    pub operators: Vec<(usize, Renaming)>,
}

impl View {
    /// Tables of the proof, for the operators of the scope.
    pub fn factor<'a>(&self, tables: &'a Tables) -> Factor<'a> {
        Factor { tables, operators: self.operators.iter().map(|(theirs, _)| *theirs).collect() }
    }
}

impl<'a> Restriction<'a> {
    pub fn new(algebra: &'a Algebra, labels: Labels) -> Restriction<'a> {
        Restriction(Symmetry::of(algebra).filter(|_| labels == Labels::Any))
    }

    fn forth(&self, terms: &[&Term]) -> Option<Renaming> {
        self.0
            .as_ref()
            .map_or(Some(Renaming::default()), |symmetry| symmetry.to_representatives(terms, &[]))
    }

    /// `theirs` is what the proof's models have tables for.
    pub fn view(
        &self,
        language: &Language,
        theirs: &Signature,
        labels: &[&Term],
    ) -> Exported<View> {
        let forth = self.forth(labels).ok_or(TooMany)?;
        let place = |label: &&Term| {
            theirs.universe.labels.iter().position(|other| *other == forth.apply(label))
        };
        let operator = |shape: &Term| {
            let forth = self.forth(&[labels, &[shape]].concat())?;
            Some((theirs.shapes.get_index_of(&forth.apply(shape))?, forth.inverse()))
        };
        let operators = language.signature.shapes.iter().map(operator).collect::<Option<_>>();
        Ok(View {
            labels: labels.iter().map(place).collect::<Option<_>>().ok_or(TooMany)?,
            back: forth.inverse(),
            operators: operators.ok_or(TooMany)?,
        })
    }

    /// A derivation of each statement over the scope that a renaming from `back` on makes of `chain`'s.
    pub fn copies(
        &self,
        script: &mut Script,
        chain: &Chain,
        back: &Renaming,
    ) -> Exported<Vec<String>> {
        let Some(symmetry) = &self.0 else { return Ok(vec![script.derivation(chain)?]) };
        let (universe, statement) = (script.language.universe(), chain.statement());
        let renamings =
            symmetry.renamings_into(back, &statement, universe).take(RENAMINGS + 1).collect_vec();
        if renamings.len() > RENAMINGS {
            return Err(TooMany.into());
        }
        let mut copies = Vec::new();
        for renaming in renamings.iter().filter(|renaming| renaming.is_injective()) {
            if !statement.iter().all(|effect| universe.covers(&renaming.apply(effect))) {
                continue;
            }
            // A label that only the steps have may be any that their guards allow.
            let whole =
                symmetry.renamings_into(renaming, &chain.effects(), universe).take(RENAMINGS);
            let attempts = whole.map(|whole| script.derivation(&chain.renamed(&whole)));
            copies.push(attempts.find_or_first(Result::is_ok).ok_or(TooMany)??);
        }
        Ok(copies)
    }
}
