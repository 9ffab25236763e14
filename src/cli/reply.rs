//! What a command has to say, as text and as JSON, and the way from its work to the exit code.

use std::sync::{Arc, Mutex};

use serde_json::{Map, Value};

use super::args::Common;
use super::failure::Failure;
use super::supervise::{self, supervise};
use super::{files, output};
use crate::limits::{Limits, Stop};
use crate::lock::lock;

const UNKNOWN: u8 = 3;

#[derive(Clone)]
pub(super) struct Reply {
    code: u8,
    text: String,
    json: Map<String, Value>,
}

impl Reply {
    /// Output that answers no question. `text` ends its lines.
    pub fn plain(text: impl Into<String>) -> Self {
        Self { code: 0, text: text.into(), json: Map::new() }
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

    /// Replaces the text.
    pub fn saying_only(self, text: impl Into<String>) -> Self {
        Self { text: text.into(), ..self }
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
    pub fallback: Fallback<Reply>,
}

/// Runs `work` within the limits and prints its reply; if it is stopped, that of `stopped`.
pub(super) fn respond(
    common: &Common,
    stopped: fn(Stop) -> Reply,
    work: impl FnOnce(&Context) -> Result<Reply, Failure> + Send + 'static,
) -> Result<u8, Failure> {
    let (limits, _) = supervise::limits(common)?;
    let (fallback, best) = Fallback::pair();
    let context = Context { common: common.clone(), limits: limits.clone(), fallback };
    let reply = match supervise(&limits, move || work(&context)) {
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
        use std::io::Write;
        self.count += 1;
        match &mut self.kept {
            Some(kept) => kept.push(json()),
            None => return std::io::stdout().write_all(text().as_bytes()).is_ok(),
        }
        true
    }

    /// The reply: the number of items, unless the list was `stopped` short, and the items as `key`.
    pub fn finish(self, key: &str, stopped: Result<(), Stop>) -> Reply {
        stopped.map_or_else(Reply::uncounted, |()| Reply::counted(self.count)).with(key, self.kept)
    }
}
