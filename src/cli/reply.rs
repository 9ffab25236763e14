//! A command's result as text and as JSON, and the way from its work to the exit code.

use std::io::Write;
use std::sync::{Arc, Mutex};

use serde::Serialize;

use super::failure::{self, Failure};
use super::options::Common;
use super::supervise::Supervisor;
use super::{files, output};
use crate::command::{Finding, Listing, Tally, Trace, Verification};
use crate::input::Diagnostic;
use crate::limits::Stop;
use crate::util::{lock, markup};
use crate::verdict::Verdict;

const UNKNOWN: u8 = 3;

pub(super) struct Reply {
    code: u8,
    text: String,
    /// Empty unless it will be printed.
    json: String,
    verified: Option<Verification>,
    /// The text is a file in some format, to which no remark may be added.
    is_document: bool,
}

impl Reply {
    /// One whose JSON is `result`, and which has no text yet.
    pub fn of(result: &impl Serialize) -> Self {
        let json = if failure::prints_json() { markup::to_json(result) } else { String::new() };
        Self { code: 0, text: String::new(), json, verified: None, is_document: false }
    }

    /// The answer, and what it means.
    pub fn finding<W: Serialize, D: Serialize>(finding: &Finding<W, D>) -> Self {
        Self::of(finding).answering(finding.answer, &finding.meaning).verified(finding.verified)
    }

    pub fn answering(self, answer: Verdict, meaning: &str) -> Self {
        self.saying(format!("{answer}: {meaning}\n")).exit(match answer {
            Verdict::Yes => 0,
            Verdict::No => 1,
            Verdict::Unknown => UNKNOWN,
        })
    }

    /// The count.
    pub fn tally<T: Serialize>(tally: &Tally<T>) -> Self {
        let reply = Self::of(tally).verified(tally.verified);
        match tally.stopped {
            Some(stop) => reply.answering(Verdict::Unknown, &stop.to_string()),
            None => reply.lines(&tally.count),
        }
    }

    /// For a question that a limit left open.
    pub fn unknown(stop: Stop) -> Self {
        Self::finding(&Finding::<()>::stopped(stop))
    }

    /// For a count that a limit left open.
    pub fn uncounted(stop: Stop) -> Self {
        Self::tally(&Tally::<()>::stopped(stop))
    }

    pub fn exit(self, code: u8) -> Self {
        Self { code, ..self }
    }

    pub fn verified(self, verified: Option<Verification>) -> Self {
        Self { verified, ..self }
    }

    /// Replaces the text by the start of a document.
    pub fn saying_only(self, text: impl Into<String>) -> Self {
        Self { text: text.into(), is_document: true, ..self }
    }

    /// Adds text, which ends its lines.
    pub fn saying(mut self, text: impl AsRef<str>) -> Self {
        self.text += text.as_ref();
        self
    }

    /// Adds a line for each item.
    pub fn lines(self, items: impl IntoIterator<Item = impl ToString>) -> Self {
        items.into_iter().fold(self, |reply, item| reply.saying(item.to_string()).saying("\n"))
    }

    /// Puts the steps first; before a document, as its comments. In JSON they are one more field.
    pub fn after(mut self, trace: Option<Trace>, is_commented: bool) -> Self {
        let Some(trace) = trace else { return self };
        let lead = if is_commented { "# " } else { "" };
        self.text =
            trace.to_string().lines().fold(String::new(), |text, line| text + lead + line + "\n")
                + &self.text;
        if let Some(own) = self.json.strip_suffix('}') {
            let gap = if own == "{" { "" } else { "," };
            self.json = format!("{own}{gap}{}", &markup::to_json(&trace)[1..]);
        }
        self
    }

    /// Says what `--verify` has done.
    fn with_verification(self, common: &Common) -> Self {
        let remark = match self.verified {
            Some(Verification::NotNeeded) => "verified: the answer needs no refutation\n",
            Some(Verification::Confirmed) => {
                "verified: the proof checker has confirmed every refutation\n"
            }
            _ if self.code == UNKNOWN => return self,
            _ => {
                let why =
                    "this answer is not from the solver's refutations, so nothing more is checked";
                failure::warn(&Diagnostic::about_file("--verify", why).into_warning());
                return self;
            }
        };
        if self.is_document && !common.json {
            _ = std::io::stderr().write_all(remark.as_bytes());
            return self;
        }
        self.saying(remark)
    }
}

/// The best that is known so far, in case the work has to be left behind.
pub(super) struct Fallback<T>(Arc<Mutex<Option<T>>>);

impl<T> Fallback<T> {
    /// Two handles on the same slot.
    pub fn pair() -> (Self, Self) {
        let slot = Arc::default();
        (Self(Arc::clone(&slot)), Self(slot))
    }

    pub fn set(&self, best: T) {
        *lock(&self.0) = Some(best);
    }

    pub fn take(self) -> Option<T> {
        lock(&self.0).take()
    }
}

/// What a command's work is given.
pub(super) struct Task {
    pub common: Common,
    pub supervisor: Supervisor,
    pub fallback: Fallback<Reply>,
}

impl Task {
    /// Has the items of a list printed as they come, or with `--json` kept for the reply.
    pub fn listing<'a, T>(&self, print: &'a mut dyn FnMut(&T) -> bool) -> Listing<'a, T> {
        if self.common.json { Listing::Keep } else { Listing::Stream(print) }
    }

    /// Adds indented text, which `--quiet` leaves out.
    pub fn detail(&self, reply: Reply, text: &str) -> Reply {
        if self.common.quiet {
            reply
        } else {
            reply.lines(text.lines().map(|line| format!("  {line}")))
        }
    }
}

type Work = Box<dyn FnOnce(&Task) -> Result<Reply, Failure> + Send>;

/// Runs `work` within the limits and prints its reply; if it is stopped, that of `stopped`.
pub(super) fn respond(
    common: &Common,
    verifies: bool,
    stopped: fn(Stop) -> Reply,
    work: impl FnOnce(&Task) -> Result<Reply, Failure> + Send + 'static,
) -> Result<u8, Failure> {
    respond_with(common, verifies, stopped, Box::new(work))
}

fn respond_with(
    common: &Common,
    verifies: bool,
    stopped: fn(Stop) -> Reply,
    work: Work,
) -> Result<u8, Failure> {
    let supervisor = Supervisor::new(common, verifies)?;
    let (fallback, best) = Fallback::pair();
    let task = Task { common: common.clone(), supervisor: supervisor.clone(), fallback };
    let reply = match supervisor.run(move || work(&task)) {
        Ok(Ok(reply)) if verifies => reply.with_verification(common),
        Ok(Ok(reply)) => reply,
        Ok(Err(stop)) | Err(Failure::Stopped(stop)) => best.take().unwrap_or_else(|| stopped(stop)),
        Err(failure) => {
            // What could not be saved is at least shown.
            if let Some(best) = best.take().filter(|_| files::has_failed() && !common.json) {
                output::print(|out| out.write_all(best.text.as_bytes()))?;
            }
            return Err(failure);
        }
    };
    output::print(|out| {
        if common.json {
            writeln!(out, "{}", reply.json)
        } else {
            out.write_all(reply.text.as_bytes())
        }
    })?;
    Ok(reply.code)
}
