//! What is to be said about an outcome, in words and as JSON.

use std::collections::BTreeMap;
use std::fmt::Write;

use serde_json::{Map, Value, json};

use super::{VERSION, View};
use crate::schedule::outcome::{Outcome, Status};
use crate::util::markup::{printable, to_columns};

/// How many things of one kind are named in words.
const MAX_LISTED: usize = 8;

fn listed(items: &[String]) -> String {
    let more = if items.len() > MAX_LISTED {
        format!(", and {} more", items.len() - MAX_LISTED)
    } else {
        String::new()
    };
    items[..items.len().min(MAX_LISTED)].join(", ") + &more
}

impl Outcome<'_> {
    /// By rule, the units by which it is breached, and for whom. A checked timetable has every soft rule.
    fn breaches(&self) -> BTreeMap<usize, (u64, Vec<String>)> {
        let soft = (0..self.problem.rules.len())
            .filter(|&rule| self.is_given && self.problem.rules[rule].weight.is_some());
        let mut rules: BTreeMap<_, (u64, Vec<_>)> =
            soft.map(|rule| (rule, Default::default())).collect();
        for &(index, units) in &self.score.breaches {
            let constraint = &self.problem.constraints[index];
            let (total, subjects) = rules.entry(constraint.rule).or_default();
            *total += units;
            subjects.extend(Some(constraint.subject.clone()).filter(|subject| !subject.is_empty()));
        }
        // What a partial plan costs means nothing.
        rules.retain(|&rule, _| {
            self.is_given || self.cost().is_some() || self.problem.rules[rule].weight.is_none()
        });
        rules
    }

    /// One line.
    pub(crate) fn headline(&self) -> String {
        let (cost, status) = (self.score.cost, self.status);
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

    /// The headline, the rules that clash, and the score rule by rule.
    pub(crate) fn report(&self) -> String {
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

    pub(crate) fn to_json(&self, view: &View) -> Map<String, Value> {
        let problem = self.problem;
        let entry = |(meeting, lesson)| {
            let entry = self.entry(meeting, lesson);
            json!({
                "lesson": entry.lesson, "day": entry.day, "period": entry.period, "room": entry.room,
                "length": entry.length, "teachers": entry.teachers, "groups": entry.groups,
            })
        };
        let entries: Vec<_> = view.entries(self).into_iter().map(entry).collect();
        let (timetable, partial) = if self.is_given || self.cost().is_some() {
            (entries, None)
        } else {
            (Vec::new(), Some(entries))
        };
        let causes = self.conflict.iter().flat_map(|conflict| conflict.causes(problem));
        let causes = causes.map(|(kind, text, at)| json!({ "kind": kind, "text": text, "file": *at.file, "line": at.line }));
        let rules = self.breaches().into_iter().map(|(rule, (units, subjects))| {
            let rule = &problem.rules[rule];
            json!({
                "rule": rule.name, "breaches": units, "cost": rule.weight.map(|weight| weight.saturating_mul(units)),
                "where": subjects, "file": *rule.origin.file, "line": rule.origin.line,
            })
        });
        let missing = self
            .score
            .missing
            .iter()
            .map(|&(l, count)| json!({ "lesson": problem.lessons[l].name, "count": count }));
        let is_bounded = self.cost().is_some() && !self.is_given;
        let fields = [
            ("version", VERSION.into()),
            ("status", self.status.to_string().into()),
            ("cost", self.cost().or(self.is_given.then_some(self.score.cost)).into()),
            ("lower_bound", is_bounded.then_some(self.lower_bound).into()),
            ("timetable", timetable.into()),
            ("conflict", causes.collect()),
            ("summary", self.headline().into()),
            ("minimal", self.conflict.as_ref().map(|conflict| conflict.is_minimal).into()),
            ("moves", self.moves.into()),
            ("rules", rules.collect()),
            ("faults", self.score.faults.clone().into()),
            ("left_out", missing.collect()),
            ("partial", partial.into()),
        ];
        fields.into_iter().map(|(key, value)| (key.to_owned(), value)).collect()
    }
}
