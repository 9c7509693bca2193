//! Patterns as particular effects, for egg, and back.
//!
//! Each unknown part becomes a fresh label, name, type or variable. What egg derives of those it can
//! derive of most others, and the guards of the steps say of which.

use eacheck_algebra::{Algebra, Head, Kind, Name, Sublabels, Term};
use eacheck_evidence::logic::{Atom, Branch};
use eacheck_evidence::symbolic::{Label, Pattern, Question, Symbol, Values};
use indexmap::IndexMap;
use itertools::Itertools;

/// What starts a fresh name. No user's name does.
const FRESH: char = '·';

pub(super) struct Sample<'b, 'w> {
    branch: &'b Branch<'w>,
    /// Each unknown part, with the name that a calculation gives it, such as `ε1` or `L2`.
    names: IndexMap<Pattern, Name>,
    /// The effects that also stand inside a label, where egg can have only a particular one.
    in_labels: Vec<Pattern>,
}

impl<'b, 'w> Sample<'b, 'w> {
    /// For these evaluated effects. Their unknown parts are numbered as they appear.
    pub fn new<'p>(branch: &'b Branch<'w>, effects: impl IntoIterator<Item = &'p Pattern>) -> Self {
        let mut sample = Sample { branch, names: IndexMap::new(), in_labels: Vec::new() };
        effects.into_iter().for_each(|effect| sample.name_parts(effect, Kind::Eff, false));
        sample
    }

    /// One for an equation and its hypotheses, with their terms. The hypotheses are numbered first, so that
    /// egg can keep what it has learnt from them.
    pub fn of_equations(
        branch: &'b Branch<'w>,
        hypotheses: &[[Pattern; 2]],
        sides: &[Pattern; 2],
    ) -> Option<(Self, Vec<[Term; 2]>, [Term; 2])> {
        let all = hypotheses.iter().chain([sides]).flatten();
        let all = all.map(|side| branch.evaluate(side)).collect_vec();
        let sample = Sample::new(branch, &all);
        let terms: Vec<Term> =
            all.iter().map(|side| sample.term(side, Kind::Eff)).collect::<Option<_>>()?;
        let mut pairs = terms.into_iter().tuples().map(|(left, right)| [left, right]).collect_vec();
        let sides = pairs.pop()?;
        Some((sample, pairs, sides))
    }

    fn algebra(&self) -> &'w Algebra {
        self.branch.world.algebra
    }

    fn name_parts(&mut self, value: &Pattern, kind: Kind, is_in_label: bool) {
        match (value.root(), Label::of(value)) {
            (None | Some(Symbol::Variable), _) => {
                self.name(value, stem(kind, value.root().is_some()));
                self.in_labels.extend((is_in_label && kind == Kind::Eff).then(|| value.clone()));
            }
            (_, Some(Label { name, arguments })) => {
                for (part, stem) in [(&name, 'l'), (&arguments, 'S')] {
                    if part.root().is_none() {
                        self.name(part, stem);
                    }
                }
                for argument in arguments.inner() {
                    self.name_parts(argument, self.kind(argument), true);
                }
            }
            (Some(root), None) => {
                for (place, part) in value.inner().iter().enumerate() {
                    let kind = root.signature(self.algebra()).and_then(|kinds| kinds.get(place));
                    self.name_parts(part, kind.copied().unwrap_or(Kind::Typ), is_in_label);
                }
            }
        }
    }

    fn name(&mut self, part: &Pattern, stem: char) {
        let number = 1 + self.names.values().filter(|name| name.starts_with(stem)).count();
        self.names.entry(part.clone()).or_insert_with(|| format!("{stem}{number}").into());
    }

    /// The kind of an argument of a label: a type, unless it is known to be something else.
    fn kind(&self, value: &Pattern) -> Kind {
        let known = self.branch.members().find(|(_, member)| member == value);
        known.map_or(Kind::Typ, |(kind, _)| *kind)
    }

    pub fn term(&self, value: &Pattern, kind: Kind) -> Option<Term> {
        if let Some(name) = self.names.get(value) {
            let is_open = value.root().is_none() && !self.in_labels.contains(value);
            return Some(match (kind, name.strip_prefix('ε')) {
                (_, Some(number)) if is_open => Term::any(number.parse::<usize>().ok()? - 1),
                (Kind::Typ, _) if is_open => Term::leaf(Head::Type(fresh(name))),
                _ => Term::leaf(Head::Variable(kind, fresh(name))),
            });
        }
        let notation = &self.algebra().notation;
        let all = |parts: &[Pattern], kind: &dyn Fn(usize) -> Kind| -> Option<Vec<Term>> {
            parts.iter().enumerate().map(|(place, part)| self.term(part, kind(place))).collect()
        };
        Some(match (value.root()?, value.inner()) {
            (Symbol::Label, [name, arguments]) => {
                let items = arguments.inner();
                let inner = match arguments.root() {
                    None => vec![self.term(arguments, Kind::Typ)?],
                    Some(_) => all(items, &|place| self.kind(&items[place]))?,
                };
                Term::new(Head::Label(self.label_name(name)?), inner)
            }
            (Symbol::Type(name), inner) => {
                Term::new(Head::Type(name.clone()), all(inner, &|_| Kind::Typ)?)
            }
            (Symbol::Constant(name), _) => notation.constant(name)?,
            (root @ Symbol::Constructor(name), inner) => {
                let kinds = root.signature(self.algebra()).filter(|it| it.len() == inner.len())?;
                let index = notation.names().position(|other| other == &**name)?;
                Term::new(Head::Constructor(index), all(inner, &|place| kinds[place])?)
            }
            _ => return None,
        })
    }

    /// An effect with a variable of the language for each unknown one, since egg knows most about those.
    pub fn particular(&self, effect: &Pattern) -> Option<Term> {
        let variable =
            |index: usize| Head::Variable(Kind::Eff, fresh(&format!("ε{}", index + 1).into()));
        let variables = (0..self.names.len()).map(variable).map(Term::leaf).collect_vec();
        Some(self.term(effect, Kind::Eff)?.fill(&variables))
    }

    fn label_name(&self, name: &Pattern) -> Option<Name> {
        match name.root() {
            Some(Symbol::Name(name)) => Some(name.clone()),
            _ => self.names.get(name).map(fresh),
        }
    }

    /// The pattern that `term` is a sample of.
    pub fn pattern(&self, term: &Term) -> Option<Pattern> {
        let inner = term.args.iter().map(|argument| self.pattern(argument));
        let inner: Vec<Pattern> = inner.collect::<Option<_>>()?;
        let called =
            |name: &str| self.names.iter().find(|it| &**it.1 == name).map(|it| it.0.clone());
        let is_list = |item: &Pattern| self.names.get(item).is_some_and(|it| it.starts_with('S'));
        match &term.head {
            Head::Any(index) => called(&format!("ε{}", index + 1)),
            Head::Label(name) => {
                let name = name.strip_prefix(FRESH).map_or(Some(Pattern::name(name)), called)?;
                let arguments = match &inner[..] {
                    [list] if is_list(list) => list.clone(),
                    _ => Pattern::arguments(inner),
                };
                Some(Label { name, arguments }.whole())
            }
            Head::Type(name) | Head::Variable(_, name) if name.starts_with(FRESH) => {
                called(name.trim_start_matches(FRESH))
            }
            head => Some(Pattern::node(Symbol::of(self.algebra(), head)?, inner)),
        }
    }

    /// `pattern` with the name of each unknown part in its place.
    pub fn general(&self, pattern: &Pattern) -> Pattern {
        match (self.names.get(pattern), pattern.root()) {
            (Some(name), _) => Pattern::Unknown(name.clone()),
            (None, Some(root)) => {
                Pattern::node(root.clone(), pattern.inner().iter().map(|part| self.general(part)))
            }
            (None, None) => pattern.clone(),
        }
    }

    /// What turns a [general](Sample::general) pattern back.
    pub fn values(&self) -> Values {
        self.names.iter().map(|(part, name)| (name.clone(), part.clone())).collect()
    }

    /// The order of the language, with the fresh names where the branch has them.
    pub fn order(&self) -> Sublabels {
        let mut order = self.algebra().language.order.clone();
        let listed = order.pairs().flat_map(|(child, parent)| [child, parent]).unique();
        let fresh =
            self.names.iter().filter(|(_, name)| name.starts_with('l') && !order.is_empty());
        let names = listed.map(Pattern::name).chain(fresh.map(|it| it.0.clone())).collect_vec();
        for (lower, upper) in names.iter().cartesian_product(&names) {
            let is_below = Atom::Asked(Question::Below(lower.clone(), upper.clone()));
            if [lower, upper].iter().any(|name| name.root().is_none())
                && self.branch.answer(&is_below) == Some(true)
                && let Some((lower, upper)) = self.label_name(lower).zip(self.label_name(upper))
            {
                // Names that are each below the other are one, and a later split will say so.
                _ = order.add(&lower, &upper);
            }
        }
        order
    }
}

