//! Standard output, which may be closed under us, and the option `--emit-cnf`.

use std::cell::Cell;
use std::io::{self, BufWriter, Write};

use serde::Serializer;

use super::failure::Failure;
use super::files::Output;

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

pub(super) fn print_json(value: &serde_json::Value) -> Result<(), Failure> {
    print(|out| writeln!(out, "{value}"))
}

/// Prints `object` with the `numbers` as its field `name`, which as a JSON value would take 72 bytes each.
pub(super) fn print_json_with_list(
    object: &serde_json::Value,
    name: &str,
    numbers: impl Iterator<Item = i32>,
) -> Result<(), Failure> {
    print(|out| {
        let mut numbers = Some(numbers);
        for (index, (key, value)) in object.as_object().into_iter().flatten().enumerate() {
            write!(out, "{}{}:", if index == 0 { '{' } else { ',' }, serde_json::json!(key))?;
            match numbers.take_if(|_| key == name) {
                Some(numbers) => serde_json::Serializer::new(&mut *out).collect_seq(numbers)?,
                None => write!(out, "{value}")?,
            }
        }
        writeln!(out, "}}")
    })
}

/// The option `--emit-cnf`, of the commands that build clauses in one piece.
#[derive(clap::Args)]
pub(super) struct Emit {
    /// Write the clauses that are built, as DIMACS
    #[arg(long = "emit-cnf", value_name = "FILE", global = true)]
    path: Option<Output>,
    #[arg(skip)]
    is_written: Cell<bool>,
}

impl Emit {
    pub fn is_wanted(&self) -> bool {
        self.path.is_some()
    }

    pub fn write(&self, text: impl FnOnce() -> String) -> Result<(), Failure> {
        let Some(path) = &self.path else { return Ok(()) };
        self.is_written.set(true);
        path.save(text())
    }

    pub fn ensure_written(&self) -> Result<(), Failure> {
        if self.is_wanted() && !self.is_written.get() {
            return Err(Failure::new("this command builds no clauses for --emit-cnf"));
        }
        Ok(())
    }
}

/// Only a cost below -2^63 is no JSON number that we can write, and becomes a string.
pub(super) fn json_cost(cost: i128) -> serde_json::Value {
    serde_json::to_value(cost).unwrap_or_else(|_| cost.to_string().into())
}
