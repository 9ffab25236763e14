//! What a command has to say, as text and as JSON, and the way from its work to the exit code.

use std::io::Write;
use std::sync::{Arc, Mutex};

use serde_json::{Map, Value};

use super::args::Common;
use super::failure::{self, Failure};
use super::supervise::Supervisor;
use super::{files, output};
use crate::input::Diagnostic;
use crate::limits::{Confirmations, Limits, Stop};
use crate::util::lock;

const UNKNOWN: u8 = 3;

#[derive(Clone)]
pub(super) struct Reply {
    code: u8,
    text: String,
    json: Map<String, Value>,
    /// It rests on nothing but checked witnesses and the solver's refutations.
    is_verifiable: bool,
    /// The text is a file in some format, to which no remark may be added.
    is_document: bool,
}

impl Reply {
    /// Output that answers no question. `text` ends its lines.
    pub fn plain(text: impl Into<String>) -> Self {
        Self {
            code: 0,
            text: text.into(),
            json: Map::new(),
            is_verifiable: false,
            is_document: false,
        }
    }

    /// One whose JSON is `result`, and which has no text yet.
    pub fn of(result: &impl serde::Serialize) -> Self {
        let Ok(Value::Object(json)) = serde_json::to_value(result) else {
            panic!("a result is an object")
        };
        Self { json, ..Self::plain("") }
    }

    /// Yes or no, and what that means.
    pub fn answer(is_yes: bool, meaning: &str) -> Self {
        let word = if is_yes { "yes" } else { "no" };
        Self::question(word, meaning).exit(u8::from(!is_yes))
    }

    /// For a question that a limit left open.
    pub fn unknown(stop: Stop) -> Self {
        Self::undecided(&stop.to_string())
    }

    pub fn undecided(reason: &str) -> Self {
        Self::question("unknown", reason).with("reason", reason).exit(UNKNOWN)
    }

    fn question(answer: &str, meaning: &str) -> Self {
        let reply = Self::plain(format!("{answer}: {meaning}\n")).with("answer", answer);
        reply.with("witness", Value::Null).with("bound", Value::Null).with("engine", "cdcl")
    }

    /// For a count that a limit left open.
    pub fn uncounted(stop: Stop) -> Self {
        let reply = Self::plain(format!("unknown: {stop}\n")).with("count", Value::Null);
        reply.with("reason", stop.to_string()).exit(UNKNOWN)
    }

    pub fn counted(count: impl std::fmt::Display) -> Self {
        let count = count.to_string();
        Self::plain(format!("{count}\n")).with("count", count)
    }

    pub fn exit(self, code: u8) -> Self {
        Self { code, ..self }
    }

    /// Sets a JSON field.
    pub fn with(mut self, key: &str, value: impl Into<Value>) -> Self {
        self.json.insert(key.to_owned(), value.into());
        self
    }

    /// Says whether the answer rests on nothing but checked witnesses and the solver's refutations.
    pub fn verifiable_if(self, is_verifiable: bool) -> Self {
        Self { is_verifiable, ..self }
    }

    pub fn verifiable(self) -> Self {
        self.verifiable_if(true)
    }

    /// Says what `--verify` has done, with so many refutations confirmed.
    fn with_verification(self, refutations: u64, common: &Common) -> Self {
        let is_verified = self.is_verifiable;
        let reply = self.with("verified", is_verified);
        let remark = match refutations {
            _ if !is_verified => {
                if reply.code != UNKNOWN {
                    let why = "this answer is not from the solver's refutations, so nothing more is checked";
                    failure::warn(&Diagnostic::about_file("--verify", why).into_warning());
                }
                return reply;
            }
            0 => "verified: the answer needs no refutation\n",
            _ => "verified: the proof checker has confirmed every refutation\n",
        };
        if reply.is_document && !common.json {
            _ = std::io::stderr().write_all(remark.as_bytes());
            return reply;
        }
        reply.saying(remark)
    }

    /// Replaces the text by the start of a document.
    pub fn saying_only(self, text: impl Into<String>) -> Self {
        Self { text: text.into(), is_document: true, ..self }
    }

    /// Adds text.
    pub fn saying(mut self, text: impl AsRef<str>) -> Self {
        self.text += text.as_ref();
        self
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
pub(super) struct Context {
    pub common: Common,
    pub limits: Limits,
    pub supervisor: Supervisor,
    pub fallback: Fallback<Reply>,
}

/// Runs `work` within the limits and prints its reply; if it is stopped, that of `stopped`.
pub(super) fn respond(
    common: &Common,
    stopped: fn(Stop) -> Reply,
    work: impl FnOnce(&Context) -> Result<Reply, Failure> + Send + 'static,
) -> Result<u8, Failure> {
    respond_verifying(common, false, stopped, work)
}

/// The same for a command that has the option `--verify`.
pub(super) fn respond_verifying(
    common: &Common,
    verifies: bool,
    stopped: fn(Stop) -> Reply,
    work: impl FnOnce(&Context) -> Result<Reply, Failure> + Send + 'static,
) -> Result<u8, Failure> {
    let (supervisor, confirmations) =
        (Supervisor::new(common)?, verifies.then(Confirmations::default));
    let limits = confirmations.iter().fold(supervisor.limits.clone(), Limits::verifying);
    let (fallback, best) = Fallback::pair();
    let context =
        Context { common: common.clone(), limits, supervisor: supervisor.clone(), fallback };
    let mut reply = match supervisor.run(move || work(&context)) {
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
    if let Some(confirmations) = confirmations {
        reply = reply.with_verification(confirmations.count(), common);
    }
    if common.json {
        output::print_json(&reply.json.into())?;
    } else {
        output::print(|out| out.write_all(reply.text.as_bytes()))?;
    }
    Ok(reply.code)
}

/// Prints items as they come, or with `--json` keeps them for the reply.
pub(super) struct Listing {
    kept: Option<Vec<Value>>,
    count: u64,
}

impl Listing {
    pub fn new(common: &Common) -> Self {
        Self { kept: common.json.then(Vec::new), count: 0 }
    }

    /// Gives whether anyone is still reading.
    pub fn push(&mut self, text: impl FnOnce() -> String, json: impl FnOnce() -> Value) -> bool {
        self.count += 1;
        match &mut self.kept {
            Some(kept) => kept.push(json()),
            None => return std::io::stdout().write_all(text().as_bytes()).is_ok(),
        }
        true
    }

    /// The reply: the number of items, unless the list was `stopped` short, and the items as `key`.
    pub fn finish(self, key: &str, stopped: Result<(), Stop>) -> Reply {
        let reply =
            stopped.map_or_else(Reply::uncounted, |()| Reply::counted(self.count).verifiable());
        reply.with(key, self.kept)
    }
}
