//! Effects as mathematics, with a macro for each constructor.

use super::characters::{escaped, math};
use eacheck_algebra::{
    Algebra, Equation, Guard, Head, Kind, Term, Token, is_variable_name, tokenise,
};
use itertools::Itertools;
use std::collections::HashSet;

/// The most parameters that TeX gives a macro.
const PARAMETERS: usize = 9;
/// The statement of `removal` numbers its labels with these.
pub(super) const INDICES: [&str; 2] = ["i", "n"];
/// What proofs and statements write around effects.
const OPERATORS: [(&str, &str); 5] = [
    ("_ ⊙ _", "Eff, Eff -> Eff"),
    ("⌈_⌉", "Lab -> Eff"),
    ("δ(_)", "Eff -> Eff"),
    ("σ(_)", "Eff -> Eff"),
    ("…", "Eff"),
];

pub(super) struct Typesetter {
    /// With the [`OPERATORS`] that its own notation leaves room for.
    pub algebra: Algebra,
    /// For each constructor of the user's that can have one.
    macros: Vec<Option<String>>,
    /// Whether `<` and `>` are brackets.
    has_angles: bool,
}

#[derive(Clone, Copy, Default)]
struct Style<'e> {
    /// It names the variables.
    equation: Option<&'e Equation>,
    /// Whether `(a ∪ b) ∪ c` keeps its parentheses, as it must where grouping is the point.
    shows_grouping: bool,
}

impl Typesetter {
    /// `taken` has the names of the macros that the fragment already defines.
    pub fn new(algebra: &Algebra, taken: &mut HashSet<String>) -> Typesetter {
        let name = |index| {
            let wish = format!("eff{}{}", letters(&algebra.name), role(algebra, index));
            let name = (0..)
                .map(|count| wish.clone() + &"X".repeat(count))
                .find(|it| taken.insert(it.clone()));
            name.filter(|_| algebra.notation.kinds(index).len() <= PARAMETERS)
        };
        let has_angles =
            algebra.notation.names().any(|it| it.starts_with('<') && it.ends_with('>'));
        let macros = (0..algebra.notation.len()).map(name).collect();
        Typesetter { algebra: with_operators(algebra), macros, has_angles }
    }

    /// A document that defines one of these before the fragment gets its own notation.
    pub fn definitions(&self) -> String {
        let definition = |(index, name): (usize, &Option<String>)| {
            let count = self.algebra.notation.kinds(index).len();
            let body =
                self.applied(index, (1..=count).map(|number| format!("#{number}")).collect());
            let count = if count > 0 { format!("[{count}]") } else { String::new() };
            Some(format!("\\providecommand{{\\{}}}{count}{{{body}}}\n", name.as_ref()?))
        };
        self.macros.iter().enumerate().filter_map(definition).collect()
    }

    /// The notation of a constructor around these arguments.
    fn applied(&self, constructor: usize, arguments: Vec<String>) -> String {
        let pieces = self.algebra.notation.pieces(constructor);
        let piece = |(place, piece): (usize, &String)| {
            let is_infix = 0 < place && place + 1 < pieces.len();
            let spaced = |is_spaced| if is_spaced { "\\," } else { "" };
            match (self.symbols(piece), piece.trim()) {
                (symbols, "|" | "," | ";" | "") => symbols,
                (symbols, _) if is_infix && piece.starts_with(' ') => {
                    format!("\\mathbin{{{symbols}}}")
                }
                (symbols, _) => format!(
                    "{}{symbols}{}",
                    spaced(piece.starts_with(' ')),
                    spaced(piece.ends_with(' '))
                ),
            }
        };
        pieces
            .iter()
            .enumerate()
            .map(piece)
            .interleave(arguments)
            .filter(|it| !it.is_empty())
            .join(" ")
    }

    fn is_infix(&self, constructor: usize) -> bool {
        matches!(self.algebra.notation.pieces(constructor), [before, _, after] if before.is_empty() && after.is_empty())
    }

    pub fn term(&self, term: &Term) -> String {
        self.within(term, Style::default())
    }

    fn within(&self, term: &Term, style: Style) -> String {
        let inner = |part: &Term, is_grouped: bool| match self.within(part, style) {
            text if is_grouped => format!("({text})"),
            text => text,
        };
        let applied = |name: &str| {
            let arguments =
                term.args.iter().map(|it| inner(it, !it.args.is_empty() && it.kind() != Kind::Eff));
            [self.symbols(name)].into_iter().chain(arguments).join("\\,")
        };
        match &term.head {
            Head::Constructor(index) => {
                let grouped = self.algebra.notation.needs_parentheses(*index, &term.args);
                let is_chained = |it: &Term| {
                    style.shows_grouping && it.head == term.head && self.is_infix(*index)
                };
                let arguments = term
                    .args
                    .iter()
                    .zip(grouped)
                    .map(|(it, is_needed)| inner(it, is_needed || is_chained(it)));
                match self.macros.get(*index) {
                    Some(Some(name)) => {
                        format!("\\{name}{}", arguments.map(|it| format!("{{{it}}}")).join(""))
                    }
                    _ => self.applied(*index, arguments.collect()),
                }
            }
            Head::Concat => {
                let is_open = |it: &Term| !self.algebra.notation.is_closed(it);
                term.args.iter().map(|it| inner(it, is_open(it))).join(" \\odot ")
            }
            Head::Label(name)
            | Head::Type(name)
            | Head::Constant(_, name)
            | Head::Variable(_, name) => applied(name),
            Head::Any(index) | Head::AnyName(index) => match style.equation {
                Some(equation) => applied(&equation.variables[*index].name),
                None => applied(&format!("ε{}", index + 1)),
            },
            _ => self.symbols(&self.algebra.show(term)),
        }
    }

