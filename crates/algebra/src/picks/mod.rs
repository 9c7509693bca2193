//! Which labels the search tries, beside those that the scope lists.
//!
//! No verdict rests on these picks. A bad one can only hide a counterexample or a derivation.

mod fresh;
mod grow;
mod names;
mod reach;
mod stop;
mod unify;

pub use unify::Broken;
