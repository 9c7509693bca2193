//! A proof as a person would write it: the invariant, then a line for each rule.

use crate::block::{Block, Section, Tone, counted, listed};
use eacheck_algebra::{ConcatDefinition, Condition, Law, Property, Subject};
use eacheck_evidence::{
    Argument, Labels, LawMethod, Lemma, Proof, Report, Role, RoleTable, Shape, Verdict,
};
use indexmap::IndexMap;
use itertools::Itertools;

pub(super) fn section(report: &Report, property: Property, proof: &Proof) -> Section {
    let labels = report.labels(Subject::Property(property)).unwrap_or_default();
    let claim = Block::Paragraph(format!("Claim, for {labels}: {}.", statement(report, property)));
    Section {
        title: format!("{} is proved", super::words::name(property)),
        tone: Tone::Good,
        subjects: vec![Subject::Property(property)],
        blocks: [vec![claim], argument(report, property, proof)].concat(),
    }
}

pub(crate) fn statement(report: &Report, property: Property) -> &'static str {
    match property {
        Property::Law(Law::Unit) => "a ⊙ 0 ~ a and 0 ⊙ a ~ a",
        Property::Law(Law::Associativity) => "(a ⊙ b) ⊙ c ~ a ⊙ (b ⊙ c), or neither is defined",
        Property::Law(Law::Congruence) => {
            "equivalent arguments give ⊙ equivalent results, or leave both undefined"
        }
        Property::Law(Law::Substitution) => {
            "~ and ⊙ survive putting anything of its kind for a variable"
        }
        Property::Condition(Condition::Nonempty) => "never ⌈L⌉ ⧀ 0",
        Property::Condition(Condition::Preservation) if !report.scope.sublabels.is_empty() => {
            "if ⌈L⌉ ⧀ e, ⌈M⌉ ⊙ e' ~ e and not L <: M, then ⌈L⌉ ⧀ e'"
        }
        Property::Condition(Condition::Preservation) => {
            "if ⌈L⌉ ⧀ e, ⌈M⌉ ⊙ e' ~ e and L ≠ M, then ⌈L⌉ ⧀ e'"
        }
        Property::Condition(Condition::Removal) => {
            "if ⌈L⌉ ⊙ e1 ~ ⌈L1⌉ ⊙ … ⊙ ⌈Ln⌉ ⊙ ⌈L⌉ ⊙ e2 and no Li is L, then e1 ~ ⌈L1⌉ ⊙ … ⊙ ⌈Ln⌉ ⊙ e2"
        }
        Property::Condition(Condition::Uniqueness) => "if ⌈l S⌉ ⧀ e and ⌈l T⌉ ⧀ e, then S = T",
    }
}

pub(crate) fn argument(report: &Report, property: Property, proof: &Proof) -> Vec<Block> {
    let Property::Condition(condition) = property else {
        return steps(report, property, proof, false);
    };
    let first = first_with_same_argument(report, condition, proof);
    let is_for_any = report.labels(Subject::Property(property)) == Some(Labels::Any);
    let lead = match first {
        Some(first) => Some(format!(
            "Take the states from the proof of condition {} ({first}).",
            first.number()
        )),
        None => is_for_any.then(|| RENAMING.into()),
    };
    lead.map(Block::Paragraph)
        .into_iter()
        .chain(steps(report, property, proof, first.is_some()))
        .collect()
}

/// The earlier condition whose proof has already shown these invariants and models.
fn first_with_same_argument(
    report: &Report,
    condition: Condition,
    proof: &Proof,
) -> Option<Condition> {
    let is_same = |verdict: &Verdict| match verdict {
        Verdict::Proved { proof: other, .. } => {
            other.invariants == proof.invariants && other.arguments == proof.arguments
        }
        _ => false,
    };
    report
        .conditions
        .range(..condition)
        .find(|(_, verdict)| is_same(verdict))
        .map(|(&first, _)| first)
}

const RENAMING: &str = "The rules see only which names and arguments are equal, so the labels below stand for all others.";

