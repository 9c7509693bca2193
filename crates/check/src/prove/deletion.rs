//! Deleting the first `L`. The solver marks as few effects as it can, and δ of each marked cell is
//! guessed from its operator. Nothing is claimed of marked effects, so this works where the effects
//! that allow `L` cannot be told by finitely many states.

use super::prover::{Proved, Prover};
use eacheck_algebra::{Condition, Term, Tree};
use eacheck_engine::{Attempt, Depth, Entry, GaveUp};
use eacheck_evidence::{Cell, Element, Proof, Shape, Tables};

const MARKED: Element = 1;

/// What δ does with an operator other than `concat` that has marked arguments.
#[derive(Clone, Copy)]
enum Guess {
    /// It goes into each of them.
    Enters,
    /// It keeps only the first of them.
    Strips,
}

impl Prover<'_> {
    pub(super) fn by_deletion(&mut self, condition: Condition) -> Proved {
        let mut doubt = self.doubt("how it is taken out of an effect", GaveUp::NothingFound);
        for size in 2..=3 {
            let Ok((tables, entries)) = self.fewest_marks(size) else { continue };
            for guess in [Guess::Enters, Guess::Strips] {
                let cells =
                    entries.iter().filter_map(|entry| self.deleted(size, entry, guess)).collect();
                let argument =
                    self.argument(tables.clone(), &shapes(size, Shape::Marked {}), cells);
                let proof = Proof { arguments: vec![argument], ..Proof::default() };
                match self.discharged(condition, proof, Depth::Glance) {
                    Ok(proof) => return Ok(proof),
                    Err(why) => doubt = why,
                }
            }
        }
        Err(doubt)
    }

    /// Tables in which no marked entry could be left out, and those entries.
    fn fewest_marks(&mut self, size: usize) -> Attempt<(Tables, Vec<Entry>)> {
        let shapes = shapes(size, Shape::Marked {});
        let (mut forbidden, mut needed) = (Vec::new(), Vec::new());
        let mut found = self.propose(Condition::Removal, &shapes, &forbidden)?;
        while let Some(entry) = found.1.iter().find(|entry| !needed.contains(*entry)).cloned() {
            forbidden.push(entry);
            match self.propose(Condition::Removal, &shapes, &forbidden) {
                Ok(fewer) => found = fewer,
                Err(GaveUp::NothingFound) => needed.extend(forbidden.pop()),
                Err(reason) => return Err(reason),
            }
        }
        Ok(found)
    }

    /// An operator that is marked by itself must allow `L`, and loses it.
    fn deleted(&mut self, size: usize, entry: &Entry, guess: Guess) -> Option<Cell> {
        let Entry { operator, args, .. } = entry;
        let Some(first) = args.iter().position(|&state| state == MARKED) else {
            let found = self.cell(&shapes(size, Shape::Found {}), entry, Depth::Glance);
            // Where a label in front is no context, a cell of a row is taken to be just the label.
            let is_cell =
                args.len() == 1 && self.context.prefix(self.label, &Tree::Variable(0)).is_err();
            return found.or_else(|| is_cell.then(|| self.written(entry, &Term::any(0))));
        };
        let signature = &self.context.signature;
        let is_concat = Some(*operator) == signature.concat;
        let argument = |place: usize| {
            let is_entered = if is_concat { place == first } else { args[place] == MARKED };
            Tree::Variable(if is_entered { args.len() + place } else { place })
        };
        let rest = match guess {
            Guess::Strips if !is_concat => argument(first),
            _ => Tree::Apply(*operator, (0..args.len()).map(argument).collect()),
        };
        Some(self.written(entry, &signature.decode(&rest)))
    }
}

fn shapes(size: usize, marked: Shape<Tree>) -> Vec<Shape<Tree>> {
    let mut shapes = vec![Shape::Plain {}; size];
    shapes[MARKED as usize] = marked;
    shapes
}
