//! Searching for a shortest stuck program. The type checker works from the outside in with three
//! moves: enter a handler, enter a lift, make a call. The same moves, breadth first from the empty
//! effect, lead to a call that is allowed but meets no handler, or one for other arguments.

mod casts;
mod program;
mod traffic;

use crate::laws;
use casts::{Cast, Lax};
use eacheck_algebra::{Algebra, Question, Setting, Term};
use eacheck_calculus::{Answer, Dialect, Effects, Fact, Outcome};
use eacheck_engine::{Budget, Depth, Oracle};
use eacheck_evidence::{Counterexample, RecordedFact, StuckProgram};
use indexmap::IndexMap;
use itertools::Itertools;
use program::Move;
use std::sync::Arc;

/// What matters of the layers so far.
#[derive(Clone, PartialEq, Eq, Hash)]
struct State {
    allowed: Term,
    /// Each call with each handler that could catch it and that no lift hides, as places among the
    /// scope's labels. Those for one call stand together, the innermost last.
    visible: Vec<(usize, usize)>,
}

/// In the order of discovery, each with the state and the move that led to it.
type States = IndexMap<State, Option<(usize, Move)>, rustc_hash::FxBuildHasher>;

/// The outcome of a search.
pub(crate) struct NestSearch {
    pub found: Option<Found>,
    /// The depth up to which all nests were tried.
    pub depth: usize,
    /// Whether a budget kept it from going deeper.
    pub is_cut_short: bool,
    /// Whether a question on the way was left open, so that a nest may have been missed.
    pub has_doubts: bool,
}

/// A well-typed program that gets stuck in some setting.
pub(crate) struct Found {
    pub moves: usize,
    program: StuckProgram,
    has_lift: bool,
    casts: Vec<Arc<Cast>>,
}

impl Found {
    /// The failure of `substitution` that one of its polymorphic functions rests on.
    pub fn against_substitution(&self, oracle: &mut Oracle) -> Option<Counterexample> {
        self.casts.iter().find_map(|cast| {
            let pair = [cast.from.clone(), cast.to.clone()];
            laws::from_instantiation(oracle, pair, &cast.variables, &cast.values)
        })
    }

    /// The program, if it is one of `setting` and gets stuck there.
    pub fn in_setting(&self, algebra: &Algebra, setting: Setting) -> Option<StuckProgram> {
        if self.has_lift && !setting.has_lifts() {
            return None;
        }
        let Outcome::Stuck(stuck) = self.program.replay(algebra).ok()?.run(setting, 0).0 else {
            return None;
        };
        Some(StuckProgram { reason: stuck.reason, ..self.program.clone() })
    }
}

/// Goes through the nests over all labels. If there are too many, each label by itself can still
/// be followed to the full depth.
pub(crate) fn search(
    oracle: &mut Oracle,
    setting: Setting,
    through_variables: bool,
    budget: Budget,
) -> NestSearch {
    oracle.set_depth(Depth::Glance);
    let labels = &oracle.algebra().scope.labels;
    let casts = if through_variables { casts::casts(oracle) } else { Vec::new() };
    oracle.refuel(budget);
    let deepest = (2 * oracle.algebra().scope.size).max(6);
    let mut search = breadth_first(Explorer::new(oracle, labels, setting, casts, deepest));
    if search.found.is_none() && search.is_cut_short {
        oracle.refuel(Budget::GLANCE_AT_NESTS);
        let alone = |labels| {
            breadth_first(Explorer::new(oracle, labels, setting, Vec::new(), deepest)).found
        };
        search.found = labels.chunks(1).find_map(alone);
    }
    search
}

/// A stuck program with at most two handlers or lifts.
pub(crate) fn short_program(oracle: &mut Oracle, setting: Setting) -> Option<StuckProgram> {
    oracle.set_depth(Depth::Glance);
    oracle.refuel(Budget::SHORT_NESTS);
    let labels = &oracle.algebra().scope.labels;
    breadth_first(Explorer::new(oracle, labels, setting, Vec::new(), 2)).found.map(|it| it.program)
}

