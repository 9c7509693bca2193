//! The user's algebra and language as definitions, for all labels. A reader compares these with the file.

use crate::names::Names;
use crate::printer::Printer;
use crate::text::Exported;
use crate::text::{applied, comment, filled, list};
use eacheck_algebra::{
    Algebra, Concat, Equation, Guard, Head, Kind, Language, Sort, Term, Variable,
};
use eacheck_evidence::Refusal;
use eacheck_evidence::invariant::Assumption;
use itertools::Itertools;

/// A rule or a case, with the inner calls of a case as variables of their own.
#[derive(Clone)]
pub struct Flat {
    pub equation: Equation,
    /// The two arguments of each inner call and the variable for its result, innermost first.
    pub calls: Vec<(Term, Term, usize)>,
    /// What Coq calls the variables.
    pub names: Vec<String>,
}

/// What a variable stands for in Coq.
#[derive(Clone, Copy, PartialEq)]
pub enum Holds {
    Name,
    List,
    Value,
}

impl Flat {
    pub fn new(equation: &Equation) -> Flat {
        let mut flat = Flat { equation: equation.clone(), calls: Vec::new(), names: Vec::new() };
        flat.equation.right = flat.without_calls(&equation.right);
        let mut names = Names::default();
        flat.names = flat.equation.variables.iter().map(|it| names.bind(&it.name)).collect();
        flat
    }

    /// `⌈L⌉` on both sides.
    pub fn of_single(algebra: &Algebra) -> Flat {
        let variables = vec![Variable { name: "L".into(), sort: Sort::Label }];
        let left = algebra.single(&Term::any(0));
        Flat::new(&Equation { right: left.clone(), left, guards: Vec::new(), variables })
    }

    fn without_calls(&mut self, term: &Term) -> Term {
        let term = term.map(|argument| self.without_calls(argument));
        let (Head::Concat, [left, right]) = (&term.head, &*term.args) else { return term };
        let result = self.equation.variables.len();
        self.equation.variables.push(Variable { name: "c".into(), sort: Sort::Effect });
        self.calls.push((left.clone(), right.clone(), result));
        Term::any(result)
    }

    /// The variables whose kind no constructor fixes, since they stand only inside labels.
    pub fn unplaced(&self) -> Vec<(usize, Kind)> {
        let Equation { left, right, .. } = &self.equation;
        // Whether a case matches is decided before its result is looked at.
        let right = Some(right).filter(|_| left.head != Head::Concat);
        let placed = [left].into_iter().chain(right).flat_map(outside_labels).collect_vec();
        let variables = self.equation.variables.iter().enumerate();
        let has_kind = |(index, variable): &(usize, &Variable)| {
            !matches!(variable.sort, Sort::Name | Sort::Arguments) && !placed.contains(index)
        };
        let is_result = |index: usize| self.calls.iter().any(|call| call.2 == index);
        let unplaced = variables.filter(has_kind).filter(|(index, _)| !is_result(*index));
        unplaced.map(|(index, variable)| (index, variable.sort.kind())).collect()
    }

    pub fn holds(&self, index: usize) -> Holds {
        match self.equation.variables[index].sort {
            Sort::Name => Holds::Name,
            _ if self.is_list_variable(index) => Holds::List,
            _ => Holds::Value,
        }
    }

    /// Names, lists and values are each numbered on their own.
    pub fn number(&self, index: usize) -> usize {
        (0..index).filter(|&other| self.holds(other) == self.holds(index)).count()
    }

    /// The `name_template` of a label, or of a variable for a name.
    pub fn name_template(&self, printer: &mut Printer, term: &Term) -> Exported<String> {
        match &term.head {
            Head::Label(name) => Ok(format!("Fixed {}", printer.label_name(name))),
            Head::Any(index) | Head::AnyName(index) => {
                Ok(format!("Name_at {}", self.number(*index)))
            }
            _ => Err(Refusal("a guard compares a name with what is none".into())),
        }
    }

