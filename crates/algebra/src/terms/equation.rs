//! Guarded equations between patterns: what a rule is, and a case of `concat` too.

use super::answer::Answer;
use super::kind::Kind;
use super::sublabels::Sublabels;
use super::term::{Head, Name, Term};

/// What a pattern variable stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sort {
    Effect,
    Label,
    /// The name of a label: the `l` of `l S`.
    Name,
    /// A type, or a label's whole list of arguments.
    Arguments,
    /// A value of one of the user's own kinds.
    Own(Kind),
}

impl Sort {
    pub(crate) fn of(kind: Kind) -> Sort {
        match kind {
            Kind::Typ => Sort::Arguments,
            Kind::Lab => Sort::Label,
            Kind::Eff => Sort::Effect,
            Kind::Own(_) => Sort::Own(kind),
        }
    }

    /// The kind of what it stands for, where that is one argument of a label or a constructor.
    pub fn kind(self) -> Kind {
        match self {
            Sort::Effect => Kind::Eff,
            Sort::Label => Kind::Lab,
            Sort::Name | Sort::Arguments => Kind::Typ,
            Sort::Own(kind) => kind,
        }
    }

    pub(crate) fn noun(self) -> String {
        match self {
            Sort::Effect => Kind::Eff.noun(),
            Sort::Label => Kind::Lab.noun(),
            Sort::Name => "a label's name".into(),
            Sort::Arguments => "a type or argument list".into(),
            Sort::Own(kind) => kind.noun(),
        }
    }
}

/// A variable of an equation.
#[derive(Clone, Debug, PartialEq)]
pub struct Variable {
    pub name: Name,
    pub sort: Sort,
}

/// A side condition.
#[derive(Clone, Debug, PartialEq)]
pub enum Guard {
    Equal(Term, Term),
    Different(Term, Term),
    /// The pattern variable stands for a variable of the checked language.
    Variable(usize),
    NotVariable(usize),
    /// `left <: right` in `order`, on labels or on names.
    Sublabel {
        left: Term,
        right: Term,
        is_negated: bool,
        order: Sublabels,
    },
}

impl Guard {
    /// What it compares.
    pub fn sides(&self) -> Option<[&Term; 2]> {
        match self {
            Guard::Equal(left, right)
            | Guard::Different(left, right)
            | Guard::Sublabel { left, right, .. } => Some([left, right]),
            Guard::Variable(_) | Guard::NotVariable(_) => None,
        }
    }

    /// The pattern variable of which it asks whether that is a variable.
    pub fn asks_about(&self) -> Option<usize> {
        match self {
            Guard::Variable(index) | Guard::NotVariable(index) => Some(*index),
            _ => None,
        }
    }

    /// The guard that is true just where this one is false.
    pub fn negated(&self) -> Guard {
        match self.clone() {
            Guard::Equal(left, right) => Guard::Different(left, right),
            Guard::Different(left, right) => Guard::Equal(left, right),
            Guard::Variable(index) => Guard::NotVariable(index),
            Guard::NotVariable(index) => Guard::Variable(index),
            Guard::Sublabel { left, right, is_negated, order } => {
                Guard::Sublabel { left, right, is_negated: !is_negated, order }
            }
        }
    }

    /// The same guard on changed sides.
    pub fn map(&self, change: impl Fn(&Term) -> Term) -> Guard {
        let mut guard = self.clone();
        if let Guard::Equal(left, right)
        | Guard::Different(left, right)
        | Guard::Sublabel { left, right, .. } = &mut guard
        {
            (*left, *right) = (change(left), change(right));
        }
        guard
    }
}

/// `left ~ right if guards`. In its terms, `Any(i)` is `variables[i]`.
#[derive(Clone, Debug, PartialEq)]
pub struct Equation {
    pub left: Term,
    pub right: Term,
    pub guards: Vec<Guard>,
    pub variables: Vec<Variable>,
}

