//! Labels beyond the scope: those that the rules name, and those that they lead to.
//!
//! A no over one universe is a no over all labels if no step leads out of the universe. A variable
//! on one side only is *open*: it leads anywhere. The universe is then still enough if all that is
//! outside has a stand-in inside, and putting stand-ins into a derivation leaves a derivation.

use crate::algebra::{Algebra, Concat, Rule};
use crate::equation::{Binding, Equation, Guard, Sort, is_ground, variables_in};
use crate::kind::Kind;
use crate::limit::TooMany;
use crate::scope::Universe;
use crate::term::{Head, Term};
use itertools::Itertools;

/// How many labels and types the rules may add before they are taken to add endlessly many.
const ADDITIONS: usize = 32;
/// How many ways to fill one rule are tried.
const ATTEMPTS: usize = 1_000_000;
/// How many equations a no may rest on.
const PROVISOS: usize = 2_000;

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
            variables_in(other).all(|index| variables_in(side).contains(&index))
                && self.places(other).all(|place| self.places(side).contains(place))
        };
        self.equations()
            .all(|Equation { left, right, .. }| has_all(left, right) && has_all(right, left))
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

    /// The scope's universe, with all that the rules and cases name.
    pub fn wide_universe(&self) -> Universe {
        let mut universe = self.universe();
        self.equations()
            .flat_map(|equation| self.foreign_to_scope(equation))
            .for_each(|term| _ = universe.admit(&term));
        universe
    }

    /// Adds the labels that the rules and cases make of those in `universe`, as
    /// `{State T} ~ {Get T}` does. A no over the result holds over all labels, provided that the
    /// returned equations can be derived. `None` if the result is not known to be enough.
    pub fn close_under_rules(&self, universe: &mut Universe) -> Option<Vec<[Term; 2]>> {
        let most = universe.members().count() + ADDITIONS;
        let fresh = [Kind::Lab, Kind::Typ].map(|kind| self.fresh(kind, universe).next());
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
            let is_new = |term: &Term| !universe.covers(term) && self.is_well_formed(term);
            let new = made.into_iter().filter(is_new).unique().take(ADDITIONS).collect_vec();
            if new.is_empty() {
                return self.provisos(&open, universe).filter(|_| !is_endless);
            }
            if universe.members().count() > most {
                return None;
            }
            new.iter().for_each(|term| _ = universe.admit(term));
        }
    }

    /// Whether no open variable can bring anything into these effects, however they are rewritten.
    /// Stand-ins keep a no, but not a list of all residuals, which needs this.
    pub fn confines(&self, effects: &[&Term]) -> bool {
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
                return open.iter().all(|&sort| sort == Sort::Arguments)
                    && unfinished.iter().all(is_plain);
            }
            made.iter().take(ADDITIONS).for_each(|term| _ = universe.admit(term));
        }
        false
    }

    /// Labels without arguments, or types, whose names neither `universe` nor an equation has.
    pub fn fresh(&self, kind: Kind, universe: &Universe) -> impl Iterator<Item = Term> + use<> {
        let known = universe.members().chain(self.equations().flat_map(Equation::terms));
        let taken = known.flat_map(Term::subterms).map(|part| part.head.clone()).collect_vec();
        let head = move |number: usize| match kind {
            Kind::Typ => Head::Type(format!("Type{number}").into()),
            _ => Head::Label(format!("Label{number}").into()),
        };
        (1..).map(head).filter(move |head| !taken.contains(head)).map(Term::leaf)
    }

    /// A variable may stand for a whole list of arguments, which does not fit everywhere.
    fn is_well_formed(&self, term: &Term) -> bool {
        self.is_well_kinded(term) && term.subterms().all(|part| part.head != Head::Arguments)
    }

    /// The places for labels and types in a pattern.
    fn places<'a>(&'a self, pattern: &'a Term) -> impl Iterator<Item = &'a Term> {
        pattern.subterms().flat_map(|term| {
            let kinds = match term.head {
                Head::Constructor(index) => self.notation.kinds(index),
                _ => &[],
            };
            term.args.iter().zip(kinds).filter(|(_, kind)| **kind != Kind::Eff).map(|slot| slot.0)
        })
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
        let is_given = |index: &usize| variables_in(from).contains(index);
        let one_sided = variables_in(to).filter(|index| !is_given(index)).collect_vec();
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
                    steps.is_endless |= variables_in(&term).any(|index| equation.is_effect(index));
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

    /// What a universe needs for stand-ins: all that the equations name, a label of each name that
    /// they speak of, and a variable where one can come in and be told from other things.
    fn stand_ins(&self, open: &[Sort], universe: &Universe) -> Vec<Term> {
        let parts = self.equations().flat_map(Equation::terms).flat_map(Term::subterms);
        let (mut needed, patterns): (Vec<Term>, Vec<Term>) =
            parts.filter(|part| part.kind() != Kind::Eff).cloned().partition(is_ground);
        let has = |head: &Head| universe.labels.iter().any(|label| label.head == *head);
        // A guard may hold the bare name of a label that has arguments.
        let names = self.scope.labels.iter().filter(|label| !has(&label.head));
        needed.extend(
            names
                .filter(|label| needed.contains(&Term::leaf(label.head.clone())))
                .cloned()
                .collect_vec(),
        );
        let lacking =
            patterns.iter().filter(|pattern| pattern.label_name().is_some() && !has(&pattern.head));
        for pattern in lacking {
            let declared = self.scope.labels.iter().find(|label| label.head == pattern.head);
            needed.extend(declared.cloned().or_else(|| guesses(pattern, universe).pop()));
        }
        if universe.labels.iter().all(Term::is_variable) {
            needed.extend(self.fresh(Kind::Lab, universe).next());
        }
        if open.contains(&Sort::Effect) && universe.effect_variables.is_empty() {
            needed.push(Term::variable(Kind::Eff, 1));
        }
        for (sort, kind) in [(Sort::Label, Kind::Lab), (Sort::Arguments, Kind::Typ)] {
            if self.asks_for_variable(sort) && !universe.of_kind(kind).iter().any(Term::is_variable)
            {
                needed.push(Term::variable(kind, 1));
            }
        }
        needed
    }

    fn asks_for_variable(&self, sort: Sort) -> bool {
        self.guards()
            .any(|(guard, its_sort)| matches!(guard, Guard::Variable(_)) && its_sort == sort)
    }

    /// Whether a guard `x != y` compares things of this sort.
    fn tells_apart(&self, sort: Sort) -> bool {
        self.guards()
            .any(|(guard, its_sort)| matches!(guard, Guard::Different(..)) && its_sort == sort)
    }

    /// Every guard, with the sort of what it asks about.
    fn guards(&self) -> impl Iterator<Item = (&Guard, Sort)> {
        self.equations().flat_map(|equation| {
            equation.guards.iter().map(move |guard| (guard, sort_of(guard, equation)))
        })
    }

    /// Whether no equation can tell a label from another of its name, except by naming it.
    fn has_stand_ins(&self) -> bool {
        let has_names = self
            .rules
            .iter()
            .flat_map(|rule| rule.equation.terms())
            .flat_map(Term::subterms)
            .any(|part| part.kind() == Kind::Lab && !is_ground(part));
        self.rules.iter().all(|rule| self.ignores_arguments(&rule.equation))
            && self.concat_ignores_labels()
            && self.guards().all(|(guard, sort)| match (guard, sort) {
                (Guard::Sublabel { .. }, _) | (_, Sort::Arguments) => false,
                // A constant stands in for a variable of its kind.
                (Guard::Different(..) | Guard::Variable(_), Sort::Own(_)) => false,
                _ => true,
            })
            && !(has_names && self.tells_apart(Sort::Label))
    }

    /// Whether arguments are only ever matched whole, and never pass from one place to another.
    fn ignores_arguments(&self, rule: &Equation) -> bool {
        let places = self.places(&rule.left).chain(self.places(&rule.right));
        let patterns = places.filter(|place| !is_ground(place)).unique().collect_vec();
        let is_whole = |pattern: &&Term| match &*pattern.args {
            [] => true,
            [only] => pattern.kind() == Kind::Lab && matches!(only.head, Head::Any(_)),
            _ => false,
        };
        let variables = patterns.iter().flat_map(|pattern| variables_in(pattern));
        patterns.iter().all(is_whole)
            && !rule.looks_into_labels()
            && variables.filter(|&index| rule.variables[index].sort == Sort::Arguments).all_unique()
            && rule.guard_terms().all(|side| side.args.is_empty() || is_ground(side))
    }

    /// The first case that matches applies, so a stand-in must not make an earlier one match.
    fn concat_ignores_labels(&self) -> bool {
        let Concat::Cases(cases) = &self.concat else { return true };
        cases.iter().all(|case| {
            case.guards.iter().all(|guard| matches!(guard, Guard::Variable(_)))
                && variables_in(&case.left).all_unique()
                && self.places(&case.left).all(|place| matches!(place.head, Head::Any(_)))
                && self.ignores_arguments(case)
        })
    }

    /// The equations on which it depends whether a closed universe is enough.
    fn provisos(&self, open: &[Sort], universe: &Universe) -> Option<Vec<[Term; 2]>> {
        let meets_new_names =
            open.iter().any(|sort| !matches!(sort, Sort::Arguments | Sort::Own(_)));
        let tells_labels_apart = self.tells_apart(Sort::Name) || self.tells_apart(Sort::Label);
        match &self.concat {
            _ if open.is_empty() => Some(vec![]),
            _ if !self.has_stand_ins() => None,
            _ if !(meets_new_names && tells_labels_apart) => Some(vec![]),
            // One stand-in for two new labels would break `l != m`, so they are deleted instead.
            Concat::Constructor(_) => self.rules_after_deletion(universe).ok(),
            Concat::Cases(_) => None,
        }
    }

    /// What is left of the instances of the rules when labels with new names are deleted.
    fn rules_after_deletion(&self, universe: &Universe) -> Result<Vec<[Term; 2]>, TooMany> {
        let mut equations = Vec::new();
        for Rule { equation, .. } in &self.rules {
            let wider = self.with_new_labels(universe, equation.label_variables());
            for instance in self.instances(equation, &wider, PROVISOS)? {
                let sides = [instance.left, instance.right];
                let kept = sides.each_ref().map(|side| self.without_new_labels(side, universe));
                equations.extend((kept != sides && kept[0] != kept[1]).then_some(kept));
            }
        }
        Ok(equations.into_iter().unique().collect())
    }

    /// `universe` with `count` more labels, and as many more label variables.
    fn with_new_labels(&self, universe: &Universe, count: usize) -> Universe {
        let variables = (1..).map(|number| Term::variable(Kind::Lab, number));
        let mut wider = universe.clone();
        wider.labels.extend(self.fresh(Kind::Lab, universe).take(count));
        wider.labels.extend(variables.filter(|variable| !universe.covers(variable)).take(count));
        wider
    }

    /// A constructor with a label outside `universe` gives way to its first effect, or to `0`.
    fn without_new_labels(&self, effect: &Term, universe: &Universe) -> Term {
        let effect = effect.map(|arg| match arg.kind() {
            Kind::Eff => self.without_new_labels(arg, universe),
            _ => arg.clone(),
        });
        if effect.args.iter().all(|arg| arg.kind() != Kind::Lab || universe.covers(arg)) {
            return effect;
        }
        effect.effects().next().unwrap_or(&self.empty).clone()
    }
}

