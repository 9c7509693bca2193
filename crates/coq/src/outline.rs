//! The rules and the cases of `concat` as data for the checker of proofs, with the proof that the data
//! says just what they say. Nothing here has to be trusted.

use crate::algebra::{Flat, Holds, cases, definition, record};
use crate::printer::Printer;
use crate::text::Exported;
use crate::text::{applied, comment, list};
use eacheck_algebra::{Guard, Head, Kind, Term};
use itertools::Itertools;

/// `algebra_outline`, and the lemma `outline_is_right`.
pub fn outline(printer: &mut Printer) -> Exported<String> {
    let algebra = printer.algebra;
    let rules = algebra.rules.iter().map(|rule| Flat::new(&rule.equation)).collect_vec();
    let (cases, mut text) = (cases(printer), String::new());
    let flat_cases = cases.iter().map(Flat::new).collect_vec();
    let mut schema = |printer: &mut Printer, name: &str, flat: &Flat, sides: [&Term; 2]| {
        let (name, body) = (format!("schema_of_{name}"), Recipes { printer, flat }.schema(sides)?);
        text += &definition(&format!("{name} : schema"), &body);
        Exported::Ok(name)
    };
    let (mut rule_schemas, mut case_schemas) = (Vec::new(), Vec::new());
    for (name, flat) in printer.rules.clone().iter().zip(&rules) {
        let sides = [&flat.equation.left, &flat.equation.right];
        rule_schemas.push(schema(printer, name, flat, sides)?);
    }
    for (number, (case, flat)) in cases.iter().zip(&flat_cases).enumerate() {
        let sides = [&case.left.args[0], &case.left.args[1]];
        let name = schema(printer, &Printer::case(number), flat, sides)?;
        case_schemas.push(format!("({name}, {})", Recipes { printer, flat }.recipe(&case.right)?));
    }
    let single = Flat::of_single(algebra);
    let single = Recipes { printer, flat: &single }.recipe(&single.equation.left)?;
    let fields = [
        format!("single_recipe := {single}"),
        format!("rule_schemas := {}", list(rule_schemas)),
        format!("case_schemas := {}", list(case_schemas)),
        format!("measure := fun a b => {}", measure(printer, &flat_cases)),
    ];
    Ok(format!(
        "{}\n{text}{}\n{}",
        comment("The algebra again, as data for the checker of proofs."),
        record("algebra_outline : outline", &fields),
        exactness(&rules, &flat_cases)
    ))
}

/// What falls in each inner call of `a ⊙ b`.
fn measure(printer: &Printer, cases: &[Flat]) -> String {
    let opens_labels = |flat: &Flat| flat.unplaced().iter().any(|(_, kind)| *kind == Kind::Eff);
    let with_labels = cases.iter().any(opens_labels);
    let size = |place: &usize| format!("under_root effects {with_labels} {}", ["a", "b"][*place]);
    let sums = printer.algebra.measure().unwrap_or_default().iter();
    let sums = sums.map(|places| places.iter().map(size).join(" + "));
    format!("({})", sums.chain(std::iter::repeat("0".into())).take(2).join(", "))
}

fn exactness(rules: &[Flat], cases: &[Flat]) -> String {
    let of_rule = |number, binding| format!("is_rule_schema {number} ({binding}).");
    let of_case = |_, binding| format!("is_case_schema ({binding}).");
    format!(
        "Lemma outline_is_right programs : outlines algebra_outline effects programs.\nProof.\n  \
         split; [reflexivity | each_rule_is_one | | each_case_is_one | | each_call_shrinks].\n\
         {}{}Qed.\n",
        Flat::by_constructors(rules, of_rule),
        Flat::by_constructors(cases, of_case)
    )
}

struct Recipes<'a, 'b> {
    printer: &'a mut Printer<'b>,
    flat: &'a Flat,
}

impl Recipes<'_, '_> {
    /// The kinds come before the guards, as in the kernel.
    fn schema(&mut self, [first, second]: [&Term; 2]) -> Exported<String> {
        let (flat, mut provisos) = (self.flat, Vec::new());
        for (index, kind) in flat.unplaced() {
            let kind =
                applied("Of_Kind", [flat.number(index).to_string(), self.printer.kind(kind)]);
            provisos.push(format!("(true, {kind})"));
        }
        for guard in &flat.equation.guards {
            let (is_so, proviso) = self.proviso(guard)?;
            provisos.push(format!("({is_so}, {proviso})"));
        }
        Ok(applied("Build_schema", [self.recipe(first)?, self.recipe(second)?, list(provisos)]))
    }

    fn proviso(&mut self, guard: &Guard) -> Exported<(bool, String)> {
        let (flat, is_names) = (self.flat, self.flat.equation.compares_names(guard));
        let (is_so, sides) = match guard {
            Guard::Equal(left, right) => (true, [left, right]),
            Guard::Different(left, right) => (false, [left, right]),
            Guard::Sublabel { left, right, is_negated, .. } => (!is_negated, [left, right]),
            Guard::Variable(index) | Guard::NotVariable(index) => {
                let is_list = flat.holds(*index) == Holds::List;
                let test = if is_list { "One_Variable" } else { "A_Variable" };
                let is_so = matches!(guard, Guard::Variable(_));
                return Ok((is_so, format!("{test} {}", flat.number(*index))));
            }
        };
        let is_lists = sides.iter().any(|side| flat.is_list(side));
        let test = match (guard, is_names, is_lists) {
            (Guard::Sublabel { .. }, true, _) => "Name_Below",
            (Guard::Sublabel { .. }, false, _) => "Labels_Below",
            (_, true, _) => "Same_Names",
            (_, _, true) => "Same_Lists",
            _ => "Same_Values",
        };
        let mut side = |side: &Term| match &side.head {
            _ if is_names => flat.name_template(self.printer, side),
            Head::Any(index) if flat.is_list(side) => Ok(format!("All_Of {}", flat.number(*index))),
            _ if is_lists => Ok(format!("Items [{}]", self.recipe(side)?)),
            _ => self.recipe(side),
        };
        Ok((is_so, applied(test, [side(sides[0])?, side(sides[1])?])))
    }

    fn recipe(&mut self, term: &Term) -> Exported<String> {
        let flat = self.flat;
        let head = match (&term.head, &*term.args) {
            (Head::Any(index), _) => {
                let sort = if flat.is_list(term) { "As_One" } else { "Value_Of" };
                return Ok(format!("{sort} {}", flat.number(*index)));
            }
            (Head::Label(_) | Head::AnyName(_), [all @ Term { head: Head::Any(index), .. }])
                if flat.is_list(all) =>
            {
                let name = flat.name_template(self.printer, term)?;
                return Ok(applied("With_List", [name, flat.number(*index).to_string()]));
            }
            (Head::Concat, parts) => return Ok(applied("Concat_Of", self.recipes(parts)?)),
            (Head::AnyName(index), _) => format!("inr {}", flat.number(*index)),
            (head, _) => applied("inl", [self.printer.head(head)?]),
        };
        Ok(applied("Around", [head, list(self.recipes(&term.args)?)]))
    }

    fn recipes(&mut self, terms: &[Term]) -> Exported<Vec<String>> {
        terms.iter().map(|term| self.recipe(term)).collect()
    }
}