impl Equation {
    /// Whether `left ~ right` is an instance whose guards hold.
    pub fn relates(&self, left: &Term, right: &Term) -> bool {
        let mut binding = Binding::new(self);
        binding.matches(&self.left, left)
            && binding.matches(&self.right, right)
            && binding.blocked_by.is_none()
            && self.guards.iter().all(|guard| binding.decides(guard) == Answer::Yes(()))
    }

    /// Whether one application, in either direction and at any depth, turns `from` into `to`.
    pub fn rewrites(&self, from: &Term, to: &Term) -> bool {
        from.is_one_step_from(to, &|old, new| self.relates(old, new))
    }

    /// All that its guards compare.
    pub fn guard_terms(&self) -> impl Iterator<Item = &Term> {
        self.guards.iter().filter_map(Guard::sides).flatten()
    }

    /// Both sides, and all that the guards compare.
    pub fn terms(&self) -> impl Iterator<Item = &Term> {
        [&self.left, &self.right].into_iter().chain(self.guard_terms())
    }

    /// The variables in the guards that a substitution can make false. Names never change,
    /// what is equal or below stays so, and nothing becomes a variable.
    pub fn fragile_variables(&self) -> Vec<usize> {
        use itertools::Itertools;
        let in_guard = |guard: &Guard| match guard {
            Guard::Equal(..) | Guard::NotVariable(_) => vec![],
            Guard::Sublabel { is_negated: false, .. } => vec![],
            Guard::Different(left, right) | Guard::Sublabel { left, right, .. } => {
                left.pattern_variables().chain(right.pattern_variables()).collect()
            }
            Guard::Variable(index) => vec![*index],
        };
        let is_no_name = |&index: &usize| self.variables[index].sort != Sort::Name;
        self.guards.iter().flat_map(in_guard).filter(is_no_name).unique().collect()
    }

    /// Whether a variable stands for all the arguments of a label, however many they are. One that a
    /// side also has as a single type stands for one argument.
    pub fn is_list(&self, index: usize) -> bool {
        let holds_as_item = |part: &Term| {
            part.args.contains(&Term::any(index))
                && (part.kind() != Kind::Lab || part.args.len() > 1)
        };
        self.variables[index].sort == Sort::Arguments
            && !self.left.subterms().chain(self.right.subterms()).any(holds_as_item)
    }

    /// Whether the pattern for a label leaves its shape open, as `Zed S` does.
    pub(crate) fn has_open_arguments(&self, label: &Term) -> bool {
        matches!(&*label.args, [Term { head: Head::Any(index), .. }] if self.is_list(*index))
    }

    /// Whether a guard compares names, which it holds as labels without their arguments.
    pub fn compares_names(&self, guard: &Guard) -> bool {
        let is_name = |side: &&Term| matches!(side.head, Head::Any(index) if self.variables[index].sort == Sort::Name);
        guard.sides().is_some_and(|sides| sides.iter().any(is_name))
    }

    /// Its patterns for whole labels, on both sides and in the guards.
    pub fn labels(&self) -> impl Iterator<Item = &Term> {
        let guards = self.guards.iter().filter(|guard| !self.compares_names(guard));
        let terms = [&self.left, &self.right].into_iter();
        let parts = terms.chain(guards.filter_map(Guard::sides).flatten()).flat_map(Term::subterms);
        parts.filter(|part| part.kind() == Kind::Lab)
    }

    /// The shapes of labels that its patterns spell out, each with the name that it is for.
    pub(crate) fn shapes(&self) -> impl Iterator<Item = (&Head, Vec<Kind>)> {
        let kind = |argument: &Term| match argument.head {
            Head::Any(index) => self.variables[index].sort.kind(),
            _ => argument.kind(),
        };
        let is_spelt_out = |label: &&Term| !self.has_open_arguments(label);
        self.labels()
            .filter(is_spelt_out)
            .map(move |label| (&label.head, label.args.iter().map(kind).collect()))
    }

