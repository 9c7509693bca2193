//! A pattern in a report is one string, such as ``concat(`{_}`(L), x)``.
//!
//! An unknown is its bare name, and `_` is anything. All else is a word, perhaps a name between
//! backticks, and a list in parentheses. The word is left out for a constructor.

use super::pattern::{Function, Pattern, Symbol};
use eacheck_algebra::{Kind, limit};
use itertools::Itertools;
use serde::{Deserialize, Deserializer, Serialize, Serializer, de::Error};
use std::fmt;

impl fmt::Display for Pattern {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let ((word, name), inner) = match self {
            Pattern::Unknown(name) => return out.write_str(name),
            Pattern::Anything => return out.write_str("_"),
            Pattern::Node(symbol, inner) => (spelt_symbol(symbol), inner),
            Pattern::Call(function, inner) => (spelt_function(*function), inner),
        };
        match name.map(|name| name.replace('`', "``")) {
            Some(name) if inner.is_empty() => write!(out, "{word}`{name}`"),
            Some(name) => write!(out, "{word}`{name}`({})", inner.iter().format(", ")),
            None => write!(out, "{word}({})", inner.iter().format(", ")),
        }
    }
}

fn spelt_symbol(symbol: &Symbol) -> (&'static str, Option<String>) {
    match symbol {
        Symbol::Label => ("label", None),
        Symbol::Name(name) => ("name", Some(name.to_string())),
        Symbol::Arguments => ("arguments", None),
        Symbol::Type(name) => ("type", Some(name.to_string())),
        Symbol::Constant(name) => ("constant", Some(name.to_string())),
        Symbol::Constructor(name) => ("", Some(name.to_string())),
        Symbol::Variable => ("variable", None),
        Symbol::Kind(kind) => ("kind", Some(kind.to_string())),
        Symbol::State(element) => ("element", Some(element.to_string())),
        Symbol::Undefined => ("undefined", None),
    }
}

fn spelt_function(function: Function) -> (&'static str, Option<String>) {
    match function {
        Function::Part(place) => ("part", Some(place.to_string())),
        Function::Only => ("only", None),
        Function::Concat => ("concat", None),
        Function::Substituted => ("substituted", None),
        Function::State(model) => ("state", Some(model.to_string())),
        Function::Rest(model) => ("rest", Some(model.to_string())),
    }
}

fn applied(word: &str, name: Option<&str>, inner: Vec<Pattern>) -> Option<Pattern> {
    let symbol = match (word, name) {
        ("label", None) => Symbol::Label,
        ("name", Some(name)) => Symbol::Name(name.into()),
        ("arguments", None) => Symbol::Arguments,
        ("type", Some(name)) => Symbol::Type(name.into()),
        ("constant", Some(name)) => Symbol::Constant(name.into()),
        ("", Some(name)) => Symbol::Constructor(name.into()),
        ("variable", None) => Symbol::Variable,
        ("kind", Some(name)) => Symbol::Kind(Kind::called(name)),
        ("element", Some(element)) => Symbol::State(element.parse().ok()?),
        ("undefined", None) => Symbol::Undefined,
        _ => return Some(Pattern::call(function(word, name)?, inner)),
    };
    Some(Pattern::node(symbol, inner))
}

fn function(word: &str, name: Option<&str>) -> Option<Function> {
    Some(match (word, name.map(str::parse)) {
        ("part", Some(Ok(place))) => Function::Part(place),
        ("only", None) => Function::Only,
        ("concat", None) => Function::Concat,
        ("substituted", None) => Function::Substituted,
        ("state", Some(Ok(model))) => Function::State(model),
        ("rest", Some(Ok(model))) => Function::Rest(model),
        _ => return None,
    })
}

/// What is left to read.
struct Reader<'a>(&'a str);

impl Reader<'_> {
    fn eat(&mut self, start: &str) -> bool {
        self.0.strip_prefix(start).map(|rest| self.0 = rest).is_some()
    }

    fn until(&mut self, ends: &[char]) -> String {
        let (text, rest) = self.0.split_at(self.0.find(ends).unwrap_or(self.0.len()));
        self.0 = rest;
        text.into()
    }

    /// From after its first backtick. Two in a row stand for one.
    fn name(&mut self) -> Option<String> {
        let mut name = self.until(&['`']);
        while self.eat("``") {
            name = name + "`" + &self.until(&['`']);
        }
        self.eat("`").then_some(name)
    }

    fn pattern(&mut self, depth: usize) -> Option<Pattern> {
        let word = self.until(&['`', '(', ',', ')']);
        let name = if self.eat("`") { Some(self.name()?) } else { None };
        let (has_list, mut inner) = (self.eat("("), Vec::new());
        while has_list && !self.eat(")") {
            (inner.is_empty() || self.eat(", ")).then_some(())?;
            inner.push(self.pattern(depth.checked_sub(1)?)?);
        }
        match (&*word, &name) {
            ("", None) => None,
            ("_", None) if !has_list => Some(Pattern::Anything),
            (_, None) if !has_list => Some(Pattern::unknown(&word)),
            _ => applied(&word, name.as_deref(), inner),
        }
    }
}

impl std::str::FromStr for Pattern {
    type Err = String;

    fn from_str(text: &str) -> Result<Pattern, String> {
        let mut reader = Reader(text);
        let pattern = reader.pattern(limit::PROGRAM_NESTING).filter(|_| reader.0.is_empty());
        pattern.ok_or_else(|| format!("`{text}` is no pattern"))
    }
}

impl Serialize for Pattern {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

impl<'de> Deserialize<'de> for Pattern {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Pattern, D::Error> {
        String::deserialize(deserializer)?.parse().map_err(D::Error::custom)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_pattern_is_read_as_it_is_written() {
        let texts =
            ["x", "_", "concat(`{_}`(label(name`Exc`, arguments())), part`1`(x))", "`(``, `"];
        for text in texts {
            assert_eq!(text.parse::<Pattern>().unwrap().to_string(), text);
        }
    }

    #[test]
    fn what_is_no_pattern_is_refused() {
        for text in ["", "x)", "label(x", "label(x,y)", "name`Exc", "part`x`(x)", "twice(x)"] {
            assert!(text.parse::<Pattern>().is_err(), "{text}");
        }
    }
}
