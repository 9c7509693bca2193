//! The user's notation: constructors written with `_` for each argument.

mod parse;
mod phrase;
mod print;
mod token;
pub(crate) mod vocabulary;

pub use parse::Reader;
pub use phrase::Word;
pub(crate) use phrase::{Names, Phrase};
pub use token::plain_word;
pub use token::{Token, is_reserved_name, is_variable_name, tokenise};

use crate::limit;
use crate::terms::kind::{Kind, LabelKinds};
use crate::terms::term::{Head, Name, Term};
use crate::text::diagnostic::Problem;
use crate::text::prose::counted;
use indexmap::IndexMap;
use itertools::Itertools;

#[derive(Clone, Debug, PartialEq)]
enum Part {
    Literal(Name),
    Hole(Kind),
}

/// Where a constructor's arguments stand, which decides how it groups.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Fixity {
    /// No effect at either end: `{_}`, `top`, `-_` on a label.
    Closed,
    /// A literal first and an effect last.
    Prefix,
    /// An effect first and a literal last.
    Postfix,
    /// An effect first and an argument last: `_ ∪ _`. Chains group to the left.
    LeftInfix,
    /// A label first and an effect last: `_ :: _`. Chains group to the right.
    RightInfix,
}

/// One way to build an effect.
#[derive(Clone, Debug)]
pub(crate) struct Constructor {
    name: String,
    kinds: Vec<Kind>,
    /// The text around the arguments, spaced as the user wrote it.
    pieces: Vec<String>,
    parts: Vec<Part>,
    fixity: Fixity,
}

impl Constructor {
    pub fn new(name: &str, kinds: Vec<Kind>) -> Result<Constructor, Problem> {
        let error = |message: String| Problem::new(message, 0..name.len());
        let name = name.trim();
        let pieces = pieces(name, kinds.len());
        if pieces.len() != kinds.len() + 1 {
            let (holes, arguments) = (counted(pieces.len() - 1, "argument"), kinds.len());
            return Err(error(format!(
                "`{name}` has room for {holes}, but its kind gives it {arguments}"
            ))
            .hint("write one `_` for each argument, as in \"_ ∪ _\" = \"Eff, Eff -> Eff\""));
        }
        let mut parts = Vec::new();
        for (place, piece) in pieces.iter().enumerate() {
            parts.extend(tokenise(piece).into_iter().map(|token| Part::Literal(token.text)));
            parts.extend(kinds.get(place).copied().map(Part::Hole));
        }
        if name.is_empty() || crate::printable(name) != name || name.contains('`') {
            return Err(error("a notation needs visible characters, and no backtick".into()));
        }
        if matches!(parts[..], [Part::Hole(_)]) || parts.len() > 200 {
            return Err(error(format!("`{name}` cannot serve as a notation")).hint(
"a variable's position gives its kind, so a notation needs a symbol of its own, as in \"{_}\"",));
        }
        let fixity = match (parts.first(), parts.last()) {
            (Some(Part::Hole(Kind::Eff)), Some(Part::Hole(_))) => Fixity::LeftInfix,
            (Some(Part::Hole(Kind::Eff)), _) => Fixity::Postfix,
            (Some(Part::Hole(_)), Some(Part::Hole(Kind::Eff))) => Fixity::RightInfix,
            (_, Some(Part::Hole(Kind::Eff))) => Fixity::Prefix,
            _ => Fixity::Closed,
        };
        Ok(Constructor { name: name.into(), kinds, pieces, parts, fixity })
    }

    pub fn literals(&self) -> impl Iterator<Item = &Name> {
        self.parts.iter().filter_map(Part::literal)
    }

    /// Whether it has a literal at both ends, so that it needs no parentheses as an argument.
    fn is_bracketed(&self) -> bool {
        [self.parts.first(), self.parts.last()].iter().flatten().all(|end| end.literal().is_some())
    }

    /// The literal after a leading argument.
    fn operator(&self) -> Option<&Name> {
        match &self.parts[..] {
            [Part::Hole(_), next, ..] => next.literal(),
            _ => None,
        }
    }
}

impl Part {
    fn literal(&self) -> Option<&Name> {
        match self {
            Part::Literal(text) => Some(text),
            Part::Hole(_) => None,
        }
    }
}

/// Cuts a name at its holes. A name without holes is written like a call.
fn pieces(name: &str, arity: usize) -> Vec<String> {
    let is_one_word = tokenise(name).len() == 1 && !name.starts_with('_');
    if name.contains('_') && !is_one_word {
        return name.split('_').map(String::from).collect();
    }
    if arity == 0 {
        return vec![name.into()];
    }
    let commas = std::iter::repeat_n(", ".to_owned(), arity - 1);
    std::iter::once(format!("{name}(")).chain(commas).chain([")".into()]).collect()
}

/// A constructor's name without its spaces, which do not matter.
pub fn spelling(name: &str) -> String {
    name.split('_').map(|piece| tokenise(piece).iter().map(|token| &token.text).join(" ")).join("_")
}

/// The constructors of an algebra.
#[derive(Clone, Debug, Default)]
pub struct Notation {
    constructors: Vec<Constructor>,
    literals: std::collections::HashSet<Name>,
    /// The constants of the user's own kinds.
    constants: IndexMap<Name, Kind>,
}

