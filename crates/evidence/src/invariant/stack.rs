//! A stack as an invariant. Each effect is read as the handlers that it asks for, innermost first,
//! among those that could catch the call. `⊙` appends stacks. If a nest allows an effect, its stack
//! is a prefix of the handlers in force. The call asks for one that serves it.

use super::goal::{Catch, Demand, Operator, TablesByCase, entries};
use crate::{Refusal, require};
use eacheck_algebra::{Algebra, Setting, TooMany, Tree};
use itertools::Itertools;
use serde::{Deserialize, Serialize};

/// A constructor reads as its pieces, one after the other.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Stack {
    pub tables: TablesByCase<Vec<Piece>>,
}

/// A number is the place of an argument among the effects that the constructor takes, from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Piece {
    /// A handler that serves the call.
    Right,
    /// A handler of the call's name, for other arguments.
    Wrong,
    /// It cancels the next handler.
    Skip,
    /// It absorbs all that stands beside it, and no nest allows it.
    Endless,
    Argument(usize),
    /// The innermost handler of an argument, if it has one.
    First(usize),
    /// An argument without that handler.
    Rest(usize),
    /// Nothing if an argument is empty, and otherwise endless.
    Repeated(usize),
}

/// Which stacks the effects of an algebra can have. A rule is checked on those only.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Features {
    pub has_wrong: bool,
    pub has_skip: bool,
    pub has_endless: bool,
}

impl Stack {
    pub fn features(&self) -> Features {
        Features::of(self.tables.values().flat_map(|table| table.leaves()).flatten())
    }

    pub(super) fn is_well_formed(&self, algebra: &Algebra) -> Result<(), Refusal> {
        let fits = |(pieces, arity): (&Vec<Piece>, usize)| {
            pieces.iter().filter_map(|piece| piece.argument()).all(|place| place < arity)
        };
        require(entries(algebra, &self.tables)?.into_iter().all(fits), || {
            "a constructor is read by an argument that it does not have".into()
        })
    }
}

impl Piece {
    pub fn argument(self) -> Option<usize> {
        match self {
            Piece::Right | Piece::Wrong | Piece::Skip | Piece::Endless => None,
            Piece::Argument(place)
            | Piece::First(place)
            | Piece::Rest(place)
            | Piece::Repeated(place) => Some(place),
        }
    }
}

/// A stack in which parts may be unknown.
#[derive(Clone, Debug, PartialEq)]
enum Word {
    Finite(Vec<Letter>),
    Endless,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Letter {
    Right,
    Wrong,
    Skip,
    /// Any stack that is not endless.
    Unknown(usize),
}

/// Why an effect has no word.
enum Blocked {
    /// It depends on how this unknown starts.
    On(usize),
    Refused(Refusal),
}

type Effect<'a> = Tree<Operator<&'a Vec<Piece>>>;

impl Features {
    pub fn of<'a>(pieces: impl Iterator<Item = &'a Piece>) -> Features {
        let mut features = Features::default();
        for piece in pieces {
            features.has_wrong |= *piece == Piece::Wrong;
            features.has_skip |= *piece == Piece::Skip;
            features.has_endless |= matches!(piece, Piece::Endless | Piece::Repeated(_));
        }
        features
    }

    /// With one kind of handler a stack is a number, and appending commutes.
    pub fn is_counting(self) -> bool {
        !self.has_wrong && !self.has_skip
    }

    pub fn meets(
        self,
        demand: &Demand<&Vec<Piece>>,
        setting: Setting,
        budget: &mut usize,
    ) -> Result<(), Refusal> {
        let (effect, expected): (_, &[&[Letter]]) = match demand {
            Demand::Equation { sides, count } => return self.keeps(sides, *count, budget),
            Demand::Empty(empty) => (empty, &[&[]]),
            Demand::Call(single) | Demand::Handler(single, Catch::Rightly) => {
                (single, &[&[Letter::Right]])
            }
            Demand::Handler(single, Catch::Wrongly) => (single, &[&[Letter::Wrong]]),
            Demand::Handler(single, Catch::Not) if setting.is_erased() => (single, &[&[]]),
            // Without erasure only the number of right handlers matters.
            Demand::Handler(single, Catch::Not) => (single, &[&[], &[Letter::Wrong]]),
        };
        let is_expected = matches!(self.word(effect, &[], budget), Ok(Word::Finite(letters)) if expected.contains(&&letters[..]));
        require(is_expected, || "it is not read as the handlers that it stands for".into())
    }

