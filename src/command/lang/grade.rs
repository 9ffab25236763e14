//! Many submissions against one reference.

use std::path::Path;
use std::time::Duration;

use serde::Serialize;

use super::{Lang, quoted};
use crate::automata::{Language, Word};
use crate::command::{Error, Finding};
use crate::reduce::{Mixed, Question};
use crate::util::markup;

/// What a submission is found to be.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Grade {
    /// It has just the words of the reference.
    Right,
    /// It does not.
    Wrong,
    /// It cannot be read.
    Unreadable,
    /// A limit or a bound came first.
    Unknown,
}

impl std::fmt::Display for Grade {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.pad(&format!("{self:?}").to_lowercase())
    }
}

/// The result of one submission.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Mark {
    /// Its path, or the pattern itself.
    pub file: String,
    /// What it is found to be.
    #[serde(rename = "verdict")]
    pub grade: Grade,
    /// If it is wrong: a shortest word that shows it.
    pub witness: Option<Word>,
    /// What is wrong with that word, or why there is no verdict.
    pub remark: String,
    /// Nothing is claimed of it that verification would not cover.
    #[serde(skip)]
    is_verifiable: bool,
}

/// The results of all submissions. They print as a table.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Marks {
    /// In the order in which they were given.
    pub marks: Vec<Mark>,
}

impl Mark {
    fn new(file: &str, grade: Grade, remark: impl Into<String>) -> Self {
        Self {
            file: file.to_owned(),
            grade,
            witness: None,
            remark: remark.into(),
            is_verifiable: true,
        }
    }
}

impl Marks {
    fn rows(&self) -> Vec<Vec<String>> {
        let row = |mark: &Mark| {
            let word = mark.witness.as_ref().map(quoted).unwrap_or_default();
            vec![mark.file.clone(), mark.grade.to_string(), word, mark.remark.clone()]
        };
        let heading = ["file", "verdict", "counterexample", "remark"].map(String::from).to_vec();
        [heading].into_iter().chain(self.marks.iter().map(row)).collect()
    }

    /// The table, for a spreadsheet.
    #[must_use]
    pub fn to_csv(&self) -> String {
        markup::to_csv(&self.rows())
    }
}

impl std::fmt::Display for Marks {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(&markup::to_columns(&self.rows()))
    }
}

/// The visible files at any depth below a folder, in order; for anything else, just the operand.
#[must_use]
pub fn submissions_at(operand: impl AsRef<Path>) -> Vec<String> {
    let (mut files, mut pending) = (Vec::new(), vec![(operand.as_ref().to_owned(), true)]);
    while let Some((path, may_enter)) = pending.pop() {
        let Some(entries) = may_enter.then(|| path.read_dir().ok()).flatten() else {
            files.push(path.display().to_string());
            continue;
        };
        let visible =
            entries.flatten().filter(|entry| !entry.file_name().to_string_lossy().starts_with('.'));
        // A link is not followed into a folder, which could be its own.
        let below =
            visible.map(|entry| (entry.path(), entry.file_type().is_ok_and(|kind| kind.is_dir())));
        pending.extend(crate::util::sorted(below.collect::<Vec<_>>()).into_iter().rev());
    }
    files
}

fn summarise(marks: &[Mark]) -> Finding<(), Marks> {
    let count = |grade| marks.iter().filter(|mark| mark.grade == grade).count();
    let summary = format!("{} of {} are right", count(Grade::Right), marks.len());
    let finding =
        if count(Grade::Wrong) + count(Grade::Unreadable) == 0 && count(Grade::Unknown) > 0 {
            Finding::undecided(summary)
        } else {
            Finding::decided(count(Grade::Right) == marks.len(), summary)
        };
    let finding = finding.verifiable_if(marks.iter().all(|mark| mark.is_verifiable));
    Finding { engine: None, ..finding.with(Marks { marks: marks.to_vec() }) }
}

impl Lang {
    /// Do all submissions have just the words of the reference? Each is [loaded](Self::load) in its
    /// turn, and given at most `time_each`. Before each, `so_far` is shown the marks up to there.
    ///
    /// # Errors
    /// If there is no submission.
    pub fn grade(
        &self,
        reference: &Language,
        submissions: &[String],
        time_each: Duration,
        so_far: &mut dyn FnMut(Finding<(), Marks>),
    ) -> Result<Finding<(), Marks>, Error> {
        if submissions.is_empty() {
            return Err(Error::unsuited("there is no file to grade"));
        }
        self.ask(|| {
            let waiting = |file: &String| Mark::new(file, Grade::Unknown, "not reached");
            let mut marks: Vec<_> = submissions.iter().map(waiting).collect();
            for (index, file) in submissions.iter().enumerate() {
                if self.limits.reached().is_some() {
                    break;
                }
                so_far(summarise(&marks));
                marks[index] = match self.mark(reference, file, time_each) {
                    Ok(mark) => mark,
                    Err(Error::Stopped(stop)) => Mark::new(file, Grade::Unknown, stop.to_string()),
                    Err(error) => Mark::new(file, Grade::Unreadable, error.to_string()),
                };
            }
            Ok(summarise(&marks))
        })
    }

    fn mark(&self, reference: &Language, file: &str, time: Duration) -> Result<Mark, Error> {
        let submission = self.load(file)?;
        let (pair, limits) = ([&submission, reference], self.limits.timed_turn(time));
        let alphabet = self.alphabet_of(&pair);
        let problem = Mixed::new(Question::Equivalent, &pair, &alphabet, &limits)?;
        let decision = problem.decide(self.search(), &limits)?;
        let mark = match (&decision.witness, decision.bound) {
            (Some(word), _) => {
                let is_accepted = problem.memberships(word, self.steps, &limits)?[0] == Some(true);
                let remark = if is_accepted { "should be rejected" } else { "should be accepted" };
                Mark::new(file, Grade::Wrong, remark)
            }
            (None, Some(bound)) => {
                let doubt = if decision.is_shortest { "" } else { "; some runs were cut off" };
                Mark::new(
                    file,
                    Grade::Unknown,
                    format!("no difference up to length {bound}{doubt}"),
                )
            }
            (None, None) => Mark::new(file, Grade::Right, ""),
        };
        Ok(Mark { is_verifiable: decision.is_verifiable(), witness: decision.witness, ..mark })
    }
}
