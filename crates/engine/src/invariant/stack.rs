//! A stack that meets the demands. The SAT solver picks an entry for each row from a short list, the
//! kernel says which demands that breaks, and the solver is told not to pick the same for those again.

use super::rows::{Rows, rows_in};
use crate::fuel::{Attempt, Fuel, GaveUp};
use crate::model::Problem;
use eacheck_algebra::{Setting, Sublabels};
use eacheck_evidence::invariant::{Demand, Features, ForCall, Piece, Stack, Values};
use itertools::{Itertools, iproduct};

/// A stack that only counts, or one that keeps an order.
const HANDLERS: [&[Piece]; 2] = [&[Piece::Right], &[Piece::Right, Piece::Wrong]];

/// What the entries may be made of beside handlers and arguments, the plainest first.
const EXTRAS: [&[Piece]; 5] = [
    &[],
    &[Piece::Endless, Piece::Repeated(0)],
    &[Piece::First(0), Piece::Rest(0)],
    &[Piece::Endless, Piece::Repeated(0), Piece::First(0), Piece::Rest(0)],
    &[Piece::Skip, Piece::Endless],
];

/// The fuel for the kernel's look at one demand, and the work that it may do for that.
const DEMAND_PRICE: usize = 20;
const DEMAND_WORK: usize = 100_000;

pub(super) fn find(
    rows: &Rows,
    setting: Setting,
    order: &Sublabels,
    fuel: &mut Fuel,
) -> Attempt<ForCall> {
    for (extras, handlers) in iproduct!(EXTRAS, HANDLERS) {
        let pieces = [handlers, extras].concat();
        let entries = rows.arities.iter().map(|&arity| entries(arity, &pieces)).collect();
        let features = Features::of(pieces.iter());
        let choice = Choice { rows, setting, has_sublabels: !order.is_empty(), entries, features };
        match choice.solve(fuel) {
            Ok(picks) => return Ok(choice.described(&choice.plainest(picks))),
            Err(GaveUp::NothingFound) => {}
            Err(reason) => return Err(reason),
        }
    }
    Err(GaveUp::NothingFound)
}

/// The entries that a constructor of `arity` effects may get, the plainest first.
fn entries(arity: usize, pieces: &[Piece]) -> Vec<Vec<Piece>> {
    let arguments = (0..arity).map(Piece::Argument).collect_vec();
    let at = |piece: Piece, place: usize| match piece {
        Piece::First(_) => Piece::First(place),
        Piece::Rest(_) => Piece::Rest(place),
        _ => Piece::Repeated(place),
    };
    let (of_argument, fixed): (Vec<Piece>, Vec<Piece>) =
        pieces.iter().partition(|piece| piece.argument().is_some());
    let mut all = vec![arguments.clone(), Vec::new()];
    all.extend(arguments.iter().map(|&argument| vec![argument]));
    for piece in fixed {
        all.extend([
            vec![piece],
            [&[piece], &arguments[..]].concat(),
            [&arguments[..], &[piece]].concat(),
        ]);
    }
    all.extend(iproduct!(of_argument, 0..arity).map(|(piece, place)| vec![at(piece, place)]));
    all.extend([arguments.iter().rev().copied().collect(), arguments.repeat(2)]);
    let is_plain = |entry: &Vec<Piece>| entry.len() < 2 || !entry.contains(&Piece::Endless);
    all.into_iter().filter(is_plain).unique().collect()
}

struct Choice<'a> {
    rows: &'a Rows,
    setting: Setting,
    has_sublabels: bool,
    /// For each row, what it may be read as.
    entries: Vec<Vec<Vec<Piece>>>,
    features: Features,
}

impl Choice<'_> {
    fn meets(&self, demand: &Demand<usize>, picks: &[usize]) -> bool {
        let demand = demand.map(&|row| &self.entries[row][picks[row]]);
        self.features.meets(&demand, self.setting, &mut { DEMAND_WORK }).is_ok()
    }

    /// For each row, the place of its entry.
    fn solve(&self, fuel: &mut Fuel) -> Attempt<Vec<usize>> {
        let most = self.entries.iter().map(Vec::len).max().unwrap_or(1);
        let mut problem = Problem::new(most, &vec![0; self.entries.len()], &[], &[], fuel)?;
        let mut literals = Vec::new();
        for (row, entries) in self.entries.iter().enumerate() {
            let pick = problem.cell(row, []);
            literals.push(problem.cases(pick).filter_map(|(_, literal)| literal).collect_vec());
            problem.clause(literals[row][..entries.len()].iter().copied());
        }
        loop {
            let tables = problem.solve(&[], fuel)?;
            fuel.spend(DEMAND_PRICE * self.rows.demands.len())?;
            let picks = tables.operations.iter().map(|table| table[0] as usize).collect_vec();
            let broken =
                self.rows.demands.iter().filter(|it| !self.meets(it, &picks)).collect_vec();
            if broken.is_empty() {
                return Ok(picks);
            }
            for demand in broken {
                problem.clause(rows_in(demand).into_iter().map(|row| !literals[row][picks[row]]));
            }
        }
    }

    /// Gives each row in turn the plainest entry that still meets the demands.
    fn plainest(&self, mut picks: Vec<usize>) -> Vec<usize> {
        for row in 0..picks.len() {
            let demands =
                self.rows.demands.iter().filter(|it| rows_in(it).contains(&row)).collect_vec();
            for pick in 0..=picks[row] {
                picks[row] = pick;
                if demands.iter().all(|demand| self.meets(demand, &picks)) {
                    break;
                }
            }
        }
        picks
    }

    fn words(&self, features: Features) -> Option<String> {
        let labels = if self.has_sublabels { "L or a label above it" } else { "L" };
        let kept = match features {
            Features { has_wrong: false, .. } => {
                format!("how many times an effect contains {labels}")
            }
            _ if self.setting.is_erased() && !self.has_sublabels => {
                "the order in which an effect has L and the other labels of its name".into()
            }
            _ => return None,
        };
        Some(format!("no rule changes {kept}"))
    }

    fn described(&self, picks: &[usize]) -> ForCall {
        let chosen = self.entries.iter().zip(picks).map(|(entries, &pick)| entries[pick].clone());
        let stack = Stack { tables: self.rows.filled(&chosen.collect_vec()) };
        ForCall {
            words: self.words(stack.features()),
            values: Values::Stack(stack),
            goals: Default::default(),
        }
    }
}
