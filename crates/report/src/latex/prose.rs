//! Finding the formulas in a sentence of ours. A wrong guess costs only a font, since every token is escaped.

use super::characters::escaped;
use super::math::{INDICES, Typesetter};
use eacheck_algebra::{Head, Term, Token, is_variable_name, printable, tokenise};
use itertools::Itertools;
use std::ops::Range;

/// What relates two effects.
const RELATIONS: [&str; 5] = ["~", "=", "≠", "⧀", "⊢"];

#[derive(Clone, Copy, PartialEq)]
enum Class {
    Text,
    Punctuation,
    /// A variable or a name.
    Operand,
    Symbol,
    /// `a`, a number, or a word of the notation. Each may be English too.
    Doubtful,
}

impl Typesetter {
    pub fn prose(&self, text: &str) -> String {
        // The tokeniser would take the end of `L's` for a prime and a letter.
        printable(text).split("'s ").map(|part| self.phrase(part)).join("'s ")
    }

    fn phrase(&self, text: &str) -> String {
        let (tokens, mut latex, mut done) = (tokenise(text), String::new(), 0);
        for run in formulas(&tokens, &self.classes(&tokens, text)) {
            let span = tokens[run.start].span.start..tokens[run.end - 1].span.end;
            latex += &format!(
                "{}${}$",
                escaped(&text[done..span.start]),
                self.formula(&text[span.clone()])
            );
            done = span.end;
        }
        latex + &escaped(&text[done..])
    }

    /// Effects with relations between them.
    pub fn formula(&self, text: &str) -> String {
        let words = text.split(' ').chunk_by(|word| RELATIONS.contains(word));
        let part = |(is_relation, mut words): (bool, _)| match Itertools::join(&mut words, " ") {
            relation if is_relation && relation == "≠" => "\\neq".into(),
            relation if is_relation => self.symbols(&relation),
            effect => self.effect(&effect),
        };
        words.into_iter().map(part).join(" ")
    }

    fn classes(&self, tokens: &[Token], text: &str) -> Vec<Class> {
        let algebra = &self.algebra;
        let parts = algebra.written().chain(&algebra.scope.labels).flat_map(Term::subterms);
        let names = parts.filter_map(|part| match &part.head {
            Head::Label(name) | Head::Type(name) | Head::Constant(_, name) => Some(name),
            _ => None,
        });
        let names = names.unique().collect_vec();
        let class = |token: &Token| {
            let (before, after) = (&text[..token.span.start], &text[token.span.end..]);
            match &*token.text {
                "-" if !before.ends_with(' ') => Class::Text,
                ";" | "," if before.ends_with(' ') => Class::Symbol,
                ":" if before.ends_with(['<', ':', ' ']) => Class::Symbol,
                "(" | ")" | "," | "." | ":" | ";" | "`" => Class::Punctuation,
                _ if !token.is_word() => Class::Symbol,
                _ if after.starts_with('(') || names.contains(&&token.text) => Class::Operand,
                "a" | "A" => Class::Doubtful,
                "0" => Class::Operand,
                word if word.strip_prefix('L').is_some_and(|it| INDICES.contains(&it)) => {
                    Class::Operand
                }
                word if word.starts_with(char::is_uppercase) && algebra.notation.declares(word) => {
                    Class::Operand
                }
                word if is_variable_name(word) => Class::Operand,
                word if algebra.notation.declares(word) || word.parse::<usize>().is_ok() => {
                    Class::Doubtful
                }
                _ => Class::Text,
            }
        };
        settled(&tokens.iter().map(class).collect_vec(), tokens)
    }
}

/// A doubtful word is part of a formula if it stands beside a symbol. So is an `a` that nothing follows.
fn settled(classes: &[Class], tokens: &[Token]) -> Vec<Class> {
    let class = |(place, &class): (usize, &Class)| {
        let (before, after) =
            (place.checked_sub(1).map(|it| classes[it]), classes.get(place + 1).copied());
        let is_alone =
            &*tokens[place].text == "a" && after.is_none_or(|it| it == Class::Punctuation);
        match class {
            Class::Doubtful if is_alone || [before, after].contains(&Some(Class::Symbol)) => {
                Class::Operand
            }
            Class::Doubtful => Class::Text,
            _ => class,
        }
    };
    classes.iter().enumerate().map(class).collect()
}

/// The longest runs of operands and symbols. A run takes in parentheses that have no text inside.
fn formulas(tokens: &[Token], classes: &[Class]) -> Vec<Range<usize>> {
    let (mut runs, mut place): (Vec<Range<usize>>, _) = (Vec::new(), 0);
    while place < tokens.len() {
        let end = match (classes[place], &*tokens[place].text) {
            (Class::Operand | Class::Symbol, _) => Some(place + 1),
            (_, "(") => after_group(tokens, classes, place),
            _ => None,
        };
        match (end, runs.last_mut()) {
            (Some(end), Some(run)) if run.end == place => run.end = end,
            (Some(end), _) => runs.push(place..end),
            (None, _) => {}
        }
        place = end.unwrap_or(place + 1);
    }
    runs
}

fn after_group(tokens: &[Token], classes: &[Class], start: usize) -> Option<usize> {
    let mut depth = 0;
    let mut inside = (start..tokens.len()).take_while(|&place| classes[place] != Class::Text);
    let close = inside.find(|&place| {
        depth += i32::from(&*tokens[place].text == "(") - i32::from(&*tokens[place].text == ")");
        depth == 0
    });
    close.map(|place| place + 1)
}