/// `is_repeat` leaves out what an earlier proof has shown.
fn steps(report: &Report, property: Property, proof: &Proof, is_repeat: bool) -> Vec<Block> {
    if !proof.arguments.is_empty() {
        return by_arguments(property, proof, is_repeat);
    }
    let mut lemmas: IndexMap<&str, Vec<&Lemma>> = IndexMap::new();
    proof.obligations.iter().for_each(|lemma| lemmas.entry(&lemma.about).or_default().push(lemma));
    let mut per_rule = |if_none: &str, lead: &str| {
        let line = |rule: &String| match lemmas.shift_remove(&*format!("rule {rule}")) {
            Some(lemmas) => format!("Rule {rule}: {lead}{}.", equations(&lemmas)),
            None => format!("Rule {rule}: {if_none}."),
        };
        report.algebra.rules.keys().map(line).collect_vec()
    };
    let has_cases = matches!(report.algebra.concat, ConcatDefinition::Cases(_));
    let mut lines = match property {
        Property::Condition(Condition::Removal) => per_rule(
            "keeps the state, and δ makes its sides the same",
            "keeps the state, and δ leaves ",
        ),
        Property::Condition(condition) if is_repeat => {
            return vec![Block::paragraph(conclusion(condition))];
        }
        Property::Condition(_) => per_rule("both sides have the same state", ""),
        Property::Law(Law::Substitution) => {
            per_rule("a substitution gives an instance again, or equal sides", "")
        }
        Property::Law(Law::Congruence) if has_cases => per_rule("⊙ makes its sides the same", ""),
        Property::Law(_) => Vec::new(),
    };
    lines.extend(
        lemmas.iter().map(|(about, lemmas)| format!("For {about}: {}.", equations(lemmas))),
    );
    let mut blocks = match property {
        Property::Law(_) if proof.method == LawMethod::Rows => vec![Block::paragraph(ROWS)],
        Property::Law(law) => vec![Block::paragraph(law_argument(law, has_cases))],
        Property::Condition(_) if is_repeat => Vec::new(),
        Property::Condition(_) => {
            vec![
                Block::paragraph(INVARIANT),
                Block::Items(proof.invariants.iter().map(invariant).collect()),
                Block::paragraph(INDUCTION),
            ]
        }
    };
    blocks.extend((!lines.is_empty()).then_some(Block::Items(lines)));
    if let Property::Condition(condition) = property {
        blocks.push(Block::paragraph(conclusion(condition)));
    }
    blocks
}

/// A proof of a condition that does not rest on roles.
fn by_arguments(property: Property, proof: &Proof, is_repeat: bool) -> Vec<Block> {
    let methods = proof.arguments.iter().map(|argument| method(property, argument)).unique();
    let cases = proof.arguments.iter().filter(|_| !is_repeat).flat_map(case);
    let lemmas = proof.obligations.iter().into_group_map_by(|lemma| &lemma.about);
    let steps = proof.obligations.iter().map(|lemma| &lemma.about).unique();
    let lines = steps.map(|about| format!("For {about}: {}.", equations(&lemmas[about])));
    methods.map(Block::paragraph).chain(cases).chain([Block::Items(lines.collect())]).collect()
}

fn method(property: Property, argument: &Argument) -> &'static str {
    let is_removal = property == Property::Condition(Condition::Removal);
    match argument {
        Argument::Apart { .. } => {
            "Equivalent effects have one value in any model of the rules, so a model can rule the premise out."
        }
        Argument::States { shapes, .. } if shapes.contains(&Shape::Marked {}) => {
            "Fix a label L, and a model of the rules in which ⌈L⌉ ⊙ e is marked. Let δ delete an L from a marked effect. \
             δ respects ~, takes ⌈L⌉ off the front and passes other labels, so it turns the premise into the conclusion."
        }
        Argument::States { .. } if is_removal => {
            "Fix a label L, and a model of the rules whose states have shapes: a found e is ⌈L⌉ ⊙ δ(e), and for a clear e \
             that is e ⊙ ⌈L⌉. δ respects ~, takes ⌈L⌉ off the front and passes other labels, so it turns the premise into the conclusion."
        }
        Argument::States { .. } => {
            "Fix a label L, and a model of the rules whose states have shapes: a found e is ⌈L⌉ ⊙ δ(e), and for a clear e \
             that is e ⊙ ⌈L⌉. So ⌈L⌉ ⧀ e just when e is found, and such a label M in front makes no effect found."
        }
        Argument::Premise { .. } if is_removal => {
            "From ⌈L⌉ ⊙ ε1 ~ ⌈M⌉ ⊙ ε2 the rules give a w with ⌈L⌉ ⊙ w ~ ε2 and ⌈M⌉ ⊙ w ~ ε1, and ⌈L⌉ cancels. \
             The condition follows by induction on the labels in front."
        }
        Argument::Premise { .. } => {
            "From ⌈L⌉ ⊙ ε1 ~ ⌈M⌉ ⊙ ε2 the rules give a w with ⌈L⌉ ⊙ w ~ ε2."
        }
    }
}

