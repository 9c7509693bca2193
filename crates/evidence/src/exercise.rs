//! Whether a scope has the labels that a condition speaks of.

use eacheck_algebra::{Algebra, Condition, Kind};
use itertools::Itertools;

/// Why the scope cannot exercise a condition, with the label to add.
pub fn missing_label(algebra: &Algebra, condition: Condition) -> Option<String> {
    let labels = &algebra.scope.labels;
    let new = |candidates: [&str; 3]| {
        let is_new = |name: &&str| {
            labels.iter().all(|label| algebra.show(label).split(' ').all(|word| word != *name))
        };
        candidates.into_iter().find(is_new).unwrap_or("Other").to_owned()
    };
    let (lack, additions) = match (condition, labels.iter().find(|label| !label.args.is_empty())) {
        (Condition::Uniqueness, _) if !labels.iter().map(|label| &label.head).all_unique() => {
            return None;
        }
        (Condition::Uniqueness, Some(label))
            if label.argument_kinds().iter().any(|&kind| kind != Kind::Typ) =>
        {
            (
                "no two labels of one name",
                format!("one like \"{}\" with another argument", algebra.show(label)),
            )
        }
        (Condition::Uniqueness, Some(label)) => {
            let name = label.label_name().map_or("", |name| name);
            let arguments = label.args.iter().map(|_| new(["Int", "Bool", "String"])).join(" ");
            ("no two labels of one name", format!("\"{name} {arguments}\""))
        }
        (Condition::Uniqueness, None) if !algebra.language.has_arguments() => {
            return Some("no label takes arguments, so it does not apply".into());
        }
        (Condition::Uniqueness, None) => {
            let name = new(["Writer", "State", "Reader"]);
            ("no two labels of one name", format!("\"{name} Int\" and \"{name} Bool\""))
        }
        (Condition::Nonempty, _) if !labels.is_empty() => return None,
        (Condition::Nonempty, _) => ("no label", "\"Exc\"".into()),
        _ if labels.len() >= 2 => return None,
        _ => ("no two labels", format!("\"{}\"", new(["Exc", "Choice", "Fail"]))),
    };
    Some(format!(
        "the scope has {lack}, so it cannot exercise this; add {additions} to the labels of [scope]"
    ))
}
