//! `lang grade`: many submissions against one reference.

use std::path::Path;
use std::time::Duration;

use clap::Args;
use serde_json::{Value, json};

use super::{Session, quoted, to_json};
use crate::automata::{Language, Word};
use crate::cli::args::parse_seconds;
use crate::cli::failure::Failure;
use crate::cli::files::protect;
use crate::cli::reply::Reply;
use crate::reduce::{Mixed, Question};
use crate::util::markup;

/// Compare each submission with a reference, and give its shortest counterexample
///
/// The exit status is 0 if all are right, 1 if one is wrong or unreadable, and otherwise 3.
/// With --output, the table is also written as CSV.
#[derive(Args)]
#[command(after_help = "Example:\n  clausal lang grade 'tb:(a + b)*abb' submissions -o marks.csv")]
pub(super) struct Grade {
    reference: String,
    /// Files, patterns, or folders of files
    #[arg(required = true)]
    submissions: Vec<String>,
    /// The most time for one submission
    #[arg(long, value_name = "SECONDS", default_value = "10", value_parser = parse_seconds)]
    time_each: Duration,
}

#[derive(Clone)]
struct Mark {
    file: String,
    verdict: &'static str,
    witness: Option<Word>,
    remark: String,
    /// Nothing is claimed of it that `--verify` would not cover.
    is_verifiable: bool,
}

/// The operand, or the visible files at any depth below it.
fn expand(operand: &Path, files: &mut Vec<String>) {
    let Ok(entries) = operand.read_dir() else { return files.push(operand.display().to_string()) };
    let mut entries: Vec<_> = entries.flatten().collect();
    entries.retain(|entry| !entry.file_name().to_string_lossy().starts_with('.'));
    entries.sort_by_key(std::fs::DirEntry::path);
    for entry in entries {
        // A link is not followed into a folder, which could be its own.
        if entry.file_type().is_ok_and(|kind| kind.is_dir()) {
            expand(&entry.path(), files);
        } else {
            files.push(entry.path().display().to_string());
        }
    }
}

fn rows(marks: &[Mark]) -> Vec<Vec<String>> {
    let row = |mark: &Mark| {
        let word = mark.witness.as_ref().map(quoted).unwrap_or_default();
        vec![mark.file.clone(), mark.verdict.to_owned(), word, mark.remark.clone()]
    };
    let heading = ["file", "verdict", "counterexample", "remark"].map(String::from).to_vec();
    [heading].into_iter().chain(marks.iter().map(row)).collect()
}

fn report(marks: &[Mark]) -> Reply {
    let count = |verdict| marks.iter().filter(|mark| mark.verdict == verdict).count();
    let summary = format!("{} of {} are right", count("right"), marks.len());
    let reply = if count("wrong") + count("unreadable") == 0 && count("unknown") > 0 {
        Reply::undecided(&summary)
    } else {
        Reply::answer(count("right") == marks.len(), &summary)
    };
    let entry = |Mark { file, verdict, witness, remark, .. }: &Mark| {
        let witness = witness.as_ref().map(|word| to_json(word));
        json!({ "file": file, "verdict": verdict, "witness": witness, "remark": remark })
    };
    let entries: Value = marks.iter().map(entry).collect();
    reply
        .saying(markup::to_columns(&rows(marks)))
        .with("engine", Value::Null)
        .with("marks", entries)
        .verifiable_if(marks.iter().all(|mark| mark.is_verifiable))
}

impl Session<'_> {
    pub(super) fn grade(&self, grade: &Grade) -> Result<Reply, Failure> {
        let (reference, mut files) = (self.load(&grade.reference)?, Vec::new());
        grade.submissions.iter().for_each(|operand| expand(Path::new(operand), &mut files));
        if files.is_empty() {
            return Err(Failure::new("there is no file to grade"));
        }
        files.iter().try_for_each(|file| protect(Path::new(file)))?;
        let waiting = |file| Mark {
            file,
            verdict: "unknown",
            witness: None,
            remark: "not reached".into(),
            is_verifiable: true,
        };
        let mut marks: Vec<_> = files.into_iter().map(waiting).collect();
        for index in 0..marks.len() {
            if self.limits.reached().is_some() {
                break;
            }
            self.context.fallback.set(report(&marks));
            let mark = &mut marks[index];
            (mark.verdict, mark.remark) = match self.mark(&reference, mark, grade.time_each) {
                Ok(judged) => judged,
                Err(Failure::Stopped(stop)) => ("unknown", stop.to_string()),
                Err(Failure::Input(diagnostic)) => ("unreadable", diagnostic.to_string()),
                Err(Failure::Other(message)) => ("unreadable", message),
            };
        }
        if let Some(path) = &self.args.output {
            self.context.fallback.set(report(&marks));
            path.save(markup::to_csv(&rows(&marks)))?;
        }
        Ok(report(&marks))
    }

    /// The verdict and the remark.
    fn mark(
        &self,
        reference: &Language,
        mark: &mut Mark,
        time: Duration,
    ) -> Result<(&'static str, String), Failure> {
        let submission = self.load(&mark.file)?;
        let pair = [&submission, reference];
        let limits = self.limits.timed_turn(time);
        let (alphabet, search) = (self.alphabet(pair)?, self.search());
        let problem = Mixed::new(Question::Equivalent, &pair, &alphabet, &limits)?;
        let decision = problem.decide(search, &limits)?;
        let judged = match (&decision.witness, decision.bound) {
            (Some(word), _) => {
                let is_accepted =
                    problem.memberships(word, search.steps, &limits)?[0] == Some(true);
                let remark = if is_accepted { "should be rejected" } else { "should be accepted" };
                ("wrong", remark.to_owned())
            }
            (None, Some(bound)) => {
                let doubt = if decision.is_shortest { "" } else { "; some runs were cut off" };
                ("unknown", format!("no difference up to length {bound}{doubt}"))
            }
            (None, None) => ("right", String::new()),
        };
        mark.is_verifiable = decision.is_verifiable();
        mark.witness = decision.witness;
        Ok(judged)
    }
}
