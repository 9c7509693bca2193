//! Classes for rules that do not come to rest: absorbing elements, inverses, bands. One e-graph
//! holds all levels and may grow only up to a cap. What it merges is equivalent; what it keeps
//! apart may or may not differ, unless it turns out to be a finite model of the rules.

use crate::classes::Classes;
use crate::graph::{Budget, Class, Graph, Growth, Saturation};
use crate::limits::Limits;
use crate::rewrites::Rewrites;
use crate::seeds::Seeds;
use crate::table::{ClassId, Table, size_of_cost};
use crate::theory::{Encoding, Theory};
use eacheck_algebra::Pattern;
use eacheck_evidence::{Element, Tables};
use itertools::Itertools;

const LEVELS: Budget = Budget { work: 60_000_000, nodes: 400_000 };
/// What detours through larger effects may add.
const DETOURS: Budget = Budget { work: 6_000_000, nodes: 60_000 };
/// How many instances at whole classes each level gives to the rules that words have only in part.
const INSTANCES: usize = 400;
/// With no more classes than this, it is worth going past the bound to see whether they end.
const FEW: usize = 1_500;
/// The most elements for which a finite result is checked against the rules.
const FINITE: usize = 360;

/// How far past its bound a sketch goes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Reach {
    Bound,
    /// On to the last class, if there seem to be few.
    End,
    /// That, and otherwise through larger effects for as long as the budget lasts.
    Detours,
}

impl<'a> Classes<'a> {
    /// The classes up to `bound`, as far as the budget goes.
    pub fn sketch(theory: &'a Theory, bound: usize, reach: Reach, limits: &Limits) -> Classes<'a> {
        let encoding = Encoding { theory, words: theory.words(limits) };
        let [nothing, mut table] = [(); 2].map(|()| Table::new(&encoding.presentation().operators));
        let rewrites = encoding.presentation().rewrites.clone();
        let mut sketch =
            Sketch { encoding, graph: Graph::new(&nothing), rewrites, budget: LEVELS, limits };
        let levels = (0..=bound).take_while(|&size| sketch.level(size).is_some()).count();
        let may_be_finite =
            encoding.words.is_some_and(|it| !it.stubborn.is_empty()) && levels > bound;
        let is_finite = may_be_finite && reach != Reach::Bound && sketch.runs_out(bound);
        if reach == Reach::Detours && !is_finite {
            sketch.budget = Budget { nodes: sketch.graph.node_count() + DETOURS.nodes, ..DETOURS };
            (levels..=levels + theory.detour).try_for_each(|cap| sketch.saturate(cap));
        }
        let Some(batch) = sketch.graph.export() else {
            return Classes::finished(encoding, table, 0, false);
        };
        table.import(&batch);
        let is_exact = is_finite && is_model(&table, encoding);
        Classes::finished(encoding, table, levels, is_exact)
    }
}

struct Sketch<'a, 't> {
    encoding: Encoding<'a>,
    graph: Graph<'t>,
    rewrites: Rewrites,
    budget: Budget,
    limits: &'t Limits,
}

impl Sketch<'_, '_> {
    fn saturate(&mut self, cap: usize) -> Option<()> {
        let saturation = self.graph.saturate(
            &self.rewrites,
            Growth::UpTo(cap),
            None,
            &mut self.budget,
            self.limits,
        );
        (saturation != Saturation::Unfinished).then_some(())
    }

