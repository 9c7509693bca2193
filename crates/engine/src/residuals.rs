//! The effects `c` with `part ⊙ c ~ whole`.

use crate::derive::{Deriver, Effort};
use crate::graph::{Class, Graph, Growth, Saturation};
use crate::model;
use crate::oracle::Inquiry;
use crate::table::{ClassId, Table};
use crate::theory::Presentation;
use eacheck_algebra::{Pattern, Term};
use eacheck_calculus::Residuals;
use eacheck_evidence::{Conclusion, Prefixing};
use itertools::Itertools;

/// How many classes are tried as residuals where nothing says which to try.
const GUESSES: usize = 400;

impl Inquiry<'_> {
    /// Smallest first.
    pub fn residuals(&mut self, part: &Term, whole: &Term) -> Residuals {
        let residuals = match self.class_of(whole) {
            Some(class) => self.among_factors(part, class),
            None => Residuals::default(),
        };
        if residuals.is_complete || !residuals.found.is_empty() {
            return residuals;
        }
        let found = self
            .by_swaps(part, whole)
            .map_or_else(|| self.guessed(part, whole, Effort::Brief), |rest| vec![rest]);
        if !found.is_empty() {
            return Residuals { found, is_complete: false };
        }
        let conclusion = Conclusion::Subeffect { part: part.clone(), whole: whole.clone() };
        match model::measure(self, &conclusion) {
            Some(_) => Residuals { found, is_complete: true },
            None => {
                Residuals { found: self.guessed(part, whole, Effort::Normal), is_complete: false }
            }
        }
    }

    /// `part ⊙ x` with variable 0 for `x`, if that is one context for all `x`.
    fn context(&mut self, part: &Term) -> Option<Pattern> {
        let (algebra, theory) = (self.algebra, &self.workspace.theory);
        let context = || {
            theory.faithful(self.limits).encode(&algebra.prefix_context(part, theory.universe())?)
        };
        self.workspace.contexts.entry(part.clone()).or_insert_with(context).clone()
    }

    fn among_factors(&mut self, part: &Term, whole: ClassId) -> Residuals {
        let context = self.context(part).filter(|it| it.variables().next().is_some());
        let table = &self.workspace.closure.table;
        let (mut classes, mut is_complete) = match &context {
            Some(context) => (fillers(table, context, whole), true),
            None => self.by_following_cases(part, whole),
        };
        classes.sort_by(|&one, &other| table.compare(one, other));
        *self.spent += 10 * classes.len();
        let mut found = classes.into_iter().map(|class| self.representative(class)).collect_vec();
        if context.is_none() {
            let candidates = found.len();
            found.retain(|rest| matches!(self.algebra.concat(part, rest), Ok(Some(it)) if self.is_in(&it, whole)));
            is_complete &= found.len() == candidates;
        }
        Residuals { found, is_complete }
    }

    /// Candidates for the residuals, and whether there can be no others.
    fn by_following_cases(&self, part: &Term, whole: ClassId) -> (Vec<ClassId>, bool) {
        let factors = self.workspace.closure.table.factors(whole);
        let prefixing = Prefixing::new(self.algebra, &self.workspace.theory.signature, part);
        let Some(relation) = prefixing.and_then(|it| it.relation(&factors)) else {
            return (factors.classes.iter().copied().collect(), false);
        };
        let rests = relation.iter().filter(|&&(_, it)| factors.class(it) == Some(whole));
        let rests = rests.map(|&(rest, _)| factors.class(rest)).unique().collect_vec();
        (rests.iter().flatten().copied().collect(), !rests.contains(&None))
    }

    /// A residual of an effect that has too many factors to list: each generator of `part` is
    /// moved to the front past one neighbour at a time.
    fn by_swaps(&mut self, part: &Term, whole: &Term) -> Option<Term> {
        let context = self.context(part)?;
        let encoding = self.workspace.theory.faithful(self.limits);
        let Presentation { operators, rewrites } = encoding.presentation();
        let deriver = Deriver { operators, rewrites, detour: 0, limits: self.limits };
        let whole = encoding.encode(whole)?;
        let (wanted, (mut cells, end)) = (cells_of(&context), cells_of(&whole));
        (*wanted.1 == Pattern::Variable(0)).then_some(())?;
        for cell in wanted.0 {
            let place = cells.iter().position(|&other| other == cell)?;
            let swaps = |&other: &usize| {
                let [left, right] =
                    [[other, cell], [cell, other]].map(|pair| row(&pair, &Pattern::Variable(0)));
                *self.spent += 500;
                deriver.derives(&left, &right, &mut Effort::Brief.budget())
            };
            cells[..place].iter().unique().all(swaps).then(|| cells.remove(place))?;
        }
        Some(encoding.decode(&row(&cells, end)))
    }

    /// Residuals that show up when `whole` and some likely concatenations grow under a cap.
    fn guessed(&mut self, part: &Term, whole: &Term, effort: Effort) -> Vec<Term> {
        let (algebra, theory) = (self.algebra, &self.workspace.theory);
        let encoding = theory.faithful(self.limits);
        let presentation = encoding.presentation();
        let joined = |rest: &Term| encoding.encode(&algebra.concat(part, rest).ok()??);
        let table = Table::new(&presentation.operators);
        let mut graph = Graph::new(&table);
        let Some(target) = encoding.encode(whole).map(|it| graph.add_pattern(&it, &[])) else {
            return vec![];
        };
        let generators =
            theory.signature.shapes.iter().filter(|it| it.arity() == 0).take(GUESSES / 8);
        let inverses = generators
            .filter_map(|it| algebra.concat(it, whole).ok()?)
            .filter(|_| effort != Effort::Brief);
        let likely =
            [algebra.empty.clone(), whole.clone()].into_iter().chain(inverses).collect_vec();
        for term in likely.iter().flat_map(|rest| [encoding.encode(rest), joined(rest)]).flatten() {
            graph.add_pattern(&term, &[]);
        }
        let (size, mut budget) = (algebra.size(whole), effort.budget());
        let mut found = Vec::new();
        for cap in std::iter::once(0).chain(size.max(1)..=size + algebra.size(part) + theory.detour)
        {
            let saturation = graph.saturate(
                &presentation.rewrites,
                Growth::UpTo(cap),
                None,
                &mut budget,
                self.limits,
            );
            let smallest = graph.classes().into_iter().take(GUESSES);
            let rests =
                smallest.map(|(_, id)| encoding.decode(&graph.representative(Class::Fresh(id))));
            let is_residual = |rest: &Term| {
                joined(rest).and_then(|it| graph.class_of(&it)) == Some(graph.find(target))
            };
            found = rests.chain(likely.iter().cloned()).filter(is_residual).unique().collect();
            if !found.is_empty() || saturation == Saturation::Unfinished {
                break;
            }
        }
        *self.spent += effort.budget().work - budget.work + 10_000;
        found
    }
}

/// The unary operators at the root of a term, and what is under them.
fn cells_of(mut term: &Pattern) -> (Vec<usize>, &Pattern) {
    let mut cells = Vec::new();
    while let Pattern::Apply(operator, args) = term
        && let [rest] = &args[..]
    {
        cells.push(*operator);
        term = rest;
    }
    (cells, term)
}

fn row(cells: &[usize], end: &Pattern) -> Pattern {
    cells.iter().rev().fold(end.clone(), |rest, &cell| Pattern::Apply(cell, vec![rest]))
}

/// The classes that give `whole` when they are put for the variable of `context`.
fn fillers(table: &Table, context: &Pattern, whole: ClassId) -> Vec<ClassId> {
    let (mut classes, mut rest) = (vec![whole], context);
    while let Pattern::Apply(operator, args) = rest
        && let Some(place) = args.iter().position(|arg| arg.variables().next().is_some())
    {
        let nodes = classes.iter().flat_map(|&class| table.nodes(class));
        classes = nodes
            .filter(|(it, _)| *it as usize == *operator)
            .map(|(_, args)| args[place])
            .unique()
            .collect();
        rest = &args[place];
    }
    classes.retain(|&class| table.evaluate(context, class) == Some(whole));
    classes
}
