//! The formula that a request is about, and its loading.

use super::{Context, Error};
use crate::cnf::{Cnf, Lit, vars_spanned};
pub use crate::formats::Format;
use crate::formats::{self, ClauseFile, Reading};
use crate::input::{Diagnostic, Source};
use crate::query::maxsat::Problem;

/// What a formula at hand is called in messages.
const UNNAMED: &str = "<formula>";

/// A formula: a [`Source`] in DIMACS with any of its extensions, WCNF, OPB or WBO; or a [`Cnf`] or a
/// MaxSAT [`Problem`] at hand.
#[must_use]
pub struct Input<'a> {
    origin: Origin<'a>,
    format: Option<Format>,
    is_strict: bool,
}

enum Origin<'a> {
    File(Source<'a>),
    Cnf(&'a Cnf),
    Problem(&'a Problem),
}

pub(super) enum Loaded {
    Clauses(ClauseFile),
    /// With the assumptions as hard clauses.
    Problem(ProblemFile),
}

pub(super) struct ProblemFile {
    pub name: String,
    pub format: Format,
    pub problem: Problem,
    pub warnings: Vec<Diagnostic>,
}

impl<'a> From<Source<'a>> for Input<'a> {
    fn from(source: Source<'a>) -> Self {
        Self::new(Origin::File(source))
    }
}

impl<'a> From<&'a Cnf> for Input<'a> {
    fn from(cnf: &'a Cnf) -> Self {
        Self::new(Origin::Cnf(cnf))
    }
}

impl<'a> From<&'a Problem> for Input<'a> {
    fn from(problem: &'a Problem) -> Self {
        Self::new(Origin::Problem(problem))
    }
}

impl<'a> Input<'a> {
    fn new(origin: Origin<'a>) -> Self {
        Self { origin, format: None, is_strict: false }
    }

    /// Says what a file is, which is otherwise told by its content.
    pub fn format(self, format: Format) -> Self {
        Self { format: Some(format), ..self }
    }

    /// Makes an error of a reader's warning, as of a header that is wrong or missing.
    pub fn strict(self) -> Self {
        Self { is_strict: true, ..self }
    }

    pub(super) fn load(
        self,
        assumed: &[Lit],
        mut reading: Reading,
        context: &Context,
    ) -> Result<Loaded, Error> {
        reading.reserved_vars = reading.reserved_vars.max(vars_spanned(assumed));
        let loaded = match self.origin {
            Origin::Cnf(cnf) => Loaded::Clauses(ClauseFile::of_cnf(UNNAMED, cnf, reading)),
            Origin::Problem(problem) => Loaded::Problem(ProblemFile {
                name: UNNAMED.to_owned(),
                format: self.format.filter(|&format| format != Format::Cnf).unwrap_or(Format::Wcnf),
                problem: formats::assume(problem.clone(), UNNAMED, assumed)?,
                warnings: Vec::new(),
            }),
            Origin::File(source) => match formats::recognise(source, self.format)? {
                (Format::Cnf, scanner) => Loaded::Clauses(ClauseFile::read(scanner, reading)?),
                (format, scanner) => {
                    let name = scanner.name().to_owned();
                    let (problem, warnings) = formats::read_problem(format, scanner, assumed)?;
                    Loaded::Problem(ProblemFile { name, format, problem, warnings })
                }
            },
        };
        let (Loaded::Clauses(ClauseFile { warnings, .. })
        | Loaded::Problem(ProblemFile { warnings, .. })) = &loaded;
        if let Some(first) = warnings.first().filter(|_| self.is_strict) {
            return Err(first.clone().into_error().into());
        }
        warnings.iter().for_each(|warning| context.warn(warning));
        Ok(loaded)
    }

    /// For a `command` that takes neither costs nor cubes.
    pub(super) fn load_plain(
        self,
        command: &str,
        reading: Reading,
        context: &Context,
    ) -> Result<ClauseFile, Error> {
        match self.load(&[], reading, context)? {
            Loaded::Clauses(file) => Ok(file.refuse_cubes().map(|()| file)?),
            Loaded::Problem(file) => Err(file.refuse(command)),
        }
    }
}

impl ProblemFile {
    pub fn refuse(&self, command: &str) -> Error {
        let message = format!("this is {}, and `{command}` takes CNF", self.format);
        Diagnostic::about_file(&self.name, message).into()
    }
}
