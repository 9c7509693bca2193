//! The user's names, changed only where Coq would not take them or they would hide one of ours.

use crate::theory;
use itertools::Itertools;
use std::collections::HashSet;
use std::sync::LazyLock;

/// Coq's words, and ours that the files of the theory do not have.
const WORDS: &str = "Admitted Axiom CoFixpoint Conjecture Definition Eq Fixpoint Gt Hypothesis IF Lt \
    Module N0 Parameter Prop SProp Set Theorem Type Variable Z0 admit as at by cofix conj else end exists \
    exists2 fix for forall fun if in inl inr let match mod nil pair return struct then tt using where with \
    file_member file_language eq_refl Some None True False In list nat bool option true false effects is_rule is_case \
    label eff equiv empty single concat same_name sublabel below prefix agree bind \
    equiv_refl equiv_sym equiv_trans \
    Associativity Congruence Nonempty Preservation Removal Substitution Uniqueness Unit substitution \
    associativity congruence nonempty preservation removal uniqueness unit \
    setting setting_ind setting_rec setting_rect setting_sind Core Lift Erasure LiftErasure Safe \
    core_safe lift_safe erasure_safe lift_erasure_safe \
    core_unsafe lift_unsafe erasure_unsafe lift_erasure_unsafe \
    Typelikes Algebra Calculus Statements Theory Evidence Surface";

static RESERVED: LazyLock<HashSet<String>> = LazyLock::new(|| {
    let code = theory::TYPELIKES.iter().flat_map(|text| text.split("(*"));
    let code = code.map(|piece| piece.split_once("*)").map_or(piece, |(_, after)| after));
    let words = code.chain([WORDS]).flat_map(|text| text.split(|c| !is_in_name(c)));
    let words = words.filter(|word| word.len() > 1).map(String::from);
    words.chain(WORDS.split(' ').map(|word| format!("not_{word}"))).collect()
});

/// The letters that every version of Coq takes: Latin, Greek and Cyrillic ones.
fn is_letter(c: char) -> bool {
    c.is_alphabetic() && matches!(c, '\0'..='z' | 'À'..='ɏ' | 'Α'..='ω' | 'А'..='я')
}

fn is_in_name(c: char) -> bool {
    is_letter(c) || c.is_ascii_digit() || c == '_' || c == '\''
}

/// The words of `text` joined by `_`, if it has any.
pub fn identifier(text: &str) -> Option<String> {
    let words =
        text.split(|c| c == '_' || !is_in_name(c)).filter(|word| !word.is_empty()).join("_");
    Some(if is_letter(words.chars().next()?) { words } else { format!("_{words}") })
}

/// What to call a file so that `coqc` takes it, if `stem` will not do.
pub fn better_file_stem(stem: &str) -> Option<String> {
    let is_fine = stem.starts_with(|c| is_letter(c) || c == '_') && stem.chars().all(is_in_name);
    (!is_fine).then(|| identifier(stem).unwrap_or("algebra".into()))
}

/// The names that are taken.
#[derive(Clone, Default)]
pub struct Names(HashSet<String>);

impl Names {
    /// A name for a definition. Proofs number their own variables from a letter, and Coq would go
    /// past a number that a definition has.
    pub fn claim(&mut self, wish: &str) -> String {
        let is_in_proofs = |name: &str| {
            let stem = name.trim_end_matches(|c: char| c.is_ascii_digit());
            let is_numbered = (0..2).any(|number| RESERVED.contains(&format!("{stem}{number}")));
            let is_binder = stem.len() == 1 && stem.chars().all(|c| c.is_lowercase());
            is_binder || stem != name && is_numbered || ["H", "L", "M"].contains(&name)
        };
        self.first_free(wish, is_in_proofs)
    }

    /// A name for a variable of a rule or a case.
    pub fn bind(&mut self, wish: &str) -> String {
        self.first_free(wish, |_| false)
    }

    fn first_free(&mut self, wish: &str, is_kept: impl Fn(&str) -> bool) -> String {
        let mut name = identifier(wish).unwrap_or("unnamed".into());
        let is_constructor = |name: &str| ["I", "O", "S"].contains(&name);
        while RESERVED.contains(&name)
            || is_constructor(&name)
            || is_kept(&name)
            || self.0.contains(&name)
        {
            name.push('\'');
        }
        self.0.insert(name.clone());
        name
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_is_kept_where_coq_allows() {
        let mut names = Names::default();
        let claimed =
            ["swap", "left-unit", "Writer (List Int)", "ρ1", "A"].map(|wish| names.claim(wish));
        assert_eq!(claimed, ["swap", "left_unit", "Writer_List_Int", "ρ1", "A"]);
    }

    #[test]
    fn a_name_clashes_with_nothing() {
        let mut names = Names::default();
        let wishes = ["match", "Poly", "eff", "Removal", "not-unit", "2nd", "∪", "a b", "a-b", "x"];
        assert_eq!(
            wishes.map(|wish| names.claim(wish)).join(" "),
            "match' Poly' eff' Removal' not_unit' _2nd unnamed a_b a_b' x'"
        );
    }
}
