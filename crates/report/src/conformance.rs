//! The results of `eacheck cases` and `eacheck conform`.

use crate::block::{Block, Section, Tone, counted, sentence};
use crate::format::Format;
use crate::{json, text};
use eacheck_check::{Case, Conformance, Harm, TooLax, TooStrict};

/// One line of JSON.
pub fn case(case: &Case) -> String {
    json::line(case)
}

/// The same without the answer.
pub fn case_to_ask(case: &Case) -> String {
    let mut fields = serde_json::json!(case);
    fields.as_object_mut().map(|fields| fields.shift_remove("answer"));
    json::line(fields)
}

pub fn conformance(found: &Conformance, format: Format) -> String {
    if format == Format::Json {
        return json::document(found);
    }
    let sections = found.too_lax.iter().map(too_lax).chain(found.too_strict.iter().map(too_strict));
    match text::blocks(&sections.collect::<Vec<_>>()) {
        none if none.is_empty() => result(found),
        sections => format!("{sections}\n{}", result(found)),
    }
}

fn section(title: String, case: &Case, rest: Vec<Block>) -> Block {
    let smallest = [Block::paragraph("The smallest is:"), Block::code(&case.text)];
    let blocks = smallest.into_iter().chain(rest).collect();
    Block::Section(Section { title, tone: Tone::Bad, subjects: vec![], blocks })
}

fn too_lax(TooLax { count, case, reason, harm }: &TooLax) -> Block {
    let title =
        format!("Too lax: it says yes in {} where the algebra says no", counted(*count, "case"));
    let mut blocks = Vec::from_iter(reason.iter().map(|it| Block::Paragraph(sentence(it))));
    blocks.extend(match harm {
        Some(harm) => stuck_program(harm),
        None => vec![Block::paragraph("No stuck program was found that relies on a wrong yes.")],
    });
    section(title, case, blocks)
}

fn stuck_program(Harm { program, setting, stuck, relies_on }: &Harm) -> Vec<Block> {
    let safe =
        format!("The algebra is safe in {setting}. But say that a compiler takes this to be true:");
    let accepted = "It then accepts this program, which gets stuck there:";
    vec![
        Block::Paragraph(safe),
        Block::code(relies_on),
        Block::paragraph(accepted),
        Block::code(program),
        Block::paragraph(stuck),
    ]
}

fn too_strict(TooStrict { count, case, rest, derivation }: &TooStrict) -> Block {
    let title =
        format!("Too strict: it says no in {} where the algebra says yes", counted(*count, "case"));
    let rest = rest.iter().map(|rest| {
        Block::Paragraph(format!("The left side followed by {rest} gives the right side."))
    });
    let steps = derivation.iter().filter(|it| !it.steps.is_empty()).cloned().map(Block::Chain);
    section(title, case, rest.chain(steps).collect())
}

fn result(
    Conformance { asked, skipped, too_lax, too_strict, is_cut_short }: &Conformance,
) -> String {
    let lax = too_lax.as_ref().map_or(0, |it| it.count);
    let strict = too_strict.as_ref().map_or(0, |it| it.count);
    let (word, tone, remark) = match (lax + strict, is_cut_short) {
        (1.., _) => ("FAILED", Tone::Bad, ""),
        (0, true) => ("unknown", Tone::Doubtful, "; the run was stopped before its end"),
        _ if skipped == asked => ("unknown", Tone::Doubtful, "; nothing was tested"),
        _ => ("ok", Tone::Good, ""),
    };
    let (word, agreed) = (text::styled(word, tone), asked - skipped - lax - strict);
    format!(
        "conform result: {word}. {agreed} agreed; {lax} too lax; {strict} too strict; {skipped} skipped{remark}\n"
    )
}
