//! What `solve` found, printed as the competitions' `c`, `s` and `v` lines or as JSON.

use std::collections::BTreeMap;
use std::io::{self, Write};
use std::sync::Arc;
use std::time::Duration;

use serde_json::{Map, Value, json};

use super::Arguments;
use crate::cli::args::Common;
use crate::cli::failure::{self, Failure};
use crate::cli::output;
use crate::cnf::{Assignment, Cnf, Lit, Spaced, Var};
use crate::formats::Format;
use crate::input::Diagnostic;
use crate::limits::Stop;
use crate::sat::{Answer, Statistics};

const LINE_WIDTH: usize = 78;
/// Variables that are in no clause get a value too, unless there are more of them than this.
const MAX_UNUSED: usize = 10_000_000;

/// What is known of the optimum.
#[derive(Clone)]
pub(super) struct Costs {
    /// Both are values of the file's objective. No solution is beyond the bound.
    pub best: i128,
    pub bound: Option<i128>,
    pub is_maximising: bool,
    /// `None` if the best is optimal.
    pub stopped: Option<Stop>,
}

#[derive(Clone)]
pub(super) struct Verdict {
    pub format: Format,
    pub costs: Option<Costs>,
    /// Of the variables that OPB does not call `xN`.
    pub names: Arc<BTreeMap<Var, String>>,
    pub answer: Answer,
    pub model: Option<Assignment>,
    pub failed: Vec<Lit>,
    pub statistics: Statistics,
    /// The answers for the cubes that were solved.
    pub cubes: Vec<Answer>,
    /// Variables and clauses, once the file has been read.
    pub size: Option<(usize, usize)>,
    pub warnings: Vec<Diagnostic>,
    /// Bytes held when the search ended.
    pub memory: Option<usize>,
    pub picture: Option<String>,
    pub simplified: Option<Cnf>,
    pub has_proof: bool,
}

fn status(answer: Answer) -> &'static str {
    match answer {
        Answer::Sat => "satisfiable",
        Answer::Unsat => "unsatisfiable",
        Answer::Unknown(_) => "unknown",
    }
}

impl Verdict {
    /// For work that had to be left behind, with the `best` that it had found.
    pub fn left_behind(best: Option<Self>, stop: Stop) -> Self {
        let mut verdict = best.unwrap_or_else(|| Self::unknown(stop));
        verdict.costs.iter_mut().for_each(|costs| costs.stopped = Some(stop));
        match &mut verdict.answer {
            Answer::Unknown(reason) => *reason = stop,
            Answer::Unsat => verdict.warn("--proof", format!("the proof is not written: {stop}")),
            Answer::Sat => {}
        }
        verdict
    }

    pub fn unknown(stop: Stop) -> Self {
        Self {
            format: Format::Cnf,
            costs: None,
            names: Arc::default(),
            answer: Answer::Unknown(stop),
            model: None,
            failed: Vec::new(),
            statistics: Statistics::default(),
            cubes: Vec::new(),
            size: None,
            warnings: Vec::new(),
            memory: None,
            picture: None,
            simplified: None,
            has_proof: false,
        }
    }

    pub fn warn(&mut self, file: &str, message: impl Into<String>) {
        self.warn_of(Some(Diagnostic::about_file(file, message).into_warning()));
    }

    pub fn warn_of(&mut self, warning: Option<Diagnostic>) {
        self.warnings.extend(warning.inspect(failure::warn));
    }

    fn is_optimal(&self) -> bool {
        self.costs.as_ref().is_some_and(|costs| costs.stopped.is_none())
    }

    fn stop(&self) -> Option<Stop> {
        match self.answer {
            Answer::Unknown(stop) => Some(stop),
            _ => self.costs.as_ref()?.stopped,
        }
    }

    /// The upper bound of a maximum, or else the lower bound of a minimum.
    fn bound(&self, is_upper: bool) -> Option<i128> {
        self.costs.as_ref().filter(|costs| costs.is_maximising == is_upper)?.bound
    }

