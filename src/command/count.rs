//! `clausal count`: counts, lists or samples the models of a formula.

use serde::Serialize;

use super::tally::{Items, List};
use super::{Context, Error, Input, Listing, Tally, Verification};
use crate::cnf::{Assignment, Lit, Var};
use crate::formats::{ClauseFile, Reading};
use crate::input::Diagnostic;
use crate::limits::{Limits, Stop};
pub use crate::query::Tolerance;
use crate::query::{self, Rational, Sampling, Weights};
use crate::sat::Solver;
use crate::verdict::Verdict;

/// How many variables may be in no clause, unless there is a projection.
const MAX_UNUSED_VARS: usize = 1 << 24;

/// How to count models.
#[derive(Default)]
#[non_exhaustive]
pub struct Count<'a> {
    /// Count only the assignments of these variables; by default the file's `c p show` lines, or all.
    pub projection: Option<Vec<Var>>,
    /// Find the models one by one, each as its literals. Weights then play no part.
    pub listing: Option<Listing<'a, Vec<Lit>>>,
    /// Where the exact count is not quickly found, one that is this close will do.
    pub tolerance: Option<Tolerance>,
}

/// What counting has found.
#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
#[must_use]
pub struct Report {
    /// The number of models, or the sum of their weights, unless a limit came first.
    pub count: Option<Rational>,
    /// That limit.
    #[serde(rename = "reason", skip_serializing_if = "Option::is_none")]
    pub stopped: Option<Stop>,
    /// Those that were listed and kept, even if a limit came before the rest.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub models: Option<Vec<Vec<Lit>>>,
    /// If verification was asked for: what came of it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub verified: Option<Verification>,
    /// If there are weights: the count in lowest terms, which a decimal may only come close to.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub fraction: Option<String>,
    /// If the count may be approximate: how close it is.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub tolerance: Option<Tolerance>,
    /// Whether there is a model, which a weighted count of zero does not say.
    #[serde(skip)]
    pub has_model: bool,
    /// Whether only some variables were counted.
    #[serde(skip)]
    pub is_projected: bool,
}

/// How to draw random models: by weight if the file has weights, and else uniformly.
#[non_exhaustive]
pub struct Sample<'a> {
    /// How many. Each is drawn afresh, so one may come twice.
    pub size: u64,
    /// As for a [`Count`].
    pub projection: Option<Vec<Var>>,
    /// Where the exact count is not quickly found, nearly equal chances will do.
    pub is_approximate: bool,
    /// What to do with each, given as its literals.
    pub listing: Listing<'a, Vec<Lit>>,
}

/// What sampling has found.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
#[must_use]
pub struct Samples {
    /// Yes if all were drawn, and no if there is no model to draw.
    pub answer: Verdict,
    /// The limit that came first.
    #[serde(rename = "reason", skip_serializing_if = "Option::is_none")]
    pub stopped: Option<Stop>,
    /// Those that were drawn and kept.
    pub models: Vec<Vec<Lit>>,
}

/// A file, and what of it counts.
struct Subject {
    file: ClauseFile,
    projection: Option<Vec<Var>>,
    weights: Option<Weights>,
}

impl Subject {
    fn load(
        formula: Input<'_>,
        projection: Option<Vec<Var>>,
        context: &Context,
    ) -> Result<Self, Error> {
        let reserved_vars =
            projection.iter().flatten().map(|var| var.index() + 1).max().unwrap_or(0);
        let reading = Reading { keeps_directives: true, reserved_vars, ..Reading::default() };
        let mut file = formula.load_plain("count", reading, context)?;
        let projection = projection.or(file.directives.shown.take());
        let occurrences = || file.to_cnf(&[]).clauses().flatten().count();
        if projection.is_none()
            && file.var_count > MAX_UNUSED_VARS
            && file.var_count > MAX_UNUSED_VARS + occurrences()
        {
            let message =
                format!("over {MAX_UNUSED_VARS} variables are in no clause; use --project");
            return Err(Error::unsuited(message));
        }
        let weights =
            file.weights(projection.as_deref(), |message| warn(&file, message, context))?;
        Ok(Self { file, projection, weights })
    }

    /// What to project the clauses on.
    fn counted(&self) -> Option<Vec<Var>> {
        self.projection.clone().or_else(|| self.file.own_projection())
    }

    fn shown(&self) -> Vec<Var> {
        self.projection.clone().unwrap_or_else(|| self.file.vars())
    }

    fn refuse_weights_to_approximate(&self) -> Result<(), Error> {
        let why = || format!("{} has weights, and --approximate takes none", self.file.name);
        if self.weights.is_some() { Err(Error::unsuited(why())) } else { Ok(()) }
    }
}

fn warn(file: &ClauseFile, message: impl Into<String>, context: &Context) {
    context.warn(&Diagnostic::about_file(&file.name, message).into_warning());
}

