//! The arguments of a call, by the names that Python has for them.

use std::fmt::{Debug, Display};
use std::io::Cursor;
use std::path::PathBuf;
use std::time::Duration;

use serde::Deserialize;
use serde::de::DeserializeOwned;
use serde_json::{Map, Value};

use crate::automata::Class;
use crate::cnf::{Lit, Var};
use crate::command::Error;
use crate::input::Source;
use crate::limits::Limits;
use crate::sat::{Options, Technique};

const MEBIBYTE: usize = 1 << 20;

/// One that is absent counts as `None`.
pub(super) struct Arguments(Map<String, Value>);

/// What a command would be given as one word, or else the content of a file.
#[derive(Deserialize)]
#[serde(untagged, expecting = "expected a string, a path or a clausal.Text")]
pub(super) enum Operand {
    Word(String),
    Text { name: String, text: String },
}

impl Operand {
    /// With a word taken as a path.
    pub fn open(self) -> Result<Source<'static>, Error> {
        Ok(match self {
            Self::Word(path) => Source::open(path)?,
            Self::Text { name, text } => Source::new(name, Cursor::new(text)),
        })
    }
}

pub(super) fn unsuited(why: impl Display) -> Error {
    Error::Unsuited(why.to_string())
}

/// `min-dfa` for the variant `MinDfa`.
fn spelling(variant: &impl Debug) -> String {
    let mut word = String::new();
    for letter in format!("{variant:?}").chars() {
        word.extend((letter.is_uppercase() && !word.is_empty()).then_some('-'));
        word.push(letter.to_ascii_lowercase());
    }
    word
}

fn chosen<T>(name: &str, word: &str, choices: Vec<(String, T)>) -> Result<T, Error> {
    let words = choices.iter().map(|choice| &*choice.0).collect::<Vec<_>>().join(", ");
    let found = choices.into_iter().find(|choice| choice.0.eq_ignore_ascii_case(word));
    found
        .map(|choice| choice.1)
        .ok_or_else(|| unsuited(format!("{name}: `{word}` is none of {words}")))
}

impl Arguments {
    pub fn parse(json: &str) -> Result<Self, Error> {
        let unreadable = |error| unsuited(format!("an argument cannot be passed on: {error}"));
        serde_json::from_str(json).map(Self).map_err(unreadable)
    }

    pub fn get<T: DeserializeOwned>(&self, name: &str) -> Result<T, Error> {
        T::deserialize(self.0.get(name).unwrap_or(&Value::Null))
            .map_err(|error| unsuited(format!("{name}: {error}")))
    }

    pub fn or<T: DeserializeOwned>(&self, name: &str, default: T) -> Result<T, Error> {
        Ok(self.get::<Option<T>>(name)?.unwrap_or(default))
    }

    pub fn flag(&self, name: &str) -> Result<bool, Error> {
        self.or(name, false)
    }

    pub fn text(&self, name: &str) -> Result<Option<String>, Error> {
        self.get(name)
    }

    pub fn file(&self, name: &str) -> Result<Source<'static>, Error> {
        self.get::<Operand>(name)?.open()
    }

    /// A file to write into, if one is named.
    pub fn create(&self, name: &str) -> Result<Option<std::fs::File>, Error> {
        let Some(path) = self.get::<Option<PathBuf>>(name)? else { return Ok(None) };
        let refused = |error| Error::System(format!("cannot write {}: {error}", path.display()));
        std::fs::File::create(&path).map(Some).map_err(refused)
    }

    /// The variant that the argument spells, as the command line does.
    pub fn variant<T: Copy + Debug>(&self, name: &str, all: &[T]) -> Result<Option<T>, Error> {
        let choices = all.iter().map(|&variant| (spelling(&variant), variant)).collect();
        self.text(name)?.map(|word| chosen(name, &word, choices)).transpose()
    }

    /// The same where the words are not the variants' names.
    pub fn choice<T: Copy>(&self, name: &str, all: &[(&str, T)]) -> Result<Option<T>, Error> {
        let choices = all.iter().map(|&(word, value)| (word.to_owned(), value)).collect();
        self.text(name)?.map(|word| chosen(name, &word, choices)).transpose()
    }

    pub fn seconds(&self, name: &str) -> Result<Option<Duration>, Error> {
        let wrong =
            |_| unsuited(format!("{name}: expected a number of seconds, such as 60 or 0.5"));
        let seconds: Option<f64> = self.get(name)?;
        seconds.map(Duration::try_from_secs_f64).transpose().map_err(wrong)
    }

    pub fn lits(&self, name: &str) -> Result<Vec<Lit>, Error> {
        let lit = |number: i64| {
            super::literals::lit(number).map_err(|why| unsuited(format!("{name}: {why}")))
        };
        self.or(name, Vec::new())?.into_iter().map(lit).collect()
    }

    pub fn projection(&self) -> Result<Option<Vec<Var>>, Error> {
        let lits = self.lits("project")?;
        if let Some(lit) = lits.iter().find(|lit| !lit.is_positive()) {
            return Err(unsuited(format!("project: {lit} is not a variable")));
        }
        Ok(self
            .get::<Option<Value>>("project")?
            .map(|_| lits.iter().map(|lit| lit.var()).collect()))
    }

    pub fn alphabet(&self) -> Result<Option<Class>, Error> {
        let class = self.text("alphabet")?.map(|symbols| symbols.parse::<Class>()).transpose();
        class.map_err(|error| unsuited(format!("alphabet: {}", error.message())))
    }

    /// Time is counted from now.
    pub fn limits(&self) -> Result<Limits, Error> {
        let mut limits = self.seconds("time_limit")?.into_iter().fold(Limits::none(), Limits::time);
        if let Some(megabytes) = self.get::<Option<usize>>("memory_limit")? {
            limits = limits.memory(megabytes.saturating_mul(MEBIBYTE));
        }
        limits =
            self.get::<Option<_>>("conflict_limit")?.into_iter().fold(limits, Limits::conflicts);
        limits =
            self.get::<Option<_>>("decision_limit")?.into_iter().fold(limits, Limits::decisions);
        Ok(self.get::<Option<_>>("max_states")?.into_iter().fold(limits, Limits::states))
    }

    /// Of the solver, but for the seed.
    pub fn options(&self) -> Result<Options, Error> {
        let mut options = Options::default();
        for word in self.or::<Vec<String>>("without", Vec::new())? {
            let all = Technique::NAMED.iter().map(|&(own, name)| (name.to_owned(), own)).collect();
            options = options.without(chosen("without", &word, all)?);
        }
        for (name, value) in self.or::<Vec<(String, f64)>>("settings", Vec::new())? {
            options = options.set(&name, value).map_err(unsuited)?;
        }
        Ok(options)
    }
}
