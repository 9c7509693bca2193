//! The tokens of a program. Keywords are words, so that a label may have any name.

use eacheck_algebra::{Name, Problem, Span};
use logos::Logos;

#[derive(Logos, Clone, Copy, Debug, PartialEq)]
#[logos(skip r"[ \t\n\f]+|#[^\n]*")]
pub enum Class {
    #[regex(r"[A-Za-z_]|[^\x00-\x7F]", word)]
    Word,
    #[regex("[0-9]+")]
    Number,
    #[regex(r#""([^"\\\n]|\\[^\n])*""#)]
    String,
    #[regex("`[^`]*`")]
    Notation,
    #[regex(r"->|=>|==|!=|<=|>=|::|\+\+|&&|\|\||[-+*/%<>=!@.,:;|(){}\[\]]")]
    #[regex("→|⇒|≠|≤|≥|×|−|∀", priority = 10)]
    Symbol,
}

/// Extends a first letter to the whole word.
fn word(lexer: &mut logos::Lexer<Class>) -> bool {
    let continues =
        |c: char| c.is_alphanumeric() || matches!(c, '_' | '\'' | '′' | '\u{300}'..='\u{36F}');
    let starts_word = lexer.slice().starts_with(|c: char| c.is_alphabetic() || c == '_');
    if starts_word {
        let rest = lexer.remainder();
        lexer.bump(rest.find(|c| !continues(c)).unwrap_or(rest.len()));
    }
    starts_word
}

#[derive(Clone, Debug)]
pub struct Token {
    pub class: Class,
    pub text: Name,
    pub span: Span,
}

pub(super) fn tokenise(text: &str) -> Result<Vec<Token>, Vec<Problem>> {
    let (mut tokens, mut problems) = (Vec::new(), Vec::new());
    for (class, span) in Class::lexer(text).spanned() {
        let written = text.get(span.clone()).unwrap_or_default();
        match class {
            Ok(class) => tokens.push(plain(class, written, span)),
            Err(()) => problems.push(stray(written, span)),
        }
    }
    if problems.is_empty() { Ok(tokens) } else { Err(problems) }
}

/// A token, with the symbols of a paper in their plain forms.
fn plain(class: Class, written: &str, span: Span) -> Token {
    let (class, text) = match (class, written) {
        (_, "∀") => (Class::Word, "forall".into()),
        (_, "→") => (class, "->".into()),
        (_, "⇒") => (class, "=>".into()),
        (_, "≠") => (class, "!=".into()),
        (_, "≤") => (class, "<=".into()),
        (_, "≥") => (class, ">=".into()),
        (_, "×") => (class, "*".into()),
        (_, "−") => (class, "-".into()),
        (Class::Word, _) => (class, eacheck_algebra::plain_word(written).into()),
        _ => (class, written.into()),
    };
    Token { class, text, span }
}

fn stray(written: &str, span: Span) -> Problem {
    match written.chars().next() {
        Some('“' | '”' | '„' | '‘' | '’') => {
            Problem::new("a program cannot use curly quotes", span)
                .hint("use straight quotes (\"), and turn off smart quotes in the editor")
        }
        Some('"') => Problem::new("this string does not end on its line", span),
        Some(c) if c.is_control() => Problem::new("a program cannot hold control characters", span)
            .hint("it may have been copied from a terminal with its colour codes"),
        Some('`') => Problem::new("this effect has no closing backtick", span),
        _ => Problem::new(format!("`{written}` has no meaning in a program"), span)
            .hint("an effect in the algebra's own notation goes between backticks"),
    }
}