/// A program that gets stuck, and is well typed if the answer to `question` is taken to be yes. Its facts
/// leave that one out.
pub(crate) fn by_wrong_yes(
    oracle: &mut Oracle,
    question: &Question,
    setting: Setting,
) -> Option<StuckProgram> {
    oracle.set_depth(Depth::Glance);
    oracle.refuel(Budget::GLANCE_AT_NESTS);
    let (algebra, casts) = (oracle.algebra(), casts::by_wrong_yes(oracle, question));
    let deepest = 2 * question.sides().iter().map(|it| algebra.size(it)).sum::<usize>() + 3;
    // One cast at a time keeps the labels few, and so the search can go deep.
    let found = casts.into_iter().find_map(|cast| {
        let is_in = |label: &&Term| cast.inside.contains(label) || cast.outside.contains(label);
        let labels = algebra.scope.labels.iter().filter(is_in).cloned().collect_vec();
        breadth_first(Explorer::new(oracle, &labels, setting, vec![cast], deepest)).found
    });
    found?.in_setting(algebra, setting)
}

fn breadth_first(mut explorer: Explorer) -> NestSearch {
    let (algebra, most) =
        (explorer.oracle.algebra(), explorer.oracle.limits().allows(Budget::NESTS));
    let start = State { allowed: algebra.empty.clone(), visible: Vec::new() };
    let mut states = States::from_iter([(start, None)]);
    let deepest = explorer.deepest;
    let mut layer = 0..1;
    for depth in 0..=deepest {
        for place in layer.clone() {
            let Some((state, _)) = states.get_index(place) else { break };
            let state = state.clone();
            if let Some(found) = explorer.stuck_call(&state, || moves_to(&states, place)) {
                return explorer.outcome(Some(found), depth);
            }
            if explorer.oracle.fuel().check().is_err() {
                return explorer.outcome(None, depth.saturating_sub(1));
            }
            if depth < deepest && states.len() < most {
                for (next, step) in explorer.successors(&state, &states) {
                    states.entry(next).or_insert(Some((place, step)));
                }
            }
        }
        if states.len() >= most {
            return explorer.outcome(None, depth);
        }
        layer = layer.end..states.len();
    }
    explorer.outcome(None, deepest)
}

/// The place among the visible handlers of the one that a call would reach.
fn innermost(visible: &[(usize, usize)], call: usize) -> Option<usize> {
    visible.iter().rposition(|&(other, _)| other == call)
}

/// From the outside in.
fn moves_to(states: &States, place: usize) -> Vec<Move> {
    let steps =
        std::iter::successors(states[place].as_ref(), |(parent, _)| states[*parent].as_ref());
    steps.map(|(_, step)| step.clone()).collect_vec().into_iter().rev().collect()
}

struct Explorer<'e, 'a> {
    oracle: &'e mut Oracle<'a>,
    labels: &'e [Term],
    setting: Setting,
    casts: Vec<Arc<Cast>>,
    deepest: usize,
    has_doubts: bool,
}

impl<'e, 'a> Explorer<'e, 'a> {
    fn new(
        oracle: &'e mut Oracle<'a>,
        labels: &'e [Term],
        setting: Setting,
        casts: Vec<Arc<Cast>>,
        deepest: usize,
    ) -> Self {
        Explorer { oracle, labels, setting, casts, deepest, has_doubts: false }
    }

    fn outcome(&self, found: Option<Found>, depth: usize) -> NestSearch {
        let is_cut_short = depth < self.deepest;
        NestSearch { found, depth, is_cut_short, has_doubts: self.has_doubts }
    }

    fn allows(&mut self, part: &Term, whole: &Term) -> bool {
        let answer = self.oracle.subeffect(part, whole);
        self.has_doubts |= matches!(answer, Answer::Unknown);
        answer.yes().is_some()
    }

    /// The calls that a handler for this label catches, and that a lift of it sends further out.
    fn calls(&self, label: &Term) -> Vec<usize> {
        let order = &self.oracle.algebra().scope.sublabels;
        let is_caught = |call: &Term| match self.setting.is_erased() {
            true => order.is_name_below(call, label),
            false => order.is_below(call, label),
        };
        self.labels.iter().positions(is_caught).collect()
    }

