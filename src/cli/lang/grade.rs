//! `lang grade`: many submissions against one reference.

use std::path::{Path, PathBuf};
use std::time::Duration;

use clap::Args;

use super::Session;
use crate::cli::failure::Failure;
use crate::cli::files::{self, Output, protect};
use crate::cli::options::parse_seconds;
use crate::cli::reply::Reply;
use crate::command::Finding;
use crate::command::lang::{Assignment, Marks, submissions_at};

/// Compare each submission with a reference, and give its shortest counterexample
///
/// The exit status is 0 if all are right, 1 if one is wrong or unreadable, and otherwise 3.
/// With --output, the table is also written as CSV. If the reference is an assignment (NAME.toml), there is
/// one folder, with a subfolder for each student.
#[derive(Args)]
#[command(after_help = "Example:\n  clausal lang grade 'tb:(a + b)*abb' submissions -o marks.csv")]
pub(super) struct Grade {
    /// The right answer, as a file or a pattern; or an assignment
    reference: String,
    /// Files, patterns, or folders of files
    #[arg(required = true)]
    submissions: Vec<String>,
    /// The most time for one submission
    #[arg(long, value_name = "SECONDS", default_value = "10", value_parser = parse_seconds)]
    time_each: Duration,
    /// For an assignment: write a page of feedback for each student into this folder
    #[arg(long, value_name = "FOLDER")]
    feedback: Option<PathBuf>,
}

fn reply(finding: &Finding<(), Marks>) -> Reply {
    Reply::finding(finding)
        .saying(finding.details.as_ref().map(Marks::to_string).unwrap_or_default())
}

impl Session<'_> {
    fn grade_class(&self, args: &Grade) -> Result<Reply, Failure> {
        let [folder] = &args.submissions[..] else {
            return Err(Failure::new(
                "an assignment takes one folder, with a subfolder for each student",
            ));
        };
        let assignment = Assignment::read(files::open(&args.reference)?)?;
        let references = assignment.questions.iter().map(|question| question.reference.clone());
        references.chain(submissions_at(folder)).try_for_each(|file| protect(Path::new(&file)))?;
        let finding = self.lang.grade_class(&assignment, Path::new(folder), args.time_each)?;
        let Some(book) = &finding.details else { return Ok(Reply::finding(&finding)) };
        let reply = || Reply::finding(&finding).saying(book.to_string());
        self.task.fallback.set(reply());
        self.args.output.iter().try_for_each(|path| path.save(book.to_csv()))?;
        if let Some(pages) = &args.feedback {
            std::fs::create_dir_all(pages).map_err(|error| {
                Failure::new(format!("cannot make {}: {error}", pages.display()))
            })?;
            for student in &book.students {
                Output::new(pages.join(format!("{}.html", student.name)))
                    .save(student.to_html(&book.title))?;
            }
        }
        Ok(reply())
    }

    pub(super) fn grade(&self, args: &Grade) -> Result<Reply, Failure> {
        // `schedule` writes workbooks, but a gradebook is CSV.
        self.args.output.iter().for_each(|path| path.warn_if_named_as(&["xlsx"]));
        if Path::new(&args.reference)
            .extension()
            .is_some_and(|end| end.eq_ignore_ascii_case("toml"))
        {
            return self.grade_class(args);
        } else if args.feedback.is_some() {
            return Err(Failure::new("--feedback is for an assignment, whose name ends in .toml"));
        }
        let reference = self.load(&args.reference)?;
        let files: Vec<_> = args.submissions.iter().flat_map(submissions_at).collect();
        files.iter().try_for_each(|file| protect(Path::new(file)))?;
        let mut so_far = |finding| self.task.fallback.set(reply(&finding));
        let finding = self.lang.grade(&reference, &files, args.time_each, &mut so_far)?;
        if let Some((path, marks)) = self.args.output.as_ref().zip(finding.details.as_ref()) {
            self.task.fallback.set(reply(&finding));
            path.save(marks.to_csv())?;
        }
        Ok(reply(&finding))
    }
}
