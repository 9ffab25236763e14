//! An assignment: its questions, each with a reference, points, and what an answer must be.

use std::path::Path;

use toml::Spanned;
use toml::de::{DeTable, DeValue};

use crate::automata::{Class, Kind, Language};
use crate::input::{Diagnostic, Source, Text};
use crate::limits::{Limits, Stop};
use crate::util::counted;

const VERSION: &str = "1";
const KINDS: [&str; 13] = [
    "dfa", "nfa", "regex", "grammar", "chomsky", "pda", "dpda", "tm", "mealy", "moore", "machine",
    "post", "tree",
];

/// The questions of a piece of homework.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Assignment {
    /// For the pages of feedback.
    pub title: String,
    /// In the order of the gradebook's columns.
    pub questions: Vec<Exercise>,
}

/// One question.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Exercise {
    /// A student's file for it has this in its name.
    pub name: String,
    /// A pattern after its prefix, or the path of a file.
    pub reference: String,
    /// What a right answer gets.
    pub points: f64,
    /// What an answer must be: `dfa`, `nfa`, `regex`, `grammar`, `chomsky`, `pda`, `dpda`, `tm`, `mealy` or `moore`.
    pub kind: Option<String>,
    /// The most states that an answer may have.
    pub max_states: Option<usize>,
    /// The symbols, if they are not those of the reference.
    pub alphabet: Option<Class>,
    /// The longest word to try where the question is undecidable.
    pub bound: Option<usize>,
}

fn scalar(text: &Text, value: &Spanned<DeValue<'_>>) -> Result<String, Diagnostic> {
    match value.get_ref() {
        DeValue::String(string) => Ok(string.to_string()),
        DeValue::Integer(number) => Ok(number.to_string()),
        DeValue::Float(number) => Ok(number.to_string()),
        _ => Err(text.error(value.span(), "expected a text or a number")),
    }
}

fn exercise(text: &Text, table: &Spanned<DeValue<'_>>) -> Result<Exercise, Diagnostic> {
    let mut exercise = Exercise { points: 1.0, ..Exercise::default() };
    let fields = table
        .get_ref()
        .as_table()
        .ok_or_else(|| text.error(table.span(), "expected a table `[[question]]`"))?;
    for (key, value) in fields {
        let (content, fault) =
            (scalar(text, value)?, |message: &str| text.error(value.span(), message));
        let whole = || content.parse().map(Some).map_err(|_| fault("expected a whole number"));
        match &*key.get_ref().to_lowercase().replace('_', "-") {
            "name" => exercise.name = content,
            "reference"
                if Language::inline(&content, crate::automata::Reading::default()).is_some() =>
            {
                exercise.reference = content;
            }
            "reference" => {
                exercise.reference =
                    Path::new(&text.name).with_file_name("").join(content).display().to_string();
            }
            "points" => {
                let points =
                    content.parse().ok().filter(|points: &f64| (0.0..=1e6).contains(points));
                exercise.points =
                    points.ok_or_else(|| fault("expected a number from 0 to a million"))?;
            }
            "kind" if KINDS.contains(&&*content.to_lowercase()) => {
                exercise.kind = Some(content.to_lowercase());
            }
            "kind" => return Err(fault(&format!("the kinds are {}", KINDS.join(", ")))),
            "max-states" => exercise.max_states = whole()?,
            "bound" => exercise.bound = whole()?,
            "alphabet" => {
                exercise.alphabet =
                    Some(Class::listed(&content).map_err(|message| fault(&message))?);
            }
            _ => {
                return Err(text.error(
                    key.span(),
                    "a question has name, reference, points, kind, max-states, alphabet and bound",
                ));
            }
        }
    }
    if !exercise.name.contains(char::is_alphanumeric) || exercise.reference.is_empty() {
        return Err(text.error(table.span(), "a question needs a `name` and a `reference`"));
    }
    Ok(exercise)
}

impl Assignment {
    /// Reads its TOML. The path of a reference starts from the folder of the source.
    ///
    /// # Errors
    /// If it is malformed, or of a later version.
    pub fn read(source: Source<'_>) -> Result<Self, Diagnostic> {
        let text = source.read_text()?;
        let root = DeTable::parse(&text.content).map_err(|error| {
            let start = text.content.floor_char_boundary(error.span().map_or(0, |span| span.start));
            text.error(start..start, format!("this is not valid TOML: {}", error.message()))
        })?;
        let (mut assignment, mut version) =
            (Self { title: "Feedback".to_owned(), questions: Vec::new() }, None);
        for (key, value) in root.get_ref() {
            match &*key.get_ref().to_lowercase() {
                "version" => version = Some(scalar(&text, value)?),
                "title" => assignment.title = scalar(&text, value)?,
                "question" => {
                    for table in value
                        .get_ref()
                        .as_array()
                        .map_or(std::slice::from_ref(value), |tables| tables)
                    {
                        let question = exercise(&text, table)?;
                        if assignment
                            .questions
                            .iter()
                            .any(|other| other.name.eq_ignore_ascii_case(&question.name))
                        {
                            return Err(
                                text.error(table.span(), "an earlier question has this name")
                            );
                        }
                        assignment.questions.push(question);
                    }
                }
                _ => {
                    return Err(text
                        .error(key.span(), "an assignment has version, title and `[[question]]`"));
                }
            }
        }
        if version.as_deref() != Some(VERSION) || assignment.questions.is_empty() {
            let message = format!(
                "an assignment starts with `version = {VERSION}`, and has a `[[question]]` or more"
            );
            return Err(Diagnostic::about_file(&text.name, message));
        }
        Ok(assignment)
    }
}

impl Exercise {
    /// Why an answer has not the form that is asked for, if it has not.
    pub(super) fn objection(
        &self,
        answer: &Language,
        limits: &Limits,
    ) -> Result<Option<String>, Stop> {
        let (kinds, states): (&[_], _) = match &answer.0 {
            Kind::Nfa(nfa) => {
                let (letters, table) = nfa.table(limits)?;
                let is_deterministic = !nfa.has_empty_moves() && table.determinism(&letters).0;
                (if is_deterministic { &["dfa", "nfa"] } else { &["nfa"] }, Some(nfa.state_count()))
            }
            Kind::Regex(_) => (&["regex"], None),
            Kind::Grammar(grammar) => {
                (if grammar.is_chomsky() { &["grammar", "chomsky"] } else { &["grammar"] }, None)
            }
            Kind::Pushdown(automaton) => (
                if automaton.clash().is_none() { &["pda", "dpda"] } else { &["pda"] },
                Some(automaton.size()[0]),
            ),
            Kind::Machine(machine) => (&["tm"], Some(machine.names.len())),
            Kind::Transducer(machine) => (
                if machine.first_output().is_some() { &["moore"] } else { &["mealy"] },
                Some(machine.state_count()),
            ),
            Kind::Stores(machine) => (&["machine"], Some(machine.state_count())),
            Kind::Post(_) => (&["post"], None),
            Kind::Trees(automaton) => (&["tree"], Some(automaton.state_count())),
            Kind::Alternating(_) | Kind::TwoWay(_) | Kind::Rewriting(_) => (&[], None),
        };
        Ok(match (&self.kind, self.max_states, states) {
            (Some(kind), ..) if !kinds.contains(&&**kind) => {
                Some(format!("it is not of the kind `{kind}`"))
            }
            (_, Some(most), Some(states)) if states > most => {
                Some(format!("it has {}, and may have {most}", counted(states, "state")))
            }
            (_, Some(_), None) => Some("it is no machine whose states are counted".to_owned()),
            _ => None,
        })
    }
}
