//! The work of `solve` on WCNF and OPB files.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::Engine;
use super::job::Job;
use super::verdict::{Costs, Verdict};
use crate::cli::failure::Failure;
use crate::cli::load::ProblemFile;
use crate::cli::output;
use crate::cnf::dimacs;
use crate::limits::Stop;
use crate::query::maxsat::{Solution, Status, wcnf};
use crate::sat::Answer;

impl Job {
    pub(super) fn optimize(self, file: ProblemFile) -> Result<Verdict, Failure> {
        let (args, ProblemFile { name, format, problem, warnings }) = (&self.args, file);
        let for_clauses = self.proof.is_some() || args.trace || args.simplified.is_some();
        if for_clauses
            || args.engine != Engine::Cdcl
            || args.conflict_limit.or(args.decision_limit).is_some()
            || !args.without.is_empty()
        {
            let options = "--proof, --trace, --engine, --simplified, --without and limits on conflicts or decisions";
            return Err(Failure::new(format!("{options} are for CNF, and {name} is WCNF or OPB")));
        }
        if !args.set.is_empty() {
            return Err(Failure::new(format!("--set is for CNF, and {name} is WCNF or OPB")));
        }
        let optimizes = problem.has_objective();
        match &args.emit_cnf {
            Some(output) if optimizes => output.fill(|out| wcnf::write(&problem, out))?,
            Some(output) => output.fill(|out| dimacs::write(&problem.hard_clauses(), out))?,
            None => {}
        }
        let names: Arc<BTreeMap<_, _>> =
            Arc::new(problem.names().map(|(var, name)| (var, name.to_owned())).collect());
        let verdict = |best: Option<&Solution>, lower_bound: Option<i128>, stopped| Verdict {
            answer: match (best, stopped) {
                (Some(_), _) => Answer::Sat,
                (None, Some(stop)) => Answer::Unknown(stop),
                (None, None) => Answer::Unsat,
            },
            model: best.map(|best| best.model.clone()),
            costs: best.filter(|_| optimizes).map(|best| Costs {
                best: problem.objective_value(best.cost),
                bound: lower_bound.map(|bound| problem.objective_value(bound)),
                is_maximising: problem.is_maximising(),
                stopped,
            }),
            format,
            names: names.clone(),
            size: Some((problem.stated_var_count(), problem.constraint_count())),
            warnings: warnings.clone(),
            ..Verdict::unknown(Stop::Interrupted)
        };
        let (common, fallback) = (&self.common, &self.fallback);
        let outcome =
            problem.minimize_on(common.threads as usize, common.seed, &self.limits, |best| {
                fallback.set(verdict(Some(best), None, Some(Stop::Interrupted)));
                if optimizes && !common.json {
                    _ = output::print(|out| {
                        writeln!(out, "o {}", problem.objective_value(best.cost))
                    });
                }
            });
        let stopped = if let Status::Stopped(stop) = outcome.status { Some(stop) } else { None };
        // Where any solution will do, one that is found rests on no refutation.
        if !args.verify || (!optimizes && outcome.best.is_some()) {
            return Ok(verdict(outcome.best.as_ref(), Some(outcome.lower_bound), stopped));
        }
        // A bound short of the optimum is not checked, and so not given.
        let cut_short = problem.verify(&outcome, &self.limits).err();
        let bound = stopped.or(cut_short).is_none().then_some(outcome.lower_bound);
        let mut verdict = verdict(outcome.best.as_ref(), bound, stopped.or(cut_short));
        if let Some(stop) = cut_short {
            verdict.warn(
                &name,
                format!("the search came to its end, but that is not checked: {stop}"),
            );
        }
        Ok(verdict)
    }
}
