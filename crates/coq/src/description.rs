//! The rules and the cases of `concat` as data for the checker in `theory/`, with the proof that the
//! data covers the algebra. Nothing here has to be trusted.

use crate::algebra::{Flat, Holds, cases, definition, record};
use crate::printer::Printer;
use crate::text::Exported;
use crate::text::{applied, comment, list};
use eacheck_algebra::{Equation, Guard, Head, Term};
use eacheck_evidence::Refusal;
use itertools::Itertools;

/// `data`, and the lemma `described`.
pub fn description(printer: &mut Printer) -> Exported<String> {
    let algebra = printer.algebra;
    let flat_rules = algebra.rules.iter().map(|rule| Flat::new(&rule.equation)).collect_vec();
    let flat_cases = cases(printer).iter().map(Flat::new).collect_vec();
    let rules = printer.rules.iter().map(|rule| format!("data_of_{rule}")).zip(&flat_rules);
    let rules = rules.collect_vec();
    let cases = (0..).map(|number| format!("data_of_{}", Printer::case(number))).zip(&flat_cases);
    let cases = cases.collect_vec();
    let mut text = comment("The algebra again, as data for the checker of invariants.") + "\n";
    for (name, flat) in rules.iter().chain(&cases) {
        let equation = Templates { printer, flat }.equation()?;
        text += &definition(&format!("{name} : equation"), &equation);
    }
    let single = Flat::of_single(algebra);
    let mut templates = Templates { printer, flat: &single };
    let fields = [
        format!("empty_template := {}", templates.template(&algebra.empty)?),
        format!("single_template := {}", templates.template(&single.equation.left)?),
        format!("equations := {}", list(rules.iter().chain(&cases).map(|(name, _)| name))),
    ];
    Ok(format!(
        "{text}{}\nLemma described : describes data effects.\nProof.\n  \
         split; try reflexivity.\n{}{}Qed.\n",
        record("data : description", &fields),
        covered(&rules),
        covered(&cases)
    ))
}

/// The proof that each constructor of `is_rule`, or of `is_case`, is an instance of its equation.
fn covered(equations: &[(String, &Flat)]) -> String {
    let flats = equations.iter().map(|(_, flat)| (*flat).clone()).collect_vec();
    let step = |number: usize, binding| format!("instance_of {} ({binding}).", equations[number].0);
    Flat::by_constructors(&flats, step)
}

struct Templates<'a, 'b> {
    printer: &'a mut Printer<'b>,
    flat: &'a Flat,
}

impl Templates<'_, '_> {
    fn equation(&mut self) -> Exported<String> {
        let flat = self.flat;
        let Equation { left, right, guards, .. } = &flat.equation;
        // An invariant cannot rest on a guard that has no template, since the kernel reads none there.
        let mut guards = guards.iter().filter_map(|guard| self.guard(guard).ok()).collect_vec();
        for (index, kind) in flat.unplaced() {
            guards.push(applied(
                "Has_kind",
                [self.flat.number(index).to_string(), self.printer.kind(kind)],
            ));
        }
        let says = match (&left.head, &*left.args) {
            (Head::Concat, [a, b]) => {
                let inner = flat.calls.iter().map(|(a, b, c)| self.call([a, b, &Term::any(*c)]));
                let inner = list(inner.collect::<Exported<Vec<_>>>()?);
                format!("Concatenates {inner} {}", self.call([a, b, right])?)
            }
            _ => applied("Rewrites", [self.template(left)?, self.template(right)?]),
        };
        Ok(format!("{{| guards := {}; says := {says} |}}", list(guards)))
    }

    fn call(&mut self, parts: [&Term; 3]) -> Exported<String> {
        let parts: Vec<_> = parts.iter().map(|part| self.template(part)).try_collect()?;
        Ok(format!("({})", parts.join(", ")))
    }

    fn guard(&mut self, guard: &Guard) -> Exported<String> {
        let flat = self.flat;
        let is_names = flat.equation.compares_names(guard);
        let is_lists = guard.sides().is_some_and(|sides| sides.iter().any(|it| flat.is_list(it)));
        let is_order = matches!(guard, Guard::Sublabel { .. });
        // Names and lists are compared as labels that agree in all else.
        let mut side = |side: &Term| match (is_names, is_lists) {
            (true, _) if is_order => self.flat.name_template(self.printer, side),
            (true, _) => Ok(applied(
                "Closed_label",
                [self.flat.name_template(self.printer, side)?, "[]".into()],
            )),
            (_, true) => self.label("Fixed 0".into(), std::slice::from_ref(side)),
            _ => self.template(side),
        };
        let (test, is_so, left, right) = match guard {
            Guard::Equal(left, right) => ("Are_same", true, left, right),
            Guard::Different(left, right) => ("Are_same", false, left, right),
            Guard::Sublabel { left, right, is_negated, .. } => {
                (if is_names { "Is_name_below" } else { "Is_sublabel" }, !is_negated, left, right)
            }
            Guard::Variable(index) => return self.is_variable(true, *index),
            Guard::NotVariable(index) => return self.is_variable(false, *index),
        };
        Ok(applied(test, [is_so.to_string(), side(left)?, side(right)?]))
    }

    fn is_variable(&self, is_so: bool, index: usize) -> Exported<String> {
        match (self.flat.holds(index), is_so) {
            (Holds::Value, _) => Ok(format!("Is_variable {is_so} {}", self.flat.number(index))),
            (Holds::List, true) => Ok(format!("Is_one_variable {}", self.flat.number(index))),
            _ => Err(no_template()),
        }
    }

    fn label(&mut self, name: String, arguments: &[Term]) -> Exported<String> {
        Ok(match arguments {
            [all @ Term { head: Head::Any(index), .. }] if self.flat.is_list(all) => {
                applied("Open_label", [name, self.flat.number(*index).to_string()])
            }
            _ => applied("Closed_label", [name, self.templates(arguments)?]),
        })
    }

    fn template(&mut self, term: &Term) -> Exported<String> {
        match &term.head {
            Head::Any(_) if self.flat.is_list(term) => Err(no_template()),
            Head::Any(index) => Ok(format!("Value_at {}", self.flat.number(*index))),
            Head::Label(_) | Head::AnyName(_) => {
                let name = self.flat.name_template(self.printer, term)?;
                self.label(name, &term.args)
            }
            head => Ok(applied("Built", [self.printer.head(head)?, self.templates(&term.args)?])),
        }
    }

    fn templates(&mut self, terms: &[Term]) -> Exported<String> {
        Ok(list(terms.iter().map(|term| self.template(term)).collect::<Exported<Vec<_>>>()?))
    }
}

fn no_template() -> Refusal {
    Refusal("a rule has all the arguments of a label where one type belongs".into())
}
