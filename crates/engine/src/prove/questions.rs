//! Which questions a table asks about its labels: those whose answers the rules can see.

use eacheck_algebra::{Algebra, Equation, Guard, Head, Kind, Sort, Term};
use eacheck_evidence::symbolic::{Label, Pattern, Patterns, Question, Symbol};
use itertools::Itertools;

/// Questions that are asked in turn, until one gets a no.
pub(super) type Chain = Vec<Question>;

/// A pattern that a rule or a question spells out, with the kind of what it matches.
pub(super) type Mention = (Kind, Pattern);

#[derive(Clone, Default)]
pub(super) struct Questions {
    /// The labels that the model is about.
    pub subjects: Vec<Pattern>,
    pub mentioned: Vec<Mention>,
    sees: Sees,
}

/// What the rules can tell of two labels, beside whether they are equal.
#[derive(Clone, Copy, Default)]
struct Sees {
    variables: bool,
    names: bool,
    arguments: bool,
    order: bool,
}

impl Questions {
    /// Only whether a value is one of these.
    pub fn only(mentioned: Vec<Mention>) -> Questions {
        Questions { mentioned, ..Questions::default() }
    }

    pub fn of_rules(algebra: &Algebra, subjects: Vec<Pattern>) -> Questions {
        let is_open_name = |part: &Term| matches!(part.head, Head::AnyName(_));
        let sees = Sees {
            variables: algebra.equations().any(asks_for_variable),
            names: algebra.written().flat_map(Term::subterms).any(is_open_name),
            arguments: algebra.equations().any(|it| compares_arguments(algebra, it)),
            order: !algebra.language.order.is_empty(),
        };
        let mut questions = Questions { subjects, mentioned: Vec::new(), sees };
        let fixed =
            [algebra.empty.clone(), algebra.single(&Term::any(0))].into_iter().flat_map(|effect| {
                let named = effect.subterms().filter(|part| part.kind() != Kind::Eff);
                named
                    .filter_map(|it| Some((it.kind(), Pattern::of(algebra, it, &[])?)))
                    .collect_vec()
            });
        questions.mention(algebra.equations().flat_map(|it| mentions(algebra, it)).chain(fixed));
        questions
    }

    /// Adds these, each with its name and its arguments if the rules see those by themselves.
    pub fn mention(&mut self, more: impl IntoIterator<Item = Mention>) {
        for (kind, pattern) in more {
            let mut forms = vec![pattern.clone()];
            if let Some(Label { name, arguments }) = Label::of(&pattern) {
                let by_name = Label { name, arguments: Pattern::Anything };
                forms.extend((self.sees.names || self.sees.order).then(|| by_name.whole()));
                let by_arguments = Label { name: Pattern::Anything, arguments };
                forms.extend(self.sees.arguments.then(|| by_arguments.whole()));
            }
            forms.retain(|form| {
                form.parts().any(|it| it.root().is_some_and(|it| *it != Symbol::Label))
            });
            self.mentioned.extend(forms.into_iter().map(|form| (kind, form)));
        }
        self.mentioned = self.mentioned.iter().unique().cloned().collect();
    }

    /// What is asked of one value by itself.
    pub fn about(&self, kind: Kind, value: &Pattern) -> Vec<Chain> {
        let forms = self.mentioned.iter().filter(|(other, _)| *other == kind);
        forms.map(|(_, form)| vec![Question::Equal(value.clone(), form.clone())]).collect()
    }

    /// What is asked of the arguments of one constructor that are no effects.
    pub fn of_arguments(&self, arguments: &[(Kind, Pattern)]) -> Vec<Chain> {
        let mut earlier =
            self.subjects.iter().map(|subject| (Kind::Lab, subject.clone())).collect_vec();
        let mut chains = Vec::new();
        for argument @ (kind, value) in arguments {
            chains.extend(earlier.iter().flat_map(|other| self.between(argument, other)));
            chains.extend(self.about(*kind, value));
            chains
                .extend((*kind == Kind::Lab && self.sees.variables).then(|| vec![is_named(value)]));
            earlier.push(argument.clone());
        }
        chains
    }