    fn keeps(self, sides: &[Effect; 2], count: usize, budget: &mut usize) -> Result<(), Refusal> {
        let choices = |index| {
            let finite = Word::Finite(vec![Letter::Unknown(index)]);
            [finite].into_iter().chain(self.has_endless.then_some(Word::Endless))
        };
        for variables in (0..count).map(choices).multi_cartesian_product() {
            let mut waiting = vec![variables];
            while let Some(variables) = waiting.pop() {
                let left = self.word(&sides[0], &variables, budget);
                match left.and_then(|left| Ok(left == self.word(&sides[1], &variables, budget)?)) {
                    Ok(is_same) => {
                        require(is_same, || "its two sides are read differently".into())?
                    }
                    Err(Blocked::On(unknown)) => waiting.extend(self.starts(&variables, unknown)),
                    Err(Blocked::Refused(refusal)) => return Err(refusal),
                }
            }
        }
        Ok(())
    }

    /// `variables`, with each way for one of their unknowns to start. Variable `i` ends in unknown `i`.
    fn starts(self, variables: &[Word], unknown: usize) -> Vec<Vec<Word>> {
        let Word::Finite(letters) = &variables[unknown] else { return Vec::new() };
        let (known, rest) = (&letters[..letters.len() - 1], Letter::Unknown(unknown));
        let ends = [vec![], vec![Letter::Right, rest]].into_iter();
        let ends = ends.chain(self.has_wrong.then(|| vec![Letter::Wrong, rest]));
        let with = |end: Vec<Letter>| {
            let mut variables = variables.to_vec();
            variables[unknown] = Word::Finite([known, &end].concat());
            variables
        };
        ends.map(with).collect()
    }

    fn word(
        self,
        effect: &Effect,
        variables: &[Word],
        budget: &mut usize,
    ) -> Result<Word, Blocked> {
        let (operator, arguments) = match effect {
            Tree::Variable(index) => return self.append(&variables[*index..=*index], budget),
            Tree::Apply(operator, arguments) => (operator, arguments),
        };
        let words = arguments.iter().map(|argument| self.word(argument, variables, budget));
        let mut words: Vec<Word> = words.try_collect()?;
        if let Operator::Entry(pieces) = operator {
            words = pieces.iter().map(|&piece| self.piece(piece, &words)).try_collect()?;
        }
        self.append(&words, budget)
    }

    fn piece(self, piece: Piece, arguments: &[Word]) -> Result<Word, Blocked> {
        let letters = match (piece, piece.argument().map(|place| &arguments[place])) {
            (Piece::Right, _) => return Ok(Word::Finite(vec![Letter::Right])),
            (Piece::Wrong, _) => return Ok(Word::Finite(vec![Letter::Wrong])),
            (Piece::Skip, _) => return Ok(Word::Finite(vec![Letter::Skip])),
            (Piece::Argument(_), Some(word)) => return Ok(word.clone()),
            (_, None | Some(Word::Endless)) => return Ok(Word::Endless),
            (_, Some(Word::Finite(letters))) => letters,
        };
        Ok(match (piece, letters.first()) {
            _ if self.has_skip => {
                return Err(Blocked::Refused(Refusal("a stack with skips is taken apart".into())));
            }
            (_, None) => Word::Finite(Vec::new()),
            (_, Some(Letter::Unknown(unknown))) => return Err(Blocked::On(*unknown)),
            (Piece::First(_), _) => Word::Finite(letters[..1].into()),
            (Piece::Rest(_), _) => Word::Finite(letters[1..].into()),
            _ => Word::Endless,
        })
    }

    fn append(self, words: &[Word], budget: &mut usize) -> Result<Word, Blocked> {
        let mut letters = Vec::new();
        for word in words {
            let more = if let Word::Finite(more) = word { &more[..] } else { &[] };
            *budget = budget.checked_sub(1 + more.len()).ok_or(Blocked::Refused(TooMany.into()))?;
            for &letter in more {
                match (letters.last(), letter) {
                    (Some(Letter::Skip), Letter::Right | Letter::Wrong) => _ = letters.pop(),
                    _ => letters.push(letter),
                }
            }
        }
        if self.is_counting() {
            letters.sort();
        }
        Ok(if words.contains(&Word::Endless) { Word::Endless } else { Word::Finite(letters) })
    }
}
