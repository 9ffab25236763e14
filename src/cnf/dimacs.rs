//! The DIMACS CNF format and its incremental form, iCNF.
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

use std::io::{self, BufWriter, Write};

use super::formula::vars_spanned;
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
            Item::Cube(_) => {
                let message = format!("line {} is a cube; plain CNF is needed", reader.line());
                return Err(Diagnostic::about_file(reader.scanner.name(), message));
            }
        }
    }
    cnf.reserve_vars(reader.var_count());
    Ok((cnf, reader.warnings))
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

/// One entry of a file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Item<'a> {
    /// A disjunction of literals.
    Clause(&'a [Lit]),
    /// An iCNF `a` line: a request to solve the clauses so far under these assumptions.
    Cube(&'a [Lit]),
}

enum Header {
    Missing,
    Incremental,
    /// `place` points at the header, for complaints that come when it is long out of the buffer.
    Counts {
        vars: usize,
        clauses: u64,
        place: Diagnostic,
    },
}

/// Reads a file clause by clause, in constant memory.
pub struct Reader<'a> {
    scanner: Scanner<'a>,
    header: Header,
    lits: Vec<Lit>,
    line: u64,
    clause_count: u64,
    highest_var: usize,
    finished: bool,
    warnings: Vec<Diagnostic>,
    pub(crate) shown: Option<Shown>,
}

impl<'a> Reader<'a> {
    /// Reads up to the first clause.
    ///
    /// # Errors
    /// If the file cannot be read, or its header is malformed.
    pub fn new(source: Source<'a>) -> Result<Self, Diagnostic> {
        Self::from_scanner(source.scan()?, None)
    }

    /// With `shown`, the comments that model counters heed are read into it.
    pub(crate) fn from_scanner(
        mut scanner: Scanner<'a>,
        mut shown: Option<Shown>,
    ) -> Result<Self, Diagnostic> {
        let mut warnings = Vec::new();
        let first = pass_comments(&mut scanner, shown.as_mut())?;
        let header = if matches!(first, Some(b'p' | b'P')) {
            read_header(&mut scanner)?
        } else {
            let message = "there is no `p cnf` header; the file may be cut short";
            warnings.push(match first {
                Some(_) => scanner.error(message).into_warning(),
                None => Diagnostic::about_file(scanner.name(), message).into_warning(),
            });
            Header::Missing
        };
        let (line, lits) = (scanner.line(), Vec::new());
        let (clause_count, highest_var, finished) = (0, 0, false);
        Ok(Self {
            scanner,
            header,
            lits,
            line,
            clause_count,
            highest_var,
            finished,
            warnings,
            shown,
        })
    }

    /// The next clause or cube; `None` at the end.
    ///
    /// # Errors
    /// At text that is no literal, a literal out of range, or a damaged archive.
    #[inline]
    pub fn next_item(&mut self) -> Result<Option<Item<'_>>, Diagnostic> {
        self.lits.clear();
        self.line = self.scanner.line();
        let mut is_cube = false;
        loop {
            let (negative, number) = match self.scanner.plain_integer() {
                Some(integer) => integer,
                None => match self.next_integer(&mut is_cube)? {
                    Some(integer) => integer,
                    None if self.lits.is_empty() && !is_cube => return Ok(None),
                    None => break,
                },
            };
            if number == 0 {
                break;
            }
            self.lits.push(Lit::from_code(2 * (number as usize - 1) + usize::from(negative)));
        }
        self.highest_var = self.highest_var.max(vars_spanned(&self.lits));
        self.clause_count += u64::from(!is_cube);
        Ok(Some(if is_cube { Item::Cube(&self.lits) } else { Item::Clause(&self.lits) }))
    }

    /// The line on which the latest item starts.
    #[must_use]
    pub fn line(&self) -> u64 {
        self.line
    }

    /// The number of the highest variable declared, or used so far.
    #[must_use]
    pub fn var_count(&self) -> usize {
        match self.header {
            Header::Counts { vars, .. } => vars.max(self.highest_var),
            _ => self.highest_var,
        }
    }

    /// What was tolerated: a missing header, wrong counts in it, a last clause without its 0.
    /// Each is a sign of a file cut short. The list is complete once all items are read.
    #[must_use]
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }

    /// The slow path, for all but plain integers one space apart.
    #[cold]
    fn next_integer(&mut self, is_cube: &mut bool) -> Result<Option<(bool, u32)>, Diagnostic> {
        while !self.finished {
            let at_start = self.lits.is_empty() && !*is_cube;
            let after_last = self.scanner.place();
            let first = pass_comments(&mut self.scanner, self.shown.as_mut())?;
            if at_start {
                self.line = self.scanner.line();
            }
            match first {
                // SATLIB ends its files with a line `%` and a line `0`.
                None | Some(b'%') => {
                    if !at_start {
                        let warning = self.scanner.error_at(after_last, LACKS_ZERO);
                        self.warnings.push(warning.into_warning());
                    }
                    self.finish(!at_start && !*is_cube)?;
                }
                Some(b'a' | b'A') if at_start && self.takes_cubes() && self.scanner.accept("a") => {
                    *is_cube = true;
                }
                Some(b'p' | b'P') if self.scanner.word().len() == 1 => {
                    return Err(self.scanner.error("a header must come once, before the clauses"));
                }
                Some(_) => {
                    let (negative, number) =
                        self.scanner.integer("a literal", Var::LIMIT as u64)?;
                    return Ok(Some((negative, number as u32)));
                }
            }
        }
        Ok(None)
    }

    fn takes_cubes(&self) -> bool {
        !matches!(self.header, Header::Counts { .. })
    }

    /// Checks what follows a `%`, and holds the header to what was read.
    fn finish(&mut self, clause_is_open: bool) -> Result<(), Diagnostic> {
        self.finished = true;
        let mut trailer = ["%", "0"].into_iter();
        while skip_comments(&mut self.scanner)?.is_some() {
            if !trailer.next().is_some_and(|word| self.scanner.accept(word)) {
                return Err(self.scanner.error("`%` ends the formula, but text follows it"));
            }
        }
        let Header::Counts { vars, clauses, place } = &self.header else { return Ok(()) };
        let found = self.clause_count + u64::from(clause_is_open);
        self.warnings.extend(place.miscount("clause", *clauses, found));
        let highest = self.highest_var.max(vars_spanned(&self.lits)).max(*vars);
        self.warnings.extend(place.miscount("variable", *vars as u64, highest as u64));
        Ok(())
    }
}

