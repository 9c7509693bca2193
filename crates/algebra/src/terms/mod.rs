//! Effects, labels and types, and the equations between them.

pub(crate) mod answer;
pub(crate) mod equation;
pub(crate) mod kind;
pub(crate) mod sublabels;
pub(crate) mod term;
pub(crate) mod tree;
