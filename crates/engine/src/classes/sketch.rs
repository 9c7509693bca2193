//! Classes for rules that do not come to rest: absorbing elements, inverses, bands. One e-graph
//! holds all levels and may grow only up to a cap. What it merges is equivalent; what it keeps
//! apart may or may not differ, unless it turns out to be a finite model of the rules.

use super::seeds::{SEED_PRICE, Seeds};
use super::{Classes, Pace};
use crate::derive::Knowledge;
use crate::fuel::{Attempt, Budget, Fuel};
use crate::graph::{Class, ClassId, Graph, Growth, Table};
use crate::limits::Limits;
use crate::theory::{Encoding, Rewrites, size_of_cost};
use crate::theory::{Interpretation, Tables};
use eacheck_algebra::Tree;
use eacheck_evidence::Element;
use itertools::Itertools;

/// How far past its bound a sketch goes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Reach {
    /// To the bound, with no growth and little work.
    Glance,
    Bound,
    /// On to the last class, if there seem to be few.
    End(Pace),
    /// That, and otherwise through larger effects for as long as the budget lasts.
    Detours,
}

impl<'a> Classes<'a> {
    /// The classes up to `bound`, as far as the budget goes.
    pub fn sketch(
        knowledge: &'a Knowledge,
        bound: usize,
        reach: Reach,
        limits: &Limits,
    ) -> Classes<'a> {
        let theory = &knowledge.theory;
        let encoding = Encoding { theory, words: knowledge.words(limits) };
        let [nothing, mut table] = [(); 2].map(|()| Table::new(&encoding.presentation().operators));
        let rewrites = encoding.presentation().rewrites.clone();
        let budget = match reach {
            Reach::Bound | Reach::End(Pace::Patient) => Budget::SKETCH,
            _ => Budget::BRISK_SKETCH,
        };
        let mut sketch =
            Sketch { encoding, graph: Graph::new(&nothing), rewrites, fuel: limits.fuel(budget) };
        let is_listed = |&size: &usize| match reach {
            Reach::Glance => sketch.glance(size).is_ok(),
            _ => sketch.level(size).is_ok(),
        };
        let levels = (0..=bound).take_while(is_listed).count();
        let may_be_finite =
            encoding.words.is_some_and(|words| !words.stubborn.is_empty()) && levels > bound;
        let is_finite = may_be_finite
            && matches!(reach, Reach::End(_) | Reach::Detours)
            && sketch.runs_out(bound);
        if reach == Reach::Detours && !is_finite {
            sketch.fuel = limits.fuel(Budget::DETOURS);
            _ = (levels..=levels + theory.detour).try_for_each(|cap| sketch.saturate(cap));
        }
        let Some(batch) = sketch.graph.export() else {
            return Classes::finished(encoding, table, 0, false);
        };
        table.import(&batch);
        let is_exact = is_finite && is_model(&table, encoding, limits);
        Classes::finished(encoding, table, levels, is_exact)
    }
}

struct Sketch<'a, 't> {
    encoding: Encoding<'a>,
    graph: Graph<'t>,
    rewrites: Rewrites,
    fuel: Fuel<'t>,
}

impl Sketch<'_, '_> {
    fn saturate(&mut self, cap: usize) -> Attempt<()> {
        self.graph.saturate(&self.rewrites, Growth::UpTo(cap), None, &mut self.fuel).map(drop)
    }

    /// Adds the effects of one size, and merges what it can with little work.
    fn glance(&mut self, size: usize) -> Attempt<()> {
        self.fuel = self.fuel.limits().fuel(Budget::GLANCE_AT_LEVEL);
        self.add_seeds(size)?;
        _ = self.saturate(0).and_then(|()| self.saturate(size));
        Ok(())
    }

    /// Adds the effects of one size and saturates them. Says whether any were new.
    fn level(&mut self, size: usize) -> Attempt<bool> {
        let has_grown = self.add_seeds(size)?;
        self.saturate(size)?;
        if self.add_stubborn_instances() {
            self.saturate(size)?;
        }
        Ok(has_grown)
    }

