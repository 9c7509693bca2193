//! Freeing a million instances takes a second or more, which a stopped run should not wait for.

use super::{Rewrites, Theory};
use eacheck_algebra::limit;
use std::mem::take;

/// Fewer entries than this are freed within milliseconds.
const MANY: usize = 50_000;

impl Drop for Theory {
    fn drop(&mut self) {
        if self.axioms.len() >= MANY {
            in_background(take(&mut self.axioms));
        }
    }
}

impl Drop for Rewrites {
    fn drop(&mut self) {
        if self.all.len() >= MANY {
            in_background((take(&mut self.all), take(&mut self.trie)));
        }
    }
}

/// If no thread can be started, the value is dropped here.
fn in_background(value: impl Send + 'static) {
    _ = std::thread::Builder::new().stack_size(limit::STACK_BYTES).spawn(move || drop(value));
}
