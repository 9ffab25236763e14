//! Many submissions against one reference.

use std::path::Path;
use std::time::Duration;

use serde::Serialize;

use super::translate::{behaviour, transducer};
use super::{Lang, quoted};
use crate::automata::{Class, Kind, Language, Machine, Word};
use crate::command::{Context, Error, Finding};
use crate::reduce::{Mixed, Question};
use crate::util::markup;
use crate::verdict::Verdict;

/// What a submission is found to be.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Grade {
    /// It has just the words of the reference.
    Right,
    /// It does not.
    Wrong,
    /// It cannot be read.
    Unreadable,
    /// A limit came first, or it is not clear which file is meant.
    Unknown,
    /// The question is undecidable, and no word up to the bound tells it from the reference.
    NoDifference,
    /// No file was handed in.
    Missing,
}

impl std::fmt::Display for Grade {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::NoDifference => f.pad("no difference"),
            other => f.pad(&format!("{other:?}").to_lowercase()),
        }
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
    /// What is wrong with that word, or why there is no verdict; and any warning about the file.
    pub remark: String,
    /// If there is no difference: up to which length.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub bound: Option<usize>,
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
    pub(super) fn new(file: &str, grade: Grade, remark: impl Into<String>) -> Self {
        Self {
            file: file.to_owned(),
            grade,
            witness: None,
            bound: None,
            remark: remark.into(),
            is_verifiable: true,
        }
    }

    pub(super) fn add_remark(&mut self, remark: &str) {
        self.remark += if self.remark.is_empty() { "" } else { "; " };
        self.remark += remark;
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

/// Yes if all are right, no if one is not, and unknown if that is open.
pub(super) fn summarise<'a, D>(
    marks: impl Iterator<Item = &'a Mark>,
    details: D,
) -> Finding<(), D> {
    let marks: Vec<_> = marks.collect();
    let count = |grade| marks.iter().filter(|mark| mark.grade == grade).count();
    let (right, alike, all) = (count(Grade::Right), count(Grade::NoDifference), marks.len());
    let more = (alike > 0).then(|| format!(", and no difference is found in {alike} more"));
    let are = if right == 1 { "is" } else { "are" };
    let summary = format!("{right} of {all} {are} right{}", more.unwrap_or_default());
    let is_open = right < all && right + alike + count(Grade::Unknown) == all;
    let finding =
        if is_open { Finding::undecided(summary) } else { Finding::decided(right == all, summary) };
    let finding = finding.verifiable_if(marks.iter().all(|mark| mark.is_verifiable));
    Finding { engine: None, ..finding.with(details) }
}

