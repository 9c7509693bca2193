//! Whether one algebra is a variant of another: it has the same constructors, and agrees with it
//! on effects made of labels without arguments.

use crate::context::samples::Samples;
use eacheck_algebra::{Algebra, Equation, Head, Kind, Term, Universe};
use eacheck_engine::{Budget, Depth, Limits, Oracle};
use itertools::Itertools;
use std::collections::HashMap;

/// The fuel for keeping an effect for comparison.
const EFFECT_PRICE: usize = 3_000;
/// How many of the scope's labels take part even if no rule tells so many apart.
const LABELS: usize = 3;

/// Why an algebra does not count as a variant.
pub(crate) enum Objection {
    Differs(String),
    Undecided,
}

/// Compares the two up to the size bound of `original`.
pub(crate) fn is_variant(
    original: &Algebra,
    variant: &Algebra,
    limits: &Limits,
) -> Result<(), Objection> {
    let other_constructors = || Objection::Differs("it has other constructors".into());
    let positions =
        original.notation.positions_in(&variant.notation).ok_or_else(other_constructors)?;
    let universe = plain_universe(original, variant);
    let mut oracles = [original, variant]
        .map(|algebra| Oracle::new(algebra, with_detours(algebra, &universe, original), limits));
    oracles.iter_mut().for_each(|oracle| oracle.refuel(Budget::VARIANT));
    let mut comparison = Comparison {
        oracles,
        positions,
        kept: Vec::new(),
        by_class: Default::default(),
        objection: None,
    };
    let mut samples = Samples::new(original, &universe, limits).ok_or(Objection::Undecided)?;
    let mut small = Vec::new();
    for size in 0..=original.scope.size.max(2) {
        let level = samples
            .of_size(size, &mut |effect| comparison.is_new(effect))
            .ok_or(Objection::Undecided)?;
        small.extend(level.iter().filter(|_| size <= 2).take(40).cloned());
        comparison.objection.take().map_or(Ok(()), Err)?;
    }
    comparison.same_monoid(&universe, &small)
}

/// Whether it is a named label without arguments.
pub(crate) fn is_plain(label: &Term) -> bool {
    label.label_name().is_some() && label.args.is_empty()
}

/// Labels without arguments: those that rules and cases name, and as many others as one of them
/// can tell apart.
fn plain_universe(original: &Algebra, variant: &Algebra) -> Universe {
    let equations = original.equations().chain(variant.equations()).collect_vec();
    let terms = equations.iter().copied().flat_map(Equation::terms);
    let fixed =
        [original, variant].map(|algebra| [algebra.empty.clone(), algebra.single(&Term::any(0))]);
    let scope = &original.scope.labels;
    // A guard may hold the bare name of a label that has arguments.
    let is_label = |term: &&Term| {
        is_plain(term) && scope.iter().all(|label| label.head != term.head || label == *term)
    };
    let parts = terms.chain(fixed.iter().flatten()).flat_map(Term::subterms);
    let named = parts.filter(is_label).unique().cloned().collect_vec();

    let others = scope
        .iter()
        .filter(|label| is_plain(label) && !named.contains(label))
        .cloned()
        .collect_vec();
    let told_apart = equations.iter().copied().map(Equation::label_variables).max().unwrap_or(0);
    let count = told_apart.max(others.len().min(LABELS)).max(2usize.saturating_sub(named.len()));
    let taken = Universe { labels: [&scope[..], &named].concat(), ..Universe::default() };
    let others = others.into_iter().chain(original.fresh(Kind::Lab, &taken)).take(count);
    let labels = others.chain(named).collect();
    Universe { labels, effect_variables: vec![], ..original.universe() }
}

/// A derivation between plain effects may pass through other labels. Those of the scope then take part.
fn with_detours(algebra: &Algebra, plain: &Universe, original: &Algebra) -> Universe {
    let mut universe = plain.clone();
    algebra.follow_rules(&mut universe);
    if !algebra.keeps_to_its_labels() {
        original.universe().members().for_each(|member| _ = universe.admit(member));
    }
    universe
}

struct Comparison<'a> {
    oracles: [Oracle<'a>; 2],
    /// Where each constructor of the original stands in the variant.
    positions: Vec<usize>,
    /// One effect of each class so far, in both algebras, and whether both classes are complete.
    kept: Vec<([Term; 2], bool)>,
    by_class: [HashMap<Term, usize>; 2],
    objection: Option<Objection>,
}

