//! The general ways to weaken a rule, and putting back a monoid law that went with it.

use eacheck_algebra::{Algebra, Equation, Guard, Head, MonoidLaw, Sort, Term};
use eacheck_engine::{Depth, Limits, Oracle};
use itertools::Itertools;

/// The most variables of a rule that edits work on. The edits grow exponentially with them.
const VARIABLES: usize = 3;

/// Weaker forms of `rule`: with effect variables narrowed to single labels, with one more guard,
/// or with both.
pub(super) fn weakenings(algebra: &Algebra, rule: &Equation) -> Vec<Equation> {
    let variables = of_sort(rule, Sort::Effect)
        .into_iter()
        .filter(|&variable| !is_open_end(algebra, rule, variable));
    let narrowed = variables.powerset().map(|variables| {
        variables.into_iter().fold(rule.clone(), |rule, variable| narrow(algebra, rule, variable))
    });
    let with_guards = |rule: Equation| [guarded(algebra, &rule), vec![rule]].concat();
    narrowed.flat_map(with_guards).filter(|weaker| weaker != rule).collect()
}

/// Whether the cases of `concat` recurse down to this variable on both sides, as they do to the
/// tail of a row. A rule that held for only some tails could not survive concatenation.
fn is_open_end(algebra: &Algebra, rule: &Equation, variable: usize) -> bool {
    let (end, other) = (Term::any(variable), Term::any(rule.variables.len()));
    let reaches = |call: &Term, side: &Term| {
        let whole = algebra.reduce(&call.substitute(&end, side));
        matches!(whole, Ok(Some(result)) if result.contains(call))
    };
    [Term::call(&end, &other), Term::call(&other, &end)]
        .iter()
        .any(|call| reaches(call, &rule.left) && reaches(call, &rule.right))
}

fn of_sort(rule: &Equation, sort: Sort) -> Vec<usize> {
    let is_used = |&index: &usize| {
        let mut parts = rule.left.subterms().chain(rule.right.subterms());
        parts.any(|part| part.head == Head::Any(index) || part.head == Head::AnyName(index))
    };
    rule.variables
        .iter()
        .positions(|variable| variable.sort == sort)
        .filter(is_used)
        .take(VARIABLES)
        .collect()
}

/// The rule with `pattern` for a variable. A guard that it be a variable no longer applies.
fn refined(mut rule: Equation, variable: usize, pattern: &Term) -> Equation {
    let put = |term: &Term| term.substitute(&Term::any(variable), pattern);
    rule.guards.retain(|guard| guard.asks_about() != Some(variable));
    rule.guards = rule.guards.iter().map(|guard| guard.map(put)).collect();
    Equation { left: put(&rule.left), right: put(&rule.right), ..rule }
}

/// `a` becomes `⌈L⌉`.
fn narrow(algebra: &Algebra, mut rule: Equation, variable: usize) -> Equation {
    let label = Term::any(algebra.add_variable(&mut rule, Sort::Label));
    refined(rule, variable, &algebra.single(&label))
}

/// Each `L` becomes `l S`.
fn with_names(algebra: &Algebra, rule: &Equation) -> Equation {
    of_sort(rule, Sort::Label).into_iter().fold(rule.clone(), |mut rule, variable| {
        let name = algebra.add_variable(&mut rule, Sort::Name);
        let arguments = Term::any(algebra.add_variable(&mut rule, Sort::Arguments));
        refined(rule, variable, &Term::new(Head::AnyName(name), [arguments]))
    })
}

