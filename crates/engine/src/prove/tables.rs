//! The tables of a model for all labels, before they are filled in.
//!
//! Each constructor gets a numbered *row* for each case of its labels. Splitting the rules by those
//! cases leaves finitely many equations on the rows, which is a problem for the SAT solver.

use super::draft::explore;
use super::egg::Egg;
use super::questions::{Chain, Questions};
use super::search::Found;
use crate::fuel::{Budget, GaveUp};
use crate::partial::Partial;
use crate::theory::Axiom;
use crate::theory::Tables;
use eacheck_algebra::{Kind, Name, Tree};
use eacheck_evidence::logic::{
    Atom, Branch, Entry, Literal, Model, Skeleton, Unfolding, World, argument, have_one_state,
    rule_instance,
};
use eacheck_evidence::symbolic::{Cases, Pattern, Symbol};
use indexmap::IndexSet;
use itertools::Itertools;

pub(super) struct Row {
    /// The constructor on its table's unknowns, or an effect variable.
    pub effect: Pattern,
    /// The places of the effects among its arguments.
    pub places: Vec<usize>,
    /// All that is known in this row.
    pub literals: Vec<Literal>,
    /// Whether the language may have such an effect.
    pub is_possible: bool,
}

pub(super) struct Rows {
    /// Each of its entries holds the number of a row.
    pub numbered: Model,
    pub all: Vec<Row>,
    pub axioms: Vec<Axiom>,
}

/// The cases into which `chains` split the one where `literals` are true. Each leaf has all its literals.
fn split(egg: &mut Egg, branch: &Branch, chains: &[Chain]) -> Found<Cases<Vec<Literal>>> {
    egg.fuel.spend(200)?;
    let Some((chain, later)) = chains.split_first() else {
        return Ok(Cases::leaf(branch.literals().into()));
    };
    let Some((question, rest)) = chain.split_first() else { return split(egg, branch, later) };
    let (atom, after_yes) = (Atom::Asked(question.clone()), [&[rest.to_vec()], later].concat());
    match branch.answer(&atom) {
        Some(true) => split(egg, branch, &after_yes),
        Some(false) => split(egg, branch, later),
        None => {
            let yes = split(egg, &branch.with((atom.clone(), true)), &after_yes)?;
            let tree = Cases::split(
                question.clone(),
                yes,
                split(egg, &branch.with((atom, false)), later)?,
            );
            let has_room = tree.leaves().len() <= egg.fuel.limits().allows(Budget::ROWS);
            if has_room { Ok(tree) } else { Err(GaveUp::out_of(Budget::ROWS).into()) }
        }
    }
}

/// Those of the cases that the language may have.
pub(super) fn cases(
    egg: &mut Egg,
    literals: &[Literal],
    chains: &[Chain],
) -> Found<Vec<Vec<Literal>>> {
    let world = World::new(egg.algebra, &[]);
    let tree = split(egg, &Branch::new(&world, literals), chains)?;
    Ok(tree.leaves().into_iter().filter(|case| is_possible(egg, &world, case)).cloned().collect())
}

fn is_possible(egg: &mut Egg, world: &World, literals: &[Literal]) -> bool {
    explore(egg, world, literals, &mut |_, _| Ok(false)).is_err()
}

impl Rows {
    pub fn new(
        egg: &mut Egg,
        parameters: &[&str],
        premises: &[Literal],
        questions: &Questions,
    ) -> Found<Rows> {
        let (algebra, mut all) = (egg.algebra, Vec::new());
        let world = World::new(algebra, &[]);
        let mut table =
            |effect: Pattern, kinds: &[Kind], chains: &[Chain]| -> Found<Cases<Entry>> {
                let branch =
                    Branch::new(&world, &[premises, &[(Atom::is_effect(&effect), true)]].concat());
                let places = kinds.iter().positions(|&kind| kind == Kind::Eff).collect_vec();
                Ok(split(egg, &branch, chains)?.map(&mut |literals| {
                    let is_possible = is_possible(egg, &world, literals);
                    all.push(Row {
                        effect: effect.clone(),
                        places: places.clone(),
                        literals: literals.clone(),
                        is_possible,
                    });
                    Entry { states: vec![all.len() as u32 - 1], rests: Vec::new() }
                }))
            };
        let mut tables = indexmap::IndexMap::new();
        for (index, name) in algebra.notation.names().enumerate() {
            let kinds = algebra.notation.kinds(index);
            let arguments = (0..kinds.len()).map(argument).map(Pattern::Unknown).collect_vec();
            let others =
                kinds.iter().copied().zip(arguments.clone()).filter(|it| it.0 != Kind::Eff);
            let effect = Pattern::node(Symbol::constructor(algebra, index), arguments);
            tables.insert(
                name.into(),
                table(effect, kinds, &questions.of_arguments(&others.collect_vec()))?,
            );
        }
        let variable = Pattern::variable(Kind::Eff, Pattern::Unknown(argument(1)));
        let variables = table(variable.clone(), &[], &questions.about(Kind::Eff, &variable))?;
        let (parameters, premises) =
            (parameters.iter().copied().map(Name::from).collect(), premises.into());
        let (elements, rules) = Default::default();
        let numbered = Model { elements, parameters, premises, tables, variables, rules };
        Ok(Rows { numbered, all, axioms: Vec::new() })
    }

