//! An effect algebra as the user defined it.

use crate::definition::{Definition, ScopeDefinition};
use crate::labels::language::{Foreign, Language};
use crate::labels::scope::{Scope, Universe};
use crate::limit::{self, Halt, TooMany};
use crate::notation::vocabulary::Vocabulary;
use crate::notation::{Notation, Reader, Word};
use crate::terms::equation::{Equation, Guard};
use crate::terms::kind::Kind;
use crate::terms::sublabels::Sublabels;
use crate::terms::term::{Head, Name, Term};
use crate::text::diagnostic::{Problem, Span};
use crate::text::prose::listed;
use itertools::Itertools;

/// A named equation that generates the equivalence.
#[derive(Clone, Debug)]
pub struct Rule {
    pub name: String,
    pub equation: Equation,
}

/// How `⊙` is defined.
#[derive(Clone, Debug)]
pub enum Concat {
    Constructor(usize),
    /// Each has a [`Head::Concat`] on its left. The first that matches applies.
    Cases(Vec<Equation>),
}

impl Concat {
    pub(crate) fn cases(&self) -> &[Equation] {
        match self {
            Concat::Cases(cases) => cases,
            Concat::Constructor(_) => &[],
        }
    }
}

/// Constructors, a partial monoid over them, rules, and the scope to check them in.
#[derive(Clone, Debug)]
pub struct Algebra {
    pub name: String,
    pub description: Option<String>,
    pub notation: Notation,
    pub empty: Term,
    /// `⌈L⌉`, with `Any(0)` for the label.
    pub(crate) single: Term,
    pub concat: Concat,
    pub rules: Vec<Rule>,
    pub scope: Scope,
    pub language: Language,
    /// The text that all this was read from, with what it inherits.
    pub definition: Definition,
    pub vocabulary: Vocabulary,
    pub(crate) halt: Halt,
}

/// What `ask` is asked.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Question {
    /// `a ~ b`
    Equivalent(Term, Term),
    /// `a ⧀ b`
    Subeffect(Term, Term),
}

impl Question {
    pub fn sides(&self) -> [&Term; 2] {
        let (Question::Equivalent(left, right) | Question::Subeffect(left, right)) = self;
        [left, right]
    }
}

impl Algebra {
    pub fn with_halt(self, halt: Halt) -> Algebra {
        Algebra { halt, ..self }
    }

    /// `⌈label⌉`
    pub fn single(&self, label: &Term) -> Term {
        self.single.fill(std::slice::from_ref(label))
    }

    /// The rules, and then the cases of `concat`.
    pub fn equations(&self) -> impl Iterator<Item = &Equation> + Clone {
        self.rules.iter().map(|rule| &rule.equation).chain(self.cases())
    }

    /// Every pattern of the rules, the cases and the monoid.
    pub fn written(&self) -> impl Iterator<Item = &Term> {
        self.equations().flat_map(Equation::terms).chain([&self.empty, &self.single])
    }

    /// The places for labels and types in a pattern.
    pub fn places<'a>(&'a self, pattern: &'a Term) -> impl Iterator<Item = &'a Term> {
        pattern.subterms().flat_map(|term| {
            let kinds = match term.head {
                Head::Constructor(index) => self.notation.kinds(index),
                _ => &[],
            };
            term.args.iter().zip(kinds).filter(|(_, kind)| **kind != Kind::Eff).map(|slot| slot.0)
        })
    }

    /// What the scope's effects are built from.
    pub fn universe(&self) -> Universe {
        self.scope.universe()
    }

    /// Every [template](Term::template) over `universe`: the constructors in order, then the variables.
    pub fn templates(&self, universe: &Universe) -> Result<Vec<Term>, TooMany> {
        self.halt.check()?;
        let open = [Term::any(0)];
        let mut templates = Vec::new();
        for index in 0..self.notation.len() {
            let choices = self.notation.kinds(index).iter().map(|&kind| match kind {
                Kind::Eff => open.iter().cloned(),
                _ => universe.of_kind(kind).iter().cloned(),
            });
            let count =
                choices.clone().fold(1usize, |count, choice| count.saturating_mul(choice.len()));
            if count.saturating_add(templates.len()) > limit::INSTANCES {
                return Err(TooMany);
            }
            let all = choices.multi_cartesian_product();
            templates.extend(all.map(|args| Term::new(Head::Constructor(index), args).template()));
        }
        templates.extend(universe.effect_variables.iter().cloned());
        Ok(templates)
    }

