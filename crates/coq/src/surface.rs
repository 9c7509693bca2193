//! The names that the statements and the theorems use, and that a reader's own proofs may use.

use crate::algebra::definition;
use crate::properties::statement;
use crate::text::Exported;
use crate::text::comment;
use crate::theory;
use crate::writer::{Writer, module};
use eacheck_algebra::{Kind, Law, Property, Subject, Term};
use eacheck_evidence::Labels;

/// `PRESENTED` is the presentation of the file's language.
const ALGEBRA: &str = "\
(* All labels and effects of the file's language. *)
Definition label : Set := Member PRESENTED Lab.
Definition eff : Set := Member PRESENTED Eff.
Definition equiv : eff -> eff -> Prop := equivalent PRESENTED.
Definition empty : eff := the_empty PRESENTED.
Definition single : label -> eff := the_single PRESENTED.
Definition concat : eff -> eff -> option eff := the_concat PRESENTED.
Definition same_name : label -> label -> Prop := Statements.same_name PRESENTED.
Definition sublabel : label -> label -> bool := the_order PRESENTED.

Lemma equiv_refl a : equiv a a.
Proof. apply By_Reflexivity. Qed.
Lemma equiv_sym a b : equiv a b -> equiv b a.
Proof. apply By_Symmetry. Qed.
Lemma equiv_trans a b c : equiv a b -> equiv b c -> equiv a c.
Proof. apply By_Transitivity. Qed.
";

impl Writer<'_> {
    /// A language without the effects `empty` and `single` has no presentation, and no theorem that needs one.
    pub fn surface(&mut self) -> Exported<String> {
        let algebra = self.printer.algebra;
        let Ok(own) = self.presented(&algebra.language, Labels::Any) else {
            return Ok(String::new());
        };
        let mut text = ALGEBRA.replace("PRESENTED", &format!("{own}_presented"));
        text.extend(
            ["Definition bind", "Definition below", "Fixpoint prefix", "Definition agree"]
                .map(repeated),
        );
        for property in Property::all() {
            text += &self.statement(property, &own);
        }
        text +=
            &format!("\n{}\n{}", comment("The scope's labels and variables."), self.members(&own)?);
        let imports = "Typelikes Algebra Calculus Statements Theory Evidence";
        Ok(module("Surface", imports, &text) + "Include Surface.\n")
    }

    /// A statement about the language `own` is spelt out with the names above, so that they show in a
    /// reader's goals. `Substitution` needs more than those.
    fn statement(&self, property: Property, own: &str) -> String {
        let name = statement(property);
        let stem = self.stem_of.get(&Subject::Property(property)).map_or(own, String::as_str);
        if stem != own || property == Property::Law(Law::Substitution) {
            let body = format!("@Statements.{name} effects {stem}_language {stem}_presented");
            return format!("\n{}", definition(&format!("{name} : Prop"), &body));
        }
        let has_order = !self.printer.algebra.language.order.is_empty();
        let unrelated = if has_order { "sublabel L M = false" } else { "L <> M" };
        repeated(&format!("Definition {name}")).replace("unrelated L M", unrelated)
    }

    fn members(&mut self, stem: &str) -> Exported<String> {
        let (algebra, mut text) = (self.printer.algebra, String::new());
        let variables = |kind, count| (1..=count).map(move |number| Term::variable(kind, number));
        let members = (algebra.scope.labels.iter().cloned())
            .chain(variables(Kind::Lab, algebra.scope.label_variables))
            .chain(variables(Kind::Eff, algebra.scope.effect_variables));
        for member in members.filter(|member| algebra.language.has(member)) {
            let (body, shown) = (self.printer.member(stem, &member)?, algebra.show(&member));
            let type_ = if member.kind() == Kind::Lab { "label" } else { "eff" };
            text += &definition(&format!("{} : {type_}", self.printer.claim(&shown)), &body);
        }
        Ok(text)
    }
}

/// The paragraph of `theory/Statements.v` that has this beginning of a definition.
fn repeated(start: &str) -> String {
    let paragraphs = theory::STATEMENTS.iter().flat_map(|file| file.split("\n\n"));
    let found = paragraphs.filter(|paragraph| paragraph.contains(&format!("{start} ")));
    found.flat_map(|paragraph| ["\n", paragraph, "\n"]).collect()
}