    fn successors(&mut self, state: &State, known: &States) -> Vec<(State, Move)> {
        let (algebra, mut next) = (self.oracle.algebra(), Vec::new());
        for (place, label) in self.labels.iter().enumerate() {
            if let Ok(Some(allowed)) = algebra.concat(&algebra.single(label), &state.allowed) {
                let caught = self.calls(label).into_iter().map(|call| (call, place));
                let visible = state.visible.iter().copied().chain(caught);
                let visible = visible.sorted_by_key(|&(call, _)| call).collect();
                next.push((self.state(allowed, visible), Move::Handle(label.clone())));
            }
        }
        for label in if self.setting.has_lifts() { self.labels } else { &[] } {
            let mut visible = state.visible.clone();
            for call in self.calls(label) {
                innermost(&visible, call).map(|hidden| visible.remove(hidden));
            }
            let rests = Effects::residuals(self.oracle, &algebra.single(label), &state.allowed);
            self.has_doubts |= !rests.is_complete;
            for rest in rests.found {
                next.push((self.state(rest, visible.clone()), Move::Lift(label.clone())));
            }
        }
        // What a cast allows does not depend on what was allowed before, so most lead nowhere new.
        for cast in self.casts.clone() {
            let after = State { allowed: cast.inside.clone(), visible: state.visible.clone() };
            if !known.contains_key(&after) && self.allows(&cast.outside, &state.allowed) {
                next.push((after, Move::Cast(cast)));
            }
        }
        next
    }

    fn state(&mut self, allowed: Term, visible: Vec<(usize, usize)>) -> State {
        State { allowed: self.oracle.canonical(&allowed).unwrap_or(allowed), visible }
    }

    /// A program whose call is allowed here and has no handler of its own.
    fn stuck_call(&mut self, state: &State, moves: impl Fn() -> Vec<Move>) -> Option<Found> {
        (0..self.labels.len()).find_map(|label| {
            let (call, algebra) = (&self.labels[label], self.oracle.algebra());
            let handler =
                innermost(&state.visible, label).map(|place| &self.labels[state.visible[place].1]);
            if handler.is_some_and(|handler| handler.args == call.args)
                || !self.allows(&algebra.single(call), &state.allowed)
            {
                return None;
            }
            let found = self.typed(&moves(), call, handler);
            let found = found.filter(|found| found.in_setting(algebra, self.setting).is_some());
            self.has_doubts |= found.is_none();
            found
        })
    }

    /// Builds the program, and type-checks the text that will be printed.
    fn typed(&mut self, moves: &[Move], call: &Term, handler: Option<&Term>) -> Option<Found> {
        let algebra = self.oracle.algebra();
        let text = program::build(self.oracle, moves, call, handler)?.show(&algebra.notation);
        let program = eacheck_calculus::Program::parse(&text, &algebra.notation).ok()?;
        let mut effects = Lax { oracle: self.oracle, casts: &self.casts };
        let typing = program.type_check(algebra, &mut effects, Dialect::default()).ok()?;
        let mut facts = typing.all_facts().into_iter().collect_vec();
        facts.retain(|fact| !effects.is_wrong(&fact.part, &fact.whole));
        let record = |Fact { part, rest, whole }: &Fact| {
            let derivation = self
                .oracle
                .derive(&algebra.concat(part, rest).ok()??, whole, Depth::Thorough)
                .ok()?;
            Some(RecordedFact {
                part: algebra.show(part),
                rest: algebra.show(rest),
                whole: algebra.show(whole),
                derivation,
            })
        };
        let facts = facts.into_iter().map(record).collect::<Option<_>>()?;
        let cast_of =
            |step: &Move| if let Move::Cast(cast) = step { Some(cast.clone()) } else { None };
        let has_lift = program.has_lift();
        Some(Found {
            moves: moves.len(),
            has_lift,
            casts: moves.iter().filter_map(cast_of).collect(),
            program: StuckProgram { program: text, reason: String::new(), facts },
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use eacheck_algebra::toy::rows;
    use eacheck_engine::Limits;

    /// The moves of the shortest stuck program in each setting.
    fn moves(rules: &str) -> Vec<Option<usize>> {
        let (algebra, limits) = (rows(rules, "'W Int', 'W Bool'"), Limits::default());
        let shortest = |&setting: &Setting| {
            let mut oracle = Oracle::new(&algebra, algebra.universe(), &limits);
            Some(search(&mut oracle, setting, false, Budget::GLANCE_AT_NESTS).found?.moves)
        };
        Setting::ALL.iter().map(shortest).collect()
    }

    #[test]
    fn a_program_is_found_in_just_the_settings_that_a_rule_breaks() {
        assert_eq!(moves(""), [None; 4]);
        assert_eq!(moves("drop = '<L | r> ~ r'"), [Some(0); 4]);
        assert_eq!(moves("merge = '<L | <L | r>> ~ <L | r>'"), [None, Some(2), None, Some(2)]);
        assert_eq!(moves("swap = '<L | <M | r>> ~ <M | <L | r>>'"), [None, None, Some(2), Some(2)]);
    }
}
