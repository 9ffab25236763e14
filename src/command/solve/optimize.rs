//! The work on WCNF and OPB.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::{Model, Report, Status};
use crate::command::Context;
use crate::command::input::ProblemFile;
use crate::limits::Stop;
use crate::query::maxsat::{self, Solution};
use crate::sat::Answer;

pub(super) fn optimize(
    file: &ProblemFile,
    so_far: &(dyn Fn(Report) + Sync),
    context: &Context,
) -> Report {
    let ProblemFile { name, format, problem, warnings } = file;
    let names: Arc<BTreeMap<_, _>> =
        Arc::new(problem.names().map(|(var, name)| (var, name.to_owned())).collect());
    let report = |best: Option<&Solution>, lower_bound: Option<i128>, stopped: Option<Stop>| {
        let answer = match (best, stopped) {
            (Some(_), _) => Answer::Sat,
            (None, Some(stop)) => Answer::Unknown(stop),
            (None, None) => Answer::Unsat,
        };
        let variables = problem.stated_var_count();
        let mut report = Report {
            model: best.map(|best| Model::new(best.model.clone(), variables, *format)),
            names: names.clone(),
            variables: Some(variables),
            clauses: Some(problem.constraint_count()),
            warnings: warnings.clone(),
            ..Report::new(answer)
        };
        if let Some(best) = best.filter(|_| problem.has_objective()) {
            report.cost = Some(problem.objective_value(best.cost));
            let side = if problem.is_maximising() {
                &mut report.upper_bound
            } else {
                &mut report.lower_bound
            };
            *side = lower_bound.map(|bound| problem.objective_value(bound));
            report.status = if stopped.is_none() { Status::Optimal } else { Status::Satisfiable };
            report.stopped = stopped;
        }
        report
    };
    let outcome =
        problem.minimize_on(context.thread_count(), context.seed, &context.limits, |best| {
            so_far(report(Some(best), None, Some(Stop::Interrupted)));
        });
    let stopped =
        if let maxsat::Status::Stopped(stop) = outcome.status { Some(stop) } else { None };
    // Where any solution will do, one that is found rests on no refutation.
    if !context.verifies() || (!problem.has_objective() && outcome.best.is_some()) {
        return report(outcome.best.as_ref(), Some(outcome.lower_bound), stopped);
    }
    // A bound short of the optimum is not checked, and so not given.
    let cut_short = problem.verify(&outcome, &context.limits).err();
    let bound = stopped.or(cut_short).is_none().then_some(outcome.lower_bound);
    let mut report = report(outcome.best.as_ref(), bound, stopped.or(cut_short));
    if let Some(stop) = cut_short {
        report.warn(
            name,
            format!("the search came to its end, but that is not checked: {stop}"),
            context,
        );
    }
    report
}