fn fresh(name: &Name) -> Name {
    format!("{FRESH}{name}").into()
}

fn stem(kind: Kind, is_variable: bool) -> char {
    match (kind, is_variable) {
        (Kind::Eff, false) => 'ε',
        (Kind::Eff, true) => 'ρ',
        (Kind::Lab, false) => 'L',
        (Kind::Lab, true) => 'ι',
        (Kind::Typ, false) => 'T',
        (Kind::Typ, true) => 'τ',
        (Kind::Own(_), _) => 'p',
    }
}

/// Gives each unknown of `form` the part of `value` in its place, if the two match.
pub(super) fn matches(form: &Pattern, value: &Pattern, values: &mut Values) -> bool {
    let all = |forms: &[Pattern], parts: &[Pattern], values: &mut Values| {
        forms.len() == parts.len()
            && forms.iter().zip(parts).all(|(it, part)| matches(it, part, values))
    };
    match (form, value) {
        (Pattern::Unknown(name), _) => values.entry(name.clone()).or_insert(value.clone()) == value,
        (Pattern::Node(root, forms), Pattern::Node(other, parts)) => {
            root == other && all(forms, parts, values)
        }
        (Pattern::Call(function, forms), Pattern::Call(other, parts)) => {
            function == other && all(forms, parts, values)
        }
        _ => false,
    }
}