impl Comparison<'_> {
    fn translated(&self, effect: &Term) -> Term {
        let term = effect.map(|arg| self.translated(arg));
        match term.head {
            Head::Constructor(index) => {
                Term { head: Head::Constructor(self.positions[index]), ..term }
            }
            _ => term,
        }
    }

    /// Whether `effect` is in a new class. Notes an objection if the algebras disagree on that.
    fn is_new(&mut self, effect: &Term) -> bool {
        if self.oracles.iter_mut().any(|oracle| oracle.fuel().check().is_err()) {
            self.objection.get_or_insert(Objection::Undecided);
        }
        if self.objection.is_some() {
            return false;
        }
        let both = [effect.clone(), self.translated(effect)];
        let classes = [0, 1].map(|side| self.oracles[side].canonical(&both[side]).ok());
        let is_complete = classes.iter().all(Option::is_some);
        let matches =
            (0..2).filter_map(|side| self.by_class[side].get(classes[side].as_ref()?).copied());
        let unlisted = self.kept.iter().positions(|(_, is_listed)| !is_complete || !is_listed);
        if matches.chain(unlisted).collect_vec().into_iter().any(|place| self.meets(&both, place)) {
            return false;
        }
        for (known, class) in self.by_class.iter_mut().zip(classes) {
            known.extend(class.map(|class| (class, self.kept.len())));
        }
        self.oracles[0].fuel().charge(EFFECT_PRICE);
        self.kept.push((both, is_complete));
        true
    }

    /// Whether the effect is equivalent to a kept one, or there is an objection.
    fn meets(&mut self, both: &[Term; 2], place: usize) -> bool {
        let kept = &self.kept[place].0;
        let answers = [0, 1].map(|side| {
            self.oracles[side].equivalent(&both[side], &kept[side], Depth::Normal).ok()
        });
        let algebra = self.oracles[0].algebra();
        let only_in = |which| {
            Objection::Differs(format!(
                "{} ~ {} holds only in the {which}",
                algebra.show(&both[0]),
                algebra.show(&kept[0])
            ))
        };
        self.objection = match answers {
            [Some(false), Some(false)] => return false,
            [Some(true), Some(true)] => None,
            [Some(true), Some(false)] => Some(only_in("original")),
            [Some(false), Some(true)] => Some(only_in("variant")),
            _ => Some(Objection::Undecided),
        };
        true
    }

    /// The two mean the same by `0`, `⌈L⌉` and `⊙`.
    fn same_monoid(&mut self, universe: &Universe, small: &[Term]) -> Result<(), Objection> {
        let [original, variant] = [0, 1].map(|side| self.oracles[side].algebra());
        let singles = universe
            .labels
            .iter()
            .map(|label| ("single", original.single(label), variant.single(label)));
        let calls = small.iter().cartesian_product(small).map(|(a, b)| Term::call(a, b));
        let calls =
            calls.map(|call| ("concat", call.clone(), self.translated(&call))).collect_vec();
        for (key, ours, theirs) in
            singles.chain([("empty", original.empty.clone(), variant.empty.clone())]).chain(calls)
        {
            let answer = match (original.reduce(&ours), variant.reduce(&theirs)) {
                (Ok(Some(ours)), Ok(Some(theirs))) => {
                    let ours = self.translated(&ours);
                    self.oracles[1].equivalent(&ours, &theirs, Depth::Normal).ok()
                }
                (Ok(None), Ok(None)) => Some(true),
                (Ok(_), Ok(_)) => Some(false),
                _ => None,
            };
            match answer {
                Some(true) => {}
                Some(false) => {
                    return Err(Objection::Differs(format!("its `{key}` is another one")));
                }
                None => return Err(Objection::Undecided),
            }
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use eacheck_algebra::toy::{rows, unions};

    const LABELS: &str = "'A', 'B', 'W Int', 'W Bool'";

    fn difference(variant: &Algebra) -> Option<String> {
        let original = rows("swap = '<L | <M | r>> ~ <M | <L | r>>'", LABELS);
        match is_variant(&original, variant, &Limits::default()) {
            Ok(()) => None,
            Err(Objection::Differs(how)) => Some(how),
            Err(Objection::Undecided) => panic!("it is undecided"),
        }
    }

    #[test]
    fn a_variant_may_differ_on_labels_with_arguments_and_on_nothing_else() {
        let swap = |guard| {
            rows(&format!("swap = '<l S | <m T | r>> ~ <m T | <l S | r>> if {guard}'"), LABELS)
        };
        assert_eq!(difference(&swap("l != m")), None);
        assert!(difference(&swap("l = m")).unwrap().ends_with("only in the original"));
        assert!(difference(&unions("", LABELS)).unwrap().contains("other constructors"));
    }
}
