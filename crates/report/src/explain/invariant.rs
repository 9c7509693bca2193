//! An invariant in words, and as small tables where words do not fit.

use super::model;
use crate::block::{Block, Section, Tone, listed, sentence};
use crate::checked::Checked;
use eacheck_algebra::{Algebra, Head, Kind, Setting, Subject, Term};
use eacheck_evidence::Safety;
use eacheck_evidence::invariant::Assumption;
use eacheck_evidence::invariant::{
    FiniteModel, ForCall, Invariant, Piece, Stack, TablesByCase, Values,
};
use eacheck_evidence::symbolic::{Pattern, Question, Symbol};
use indexmap::IndexMap;
use itertools::Itertools;

/// A section for each invariant, with all the settings that it shows safe.
pub(crate) fn safe_settings(
    Checked { algebra, report, .. }: &Checked,
    verbose: bool,
) -> Vec<Section> {
    let mut sections: IndexMap<String, (Vec<Setting>, String, Vec<Block>)> = IndexMap::new();
    for (&setting, safety) in &report.settings {
        let Some(invariant) = safety.invariant() else { continue };
        let in_full = explanation(algebra, invariant, safety, true);
        let shown =
            || (Vec::new(), proviso(safety), explanation(algebra, invariant, safety, verbose));
        sections.entry(format!("{in_full:?}")).or_insert_with(shown).0.push(setting);
    }
    let section = |(settings, proviso, blocks): (Vec<Setting>, String, _)| Section {
        title: format!("Safe for every program{proviso}: {}", listed(&settings)),
        tone: Tone::Good,
        subjects: settings.into_iter().map(Subject::Setting).collect(),
        blocks,
    };
    sections.into_values().map(section).collect()
}

/// What a claim assumes, to follow "for every program".
pub(crate) fn proviso(safety: &Safety) -> String {
    let (without, others): (Vec<_>, Vec<_>) =
        safety.assumes().iter().partition(|name| name.starts_with("no "));
    let kinds =
        without.iter().map(|name| name.trim_start_matches("no ").trim_end_matches(" polymorphism"));
    let without =
        (!without.is_empty()).then(|| format!(" without {} polymorphism", kinds.format(" or ")));
    let is_closed = others.contains(&&Assumption::ClosedScope.name());
    let labels = match (is_closed, others.is_empty()) {
        (true, _) => Some(" over the closed scope"),
        (false, false) => Some(" whose labels fit the scope"),
        (false, true) => None,
    };
    without.into_iter().chain(labels.map(String::from)).join(",")
}

fn explanation(
    algebra: &Algebra,
    Invariant(calls): &Invariant,
    safety: &Safety,
    verbose: bool,
) -> Vec<Block> {
    let arguments =
        calls.paths().into_iter().filter_map(|(path, leaf)| Some((path, leaf.as_ref()?)));
    let mut blocks = Vec::new();
    match (verbose, &calls.otherwise) {
        (false, Some(ForCall { words: Some(words), .. }))
            if calls.when.is_empty() && is_plain(algebra) =>
        {
            blocks.push(Block::Paragraph(format!("For each label L, {words}.")));
        }
        (false, _) => blocks.push(Block::paragraph(
            "The rules keep an invariant that rules out every stuck program; --verbose shows it.",
        )),
        (true, _) => {
            arguments.for_each(|(path, argument)| blocks.extend(for_call(algebra, &path, argument)))
        }
    }
    if verbose && !safety.assumes().is_empty() {
        let facts = Assumption::all_of(&algebra.language).into_iter();
        let facts = facts.filter(|fact| safety.assumes().contains(&fact.name())).map(in_words);
        blocks.push(Block::Paragraph(format!("This assumes that {}.", listed(facts))));
    }
    blocks
}

