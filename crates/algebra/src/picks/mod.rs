//! Which labels the search tries, beside those that the scope lists.
//!
//! No verdict with evidence rests on these picks: a bad one can only hide a counterexample or a derivation.
//! The answers without evidence also rely on `reach` and `arguments`, which say whether the rules lead to other labels.

mod arguments;
mod fresh;
mod grow;
mod names;
mod reach;
mod stop;
mod unify;

pub use unify::Broken;
