//! Reads a clause file entry by entry.

use super::comments::{Directives, Position, pass_comments, skip_comments};
use super::header::{self, Counts, Header};
use super::{LACKS_ZERO, foreign};
use crate::cnf::{Demand, Lit, Var, vars_spanned};
use crate::input::{Diagnostic, Scanner, Source};

/// One entry of a file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Item<'a> {
    /// A disjunction of literals.
    Clause(&'a [Lit]),
    /// An iCNF `a` line: a request to solve the clauses so far under these assumptions.
    Cube(&'a [Lit]),
}

/// What an entry's literals are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Entry {
    Clause,
    Cube,
    Constraint(Demand),
}

/// Reads a file clause by clause, in constant memory.
pub struct Reader<'a> {
    scanner: Scanner<'a>,
    header: Header,
    /// The latest entry: its literals, the word before them if there is one, and where it starts.
    lits: Vec<Lit>,
    lead: Option<Entry>,
    group: String,
    line: u64,
    clause_count: u64,
    constraint_count: u64,
    highest_var: usize,
    finished: bool,
    warnings: Vec<Diagnostic>,
    pub(crate) directives: Option<Directives>,
}

impl<'a> Reader<'a> {
    /// Reads up to the first clause.
    ///
    /// # Errors
    /// If the file cannot be read, or its header is malformed.
    pub fn new(source: Source<'a>) -> Result<Self, Diagnostic> {
        Self::from_scanner(source.scan()?, None)
    }

    /// With `directives`, the comments that model counters heed are read into it.
    pub(crate) fn from_scanner(
        mut scanner: Scanner<'a>,
        mut directives: Option<Directives>,
    ) -> Result<Self, Diagnostic> {
        let mut warnings = Vec::new();
        let first = pass_comments(&mut scanner, Position::BetweenClauses, directives.as_mut())?;
        let header = if matches!(first, Some(b'p' | b'P')) {
            header::read(&mut scanner)?
        } else {
            let message = "there is no `p cnf` header; the file may be cut short";
            warnings.push(match first {
                Some(_) => scanner.error(message).into_warning(),
                None => Diagnostic::about_file(scanner.name(), message).into_warning(),
            });
            Header::Missing
        };
        Ok(Self {
            line: scanner.line(),
            scanner,
            header,
            lits: Vec::new(),
            lead: None,
            group: String::new(),
            clause_count: 0,
            constraint_count: 0,
            highest_var: 0,
            finished: false,
            warnings,
            directives,
        })
    }

