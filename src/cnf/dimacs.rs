//! The DIMACS CNF format, its incremental form iCNF, and GCNF, whose groups are passed over here.
//!
//! ```
//! use clausal::cnf::dimacs;
//! use clausal::input::Source;
//!
//! let text = "p cnf 2 2\n1 -2 0\n2 0\n";
//! let (cnf, warnings) = dimacs::read(Source::new("example", text.as_bytes()))?;
//! assert_eq!(cnf.len(), 2);
//! assert!(warnings.is_empty());
//! # Ok::<(), clausal::input::Diagnostic>(())
//! ```

mod comments;
pub(crate) mod foreign;
mod header;
mod reader;
#[cfg(feature = "query")]
mod weights;

use std::io::{self, BufWriter, Write};

pub(crate) use comments::{Directives, skip_comments};
use comments::{Position, pass_comments};
pub(crate) use header::is_at_end;
pub(crate) use reader::Entry;
pub use reader::{Item, Reader};
#[cfg(feature = "query")]
pub(crate) use weights::{WeightForm, WeightLine};

use super::{ClauseSink, Cnf, Lit, Var};
use crate::input::{Diagnostic, Scanner, Source};

const LACKS_ZERO: &str = "the last clause lacks its 0; the file may be cut short";

/// Reads a whole CNF file, and gives the warnings of [`Reader::warnings`] with it.
///
/// # Errors
/// As [`Reader::next_item`], and if the file has iCNF cubes.
pub fn read(source: Source<'_>) -> Result<(Cnf, Vec<Diagnostic>), Diagnostic> {
    let mut reader = Reader::new(source)?;
    let mut cnf = Cnf::new();
    while let Some(item) = reader.next_item()? {
        match item {
            Item::Clause(clause) => cnf.add_clause(clause),
            Item::Cube(_) => return Err(reader.refuse_entry("a cube")),
        }
    }
    cnf.reserve_vars(reader.var_count());
    Ok((cnf, reader.warnings().to_vec()))
}

/// Writes `cnf` with its header.
///
/// # Errors
/// If writing fails.
pub fn write(cnf: &Cnf, out: impl Write) -> io::Result<()> {
    let (mut out, mut digits) = (BufWriter::with_capacity(1 << 16, out), itoa::Buffer::new());
    writeln!(out, "p cnf {} {}", cnf.var_count(), cnf.len())?;
    for clause in cnf.clauses() {
        for lit in clause {
            out.write_all(digits.format(lit.to_dimacs()).as_bytes())?;
            out.write_all(b" ")?;
        }
        out.write_all(b"0\n")?;
    }
    out.flush()
}

/// What [`write`] writes.
pub(crate) fn to_text(cnf: &Cnf) -> String {
    let mut text = Vec::new();
    write(cnf, &mut text).expect("writing to memory cannot fail");
    String::from_utf8(text).expect("it is ASCII")
}

/// Reads literals up to their 0, for the formats that put something before each clause. There a
/// clause cut short would change its meaning, so it is an error.
pub(crate) fn read_clause(
    scanner: &mut Scanner<'_>,
    clause: &mut Vec<Lit>,
) -> Result<(), Diagnostic> {
    clause.clear();
    loop {
        let after_last = scanner.place();
        let (negative, number) = match scanner.plain_integer() {
            Some((negative, number)) => (negative, number.into()),
            None if pass_comments(scanner, Position::InClause, None)?.is_some() => {
                scanner.integer("a literal", Var::LIMIT as u64)?
            }
            None => return Err(scanner.error_at(after_last, LACKS_ZERO)),
        };
        let Some(index) = number.checked_sub(1) else { return Ok(()) };
        clause.push(Var::new(index as usize).lit(!negative));
    }
}
