//! Rules as a file gives them, before it is known which names are variables; JSON and JFLAP files.

use std::collections::BTreeSet;

use serde_json::Value;

use super::{Grammar, Part, Rewriting, Variable, Vocabulary};
use crate::automata::jflap::Element;
use crate::automata::regular::everyday_class;
use crate::automata::{Class, Kind};
use crate::input::{Diagnostic, Text};

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Name {
    Variable(String),
    Terminal(Class),
    /// A variable if it has rules, or looks like one.
    Open(String),
}

/// The first left side is the start. A rule with no right side only declares its variable.
#[derive(Default)]
pub(in crate::automata) struct Draft {
    pub(super) rules: Vec<(Vec<Name>, Option<Vec<Name>>)>,
    terminals: Vec<Class>,
}

/// Whether it is a capital letter, perhaps with digits, primes or a subscript.
pub(super) fn is_letter_name(name: &str) -> bool {
    let Some(rest) = name.strip_prefix(|c: char| c.is_ascii_uppercase()) else { return false };
    let is_mark =
        |c: char| c.is_ascii_digit() || matches!(c, '\'' | '′' | '’' | '₀'..='ₜ' | 'ᵢ'..='ᵪ');
    match rest.strip_prefix('_').map(|index| index.trim_end_matches('\'')) {
        Some(index) if index.starts_with('{') => index.ends_with('}'),
        Some(index) => {
            index.chars().count() == 1 || !index.is_empty() && index.chars().all(is_mark)
        }
        None => rest.chars().all(is_mark),
    }
}

/// The name that `typed` is most likely a slip for.
pub(super) fn nearest<'a>(
    typed: &str,
    names: impl IntoIterator<Item = &'a str>,
) -> Option<&'a str> {
    const SHORTEST: usize = 4;
    let is_near = |name: &&str| {
        name.len().abs_diff(typed.len()) <= 1
            && strsim::osa_distance(&name.to_lowercase(), &typed.to_lowercase()) <= 1
    };
    names.into_iter().filter(|_| (SHORTEST..=100).contains(&typed.len())).find(is_near)
}

/// `consequence` says what is made of it.
pub(super) fn lacks_rule<'a>(
    name: &str,
    consequence: &str,
    defined: impl IntoIterator<Item = &'a str>,
) -> String {
    let hint = nearest(name, defined).map(|near| format!("; did you mean `{near}`?"));
    format!("`{name}` has no rule, {consequence}{}", hint.unwrap_or_default())
}

impl Name {
    pub(super) fn terminal(text: &str) -> Self {
        Self::Terminal(Class::of(&text.into()))
    }
}

