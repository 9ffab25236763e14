//! Grading a class: a folder with a subfolder for each student, against an assignment.

use std::io::Read;
use std::path::{Path, PathBuf};
use std::time::Duration;

use serde::Serialize;

use super::grade::summarise;
use super::{Assignment, Exercise, Grade, Lang, Mark, Picture, submissions_at};
use crate::automata::turing::SpaceTime;
use crate::automata::{Kind, Language};
use crate::command::{Error, Finding};
use crate::input::Source;
use crate::util::markup;

/// A pattern with no prefix is looked for only in a file that is no longer.
const MAX_BARE_PATTERN: u64 = 10_000;
/// Of a Turing machine's run.
const DRAWN_STEPS: u64 = 200;

/// The results of a class. They print as a table.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Gradebook {
    /// That of the assignment.
    pub title: String,
    /// In the order of their folders' names.
    pub students: Vec<Student>,
}

/// The results of one student.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Student {
    /// That of the folder.
    pub name: String,
    /// One for each question.
    pub answers: Vec<Answer>,
    /// The points of those that are settled.
    pub total: f64,
    /// The files that are for no question.
    pub ignored: Vec<String>,
}

/// The result of one question.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Answer {
    /// The name of the question.
    pub question: String,
    /// All if it is right or shows no difference, and else none; `None` if the verdict is unknown.
    pub points: Option<f64>,
    /// The points of the question.
    pub out_of: f64,
    /// The verdict, and why.
    #[serde(flatten)]
    pub mark: Mark,
    /// The student's machine with its run on the counterexample, or the parse tree of that, as SVG.
    #[serde(skip)]
    pub picture: Option<String>,
}

impl Gradebook {
    fn rows(&self) -> Vec<Vec<String>> {
        let questions = self
            .students
            .first()
            .into_iter()
            .flat_map(|student| &student.answers)
            .map(|answer| answer.question.clone());
        let heading = ["student".to_owned()]
            .into_iter()
            .chain(questions)
            .chain(["total", "out of", "remarks"].map(String::from));
        let row = |student: &Student| {
            let points = student
                .answers
                .iter()
                .map(|answer| answer.points.map(|points| points.to_string()).unwrap_or_default());
            let noted = student.answers.iter().filter(|answer| {
                answer.mark.grade != Grade::Right || !answer.mark.remark.is_empty()
            });
            let ignored = student.ignored.iter().map(|file| format!("ignored: {file}"));
            let remarks: Vec<_> = noted
                .map(|answer| format!("{}: {}", answer.question, answer.comment()))
                .chain(ignored)
                .collect();
            let sums =
                [student.total.to_string(), student.out_of().to_string(), remarks.join(". ")];
            [student.name.clone()].into_iter().chain(points).chain(sums).collect()
        };
        [heading.collect()].into_iter().chain(self.students.iter().map(row)).collect()
    }

    /// The table, for a spreadsheet.
    #[must_use]
    pub fn to_csv(&self) -> String {
        let csv = markup::to_csv(&self.rows());
        // Without the mark, Excel takes UTF-8 for another code page.
        if csv.is_ascii() { csv } else { format!("\u{FEFF}{csv}") }
    }
}

impl std::fmt::Display for Gradebook {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(&markup::to_columns(&self.rows()))
    }
}

impl Student {
    pub(super) fn out_of(&self) -> f64 {
        self.answers.iter().map(|answer| answer.out_of).sum()
    }
}

impl Answer {
    pub(super) fn comment(&self) -> String {
        let Mark { grade, witness, remark, .. } = &self.mark;
        match witness {
            Some(word) if remark.starts_with("should") => {
                format!("{} {remark}", super::quoted(word))
            }
            Some(word) => format!("on {}, {remark}", super::quoted(word)),
            None if remark.is_empty() => grade.to_string(),
            None => remark.clone(),
        }
    }
}

/// A name as its runs of letters and of digits, so that `Q1` is in `hw_q01` but not in `q10`.
fn runs(name: &str) -> Vec<String> {
    let characters: Vec<_> = name.to_lowercase().chars().collect();
    let runs = characters.chunk_by(|a, b| {
        a.is_alphabetic() && b.is_alphabetic() || a.is_numeric() && b.is_numeric()
    });
    let runs = runs.filter(|run| run[0].is_alphanumeric()).map(String::from_iter);
    runs.map(|run| run.parse::<u64>().map_or(run, |number| number.to_string())).collect()
}

/// The question that a file is for: of those whose names are in its own, the longest; of those, the last there.
fn question_of(file: &str, questions: &[Exercise]) -> Option<usize> {
    let own = runs(&Path::new(file).file_stem()?.to_string_lossy());
    let fit = |question: &Exercise| {
        let wanted = runs(&question.name);
        own.windows(wanted.len().max(1))
            .rposition(|part| part == wanted)
            .map(|place| (wanted.len(), place))
    };
    (0..questions.len())
        .filter_map(|index| Some((fit(&questions[index])?, index)))
        .max()
        .map(|best| best.1)
}

