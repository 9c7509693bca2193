//! A "no" for all labels. The search has found a model over some labels, and its tables are extended
//! to the others. If they cannot be, the solver looks for another model.

use super::apart::Apart;
use super::draft::Draft;
use super::egg::Egg;
use super::questions::{Mention, Questions};
use super::search::Found;
use super::tables::Rows;
use crate::fuel::{Budget, GaveUp, OrGiveUp};
use crate::model::Problem;
use crate::theory::Tables;
use eacheck_algebra::{Algebra, Kind, Term};
use eacheck_evidence::Element;
use eacheck_evidence::logic::{Atom, Branch, Claim, Model, Proof, World};
use eacheck_evidence::symbolic::Pattern;
use itertools::Itertools;

/// A model over some labels: the names of its elements, and a table for each of these templates.
pub struct GroundModel<'m> {
    pub elements: &'m [String],
    pub tables: Vec<(Term, &'m [Element])>,
}

/// A proof of `claim`, which says that `sides` are never equivalent.
pub(super) fn deny(
    egg: &mut Egg,
    claim: &Claim,
    sides: [Pattern; 2],
    ground: Option<&GroundModel>,
) -> Found<Proof> {
    let own = mentioned(egg.algebra, &sides);
    let labels = own.iter().filter(|(kind, _)| *kind == Kind::Lab).map(|(_, label)| label.clone());
    let mut finer = Questions::of_rules(egg.algebra, labels.collect());
    finer.mention(own.clone());
    let proved = |egg: &mut Egg, rows: &Rows, model: Model| {
        let mut draft = Draft::default();
        let plan = Apart { rows, sides: sides.clone() }.plan(&mut draft, egg, model)?;
        draft.lemma(egg, "the two never have one state", claim.clone(), &plan)?;
        Ok(draft.proof)
    };
    for (questions, ground) in
        [Questions::only(own), finer.clone()].into_iter().cartesian_product(ground)
    {
        let attempt =
            extended(egg, questions, ground).and_then(|(rows, model)| proved(egg, &rows, model));
        if attempt.is_ok() {
            return attempt;
        }
    }
    let rows = Rows::new(egg, &[], &[], &finer)?.with_axioms(egg)?;
    let model = Apart { rows: &rows, sides: sides.clone() }.model(egg, 2..=4)?;
    proved(egg, &rows, model)
}

/// The labels, types and variables that the two sides give to constructors.
fn mentioned(algebra: &Algebra, sides: &[Pattern; 2]) -> Vec<Mention> {
    let effects = sides.iter().flat_map(Pattern::mentions);
    let values = effects.flat_map(|effect| values_in(algebra, effect));
    values.filter(|(_, value)| value.unknowns().next().is_none()).unique().collect()
}

/// Those of the root of one effect.
fn values_in(algebra: &Algebra, effect: &Pattern) -> Vec<Mention> {
    if Pattern::variable(Kind::Eff, Pattern::Anything).agrees_with(effect) {
        return vec![(Kind::Eff, effect.clone())];
    }
    let kinds = effect.root().and_then(|root| root.signature(algebra)).unwrap_or_default();
    let arguments = kinds.iter().copied().zip(effect.inner().iter().cloned());
    arguments.filter(|(kind, _)| *kind != Kind::Eff).collect()
}

/// A model for all labels that has the tables of `ground`.
fn extended(egg: &mut Egg, mut questions: Questions, ground: &GroundModel) -> Found<(Rows, Model)> {
    let (rows, given) = loop {
        let rows = Rows::new(egg, &[], &[], &questions)?;
        match by_row(egg.algebra, &rows, ground).or_give_up()? {
            Ok(given) => break (rows.with_axioms(egg)?, given),
            Err(telling) if telling.iter().all(|it| questions.mentioned.contains(it)) => {
                return Err(GaveUp::NothingFound.into());
            }
            Err(telling) => questions.mentioned.extend(telling),
        }
    };
    let (size, arities) = (ground.elements.len(), rows.arities());
    let with_default = |default: &dyn Fn(usize) -> Vec<Element>| {
        let own =
            |row| given.iter().find(|(other, _)| *other == row).map(|(_, table)| table.clone());
        Tables {
            size,
            operations: (0..arities.len())
                .map(|row| own(row).unwrap_or_else(|| default(row)))
                .collect(),
        }
    };
    let constant = |row: usize, value| vec![value; size.pow(arities[row] as u32)];
    let like_last = |row: usize| {
        let alike =
            given.iter().filter(|(other, _)| rows.all[*other].effect == rows.all[row].effect);
        alike
            .max_by_key(|(other, _)| *other)
            .map_or_else(|| constant(row, 0), |(_, table)| table.clone())
    };
    let constants =
        (0..size as Element).rev().map(|value| with_default(&|row| constant(row, value)));
    let guessed = [with_default(&like_last)]
        .into_iter()
        .chain(constants)
        .find(|it| rows.are_kept_by(egg, it));
    let tables = match guessed {
        Some(tables) => tables,
        None => egg.fuel.part(Budget::SMALL_MODEL, |fuel| {
            Problem::new(size, &arities, &given, &rows.axioms, fuel)?.solve(&[], fuel)
        })?,
    };
    let model = rows.plain_model(egg, &tables, Some(ground.elements))?;
    Ok((rows, model))
}

type Given = Vec<(usize, Vec<Element>)>;

/// The table that `ground` gives each row, or else the values that the rows have yet to tell from others.
fn by_row(
    algebra: &Algebra,
    rows: &Rows,
    ground: &GroundModel,
) -> Option<Result<Given, Vec<Mention>>> {
    let (world, mut templates) = (World::new(algebra, &[]), Vec::new());
    for (template, table) in &ground.tables {
        let open =
            (0..template.arity()).map(|place| Pattern::unknown(&place.to_string())).collect_vec();
        let effect = Pattern::of(algebra, template, &open)?;
        let branch = Branch::new(&world, &[(Atom::is_effect(&effect), true)]);
        templates.push((rows.tree(&branch, &effect).ok()?.0.operators().next()?, (*table, effect)));
    }
    let (mut given, mut telling) = (Vec::new(), Vec::new());
    for (row, templates) in
        templates.into_iter().into_group_map().into_iter().sorted_by_key(|it| it.0)
    {
        let count =
            |table: &&[Element]| templates.iter().filter(|template| template.0 == *table).count();
        let usual = templates.iter().map(|template| template.0).max_by_key(count)?;
        let unusual = templates.iter().filter(|template| template.0 != usual);
        telling.extend(unusual.flat_map(|(_, effect)| values_in(algebra, effect)));
        given.push((row, usual.to_vec()));
    }
    Some(if telling.is_empty() { Ok(given) } else { Err(telling) })
}
