//! Labels beyond the scope: those that the rules name, and those that they lead to.
//!
//! A no over one universe is a no over all labels if no step leads out of the universe. A variable
//! on one side only is *open*: it leads anywhere. The universe may then still be enough, by
//! [stand-ins](crate::stand_ins).

use crate::algebra::Algebra;
use crate::equation::{Binding, Equation, Guard, Sort, is_ground};
use crate::kind::Kind;
use crate::limit::TooMany;
use crate::scope::Universe;
use crate::stand_ins::guesses;
use crate::term::{Head, Term};
use itertools::Itertools;

/// How many labels and types the rules may add before they are taken to add endlessly many.
const ADDITIONS: usize = 32;
/// How many ways to fill one rule are tried.
const ATTEMPTS: usize = 1_000_000;

/// What rewriting brings into effects over a universe.
#[derive(Default)]
struct Steps {
    made: Vec<Term>,
    /// Labels and types in which open variables are left.
    unfinished: Vec<Term>,
    /// The sorts of the open variables.
    open: Vec<Sort>,
    /// Whether a rule can put any effect at all inside a label.
    is_endless: bool,
}

impl Algebra {
    /// The rules, and then the cases of `concat`.
    pub fn equations(&self) -> impl Iterator<Item = &Equation> + Clone {
        self.rules.iter().map(|rule| &rule.equation).chain(self.cases())
    }

    /// Whether no step, either way, brings a label or a type into an effect that lacks it.
    pub fn keeps_to_its_labels(&self) -> bool {
        let has_all = |side: &Term, other: &Term| {
            other.pattern_variables().all(|index| side.pattern_variables().contains(&index))
                && self.places(other).all(|place| self.places(side).contains(place))
        };
        self.equations()
            .all(|Equation { left, right, .. }| has_all(left, right) && has_all(right, left))
    }

    /// Whether the scope has all that a rule can bring in: it is closed, no variable can stand inside
    /// its labels, and no equation has a constructor that takes a type.
    pub fn is_sealed(&self) -> bool {
        self.scope.is_closed && !self.language.has_variables_in_labels() && !self.passes_types()
    }

    fn passes_types(&self) -> bool {
        let takes_type = |part: &Term| matches!(part.head, Head::Constructor(index) if self.notation.kinds(index).contains(&Kind::Typ));
        self.written().flat_map(Term::subterms).any(takes_type)
    }

    /// The labels and types that an equation names, and that the scope lacks.
    pub(crate) fn foreign_to_scope(&self, equation: &Equation) -> Vec<Term> {
        let scope = self.universe();
        // A guard on names holds a label without its arguments.
        let is_bare_name = |term: &Term| {
            term.args.is_empty() && scope.labels.iter().any(|label| label.head == term.head)
        };
        let parts = equation.terms().flat_map(Term::subterms);
        let named = parts.filter(|part| part.kind() != Kind::Eff && is_ground(part));
        named.filter(|part| !scope.covers(part) && !is_bare_name(part)).unique().cloned().collect()
    }

    /// The scope's universe, with all of the language that the rules and cases name.
    pub fn wide_universe(&self) -> Universe {
        let mut universe = self.universe();
        let named = self.equations().flat_map(|equation| self.foreign_to_scope(equation));
        let named = named.filter(|term| term.subterms().all(|part| self.is_well_kinded(part)));
        let named = named.filter(|term| self.language.has(term)).collect_vec();
        // A guard holds a name without its arguments.
        let has_arguments = |term: &Term| {
            named.iter().any(|other| other.head == term.head && !other.args.is_empty())
        };
        for term in named.iter().filter(|term| !term.args.is_empty() || !has_arguments(term)) {
            if !universe.clashes_with(term) {
                universe.admit(term);
            }
        }
        universe
    }

    /// Adds the labels that the rules and cases make of those in `universe`, as
    /// `{State T} ~ {Get T}` does. A no over the result holds over all labels, provided that the
    /// returned equations can be derived. `None` if the result is not known to be enough.
    pub fn close_under_rules(&self, universe: &mut Universe) -> Option<Vec<[Term; 2]>> {
        let most = universe.members().count() + ADDITIONS;
        let fresh = [self.fresh_label(universe), self.fresh(Kind::Typ, universe).next()];
        loop {
            let Steps { mut made, unfinished, open, is_endless } = self.steps(universe).ok()?;
            if !open.is_empty() {
                made.extend(self.stand_ins(&open, universe));
            }
            if !open.is_empty() && !self.has_stand_ins() {
                // No universe is enough, but a wider one may give a yes.
                made.extend(fresh.iter().flatten().cloned());
                made.extend(
                    unfinished.iter().unique().flat_map(|pattern| guesses(pattern, universe)),
                );
            }
            let is_new = |term: &Term| !universe.covers(term) && self.can_come_in(term);
            let (clashing, new): (Vec<_>, Vec<_>) = made
                .into_iter()
                .filter(is_new)
                .unique()
                .partition(|term| universe.clashes_with(term));
            if new.is_empty() {
                // Nothing says what the name of a clashing label takes, so it may be a label after all.
                let is_all = !is_endless && clashing.is_empty();
                return self.provisos(&open, universe).filter(|_| is_all);
            }
            if universe.members().count() > most {
                return None;
            }
            for term in new.iter().take(ADDITIONS) {
                if !universe.clashes_with(term) {
                    universe.admit(term);
                }
            }
        }
    }