    fn between(
        &self,
        (kind, one): &(Kind, Pattern),
        (other_kind, other): &(Kind, Pattern),
    ) -> Vec<Chain> {
        let equal = |one: &Pattern, other: &Pattern| Question::Equal(one.clone(), other.clone());
        let mut chains = Vec::from_iter((kind == other_kind).then(|| vec![equal(one, other)]));
        let of_named = |question| vec![is_named(one), is_named(other), question];
        let takes = |label: &Pattern, value: &Pattern| {
            vec![is_named(label), equal(&label.part(1), &Pattern::arguments([value.clone()]))]
        };
        match (kind, other_kind) {
            (Kind::Lab, Kind::Lab) => {
                let below = [[other, one], [one, other]]
                    .map(|[l, r]| Question::Below(l.clone(), r.clone()));
                chains.extend(below.map(of_named).into_iter().filter(|_| self.sees.order));
                let parts =
                    [self.sees.names, self.sees.arguments].into_iter().positions(|sees| sees);
                chains.extend(
                    parts.map(|place| of_named(equal(&one.part(place), &other.part(place)))),
                );
            }
            (Kind::Lab, _) if self.sees.arguments => chains.push(takes(one, other)),
            (_, Kind::Lab) if self.sees.arguments => chains.push(takes(other, one)),
            _ => {}
        }
        chains
    }
}

fn is_named(label: &Pattern) -> Question {
    Question::Equal(label.clone(), Pattern::rooted(Symbol::Label, 2))
}

fn asks_for_variable(equation: &Equation) -> bool {
    let mut asked = equation.guards.iter().filter_map(Guard::asks_about);
    asked.any(|index| equation.variables[index].sort == Sort::Label)
}

/// Whether a variable inside a label stands in a second place, or in a guard.
fn compares_arguments(algebra: &Algebra, equation: &Equation) -> bool {
    let places = algebra.open_parts(equation).into_iter().map(|(place, _)| place);
    let parts = places.chain(equation.guard_terms().cloned()).unique().collect_vec();
    let inside = parts.iter().flat_map(Term::pattern_variables);
    !inside.filter(|&index| equation.variables[index].sort == Sort::Arguments).all_unique()
}

/// What the sides and the guards of an equation spell out, with anything for its variables.
fn mentions(algebra: &Algebra, equation: &Equation) -> Vec<Mention> {
    let variables = vec![Pattern::Anything; equation.variables.len()];
    let patterns = Patterns { algebra, equation, variables };
    let places = algebra.open_parts(equation).into_iter().filter(|(_, kind)| *kind != Kind::Eff);
    let mut all = places.map(|(place, kind)| (kind, patterns.value(&place))).collect_vec();
    let label = |name, arguments| (Kind::Lab, Label { name, arguments }.whole());
    for guard in &equation.guards {
        for side in patterns.guard(guard).0.sides() {
            let side = side.replace(&mut |_| Pattern::Anything);
            let of_one = || label(Pattern::Anything, Pattern::arguments([side.clone()]));
            match (side.root(), side.inner()) {
                (Some(Symbol::Label), _) => all.push((Kind::Lab, side)),
                (Some(Symbol::Name(_)), _) => all.push(label(side, Pattern::Anything)),
                (Some(Symbol::Arguments), _) => all.push(label(Pattern::Anything, side)),
                (Some(Symbol::Type(_) | Symbol::Variable), _) => {
                    let is_about_types = guard
                        .asks_about()
                        .is_none_or(|it| equation.variables[it].sort == Sort::Arguments);
                    all.extend(
                        [of_one(), (Kind::Typ, side)].into_iter().filter(|_| is_about_types),
                    );
                }
                _ => {}
            }
        }
    }
    let constants = algebra.notation.constants();
    all.extend(constants.filter_map(|it| Some((it.kind(), Pattern::of(algebra, &it, &[])?))));
    all
}
