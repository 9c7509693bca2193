//! Growing the scope: by the labels that the rules name or make, and by fresh ones.

use super::fresh::is_small;
use super::stop::Stop;
use crate::algebra::{Algebra, Rule};
use crate::definition::ScopeDefinition;
use crate::labels::language::Language;
use crate::labels::scope::Scope;
use crate::terms::equation::{Binding, Equation, is_ground};
use crate::terms::kind::Kind;
use crate::terms::term::{Head, Name, Term};
use itertools::Itertools;

/// How many bindings of one side of a rule are gone through.
const ATTEMPTS: usize = 1_000_000;

impl Algebra {
    /// The most labels, types and effect variables in one instance or shape.
    pub fn width(&self) -> usize {
        self.most_of(|kind| !matches!(kind, Kind::Own(_)))
    }

    /// The most values of these kinds that are filled into one instance or shape.
    pub(crate) fn most_of(&self, counts: impl Fn(Kind) -> bool) -> usize {
        let of_shape = |index| {
            self.notation
                .kinds(index)
                .iter()
                .filter(|&&kind| kind != Kind::Eff && counts(kind))
                .count()
        };
        let of_instance = |equation: &Equation| {
            let mut open = self.open_parts(equation);
            open.retain(|(pattern, kind)| counts(*kind) && !is_ground(pattern));
            open.len().min(
                open.iter().flat_map(|(pattern, _)| pattern.pattern_variables()).unique().count(),
            )
        };
        let counts =
            (0..self.notation.len()).map(of_shape).chain(self.equations().map(of_instance));
        counts.fold(1, usize::max)
    }

    /// Whether a report can name the term, and be read back.
    pub fn can_write(&self, term: &Term) -> bool {
        self.read(&self.show(term), term.kind()).is_ok_and(|read| read == *term)
    }