    /// Whether a step makes a label or a type outside the scope from those in it. The scope is then
    /// no language of its own.
    pub fn leads_out_of_scope(&self) -> bool {
        if self.scope.is_closed && !self.passes_types() {
            return false;
        }
        let scope = self.universe();
        let Ok(Steps { made, is_endless: false, .. }) = self.steps(&scope) else { return true };
        let is_barred = |term: &Term| self.scope.is_closed && term.kind() == Kind::Lab;
        made.iter().any(|term| !scope.covers(term) && !is_barred(term) && self.can_come_in(term))
    }

    /// Whether no open variable can bring anything into these effects, however they are rewritten.
    /// Stand-ins keep a no, but not a list of all residuals, which needs this.
    pub fn confines(&self, effects: &[&Term]) -> bool {
        self.reach(effects).is_some()
    }

    /// Whether all that `effect` can be rewritten to has only labels and types of the scope.
    pub fn stays_in_scope(&self, effect: &Term) -> bool {
        let mut scope = self.universe();
        scope.admit(effect);
        self.reach(&[effect]).is_some_and(|reach| reach.members().all(|term| scope.covers(term)))
    }

    /// All that rewriting brings into these effects, if they are confined.
    fn reach(&self, effects: &[&Term]) -> Option<Universe> {
        let mut universe = Universe::default();
        effects.iter().for_each(|effect| _ = universe.admit(effect));
        let most = universe.members().count() + ADDITIONS;
        while universe.members().count() <= most {
            let Ok(Steps { mut made, unfinished, open, is_endless: false }) = self.steps(&universe)
            else {
                break;
            };
            made.retain(|term| !universe.covers(term) && self.is_well_formed(term));
            if made.is_empty() {
                // The arguments of a label that has none are not open.
                let is_plain =
                    |label: &Term| universe.labels.contains(&Term::leaf(label.head.clone()));
                let is_confined = open.iter().all(|&sort| sort == Sort::Arguments)
                    && unfinished.iter().all(is_plain);
                return is_confined.then_some(universe);
            }
            made.iter().take(ADDITIONS).for_each(|term| _ = universe.admit(term));
        }
        None
    }

    fn can_come_in(&self, term: &Term) -> bool {
        self.language.has(term) && self.is_well_formed(term)
    }

    /// A variable may stand for a whole list of arguments, which does not fit everywhere.
    fn is_well_formed(&self, term: &Term) -> bool {
        term.subterms().all(|part| self.is_well_kinded(part) && part.head != Head::Arguments)
    }

    /// Cases run backwards too, since `a ⧀ b` asks for an argument of `concat`.
    fn steps(&self, universe: &Universe) -> Result<Steps, TooMany> {
        let mut steps = Steps::default();
        for equation in self.equations() {
            self.add_steps(equation, [&equation.left, &equation.right], universe, &mut steps)?;
            self.add_steps(equation, [&equation.right, &equation.left], universe, &mut steps)?;
        }
        Ok(steps)
    }

    fn add_steps(
        &self,
        equation: &Equation,
        [from, to]: [&Term; 2],
        universe: &Universe,
        steps: &mut Steps,
    ) -> Result<(), TooMany> {
        let is_given = |index: &usize| from.pattern_variables().contains(index);
        let one_sided = to.pattern_variables().filter(|index| !is_given(index)).collect_vec();
        let built =
            self.places(to).filter(|place| !self.places(from).contains(place)).collect_vec();
        if built.is_empty() && one_sided.is_empty() {
            return Ok(());
        }
        let mut source = Equation { left: from.clone(), right: from.clone(), ..equation.clone() };
        source.guards.retain(|guard| guard.asks_about().is_none_or(|index| is_given(&index)));
        self.each_binding(&source, universe, &mut { ATTEMPTS }, &mut |binding| {
            for binding in pinned(binding, &equation.guards) {
                let open = one_sided.iter().filter(|&&index| binding.values[index].is_none());
                steps.open.extend(open.map(|&index| equation.variables[index].sort));
                for term in built.iter().map(|pattern| binding.apply(pattern)) {
                    steps.is_endless |=
                        term.pattern_variables().any(|index| equation.is_effect(index));
                    if is_ground(&term) {
                        steps.made.push(term)
                    } else {
                        steps.unfinished.push(term)
                    }
                }
            }
            Ok(())
        })
    }
}

/// `binding` with each choice of the values that guards like `m = Get` and `L <: M` give.
fn pinned<'a>(binding: &Binding<'a>, guards: &[Guard]) -> Vec<Binding<'a>> {
    let mut bindings = vec![binding.clone()];
    for guard in guards {
        for side in 0..2 {
            bindings =
                bindings.iter().flat_map(|binding| pinned_by(binding, guard, side)).collect();
        }
    }
    bindings.retain(|binding| binding.may_pass(guards));
    bindings
}

/// The same for one side of one guard, if its other side is known.
fn pinned_by<'a>(binding: &Binding<'a>, guard: &Guard, side: usize) -> Vec<Binding<'a>> {
    let Some(sides) = guard.sides() else { return vec![binding.clone()] };
    let known = binding.apply(sides[1 - side]);
    let values = match (guard, known.label_name()) {
        _ if !is_ground(&known) => return vec![binding.clone()],
        (Guard::Sublabel { is_negated: false, order, .. }, Some(name)) => {
            let names = if side == 0 { order.below(name) } else { order.above(name) };
            names
                .into_iter()
                .map(|name| Term { head: Head::Label(name), ..known.clone() })
                .collect()
        }
        (Guard::Equal(..) | Guard::Sublabel { is_negated: false, .. }, _) => vec![known],
        _ => return vec![binding.clone()],
    };
    let matched = |value: &Term| {
        let mut binding = binding.clone();
        binding.matches(sides[side], value).then_some(binding)
    };
    values.iter().filter_map(matched).collect()
}
