//! When the search uses what the language says of labels. Most proofs need none of it.

use super::calculate::equivalences;
use super::calls::Calls;
use super::plan::Hint;
use eacheck_algebra::{Algebra, Guard, Head, Kind, Sort, Term};
use eacheck_evidence::logic::{Atom, Axiom, Branch, Source, conjuncts};
use eacheck_evidence::symbolic::{Function, Label, Pattern, Question, Symbol};
use itertools::Itertools;

/// Whether the algebra can tell a label that has a name from one that is a variable.
pub(super) fn sees_names(algebra: &Algebra) -> bool {
    let is_named = |part: &Term| matches!(part.head, Head::Label(_) | Head::AnyName(_));
    let asks = |equation: &eacheck_algebra::Equation| {
        equation.guards.iter().any(|guard| {
            let is_label = |index: usize| equation.variables[index].sort == Sort::Label;
            matches!(guard, Guard::Sublabel { .. }) || guard.asks_about().is_some_and(is_label)
        })
    };
    algebra.written().flat_map(Term::subterms).any(is_named)
        || algebra.equations().any(asks)
        || !algebra.language.order.is_empty()
}

/// The values in the language that are no effects, as far as they are evaluated.
fn values<'b>(branch: &'b Branch) -> impl Iterator<Item = &'b (Kind, Pattern)> {
    let others = branch.members().filter(|(kind, _)| *kind != Kind::Eff);
    others.filter(|(_, value)| branch.evaluate(value) == *value)
}

pub(super) fn has_label(branch: &Branch, sides: &[Pattern; 2]) -> bool {
    let mut labels = values(branch).filter(|(kind, _)| *kind == Kind::Lab);
    labels.any(|(_, label)| sides.iter().any(|side| side.has(label)))
}

/// What a sample of `goal` needs in order to show the rules all that they can see.
pub(super) fn for_samples(branch: &Branch, goal: Option<&[Pattern; 2]>) -> Vec<Hint> {
    let known = equivalences(branch);
    let is_seen = |label: &Pattern| {
        let mut sides = known.iter().chain(goal).flatten();
        goal.is_none() || sides.any(|side| side.has(label))
    };
    let hint = |(_, label): &(Kind, Pattern)| match Label::of(label) {
        None => label.root().is_none().then_some(Axiom::Roots(Kind::Lab)),
        Some(Label { name, arguments }) => match (name.root(), arguments.root()) {
            (Some(Symbol::Name(name)), None) => Some(Axiom::ListedName(name.clone())),
            _ => None,
        },
    };
    let labels = values(branch).filter(|(kind, label)| *kind == Kind::Lab && is_seen(label));
    labels.filter_map(|member| Some(Hint::axiom(hint(member)?, &member.1))).collect()
}

/// What is known of a value from what a substitution has made of it.
pub(super) fn for_substitutions(branch: &Branch, calls: &Calls) -> Vec<Hint> {
    let mut hints = Vec::new();
    for call in &calls.stuck {
        let Pattern::Call(Function::Substituted, inner) = call else { continue };
        let (before, after) = (&inner[0], branch.evaluate(call));
        if let (None, Some(root)) = (before.root(), after.root()) {
            let form = Pattern::rooted(root.clone(), after.inner().len());
            hints.push(Hint::axiom(Axiom::SubstitutionRoot(form), before));
        }
    }
    hints
}

/// All the rest, for a branch that cannot be finished otherwise. It may be impossible.
pub(super) fn last_resorts(branch: &Branch) -> Vec<Hint> {
    let (language, mut hints) = (&branch.world.algebra.language, Vec::new());
    for (kind, value) in
        branch.members().filter(|(_, value)| value.root() == Some(&Symbol::Variable))
    {
        hints.push(Hint::axiom(Axiom::Roots(*kind), value));
        hints.push(Hint::axiom(Axiom::ListedVariable(*kind), value));
    }
    for (kind, value) in values(branch) {
        hints.push(Hint::axiom(Axiom::NoSubstitution(*kind), value));
        hints.push(Hint::axiom(Axiom::Roots(*kind), value));
        if let Some(Label { name, .. }) = Label::of(value) {
            let listed = language.labels.iter().filter_map(Term::label_name).unique();
            let own = listed.filter(|listed| Pattern::name(listed) == name).cloned();
            let axioms = own.map(Axiom::ListedName).chain([Axiom::Listed, Axiom::Shapes]);
            hints.extend(axioms.map(|axiom| Hint::axiom(axiom, value)));
        }
    }
    for (atom, truth) in branch.evaluated() {
        let (Atom::Asked(question), true) = (atom, truth) else { continue };
        for part in conjuncts(question) {
            if let Question::Below(x, y) = &part {
                hints.push(Hint::new(Source::Axiom(Axiom::Order), [("x", x), ("y", y)]));
            }
        }
    }
    hints
}
