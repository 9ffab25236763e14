//! The JSON form of a sheet.
//!
//! A field is a key, and a rule is `{"from": [...], "to": [...]}` under `transitions`. A string means
//! just its text, `""` being the empty word; a class or sign is `{"sign": "[a-z]"}`. A finite
//! automaton's rule may also be the plain triple `[from, symbol, to]`.

use serde::Serialize;
use serde_json::{Map, Value};

use super::{Fault, Item, Place, Rule, Sheet, VERSION};
use crate::input::{Diagnostic, Text};
use crate::util::markup::to_json;

#[derive(Serialize)]
#[serde(untagged)]
enum WrittenItem<'a> {
    Literal(&'a str),
    Sign { sign: &'a str },
}

#[derive(Serialize)]
struct WrittenRule<'a> {
    from: Vec<WrittenItem<'a>>,
    to: Vec<WrittenItem<'a>>,
}

fn written(items: &[Item]) -> Vec<WrittenItem<'_>> {
    let written = items.iter().map(|item| match item {
        _ if item.is_empty_word() => WrittenItem::Literal(""),
        Item { text, is_literal: true, .. } => WrittenItem::Literal(text),
        Item { text, .. } => WrittenItem::Sign { sign: text },
    });
    written.collect()
}

fn items(value: &Value, place: &str) -> Result<Vec<Item>, Fault> {
    let item = |value: &Value| {
        let place = Place::Named(place.to_owned());
        let (text, is_literal) = match (value, &value["sign"]) {
            (Value::String(text), _) => (text.clone(), true),
            (Value::Number(number), _) => (number.to_string(), true),
            (_, Value::String(sign)) => (sign.clone(), false),
            _ => return Err(Fault(place, format!("expected a string, found {value:.40}"))),
        };
        Ok(Item { text: text.into(), is_literal, needs_quotes: false, place })
    };
    match value {
        Value::Array(values) => values.iter().map(item).collect(),
        Value::Null => Ok(Vec::new()),
        _ => item(value).map(|item| vec![item]),
    }
}

fn rule(value: &Value, place: &str) -> Result<Rule, Fault> {
    let (left, right) = if value.as_array().is_some_and(|triple| triple.len() == 3) {
        let mut left = items(value, place)?;
        let right = left.split_off(2);
        (left, right)
    } else {
        (items(&value["from"], place)?, items(&value["to"], place)?)
    };
    if left.is_empty() || right.is_empty() {
        let message = r#"expected {"from": [STATE, ...], "to": [STATE, ...]}, or a triple"#;
        return Err(Fault(Place::Named(place.to_owned()), message.to_owned()));
    }
    Ok(Rule { left, right })
}

impl Sheet {
    pub fn from_json(text: &Text) -> Result<Self, Diagnostic> {
        let object: Map<_, _> = text.json()?;
        let mut sheet = Self::new("nfa");
        sheet.kind.place = Place::Named("the object".to_owned());
        let read = |(key, value): (&String, &Value)| {
            let place = format!("\"{key}\"");
            let key = Item { place: Place::Named(place.clone()), ..Item::sign(key) };
            match (&*key.text, value) {
                ("kind", Value::String(kind)) => sheet.kind.text = kind.into(),
                ("version", _) if *value == VERSION => {}
                ("version", _) => {
                    return Err(
                        key.fault(format!("this release reads version {VERSION} of the format"))
                    );
                }
                ("transitions" | "delta", Value::Array(rules)) => {
                    for (number, value) in (1..).zip(rules) {
                        sheet.rules.push(rule(value, &format!("transition {number}"))?);
                    }
                }
                _ => sheet.fields.push((key, items(value, &place)?)),
            }
            Ok(())
        };
        object.iter().try_for_each(read).map_err(|fault| fault.locate(text))?;
        Ok(sheet)
    }

    /// One line for each field and rule.
    pub fn to_json(&self) -> String {
        let list = |items| to_json(&written(items));
        let mut lines =
            vec![format!("\"kind\": \"{}\"", self.kind.text), format!("\"version\": {VERSION}")];
        lines.extend(
            self.fields.iter().map(|(key, items)| format!("\"{}\": {}", key.text, list(items))),
        );
        let rule = |rule: &Rule| {
            let rule = WrittenRule { from: written(&rule.left), to: written(&rule.right) };
            format!("\n    {}", to_json(&rule))
        };
        lines.push(format!(
            "\"transitions\": [{}\n  ]",
            self.rules.iter().map(rule).collect::<Vec<_>>().join(",")
        ));
        format!("{{\n  {}\n}}\n", lines.join(",\n  "))
    }
}