    /// Whether `Any(index)` stands for an effect.
    pub(crate) fn is_effect(&self, index: usize) -> bool {
        self.variables[index].sort == Sort::Effect
    }

    /// Whether it has a guard `<:`.
    pub fn compares_by_order(&self) -> bool {
        self.guards.iter().any(|guard| matches!(guard, Guard::Sublabel { .. }))
    }

    /// The variables that one side has and the other lacks.
    pub(crate) fn dropped_variables(&self) -> impl Iterator<Item = &Variable> {
        let occurs = |side: &Term, index| side.pattern_variables().any(|other| other == index);
        let is_dropped = move |index| occurs(&self.left, index) != occurs(&self.right, index);
        let variables = self.variables.iter().enumerate();
        variables
            .filter(move |(i, variable)| variable.sort != Sort::Name && is_dropped(*i))
            .map(|(_, variable)| variable)
    }
}

pub(crate) fn is_ground(pattern: &Term) -> bool {
    pattern.pattern_variables().next().is_none()
}

/// The values that matching has given to the variables of an equation.
#[derive(Clone)]
pub(crate) struct Binding<'a> {
    variables: &'a [Variable],
    pub values: Vec<Option<Term>>,
    /// An unknown effect on which the match depends.
    pub blocked_by: Option<Term>,
}

pub(crate) fn is_unknown(term: &Term) -> bool {
    matches!(term.head, Head::Any(_) | Head::Concat)
}

impl Binding<'_> {
    pub fn new(equation: &Equation) -> Binding<'_> {
        let variables = &equation.variables[..];
        Binding { variables, values: vec![None; variables.len()], blocked_by: None }
    }

    /// False only if `term` fails to match whatever its unknown effects turn out to be.
    pub fn matches(&mut self, pattern: &Term, term: &Term) -> bool {
        match (&pattern.head, &term.head) {
            (Head::Any(index), _) => self.bind(*index, term.clone()),
            _ if is_unknown(term) => {
                self.blocked_by.get_or_insert_with(|| term.clone());
                true
            }
            (Head::AnyName(index), Head::Label(_)) => {
                self.bind(*index, Term::leaf(term.head.clone())) && self.arguments(pattern, term)
            }
            _ => pattern.head == term.head && self.arguments(pattern, term),
        }
    }

    fn arguments(&mut self, pattern: &Term, term: &Term) -> bool {
        match &*pattern.args {
            [Term { head: Head::Any(index), .. }]
                if term.label_name().is_some() && term.args.len() != 1 =>
            {
                self.bind(*index, Term { head: Head::Arguments, args: term.args.clone() })
            }
            patterns => {
                patterns.len() == term.args.len()
                    && patterns
                        .iter()
                        .zip(term.args.iter())
                        .all(|(inner, arg)| self.matches(inner, arg))
            }
        }
    }

    fn bind(&mut self, index: usize, term: Term) -> bool {
        // A program may give a name another shape than the rule has in mind.
        let sort = self.variables[index].sort;
        let has_kind = !matches!(sort, Sort::Name | Sort::Arguments) && !is_unknown(&term);
        if has_kind && term.kind() != sort.kind() {
            return false;
        }
        match &self.values[index] {
            None => self.values[index] = Some(term),
            Some(earlier) if *earlier == term => {}
            Some(earlier) => {
                match earlier.subterms().chain(term.subterms()).find(|t| is_unknown(t)) {
                    Some(unknown) => {
                        self.blocked_by = self.blocked_by.take().or(Some(unknown.clone()))
                    }
                    None => return false,
                }
            }
        }
        true
    }

    /// The truth of a guard, once all it mentions is known.
    pub fn decides(&self, guard: &Guard) -> Answer {
        let is_bound =
            |term: &Term| term.pattern_variables().all(|index| self.values[index].is_some());
        let values = |left: &Term, right: &Term| {
            (is_bound(left) && is_bound(right)).then(|| (self.apply(left), self.apply(right)))
        };
        let is_variable = |index: &usize| {
            let value = self.values[*index].as_ref().filter(|value| !is_unknown(value))?;
            Some(matches!(value.head, Head::Variable(..) | Head::Bound(..)))
        };
        let truth = match guard {
            Guard::Equal(left, right) => values(left, right).map(|(left, right)| left == right),
            Guard::Different(left, right) => values(left, right).map(|(left, right)| left != right),
            Guard::Variable(index) => is_variable(index),
            Guard::NotVariable(index) => is_variable(index).map(|is_one| !is_one),
            Guard::Sublabel { left, right, is_negated, order } => values(left, right)
                .map(|(left, right)| order.is_below(&left, &right) != *is_negated),
        };
        truth.map_or(Answer::Unknown, Answer::from)
    }

    /// Whether no guard is known to be false.
    pub fn may_pass(&self, guards: &[Guard]) -> bool {
        guards.iter().all(|guard| self.decides(guard) != Answer::No)
    }

    /// The pattern with its bound variables replaced.
    pub fn apply(&self, pattern: &Term) -> Term {
        let value = |index: &usize| self.values[*index].as_ref();
        let mut term = match &pattern.head {
            Head::Any(index) => return value(index).unwrap_or(pattern).clone(),
            _ => pattern.map(|arg| self.apply(arg)),
        };
        if let Head::AnyName(index) = &pattern.head
            && let Some(name) = value(index)
        {
            term.head = name.head.clone();
        }
        match &*term.args {
            [list] if list.head == Head::Arguments => Term { args: list.args.clone(), ..term },
            _ => term,
        }
    }
}

