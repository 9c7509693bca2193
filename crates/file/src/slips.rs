//! Variables that look like typing mistakes. Any letter is a variable in a rule, so a slip is no error.

use eacheck_algebra::compile::Text;
use eacheck_algebra::{Algebra, Diagnostic, Equation, Head, Problem, Sort, Term, tokenise};
use itertools::Itertools;

/// A warning for the first variable of `rule` that occurs once, and is likely to stand for another name.
pub(crate) fn slip(algebra: &Algebra, rule: &Equation, text: &Text) -> Option<Diagnostic> {
    // The right side is most often a copy of the left, so a slip is more likely there.
    let mut lone = (0..rule.variables.len())
        .rev()
        .filter(|&it| rule.terms().map(|term| uses(term, it)).sum::<usize>() == 1);
    let (index, meant) = lone.find_map(|index| {
        Some((index, lookalike(algebra, rule, index).or_else(|| partner(rule, index))?))
    })?;
    let name = &rule.variables[index].name;
    let token = tokenise(&text.value).into_iter().find(|token| token.text == *name)?;
    let message =
        format!("`{name}` is a variable that occurs only once, so anything may stand there");
    let problem = Problem::new(message, token.span).hint(format!("did you mean `{meant}`?"));
    Some(text.place(problem).into_warning())
}

fn uses(term: &Term, variable: usize) -> usize {
    let is_it = |part: &&Term| [Head::Any(variable), Head::AnyName(variable)].contains(&part.head);
    term.subterms().filter(is_it).count()
}

/// A name that the variable differs from only by digits that look like its letters, as `I0` does from `IO`.
fn lookalike(algebra: &Algebra, rule: &Equation, variable: usize) -> Option<String> {
    let as_letters = |name: &str| {
        name.to_lowercase().replace('0', "o").replace(['1', 'l'], "i").replace('5', "s")
    };
    let parts = algebra.written().chain(&algebra.scope.labels).flat_map(Term::subterms);
    let names = parts.filter_map(|part| match &part.head {
        Head::Label(name) | Head::Type(name) | Head::Constant(_, name) => Some(&**name),
        _ => None,
    });
    let written = &rule.variables[variable].name;
    let mut names =
        names.chain(algebra.notation.literals()).filter(|_| written.chars().count() > 1);
    names.find(|name| as_letters(name) == as_letters(written)).map(String::from)
}

/// The one variable of the same sort that only the other side has.
fn partner(rule: &Equation, variable: usize) -> Option<String> {
    let own = if uses(&rule.left, variable) > 0 { &rule.left } else { &rule.right };
    let sort = rule.variables[variable].sort;
    // To say that arguments do not matter, a rule has others on each side.
    (sort != Sort::Arguments).then_some(())?;
    let others = rule.variables.iter().enumerate();
    let others = others.filter(|(index, other)| other.sort == sort && uses(own, *index) == 0);
    others.exactly_one().ok().map(|(_, other)| other.name.to_string())
}
