//! Errors, warnings and panics as the classes of `clausal.errors`.

use std::any::Any;

use pyo3::prelude::*;

use crate::command::Error;
use crate::input::Diagnostic;

pyo3::import_exception!(clausal.errors, InputError);
pyo3::import_exception!(clausal.errors, InternalError);
pyo3::import_exception!(clausal.errors, LimitError);
pyo3::import_exception!(clausal.errors, UsageError);
pyo3::import_exception!(clausal.errors, WriteError);

/// The arguments of `InputError` and `InputWarning`.
fn parts(diagnostic: &Diagnostic) -> (String, String, Option<u64>, Option<u64>, String) {
    let (message, file) = (diagnostic.message().to_owned(), diagnostic.file().to_owned());
    (message, file, diagnostic.line(), diagnostic.column(), format!("{diagnostic:#}"))
}

pub(super) fn exception(error: Error) -> PyErr {
    match error {
        Error::Input(diagnostic) => InputError::new_err(parts(&diagnostic)),
        Error::Unsuited(why) => UsageError::new_err(why),
        Error::Stopped(stop) => LimitError::new_err(stop.to_string()),
        Error::System(why) => WriteError::new_err(why),
        other => InternalError::new_err(other.to_string()),
    }
}

pub(super) fn of_panic(payload: &(dyn Any + Send)) -> Error {
    let message = payload.downcast_ref::<String>().map(String::as_str);
    let message = message.or_else(|| payload.downcast_ref::<&str>().copied());
    Error::Internal(message.unwrap_or("a panic").to_owned())
}

/// It fails if the user has made errors of warnings.
pub(super) fn warn(py: Python<'_>, warnings: &[Diagnostic]) -> PyResult<()> {
    let errors = py.import("clausal.errors")?;
    warnings.iter().try_for_each(|warning| errors.call_method1("_warn", parts(warning)).map(drop))
}