#[cfg(test)]
mod tests {
    use crate::toy::{effect, rows};

    /// Whether one use of `rule` turns one effect into the other.
    fn rewrites(rule: &str, from: &str, to: &str) -> bool {
        let algebra = rows(&format!("rule = '{rule}'"), "'Exc', 'Put Int', 'Put Bool', 'Get Int'");
        algebra.rules[0].equation.rewrites(&effect(&algebra, from), &effect(&algebra, to))
    }

    #[test]
    fn a_variable_that_comes_twice_matches_one_thing() {
        let merge = "<L | <L | r>> ~ <L | r>";
        assert!(rewrites(merge, "<Exc | <Exc | <>>>", "<Exc | <>>"));
        assert!(!rewrites(merge, "<Put Int | <Put Bool | <>>>", "<Put Int | <>>"));
        assert!(!rewrites(merge, "<Exc | <Exc | ε1>>", "<Exc | ε2>"));
    }

    #[test]
    fn a_rule_applies_backwards_and_inside_but_only_once() {
        let drop = "<Exc | r> ~ r";
        assert!(rewrites(drop, "<Get Int | <>>", "<Get Int | <Exc | <>>>"));
        assert!(!rewrites(drop, "<Exc | <Get Int | <Exc | <>>>>", "<Get Int | <>>"));
    }

    #[test]
    fn a_name_and_its_arguments_are_matched_apart() {
        let swap = "<l S | <m T | r>> ~ <m T | <l S | r>> if l != m";
        assert!(rewrites(swap, "<Exc | <Put Int | <>>>", "<Put Int | <Exc | <>>>"));
        assert!(!rewrites(swap, "<Put Bool | <Put Int | <>>>", "<Put Int | <Put Bool | <>>>"));
        assert!(!rewrites(swap, "<ι1 | <Exc | <>>>", "<Exc | <ι1 | <>>>"));
    }

    #[test]
    fn a_guard_on_an_unknown_effect_is_not_met_either_way() {
        for guard in ["variable(r)", "not variable(r)"] {
            assert!(!rewrites(&format!("<Exc | r> ~ r if {guard}"), "<Exc | ε1>", "ε1"));
        }
        assert!(rewrites("<Exc | r> ~ r if variable(r)", "<Exc | ρ1>", "ρ1"));
    }
}
