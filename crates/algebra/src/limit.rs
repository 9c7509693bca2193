//! The limits on input. Past one, the tool refuses at once.

use std::panic::RefUnwindSafe;
use std::sync::Arc;

/// Bytes in an algebra or program file.
pub const FILE_BYTES: usize = 1 << 20;
/// Constructors of an algebra.
pub const CONSTRUCTORS: usize = 64;
/// Arguments of a constructor or a label.
pub const ARGUMENTS: usize = 16;
/// Rules of an algebra, and cases of its `concat`.
pub const RULES: usize = 1_000;
/// Named labels in a scope, and its variables of each kind.
pub const LABELS: usize = 32;
/// The size bound.
pub const SIZE: usize = 64;
/// Instances of the rules over a scope.
pub const INSTANCES: usize = 1_000_000;
/// Nesting in a rule.
pub const RULE_NESTING: usize = 200;
/// Nesting in a program, and in the terms of a report.
pub const PROGRAM_NESTING: usize = 1_000;

/// Runs `work` on a stack that has room for recursion down to the nesting limits.
pub fn with_deep_stack<T>(work: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(STACK_BYTES / 2, STACK_BYTES, work)
}

/// The stack that a thread needs to work on terms.
pub const STACK_BYTES: usize = 32 << 20;

/// There are more instances or shapes than the limit allows.
#[derive(Clone, Copy, Debug)]
pub struct TooMany;

/// Says when a run is over. The loops over instances then give up, as if there were too many.
#[derive(Clone, Default)]
pub struct Halt(Option<Arc<dyn Fn() -> bool + Send + Sync + RefUnwindSafe>>);

impl Halt {
    pub fn when(is_over: impl Fn() -> bool + Send + Sync + RefUnwindSafe + 'static) -> Halt {
        Halt(Some(Arc::new(is_over)))
    }

    pub(crate) fn check(&self) -> Result<(), TooMany> {
        if self.0.as_ref().is_some_and(|is_over| is_over()) { Err(TooMany) } else { Ok(()) }
    }
}

impl std::fmt::Debug for Halt {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        out.write_str("Halt")
    }
}
