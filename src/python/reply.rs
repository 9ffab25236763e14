//! A result on its way back to Python.

use serde::Serialize;
use serde_json::{Map, Value};

use crate::command::{Finding, Trace};

pub(super) struct Reply {
    /// What `--json` prints.
    json: String,
    /// What the command would print as text, or write to files.
    extras: Map<String, Value>,
}

const SERIALISABLE: &str = "results have only strings as keys";

impl Reply {
    pub fn of(result: &impl Serialize) -> Self {
        Self { json: serde_json::to_string(result).expect(SERIALISABLE), extras: Map::new() }
    }

    pub fn finding<W: Serialize, D: Serialize>(finding: &Finding<W, D>) -> Self {
        Self::of(finding).with("meaning", &finding.meaning)
    }

    pub fn with(mut self, name: &str, extra: impl Serialize) -> Self {
        self.extras.insert(name.to_owned(), serde_json::to_value(extra).expect(SERIALISABLE));
        self
    }

    /// Adds something as its text.
    pub fn with_text(self, name: &str, extra: Option<impl ToString>) -> Self {
        self.with(name, extra.map(|extra| extra.to_string()))
    }

    pub fn with_trace(self, trace: Option<Trace>) -> Self {
        self.with("trace", trace.as_ref().map(|own| &own.steps)).with_text("explanation", trace)
    }

    pub fn into_texts(self) -> (String, String) {
        (self.json, Value::Object(self.extras).to_string())
    }
}