    /// A proof with a case for each constructor of `is_rule` or of `is_case`. `step` gets its number
    /// and the `binding` of its variables.
    pub fn by_constructors(all: &[Flat], step: impl Fn(usize, String) -> String) -> String {
        let variable = |index| format!("x{index}");
        let variables = |flat: &Flat| (0..flat.names.len()).map(variable).join(" ");
        let split = format!("destruct 1 as [{}].", all.iter().map(variables).join(" | "));
        let mut text = format!("  - {}\n", filled(split.split(' '), "      "));
        for (number, flat) in all.iter().enumerate() {
            let among = |sort| {
                list((0..flat.names.len()).filter(|&it| flat.holds(it) == sort).map(variable))
            };
            let binding =
                applied("binding_of", [Holds::Name, Holds::List, Holds::Value].map(among));
            text += &format!("    + {}\n", filled(step(number, binding).split(' '), "        "));
        }
        text
    }

    pub fn is_list(&self, term: &Term) -> bool {
        matches!(term.head, Head::Any(index) if self.is_list_variable(index))
    }

    /// An inner call may be the only place that holds the variable as one type.
    pub fn is_list_variable(&self, index: usize) -> bool {
        let is_in_call = |(left, right, _): &(Term, Term, usize)| {
            let sides =
                Equation { left: left.clone(), right: right.clone(), ..self.equation.clone() };
            sides.is_list(index)
        };
        self.equation.is_list(index) && self.calls.iter().all(is_in_call)
    }
}

/// The variables that are an effect, or a whole argument of a constructor.
fn outside_labels(effect: &Term) -> Vec<usize> {
    match effect.head {
        Head::Any(index) => vec![index],
        Head::Constructor(_) | Head::Concat => {
            effect.args.iter().flat_map(outside_labels).collect()
        }
        _ => Vec::new(),
    }
}

/// The cases of `concat`. A constructor is one case.
pub fn cases(printer: &Printer) -> Vec<Equation> {
    let Concat::Constructor(index) = printer.algebra.concat else {
        return printer.algebra.cases().into();
    };
    let variables =
        ["a", "b"].map(|name| Variable { name: name.into(), sort: Sort::Effect }).into();
    let left = Term::call(&Term::any(0), &Term::any(1));
    let right = Term { head: Head::Constructor(index), ..left.clone() };
    vec![Equation { left, right, guards: Vec::new(), variables }]
}