impl Notation {
    pub(crate) fn new(constructors: Vec<Constructor>, constants: IndexMap<Name, Kind>) -> Notation {
        let literals = constructors.iter().flat_map(Constructor::literals).cloned().collect();
        Notation { constructors, literals, constants }
    }

    pub fn own_kinds(&self) -> impl Iterator<Item = Kind> {
        self.constants.values().copied().unique()
    }

    /// One of the paper's kinds or of the user's own, in any letter case.
    pub fn kind(&self, name: &str) -> Option<Kind> {
        Kind::named(name).or_else(|| self.own_kinds().find(|kind| kind.is_called(name)))
    }

    /// The kind of a variable that a report names, such as `ρ1`.
    pub fn kind_of_variable(&self, name: &str) -> Option<Kind> {
        Kind::ALL.into_iter().chain(self.own_kinds()).find(|kind| kind.numbers(name))
    }

    pub fn constant(&self, name: &str) -> Option<Term> {
        let (name, &kind) = self.constants.get_key_value(name)?;
        Some(Term::leaf(Head::Constant(kind, name.clone())))
    }

    pub fn constants(&self) -> impl Iterator<Item = Term> {
        self.constants.keys().filter_map(|name| self.constant(name))
    }

    #[expect(clippy::len_without_is_empty, reason = "an algebra has a constructor")]
    pub fn len(&self) -> usize {
        self.constructors.len()
    }

    /// The kinds of a constructor's arguments.
    pub fn kinds(&self, constructor: usize) -> &[Kind] {
        &self.constructors[constructor].kinds
    }

    /// The number of effects among them.
    pub fn arity(&self, constructor: usize) -> usize {
        self.kinds(constructor).iter().filter(|&&kind| kind == Kind::Eff).count()
    }

    /// A constructor's key in `[constructors]`.
    pub fn name(&self, constructor: usize) -> &str {
        &self.constructors[constructor].name
    }

    /// The text around a constructor's arguments.
    pub fn pieces(&self, constructor: usize) -> &[String] {
        &self.constructors[constructor].pieces
    }

    /// This notation with one more constructor, unless it already uses one of its symbols.
    pub fn with_constructor(&self, name: &str, kinds: Vec<Kind>) -> Option<Notation> {
        let new = Constructor::new(name, kinds).ok()?;
        let is_free = new.literals().all(|it| !self.declares(it) || ["(", ")"].contains(&&**it));
        let constructors = self.constructors.iter().cloned().chain([new]).collect();
        is_free.then(|| Notation::new(constructors, self.constants.clone()))
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.constructors.iter().map(|constructor| constructor.name.as_str())
    }

    pub(crate) fn position(&self, name: &str) -> Option<usize> {
        let wanted = spelling(name);
        self.names().position(|other| spelling(other) == wanted)
    }

    pub fn literals(&self) -> impl Iterator<Item = &str> {
        self.constructors.iter().flat_map(Constructor::literals).map(|literal| &**literal)
    }

    /// Whether `token` is part of some constructor.
    pub fn declares(&self, token: &str) -> bool {
        self.literals.contains(token)
    }

    /// Where each constructor stands in `other`, if the two have the same constructors.
    pub fn positions_in(&self, other: &Notation) -> Option<Vec<usize>> {
        let position =
            |ours: &Constructor| other.constructors.iter().position(|o| o.parts == ours.parts);
        (self.len() == other.len() && self.constants == other.constants)
            .then(|| self.constructors.iter().map(position).collect())?
    }

    /// Reads a whole text as one term. `names` says what each undeclared word is.
    pub fn read(
        &self,
        text: &str,
        kind: Kind,
        labels: &LabelKinds,
        names: &mut Names,
    ) -> Result<Term, Problem> {
        limit::with_deep_stack(|| {
            let mut reader = Reader::new(self, labels, text, limit::PROGRAM_NESTING);
            let phrase = reader.phrase(kind)?;
            reader.finish()?;
            phrase.resolve(names)
        })
    }

    /// A constructor and a text built with it that does not read back as it was meant.
    pub(crate) fn ambiguity(&self) -> Option<(usize, String)> {
        let leaf = |kind: Kind| Term::variable(kind, 1);
        let sample = |index: usize| {
            Term::new(Head::Constructor(index), self.kinds(index).iter().copied().map(leaf))
        };
        let mut names = |word: &Word| match word.arguments {
            0 if word.kind.numbers(&word.text) => Ok(leaf(word.kind).head),
            _ => Err(Problem::new("misread", word.span.clone())),
        };
        let simple = (0..self.len()).rev().map(|index| (index, sample(index)));
        let nested = (0..self.len()).cartesian_product(0..self.len()).flat_map(|(outer, inner)| {
            let Term { head, args } = sample(outer);
            let places = self.kinds(outer).iter().positions(|&kind| kind == Kind::Eff);
            places.map(move |place| {
                let args = [&args[..place], &[sample(inner)], &args[place + 1..]].concat();
                (outer.max(inner), Term::new(head.clone(), args))
            })
        });
        simple.chain(nested).find_map(|(index, term)| {
            let text = self.show(&term);
            (self.read(&text, Kind::Eff, &LabelKinds::new(), &mut names) != Ok(term))
                .then_some((index, text))
        })
    }
}