impl Lang {
    /// Grades each subfolder of `folder` as a student, each answer getting at most `time_each`.
    ///
    /// # Errors
    /// If a reference cannot be read, or the folder has no subfolder.
    pub fn grade_class(
        &self,
        assignment: &Assignment,
        folder: &Path,
        time_each: Duration,
    ) -> Result<Finding<(), Gradebook>, Error> {
        let entries = folder
            .read_dir()
            .map_err(|error| Error::System(format!("cannot read {}: {error}", folder.display())))?;
        let is_visible = |path: &PathBuf| {
            path.file_name()
                .is_some_and(|name| !name.to_string_lossy().starts_with('.') && name != "__MACOSX")
        };
        let (folders, loose): (Vec<_>, Vec<_>) = entries
            .flatten()
            .map(|entry| entry.path())
            .filter(is_visible)
            .partition(|path| path.is_dir());
        if folders.is_empty() {
            return Err(Error::unsuited(format!(
                "{} has no subfolder for a student",
                folder.display()
            )));
        }
        crate::util::sorted(loose)
            .iter()
            .for_each(|file| self.warn(format!("{} is in no student's folder", file.display())));
        let mut references = Vec::new();
        for question in &assignment.questions {
            let alphabet = question.alphabet.clone().or_else(|| self.alphabet.clone());
            let lang = Self { alphabet, bound: question.bound.or(self.bound), ..self.clone() };
            let reference = lang.load(&question.reference)?;
            lang.announce_alphabet(&reference)?;
            references.push((lang, reference));
        }
        let student = |path: &PathBuf| {
            let files: Vec<_> = submissions_at(path)
                .into_iter()
                .map(|file| (question_of(&file, &assignment.questions), file))
                .collect();
            let files_for =
                |question| files.iter().filter(move |file| file.0 == question).map(|file| &*file.1);
            let answer = |(index, (lang, reference)): (usize, &(Self, Language))| {
                lang.answer(
                    &assignment.questions[index],
                    reference,
                    &files_for(Some(index)).collect::<Vec<_>>(),
                    time_each,
                )
            };
            let answers: Vec<_> = references.iter().enumerate().map(answer).collect();
            Student {
                name: short_name(path),
                total: answers
                    .iter()
                    .filter_map(|answer| answer.points)
                    .fold(0.0, |sum, points| sum + points),
                answers,
                ignored: files_for(None).map(short_name).collect(),
            }
        };
        self.ask(|| {
            let students: Vec<_> = crate::util::sorted(folders).iter().map(student).collect();
            let marks =
                students.iter().flat_map(|student| &student.answers).map(|answer| &answer.mark);
            Ok(summarise(
                marks,
                Gradebook { title: assignment.title.clone(), students: students.clone() },
            ))
        })
    }

    fn answer(
        &self,
        question: &Exercise,
        reference: &Language,
        files: &[&str],
        time: Duration,
    ) -> Answer {
        let (mut mark, submission) = match files {
            [] => (Mark::new("", Grade::Missing, ""), None),
            _ if self.limits.reached().is_some() => {
                (Mark::new(files[0], Grade::Unknown, "not reached"), None)
            }
            [file] => self.mark(reference, file, time, |lang| lang.load_answer(question, file)),
            _ => {
                let names: Vec<_> = files.iter().map(short_name).collect();
                (
                    Mark::new(
                        files[0],
                        Grade::Unknown,
                        format!("there are several files: {}", names.join(", ")),
                    ),
                    None,
                )
            }
        };
        // A page of feedback does not show where the teacher keeps the files.
        mark.remark = mark.remark.replace(&mark.file, &short_name(&mark.file));
        match submission.as_ref().map(|submission| question.objection(submission, &self.limits)) {
            Some(Ok(Some(objection))) => {
                mark.grade = Grade::Wrong;
                mark.add_remark(&objection);
            }
            Some(Err(stop)) if mark.grade != Grade::Wrong => {
                mark = Mark::new(&mark.file, Grade::Unknown, stop.to_string());
            }
            _ => {}
        }
        let points = match mark.grade {
            Grade::Right | Grade::NoDifference => Some(question.points),
            Grade::Unknown => None,
            _ => Some(0.0),
        };
        let drawn = submission.zip(mark.witness.as_ref()).and_then(|(submission, word)| {
            let own = Self { limits: self.limits.timed_turn(time), alphabet: None, ..self.clone() };
            match &submission.0 {
                Kind::Machine(machine) => machine
                    .simulate(word, DRAWN_STEPS, &own.limits)
                    .ok()
                    .map(|run| SpaceTime::of(&run).to_svg()),
                _ => own
                    .draw(&submission, Some(word), Picture::Svg)
                    .ok()
                    .map(|document| document.text().to_owned()),
            }
        });
        Answer {
            question: question.name.clone(),
            points,
            out_of: question.points,
            mark,
            picture: drawn,
        }
    }

    /// Where a regex is asked for, a line that is nothing else is one in textbook syntax.
    fn load_answer(&self, question: &Exercise, file: &str) -> Result<Language, Error> {
        let loaded = self.load(file);
        if loaded.is_ok() || question.kind.as_deref() != Some("regex") {
            return loaded;
        }
        let mut bytes = Vec::new();
        let read = std::fs::File::open(file)
            .and_then(|open| open.take(MAX_BARE_PATTERN).read_to_end(&mut bytes));
        let text = Source::new(file, &bytes[..]).read_text()?;
        match text.content.trim() {
            line if read.is_ok_and(|length| (length as u64) < MAX_BARE_PATTERN)
                && !line.is_empty()
                && !line.contains(['\n', ':']) =>
            {
                self.load(&format!("tb:{line}"))
            }
            _ => loaded,
        }
    }
}

fn short_name(path: impl AsRef<Path>) -> String {
    path.as_ref().file_name().unwrap_or_default().to_string_lossy().into_owned()
}
