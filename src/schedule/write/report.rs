//! What is to be said about an outcome, as plain data and so as JSON.

use std::collections::BTreeMap;

use serde::Serialize;

use super::grid::Selection;
use super::{VERSION, View};
use crate::schedule::Unsuited;
use crate::schedule::evaluate::culprits;
use crate::schedule::outcome::{Entry, Outcome, Status};
use crate::schedule::read::COST_OF_A_CONFLICT;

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
    /// And those meetings.
    pub moved: Vec<Move<'a>>,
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
    /// Each time that it is breached for someone.
    pub cases: Vec<Case<'a>>,
}

/// A breach of a rule for one teacher, group, lesson or subject, or for all its lessons together.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Case<'a> {
    /// For whom; empty if for all.
    #[serde(rename = "where")]
    pub subject: &'a str,
    /// How often.
    pub breaches: u64,
    /// The meetings that it comes from.
    pub meetings: Vec<Entry<'a>>,
}

/// A meeting of the old timetable that a re-plan has not kept.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Move<'a> {
    /// As it was.
    pub from: Entry<'a>,
    /// As it is; `None` if its lesson has fewer meetings now.
    pub to: Option<Entry<'a>>,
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

impl<'a> Outcome<'a> {
    /// By rule, the units by which it is breached, and for whom. A checked timetable has every soft rule.
    pub(super) fn breaches(&self) -> BTreeMap<usize, (u64, Vec<String>)> {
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

    /// Each with the number of its rule. What a partial plan breaches is of little use.
    pub(super) fn cases(&self) -> impl Iterator<Item = (usize, Case<'a>)> {
        let breaches =
            self.score.breaches.iter().filter(|_| self.is_given || self.cost().is_some());
        breaches.map(|&(index, breaches)| {
            let constraint = &self.problem.constraints[index];
            let meetings = culprits(self.problem, constraint, &self.table)
                .into_iter()
                .map(|(meeting, lesson)| self.entry(meeting, lesson));
            (
                constraint.rule,
                Case { subject: &constraint.subject, breaches, meetings: meetings.collect() },
            )
        })
    }

    pub(super) fn moved(&self) -> impl Iterator<Item = Move<'a>> {
        self.moved.iter().map(|&(lesson, from, to)| Move {
            from: self.entry(from, lesson),
            to: to.map(|to| self.entry(to, lesson)),
        })
    }

    pub(super) fn soft_conflicts(&self) -> Option<f64> {
        self.problem.fet.as_ref().map(|_| self.score.cost as f64 / COST_OF_A_CONFLICT as f64)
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
        let mut cases = BTreeMap::<_, Vec<_>>::new();
        self.cases().for_each(|(rule, case)| cases.entry(rule).or_default().push(case));
        let rules = self.breaches().into_iter().map(|(rule, (breaches, subjects))| {
            let cases = cases.remove(&rule).unwrap_or_default();
            let rule = &problem.rules[rule];
            let cost = rule.weight.map(|weight| weight.saturating_mul(breaches));
            let (file, line) = (&*rule.origin.file, rule.origin.line);
            Breach { rule: &rule.name, breaches, cost, subjects, file, line, cases }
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
            moved: self.moved().collect(),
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
            moved: Vec::new(),
            rules: Vec::new(),
            faults: Vec::new(),
            left_out: Vec::new(),
            partial: None,
            soft_conflicts: None,
        }
    }
}
