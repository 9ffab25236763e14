//! What is to be said about an outcome, in words and as JSON.

use std::collections::BTreeMap;
use std::fmt::Write;

use serde::Serialize;

use super::grid::Selection;
use super::{VERSION, View};
use crate::schedule::Unsuited;
use crate::schedule::outcome::{Entry, Outcome, Status};
use crate::schedule::read::COST_OF_A_CONFLICT;
use crate::util::markup::{printable, to_columns};

/// How many things of one kind are named in words.
const MAX_LISTED: usize = 8;

/// All that is known of an outcome, in the problem's own names. As JSON it is a timetable file.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Report<'a> {
    /// Of the format.
    pub version: u64,
    /// How the search ended.
    pub status: Status,
    /// Of the timetable that was found, or was given to be checked.
    pub cost: Option<u64>,
    /// If one was found: none costs less.
    pub lower_bound: Option<u64>,
    /// Its meetings, in the order of time.
    pub timetable: Vec<Entry<'a>>,
    /// If there is none: the rules and lessons that clash.
    pub conflict: Vec<Cause<'a>>,
    /// The [`headline`](Outcome::headline).
    pub summary: String,
    /// If there is a conflict: whether each of its rules is needed for the clash.
    pub minimal: Option<bool>,
    /// When re-planning: how many meetings have another time or room.
    pub moves: Option<u64>,
    /// The rules that are breached; of a given timetable, also the soft ones that are kept.
    pub rules: Vec<Breach<'a>>,
    /// What is wrong with a given timetable, beside its breaches.
    pub faults: Vec<String>,
    /// The lessons that have too few meetings.
    pub left_out: Vec<Missing<'a>>,
    /// With no timetable: the best partial plan.
    pub partial: Option<Vec<Entry<'a>>>,
    /// For a problem from FET: the cost as FET reports it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub soft_conflicts: Option<f64>,
}

/// A rule or a lesson that is part of a clash.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Cause<'a> {
    /// `rule` or `lesson`.
    pub kind: &'static str,
    /// What it asks for.
    pub text: String,
    /// The file that states it.
    pub file: &'a str,
    /// Its line or row there.
    pub line: u64,
}

/// How far a timetable is from keeping a rule.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Breach<'a> {
    /// The rule's name.
    pub rule: &'a str,
    /// How often it is breached.
    pub breaches: u64,
    /// What that costs; `None` for a hard rule.
    pub cost: Option<u64>,
    /// For whom it is breached.
    #[serde(rename = "where")]
    pub subjects: Vec<String>,
    /// The file that states it.
    pub file: &'a str,
    /// Its line or row there.
    pub line: u64,
}

/// Meetings that a plan lacks.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Missing<'a> {
    /// Their lesson.
    pub lesson: &'a str,
    /// How many they are.
    pub count: usize,
}

fn listed(items: &[String]) -> String {
    let more = if items.len() > MAX_LISTED {
        format!(", and {} more", items.len() - MAX_LISTED)
    } else {
        String::new()
    };
    items[..items.len().min(MAX_LISTED)].join(", ") + &more
}

impl<'a> Outcome<'a> {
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

    fn soft_conflicts(&self) -> Option<f64> {
        self.problem.fet.as_ref().map(|_| self.score.cost as f64 / COST_OF_A_CONFLICT as f64)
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

    /// The headline, the rules that clash, and the score rule by rule.
    #[must_use]
    pub fn summary(&self) -> String {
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

    /// All of it as plain data.
    ///
    /// # Errors
    /// If the problem has no group, teacher or room that the view names.
    pub fn report(&self, view: &View) -> Result<Report<'a>, Unsuited> {
        view.select(self.problem).map(|selection| self.report_on(&selection))
    }

    pub(super) fn report_on(&self, view: &Selection) -> Report<'a> {
        let problem = self.problem;
        let entries = view.entries(self).into_iter();
        let entries: Vec<_> =
            entries.map(|(meeting, lesson)| self.entry(meeting, lesson)).collect();
        let is_whole = self.is_given || self.cost().is_some();
        let (timetable, partial) =
            if is_whole { (entries, None) } else { (Vec::new(), Some(entries)) };
        let causes = self.conflict.iter().flat_map(|conflict| conflict.causes(problem));
        let causes =
            causes.map(|(kind, text, at)| Cause { kind, text, file: &at.file, line: at.line });
        let rules = self.breaches().into_iter().map(|(rule, (breaches, subjects))| {
            let rule = &problem.rules[rule];
            let cost = rule.weight.map(|weight| weight.saturating_mul(breaches));
            let (file, line) = (&*rule.origin.file, rule.origin.line);
            Breach { rule: &rule.name, breaches, cost, subjects, file, line }
        });
        let missing = |&(lesson, count): &(usize, usize)| Missing {
            lesson: &problem.lessons[lesson].name,
            count,
        };
        Report {
            version: VERSION,
            status: self.status,
            cost: is_whole.then_some(self.score.cost),
            lower_bound: (is_whole && !self.is_given).then_some(self.lower_bound),
            timetable,
            conflict: causes.collect(),
            summary: self.headline(),
            minimal: self.conflict.as_ref().map(|conflict| conflict.is_minimal),
            moves: self.moves,
            rules: rules.collect(),
            faults: self.score.faults.clone(),
            left_out: self.score.missing.iter().map(missing).collect(),
            partial,
            soft_conflicts: self.soft_conflicts().filter(|_| is_whole),
        }
    }
}

impl Report<'_> {
    /// For a search that had to be left before it had any plan.
    pub(crate) fn unknown(summary: String) -> Self {
        Self {
            version: VERSION,
            status: Status::Unknown,
            cost: None,
            lower_bound: None,
            timetable: Vec::new(),
            conflict: Vec::new(),
            summary,
            minimal: None,
            moves: None,
            rules: Vec::new(),
            faults: Vec::new(),
            left_out: Vec::new(),
            partial: None,
            soft_conflicts: None,
        }
    }
}