impl std::fmt::Debug for Reader<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Reader").field("line", &self.line).finish_non_exhaustive()
    }
}

/// Moves to the next word outside a comment, and gives its first byte.
pub(crate) fn skip_comments(scanner: &mut Scanner<'_>) -> Result<Option<u8>, Diagnostic> {
    pass_comments(scanner, None)
}

fn pass_comments(
    scanner: &mut Scanner<'_>,
    mut shown: Option<&mut Shown>,
) -> Result<Option<u8>, Diagnostic> {
    loop {
        let first = scanner.next_word()?;
        if !matches!(first, Some(b'c' | b'C')) {
            return Ok(first);
        }
        if let Some(shown) = &mut shown {
            shown.read_comment(scanner)?;
        }
        scanner.skip_line()?;
    }
}

/// The variables to project on, if the file has a line `c p show ... 0` or `c ind ... 0`.
#[derive(Default)]
pub(crate) struct Shown(pub Option<Vec<Var>>);

impl Shown {
    fn read_comment(&mut self, scanner: &mut Scanner<'_>) -> Result<(), Diagnostic> {
        let place = scanner.place();
        let mut next_is = |word| scanner.next_word_on_line().map(|_| scanner.accept(word));
        if !next_is("c")? {
            return Ok(());
        }
        let is_directive = next_is("p")?;
        if is_directive && next_is("weight")? {
            return Err(
                scanner.error_at(place, "models are counted without weights; remove these lines")
            );
        }
        if next_is(if is_directive { "show" } else { "ind" })? {
            let vars = self.0.get_or_insert_default();
            while scanner.next_word_on_line()?.is_some() {
                let number = scanner.natural("a variable", Var::LIMIT as u64)? as usize;
                vars.extend(number.checked_sub(1).map(Var::new));
            }
        }
        Ok(())
    }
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
            None if skip_comments(scanner)?.is_some() => {
                scanner.integer("a literal", Var::LIMIT as u64)?
            }
            None => return Err(scanner.error_at(after_last, LACKS_ZERO)),
        };
        let Some(index) = number.checked_sub(1) else { return Ok(()) };
        clause.push(Var::new(index as usize).lit(!negative));
    }
}

fn read_header(scanner: &mut Scanner<'_>) -> Result<Header, Diagnostic> {
    let place = scanner.error("");
    if !scanner.accept("p") {
        return Err(scanner.expected("the header `p cnf VARIABLES CLAUSES`"));
    }
    scanner.next_word_on_line()?;
    if scanner.accept("inccnf") {
        // Some writers add counts, which the format does not define.
        scanner.skip_line()?;
        return Ok(Header::Incremental);
    }
    if !scanner.accept("cnf") {
        return Err(scanner.expected("the format `cnf` or `inccnf`"));
    }
    let vars = scanner.natural("the number of variables", Var::LIMIT as u64)? as usize;
    let clauses = scanner.natural("the number of clauses", u64::MAX)?;
    // A third number could be a weight limit or the start of a clause: neither may be guessed.
    match scanner.next_word_on_line()? {
        None | Some(b'c' | b'C') => Ok(Header::Counts { vars, clauses, place }),
        Some(_) => Err(scanner.expected("the end of the header")),
    }
}
