//! What ties the checkers to the definitions: the algebra with one sort, and the proofs that it is
//! the same algebra.

use crate::language::{Exported, GROUP, Language};
use crate::script::Script;
use crate::text::{by_match, filled, list, long_list};
use crate::{concat, definitions, rules, theory};
use itertools::Itertools;

/// The checkers up to those that have these lemmas, each after the glue that it needs.
pub fn checkers(script: &Script, lemmas: &[&str]) -> Exported<String> {
    let language = script.language;
    let first = [
        concat::equation(language.algebra),
        theory::TREES.into(),
        labels(language)?,
        theory::LABELS.into(),
        operators(language)?,
        theory::OPERATORS.into(),
        instances_are_the_rules(language)?,
        theory::DERIVATIONS.into(),
        theory::CALLS.into(),
        script.calls.definitions()?,
    ];
    let last = "Transparent empty single concat name.\n";
    let checkers = theory::checkers_with(lemmas).into_iter().chain([last]);
    Ok(first.iter().map(String::as_str).chain(checkers).join("\n"))
}

fn labels(language: &Language) -> Exported<String> {
    let labels: Vec<_> =
        language.labels().iter().map(|label| language.closed(label)).try_collect()?;
    let has_order = !language.algebra.scope.sublabels.is_empty();
    Ok(format!(
        "Definition labels : list label := {}.\n{}\
         Definition exempt (L M : label) : bool := {}.\n\
         Definition unrelated (L M : label) : Prop := {}.\n",
        long_list(&labels),
        by_match("Definition number (L : label) : nat", "L", labels.iter().cloned().zip(0..)),
        if has_order { "sublabel L M" } else { "number L =? number M" },
        definitions::unrelated(language),
    ))
}

fn operators(language: &Language) -> Exported<String> {
    let shapes = |unknown: fn(usize) -> String| -> Exported<Vec<String>> {
        language.signature.shapes.iter().map(|shape| language.around(shape, unknown)).collect()
    };
    let roots = shapes(|_| "_".into())?.into_iter().zip(0..);
    let folds = language.by_constructor(|effects| {
        let inner = effects.iter().map(|effect| format!("fold f {effect}"));
        format!("f (root e) {} {}", list(effects), list(inner))
    });
    let kinds = language.kinds.values().map(|kind| format!("{kind} => destruct x")).join(" | ");
    let congruences =
        language.congruences.iter().flatten().map(|name| format!("|apply {name}; assumption"));
    let mut instances = Vec::new();
    for group in language.instances.iter().flat_map(|of_rule| of_rule.chunks(GROUP)) {
        let equations =
            group.iter().map(|instance| language.equation(&instance.left, Some(&instance.right)));
        instances.push(equations.try_collect()?);
    }
    Ok([
        format!("Definition arities : list nat := {}.\n", long_list(&language.signature.arities)),
        format!(
            "Definition build (o : nat) (xs : list eff) : eff := let x i := nth i xs empty in\n  nth o {} empty.\n",
            long_list(shapes(|place| format!("x {place}"))?)
        ),
        by_match("Definition root (e : eff) : nat", "e", roots),
        by_match(&format!("{} fold {{A}} (f : nat -> list eff -> list A -> A) (e : eff) : A", language.recursive()), "e", folds),
        format!("Ltac each_value := repeat match reverse goal with x : ?T |- _ => lazymatch T with {kinds} end end.\n"),
        format!("Ltac by_congruence := first [apply equiv_refl{}].\n", congruences.format("")),
        language.equations("instances", &instances),
    ]
    .concat())
}

/// Each instance is one of its rule, and each use of a rule is an instance.
fn instances_are_the_rules(language: &Language) -> Exported<String> {
    let rules = language.rules.iter().zip(&language.instances);
    let groups =
        rules.flat_map(|(name, all)| all.chunks(GROUP).map(move |group| (name, group.len())));
    let hold = groups.map(|(name, count)| format!("by_rule {name} {count}."));
    let mut bullets =
        ["apply derives_refl.", "eauto using derives_sym.", "eauto using derives_trans."]
            .map(String::from)
            .to_vec();
    bullets.extend(language.congruences.iter().flatten().map(|_| "inside_constructor.".into()));
    let mut numbers = 0..;
    for (rule, instances) in language.instances.iter().enumerate() {
        let each =
            numbers.by_ref().take(instances.len()).map(|number| format!("is_instance {number}."));
        let cases = rules::constructor(language, rule)?.cases + ".";
        bullets.push(filled([cases].into_iter().chain(each), "    "));
    }
    Ok(format!(
        "Lemma instances_hold : Forall (fun p => forall env, holds env p) instances.\n\
         Proof. apply Forall_flat_map. {} apply Forall_nil. Qed.\n\n\
         Lemma equiv_derives : forall a b, equiv a b -> derives a b.\nProof.\n  apply equiv_ind.\n{}Qed.\n",
        filled(hold, "  "),
        bullets.iter().map(|bullet| format!("  - {bullet}\n")).format("")
    ))
}