    /// The next clause or cube; `None` at the end.
    ///
    /// # Errors
    /// At text that is no literal, a literal out of range, an XOR or cardinality line, or a damaged
    /// archive.
    #[inline]
    pub fn next_item(&mut self) -> Result<Option<Item<'_>>, Diagnostic> {
        match self.next_entry()? {
            None => Ok(None),
            Some(Entry::Clause) => Ok(Some(Item::Clause(&self.lits))),
            Some(Entry::Cube) => Ok(Some(Item::Cube(&self.lits))),
            Some(Entry::Constraint(demand)) => Err(self.refuse_entry(demand.name())),
        }
    }

    /// The line on which the latest item starts.
    #[must_use]
    pub fn line(&self) -> u64 {
        self.line
    }

    /// The number of the highest variable declared, or used so far.
    #[must_use]
    pub fn var_count(&self) -> usize {
        match &self.header {
            Header::Counts(counts) => counts.vars.max(self.highest_var),
            _ => self.highest_var,
        }
    }

    /// What was tolerated: a missing header, wrong counts in it, a last clause without its 0.
    /// Each is a sign of a file cut short. The list is complete once all items are read.
    #[must_use]
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }

    /// Moves to the next entry; `None` at the end.
    #[inline]
    pub(crate) fn next_entry(&mut self) -> Result<Option<Entry>, Diagnostic> {
        self.lits.clear();
        (self.lead, self.line) = (None, self.scanner.line());
        if self.has_groups() {
            self.read_group()?;
        }
        loop {
            let (negative, number) = match self.scanner.plain_integer() {
                Some(integer) => {
                    self.note_start();
                    integer
                }
                None => match self.next_integer()? {
                    Some(integer) => integer,
                    None if self.is_at_start() => return Ok(None),
                    None => break,
                },
            };
            if number == 0 {
                break;
            }
            self.lits.push(Lit::from_code(2 * (number as usize - 1) + usize::from(negative)));
        }
        self.highest_var = self.highest_var.max(vars_spanned(&self.lits));
        let entry = self.lead.unwrap_or(Entry::Clause);
        match entry {
            Entry::Clause => self.clause_count += 1,
            Entry::Constraint(Demand::Odd) if self.lits.is_empty() => {
                let message =
                    "an XOR of nothing is false, but some solvers skip it; remove the line";
                return Err(Diagnostic::about_line(
                    self.scanner.name(),
                    self.line,
                    "x 0".into(),
                    message.into(),
                ));
            }
            Entry::Constraint(_) => self.constraint_count += 1,
            Entry::Cube => {}
        }
        Ok(Some(entry))
    }

    pub(crate) fn lits(&self) -> &[Lit] {
        &self.lits
    }

    pub(crate) fn has_groups(&self) -> bool {
        matches!(self.header, Header::Counts(Counts { has_groups: true, .. }))
    }

    /// The group of the latest clause, if the file has groups.
    pub(crate) fn group(&self) -> &str {
        &self.group
    }

    /// An error for a caller that cannot take the latest entry, which is `what`.
    pub(super) fn refuse_entry(&self, what: &str) -> Diagnostic {
        let message = format!("line {} is {what}; plain CNF is needed", self.line);
        Diagnostic::about_file(self.scanner.name(), message)
    }

    fn is_at_start(&self) -> bool {
        self.lits.is_empty() && self.lead.is_none()
    }

    fn pass_comments(&mut self) -> Result<Option<u8>, Diagnostic> {
        let position =
            if self.is_at_start() { Position::BetweenClauses } else { Position::InClause };
        let first = pass_comments(&mut self.scanner, position, self.directives.as_mut())?;
        self.note_start();
        Ok(first)
    }

    /// An entry's line is that of its first word.
    #[inline]
    fn note_start(&mut self) {
        if self.is_at_start() {
            self.line = self.scanner.line();
        }
    }

    /// `{0}` is the background. Besides numbers, any word may name a group.
    #[cold]
    fn read_group(&mut self) -> Result<(), Diagnostic> {
        if self.finished || matches!(self.pass_comments()?, None | Some(b'%')) {
            return Ok(());
        }
        let [b'{', name @ .., b'}'] = self.scanner.word() else {
            return Err(self.scanner.expected("a group such as `{1}`"));
        };
        let text = String::from_utf8_lossy(name);
        if text.is_empty() || text.contains(['{', '}']) {
            return Err(self.scanner.expected("a group such as `{1}`"));
        }
        self.group =
            text.parse::<u64>().map_or_else(|_| text.to_string(), |number| number.to_string());
        self.scanner.advance(name.len() + 2);
        self.lead = Some(Entry::Clause);
        Ok(())
    }

    /// The slow path, for all but plain integers one space apart.
    #[cold]
    fn next_integer(&mut self) -> Result<Option<(bool, u32)>, Diagnostic> {
        while !self.finished {
            let after_last = self.scanner.place();
            match self.pass_comments()? {
                // SATLIB ends its files with a line `%` and a line `0`.
                None | Some(b'%') => {
                    if !self.is_at_start() {
                        let complaint = self.scanner.error_at(after_last, LACKS_ZERO);
                        // Cut short, a clause only says more; these would say something else.
                        if matches!(self.lead, Some(Entry::Clause | Entry::Constraint(_))) {
                            return Err(complaint);
                        }
                        self.warnings.push(complaint.into_warning());
                    }
                    self.finish()?;
                }
                Some(b'p' | b'P') if self.scanner.word().len() == 1 => {
                    return Err(self.scanner.error("a header must come once, before the clauses"));
                }
                Some(_) if self.is_at_start() && self.read_lead()? => {}
                Some(_) => {
                    let (negative, number) =
                        self.scanner.integer("a literal", Var::LIMIT as u64)?;
                    return Ok(Some((negative, number as u32)));
                }
            }
        }
        Ok(None)
    }

    /// Takes a word that makes the entry something else than a clause, if one is at the cursor.
    fn read_lead(&mut self) -> Result<bool, Diagnostic> {
        let scanner = &mut self.scanner;
        let takes_cubes = !matches!(self.header, Header::Counts(_));
        self.lead = if takes_cubes && scanner.accept("a") {
            Some(Entry::Cube)
        } else if let [b'x' | b'X'] | [b'x' | b'X', b'-' | b'0'..=b'9', ..] = scanner.word() {
            scanner.advance(1);
            Some(Entry::Constraint(Demand::Odd))
        } else if scanner.accept("k") {
            let bound = scanner.natural("how many literals must be true", u64::MAX)?;
            Some(Entry::Constraint(Demand::AtLeast(bound)))
        } else {
            foreign::refuse(scanner)?;
            None
        };
        Ok(self.lead.is_some())
    }

    /// Checks what follows a `%`, and holds the header to what was read.
    fn finish(&mut self) -> Result<(), Diagnostic> {
        self.finished = true;
        let mut trailer = ["%", "0"].into_iter();
        while skip_comments(&mut self.scanner)?.is_some() {
            if !trailer.next().is_some_and(|word| self.scanner.accept(word)) {
                return Err(self.scanner.error("`%` ends the formula, but text follows it"));
            }
        }
        let Header::Counts(Counts { vars, clauses, place, .. }) = &self.header else {
            return Ok(());
        };
        let plain = self.clause_count + u64::from(!self.lits.is_empty());
        // Writers disagree on whether XOR lines count as clauses.
        if *clauses != plain {
            self.warnings.extend(place.miscount("clause", *clauses, plain + self.constraint_count));
        }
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