fn in_words(assumption: Assumption) -> String {
    match assumption {
        Assumption::Monomorphic(kind) => format!("programs have no {}", kind.polymorphism()),
        Assumption::ListedNames => {
            "each name of the scope takes the arguments that it takes there".into()
        }
        Assumption::Shapes => {
            "every label takes arguments as one of the scope or of a rule does".into()
        }
        Assumption::ClosedScope => "every label is one that the scope lists".into(),
    }
}

/// Whether the words of an invariant say what it makes of each constructor.
fn is_plain(algebra: &Algebra) -> bool {
    algebra.operators().all(|constructor| is_covered_by_words(algebra, constructor))
}

/// The words speak of the empty effect and of labels that stand as `single` puts them.
fn is_covered_by_words(algebra: &Algebra, constructor: usize) -> bool {
    let single = algebra.single(&Term::any(0));
    let mut parts = single.subterms().chain(algebra.empty.subterms());
    let fixes_nothing = |part: &Term| part.args.iter().all(|it| it.kind() == Kind::Eff);
    parts.any(|part| part.head == Head::Constructor(constructor) && fixes_nothing(part))
}

type Path<'a> = [(&'a Question, bool)];

fn for_call(algebra: &Algebra, path: &Path, argument: &ForCall) -> Vec<Block> {
    let labels = format!("For each label L{}", conditions(path));
    let is_shown = |constructor: &usize| {
        argument.words.is_none() || !is_covered_by_words(algebra, *constructor)
    };
    let shown = algebra.operators().filter(is_shown).collect_vec();
    let opening = match (&argument.words, &argument.values) {
        (Some(words), _) if shown.is_empty() => format!("{labels}, {words}."),
        (Some(words), _) => {
            format!("{labels}, {words}, where the other constructors count as follows.")
        }
        (None, Values::Model(_)) => {
            format!("{labels}, no rule changes the value that these tables give an effect.")
        }
        (None, Values::Stack(_)) => {
            format!("{labels}, no rule changes the stack of handlers that an effect asks for.")
        }
    };
    let details = match &argument.values {
        Values::Model(model) => of_model(algebra, model, &shown, argument.words.is_none()),
        Values::Stack(stack) => of_stack(algebra, stack, &shown),
    };
    [vec![Block::Paragraph(opening)], details].concat()
}

/// Each entry of the tables of `constructors`, with the effects that it is for.
fn entries<'t, T>(
    algebra: &Algebra,
    tables: &'t TablesByCase<T>,
    constructors: &[usize],
) -> Vec<(String, &'t T)> {
    let mut all = Vec::new();
    for &constructor in constructors {
        let Some(table) = tables.get(algebra.notation.name(constructor)) else { continue };
        let effect = algebra.show(&generic(algebra, constructor));
        let entry = |(path, entry): (Vec<_>, _)| (format!("{effect}{}", conditions(&path)), entry);
        all.extend(table.paths().into_iter().map(entry));
    }
    all
}

fn of_model(algebra: &Algebra, found: &FiniteModel, shown: &[usize], in_full: bool) -> Vec<Block> {
    let names = |set: &[u32]| {
        listed(set.iter().filter_map(|&element| found.elements.get(element as usize)))
    };
    let mut operations = entries(algebra, &found.tables, shown)
        .into_iter()
        .map(|(name, table)| (name, table.clone()))
        .collect_vec();
    if !in_full {
        return model::operations(&found.elements, &operations);
    }
    operations.push((
        "ε1 ⊙ ε2".into(),
        found.concat.iter().map(|value| value.unwrap_or(model::UNDEFINED)).collect(),
    ));
    let conclusion = format!(
        "where no handler serves a call of L, only effects with the value {} are allowed, and the call has another",
        names(&found.unserved).replace(" and ", " or ")
    );
    [model::operations(&found.elements, &operations), vec![Block::Paragraph(sentence(&conclusion))]]
        .concat()
}

