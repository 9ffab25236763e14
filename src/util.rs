//! Small helpers that any module may use.

#[cfg(feature = "query")]
pub(crate) mod count;
pub(crate) mod disk;
#[cfg(any(feature = "automata", feature = "schedule"))]
pub(crate) mod markup;
#[cfg(feature = "query")]
pub(crate) mod rational;

use std::sync::{Mutex, MutexGuard, PoisonError};

/// Takes a mutex, also one that a panicking thread has held. The panic reaches the caller when that
/// thread is joined, so the others need not raise a second one.
pub(crate) fn lock<T: ?Sized>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// In rising order, and each once.
pub(crate) fn sorted<T: Ord>(mut items: Vec<T>) -> Vec<T> {
    items.sort_unstable();
    items.dedup();
    items
}

/// The number with its noun, as in `1 step` and `2 steps`.
pub(crate) fn counted(count: impl std::fmt::Display, noun: &str) -> String {
    let count = count.to_string();
    format!("{count} {noun}{}", if count == "1" { "" } else { "s" })
}
