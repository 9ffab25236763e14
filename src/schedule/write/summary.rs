//! An outcome in words.

use std::fmt::Write;

use super::report::{Case, Move};
use crate::schedule::outcome::{Entry, Outcome, Status};
use crate::util::markup::{printable, to_columns};

/// How many things of one kind are named in words.
const MAX_LISTED: usize = 8;
/// How many breaches, and moves, get a line on a terminal.
const MAX_PARTICULARS: usize = 20;

fn listed(items: &[String]) -> String {
    let more = if items.len() > MAX_LISTED {
        format!(", and {} more", items.len() - MAX_LISTED)
    } else {
        String::new()
    };
    items[..items.len().min(MAX_LISTED)].join(", ") + &more
}

impl Entry<'_> {
    /// When and where.
    pub(super) fn place(&self) -> String {
        format!(
            "{} {}{}",
            self.day,
            self.period,
            self.room.map(|room| format!(" in {room}")).unwrap_or_default()
        )
    }
}

impl Case<'_> {
    pub(super) fn describe(&self) -> String {
        listed(
            &self
                .meetings
                .iter()
                .map(|entry| format!("{} on {}", entry.lesson, entry.place()))
                .collect::<Vec<_>>(),
        )
    }
}

impl Outcome<'_> {
    /// Up to `most` lines for the breaches, and as many for the moves.
    fn particulars(&self, most: usize) -> String {
        let case = |(rule, case): (usize, Case<'_>)| {
            let whom = if case.subject.is_empty() {
                String::new()
            } else {
                format!(", for {}", case.subject)
            };
            format!("{}{whom}: {}", self.problem.rules[rule].name, case.describe())
        };
        let moved = |Move { from, to }| {
            format!(
                "{}: {} -> {}",
                from.lesson,
                from.place(),
                to.map_or_else(|| "not held".to_owned(), |to| to.place())
            )
        };
        let section = |title: &str, lines: Vec<String>, all: usize| match all - lines.len() {
            _ if lines.is_empty() => String::new(),
            0 => format!("{title}:\n  {}\n", lines.join("\n  ")),
            more => format!(
                "{title}:\n  {}\n  and {more} more, which .json, .html and .xlsx have\n",
                lines.join("\n  ")
            ),
        };
        section(
            "breaches",
            self.cases().take(most).map(|one| printable(&case(one))).collect(),
            self.score.breaches.len(),
        ) + &section(
            "moves",
            self.moved().take(most).map(|one| printable(&moved(one))).collect(),
            self.moved.len(),
        )
    }

    /// One line: the status and the cost, or the reason.
    #[must_use]
    pub fn headline(&self) -> String {
        let in_fet = self.soft_conflicts().map(|total| format!(" ({total} soft conflicts in FET)"));
        let (cost, status) =
            (self.score.cost.to_string() + &in_fet.unwrap_or_default(), self.status);
        let moves = self.moves.map(|moves| format!("moves {moves}, ")).unwrap_or_default();
        match status {
            Status::Feasible if self.is_given => {
                format!("{status}: every hard rule is kept; cost {cost}")
            }
            _ if self.is_given => {
                format!("{status}: hard violations {}; cost {cost}", self.score.violations)
            }
            Status::Optimal => format!("{status}: {moves}cost {cost}"),
            Status::Feasible => {
                format!("{status}: {moves}cost {cost}, lower bound {}", self.lower_bound)
            }
            Status::Infeasible => {
                let summary =
                    self.conflict.as_ref().and_then(|conflict| conflict.summary.as_deref());
                format!(
                    "{status}: {}",
                    printable(summary.unwrap_or("these rules and lessons clash"))
                )
            }
            Status::Unknown => {
                format!("{status}: no timetable yet; hard violations {}", self.score.violations)
            }
        }
    }

    /// The headline, the rules that clash, the score rule by rule, and the first breaches and moves.
    #[must_use]
    pub fn summary(&self) -> String {
        self.overview() + &self.particulars(MAX_PARTICULARS)
    }

    /// The same with every breach and move.
    pub(super) fn full_summary(&self) -> String {
        self.overview() + &self.particulars(usize::MAX)
    }

    fn overview(&self) -> String {
        let mut lines = self.conflict();
        if self.conflict.as_ref().is_some_and(|conflict| !conflict.is_minimal) {
            lines.push("(some of these rules may not be needed for the clash)".to_owned());
        }
        let missing =
            self.score.missing.iter().map(|&(lesson, count)| {
                format!("{count} of {}", self.problem.lessons[lesson].name)
            });
        let missing: Vec<_> = missing.collect();
        let mut text = lines
            .iter()
            .fold(self.headline() + "\n", |text, line| text + "  " + &printable(line) + "\n");
        if !missing.is_empty() {
            let plan = if self.is_given { "it" } else { "the best partial plan found" };
            _ = writeln!(text, "{plan} leaves out {}", printable(&listed(&missing)));
        }
        self.score.faults.iter().for_each(|fault| _ = writeln!(text, "{}", printable(fault)));
        let mut rows = vec![["rule", "breaches", "cost", "where"].map(String::from).to_vec()];
        for (rule, (units, subjects)) in self.breaches() {
            let rule = &self.problem.rules[rule];
            let cost = rule.weight.map_or_else(
                || "hard".to_owned(),
                |weight| weight.saturating_mul(units).to_string(),
            );
            let place = if subjects.is_empty() && units > 0 {
                rule.origin.to_string()
            } else {
                listed(&subjects)
            };
            rows.push(vec![rule.name.clone(), units.to_string(), cost, place]);
        }
        if rows.len() > 1 { text + &to_columns(&rows) } else { text }
    }
}