    /// Adds the effects of one size, and says whether any were new. A merge can make a class
    /// smaller, so the sizes below are gone through again.
    fn level(&mut self, size: usize) -> Option<bool> {
        let before = self.graph.node_count();
        let mut by_size: Vec<Vec<ClassId>> = vec![Vec::new(); size + 1];
        for (cost, id) in self.graph.classes() {
            by_size
                .get_mut(size_of_cost(cost))
                .into_iter()
                .for_each(|it| it.push(usize::from(id) as ClassId));
        }
        let (operators, concat) =
            (&self.encoding.presentation().operators, self.encoding.theory.signature.concat);
        for size in 0..=size {
            let seeds = Seeds { operators, by_size: &by_size, size, concat };
            (seeds.count() <= self.budget.nodes as u64).then_some(())?;
            seeds.each(0..operators.arities.len(), &mut |operator, args| {
                self.graph.add(
                    operator,
                    &args.iter().map(|&it| Class::Fresh((it as usize).into())).collect_vec(),
                );
            });
        }
        let has_grown = self.graph.node_count() > before;
        self.saturate(size)?;
        if self.add_stubborn_instances() {
            self.saturate(size)?;
        }
        Some(has_grown)
    }

    /// Fills the smallest classes into the stubborn axioms, and says whether that gave anything new.
    fn add_stubborn_instances(&mut self) -> bool {
        let Some(words) = self.encoding.words.filter(|it| !it.stubborn.is_empty()) else {
            return false;
        };
        let smallest = self.graph.classes().into_iter().take(INSTANCES);
        let effects = smallest
            .map(|(_, id)| self.encoding.tree(&self.graph.representative(Class::Fresh(id))))
            .collect_vec();
        let before = self.rewrites.all.len();
        for axiom in words.stubborn.iter().take(INSTANCES) {
            let share = (INSTANCES / words.stubborn.len()).max(1) as f64;
            let each = (share.powf(1.0 / axiom.variables as f64) as usize).min(effects.len());
            for choice in
                std::iter::repeat_n(&effects[..each], axiom.variables).multi_cartesian_product()
            {
                let [left, right] = [&axiom.left, &axiom.right]
                    .map(|it| it.substitute(&|index| choice[index].clone()));
                words.monoid.add_equation(&mut self.rewrites, &left, &right);
            }
        }
        self.rewrites.all.len() > before
    }

    /// Goes on past the bound while there are few classes, and says whether they came to an end.
    fn runs_out(&mut self, bound: usize) -> bool {
        for size in bound + 1..=bound + 40 {
            let largest = self.graph.classes().last().map_or(0, |&(cost, _)| size_of_cost(cost));
            match (self.graph.classes().len() <= FEW).then(|| self.level(size)).flatten() {
                Some(false) if size > largest => return true,
                Some(_) => {}
                None => return false,
            }
        }
        false
    }
}

/// Whether the classes, with `concat` acting through their representatives, satisfy every rule.
/// Each class is then the value of just the effects that are equivalent to its members.
fn is_model(table: &Table, encoding: Encoding) -> bool {
    let (theory, size) = (encoding.theory, table.len());
    let Some(words) = encoding.words.filter(|_| size <= FINITE) else { return false };
    let trees =
        (0..size as ClassId).map(|class| encoding.tree(&table.representative(class))).collect_vec();
    let operation = |(operator, &arity): (usize, &usize)| {
        (arity <= 2).then_some(())?;
        let choices = std::iter::repeat_n(&trees, arity).multi_cartesian_product();
        let value = |args: Vec<&Pattern>| {
            table.class_of(
                &words
                    .monoid
                    .word(&Pattern::Apply(operator, args.into_iter().cloned().collect()))?,
            )
        };
        choices.map(value).collect::<Option<Vec<Element>>>()
    };
    let Some(operations) = theory.signature.arities.iter().enumerate().map(operation).collect()
    else {
        return false;
    };
    let (tables, mut budget) = (Tables { size, operations }, 2 * FINITE.pow(3));
    let is_own_value =
        |(tree, class)| eacheck_evidence::Interpretation::value(&tables, tree, &[]) == class;
    trees.iter().zip(0..).all(is_own_value)
        && theory.axioms.iter().all(|it| {
            tables.satisfies(&it.left, &it.right, it.variables, &mut budget) == Some(true)
        })
}