impl Lang {
    /// Do all submissions have just the words of the reference? Each is [loaded](Self::load) in its
    /// turn, and given at most `time_each`. Before each, `so_far` is shown the marks up to there.
    ///
    /// # Errors
    /// If there is no submission, or no alphabet.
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
        self.announce_alphabet(reference)?;
        self.ask(|| {
            let waiting = |file: &String| Mark::new(file, Grade::Unknown, "not reached");
            let mut marks: Vec<_> = submissions.iter().map(waiting).collect();
            let summary = |marks: &[Mark]| summarise(marks.iter(), Marks { marks: marks.to_vec() });
            for (index, file) in submissions.iter().enumerate() {
                if self.limits.reached().is_some() {
                    break;
                }
                so_far(summary(&marks));
                marks[index] = self.mark(reference, file, time_each, |lang| lang.load(file)).0;
            }
            Ok(summary(&marks))
        })
    }

    /// The one alphabet for all submissions.
    fn alphabet_for(&self, reference: &Language) -> Class {
        let own =
            || reference.machine().map_or_else(|| reference.alphabet(), Machine::likely_inputs);
        self.alphabet.clone().unwrap_or_else(own)
    }

    /// Warns if the reference does not settle the alphabet.
    pub(super) fn announce_alphabet(&self, reference: &Language) -> Result<(), Error> {
        let alphabet = self.alphabet_for(reference);
        let is_guessed = match &reference.0 {
            Kind::Regex(regex) => regex.depends_on_alphabet(),
            Kind::Machine(machine) => machine.alphabet() != alphabet,
            _ => false,
        };
        match (is_guessed && self.alphabet.is_none(), alphabet.is_empty()) {
            (true, true) => {
                return Err(Error::unsuited("the reference does not show its alphabet; give one"));
            }
            (true, false) => {
                self.warn(format!("the alphabet is taken from the reference, as: {alphabet}"));
            }
            (false, _) => {}
        }
        Ok(())
    }

    /// The mark of what `load` gives, and that, if it can be read.
    pub(super) fn mark(
        &self,
        reference: &Language,
        file: &str,
        time: Duration,
        load: impl FnOnce(&Self) -> Result<Language, Error>,
    ) -> (Mark, Option<Language>) {
        let context = Context::new().seed(self.context.seed);
        let own = Self { context, limits: self.limits.timed_turn(time), ..self.clone() };
        let submission = load(&own);
        let mark = submission
            .as_ref()
            .map_err(Clone::clone)
            .and_then(|submission| own.compare(reference, submission, file));
        let mut mark = mark.unwrap_or_else(|error| match error {
            Error::Stopped(stop) => Mark::new(file, Grade::Unknown, stop.to_string()),
            error if submission.is_ok() => Mark::new(file, Grade::Wrong, error.to_string()),
            error => Mark::new(file, Grade::Unreadable, error.to_string()),
        });
        for warning in own.context.take_warnings() {
            mark.add_remark(warning.message());
            self.context.warn(&warning);
        }
        (mark, submission.ok())
    }

    /// Unless the alphabet is given, a word with a symbol that the submission names and the reference lacks
    /// counts too: the reference rejects it.
    fn compare(
        &self,
        reference: &Language,
        submission: &Language,
        file: &str,
    ) -> Result<Mark, Error> {
        if let (Kind::Transducer(_), _) | (_, Kind::Transducer(_)) = (&reference.0, &submission.0) {
            let finding = self.compare_outputs(Question::Equivalent, &[submission, reference])?;
            let remark = |word: &Word| -> Result<_, Error> {
                let [own, right] = [transducer(submission)?, transducer(reference)?]
                    .map(|machine| behaviour(machine, word));
                Ok(format!("it {own}, where the reference {right}"))
            };
            let remark = finding.witness.as_ref().map(remark).transpose()?;
            let bound = finding.bound.map(|bound| bound as usize);
            return Ok(marked(file, finding.witness, remark.unwrap_or_default(), bound));
        }
        if let Some(automata) = super::trees::tree_automata(&[submission, reference])? {
            let finding = self.decide_trees(Question::Equivalent, &automata)?;
            let remark = match finding.details.and_then(|details| details.counterexample) {
                Some(example) => format!(
                    "should be {}",
                    if example.accepted_by[0] { "rejected" } else { "accepted" }
                ),
                None if finding.answer == Verdict::Yes => String::new(),
                None if finding.answer == Verdict::No => {
                    return Ok(Mark::new(file, Grade::Wrong, finding.meaning));
                }
                None => return Ok(Mark::new(file, Grade::Unknown, finding.meaning)),
            };
            return Ok(Mark {
                is_verifiable: finding.is_verifiable,
                ..marked(file, finding.witness, remark, None)
            });
        }
        let aligned = self.aligned(&[submission, reference])?;
        let (submission, alphabet) = (&*aligned[0], self.alphabet_for(&aligned[1]));
        let fixed = aligned[1].to_nfa_over(&alphabet, &self.limits)?.map(Language::from);
        let named = match &submission.0 {
            Kind::Regex(regex) => regex.named_symbols(),
            Kind::Machine(_) => Class::default(),
            _ => submission.alphabet(),
        };
        let foreign = named.difference(&alphabet).difference(&reference.alphabet());
        let tried = if self.alphabet.is_some() { alphabet } else { alphabet.union(&foreign) };
        let pair = [submission, fixed.as_ref().unwrap_or(&aligned[1])];
        let problem = Mixed::new(Question::Equivalent, &pair, &tried, &self.limits)?;
        let decision = problem.decide(self.search(), &self.limits)?;
        let remark = match &decision.witness {
            Some(word) if problem.memberships(word, self.steps, &self.limits)?[0] == Some(true) => {
                "should be rejected"
            }
            Some(_) => "should be accepted",
            None => "",
        };
        let (is_verifiable, is_cut_off) =
            (decision.is_verifiable(), decision.bound.is_some() && !decision.is_shortest);
        let mut mark = Mark {
            is_verifiable,
            ..marked(file, decision.witness, remark.to_owned(), decision.bound)
        };
        if is_cut_off {
            mark.grade = Grade::Unknown;
            mark.add_remark("some runs were cut off");
        }
        if !foreign.is_empty() {
            mark.add_remark(&format!("not in the alphabet: {foreign}"));
        }
        Ok(mark)
    }
}

fn marked(file: &str, witness: Option<Word>, remark: String, bound: Option<usize>) -> Mark {
    match (&witness, bound) {
        (Some(_), _) => Mark { witness, ..Mark::new(file, Grade::Wrong, remark) },
        (None, Some(length)) => Mark {
            bound,
            ..Mark::new(file, Grade::NoDifference, format!("no difference up to length {length}"))
        },
        (None, None) => Mark::new(file, Grade::Right, ""),
    }
}
