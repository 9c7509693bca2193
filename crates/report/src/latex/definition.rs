//! The algebra as a paper states it: a grammar, a monoid, and inference rules.

use super::characters::escaped;
use super::math::Typesetter;
use crate::block::listed;
use eacheck_algebra::{Algebra, Concat, Equation, Head, Kind, Rule, Term};
use itertools::Itertools;

/// How many forms stand in one line of the grammar.
const FORMS: usize = 5;

impl Typesetter {
    pub fn definition(&self, algebra: &Algebra) -> String {
        [self.grammar(algebra), self.monoid(algebra), self.rules(algebra)].join("\n")
    }

    fn grammar(&self, algebra: &Algebra) -> String {
        let variable = algebra.language.has_variables(Kind::Eff).then(|| "\\rho".to_owned());
        let forms = (0..algebra.notation.len()).map(|index| self.term(&generic(algebra, index)));
        let mut lines =
            vec![production("\\varepsilon", variable.into_iter().chain(forms).collect())];
        for kind in algebra.notation.own_kinds() {
            let constants = algebra.notation.constants().filter(|it| it.kind() == kind);
            lines.push(production(
                &self.symbols(&letter(kind)),
                constants.map(|it| self.term(&it)).collect(),
            ));
        }
        let takes_type =
            (0..algebra.notation.len()).any(|it| algebra.notation.kinds(it).contains(&Kind::Typ));
        let others = [
            (takes_type, "$T$ over types"),
            (algebra.language.has_variables(Kind::Eff), "$\\rho$ over effect variables"),
        ];
        let ranges = ["$L$ ranges over labels"]
            .into_iter()
            .chain(others.iter().filter(|it| it.0).map(|it| it.1));
        let order = algebra
            .scope_definition()
            .sublabels
            .iter()
            .map(|it| format!("${}$", self.symbols(it).replace("< :", "\\mathrel{{<}{:}}")))
            .collect_vec();
        let order = if order.is_empty() {
            String::new()
        } else {
            format!(" Labels are ordered by {}.", listed(order))
        };
        format!(
            "Effects are given by this grammar, where {}.{order}\n\\[ \\begin{{array}}{{r@{{\\;}}c@{{\\;}}l}}\n{}\n\\end{{array}} \\]\n",
            listed(ranges),
            lines.join(" \\\\\n")
        )
    }

    fn monoid(&self, algebra: &Algebra) -> String {
        let label = Term::leaf(Head::Variable(Kind::Lab, "L".into()));
        let [empty, single] = [&algebra.empty, &algebra.single(&label)].map(|it| self.term(it));
        let opening = format!(
            "The empty effect is $0 = {empty}$, and the effect of a call is $\\lceil L \\rceil = {single}$."
        );
        match &algebra.concat {
            Concat::Constructor(index) => format!(
                "{opening} Concatenation is $\\varepsilon_1 \\odot \\varepsilon_2 = {}$.\n",
                self.term(&generic(algebra, *index))
            ),
            Concat::Cases(cases) => format!(
                "{opening} Concatenation is given by the first of these cases that applies, and is undefined if none does.\n\
                 \\[ \\begin{{array}}{{r@{{\\;=\\;}}l@{{\\qquad}}l}}\n{}\n\\end{{array}} \\]\n",
                cases.iter().map(|case| self.case(case)).join(" \\\\\n")
            ),
        }
    }

    fn case(&self, case: &Equation) -> String {
        let ([call, result], guards) = self.equation(case);
        let guards = if guards.is_empty() {
            String::new()
        } else {
            format!("\\mbox{{if }} {}", guards.join(",\\ "))
        };
        format!("  {call} & {result} & {guards}")
    }

    fn rules(&self, algebra: &Algebra) -> String {
        let subeffects = "We write $a \\preceq b$ if $a \\odot c \\sim b$ for some $c$.";
        if algebra.rules.is_empty() {
            return format!("Equivalence $\\sim$ is equality. {subeffects}\n");
        }
        let rule = |Rule { name, equation }: &Rule| {
            let ([left, right], guards) = self.equation(equation);
            format!(
                "  \\effinfer{{{}}}{{{}}}{{{left} \\sim {right}}}\n",
                escaped(name),
                guards.join(" \\quad ")
            )
        };
        format!(
            "Equivalence $\\sim$ is the least congruence that is closed under these rules. {subeffects}\n\
             \\begin{{center}}\\lineskip=2ex\n{}\\end{{center}}\n",
            algebra.rules.iter().map(rule).join("")
        )
    }
}

fn production(name: &str, forms: Vec<String>) -> String {
    let lines = forms.chunks(FORMS).map(|line| line.join(" \\;\\;|\\;\\; "));
    format!("  {name} & ::= & {}", lines.format(" \\\\\n  & | & "))
}

fn letter(kind: Kind) -> String {
    match kind {
        Kind::Eff => "ε".into(),
        Kind::Lab => "L".into(),
        Kind::Typ => "T".into(),
        Kind::Own(_) => kind.to_string(),
    }
}

/// A constructor on a letter for each argument. Those of one kind are numbered.
fn generic(algebra: &Algebra, constructor: usize) -> Term {
    let kinds = algebra.notation.kinds(constructor);
    let argument = |(place, &kind): (usize, &Kind)| {
        let count = |kinds: &[Kind]| kinds.iter().filter(|&&it| it == kind).count();
        let is_numbered = count(kinds) > 1 && !matches!(kind, Kind::Own(_));
        let number = if is_numbered { count(&kinds[..=place]).to_string() } else { String::new() };
        Term::leaf(Head::Variable(kind, (letter(kind) + &number).into()))
    };
    Term::new(Head::Constructor(constructor), kinds.iter().enumerate().map(argument))
}