/// The rule with each guard that compares two of its labels, names, argument lists or own values.
fn guarded(algebra: &Algebra, rule: &Equation) -> Vec<Equation> {
    let named = with_names(algebra, rule);
    let comparisons = [(rule, Sort::Label), (&named, Sort::Name), (&named, Sort::Arguments)];
    let own = algebra.notation.own_kinds().map(|kind| (rule, Sort::Own(kind)));
    let pairs = comparisons.into_iter().chain(own).flat_map(|(rule, sort)| {
        of_sort(rule, sort).into_iter().tuple_combinations().map(move |pair| (rule, pair))
    });
    let mut rules = Vec::new();
    for (rule, (one, other)) in pairs {
        // Different names imply different labels, so that guard would only be clutter.
        let is_implied = |guard: &Guard| matches!(guard, Guard::Different(left, right) if [&left.head, &right.head] == [&Head::AnyName(one), &Head::AnyName(other)]);
        let [one, other] = [one, other].map(Term::any);
        let guards = [Guard::Different(one.clone(), other.clone()), Guard::Equal(one, other)];
        if guards.iter().all(|guard| !rule.guards.contains(guard)) {
            rules.extend(guards.map(|guard| {
                let kept = rule
                    .guards
                    .iter()
                    .filter(|other| matches!(guard, Guard::Equal(..)) || !is_implied(other))
                    .cloned();
                Equation { guards: kept.chain([guard.clone()]).collect(), ..rule.clone() }
            }));
        }
    }
    rules.extend((named != *rule).then_some(named));
    rules.extend(ordered(algebra, rule));
    rules
}

/// The rule with each guard that puts one of its labels below another, or keeps it from there.
fn ordered(algebra: &Algebra, rule: &Equation) -> Vec<Equation> {
    let order = &algebra.scope.sublabels;
    let labels = if order.is_empty() { Vec::new() } else { of_sort(rule, Sort::Label) };
    let pairs = labels.into_iter().map(Term::any).permutations(2).cartesian_product([false, true]);
    let guards = pairs.map(|(pair, is_negated)| {
        let (left, right, order) = (pair[0].clone(), pair[1].clone(), order.clone());
        Guard::Sublabel { left, right, is_negated, order }
    });
    let with = |guard| Equation { guards: [&rule.guards[..], &[guard]].concat(), ..rule.clone() };
    guards.filter(|guard| !rule.guards.contains(guard)).map(with).collect()
}

/// Adds each monoid law that the rules do not give.
pub(super) fn restore_monoid_laws(algebra: &mut Algebra, limits: &Limits) {
    for law in MonoidLaw::ALL {
        let (name, Some(law)) = (law.rule_name(), algebra.monoid_rule(law)) else { return };
        if Oracle::new(algebra, algebra.universe(), limits)
            .derive(&law.left, &law.right, Depth::Glance)
            .is_err()
        {
            let mut names = std::iter::once(name.to_owned())
                .chain((2..).map(|number| format!("{name}-{number}")));
            let name =
                names.find(|name| !algebra.definition.rules.contains_key(name)).unwrap_or_default();
            algebra.set_rule(&name, Some(law));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use eacheck_algebra::toy::{rows, unions};

    fn weaker(algebra: &Algebra) -> Vec<Equation> {
        weakenings(algebra, &algebra.rules[0].equation)
    }

    #[test]
    fn an_effect_variable_narrows_to_a_label() {
        let algebra = unions("twice = 'a + a ~ a'", "'A'");
        let texts =
            weaker(&algebra).iter().map(|rule| algebra.notation.show_rule(rule)).collect_vec();
        assert!(texts.contains(&"{L} + {L} ~ {L}".into()), "{texts:?}");
    }

    #[test]
    fn the_tail_of_a_row_stays_open_and_its_labels_get_guards() {
        let algebra = rows("swap = '<L | <M | r>> ~ <M | <L | r>>'", "'A', 'B'");
        let texts =
            weaker(&algebra).iter().map(|rule| algebra.notation.show_rule(rule)).collect_vec();
        assert!(texts.iter().all(|text| text.matches("| r>>").count() == 2), "{texts:?}");
        assert!(texts.iter().any(|text| text.ends_with("if L != M")), "{texts:?}");
        assert!(texts.iter().any(|text| text.ends_with("if l != m")), "{texts:?}");
    }

    #[test]
    fn only_the_monoid_laws_that_do_not_follow_are_put_back() {
        let mut algebra = unions("unit = 'a + {} ~ a'\nswap = 'a + b ~ b + a'", "'A'");
        restore_monoid_laws(&mut algebra, &Limits::default());
        let added = algebra.rules[2..].iter().map(|rule| &*rule.name).collect_vec();
        assert_eq!(added, [MonoidLaw::Associativity.rule_name()]);
    }
}