    /// Names for labels with such arguments: those of the scope, and then new ones.
    pub(crate) fn spare_names(&self, kinds: &[Kind]) -> Vec<Name> {
        let own = self.scope.labels.iter().filter(|label| label.argument_kinds() == kinds);
        let sample = own.clone().next().map(|label| label.args.clone());
        let sample =
            sample.unwrap_or_else(|| kinds.iter().map(|&kind| Term::variable(kind, 1)).collect());
        let own = own.filter_map(Term::label_name).unique().cloned().collect_vec();
        let stem = own
            .first()
            .filter(|name| name.chars().count() > 1 && name.starts_with(char::is_uppercase));
        let stem = stem.map_or(format!("Label{}x", kinds.len()), Name::to_string);
        let is_new = |name: &Name| {
            let label = Term { head: Head::Label(name.clone()), args: sample.clone() };
            self.label_kinds(name).is_none()
                && !self.notation.declares(name)
                && self.can_write(&label)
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
            .filter(|type_| self.can_write(type_))
            .collect()
    }

    /// This algebra with those of `more` in its scope that its language has, unless that goes past a limit.
    pub fn with_labels(&self, more: &[Term]) -> Option<Algebra> {
        let more = more.iter().filter(|label| self.language.has(label));
        self.over(self.scope.labels.iter().chain(more).unique().cloned().collect())
    }

    /// This algebra with only the labels that its file lists.
    pub fn as_listed(&self) -> Option<Algebra> {
        self.over(self.language.labels.clone())
    }

    fn over(&self, labels: Vec<Term>) -> Option<Algebra> {
        let mut algebra =
            self.in_scope(&self.definition_of(&Scope { labels, ..self.scope.clone() }))?;
        algebra.scope.is_size_named = self.scope.is_size_named;
        algebra.templates(&algebra.universe()).ok()?;
        algebra.count_instances().ok().map(|_| algebra)
    }

    /// The same rules and language over a scope that has grown.
    pub fn in_scope(&self, scope: &ScopeDefinition) -> Option<Algebra> {
        let (algebra, _) = self.definition.read(&self.name, scope).ok()?;
        let (description, language) = (self.description.clone(), self.language.clone());
        Some(Algebra { description, language, halt: self.halt.clone(), ..algebra })
    }

    /// The same rules in a file with the scope of `other`.
    pub fn in_scope_of(&self, other: &Algebra) -> Option<Algebra> {
        let names = self.scope_definition().names;
        let algebra = self.in_scope(&ScopeDefinition { names, ..other.scope_definition() })?;
        let (scope, halt) = (other.scope.clone(), other.halt.clone());
        Some(Algebra { scope, halt, ..algebra }.listing(other.language.labels.len()))
    }

    /// The algebra whose file lists only the first `count` labels of this scope.
    pub fn listing(self, count: usize) -> Algebra {
        let listed = &self.scope.labels[..count.min(self.scope.labels.len())];
        Algebra { language: Language::new(listed, &self.scope, self.equations()), ..self }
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
        // The first instance has the earliest labels.
        _ = self.each_instance(&rule.equation, &universe, |instance| {
            let parts = instance.left.subterms().chain(instance.right.subterms());
            labels.extend(parts.filter(|part| part.label_name().is_some()).cloned());
            if labels.iter().all(|label| self.can_write(label)) {
                Err(Stop::Found)
            } else {
                labels.clear();
                Ok(())
            }
        });
        labels
    }

    /// The labels that the rules name and the scope lacks, and some of each shape that it lacks.
    pub fn named_labels(&self) -> Vec<Term> {
        let types = self.spare_types();
        let mut labels = self.scope.labels.clone();
        for name in self.shapeless_names().into_iter().chain(self.open_names()) {
            labels.extend(self.labels_called(&name, &self.default_shape()));
        }
        let fixed = [&self.empty, &self.single].into_iter().flat_map(Term::subterms);
        let named = self.equations().flat_map(Equation::labels).chain(fixed);
        // What spells out a name's arguments goes first.
        let spells_out = |label: &Term| {
            label.label_name().is_some_and(|name| self.spelt_out(name) == Some(label))
        };
        let named = named.filter(|label| label.label_name().is_some());
        for label in named.sorted_by_key(|label| !spells_out(label)) {
            let namesake = labels.iter().find(|other| other.head == label.head);
            let is_open = !is_ground(label);
            if namesake.is_none_or(|other| !is_open && other.args.len() == label.args.len()) {
                labels.extend(types.iter().take(2).map(|value| filled(label, value)));
            }
        }
        // A file that lists no label and spells out none gets none.
        let may_grow =
            !self.scope.is_closed && (!labels.is_empty() || self.language.has_arguments());
        for shape in self.missing_shapes() {
            if may_grow && labels.iter().all(|label| label.argument_kinds() != shape) {
                let name = self.spare_names(&shape).into_iter().next();
                labels.extend(name.iter().flat_map(|name| self.labels_called(name, &shape)));
            }
        }
        labels.into_iter().unique().skip(self.scope.labels.len()).collect()
    }

    /// The labels that one step of a rule or case makes of the scope's, and that it lacks.
    pub fn made_labels(&self) -> Vec<Term> {
        let universe = self.universe();
        let is_label = |term: &Term| {
            term.label_name().and_then(|name| self.label_kinds(name)) == Some(term.argument_kinds())
        };
        let mut made = Vec::new();
        for equation in self.equations() {
            for [from, to] in [[&equation.left, &equation.right], [&equation.right, &equation.left]]
            {
                let is_built = |part: &&Term| part.kind() == Kind::Lab && !from.contains(part);
                let built = to.subterms().filter(is_built).collect_vec();
                let source =
                    Equation { left: from.clone(), right: from.clone(), ..equation.clone() };
                let mut visit = |binding: &Binding| {
                    let labels = built.iter().map(|pattern| binding.apply(pattern));
                    made.extend(labels.filter(|label| {
                        is_small(label)
                            && is_ground(label)
                            && is_label(label)
                            && !universe.covers(label)
                    }));
                    Ok(())
                };
                if !built.is_empty() {
                    // What was found before the attempts ran out is made all the same.
                    _ = self.each_binding::<Stop>(
                        &source,
                        &universe,
                        &mut { ATTEMPTS },
                        &mut visit,
                    );
                }
            }
        }
        made.into_iter().unique().collect()
    }

    /// The labels that the scope lacks among `count` names of each shape with `count` types, beside
    /// the names and types that the rules mention.
    pub fn fresh_labels(&self, count: usize) -> Vec<Term> {
        let parts = self.written().flat_map(Term::subterms).collect_vec();
        let is_mentioned = |name: &Name| parts.iter().any(|part| part.label_name() == Some(name));
        let (mentioned, spare): (Vec<_>, Vec<_>) =
            self.spare_types().into_iter().partition(|type_| parts.contains(&type_));
        let spare = &spare[..count.min(spare.len())];
        let types = [spare, &mentioned, &self.types_in_patterns(spare)].concat();
        // Several arguments may differ from each other.
        let mixing = mentioned.iter().chain(spare).take(2).cloned().collect_vec();
        let values = |kind: Kind, types: &[Term]| match kind {
            Kind::Typ => types.to_vec(),
            _ => self.closed_values(kind).into_iter().take(types.len()).collect(),
        };
        let mut labels = Vec::new();
        for kinds in self.scope.label_shapes() {
            let (mentioned, spare): (Vec<_>, Vec<_>) =
                self.spare_names(&kinds).into_iter().partition(is_mentioned);
            let columns = kinds.iter().map(|&kind| values(kind, &types)).collect_vec();
            let alike = (0..types.len())
                .filter_map(|row| columns.iter().map(|column| column.get(row).cloned()).collect());
            let mixed = kinds.iter().map(|&kind| values(kind, &mixing)).multi_cartesian_product();
            let lists: Vec<Vec<Term>> = alike.chain(mixed.take(4)).collect();
            for name in spare.into_iter().take(count).chain(mentioned) {
                labels.extend(
                    lists.iter().map(|list| Term::new(Head::Label(name.clone()), list.clone())),
                );
            }
        }
        labels.into_iter().unique().filter(|label| !self.scope.labels.contains(label)).collect()
    }

    /// Some values of a kind that have no variables. Those in the scope's labels come first.
    pub fn closed_values(&self, kind: Kind) -> Vec<Term> {
        let labels = &self.scope.labels;
        let others = match kind {
            Kind::Typ => self.universe().types,
            Kind::Lab => labels.clone(),
            Kind::Eff => [self.empty.clone()]
                .into_iter()
                .chain(labels.iter().map(|label| self.single(label)))
                .collect(),
            Kind::Own(_) => self.scope.constants.clone(),
        };
        let arguments = labels.iter().flat_map(|label| label.args.iter().cloned());
        arguments.chain(others).filter(|value| value.kind() == kind).unique().collect()
    }

    /// The types that the rules write, such as `List S`, with each of `values` for their variables.
    pub fn types_in_patterns(&self, values: &[Term]) -> Vec<Term> {
        let patterns = self
            .written()
            .flat_map(Term::subterms)
            .filter(|part| matches!(part.head, Head::Type(_)));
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
