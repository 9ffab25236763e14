//! WCNF, the format of the MaxSAT Evaluations, as it is now and as it was before 2022.
//!
//! Each clause opens with its weight, or with `h` if it is hard. The old form has a header
//! `p wcnf VARIABLES CLAUSES [TOP]`, and a weight of TOP or more makes a clause hard.

use std::io::{self, BufWriter, Write};

use super::Problem;
use crate::cnf::dimacs::{foreign, is_at_end, read_clause, skip_comments};
use crate::cnf::{ClauseSink, Var};
use crate::input::{Diagnostic, Scanner, Source};

/// Reads a problem, with a warning if it is empty or its header miscounts.
///
/// # Errors
/// At malformed text, a clause without its 0, or weights that are too large.
pub fn read(source: Source<'_>) -> Result<(Problem, Vec<Diagnostic>), Diagnostic> {
    from_scanner(source.scan()?)
}

pub(crate) fn from_scanner(
    mut scanner: Scanner<'_>,
) -> Result<(Problem, Vec<Diagnostic>), Diagnostic> {
    let mut problem = Problem::new();
    problem.declare_objective();
    skip_comments(&mut scanner)?;
    let header = scanner.error("");
    let (mut declared, mut top) = (None, None);
    if scanner.accept("p") {
        if scanner.next_word_on_line()?.is_none() || !scanner.accept("wcnf") {
            return Err(scanner.expected("the format `wcnf`"));
        }
        problem
            .reserve_vars(scanner.natural("the number of variables", Var::LIMIT as u64)? as usize);
        declared = Some(scanner.natural("the number of clauses", u64::MAX)?);
        if !is_at_end(&mut scanner)? {
            top = Some(read_weight(&mut scanner, "the weight of hard clauses")?);
        }
    }
    let (mut clause, mut found) = (Vec::new(), 0);
    while skip_comments(&mut scanner)?.is_some() {
        let place = scanner.place();
        let mut weight = None;
        if !scanner.accept("h") {
            foreign::refuse(&scanner)?;
            weight = Some(read_weight(&mut scanner, "a weight or `h`")?);
        }
        read_clause(&mut scanner, &mut clause)?;
        match weight.filter(|&weight| top.is_none_or(|top| weight < top)) {
            Some(weight) => problem
                .add_soft(weight, &clause)
                .map_err(|error| scanner.error_at(place, error.to_string()))?,
            None => problem.add_hard(&clause),
        }
        found += 1;
    }
    let warning = match declared {
        Some(declared) => header.miscount("clause", declared, found),
        None => (found == 0).then(|| Diagnostic::about_empty_file(scanner.name(), "clause")),
    };
    Ok((problem, warning.into_iter().collect()))
}

fn read_weight(scanner: &mut Scanner<'_>, what: &str) -> Result<u64, Diagnostic> {
    let word = String::from_utf8_lossy(scanner.word()).replace(',', ".");
    if word.contains(['.', 'e', 'E']) && word.parse::<f64>().is_ok() {
        return Err(
            scanner.error("a weight is a whole number in digits; multiply all by one factor")
        );
    }
    scanner.natural(what, u64::MAX)
}

/// Writes a problem in the present form, its linear constraints as clauses. Negative costs cannot
/// be written, so a comment gives the constant that they add.
///
/// # Errors
/// If writing fails.
pub fn write(problem: &Problem, out: impl Write) -> io::Result<()> {
    let mut out = BufWriter::new(out);
    if problem.offset() != 0 {
        writeln!(out, "c add {} to every cost", problem.offset())?;
    }
    if problem.is_maximising() {
        writeln!(out, "c the objective to maximise is the negation of the cost")?;
    }
    let hard = problem.hard_clauses();
    let softs = problem.soft_clauses().map(|(weight, clause)| (weight.to_string(), clause));
    for (weight, clause) in hard.clauses().map(|clause| ("h".to_owned(), clause)).chain(softs) {
        write!(out, "{weight}")?;
        clause.iter().try_for_each(|lit| write!(out, " {lit}"))?;
        writeln!(out, " 0")?;
    }
    out.flush()
}