    /// A merge can make a class smaller, so the sizes below are gone through again.
    fn add_seeds(&mut self, size: usize) -> Attempt<bool> {
        let before = self.graph.node_count();
        let mut by_size = vec![Vec::new(); size + 1];
        for (cost, id) in self.graph.classes() {
            if let Some(level) = by_size.get_mut(size_of_cost(cost)) {
                level.push(Class::Fresh(id));
            }
        }
        let (operators, concat) =
            (&self.encoding.presentation().operators, self.encoding.theory.signature.concat);
        for size in 0..=size {
            let seeds = Seeds { operators, by_size: &by_size, size, concat };
            self.fuel.spend(SEED_PRICE.saturating_mul(seeds.count() as usize))?;
            seeds.each(0..operators.arities.len(), &mut |operator, args| {
                _ = self.graph.add(operator, args)
            });
        }
        Ok(self.graph.node_count() > before)
    }

    /// Fills the smallest classes into the stubborn axioms, and says whether that gave anything new.
    fn add_stubborn_instances(&mut self) -> bool {
        let Some(words) = self.encoding.words.filter(|words| !words.stubborn.is_empty()) else {
            return false;
        };
        let instances = self.fuel.limits().allows(Budget::STUBBORN_INSTANCES);
        let smallest = self.graph.classes().into_iter().take(instances);
        let effects = smallest
            .map(|(_, id)| self.encoding.read(&self.graph.representative(Class::Fresh(id))))
            .collect_vec();
        let before = self.rewrites.all.len();
        for axiom in words.stubborn.iter().take(instances) {
            let share = (instances / words.stubborn.len()).max(1) as f64;
            let each = (share.powf(1.0 / axiom.variables as f64) as usize).min(effects.len());
            for choice in
                std::iter::repeat_n(&effects[..each], axiom.variables).multi_cartesian_product()
            {
                let [left, right] = [&axiom.left, &axiom.right]
                    .map(|side| side.substitute(&|index| choice[index].clone()));
                words.monoid.add_equation(&mut self.rewrites, &left, &right);
            }
        }
        self.rewrites.all.len() > before
    }

    /// Goes on past the bound while there are few classes, and says whether they came to an end.
    fn runs_out(&mut self, bound: usize) -> bool {
        for size in bound + 1..=bound + 40 {
            let largest = self.graph.classes().last().map_or(0, |&(cost, _)| size_of_cost(cost));
            if self.graph.classes().len() > self.fuel.limits().allows(Budget::FEW_CLASSES) {
                return false;
            }
            match self.level(size) {
                Ok(false) if size > largest => return true,
                Ok(_) => {}
                Err(_) => return false,
            }
        }
        false
    }
}

/// Whether the classes, with `concat` acting through their representatives, satisfy every rule.
/// Each class is then the value of just the effects that are equivalent to its members.
fn is_model(table: &Table, encoding: Encoding, limits: &Limits) -> bool {
    let (theory, size) = (encoding.theory, table.len());
    let mut evaluations = 2 * limits.allows(Budget::MODEL_CHECK);
    if size.saturating_pow(3) > evaluations
        || theory.signature.arities.iter().any(|&arity| arity > 2)
    {
        return false;
    }
    let trees = (0..size)
        .map(ClassId::at)
        .map(|class| encoding.read(&table.representative(class)))
        .collect_vec();
    let operation = |(operator, &arity): (usize, &usize)| {
        let choices = std::iter::repeat_n(trees.iter().cloned(), arity).multi_cartesian_product();
        let value = |args| {
            table.class_of(&encoding.spell(&Tree::Apply(operator, args))?).map(ClassId::number)
        };
        choices.map(value).collect::<Option<Vec<Element>>>()
    };
    let Some(operations) = theory.signature.arities.iter().enumerate().map(operation).collect()
    else {
        return false;
    };
    let tables = Tables { size, operations };
    trees.iter().zip(0..).all(|(tree, class)| tables.value(tree, &[]) == class)
        && theory.axioms.iter().all(|axiom| {
            tables
                .satisfies(&axiom.left, &axiom.right, axiom.variables, &mut evaluations)
                .unwrap_or(false)
        })
}