    /// The two sides of an equation, and its guards.
    pub fn equation(&self, equation: &Equation) -> ([String; 2], Vec<String>) {
        let term = |term: &Term| {
            self.within(term, Style { equation: Some(equation), shows_grouping: true })
        };
        let guard = |guard: &Guard| match guard {
            Guard::Equal(left, right) => format!("{} = {}", term(left), term(right)),
            Guard::Different(left, right) => format!("{} \\neq {}", term(left), term(right)),
            Guard::Variable(index) => {
                format!("{}\\mbox{{ is a variable}}", term(&Term::any(*index)))
            }
            Guard::NotVariable(index) => {
                format!("{}\\mbox{{ is no variable}}", term(&Term::any(*index)))
            }
            Guard::Sublabel { left, right, is_negated, .. } => {
                format!(
                    "{} \\mathrel{{{}{{<}}{{:}}}} {}",
                    term(left),
                    if *is_negated { "\\not" } else { "" },
                    term(right)
                )
            }
        };
        ([&equation.left, &equation.right].map(term), equation.guards.iter().map(guard).collect())
    }

    /// An effect as a report writes it, or else whatever symbols the text has.
    pub fn effect(&self, text: &str) -> String {
        let term = self.algebra.notation.read(
            text,
            Kind::Eff,
            self.algebra.vocabulary.labels(),
            &mut |word| Ok(Head::Variable(word.kind, word.text.clone())),
        );
        let style = Style { equation: None, shows_grouping: text.contains(") ⊙") };
        term.map_or_else(|_| self.symbols(text), |term| self.within(&term, style))
    }

    /// Any text, token by token.
    pub fn symbols(&self, text: &str) -> String {
        let tokens = tokenise(text);
        let token = |(place, token): (usize, &Token)| {
            let is_before = |text: &str| tokens.get(place + 1).is_some_and(|it| &*it.text == text);
            let follows_word = place.checked_sub(1).is_some_and(|it| tokens[it].is_word());
            match &*token.text {
                "<" if self.has_angles && !is_before(":") => "\\langle".into(),
                ">" if self.has_angles => "\\rangle".into(),
                text if token.is_word() => {
                    format!("{}{}", if follows_word { "\\," } else { "" }, word(text))
                }
                text => text.chars().map(symbol).collect(),
            }
        };
        tokens.iter().enumerate().map(token).join(" ")
    }
}

fn symbol(c: char) -> String {
    match c {
        '{' | '}' => format!("\\{c}"),
        '|' => "\\mid".into(),
        '\\' => "\\setminus".into(),
        '+' | '-' | '*' | '/' | '=' | '(' | ')' | ',' | ';' | ':' | '!' | '?' | '.' | '<' | '>' => {
            c.into()
        }
        // After a line break a bracket would be taken for an option.
        '[' => "\\lbrack".into(),
        ']' => "\\rbrack".into(),
        _ => math(c).unwrap_or_else(|| format!("\\mbox{{{}}}", escaped(&c.to_string()))),
    }
}

/// A variable gets its digits as a subscript, and any other word stands upright.
fn word(text: &str) -> String {
    if let Some(index) = text.strip_prefix('L').filter(|it| INDICES.contains(it)) {
        return format!("L_{index}");
    }
    let (stem, primes) = text.split_at(text.trim_end_matches('\'').len());
    let (letter, digits) = stem.split_at(stem.trim_end_matches(|c: char| c.is_ascii_digit()).len());
    let as_letter = |c: char| if c.is_ascii_alphabetic() { Some(c.into()) } else { math(c) };
    match letter.chars().exactly_one().ok().filter(|_| is_variable_name(text)).and_then(as_letter) {
        Some(letter) if digits.is_empty() => format!("{letter}{primes}"),
        Some(letter) => format!("{letter}{primes}_{{{digits}}}"),
        None if letter.is_empty() && primes.is_empty() => digits.into(),
        None => format!("\\effname{{{}}}", escaped(text)),
    }
}

/// What may stand in the name of a macro, with a capital for each word.
fn letters(text: &str) -> String {
    let words = text.split(|c: char| !c.is_ascii_alphabetic()).filter(|it| !it.is_empty());
    words.take(3).map(|word| word[..1].to_uppercase() + &word[1..word.len().min(16)]).collect()
}

/// What a constructor's macro is called after: its own word, or its part in the monoid.
fn role(algebra: &Algebra, constructor: usize) -> String {
    let (own, head) = (letters(algebra.notation.name(constructor)), Head::Constructor(constructor));
    let single = algebra.single(&Term::any(0));
    match algebra.notation.arity(constructor) {
        _ if !own.is_empty() => own,
        _ if head == algebra.empty.head => "Empty".into(),
        _ if algebra.is_concat(&Term::leaf(head.clone())) => "Concat".into(),
        0 if head == single.head => "Single".into(),
        _ if head == single.head => "Extend".into(),
        0 => "Constant".into(),
        1 => "Unary".into(),
        _ => "Operator".into(),
    }
}

fn with_operators(algebra: &Algebra) -> Algebra {
    let mut wider = algebra.clone();
    wider.notation = OPERATORS.iter().fold(algebra.notation.clone(), |notation, (name, kind)| {
        let kinds = kind
            .split_once("->")
            .map_or("", |it| it.0)
            .split(',')
            .filter_map(|it| Kind::named(it.trim()));
        notation.with_constructor(name, kinds.collect()).unwrap_or(notation)
    });
    wider
}
