//! Growing the scope: by the labels that the rules name or make, and by fresh ones.

use crate::algebra::{Algebra, Rule};
use crate::equation::{Binding, Equation, Sort, is_ground, variables_in};
use crate::file::ScopeDefinition;
use crate::instance::TooMany;
use crate::term::{Head, Kind, Name, Term};
use itertools::Itertools;

/// How many bindings of one side of a rule are gone through.
const ATTEMPTS: usize = 1_000_000;

impl Algebra {
    /// Every pattern of the rules, the cases and the monoid.
    pub(crate) fn written(&self) -> impl Iterator<Item = &Term> {
        self.equations().flat_map(Equation::terms).chain([&self.empty, &self.single])
    }

    /// The number of arguments that the scope gives a name.
    pub fn arity(&self, name: &str) -> Option<usize> {
        let is_named = |label: &&Term| label.label_name().is_some_and(|it| **it == *name);
        self.scope.labels.iter().find(is_named).map(|label| label.args.len())
    }

    /// The most labels, types and effect variables in one instance or shape.
    pub fn width(&self) -> usize {
        let of_shape =
            |index| self.notation.kinds(index).iter().filter(|it| **it != Kind::Eff).count();
        let of_instance = |equation: &Equation| {
            let parts = self.open_parts(equation).into_iter().map(|(pattern, _)| pattern);
            let open = parts.filter(|it| !is_ground(it)).collect_vec();
            open.len().min(open.iter().flat_map(variables_in).unique().count())
        };
        (0..self.notation.len())
            .map(of_shape)
            .chain(self.equations().map(of_instance))
            .fold(1, usize::max)
    }

    /// Whether a report can name the term, and be read back.
    pub fn can_write(&self, term: &Term) -> bool {
        self.read(&self.show(term), term.kind()).is_ok_and(|read| read == *term)
    }

    /// Names for labels with this many arguments: those of the scope, and then new ones.
    pub(crate) fn spare_names(&self, arity: usize) -> Vec<Name> {
        let own = self.scope.labels.iter().filter(|label| label.args.len() == arity);
        let own = own.filter_map(Term::label_name).unique().cloned().collect_vec();
        let stem = own
            .first()
            .filter(|name| name.chars().count() > 1 && name.starts_with(char::is_uppercase));
        let stem = stem.map_or(format!("Label{arity}x"), Name::to_string);
        let is_new = |name: &Name| {
            let label = Term::leaf(Head::Label(name.clone()));
            self.arity(name).is_none() && !self.notation.declares(name) && self.can_write(&label)
        };
        let numbered = (2..20).map(|number| Name::from(format!("{stem}{number}"))).filter(is_new);
        own.iter().cloned().chain(numbered).collect()
    }

    /// The types of the scope, and then others that a program can have values of.
    pub(crate) fn spare_types(&self) -> Vec<Term> {
        let named = |name: &str, args: Vec<Term>| Term::new(Head::Type(name.into()), args);
        let mut types = ["Int", "Bool", "String", "Unit"].map(|name| named(name, vec![])).to_vec();
        for place in 0..12 {
            types.push(named("List", vec![types[place].clone()]));
        }
        self.universe()
            .types
            .into_iter()
            .chain(types)
            .unique()
            .filter(|it| self.can_write(it))
            .collect()
    }

    /// This algebra with more labels in its scope, unless that goes past a limit.
    pub fn with_labels(&self, more: &[Term]) -> Option<Algebra> {
        let labels =
            self.scope.labels.iter().chain(more).unique().map(|it| self.show(it)).collect();
        let mut algebra = self.in_scope(&ScopeDefinition { labels, ..self.scope_definition() })?;
        algebra.scope.is_size_named = self.scope.is_size_named;
        Some(algebra)
    }

    /// The same rules over another scope.
    pub fn in_scope(&self, scope: &ScopeDefinition) -> Option<Algebra> {
        let algebra = self.definition.compile(&self.name, scope).ok()?;
        Some(Algebra { description: self.description.clone(), ..algebra })
    }

    /// The names that only guards on names mention, so that nothing says how many arguments they take.
    pub fn shapeless_names(&self) -> Vec<Name> {
        let mut compared = Vec::new();
        for equation in self.equations() {
            let is_name = |it: &Term| matches!(it.head, Head::Any(index) if equation.variables[index].sort == Sort::Name);
            for (one, other) in equation.guard_terms().tuples() {
                if is_name(one) || is_name(other) {
                    compared.extend([one, other].into_iter().filter_map(Term::label_name));
                }
            }
        }
        let mentions =
            self.written().flat_map(Term::subterms).filter_map(Term::label_name).counts();
        let in_guards = compared.iter().copied().counts();
        let is_shapeless =
            |name: &&Name| self.arity(name).is_none() && mentions[name] == in_guards[name];
        compared.into_iter().unique().filter(is_shapeless).cloned().collect()
    }

    /// The rules that have no instance over the scope.
    pub fn idle_rules(&self) -> impl Iterator<Item = &Rule> {
        let universe = self.universe();
        self.rules.iter().filter(move |rule| self.instances(&rule.equation, &universe, 0).is_ok())
    }