impl Draft {
    /// A capital letter is a variable, and the first left side the start.
    pub fn from_jflap(
        root: Element<'_>,
        warnings: &mut Vec<Diagnostic>,
    ) -> Result<Kind, Diagnostic> {
        let doubt = |rule: Element<'_>| {
            let sign = rule.text_of("right").chars().find(|&c| c == '|' || c.is_whitespace())?;
            let name = if sign == '|' { "`|`" } else { "a space" };
            Some(
                rule.error(format!("as in JFLAP, {name} in a right side is a terminal"))
                    .into_warning(),
            )
        };
        warnings.extend(root.children("production").find_map(doubt));
        let side = |text: &str| -> Vec<_> {
            let name = |c: char| {
                if c.is_uppercase() {
                    Name::Variable(c.into())
                } else {
                    Name::terminal(&c.to_string())
                }
            };
            text.chars().filter(|c| !matches!(c, 'λ' | 'ε')).map(name).collect()
        };
        let rules = root
            .children("production")
            .map(|rule| (side(rule.text_of("left").trim()), Some(side(rule.text_of("right")))));
        let rules =
            rules.filter(|(left, right)| !left.is_empty() || *right != Some(Vec::new())).collect();
        Self { rules, ..Self::default() }.finish().map_err(|message| root.error(message))
    }

    /// `{"start": "S", "terminals": [...], "rules": [[LEFT, [RIGHT...]], ...]}`. With `terminals`, all
    /// other names are variables. A class is `{"class": "[a-z]"}`.
    pub fn from_json(text: &Text) -> Result<Kind, Diagnostic> {
        let (object, fault) =
            (Value::Object(text.json()?), |message| Diagnostic::about_file(&text.name, message));
        if !object["version"].is_null() && object["version"] != 1 {
            return Err(fault("this release reads version 1 of the format".to_owned()));
        }
        let listed: Option<BTreeSet<_>> = object["terminals"]
            .as_array()
            .map(|all| all.iter().filter_map(Value::as_str).collect());
        let name = |value: &Value| match (value.as_str(), &listed) {
            (Some(name), Some(listed)) if listed.contains(name) => Some(Name::terminal(name)),
            (Some(name), Some(_)) => Some(Name::Variable(name.to_owned())),
            (Some(name), None) => Some(Name::Open(name.to_owned())),
            (None, _) => everyday_class(value["class"].as_str()?).ok().map(Name::Terminal),
        };
        let side = |value: &Value| {
            value
                .as_array()
                .map_or(std::slice::from_ref(value), |all| all)
                .iter()
                .filter(|value| **value != "")
                .map(name)
                .collect::<Option<Vec<_>>>()
        };
        let mut draft = Self {
            terminals: listed.iter().flatten().map(|&name| Class::of(&name.into())).collect(),
            ..Self::default()
        };
        draft.rules.extend(
            object["start"].as_str().map(|start| (vec![Name::Variable(start.to_owned())], None)),
        );
        for (number, rule) in (1..).zip(object["rules"].as_array().into_iter().flatten()) {
            let sides = side(&rule[0]).zip(side(&rule[1])).filter(|_| rule[2].is_null());
            let (left, right) = sides
                .ok_or_else(|| fault(format!("rule {number}: expected [LEFT, [SYMBOL, ...]]")))?;
            draft.rules.push((left, Some(right)));
        }
        draft.finish().map_err(fault)
    }

    /// The names that stand alone on a left side.
    pub(super) fn defined(&self) -> BTreeSet<&str> {
        let alone = self.rules.iter().filter_map(|(left, _)| match &left[..] {
            [Name::Open(name) | Name::Variable(name)] => Some(&**name),
            _ => None,
        });
        alone.collect()
    }

    pub(super) fn finish(self) -> Result<Kind, String> {
        let (defined, is_context_free) =
            (self.defined(), self.rules.iter().all(|(left, _)| left.len() == 1));
        let is_variable = |name: &str| {
            defined.contains(name)
                || is_letter_name(name)
                || (!is_context_free && name.starts_with(char::is_uppercase))
        };
        let mut vocabulary = Vocabulary {
            terminals: self.terminals.iter().cloned().collect(),
            ..Vocabulary::default()
        };
        let mut part = |name: &Name| match name {
            Name::Terminal(class) => vocabulary.terminal(class.clone()),
            Name::Open(name) if !is_variable(name) => {
                vocabulary.terminal(Class::of(&name.as_str().into()))
            }
            Name::Open(name) | Name::Variable(name) => {
                Part::Variable(vocabulary.names.insert_full(name.clone()).0 as Variable)
            }
        };
        let mut side = |names: &Vec<Name>| names.iter().map(&mut part).collect::<Vec<_>>();
        let rules: Vec<_> = self
            .rules
            .iter()
            .map(|(left, right)| (side(left), right.as_ref().map(&mut side)))
            .collect();
        let Some(&[Part::Variable(start)]) = rules.first().map(|rule| &rule.0[..]) else {
            return Err("a grammar begins with a rule whose left side is just its start variable"
                .to_owned());
        };
        let rules: Vec<_> =
            rules.into_iter().filter_map(|(left, right)| Some([left, right?])).collect();
        let free = |[left, right]: &[Vec<Part>; 2]| {
            if let [Part::Variable(left)] = left[..] { Some((left, right.clone())) } else { None }
        };
        if let Some(rules) = rules.iter().map(free).collect() {
            return Ok(Kind::Grammar(Grammar { vocabulary, start, rules, origin: None }));
        }
        if rules.iter().any(|[left, _]| left.is_empty())
            || vocabulary.terminals.iter().any(|class| class.symbols().nth(1).is_some())
        {
            return Err(
                "a grammar that is not context-free can have no empty left side, and no class"
                    .to_owned(),
            );
        }
        Ok(Kind::Rewriting(Rewriting { vocabulary, start, rules }))
    }
}
