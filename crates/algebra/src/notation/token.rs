//! Words and symbols. Every symbol is one character, so that spaces never matter.

use crate::terms::term::Name;
use crate::text::diagnostic::Span;
use unicode_normalization::char::is_combining_mark;

#[derive(Clone, Debug)]
pub struct Token {
    pub text: Name,
    pub span: Span,
}

impl Token {
    pub fn is_word(&self) -> bool {
        self.text.starts_with(char::is_alphanumeric)
    }
}

/// The plain form of a character pasted from a paper.
fn plain(c: char) -> char {
    match c {
        '∼' | '∽' | '～' | '˜' => '~',
        '′' | '’' => '\'',
        '₀'..='₉' => char::from_digit(c as u32 - '₀' as u32, 10).unwrap_or(c),
        _ => c,
    }
}

/// A word with plain digits for its subscripts and `'` for its primes.
pub fn plain_word(word: &str) -> String {
    word.chars().map(plain).collect()
}

pub fn tokenise(text: &str) -> Vec<Token> {
    let mut tokens = Vec::new();
    let mut start = 0;
    while let Some(first) = text[start..].chars().next() {
        let length =
            if first.is_alphanumeric() { word_length(&text[start..]) } else { first.len_utf8() };
        let span = start..start + length;
        start = span.end;
        if first == '≠' {
            tokens
                .extend(["!", "="].map(|symbol| Token { text: symbol.into(), span: span.clone() }));
        } else if !first.is_whitespace() {
            let text = plain_word(&text[span.clone()]).into();
            tokens.push(Token { text, span });
        }
    }
    tokens
}

fn word_length(text: &str) -> usize {
    let continues = |&(at, c): &(usize, char)| match plain(c) {
        '\'' => true,
        '_' => text[at + 1..].starts_with(char::is_alphanumeric),
        _ => c.is_alphanumeric() || is_combining_mark(c),
    };
    text.char_indices().find(|next| !continues(next)).map_or(text.len(), |(at, _)| at)
}

/// Whether `word` is one Latin or Greek letter, with optional digits, subscripts or primes.
pub fn is_variable_name(word: &str) -> bool {
    let is_letter = |c: char| {
        let scripts = ['A'..='\u{3FF}', '\u{1E00}'..='\u{1FFF}', 'ℂ'..='ℿ', '𝐀'..='𝟋'];
        c.is_alphabetic() && scripts.iter().any(|script| script.contains(&c))
    };
    let is_mark = |c: char| matches!(c, '0'..='9' | '\'' | 'ₐ'..='ₜ' | 'ᵢ'..='ᵪ' | 'ⱼ');
    let mut chars = word.chars();
    chars.next().is_some_and(is_letter) && chars.all(|c| is_mark(c) || is_combining_mark(c))
}

/// Reports write `ρ1`, `ι1`, `τ1` and `ε1` for variables, and rules need `if`.
pub fn is_reserved_name(word: &str) -> bool {
    let is_number = |digits: &str| !digits.starts_with('0') && digits.parse::<usize>().is_ok();
    word == "if" || word.strip_prefix(['ρ', 'ι', 'τ', 'ε']).is_some_and(is_number)
}
