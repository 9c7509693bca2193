//! An algebra as plain strings, which is how a report carries it.

use indexmap::IndexMap;
use serde::{Deserialize, Serialize};

/// The `[constructors]`, `[algebra]` and `[rules]` of a file, with all that it inherits.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Definition {
    pub constructors: IndexMap<String, String>,
    pub empty: String,
    pub single: String,
    pub concat: ConcatDefinition,
    pub rules: IndexMap<String, String>,
}

/// A constructor's name, or cases.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(untagged)]
pub enum ConcatDefinition {
    Constructor(String),
    Cases(Vec<String>),
}

/// The `[scope]` of a file, with its defaults filled in.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct ScopeDefinition {
    pub size: usize,
    pub labels: Vec<String>,
    pub effect_variables: usize,
    pub label_variables: usize,
    /// For each of the user's own kinds, and for `Typ` if it has none.
    #[serde(default, skip_serializing_if = "IndexMap::is_empty")]
    pub variables: IndexMap<String, usize>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub sublabels: Vec<String>,
    /// For each name of a label that takes anything but types.
    #[serde(default, skip_serializing_if = "IndexMap::is_empty")]
    pub argument_kinds: IndexMap<String, Vec<String>>,
    /// The words of inherited rules that look like variables and are labels or types, with their kinds.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub names: Vec<(String, String)>,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub closed: bool,
}

/// What a [`Language`](crate::Language) has beside the labels and the order of its scope.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct LanguageDefinition {
    pub shapes: Vec<Vec<String>>,
    /// The kinds that programs abstract over.
    pub polymorphism: Vec<String>,
}