fn case(argument: &Argument) -> Vec<Block> {
    let (line, model) = match argument {
        Argument::Apart { label, other: None, model } => {
            (format!("L = {label}: {}.", model.reason), Some(model))
        }
        Argument::Apart { label, other: Some(other), model } => {
            (format!("L = {label}, M = {other}: {}.", model.reason), Some(model))
        }
        Argument::States { label, model, .. } => {
            (format!("L = {label}: {}.", model.reason), Some(model))
        }
        Argument::Premise { label, other, rest } => {
            (format!("L = {label}, M = {other}: w = {rest}."), None)
        }
    };
    let tables = model.filter(|model| model.tabular).into_iter().flat_map(super::tables);
    std::iter::once(Block::Paragraph(line)).chain(tables).collect()
}

const ROWS: &str = "Concatenation puts the cells of a row in front one at a time, and one cell in front respects ~. \
    By induction on the row, the law comes down to what the cases and rules say of one or two cells in front.";

const INVARIANT: &str = "Invariant: fix a label L. A generator g is found if ⌈L⌉ ⧀ g, clear if it commutes with ⌈L⌉, \
    and blocked otherwise. An effect has the state of its first generator that is not clear. Let δ delete the first L \
    of a found effect.";

const INDUCTION: &str = "By induction on derivations, equivalent effects have the same state, and by induction on \
    effects ⌈L⌉ ⊙ δ(e) ~ e for found e. Here ε1, ε2, … are any effects.";

fn conclusion(condition: Condition) -> &'static str {
    match condition {
        Condition::Nonempty => {
            "So ⌈L⌉ ⧀ e just when e is found, and the empty effect is not found."
        }
        Condition::Preservation => {
            "So ⌈L⌉ ⧀ e just when e is found. No such label M is found, so e' is found if ⌈M⌉ ⊙ e' is."
        }
        Condition::Removal => {
            "So δ respects ~. It takes ⌈L⌉ off the front and passes other labels, so it turns the premise into the conclusion."
        }
        Condition::Uniqueness => {
            "So ⌈L⌉ ⧀ e just when e is found. In the product of the states for two labels of one name, no effect is found for both."
        }
    }
}

fn law_argument(law: Law, has_cases: bool) -> &'static str {
    match (law, has_cases) {
        (Law::Unit | Law::Associativity, false) => {
            "The rules derive it for effects ε1, ε2, … of which nothing is known."
        }
        (Law::Unit | Law::Associativity, true) => {
            "By structural induction: each case of concat leaves the same calls on both sides."
        }
        (Law::Congruence, false) => {
            "Concatenation is a constructor, and every constructor keeps ~."
        }
        (Law::Congruence, true) => {
            "By induction on the other argument, and on the depth at which a rule is applied."
        }
        (Law::Substitution, false) => {
            "By induction on derivations. Concatenation is a constructor, so it commutes with substitution."
        }
        (Law::Substitution, true) => {
            "By induction on derivations. Each case of concat is a true equation by itself, so it does not matter which applies afterwards."
        }
    }
}

fn invariant(RoleTable { label, generators }: &RoleTable) -> String {
    let state = |role: &Role<String>| match role {
        Role::Found { .. } => "found",
        Role::Clear {} | Role::Passes {} => "clear",
        Role::Blocked {} => "blocked",
    };
    let members = |wanted| {
        let members = generators.iter().filter(|(_, role)| state(role) == wanted);
        (wanted, members.map(|(shape, _)| shape).collect_vec())
    };
    let mut groups = Vec::from(["found", "clear", "blocked"].map(members));
    groups.retain(|(_, shapes)| !shapes.is_empty());
    groups.sort_by_key(|(_, shapes)| shapes.len());
    let others = groups.pop().map(|(state, _)| format!("all others {state}"));
    let listed =
        groups.iter().map(|(state, shapes)| format!("{state} {}", shapes.iter().join(", ")));
    format!("L = {label}: {}.", listed.chain(others).join("; "))
}

/// How many there are, and the one with the longest derivation.
fn equations(lemmas: &[&Lemma]) -> String {
    let longest = lemmas.iter().rev().max_by_key(|lemma| lemma.derivation.steps.len());
    let example = longest.map(|Lemma { assuming, derivation, .. }| {
        let rules = listed(derivation.steps.iter().map(|step| &step.rule).unique());
        let given =
            assuming.iter().map(|[left, right]| format!(", given {left} ~ {right}")).join("");
        format!("{} ~ {} (by {rules}{given})", derivation.from, derivation.to())
    });
    match lemmas.len() {
        1 => example.unwrap_or_default(),
        count => format!(
            "{}, all derived, such as {}",
            counted(count, "equation"),
            example.unwrap_or_default()
        ),
    }
}