fn of_stack(algebra: &Algebra, stack: &Stack, shown: &[usize]) -> Vec<Block> {
    let item = |(effect, pieces): (String, &Vec<Piece>)| match pieces.is_empty() {
        true => format!("{effect} asks for nothing."),
        false => {
            format!("{effect} asks for {}.", pieces.iter().map(|&it| piece(it)).join(", then "))
        }
    };
    vec![Block::Items(entries(algebra, &stack.tables, shown).into_iter().map(item).collect())]
}

fn piece(piece: Piece) -> String {
    match piece {
        Piece::Right => "a handler for L".into(),
        Piece::Wrong => "a handler for another label".into(),
        Piece::Skip => "one handler fewer than what follows it".into(),
        Piece::Endless => "endlessly many handlers".into(),
        Piece::Argument(place) => format!("those of ε{}", place + 1),
        Piece::First(place) => format!("the first handler of ε{}", place + 1),
        Piece::Rest(place) => format!("those of ε{} but the first", place + 1),
        Piece::Repeated(place) => format!("those of ε{} endlessly often", place + 1),
    }
}

/// A constructor on `ε1`, `ε2`, …, with `M1` or `X1` for a label or another value at place 1.
fn generic(algebra: &Algebra, constructor: usize) -> Term {
    let mut effects = (0..).map(Term::any);
    let argument = |(place, &kind): (usize, &Kind)| match kind {
        Kind::Eff => effects.next(),
        Kind::Lab => Some(Term::leaf(Head::Variable(kind, format!("M{}", place + 1).into()))),
        _ => Some(Term::leaf(Head::Variable(kind, format!("X{}", place + 1).into()))),
    };
    let kinds = algebra.notation.kinds(constructor).iter().enumerate();
    Term::new(Head::Constructor(constructor), kinds.filter_map(argument))
}

fn conditions(path: &Path) -> String {
    let condition = |&(question, answer): &(&Question, bool)| {
        let [left, right] = question.sides().map(shown);
        match (question, answer) {
            (Question::Equal(..), true) => format!("{left} = {right}"),
            (Question::Equal(..), false) => format!("{left} ≠ {right}"),
            (Question::Below(..), true) => format!("{left} <: {right}"),
            (Question::Below(..), false) => format!("not {left} <: {right}"),
        }
    };
    if path.is_empty() {
        String::new()
    } else {
        format!("{}{}", eacheck_evidence::show::CASE, listed(path.iter().map(condition)))
    }
}

fn shown(pattern: &Pattern) -> String {
    let owner = |owner: &str| if owner == "call" { "L".into() } else { format!("M{owner}") };
    let all = |parts: &[Pattern]| parts.iter().map(shown).collect_vec();
    let (symbol, parts) = match pattern {
        Pattern::Node(symbol, parts) => (symbol, &parts[..]),
        Pattern::Unknown(name) => {
            return name
                .split_once('.')
                .map_or(format!("X{name}"), |(of, part)| format!("{part}({})", owner(of)));
        }
        Pattern::Anything | Pattern::Call(..) => return "_".into(),
    };
    match (symbol, parts) {
        (Symbol::Label, [Pattern::Unknown(name), Pattern::Unknown(_)]) => {
            owner(name.trim_end_matches(".name"))
        }
        (Symbol::Label, [name, Pattern::Node(_, arguments)]) => {
            [shown(name)].into_iter().chain(all(arguments)).join(" ")
        }
        (Symbol::Label, _) => format!("{} …", all(&parts[..parts.len().min(1)]).concat()),
        (Symbol::Arguments, _) => format!("[{}]", all(parts).join(", ")),
        (
            Symbol::Name(name)
            | Symbol::Type(name)
            | Symbol::Constant(name)
            | Symbol::Constructor(name),
            [],
        ) => name.to_string(),
        (
            Symbol::Name(name)
            | Symbol::Type(name)
            | Symbol::Constant(name)
            | Symbol::Constructor(name),
            _,
        ) => {
            format!("({name} {})", all(parts).join(" "))
        }
        _ => pattern.to_string(),
    }
}
