//! A persistent stack. Continuations share their frames, so resuming one twice copies nothing.

use std::rc::Rc;

pub(super) struct Stack<T>(Option<Rc<Link<T>>>);

struct Link<T> {
    top: T,
    rest: Stack<T>,
}

impl<T> Stack<T> {
    pub fn is_empty(&self) -> bool {
        self.0.is_none()
    }

    pub fn push(&mut self, top: T) {
        self.0 = Some(Rc::new(Link { top, rest: std::mem::take(self) }));
    }

    pub fn with(mut self, top: T) -> Stack<T> {
        self.push(top);
        self
    }

    /// From the top down.
    pub fn iter(&self) -> impl Iterator<Item = &T> {
        std::iter::successors(self.0.as_deref(), |link| link.rest.0.as_deref())
            .map(|link| &link.top)
    }
}

impl<T: Clone> Stack<T> {
    pub fn pop(&mut self) -> Option<T> {
        let Link { top, rest } = Rc::try_unwrap(self.0.take()?)
            .unwrap_or_else(|shared| Link { top: shared.top.clone(), rest: shared.rest.clone() });
        *self = rest;
        Some(top)
    }
}

impl<T> Clone for Stack<T> {
    fn clone(&self) -> Self {
        Stack(self.0.clone())
    }
}

impl<T> Default for Stack<T> {
    fn default() -> Self {
        Stack(None)
    }
}

/// Every long chain of values passes through a stack, so this keeps all drops off the deep end.
impl<T> Drop for Stack<T> {
    fn drop(&mut self) {
        let mut next = self.0.take();
        while let Some(mut link) = next.and_then(Rc::into_inner) {
            next = link.rest.0.take();
            stacker::maybe_grow(64 << 10, 4 << 20, || drop(link));
        }
    }
}
