//! What a file's weight lines mean, by the convention that they follow.

use std::collections::BTreeMap;
use std::fmt::Display;

use super::ClauseFile;
use crate::cnf::dimacs::{WeightForm, WeightLine};
use crate::cnf::{Lit, Var};
use crate::input::Diagnostic;
use crate::query::{Rational, Weights};
use crate::util::counted;

/// So many variables can be given Cachet's default; the count could not be printed with more.
const MAX_HALVED_VARS: usize = 1 << 20;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Convention {
    /// A literal without a weight has 1 less that of its negation, or else 1.
    Competition,
    /// `w VARIABLE CHANCE`: -1 gives both literals 1, and a variable without a line has one half.
    Cachet,
    /// A literal without a weight has 1.
    Literals,
}

fn convention(lines: &[WeightLine]) -> Convention {
    if lines[0].form == WeightForm::Comment {
        Convention::Competition
    } else if lines.iter().all(|line| line.form == WeightForm::Open && line.lit.is_positive()) {
        Convention::Cachet
    } else {
        Convention::Literals
    }
}

impl ClauseFile {
    /// The weights, if it has any, with a warning for each thing assumed. With a `projection`, only
    /// those variables count.
    pub fn weights(
        &self,
        projection: Option<&[Var]>,
        mut warn: impl FnMut(String),
    ) -> Result<Option<Weights>, Diagnostic> {
        if self.directives.has_weight_list {
            warn("its line `c weights` is not applied; write `c p weight` lines".into());
        }
        if self.directives.weights.is_empty() {
            return Ok(None);
        }
        let shown = projection.map(|vars| crate::util::sorted(vars.to_vec()));
        let is_shown =
            |var: Var| shown.as_ref().is_none_or(|vars| vars.binary_search(&var).is_ok());
        let (stated, convention) = (self.stated_weights()?, convention(&self.directives.weights));
        let (mut weights, mut lone) = (Weights::new(), None);
        let [zero, one] = [0, 1].map(Rational::from);
        for (&lit, &line) in stated.iter().filter(|(lit, _)| is_shown(lit.var())) {
            if convention == Convention::Cachet && line.weight == Rational::from(-1) {
                continue;
            }
            weights.set(lit, line.weight.clone());
            if stated.contains_key(&!lit) {
                continue;
            }
            lone = lone.or(Some(!lit).filter(|_| convention != Convention::Cachet));
            if convention != Convention::Literals {
                if !(&zero..=&one).contains(&&line.weight) {
                    return Err(self
                        .fault(line, format!("it is no chance, so {} needs a weight too", !lit)));
                }
                weights.set(!lit, Rational(&one.0 - &line.weight.0));
            }
        }
        if let Some(lit) = lone {
            let value =
                if convention == Convention::Literals { "1" } else { "1 less its negation's" };
            warn(format!("a literal such as {lit} has no weight, and is given {value}"));
        }
        if let Some(var) = stated.keys().map(|lit| lit.var()).find(|&var| !is_shown(var)) {
            warn(format!(
                "a variable such as {var} is not projected on, so its weight is not applied"
            ));
        }
        if convention == Convention::Cachet {
            let unlisted = (0..self.var_count).map(Var::new);
            let unlisted =
                unlisted.filter(|&var| is_shown(var) && !stated.contains_key(&var.positive()));
            let unlisted: Vec<_> = unlisted.take(MAX_HALVED_VARS + 1).collect();
            if unlisted.len() > MAX_HALVED_VARS {
                let message = format!("over {MAX_HALVED_VARS} variables have no `w` line");
                return Err(Diagnostic::about_file(&self.name, message));
            }
            if let Some(var) = unlisted.first() {
                warn(format!(
                    "a variable such as {var} has no `w` line, and is given 0.5, as in Cachet"
                ));
            }
            let half = Rational(one.0 / Rational::from(2).0);
            for lit in unlisted.into_iter().flat_map(|var| [var.positive(), var.negative()]) {
                weights.set(lit, half.clone());
            }
        }
        Ok(Some(weights))
    }

    fn stated_weights(&self) -> Result<BTreeMap<Lit, &WeightLine>, Diagnostic> {
        let (lines, mut stated) = (&self.directives.weights, BTreeMap::new());
        for line in lines {
            if (line.form == WeightForm::Comment) != (lines[0].form == WeightForm::Comment) {
                return Err(self.fault(line, "`w` lines and `c p weight` lines cannot be mixed"));
            }
            if line.lit.var().index() >= self.var_count {
                return Err(self.fault(
                    line,
                    format!("the formula has {}", counted(self.var_count, "variable")),
                ));
            }
            if let Some(earlier) = stated.insert(line.lit, line)
                && earlier.weight != line.weight
            {
                return Err(self.fault(line, format!("line {} gives another", earlier.line)));
            }
        }
        Ok(stated)
    }

    fn fault(&self, line: &WeightLine, why: impl Display) -> Diagnostic {
        let lead = if line.form == WeightForm::Comment { "c p weight" } else { "w" };
        let text = format!("{lead} {} {}", line.lit, line.weight);
        Diagnostic::about_line(
            &self.name,
            line.line,
            text,
            format!("this weight cannot be used: {why}"),
        )
    }
}
