//! A variable on one side of a rule can bring in any label. A no over a universe is still a no over
//! all labels if each that is outside has a stand-in inside, and putting stand-ins into a derivation
//! leaves a derivation.

use crate::algebra::{Algebra, Concat, Rule};
use crate::equation::{Equation, Guard, Sort, is_ground};
use crate::kind::Kind;
use crate::limit::TooMany;
use crate::scope::Universe;
use crate::term::{Head, Term};
use itertools::Itertools;

/// How many equations a no may rest on.
const PROVISOS: usize = 2_000;
/// How many ways to fill one pattern are guessed.
const GUESSES: usize = 32;

impl Algebra {
    /// Labels without arguments, or types, whose names are not declared, and which neither `universe`
    /// nor an equation has.
    pub fn fresh(&self, kind: Kind, universe: &Universe) -> impl Iterator<Item = Term> + use<> {
        let known = universe.members().chain(self.equations().flat_map(Equation::terms));
        let declared = self.vocabulary.labels().keys().cloned().map(Head::Label);
        let heads = known.flat_map(Term::subterms).map(|part| part.head.clone());
        let taken = heads.chain(declared).collect_vec();
        let head = move |number: usize| match kind {
            Kind::Typ => Head::Type(format!("Type{number}").into()),
            _ => Head::Label(format!("Label{number}").into()),
        };
        (1..).map(head).filter(move |head| !taken.contains(head)).map(Term::leaf)
    }

    /// A label of the language, with a name that neither `universe` nor an equation has.
    pub(crate) fn fresh_label(&self, universe: &Universe) -> Option<Term> {
        let plain = self.fresh(Kind::Lab, universe).next()?;
        self.labels_called(plain.label_name()?, self.language.shapes.first()?).into_iter().next()
    }

    /// The places for labels and types in a pattern.
    pub(crate) fn places<'a>(&'a self, pattern: &'a Term) -> impl Iterator<Item = &'a Term> {
        pattern.subterms().flat_map(|term| {
            let kinds = match term.head {
                Head::Constructor(index) => self.notation.kinds(index),
                _ => &[],
            };
            term.args.iter().zip(kinds).filter(|(_, kind)| **kind != Kind::Eff).map(|slot| slot.0)
        })
    }

    /// What a universe needs for stand-ins: all that the equations name, a label of each name that
    /// they speak of, and a variable where one can come in and be told from other things.
    pub(crate) fn stand_ins(&self, open: &[Sort], universe: &Universe) -> Vec<Term> {
        let parts = self.equations().flat_map(Equation::terms).flat_map(Term::subterms);
        let (mut needed, patterns): (Vec<Term>, Vec<Term>) =
            parts.filter(|part| part.kind() != Kind::Eff).cloned().partition(is_ground);
        let has = |head: &Head| universe.labels.iter().any(|label| label.head == *head);
        // A guard may hold the bare name of a label that has arguments.
        for label in needed.clone().iter().chain(&patterns).filter(|label| !has(&label.head)) {
            let Some(name) = label.label_name() else { continue };
            needed.extend(self.some_label(name).or_else(|| guesses(label, universe).pop()));
        }
        if universe.labels.iter().all(Term::is_variable) {
            needed.extend(self.fresh_label(universe));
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
    pub(crate) fn has_stand_ins(&self) -> bool {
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
        let variables = patterns.iter().flat_map(|pattern| pattern.pattern_variables());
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
                && case.left.pattern_variables().all_unique()
                && self.places(&case.left).all(|place| matches!(place.head, Head::Any(_)))
                && self.ignores_arguments(case)
        })
    }

    /// The equations on which it depends whether a closed universe is enough.
    pub(crate) fn provisos(&self, open: &[Sort], universe: &Universe) -> Option<Vec<[Term; 2]>> {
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

/// Some of what a label or type with open variables may be, made of the parts of `universe`.
pub(crate) fn guesses(pattern: &Term, universe: &Universe) -> Vec<Term> {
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
    let filled = choices.take(GUESSES).map(|types| pattern.substitute_all(&open, &types));
    filled.cartesian_product(heads).map(|(term, head)| Term { head, ..term }).collect()
}
