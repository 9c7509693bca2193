//! A mixfix parser. The grammar is the user's, so every constructor is tried and the longest
//! parse wins; results are remembered by position to keep that linear.

use super::phrase::{Form, Phrase, Word};
use super::token::{Token, tokenise};
use super::{Fixity, Notation, Part};
use crate::terms::kind::{Kind, LabelKinds};
use crate::terms::term::{Head, Name};
use crate::text::diagnostic::{Problem, Span};
use itertools::Itertools;
use std::collections::HashMap;
use std::rc::Rc;

/// A parse that ends before the token at `end`.
#[derive(Clone)]
struct Parse {
    phrase: Rc<Phrase>,
    end: usize,
    /// The infix at its root, unless it is in brackets.
    infix: Option<usize>,
}

/// The literal that closes the enclosing hole, and so cannot be an operator inside it.
type Stop<'a> = Option<&'a str>;

/// A cursor over one line of notation.
pub struct Reader<'a> {
    notation: &'a Notation,
    labels: &'a LabelKinds,
    tokens: Vec<Token>,
    text_length: usize,
    cursor: usize,
    allows_calls: bool,
    allows_joins: bool,
    operands: HashMap<(usize, Stop<'a>), Option<Parse>>,
    nesting: usize,
    nesting_limit: usize,
    /// The farthest position at which a parse failed, and what would have done there.
    farthest: (usize, Vec<String>),
    /// A cause of failure that says more than "expected".
    cause: Option<Problem>,
    is_too_deep: bool,
}