    /// Finds what the rules ask of the rows.
    pub fn with_axioms(mut self, egg: &mut Egg) -> Found<Rows> {
        let (world, mut found) = (World::new(egg.algebra, &[]), IndexSet::new());
        for rule in &egg.algebra.rules {
            let (premises, sides) = rule_instance(egg.algebra, &rule.equation);
            let mut note = |branch: &Branch, is_possible| {
                let (sides, count) = skeletons(branch, &self.numbered, &sides)?;
                let [left, right] = sides.each_ref().map(numbers);
                let axiom = (left, right, count);
                Ok(axiom.0 == axiom.1
                    || found.contains(&axiom)
                    || is_possible && found.insert(axiom))
            };
            explore(egg, &world, &[&self.numbered.premises[..], &premises].concat(), &mut note)?;
        }
        let axiom = |(left, right, variables)| Axiom { rule: 0, left, right, variables };
        self.axioms = found.into_iter().map(axiom).collect();
        Ok(self)
    }

    pub fn arities(&self) -> Vec<usize> {
        self.all.iter().map(|row| row.places.len()).collect()
    }

    /// An effect over the rows, and its unknown parts.
    pub fn tree(&self, branch: &Branch, effect: &Pattern) -> Unfolding<(Tree, IndexSet<Pattern>)> {
        let mut unknowns = IndexSet::new();
        Ok((numbers(&branch.skeleton(&self.numbered, effect, &mut unknowns)?), unknowns))
    }

    pub fn are_kept_by(&self, egg: &mut Egg, tables: &Tables) -> bool {
        let mut budget = egg.fuel.limits().allows(Budget::MODEL_CHECK);
        let is_kept = |it: &Axiom| {
            tables.satisfies(&it.left, &it.right, it.variables, &mut budget).unwrap_or(false)
        };
        self.axioms.iter().all(is_kept)
    }

    /// The model with an entry for each row, and with the cases in which it keeps the rules.
    pub fn model(&self, egg: &mut Egg, elements: Vec<String>, entries: &[Entry]) -> Found<Model> {
        let filled = |table: &Cases<Entry>| {
            let entry = |row: usize| self.all[row].is_possible.then(|| entries[row].clone());
            let partial = table.map(&mut |numbered| entry(numbered.states[0] as usize));
            partial
                .simplified()
                .unwrap_or_else(|| Cases::leaf(entries[table.otherwise.states[0] as usize].clone()))
        };
        let tables = self
            .numbered
            .tables
            .iter()
            .map(|(name, table)| (name.clone(), filled(table)))
            .collect();
        let variables = filled(&self.numbered.variables);
        let (mut model, world) = (
            Model { elements, tables, variables, ..self.numbered.clone() },
            World::new(egg.algebra, &[]),
        );
        for rule in &egg.algebra.rules {
            let (premises, sides) = rule_instance(egg.algebra, &rule.equation);
            let mut is_kept = |branch: &Branch, _| {
                let (sides, count) = skeletons(branch, &model, &sides)?;
                have_one_state(&world, &model, &sides, count).or(Err(None))
            };
            let steps =
                explore(egg, &world, &[&model.premises[..], &premises].concat(), &mut is_kept)?;
            model.rules.extend((!steps.is_empty()).then(|| (rule.name.clone(), steps)));
        }
        Ok(model)
    }

    /// The same with no rests, and with numbers for its states unless they have names.
    pub fn plain_model(
        &self,
        egg: &mut Egg,
        tables: &Tables,
        elements: Option<&[String]>,
    ) -> Found<Model> {
        let entry = |states: &Vec<u32>| Entry { states: states.clone(), rests: Vec::new() };
        let numbers = || (0..tables.size).map(|element| element.to_string()).collect();
        self.model(
            egg,
            elements.map_or_else(numbers, Vec::from),
            &tables.operations.iter().map(entry).collect_vec(),
        )
    }
}

/// The two sides of a rule as `model` sees them, and how many unknown effects they have.
fn skeletons<'a>(
    branch: &Branch,
    model: &'a Model,
    sides: &[Pattern; 2],
) -> Unfolding<([Skeleton<'a>; 2], usize)> {
    let mut unknowns = IndexSet::new();
    let mut skeleton = |side| branch.skeleton(model, &branch.evaluate(side), &mut unknowns);
    Ok(([skeleton(&sides[0])?, skeleton(&sides[1])?], unknowns.len()))
}

fn numbers(skeleton: &Skeleton) -> Tree {
    skeleton.map_operators(&|entry| entry.states[0] as usize)
}