    /// Whether the outermost operation of `effect` is the constructor that is `concat`.
    pub fn is_concat(&self, effect: &Term) -> bool {
        matches!(self.concat, Concat::Constructor(index) if effect.head == Head::Constructor(index))
    }

    /// The constructors, but for the one that is `concat`.
    pub fn operators(&self) -> impl Iterator<Item = usize> {
        (0..self.notation.len())
            .filter(|&index| !self.is_concat(&Term::leaf(Head::Constructor(index))))
    }

    /// What the outermost operation of an effect adds to its size.
    pub fn weight(&self, effect: &Term) -> usize {
        if self.is_concat(effect) || (effect.args.is_empty() && *effect == self.empty) {
            return 0;
        }
        effect.args.iter().filter(|arg| arg.kind() == Kind::Lab).count().max(1)
    }

    pub fn size(&self, effect: &Term) -> usize {
        self.weight(effect) + effect.effects().map(|arg| self.size(arg)).sum::<usize>()
    }

    /// A term in the user's notation.
    pub fn show(&self, term: &Term) -> String {
        self.notation.show(term)
    }

    /// The same algebra for a question or a program, which may have terms that the language lacks.
    pub fn including(&self, terms: &[Term]) -> Algebra {
        Algebra { language: self.language.including(terms), ..self.clone() }
    }

    /// What `term` has and the language lacks, as a clause.
    pub fn outside_language(&self, term: &Term) -> Option<String> {
        Some(match self.language.foreign_part(term)? {
            Foreign::Variable(kind) => format!("the language has no {}", kind.polymorphism()),
            Foreign::Shape(label) => {
                format!("no label of the language has the name and shape of {}", self.show(label))
            }
            Foreign::Unlisted(label) => {
                format!("the scope is closed, and does not list {}", self.show(label))
            }
        })
    }

    /// Reads back what [`Algebra::show`] printed.
    pub fn read(&self, text: &str, kind: Kind) -> Result<Term, Problem> {
        self.notation.read(text, kind, self.vocabulary.labels(), &mut |word| match word
            .unknown_effect()
        {
            Some(index) => Ok(Head::Any(index)),
            None => self.vocabulary.concrete(word, &self.notation),
        })
    }

    /// Reads `a ~ b` or `a <= b`, and works out each `⊙` in it.
    pub fn read_question(&self, text: &str) -> Result<Question, Problem> {
        let mut reader =
            Reader::new(&self.notation, self.vocabulary.labels(), text, limit::RULE_NESTING);
        reader.allow_joins();
        let left = reader.phrase(Kind::Eff)?;
        let middle = reader.place();
        let question = if reader.eat(&["~"]) {
            Question::Equivalent
        } else if [&["<", "="][..], &["⧀"], &["≤"], &["⊑"]]
            .iter()
            .any(|symbols| reader.eat(symbols))
        {
            Question::Subeffect
        } else {
            return Err(reader.expected("`~` or `<=`"));
        };
        let start = reader.place().start;
        let right = reader.phrase(Kind::Eff)?;
        reader.finish()?;
        let mut vocabulary = self.vocabulary.clone();
        let mut names = |word: &Word| vocabulary.in_question(word, &self.notation);
        let (left, right) = (left.resolve(&mut names)?, right.resolve(&mut names)?);
        let spans = [0..text[..middle.start].trim_end().len(), start..text.trim_end().len()];
        let [before, after] = spans;
        Ok(question(self.joined(&left, before)?, self.joined(&right, after)?))
    }

