//! `clausal term`: the lambda calculus and combinators.

use serde::Serialize;

use super::{Context, Error, Finding, Method, Trace};
use crate::input::Source;
use crate::limits::Stop;
use crate::terms::{Definitions, Ending, Reduction, Strategy, Term};
use crate::util::counted;

/// The steps that are tried if no number is given.
pub const DEFAULT_STEPS: u64 = 10_000_000;
/// The most nodes of a term that is written out.
const MAX_WRITTEN_NODES: u64 = 10_000_000;
/// About so many bytes of a term are shown in a sentence, and in a trace.
const MAX_QUOTED: usize = 80;
const MAX_TRACED: usize = 2000;
const MAX_TRACED_STEPS: u64 = 10_000;

/// What a normal form is to be read as.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Decoding {
    /// One of Church's numerals.
    Number,
    /// `λx y. x` for true, or `λx y. y` for false.
    Boolean,
}

/// What a normal form stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(untagged)]
#[non_exhaustive]
pub enum Value {
    /// A numeral's.
    Number(u64),
    /// A Boolean's.
    Boolean(bool),
}

/// Where a reduction has come to.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Reduced {
    /// How many redexes were contracted.
    pub steps: u64,
    /// If it was asked for: what the normal form stands for.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub value: Option<Value>,
}

/// The ends of two reductions.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct NormalForms {
    /// `None` where none was found, or it is too large to write.
    pub normal_forms: [Option<String>; 2],
}

/// A term in another form.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Converted {
    /// The result.
    pub term: Term,
}

/// The options that requests about terms share; its methods are the requests.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Terms {
    /// Which redex comes next.
    pub strategy: Strategy,
    /// The most redexes to contract in one term.
    pub steps: u64,
    definitions: Definitions,
    context: Context,
}

/// As its text; `null` if that is too long to write.
impl Serialize for Term {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        written(self).ok().serialize(serializer)
    }
}

/// The whole text of a term.
pub(crate) fn written(term: &Term) -> Result<String, Error> {
    if term.size() > MAX_WRITTEN_NODES {
        return Err(Error::unsuited(format!(
            "the term has over {MAX_WRITTEN_NODES} nodes, and is not written out"
        )));
    }
    Ok(term.to_string())
}

impl Terms {
    /// With no definitions, and the default options.
    #[must_use]
    pub fn new(context: &Context) -> Self {
        Self {
            strategy: Strategy::Normal,
            steps: DEFAULT_STEPS,
            definitions: Definitions::default(),
            context: context.clone(),
        }
    }

    /// Adds the definitions of a file. Warnings go to the context.
    ///
    /// # Errors
    /// If it cannot be read.
    pub fn define(&mut self, source: Source<'_>) -> Result<(), Error> {
        self.context.heed(((), self.definitions.read(source)?));
        Ok(())
    }

    /// Reads a term, or after `@` the file at that path. Warnings go to the context.
    ///
    /// # Errors
    /// If it cannot be read.
    pub fn load(&self, operand: &str) -> Result<Term, Error> {
        Ok(self.context.heed(match operand.strip_prefix('@') {
            Some(path) => self.definitions.read_term(Source::open(path)?)?,
            None if operand == "-" => self.definitions.read_term(Source::open(operand)?)?,
            None => self.definitions.term(operand)?,
        }))
    }

    fn reduction(&self, term: &Term) -> Result<Reduction, Error> {
        Ok(term.reduce(self.strategy, self.steps, &self.context.limits)?)
    }

    /// [`Context::ask`], which also says what has met the limit on size.
    fn ask<W, D>(
        &self,
        question: impl FnOnce() -> Result<Finding<W, D>, Error>,
    ) -> Result<Finding<W, D>, Error> {
        let mut finding = self.context.ask(|_| question())?;
        if finding.stopped == Some(Stop::Size) {
            finding.meaning = "the term has grown beyond the limit on its nodes".into();
        }
        Ok(finding)
    }

    fn unfinished<W, D>(&self) -> Finding<W, D> {
        let reason = format!(
            "there is no normal form within {}; raise --steps",
            counted(self.steps, "step")
        );
        Finding::at_bound(self.steps, reason)
    }

    fn decode(&self, normal: &Term, decoding: Decoding) -> Result<Value, Error> {
        let expanded = self.reduction(&normal.expanded())?.term;
        let (value, kind) = match decoding {
            Decoding::Number => (expanded.as_number().map(Value::Number), "numeral"),
            Decoding::Boolean => (expanded.as_boolean().map(Value::Boolean), "Boolean"),
        };
        value.ok_or_else(|| {
            Error::unsuited(format!("the normal form is no {kind}: {normal:.MAX_QUOTED$}"))
        })
    }

