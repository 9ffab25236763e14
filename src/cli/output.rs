//! Standard output, which may be closed under us.

use std::io::{self, BufWriter, Write};

use serde::Serialize;

use super::failure::Failure;
use crate::cnf::{Lit, Spaced};

/// Prints through a buffer. A reader that has gone away is not an error.
pub(super) fn print(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<(), Failure> {
    let mut out = BufWriter::with_capacity(1 << 16, io::stdout().lock());
    match write(&mut out).and_then(|()| out.flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(Failure::new(format!("cannot write to standard output: {error}")))
        }
        _ => Ok(()),
    }
}

pub(super) fn print_json(result: &impl Serialize) -> Result<(), Failure> {
    print(|out| {
        serde_json::to_writer(&mut *out, result)?;
        writeln!(out)
    })
}

/// Prints one item of a list at once, and gives whether anyone is still reading.
pub(super) fn print_item(text: &str) -> bool {
    io::stdout().write_all(text.as_bytes()).is_ok()
}

/// The literals between a `mark` and a 0.
pub(super) fn lit_line(mark: char, lits: &[Lit]) -> String {
    if lits.is_empty() { format!("{mark} 0\n") } else { format!("{mark} {} 0\n", Spaced(lits)) }
}
