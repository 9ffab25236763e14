//! `lang grade`: many submissions against one reference.

use std::path::Path;
use std::time::Duration;

use clap::Args;

use super::Session;
use crate::cli::failure::Failure;
use crate::cli::files::protect;
use crate::cli::options::parse_seconds;
use crate::cli::reply::Reply;
use crate::command::Finding;
use crate::command::lang::{Marks, submissions_at};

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

fn reply(finding: &Finding<(), Marks>) -> Reply {
    Reply::finding(finding)
        .saying(finding.details.as_ref().map(Marks::to_string).unwrap_or_default())
}

impl Session<'_> {
    pub(super) fn grade(&self, args: &Grade) -> Result<Reply, Failure> {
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
