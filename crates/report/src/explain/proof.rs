//! A proof as a person would write it: its models, and then a line for each lemma.

use super::model;
use crate::block::{Block, Section, Tone, counted, listed};
use crate::checked::Checked;
use eacheck_algebra::{Algebra, Condition, Law, Property, Subject};
use eacheck_evidence::logic::{self, Atom, Claim, Clause, Lemma, Rewrite, Source, Step};
use eacheck_evidence::symbolic::{Function, Pattern, Symbol};
use eacheck_evidence::{Proof, Report, Role, RoleTable, Verdict, show};
use itertools::Itertools;

pub(super) fn section(checked: &Checked, property: Property, proof: &Proof) -> Section {
    let report = &checked.report;
    let labels = report.labels(Subject::Property(property)).unwrap_or_default();
    let claim = Block::Paragraph(format!("Claim, for {labels}: {}.", statement(report, property)));
    Section {
        title: format!("{} is proved", super::words::name(property)),
        tone: Tone::Good,
        subjects: vec![Subject::Property(property)],
        blocks: [vec![claim], argument(checked, property, proof)].concat(),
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

pub(crate) fn argument(
    Checked { algebra, report, .. }: &Checked,
    property: Property,
    proof: &Proof,
) -> Vec<Block> {
    let mut blocks = match first_with_same_models(report, property, proof) {
        Some(first) => {
            vec![Block::Paragraph(format!("Take the states from the proof of {first}."))]
        }
        None => models(algebra, proof),
    };
    let has_rests = |model: &logic::Model| {
        show::rows(algebra, model).iter().any(|row| !row.entry.rests.is_empty())
    };
    let uses_rests = proof.kernel.lemmas.len() > 1 && proof.kernel.models.iter().any(has_rests);
    blocks.extend(
        uses_rests
            .then(|| Block::paragraph("Let δ take the first L out of an effect that has one.")),
    );
    blocks.push(Block::Items(
        proof.kernel.lemmas.iter().map(|it| lemma(algebra, &proof.kernel, it)).collect(),
    ));
    if property == Property::Condition(Condition::Removal) {
        blocks.push(Block::paragraph(
            "The condition follows from the last three, by induction on the labels in front.",
        ));
    }
    blocks
}

/// The earlier condition whose proof has already shown these models.
fn first_with_same_models(report: &Report, property: Property, proof: &Proof) -> Option<Property> {
    let has_them = |(_, verdict): &(Property, &Verdict)| matches!(verdict, Verdict::Proved { proof: other, .. } if other.kernel.models == proof.kernel.models);
    let first = report.verdicts().find(has_them)?.0;
    (first != property && !proof.kernel.models.is_empty()).then_some(first)
}

const ROLES: &str = "Fix a label L, and look for it in an effect from the left. A generator g is found if ⌈L⌉ ⧀ g. Otherwise it \
    is clear if the search goes on past it or into it, and blocked if the search ends there. An effect has the state of its \
    first generator that is not clear, and no rule changes that.";

fn models(algebra: &Algebra, proof: &Proof) -> Vec<Block> {
    if proof.invariants.len() == proof.kernel.models.len() && !proof.invariants.is_empty() {
        return vec![
            Block::paragraph(ROLES),
            Block::Items(proof.invariants.iter().map(roles).collect()),
        ];
    }
    let tables = |found: &logic::Model| {
        let labels =
            format!("For {}{}", listed(&found.parameters), show::case(algebra, &found.premises));
        let opening =
            format!("{labels}, no rule changes the state that these tables give an effect.");
        let rows = show::rows(algebra, found)
            .into_iter()
            .map(|row| (row.effect, row.entry.states.clone()));
        [vec![Block::Paragraph(opening)], model::operations(&found.elements, &rows.collect_vec())]
            .concat()
    };
    proof.kernel.models.iter().flat_map(tables).collect()
}

fn roles(RoleTable { label, generators }: &RoleTable) -> String {
    let state = |role: &Role| match role {
        Role::Found { .. } => "found",
        Role::Clear {} | Role::Passes {} => "clear",
        Role::Blocked {} => "blocked",
    };
    let members = |wanted| {
        let members = generators.iter().filter(|(_, role)| state(role) == wanted);
        (wanted, members.map(|(effect, _)| effect).collect_vec())
    };
    let mut groups = Vec::from(["found", "blocked", "clear"].map(members));
    groups.retain(|(_, effects)| !effects.is_empty());
    let others = groups.pop().map(|(state, _)| format!("All others are {state}."));
    let named =
        groups.iter().map(|(state, effects)| format!("{}: {}.", state, effects.iter().join("; ")));
    format!("For {label}, {}", named.chain(others).join(" ").replace(". blocked:", ". Blocked:"))
}

/// What a lemma says, and how it is shown.
fn lemma(
    algebra: &Algebra,
    proof: &logic::Proof,
    Lemma { about, claim, arguments }: &Lemma,
) -> String {
    let said = match claim {
        Claim::Exists { premises, conclusions } => {
            let conclusions = listed(conclusions.iter().filter_map(|it| literal(algebra, it)));
            implication(algebra, premises, &format!("some w has {conclusions}"))
        }
        _ => claim
            .clauses()
            .iter()
            .map(|it| clause(algebra, &with_state_names(proof, it)))
            .join("; "),
    };
    let steps = || arguments.iter().flat_map(|argument| &argument.steps);
    let inductions = [
        (matches!(claim, Claim::Respects { .. }), "derivations"),
        (arguments.iter().any(|argument| !argument.on.is_empty()), "effects"),
    ];
    let inductions = inductions.into_iter().filter(|it| it.0).map(|it| it.1).collect_vec();
    let induction =
        (!inductions.is_empty()).then(|| format!("by induction on {}", listed(inductions)));
    let cases = format!("in {}", counted(steps().map(|it| leaves(it)).sum(), "case"));
    let rules = steps().flat_map(|it| rules(proof, it)).unique().collect_vec();
    let rules = (!rules.is_empty()).then(|| format!("with {}", listed(rules)));
    let how = induction.into_iter().chain([cases]).chain(rules).join(", ");
    format!("Lemma, {about}: {said} ({how}).")
}

/// The kernel knows a state by its number.
fn with_state_names(proof: &logic::Proof, clause: &Clause) -> Clause {
    let named = |atom: &Atom| match atom.sides()[..] {
        [
            call @ Pattern::Call(Function::State(model), _),
            Pattern::Node(Symbol::State(state), _),
        ] => {
            let name = proof.models.get(*model)?.elements.get(*state as usize)?;
            Some(Atom::equal(call, &Pattern::name(&name.as_str().into())))
        }
        _ => None,
    };
    Clause(
        clause
            .0
            .iter()
            .map(|(atom, truth)| (named(atom).unwrap_or(atom.clone()), *truth))
            .collect(),
    )
}

fn leaves(steps: &[Step]) -> usize {
    let inner = |step: &Step| if let Step::Split { then, .. } = step { leaves(then) } else { 0 };
    1 + steps.iter().map(inner).sum::<usize>()
}

fn rules<'p>(proof: &'p logic::Proof, steps: &'p [Step]) -> Vec<&'p String> {
    let of_rewrite =
        |it: &'p Rewrite| if let Rewrite::ByRule { rule, .. } = it { Some(rule) } else { None };
    let of_step = |step: &'p Step| match step {
        Step::Split { then, .. } => rules(proof, then),
        Step::Use { by: Source::Rule(name), .. } => vec![name],
        Step::Use { by: Source::Calculation(place), .. } => proof
            .calculations
            .get(*place)
            .into_iter()
            .flat_map(|it| &it.steps)
            .filter_map(of_rewrite)
            .collect(),
        Step::Use { .. } => Vec::new(),
    };
    steps.iter().flat_map(of_step).collect()
}

/// Its last literal is the conclusion, if that is said to be true.
fn clause(algebra: &Algebra, clause: &Clause) -> String {
    let mut premises = clause.denial();
    let conclusion = match clause.0.last() {
        Some((Atom::Is(_, call), true)) => Some(format!("{} is defined", shown(algebra, call))),
        Some((Atom::Asked(question), true)) if question.sides()[0].root().is_some() => {
            premises.retain(|(_, truth)| *truth);
            return implication(algebra, &premises, "those are among a few that are listed");
        }
        last => last.filter(|it| it.1).and_then(|it| literal(algebra, it)),
    };
    match conclusion {
        Some(conclusion) => implication(algebra, &premises[..premises.len() - 1], &conclusion),
        None => format!(
            "it is never so that {}",
            listed(premises.iter().filter_map(|it| literal(algebra, it)))
        ),
    }
}

fn implication(algebra: &Algebra, premises: &[logic::Literal], conclusion: &str) -> String {
    let premises = premises.iter().filter_map(|it| literal(algebra, it)).unique().collect_vec();
    if premises.is_empty() {
        conclusion.into()
    } else {
        format!("if {}, then {conclusion}", listed(premises))
    }
}

/// Nothing for one that only says what kind an unknown has.
fn literal(algebra: &Algebra, literal @ (atom, _): &logic::Literal) -> Option<String> {
    match atom {
        Atom::Is(_, call @ Pattern::Call(..)) => {
            Some(format!("{} is defined", shown(algebra, call)))
        }
        Atom::Is(..) => None,
        Atom::Equivalent(left, right) => {
            Some(format!("{} ~ {}", shown(algebra, left), shown(algebra, right)))
        }
        Atom::Asked(_) => {
            let plain = (literal.0.map(without_stems), literal.1);
            Some(show::case(algebra, &[plain]).trim_start_matches(show::CASE).into())
        }
    }
}

fn shown(algebra: &Algebra, pattern: &Pattern) -> String {
    show::pattern(algebra, &without_stems(pattern))
}

/// A variable of a rule goes by its own name.
fn without_stems(pattern: &Pattern) -> Pattern {
    let plain = |name: &eacheck_algebra::Name| {
        Some((name.clone(), Pattern::unknown(name.strip_prefix("rule.")?)))
    };
    pattern.at(&pattern.unknowns().filter_map(plain).collect())
}
