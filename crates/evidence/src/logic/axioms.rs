//! What a proof may use without proving it. Each axiom is one clause about `x` and `y`.

use super::clause::{Atom, Clause, unknown};
use super::step::Axiom;
use super::world::World;
use crate::symbolic::{Function, Label, Pattern, Question, Symbol};
use eacheck_algebra::{Algebra, Kind, Term};
use itertools::Itertools;

/// The most forms that the labels of a closed scope may take once variables stand in them.
const FORMS: usize = 1_000;

impl Axiom {
    /// `None` if it is not true of this algebra.
    pub fn clause(&self, world: &World) -> Option<Clause> {
        let (algebra, [x, y]) = (world.algebra, ["x", "y"].map(unknown));
        let is = |kind: &Kind| [(Atom::Is(*kind, x.clone()), true)];
        match self {
            Axiom::Roots(kind) => roots(algebra, *kind),
            Axiom::Shapes => {
                let counts = algebra.language.shapes.iter().map(Vec::len).unique();
                Some(of_label(Pattern::Anything, counts.map(with_arguments)))
            }
            Axiom::ListedName(name) => {
                let count = algebra.language.listed_shape(name)?.len();
                Some(of_label(Pattern::name(name), [with_arguments(count)]))
            }
            Axiom::Listed => listed(algebra),
            Axiom::ListedVariable(kind) => {
                let listed =
                    algebra.language.variables.as_ref()?.iter().filter(|it| it.kind() == *kind);
                let forms = listed.map(|it| Some(Atom::equal(&x, &Pattern::of(algebra, it, &[])?)));
                let is_variable = Atom::equal(&x, &Pattern::variable(*kind, Pattern::Anything));
                let premises = [&is(kind)[..], &[(is_variable, true)]].concat();
                Some(Clause::new(&premises, forms.collect::<Option<Vec<_>>>()?))
            }
            Axiom::Order => Some(order(algebra)),
            Axiom::States(number) => {
                let model = world.models.get(*number)?;
                let state = model.call(Function::State(*number), &x);
                let states = (0..).map(Symbol::State).take(model.elements.len());
                let is_one = states.map(|symbol| Atom::equal(&state, &Pattern::leaf(symbol)));
                Some(Clause::new(&is(&Kind::Eff), is_one))
            }
            Axiom::SameState(number) => {
                let model = world.models.get(*number)?;
                let [left, right] = [&x, &y].map(|it| model.call(Function::State(*number), it));
                let premises = [&model.premises[..], &[(Atom::Equivalent(x, y), true)]].concat();
                Some(Clause::new(&premises, [Atom::equal(&left, &right)]))
            }
            Axiom::SubstitutionKeeps(kind) => (algebra.language.survives_substitution())
                .then(|| Clause::new(&is(kind), [Atom::Is(*kind, x.substituted())])),
            Axiom::SubstitutionRoot(form) => {
                let form = Pattern::rooted(form.root()?.clone(), form.inner().len());
                let before = [&form, &Pattern::rooted(Symbol::Variable, 2)];
                let premise = (Atom::equal(&x.substituted(), &form), true);
                Some(Clause::new(&[premise], before.map(|form| Atom::equal(&x, form))))
            }
            Axiom::NoSubstitution(kind) => (algebra.language.polymorphic.is_empty())
                .then(|| Clause::new(&is(kind), [Atom::equal(&x.substituted(), &x)])),
        }
    }
}

fn roots(algebra: &Algebra, kind: Kind) -> Option<Clause> {
    let (notation, x) = (&algebra.notation, unknown("x"));
    let has_variables = algebra.language.has_variables(kind);
    let premise = (Atom::Is(kind, x.clone()), true);
    let forms: Vec<Pattern> = match kind {
        // There is no end to the roots of types, so all that can be said is that none is a variable.
        Kind::Typ => {
            let is_variable = (Atom::equal(&x, &Pattern::rooted(Symbol::Variable, 2)), true);
            return (!has_variables).then(|| Clause::new(&[premise, is_variable], []));
        }
        Kind::Lab => vec![Pattern::rooted(Symbol::Label, 2)],
        Kind::Eff => (0..notation.len())
            .map(|it| Pattern::rooted(Symbol::constructor(algebra, it), notation.kinds(it).len()))
            .collect(),
        Kind::Own(_) => (notation.constants().filter(|constant| constant.kind() == kind))
            .filter_map(|constant| Pattern::of(algebra, &constant, &[]))
            .collect(),
    };
    let variable = has_variables.then(|| Pattern::variable(kind, Pattern::Anything));
    Some(Clause::new(&[premise], forms.iter().chain(&variable).map(|form| Atom::equal(&x, form))))
}

fn with_arguments(count: usize) -> Pattern {
    Label { name: Pattern::Anything, arguments: Pattern::rooted(Symbol::Arguments, count) }.whole()
}

/// If `x` is a label of the language with this name, it has one of these forms.
fn of_label(name: Pattern, forms: impl IntoIterator<Item = Pattern>) -> Clause {
    let (x, named) = (unknown("x"), Label { name, arguments: Pattern::Anything }.whole());
    let premises = [(Atom::Is(Kind::Lab, x.clone()), true), (Atom::equal(&x, &named), true)];
    Clause::new(&premises, forms.into_iter().map(|form| Atom::equal(&x, &form)))
}

fn listed(algebra: &Algebra) -> Option<Clause> {
    let language = &algebra.language;
    let mut forms = Vec::new();
    for label in &language.labels {
        let name = Pattern::name(label.label_name()?);
        match language.is_closed {
            true => forms.extend(with_variables_inside(algebra, label)?),
            false => forms.push(Label { name, arguments: Pattern::Anything }.whole()),
        }
    }
    let forms = forms.into_iter().unique();
    (language.is_closed || !language.has_other_names).then(|| of_label(Pattern::Anything, forms))
}

/// `term` with a variable in any of its places but the root, as far as the language has variables.
fn with_variables_inside(algebra: &Algebra, term: &Term) -> Option<Vec<Pattern>> {
    let choices = |argument: &Term| {
        let variable = Pattern::variable(argument.kind(), Pattern::Anything);
        let variable = algebra.language.has_variables(argument.kind()).then_some(variable);
        Some(with_variables_inside(algebra, argument)?.into_iter().chain(variable).collect_vec())
    };
    let places: Vec<_> = term.args.iter().map(choices).collect::<Option<_>>()?;
    let open = Term::new(term.head.clone(), (0..places.len()).map(Term::any));
    let all = places.into_iter().multi_cartesian_product().take(FORMS + 1);
    let all: Vec<_> =
        all.map(|inner| Pattern::of(algebra, &open, &inner)).collect::<Option<_>>()?;
    (all.len() <= FORMS).then_some(all)
}

fn order(algebra: &Algebra) -> Clause {
    let [x, y] = ["x", "y"].map(unknown);
    let both = Pattern::arguments([x.clone(), y.clone()]);
    let names =
        algebra.language.order.pairs().map(|(child, parent)| [child, parent].map(Pattern::name));
    let labels = [(); 2].map(|()| Pattern::rooted(Symbol::Label, 2));
    let pairs = names.chain([labels]).map(|pair| Atom::equal(&both, &Pattern::arguments(pair)));
    let is_below = Atom::Asked(Question::Below(x.clone(), y.clone()));
    Clause::new(&[(is_below, true)], [Atom::equal(&x, &y)].into_iter().chain(pairs))
}
