//! What the parts of one check share.

pub(crate) mod doubt;
pub(crate) mod proofs;
pub(crate) mod samples;
pub(crate) mod session;
