//! A list that is quick to copy, hash and compare. The solver does little else with patterns.

use std::hash::{BuildHasher, Hash, Hasher};
use std::ops::Deref;
use std::sync::Arc;

#[derive(Clone, Debug, Eq)]
pub struct Shared<T: PartialEq> {
    hash: u32,
    /// Of all the items together.
    size: u32,
    /// An empty list has none, so that threads do not count references to the same one.
    items: Option<Arc<[T]>>,
}

impl<T: PartialEq + Hash> Shared<T> {
    pub const EMPTY: Shared<T> = Shared { hash: 0, size: 0, items: None };

    pub fn new(items: Arc<[T]>, size_of: impl Fn(&T) -> u32) -> Shared<T> {
        if items.is_empty() {
            return Shared::EMPTY;
        }
        let hash = rustc_hash::FxBuildHasher.hash_one(&items) as u32;
        let size = items.iter().map(size_of).fold(0, u32::saturating_add);
        Shared { hash, size, items: Some(items) }
    }

    pub fn size(&self) -> u32 {
        self.size
    }
}

impl<T: PartialEq> Deref for Shared<T> {
    type Target = [T];

    fn deref(&self) -> &[T] {
        self.items.as_deref().unwrap_or(&[])
    }
}

impl<T: PartialEq> PartialEq for Shared<T> {
    fn eq(&self, other: &Shared<T>) -> bool {
        self.hash == other.hash && (std::ptr::eq(&**self, &**other) || **self == **other)
    }
}

impl<T: PartialEq> Hash for Shared<T> {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        self.hash.hash(hasher)
    }
}
