//! Labels beyond the scope: those that the rules name, and those that they lead to. A variable on one
//! side of a rule only is *open*: it leads anywhere.

use super::fresh::{guesses, is_small};
use crate::algebra::{Algebra, Rule};
use crate::labels::scope::Universe;
use crate::limit::TooMany;
use crate::terms::equation::{Binding, Equation, Guard, Sort, is_ground};
use crate::terms::kind::Kind;
use crate::terms::term::{Head, Term};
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
    /// Whether no step, either way, brings a label or a type into an effect that lacks it.
    pub fn keeps_to_its_labels(&self) -> bool {
        let has_all = |side: &Term, other: &Term| {
            other.pattern_variables().all(|index| side.pattern_variables().contains(&index))
                && self.places(other).all(|place| self.places(side).contains(place))
        };
        self.equations()
            .all(|Equation { left, right, .. }| has_all(left, right) && has_all(right, left))
    }

    /// Whether a step may bring a label or a type into an effect that has none.
    pub fn makes_labels_from_nothing(&self) -> bool {
        let is_bare = |side: &Term| self.places(side).next().is_none();
        let gains = |side: &Term, other: &Term| {
            let is_new = |index| !side.pattern_variables().contains(&index);
            is_bare(side) && (!is_bare(other) || other.pattern_variables().any(is_new))
        };
        let mut rules = self.rules.iter().map(|rule| &rule.equation);
        rules.any(|Equation { left, right, .. }| gains(left, right) || gains(right, left))
    }

    fn passes_types(&self) -> bool {
        let takes_type = |part: &Term| matches!(part.head, Head::Constructor(index) if self.notation.kinds(index).contains(&Kind::Typ));
        self.written().flat_map(Term::subterms).any(takes_type)
    }

    /// The labels and types that an equation names, and that the scope lacks.
    pub fn foreign_to_scope(&self, equation: &Equation) -> Vec<Term> {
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

    /// What a derivation between these effects is likely to need: their own labels, and those that the rules
    /// name or make.
    pub fn universe_around(&self, effects: &[&Term]) -> Universe {
        let mut universe = Universe::default();
        let named = self.written().flat_map(Term::subterms).filter(|part| part.kind() != Kind::Eff);
        let named = named.filter(|part| is_ground(part) && self.can_come_in(part));
        effects
            .iter()
            .copied()
            .chain(&self.scope.constants)
            .chain(named)
            .for_each(|it| _ = universe.admit(it));
        if !self.keeps_to_its_labels() {
            let scope = self.universe();
            let spare = scope.labels.iter().take(2usize.saturating_sub(universe.labels.len()));
            let spare = spare.chain(scope.types.first().filter(|_| self.passes_types()));
            spare.filter(|it| !it.is_variable()).for_each(|it| _ = universe.admit(it));
            // The effects may have any arguments in their labels, and so may what is made of those.
            let wider = Algebra { language: self.language.with_instances(), ..self.clone() };
            wider.add_steps_from(&mut universe, |steps, _| steps.made);
        }
        universe
    }

    /// Adds the labels that the rules and cases make of those in `universe`, as `{State T} ~ {Get T}` does, and
    /// some for the open variables.
    pub fn follow_rules(&self, universe: &mut Universe) {
        let fresh = [self.fresh_label(universe), self.fresh(Kind::Typ, universe).next()];
        let variables = self.language.polymorphic.iter().map(|&kind| Term::variable(kind, 1));
        let asks =
            self.equations().flat_map(|it| &it.guards).any(|it| matches!(it, Guard::Variable(_)));
        let fresh = fresh.into_iter().flatten().chain(variables.filter(|_| asks)).collect_vec();
        // Guesses come second, so that they do not crowd out what is certain to be made.
        self.add_steps_from(universe, |steps, _| steps.made);
        self.add_steps_from(universe, |Steps { made, unfinished, open, .. }, universe| {
            let guessed = unfinished.iter().unique().flat_map(|pattern| guesses(pattern, universe));
            // A variable for all the arguments of a name may stand for none.
            let named = unfinished.iter().filter(|pattern| pattern.label_name().is_some());
            let bare = named.map(|pattern| Term::leaf(pattern.head.clone()));
            let all = made.into_iter().chain(fresh.iter().cloned()).chain(guessed).chain(bare);
            all.filter(|_| !open.is_empty()).collect()
        });
    }

    /// Adds what `wanted` takes from the steps over `universe`, again and again.
    fn add_steps_from(
        &self,
        universe: &mut Universe,
        wanted: impl Fn(Steps, &Universe) -> Vec<Term>,
    ) {
        let most = universe.members().count() + ADDITIONS;
        while universe.members().count() <= most
            && let Ok(steps) = self.steps(universe)
        {
            let (before, found) = (universe.members().count(), wanted(steps, universe));
            for term in
                found.iter().filter(|term| is_small(term) && self.can_come_in(term)).unique()
            {
                if !universe.covers(term)
                    && !universe.clashes_with(term)
                    && universe.members().count() < before + ADDITIONS
                {
                    universe.admit(term);
                }
            }
            if universe.members().count() == before {
                break;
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

    /// A rule that can bring any type into a constructor, if the scope's types may not stand for all.
    pub fn rule_with_foreign_type(&self) -> Option<&Rule> {
        let slots = |equation: &Equation| {
            let parts = self.open_parts(equation).into_iter();
            parts.filter(|(_, kind)| *kind == Kind::Typ).map(|(slot, _)| slot)
        };
        let types = self.universe().types;
        let singles_out = |equation: &Equation| {
            slots(equation).any(|slot| match slot.head {
                Head::Any(_) => equation.guard_terms().any(|side| side.contains(&slot)),
                _ => !types.contains(&slot),
            })
        };
        let brings_in = |Rule { equation, .. }: &&Rule| {
            let is_new =
                |slot: &Term| equation.left.contains(slot) != equation.right.contains(slot);
            slots(equation).any(|slot| is_new(&slot) && !types.contains(&slot))
        };
        self.rules.iter().find(brings_in).filter(|_| self.equations().any(singles_out))
    }

    /// Whether no open variable can bring anything into these effects, however they are rewritten.
    pub fn confines(&self, effects: &[&Term]) -> bool {
        self.reach(effects).is_some()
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
            made.iter().all(is_small).then_some(())?;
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