impl<'a> Reader<'a> {
    pub fn new(
        notation: &'a Notation,
        labels: &'a LabelKinds,
        text: &str,
        nesting_limit: usize,
    ) -> Reader<'a> {
        Reader {
            notation,
            labels,
            tokens: tokenise(text),
            text_length: text.trim_end().len(),
            cursor: 0,
            allows_calls: false,
            allows_joins: false,
            operands: HashMap::new(),
            nesting: 0,
            nesting_limit,
            farthest: (0, Vec::new()),
            cause: None,
            is_too_deep: false,
        }
    }

    /// Reads a term of the given kind.
    pub(crate) fn phrase(&mut self, kind: Kind) -> Result<Rc<Phrase>, Problem> {
        let parse = self.hole(kind, self.cursor, None);
        self.advance(parse, &kind.noun())
    }

    /// Reads `concat(a, b)`.
    pub(crate) fn call(&mut self) -> Result<Rc<Phrase>, Problem> {
        let parse = self.call_at(self.cursor);
        self.advance(parse, "`concat(`")
    }

    /// From here on `concat(a, b)` is an effect, as it is in the result of a case.
    pub fn allow_calls(&mut self) {
        self.allows_calls = true;
    }

    /// From here on `a ⊙ b` is an effect, unless the notation has a use of its own for the sign.
    pub(crate) fn allow_joins(&mut self) {
        self.allows_joins = !self.notation.declares("⊙");
    }

    fn advance(&mut self, parse: Option<Parse>, what: &str) -> Result<Rc<Phrase>, Problem> {
        let parse = parse.filter(|_| !self.is_too_deep).ok_or_else(|| self.expected(what))?;
        self.cursor = parse.end;
        Ok(parse.phrase)
    }

    pub fn sees(&self, texts: &[&str]) -> bool {
        texts.iter().enumerate().all(|(offset, text)| self.is_at(self.cursor + offset, text))
    }

    /// The next word with its place, if a `(` follows it.
    pub fn function_name(&self) -> Option<(&str, Span)> {
        let token = self.tokens.get(self.cursor).filter(|token| token.is_word())?;
        self.is_at(self.cursor + 1, "(").then(|| (&*token.text, token.span.clone()))
    }

    /// Skips these tokens if they come next.
    pub fn eat(&mut self, texts: &[&str]) -> bool {
        self.sees(texts).then(|| self.cursor += texts.len()).is_some()
    }

    /// Takes the next token, if it is a word.
    pub fn name(&mut self) -> Option<(Name, Span)> {
        let token = self.tokens.get(self.cursor).filter(|token| token.is_word())?;
        self.cursor += 1;
        Some((token.text.clone(), token.span.clone()))
    }

    /// Reads a label whose kinds are not known yet, and gives those that its arguments look like.
    pub fn likely_kinds(&mut self) -> Option<(Name, Vec<Kind>)> {
        let ((name, _), mut kinds) = (self.name()?, Vec::new());
        while kinds.len() <= crate::limit::ARGUMENTS {
            let effect =
                self.argument(Kind::Eff, self.cursor).map(|effect| (Kind::Eff, effect.end));
            let word = self.argument(Kind::Lab, self.cursor);
            let word = word.map(|word| (self.likely_kind(&word.phrase), word.end));
            let Some((kind, end)) = effect.into_iter().chain(word).max_by_key(|(_, end)| *end)
            else {
                break;
            };
            kinds.push(kind);
            self.cursor = end;
        }
        Some((name, kinds))
    }

    /// A word is a type, unless it is a constant, or a label with all its arguments.
    fn likely_kind(&self, phrase: &Phrase) -> Kind {
        let Form::Word(word) = &phrase.form else { return Kind::Typ };
        match (self.notation.constant(&word.text), self.labels.get(&word.text)) {
            (Some(constant), _) => constant.kind(),
            (_, Some(kinds)) if kinds.len() == word.arguments => Kind::Lab,
            _ => Kind::Typ,
        }
    }

    pub fn is_finished(&self) -> bool {
        self.cursor == self.tokens.len()
    }

    pub fn finish(&mut self) -> Result<(), Problem> {
        if self.is_finished() { Ok(()) } else { Err(self.expected("the end")) }
    }

    /// Where the next token is.
    pub fn place(&self) -> Span {
        self.span(self.cursor)
    }

    /// The best explanation of why `what` does not come next.
    pub fn expected(&mut self, what: &str) -> Problem {
        if let Some(cause) = self.cause.take() {
            return cause;
        }
        self.fail(self.cursor, what);
        let at = self.farthest.0;
        let wanted = self.farthest.1.iter().unique().join(" or ");
        let found =
            self.tokens.get(at).map_or("the end".into(), |token| format!("`{}`", token.text));
        let problem = Problem::new(format!("expected {wanted}, found {found}"), self.span(at));
        let before = self.tokens.get(at.wrapping_sub(1)).filter(|_| self.is_at(at, "("));
        match before.filter(|name| self.is_free_word(name) && !self.labels.contains_key(&name.text))
        {
            Some(name) => {
                Problem::new(format!("no constructor is called `{}`", name.text), name.span.clone())
                    .suggest(&name.text, self.notation.literals())
            }
            None if self.notation.len() == 0 => problem,
            None => problem.hint(format!(
                "the constructors are {}",
                self.notation.names().map(|name| format!("`{name}`")).join(", ")
            )),
        }
    }

    fn span(&self, at: usize) -> Span {
        self.tokens.get(at).map_or(self.text_length..self.text_length, |token| token.span.clone())
    }

    fn is_at(&self, at: usize, text: &str) -> bool {
        self.tokens.get(at).is_some_and(|token| *token.text == *text)
    }

    fn is_free_word(&self, token: &Token) -> bool {
        let is_keyword = matches!(&*token.text, "if" | "and");
        (token.is_word() || &*token.text == "_")
            && !is_keyword
            && !self.notation.declares(&token.text)
    }

    fn fail(&mut self, at: usize, what: &str) {
        if at > self.farthest.0 {
            self.farthest = (at, Vec::new());
        }
        if at == self.farthest.0 && self.farthest.1.len() < 50 {
            self.farthest.1.push(what.into());
        }
    }

    fn literal(&mut self, at: usize, text: &str) -> Option<usize> {
        if !self.is_at(at, text) {
            self.fail(at, &format!("`{text}`"));
            return None;
        }
        Some(at + 1)
    }

    /// Reads one level further in, within the limit on nesting.
    fn nested(
        &mut self,
        at: usize,
        read: impl FnOnce(&mut Self) -> Option<Parse>,
    ) -> Option<Parse> {
        self.nesting += 1;
        let parse = self.within_limit(self.nesting - 1, at).and_then(|()| read(self));
        self.nesting -= 1;
        parse
    }

    fn within_limit(&mut self, depth: usize, at: usize) -> Option<()> {
        if depth > self.nesting_limit && !self.is_too_deep {
            let message = format!("this is nested deeper than the limit of {}", self.nesting_limit);
            self.cause = Some(Problem::new(message, self.span(at)));
            self.is_too_deep = true;
        }
        if self.is_too_deep { None } else { Some(()) }
    }

    fn hole(&mut self, kind: Kind, at: usize, stop: Stop<'a>) -> Option<Parse> {
        let parse = match kind {
            Kind::Eff => self.effect(at, stop),
            _ => self.word(kind, at, true),
        };
        parse.or_else(|| {
            self.fail(at, &kind.noun());
            None
        })
    }

    /// A variable, a label or a type: a word, perhaps with arguments or in parentheses.
    fn word(&mut self, kind: Kind, at: usize, takes_arguments: bool) -> Option<Parse> {
        if kind != Kind::Eff && self.is_at(at, "(") {
            let inner = self.nested(at, |reader| reader.word(kind, at + 1, true))?;
            return self.is_at(inner.end, ")").then(|| Parse { end: inner.end + 1, ..inner });
        }
        let token = self.tokens.get(at).filter(|token| self.is_free_word(token))?.clone();
        let (mut args, mut end) = (Vec::new(), at + 1);
        let kinds = if kind == Kind::Lab { self.kinds_of(&token.text) } else { &[] };
        while takes_arguments
            && args.len() <= crate::limit::ARGUMENTS
            && let Some(arg) =
                self.argument(kinds.get(args.len()).copied().unwrap_or(Kind::Typ), end)
        {
            args.push(arg.phrase);
            end = arg.end;
        }
        let sole = args.iter().exactly_one().ok().and_then(|arg| arg.bare_word());
        let sole_argument = sole.map(|word| word.text.clone());
        let word =
            Word { text: token.text, kind, arguments: args.len(), sole_argument, span: token.span };
        Some(Parse { phrase: Phrase::new(Form::Word(word), args), end, infix: None })
    }

    /// The kinds that a label's name takes. Proofs number a name to get more of its shape.
    fn kinds_of(&self, name: &str) -> &'a [Kind] {
        let shortest = name.trim_end_matches(|last: char| last.is_ascii_digit()).len();
        let kinds = (shortest..=name.len()).rev().find_map(|end| self.labels.get(&name[..end]));
        kinds.map_or(&[], Vec::as_slice)
    }

    /// An argument of a label or type: one word, or something in brackets.
    fn argument(&mut self, kind: Kind, at: usize) -> Option<Parse> {
        if kind != Kind::Eff {
            return self.word(kind, at, false);
        }
        self.nested(at, |reader| {
            let mut parses = vec![reader.word(Kind::Eff, at, false), reader.group(at)];
            for (index, constructor) in reader.notation.constructors.iter().enumerate() {
                if constructor.is_bracketed() {
                    parses.push(reader.constructor(index, None, at, None));
                }
            }
            parses.into_iter().flatten().max_by_key(|parse| parse.end)
        })
    }

    /// `⊙` binds less tightly than any constructor, and groups to the left.
    fn effect(&mut self, at: usize, stop: Stop<'a>) -> Option<Parse> {
        let mut left = self.chain(at, stop)?;
        while self.allows_joins && self.is_at(left.end, "⊙") {
            let after = left.end + 1;
            let right = self.chain(after, stop).or_else(|| {
                self.fail(after, &Kind::Eff.noun());
                None
            })?;
            let phrase = Phrase::new(Form::Known(Head::Concat), vec![left.phrase, right.phrase]);
            self.within_limit(phrase.depth, after)?;
            left = Parse { phrase, end: right.end, infix: None };
        }
        Some(left)
    }

    /// An operand and the chain of one infix that follows it.
    fn chain(&mut self, at: usize, stop: Stop<'a>) -> Option<Parse> {
        let mut left = self.operand(at, stop)?;
        while let Some(longer) = self.continuation(&left, Fixity::LeftInfix, stop) {
            left = longer;
        }
        Some(left)
    }

    /// The longest parse that has `left` as its first argument.
    fn continuation(&mut self, left: &Parse, fixity: Fixity, stop: Stop<'a>) -> Option<Parse> {
        let candidates =
            self.notation.constructors.iter().positions(|constructor| constructor.fixity == fixity);
        candidates
            .filter_map(|index| self.constructor(index, Some(left), left.end, stop))
            .max_by_key(|parse| parse.end)
    }

    fn operand(&mut self, at: usize, stop: Stop<'a>) -> Option<Parse> {
        if let Some(known) = self.operands.get(&(at, stop)) {
            return known.clone();
        }
        let mut parse = self.nested(at, |reader| reader.primary(at, stop));
        while let Some(left) = &parse
            && let Some(longer) = self.continuation(left, Fixity::Postfix, stop)
        {
            parse = Some(longer);
        }
        self.operands.insert((at, stop), parse.clone());
        parse
    }

    fn primary(&mut self, at: usize, stop: Stop<'a>) -> Option<Parse> {
        let mut parses = vec![self.word(Kind::Eff, at, false), self.group(at)];
        if self.allows_calls && self.is_at(at, "concat") {
            parses.push(self.call_at(at));
        }
        for (index, constructor) in self.notation.constructors.iter().enumerate().rev() {
            if constructor.parts[0] != Part::Hole(Kind::Eff) {
                parses.push(self.constructor(index, None, at, stop));
            }
        }
        parses.into_iter().flatten().max_by_key(|parse| parse.end)
    }

    fn group(&mut self, at: usize) -> Option<Parse> {
        if !self.is_at(at, "(") {
            return None;
        }
        let inner = self.hole(Kind::Eff, at + 1, Some(")"))?;
        Some(Parse { end: self.literal(inner.end, ")")?, infix: None, ..inner })
    }

    fn call_at(&mut self, at: usize) -> Option<Parse> {
        if !self.is_at(at, "concat") || !self.is_at(at + 1, "(") {
            return None;
        }
        let left = self.hole(Kind::Eff, at + 2, Some(","))?;
        let after_comma = self.literal(left.end, ",")?;
        let right = self.hole(Kind::Eff, after_comma, Some(")"))?;
        let phrase = Phrase::new(Form::Known(Head::Concat), vec![left.phrase, right.phrase]);
        Some(Parse { phrase, end: self.literal(right.end, ")")?, infix: None })
    }

    /// Reads one constructor from `start` on. `left` is its first argument, if that is read.
    fn constructor(
        &mut self,
        index: usize,
        left: Option<&Parse>,
        start: usize,
        stop: Stop<'a>,
    ) -> Option<Parse> {
        let constructor = &self.notation.constructors[index];
        if stop.is_some() && constructor.operator().map(|symbol| &**symbol) == stop {
            return None;
        }
        let mut args: Vec<Parse> = left.into_iter().cloned().collect();
        let mut at = start;
        let mut is_recognised = false;
        for (place, part) in constructor.parts.iter().enumerate().skip(args.len()) {
            let next = constructor.parts.get(place + 1);
            let arg = match (part, next) {
                // Until a literal has matched, a failure says nothing about what the user meant.
                (Part::Literal(text), _) if !is_recognised && !self.is_at(at, text) => return None,
                (Part::Literal(text), _) => {
                    (at, is_recognised) = (self.literal(at, text)?, true);
                    continue;
                }
                (Part::Hole(Kind::Eff), None | Some(Part::Hole(_))) => {
                    self.operand(at, stop).or_else(|| {
                        is_recognised.then(|| self.fail(at, &Kind::Eff.noun()));
                        None
                    })
                }
                (Part::Hole(kind), _) if *kind != Kind::Eff && !is_recognised => {
                    self.word(*kind, at, true)
                }
                (Part::Hole(kind), _) => {
                    let inner =
                        self.hole(*kind, at, next.and_then(Part::literal).map(|symbol| &**symbol));
                    inner.map(|inner| Parse { infix: None, ..inner })
                }
            }?;
            at = arg.end;
            args.push(arg);
        }
        let infix = self.grouping(index, &args, start)?;
        let args = args.into_iter().map(|arg| arg.phrase).collect();
        let phrase = Phrase::new(Form::Known(Head::Constructor(index)), args);
        self.within_limit(phrase.depth, start)?;
        Some(Parse { phrase, end: at, infix })
    }

    /// The infix at the root of a new parse. Fails if two different ones meet in it.
    fn grouping(&mut self, index: usize, args: &[Parse], at: usize) -> Option<Option<usize>> {
        let constructors = &self.notation.constructors;
        let mut inner = args.iter().filter_map(|arg| arg.infix);
        if !matches!(constructors[index].fixity, Fixity::LeftInfix | Fixity::RightInfix) {
            return Some(inner.next());
        }
        let Some(other) = inner.find(|&other| other != index) else { return Some(Some(index)) };
        let (one, other) = (&constructors[other].name, &constructors[index].name);
        let problem = Problem::new(format!("`{one}` and `{other}` are mixed"), self.span(at));
        self.cause.get_or_insert(problem.hint("add parentheses to say which applies first"));
        None
    }
}