impl Printer<'_> {
    /// `is_rule`, `is_case` and `effects`.
    pub fn effects(&mut self) -> Exported<String> {
        let algebra = self.algebra;
        let pairs = algebra.language.order.pairs();
        let order = pairs
            .map(|(low, high)| format!("({}, {})", self.label_name(low), self.label_name(high)));
        let order = definition("order : list (nat * nat)", &list(order.collect_vec()));
        let mut text = format!("{order}\nInductive is_rule : typelike -> typelike -> Prop :=");
        for (place, rule) in algebra.rules.iter().enumerate() {
            let flat = Flat::new(&rule.equation);
            let sides = [
                self.pattern(&flat, &flat.equation.left)?,
                self.pattern(&flat, &flat.equation.right)?,
            ];
            let written =
                comment(&format!("{}: {}", rule.name, algebra.notation.show_rule(&rule.equation)));
            let constructor =
                self.constructor(&self.rules[place].clone(), &flat, &applied("is_rule", sides))?;
            text += &format!("\n{written}\n{constructor}");
        }
        text += ".\n\nInductive is_case : nat -> list call -> call -> Prop :=";
        for (number, case) in cases(self).iter().enumerate() {
            text += &format!("\n{}", self.case_constructor(number, &Flat::new(case))?);
        }
        Ok(format!("{text}.\n\n{}", self.record()?))
    }

    fn case_constructor(&mut self, number: usize, flat: &Flat) -> Exported<String> {
        let mut call = |parts: [&Term; 3]| -> Exported<String> {
            let parts: Vec<_> = parts.iter().map(|part| self.pattern(flat, part)).try_collect()?;
            Ok(format!("({})", parts.join(", ")))
        };
        let inner =
            flat.calls.iter().map(|(left, right, result)| call([left, right, &Term::any(*result)]));
        let inner = list(inner.collect::<Exported<Vec<_>>>()?);
        let Equation { left, right, .. } = &flat.equation;
        let outer = call([&left.args[0], &left.args[1], right])?;
        self.constructor(&Printer::case(number), flat, &format!("is_case {number} {inner} {outer}"))
    }

    fn record(&mut self) -> Exported<String> {
        let (algebra, notation) = (self.algebra, &self.algebra.notation);
        let constructors = list((0..notation.len()).map(|index| self.kinds(notation.kinds(index))));
        let count = |kind| notation.constants().filter(|constant| constant.kind() == kind).count();
        let flat = Flat::of_single(algebra);
        let fields = [
            format!("constructors := {constructors}"),
            format!("constants := {}", list(notation.own_kinds().map(count))),
            format!("empty := {}", self.term(&algebra.empty, &[])?),
            format!(
                "single := fun {} => {}",
                flat.names[0],
                self.pattern(&flat, &flat.equation.left)?
            ),
            "rule := is_rule; case := is_case; sublabels := order".into(),
        ];
        Ok(record("effects : algebra", &fields))
    }

    /// The fields of `language` with all that is true of it.
    pub fn whole_language(&mut self, language: &Language) -> Exported<Vec<String>> {
        let closed = language.is_closed.then_some(Assumption::ClosedScope);
        self.language(
            language,
            &Assumption::all_of(language).into_iter().chain(closed).collect_vec(),
        )
    }

    /// The fields of `language`, as far as `assumptions` say that they are true.
    pub fn language(
        &mut self,
        language: &Language,
        assumptions: &[Assumption],
    ) -> Exported<Vec<String>> {
        let optional = |assumption, text: String| match assumptions.contains(&assumption) {
            true => format!("Some {text}"),
            false => "None".into(),
        };
        let mut listed = Vec::new();
        for label in
            language.labels.iter().filter(|_| assumptions.contains(&Assumption::ListedNames))
        {
            let name = label.label_name().map(|name| self.label_name(name)).unwrap_or_default();
            listed.push(format!("({name}, {})", self.kinds(&label.argument_kinds())));
        }
        let labels: Vec<_> =
            language.labels.iter().map(|label| self.open_term(label)).try_collect()?;
        let shapes = list(language.shapes.iter().map(|shape| self.kinds(shape)));
        let names = language.labels.iter().filter_map(Term::label_name).unique();
        let names = match language.is_closed || language.has_other_names {
            true => "None".into(),
            false => format!("Some {}", list(names.map(|name| self.label_name(name)))),
        };
        Ok(vec![
            format!("polymorphic := {}", self.kinds(&self.polymorphic(assumptions))),
            format!("listed_names := {}", list(listed.into_iter().unique())),
            format!("shapes := {}", optional(Assumption::Shapes, shapes)),
            format!("closed_scope := {}", optional(Assumption::ClosedScope, list(labels))),
            format!("all_names := {names}"),
        ])
    }

    pub fn polymorphic(&self, assumptions: &[Assumption]) -> Vec<Kind> {
        let kinds = Kind::ALL.into_iter().chain(self.algebra.notation.own_kinds());
        kinds.filter(|&kind| !assumptions.contains(&Assumption::Monomorphic(kind))).collect()
    }

    /// Its variables in their order, its guards in their order, and then the kinds of the unplaced.
    fn constructor(&mut self, name: &str, flat: &Flat, conclusion: &str) -> Exported<String> {
        let type_of = |index: usize| match flat.holds(index) {
            Holds::Name => "nat",
            Holds::List => "list typelike",
            Holds::Value => "typelike",
        };
        let groups = flat.names.iter().enumerate().chunk_by(|(index, _)| type_of(*index));
        let binders = groups
            .into_iter()
            .map(|(type_, names)| format!("({} : {type_})", names.map(|it| it.1).join(" ")));
        let mut pieces =
            [format!("| {name}")].into_iter().chain(binders).chain([":".into()]).collect_vec();
        for guard in &flat.equation.guards {
            pieces.push(format!("{} ->", self.guard(flat, guard)?));
        }
        for (index, kind) in flat.unplaced() {
            pieces.push(format!("kind_of {} = {} ->", flat.names[index], self.kind(kind)));
        }
        Ok(filled(pieces.iter().map(String::as_str).chain(conclusion.split(' ')), "    "))
    }

    fn guard(&mut self, flat: &Flat, guard: &Guard) -> Exported<String> {
        let is_names = flat.equation.compares_names(guard);
        let is_lists =
            guard.sides().is_some_and(|sides| sides.iter().any(|side| flat.is_list(side)));
        let mut side = |side: &Term| match side.label_name() {
            Some(name) if is_names => Ok(self.label_name(name)),
            _ if is_lists => self.arguments(flat, std::slice::from_ref(side)),
            _ => self.pattern(flat, side),
        };
        Ok(match guard {
            Guard::Equal(left, right) => format!("{} = {}", side(left)?, side(right)?),
            Guard::Different(left, right) => format!("{} <> {}", side(left)?, side(right)?),
            Guard::Sublabel { left, right, is_negated, .. } => {
                let arguments = ["order".into(), side(left)?, side(right)?];
                match (is_names, is_negated) {
                    (true, _) => format!("{} = {}", applied("is_below", arguments), !is_negated),
                    (false, true) => format!("~ {}", applied("sublabel", arguments)),
                    (false, false) => applied("sublabel", arguments),
                }
            }
            Guard::Variable(index) | Guard::NotVariable(index) => {
                let test =
                    if flat.is_list_variable(*index) { "is_one_variable" } else { "is_variable" };
                format!("{test} {} = {}", flat.names[*index], matches!(guard, Guard::Variable(_)))
            }
        })
    }

    fn pattern(&mut self, flat: &Flat, term: &Term) -> Exported<String> {
        Ok(match &term.head {
            Head::Any(index) if flat.is_list(term) => applied("as_one", [&flat.names[*index]]),
            Head::Any(index) => flat.names[*index].clone(),
            Head::AnyName(index) => {
                applied("named", [flat.names[*index].clone(), self.arguments(flat, &term.args)?])
            }
            Head::Label(name) => {
                applied("named", [self.label_name(name), self.arguments(flat, &term.args)?])
            }
            head => {
                let arguments = term.args.iter().map(|it| self.pattern(flat, it)).try_collect()?;
                self.apply(head, arguments)?
            }
        })
    }

    fn arguments(&mut self, flat: &Flat, arguments: &[Term]) -> Exported<String> {
        match arguments {
            [all @ Term { head: Head::Any(index), .. }] if flat.is_list(all) => {
                Ok(flat.names[*index].clone())
            }
            _ => Ok(list(
                arguments.iter().map(|it| self.pattern(flat, it)).collect::<Exported<Vec<_>>>()?,
            )),
        }
    }
}

pub fn definition(name: &str, body: &str) -> String {
    filled([format!("Definition {name} :=").as_str()].into_iter().chain(body.split(' ')), "  ")
        + ".\n"
}

pub fn record(name: &str, fields: &[String]) -> String {
    let fields = fields.iter().map(|field| filled(field.split(' '), "    "));
    format!("Definition {name} := {{|\n  {} |}}.\n", fields.format(";\n  "))
}
