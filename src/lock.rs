//! Taking a mutex that a panicking thread has held. The panic reaches the caller when that thread is
//! joined, so the others need not raise a second one.

use std::sync::{Mutex, MutexGuard, PoisonError};

pub(crate) fn lock<T: ?Sized>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