impl Count<'_> {
    /// Counts.
    ///
    /// # Errors
    /// If the formula cannot be read, or has costs or cubes, or has weights and there is a tolerance.
    pub fn run<'a>(
        self,
        formula: impl Into<Input<'a>>,
        context: &Context,
    ) -> Result<Report, Error> {
        let is_plain = self.listing.is_none() && self.projection.is_none();
        let mut subject = Subject::load(formula.into(), self.projection, context)?;
        let mut multiplier = subject.file.directives.multiplier.take();
        if !is_plain && multiplier.take().is_some() {
            warn(
                &subject.file,
                "its `MUST MULTIPLY BY` line is not applied with --list or --project",
                context,
            );
        }
        let mut report = Report { is_projected: subject.projection.is_some(), ..Report::default() };
        if let Some(listing) = self.listing {
            if subject.weights.is_some() {
                warn(&subject.file, "its weights are not applied with --list", context);
            }
            let tally =
                context.count(|limits| list(&subject.file, subject.shown(), listing, limits))?;
            (report.stopped, report.verified) = (tally.stopped, tally.verified);
            report.count = tally.count.clone().map(Rational::from);
            report.has_model = report.count.as_ref().is_some_and(|count| *count != 0.into());
            return Ok(Report { models: Some(tally.into_items()), ..report });
        }
        let (cnf, counted, limits) = (subject.file.to_cnf(&[]), subject.counted(), &context.limits);
        let count = if let Some(tolerance) = self.tolerance {
            subject.refuse_weights_to_approximate()?;
            let count = query::count_approximately(
                &cnf,
                counted.as_deref(),
                tolerance,
                context.seed,
                limits,
            );
            count.map(|count| Some(count.into()).filter(|count| *count != Rational::from(0)))
        } else {
            let weights = subject.weights.clone().unwrap_or_default();
            query::count_if_any(&cnf, counted.as_deref(), &weights, limits)
        };
        match count {
            Err(stop) => report.stopped = Some(stop),
            Ok(count) => {
                report.has_model = count.is_some();
                let mut count = count.unwrap_or_else(|| 0.into());
                multiplier
                    .into_iter()
                    .for_each(|factor| count.0 *= Rational::from(query::Count(factor)).0);
                report.fraction = subject.weights.map(|_| count.fraction());
                (report.count, report.tolerance) = (Some(count), self.tolerance);
                report.verified = context.verifies().then_some(Verification::NotPossible);
            }
        }
        Ok(report)
    }
}

impl Sample<'_> {
    /// So many, with exact chances, kept for the result.
    #[must_use]
    pub fn new(size: u64) -> Self {
        Self { size, projection: None, is_approximate: false, listing: Listing::Keep }
    }

    /// Draws them, by the seed of the context.
    ///
    /// # Errors
    /// As [`Count::run`], and if a weight is negative.
    pub fn run<'a>(
        self,
        formula: impl Into<Input<'a>>,
        context: &Context,
    ) -> Result<Samples, Error> {
        let subject = Subject::load(formula.into(), self.projection, context)?;
        let (cnf, counted, shown) = (subject.file.to_cnf(&[]), subject.counted(), subject.shown());
        let mut sampling = Sampling::new(&cnf).seed(context.seed);
        if let Some(vars) = &counted {
            sampling = sampling.projected(vars);
        }
        if let Some(weights) = &subject.weights {
            if weights.has_negative() {
                return Err(Error::unsuited(
                    "a weight is negative, and so is no chance to draw by",
                ));
            }
            sampling = sampling.weighted(weights);
        }
        if self.is_approximate {
            subject.refuse_weights_to_approximate()?;
            sampling = sampling.approximate();
        }
        let (mut list, mut is_sound, shown) =
            (List::new(self.listing), true, crate::util::sorted(shown));
        let visit = |model: &Assignment| {
            is_sound = subject.file.sections[0].is_satisfied_by(model);
            is_sound
                && list
                    .push(shown.iter().map(|var| var.lit(model.is_true(var.positive()))).collect())
        };
        let ending = sampling.run(self.size, &context.limits, visit);
        if !is_sound {
            return Err(Error::internal("a sample does not satisfy the input"));
        }
        let answer = ending.map_or(Verdict::Unknown, Verdict::from);
        Ok(Samples {
            answer,
            stopped: ending.err(),
            models: list.finish(Items::Models, Ok(())).into_items(),
        })
    }
}

impl Report {
    pub(crate) fn stopped(stop: Stop) -> Self {
        Self { stopped: Some(stop), ..Self::default() }
    }
}

fn list(
    file: &ClauseFile,
    vars: Vec<Var>,
    listing: Listing<'_, Vec<Lit>>,
    limits: &Limits,
) -> Result<Tally<Vec<Lit>>, Error> {
    let (mut solver, mut list) = (Solver::new(), List::new(listing));
    solver.add_cnf(&file.to_cnf(&[]));
    let mut models = query::models(&mut solver, vars, limits);
    let ending = loop {
        let lits = match models.next().transpose() {
            Ok(Some(model)) => model.lits().collect(),
            end => break end.map(drop),
        };
        if !models.witness().is_some_and(|model| file.sections[0].is_satisfied_by(model)) {
            return Err(Error::internal("a model does not satisfy the input"));
        }
        if !list.push(lits) {
            break Ok(());
        }
    };
    Ok(list.finish(Items::Models, ending))
}