impl Equation {
    /// How many labels it can tell apart, besides those that it names.
    pub fn label_variables(&self) -> usize {
        self.variables
            .iter()
            .filter(|variable| matches!(variable.sort, Sort::Label | Sort::Name))
            .count()
    }
}

fn sort_of(guard: &Guard, equation: &Equation) -> Sort {
    let in_sides = guard.sides().into_iter().flatten().find_map(|side| match side.head {
        Head::Any(index) => Some(index),
        _ => None,
    });
    guard.asks_about().or(in_sides).map_or(Sort::Label, |index| equation.variables[index].sort)
}

/// `binding` with each choice of the values that guards like `m = Get` and `L <: M` give.
fn pinned(binding: &Binding, guards: &[Guard]) -> Vec<Binding> {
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
fn pinned_by(binding: &Binding, guard: &Guard, side: usize) -> Vec<Binding> {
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

/// Some of what a label or type with open variables may be, made of the parts of `universe`.
fn guesses(pattern: &Term, universe: &Universe) -> Vec<Term> {
    let heads = match pattern.head {
        Head::Any(_) => return vec![],
        Head::AnyName(_) => {
            let named = universe
                .labels
                .iter()
                .filter(|label| !label.is_variable() && label.args.len() == pattern.args.len());
            named.map(|label| label.head.clone()).unique().collect()
        }
        _ => vec![pattern.head.clone()],
    };
    let open = pattern
        .subterms()
        .filter(|part| matches!(part.head, Head::Any(_)))
        .unique()
        .cloned()
        .collect_vec();
    let choices = open.iter().map(|_| universe.types.iter().cloned()).multi_cartesian_product();
    let filled = choices.take(ADDITIONS).map(|types| pattern.substitute_all(&open, &types));
    filled.cartesian_product(heads).map(|(term, head)| Term { head, ..term }).collect()
}