    /// Does the strategy come to a normal form? The witness is that.
    ///
    /// # Errors
    /// If the normal form cannot be decoded as asked.
    pub fn reduce(
        &self,
        term: &Term,
        decoding: Option<Decoding>,
    ) -> Result<Finding<Term, Reduced>, Error> {
        self.ask(|| {
            let Reduction { ending, steps, term } = self.reduction(term)?;
            let (mut value, after) = (None, counted(steps, "step"));
            let finding = match ending {
                Ending::Normal => {
                    value = decoding.map(|decoding| self.decode(&term, decoding)).transpose()?;
                    Finding::decided(true, format!("it has a normal form, after {after}"))
                        .shown_by(term)
                }
                Ending::Recurs => {
                    let verdict = match self.strategy {
                        Strategy::Normal => "it has no normal form",
                        Strategy::Applicative => "this strategy never ends",
                    };
                    Finding::decided(
                        false,
                        format!("{verdict}: after {after}, {term:.MAX_QUOTED$} recurs"),
                    )
                }
                Ending::Unfinished => self.unfinished(),
            };
            Ok(finding.by(Method::Evaluation).with(Reduced { steps, value }))
        })
    }

    /// Each term on the way of [`reduce`](Self::reduce).
    ///
    /// # Errors
    /// If they are over 10,000, or at a limit.
    pub fn trace(&self, term: &Term) -> Result<Trace, Error> {
        let limits = &self.context.limits;
        let steps = term.reduce(self.strategy, self.steps.min(MAX_TRACED_STEPS + 1), limits)?.steps;
        if steps > MAX_TRACED_STEPS {
            return Err(Error::unsuited(format!(
                "up to {MAX_TRACED_STEPS} steps are traced; give fewer --steps"
            )));
        }
        let (mut lines, mut now) = (vec![format!("   {term:.MAX_TRACED$}")], term.clone());
        for _ in 0..steps {
            limits.check()?;
            now = now.reduce(self.strategy, 1, limits)?.term;
            lines.push(format!("-> {now:.MAX_TRACED$}"));
        }
        let mut trace = Trace::default();
        trace.add_lines("the reduction", lines);
        Ok(trace)
    }

    /// Have the two the same normal form, up to the names of bound variables?
    ///
    /// # Errors
    /// Only on a fault of ours.
    pub fn equivalent(&self, left: &Term, right: &Term) -> Result<Finding<(), NormalForms>, Error> {
        self.ask(|| {
            let ends = [self.reduction(left)?, self.reduction(right)?];
            let recurring = ["first", "second"]
                .into_iter()
                .zip(&ends)
                .find(|(_, end)| end.ending == Ending::Recurs);
            let finding = match (&ends, recurring) {
                (_, Some((which, _))) if self.strategy == Strategy::Normal => {
                    Finding::decided(false, format!("the {which} has no normal form"))
                }
                (_, Some((which, _))) => {
                    Finding::undecided(format!("this strategy never ends on the {which}"))
                }
                _ if ends.iter().any(|end| end.ending != Ending::Normal) => self.unfinished(),
                ([a, b], None) if a.term == b.term => {
                    Finding::decided(true, format!("both reduce to {:.MAX_QUOTED$}", a.term))
                }
                ([a, b], None) => Finding::decided(
                    false,
                    format!(
                        "they reduce to {:.MAX_QUOTED$} and to {:.MAX_QUOTED$}",
                        a.term, b.term
                    ),
                ),
            };
            let normal_forms =
                ends.map(|end| written(&end.term).ok().filter(|_| end.ending == Ending::Normal));
            Ok(finding.by(Method::Evaluation).with(NormalForms { normal_forms }))
        })
    }

    /// The term in S, K and I alone, by bracket abstraction.
    ///
    /// # Errors
    /// At a limit.
    pub fn to_combinators(&self, term: &Term) -> Result<Converted, Error> {
        Ok(Converted { term: term.to_combinators(&self.context.limits)? })
    }

    /// The term with an abstraction for each combinator.
    ///
    /// # Errors
    /// At a limit.
    pub fn to_lambda(&self, term: &Term) -> Result<Converted, Error> {
        Ok(Converted { term: term.to_lambda(&self.context.limits)? })
    }
}
