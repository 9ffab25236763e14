//! What the targets share.

use clausal::input::Diagnostic;

/// The value, if there is one. An error must print.
pub fn shown<T>(result: Result<T, Diagnostic>) -> Option<T> {
    result.inspect_err(|error| assert!(!format!("{error:#}").is_empty())).ok()
}