    /// What `--verify` has had checked. Whatever could not be has by now become unknown.
    fn verification(&self) -> Option<&'static str> {
        match self.answer {
            Answer::Unknown(_) => None,
            Answer::Unsat => Some("the proof checker has confirmed the refutation"),
            Answer::Sat if self.is_optimal() => {
                Some("the proof checker has confirmed that no solution is better")
            }
            Answer::Sat if self.cubes.contains(&Answer::Unsat) => Some(
                "the model satisfies the input, and the proof checker has confirmed each refuted cube",
            ),
            Answer::Sat => Some("the model satisfies the input"),
        }
    }

    pub fn exit_code(&self) -> u8 {
        match self.answer {
            Answer::Sat if self.is_optimal() => 30,
            Answer::Sat => 10,
            Answer::Unsat => 20,
            Answer::Unknown(_) => 0,
        }
    }

    pub fn print(&self, args: &Arguments, common: &Common, time: Duration) -> Result<(), Failure> {
        let model = self.model.as_ref().filter(|_| !args.no_model);
        if common.json {
            let object = self.to_json(args, time);
            return match model {
                Some(model) => output::print_json_with_list(&object, "model", self.values(model)),
                None => output::print_json(&object),
            };
        }
        output::print(|out| {
            if !common.quiet {
                self.write_statistics(out, time)?;
            }
            for (number, &answer) in (1..).zip(&self.cubes) {
                writeln!(out, "c cube {number}: {}", status(answer))?;
            }
            if let Some(stop) = self.stop() {
                writeln!(out, "c {stop}")?;
                if let Some(bound) = self.bound(false) {
                    writeln!(out, "c no solution costs less than {bound}")?;
                }
                if let Some(bound) = self.bound(true) {
                    writeln!(out, "c no solution is worth more than {bound}")?;
                }
            }
            if !self.failed.is_empty() {
                writeln!(out, "c failed assumptions: {}", Spaced(&self.failed))?;
            }
            if model.is_some_and(|model| self.listed_vars(model).is_none()) {
                writeln!(out, "c variables that are in no clause are left out")?;
            }
            if let Some(what) = self.verification().filter(|_| args.verify) {
                writeln!(out, "c verified: {what}")?;
            }
            self.write_answer(out, !args.no_model)
        })
    }

    /// The `s` line, and perhaps the `v` lines.
    pub fn write_answer(&self, out: &mut dyn Write, has_values: bool) -> io::Result<()> {
        let status = if self.is_optimal() { "optimum found" } else { status(self.answer) };
        writeln!(out, "s {}", status.to_uppercase())?;
        self.model.iter().filter(|_| has_values).try_for_each(|model| self.write_values(out, model))
    }

    /// MiniSat's result file.
    pub fn write_result(&self, out: &mut dyn Write) -> io::Result<()> {
        match (&self.model, self.answer) {
            (Some(model), _) => {
                writeln!(out, "SAT")?;
                self.values(model).try_for_each(|value| write!(out, "{value} "))?;
                writeln!(out, "0")
            }
            (None, Answer::Unsat) => writeln!(out, "UNSAT"),
            (None, _) => writeln!(out, "INDET"),
        }
    }

    fn listed_vars(&self, model: &Assignment) -> Option<usize> {
        let is_listed =
            |&vars: &usize| vars <= model.len() + MAX_UNUSED || self.format == Format::Wcnf;
        self.size.map(|(vars, _)| vars).filter(is_listed)
    }

    fn values<'a>(&self, model: &'a Assignment) -> Box<dyn Iterator<Item = i32> + 'a> {
        let value = |var: Var| var.lit(model.is_true(var.positive())).to_dimacs();
        if let Some(vars) = self.listed_vars(model) {
            return Box::new((0..vars).map(Var::new).map(value));
        }
        let vars = self.size.map_or(usize::MAX, |(vars, _)| vars);
        Box::new(model.lits().take_while(move |lit| lit.var().index() < vars).map(Lit::to_dimacs))
    }

    fn write_statistics(&self, out: &mut dyn Write, time: Duration) -> io::Result<()> {
        let size = self.size.into_iter().flat_map(|(v, c)| [("variables", v), ("clauses", c)]);
        let size = size.map(|(name, count)| (name, count as u64));
        for (name, count) in size.chain(self.statistics.entries().filter(|&(_, n)| n > 0)) {
            writeln!(out, "c {:<18}{count:>14}", name.replace('_', " "))?;
        }
        if let Some(bytes) = self.memory {
            writeln!(out, "c {:<18}{:>14}", "megabytes", bytes.div_ceil(1 << 20))?;
        }
        writeln!(out, "c {:<18}{:>14.2}", "seconds", time.as_secs_f64())
    }

    /// All but the model.
    fn to_json(&self, args: &Arguments, time: Duration) -> Value {
        let entry = |(name, count): (&str, u64)| (name.to_owned(), count.into());
        json!({
            "status": if self.is_optimal() { "optimal" } else { status(self.answer) },
            "cost": self.costs.as_ref().map(|costs| output::json_cost(costs.best)),
            "lower_bound": self.bound(false).map(output::json_cost),
            "upper_bound": self.bound(true).map(output::json_cost),
            "names": self.names.iter().map(|(var, name)| (var.to_string(), json!(name))).collect::<Map<_, _>>(),
            "model": null,
            "failed_assumptions": self.failed.iter().map(|l| l.to_dimacs()).collect::<Vec<_>>(),
            "cubes": self.cubes.iter().map(|&answer| status(answer)).collect::<Vec<_>>(),
            "reason": self.stop().map(|stop| stop.to_string()),
            "verified": args.verify.then(|| self.verification().is_some()),
            "engine": args.engine.name(),
            "variables": self.size.map(|(vars, _)| vars),
            "clauses": self.size.map(|(_, clauses)| clauses),
            "warnings": self.warnings.iter().map(failure::to_json).collect::<Vec<_>>(),
            "statistics": self.statistics.entries().map(entry).collect::<Map<_, _>>(),
            "seconds": time.as_secs_f64(),
        })
    }

    /// `v 1 -2 0` for CNF, `v 10` for WCNF, and `v x1 -x2` for OPB.
    fn write_values(&self, out: &mut dyn Write, model: &Assignment) -> io::Result<()> {
        let values = self.values(model);
        if self.format == Format::Wcnf {
            let bits: String = values.map(|value| if value > 0 { '1' } else { '0' }).collect();
            return writeln!(out, "v {bits}");
        }
        let (mut line, mut digits) = (String::from("v"), itoa::Buffer::new());
        let prefix = if self.format == Format::Opb { "x" } else { "" };
        for value in values.chain(prefix.is_empty().then_some(0)) {
            let sign = if value < 0 { " -" } else { " " };
            let word = match Lit::try_from_dimacs(value).and_then(|lit| self.names.get(&lit.var()))
            {
                Some(name) => [sign, "", name],
                None => [sign, prefix, digits.format(value.unsigned_abs())],
            };
            if line.len() > 1
                && line.len() + word.iter().map(|part| part.len()).sum::<usize>() > LINE_WIDTH
            {
                writeln!(out, "{line}")?;
                line.truncate(1);
            }
            line.extend(word);
        }
        writeln!(out, "{line}")
    }
}