    /// The fewest fresh labels found that give `rule` an instance.
    pub fn labels_for(&self, rule: &Rule) -> Vec<Term> {
        let (mut universe, mut labels) = (self.universe(), Vec::new());
        self.fresh_labels(self.width() + 1).iter().for_each(|label| _ = universe.admit(label));
        // The first instance has the earliest labels, and the error ends the search there.
        _ = self.each_instance(&rule.equation, &universe, |instance| {
            let parts = instance.left.subterms().chain(instance.right.subterms());
            labels.extend(parts.filter(|part| part.label_name().is_some()).cloned());
            if labels.iter().all(|label| self.can_write(label)) {
                Err(TooMany)
            } else {
                labels.clear();
                Ok(())
            }
        });
        labels
    }

    /// The labels that the rules name and the scope lacks. A name with open arguments gets two types,
    /// and one without a shape as many arguments as any label has.
    pub fn named_labels(&self) -> Vec<Term> {
        let types = self.spare_types();
        let named = self.written().flat_map(Term::subterms).filter(|it| it.label_name().is_some());
        // A guard holds a name without its arguments, so those that have some go first.
        let named = named.sorted_by_key(|label| label.args.is_empty());
        let mut labels = self.scope.labels.clone();
        let arity = self.scope.arities().last().copied().unwrap_or(0);
        for (name, value) in
            self.shapeless_names().into_iter().cartesian_product(types.iter().take(2))
        {
            labels.push(Term::new(Head::Label(name), vec![value.clone(); arity]));
        }
        for label in named {
            let namesake = labels.iter().find(|it| it.head == label.head);
            let is_open = !is_ground(label);
            if namesake.is_none_or(|it| !is_open && it.args.len() == label.args.len()) {
                labels.extend(types.iter().take(2).map(|value| filled(label, value)));
            }
        }
        labels.into_iter().unique().skip(self.scope.labels.len()).collect()
    }

    /// The labels that one step of a rule or case makes of the scope's, and that it lacks.
    pub fn made_labels(&self) -> Vec<Term> {
        let universe = self.universe();
        let is_label =
            |it: &Term| it.label_name().is_some_and(|name| self.arity(name) == Some(it.args.len()));
        let mut made = Vec::new();
        for equation in self.equations() {
            for [from, to] in [[&equation.left, &equation.right], [&equation.right, &equation.left]]
            {
                let is_built = |it: &&Term| it.kind() == Kind::Lab && !from.contains(it);
                let built = to.subterms().filter(is_built).collect_vec();
                let source =
                    Equation { left: from.clone(), right: from.clone(), ..equation.clone() };
                let mut visit = |binding: &Binding| {
                    let labels = built.iter().map(|pattern| binding.apply(pattern));
                    made.extend(
                        labels.filter(|it| is_ground(it) && is_label(it) && !universe.covers(it)),
                    );
                    Ok(())
                };
                if !built.is_empty() {
                    // What was found before the attempts ran out is made all the same.
                    _ = self.each_binding(&source, &universe, &mut { ATTEMPTS }, &mut visit);
                }
            }
        }
        made.into_iter().unique().collect()
    }

    /// The labels that the scope lacks among `count` names of each shape with `count` types, beside
    /// the names and types that the rules mention.
    pub fn fresh_labels(&self, count: usize) -> Vec<Term> {
        let parts = self.written().flat_map(Term::subterms).collect_vec();
        let is_mentioned = |name: &Name| parts.iter().any(|it| it.label_name() == Some(name));
        let (mentioned, spare): (Vec<_>, Vec<_>) =
            self.spare_types().into_iter().partition(|it| parts.contains(&it));
        let spare = &spare[..count.min(spare.len())];
        let types = [spare, &mentioned, &self.types_in_patterns(spare)].concat();
        // Several arguments may differ from each other.
        let mixing = mentioned.iter().chain(spare).take(2).cloned().collect_vec();
        let mut labels = Vec::new();
        for arity in self.scope.arities() {
            let (mentioned, spare): (Vec<_>, Vec<_>) =
                self.spare_names(arity).into_iter().partition(is_mentioned);
            for name in spare.into_iter().take(count).chain(mentioned) {
                let label =
                    |it: &Term| Term::new(Head::Label(name.clone()), vec![it.clone(); arity]);
                labels.extend(types.iter().map(label));
                let mixed = std::iter::repeat_n(&mixing, arity).multi_cartesian_product();
                labels.extend(
                    mixed.take(4).map(|args| {
                        Term::new(Head::Label(name.clone()), args.into_iter().cloned())
                    }),
                );
            }
        }
        labels.into_iter().unique().filter(|label| !self.scope.labels.contains(label)).collect()
    }

    /// The types that the rules write, such as `List S`, with each of `values` for their variables.
    pub fn types_in_patterns(&self, values: &[Term]) -> Vec<Term> {
        let patterns =
            self.written().flat_map(Term::subterms).filter(|it| matches!(it.head, Head::Type(_)));
        patterns
            .collect_vec()
            .into_iter()
            .cartesian_product(values)
            .map(|(pattern, value)| filled(pattern, value))
            .unique()
            .collect()
    }
}

/// The pattern with `value` for each of its variables.
fn filled(pattern: &Term, value: &Term) -> Term {
    pattern.replace(&mut |part| matches!(part.head, Head::Any(_)).then(|| value.clone()))
}