    /// One side of a question, which stands at `span`, without its `⊙`.
    fn joined(&self, side: &Term, span: Span) -> Result<Term, Problem> {
        match side.has_call().then(|| self.reduce(side)) {
            None => Ok(side.clone()),
            Some(Ok(Some(effect))) => Ok(effect),
            Some(Ok(None)) => Err(Problem::new("a `⊙` in this effect is undefined", span)
                .hint("no case of `concat` matches its two sides")),
            Some(Err(_)) => {
                Err(Problem::new("a `⊙` in this effect is too large to work out", span))
            }
        }
    }

    /// Replaces or adds a rule or, with no equation, drops it.
    pub fn set_rule(&mut self, name: &str, equation: Option<Equation>) {
        let place = self.rules.iter().position(|rule| rule.name == name);
        let Some(equation) = equation else {
            self.definition.rules.shift_remove(name);
            return self.rules.retain(|rule| rule.name != name);
        };
        self.definition.rules.insert(name.into(), self.notation.show_rule(&equation));
        match place {
            Some(place) => self.rules[place].equation = equation,
            None => self.rules.push(Rule { name: name.into(), equation }),
        }
    }

    /// The same rules, with their guards and the scope under another order.
    pub fn with_sublabels(&self, sublabels: &Sublabels) -> Algebra {
        let mut algebra = self.clone();
        let cases = match &mut algebra.concat {
            Concat::Cases(cases) => &mut cases[..],
            Concat::Constructor(_) => &mut [],
        };
        let equations = algebra.rules.iter_mut().map(|rule| &mut rule.equation).chain(cases);
        for guard in equations.flat_map(|equation| &mut equation.guards) {
            if let Guard::Sublabel { order, .. } = guard {
                *order = sublabels.clone();
            }
        }
        algebra.scope.sublabels = sublabels.clone();
        algebra.language.order = sublabels.clone();
        algebra
    }

    /// Whether `word` is taken, so that it cannot name a variable.
    pub fn declares(&self, word: &str) -> bool {
        self.notation.declares(word)
            || Kind::ALL
                .iter()
                .any(|&kind| !self.vocabulary.is_variable(word, kind, &self.notation))
    }

    /// A remark on the rules that drop a variable, which the paper asks rules not to do.
    pub fn dropping_note(&self) -> Option<String> {
        let drops = |rule: &&Rule| rule.equation.dropped_variables().next().is_some();
        let names = self.rules.iter().filter(drops).map(|rule| &rule.name).collect_vec();
        let rules = match names[..] {
            [] => return None,
            [name] => format!("rule {name} drops"),
            _ => format!("rules {} drop", listed(names)),
        };
        Some(format!(
            "{rules} a variable; the paper's rules never do, and these verdicts allow for it"
        ))
    }

    /// The scope as a report records it.
    pub fn scope_definition(&self) -> ScopeDefinition {
        self.definition_of(&self.scope)
    }

    pub(crate) fn definition_of(&self, scope: &Scope) -> ScopeDefinition {
        let kinds = |label: &Term| {
            let kinds = label.argument_kinds();
            let name =
                label.label_name().filter(|_| kinds.iter().any(|&kind| kind != Kind::Typ))?;
            Some((name.to_string(), kinds.iter().map(Kind::to_string).collect()))
        };
        let variables = scope.own_variables.iter().map(|(kind, &count)| (kind.to_string(), count));
        let types = (!scope.has_type_variables).then(|| (Kind::Typ.to_string(), 0));
        let name = |(name, kind): &(Name, Kind)| (name.to_string(), kind.to_string());
        let sublabels =
            scope.sublabels.direct_pairs().map(|(child, parent)| format!("{child} <: {parent}"));
        ScopeDefinition {
            size: scope.size,
            labels: scope.labels.iter().map(|label| self.show(label)).collect(),
            effect_variables: scope.effect_variables,
            label_variables: scope.label_variables,
            variables: variables.chain(types).collect(),
            names: self.vocabulary.inherited.iter().map(name).collect(),
            sublabels: sublabels.collect(),
            argument_kinds: scope.labels.iter().filter_map(kinds).collect(),
            closed: scope.is_closed,
        }
    }
}
