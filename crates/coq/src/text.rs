//! Pieces of Coq's syntax.

use eacheck_algebra::printable;
use itertools::Itertools;
use std::fmt::Display;

const WIDTH: usize = 100;

/// Text that can neither close a comment, nor open one or a string inside it.
pub fn inert(text: &str) -> String {
    let one_line = text.split_whitespace().join(" ");
    printable(&one_line).replace("(*", "( *").replace("*)", "* )").replace('"', "''")
}

pub fn comment(text: &str) -> String {
    format!("(* {} *)", inert(text))
}

/// `pieces` with spaces between them, in lines that each start with `indent` after the first.
pub fn filled(pieces: impl IntoIterator<Item = impl AsRef<str>>, indent: &str) -> String {
    let (mut text, mut column) = (String::new(), 0);
    for piece in pieces {
        let width = piece.as_ref().chars().count();
        if column > 0 && column + width >= WIDTH {
            text += &format!("\n{indent}");
            column = indent.len();
        } else if column > 0 {
            text.push(' ');
        }
        text += piece.as_ref();
        column += width + 1;
    }
    text
}

pub fn list(items: impl IntoIterator<Item = impl Display>) -> String {
    format!("[{}]", items.into_iter().join("; "))
}

/// As an argument of a function.
pub fn bracketed(term: &str) -> String {
    let is_closed = !term.contains(' ') || term.starts_with('[');
    if is_closed { term.into() } else { format!("({term})") }
}

pub fn applied(function: &str, args: impl IntoIterator<Item = impl AsRef<str>>) -> String {
    let args = args.into_iter().map(|arg| bracketed(arg.as_ref()));
    std::iter::once(function.to_owned()).chain(args).join(" ")
}

/// A definition by cases on its last argument, `scrutinee`.
pub fn by_match(
    start: &str,
    scrutinee: &str,
    arms: impl IntoIterator<Item = (String, impl Display)>,
) -> String {
    let arms = arms.into_iter().map(|(pattern, result)| format!("| {pattern} => {result}"));
    let opening = [format!("{start} :="), format!("match {scrutinee} with")];
    filled(opening.into_iter().chain(arms).chain(["end.".into()]), "  ") + "\n"
}

/// Text for Coq, or why there is none.
pub(crate) type Exported<T> = Result<T, eacheck_evidence::Refusal>;

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_text_leaves_its_comment() {
        assert_eq!(comment("a *) b (* \"c\n(*)"), "(* a * ) b ( * ''c ( * ) *)");
        assert_eq!(comment("**))(("), "(* ** ))(( *)");
    }

    #[test]
    fn only_an_application_gets_brackets() {
        assert_eq!(applied("f", ["x", "g y", "[1; 2]"]), "f x (g y) [1; 2]");
    }
}
