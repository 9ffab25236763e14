//! The EBNF of the XML recommendation (section 6), which other W3C documents use too. Terminals are characters.

use super::Notation;
use super::expression::{Leaf, Lexeme, Token};
use super::spec::{Rule, Spec};
use crate::automata::Class;
use crate::automata::scan::Scan;
use crate::input::{Diagnostic, Text};

type Written<'a> = (&'a str, Vec<Lexeme<'a>>);

fn is_in_name(c: char) -> bool {
    c.is_alphanumeric() || "_-.".contains(c)
}

/// It has that form throughout, and a code, a class or an exception. In other EBNF, brackets make an option.
pub(super) fn is_w3c(text: &Text) -> bool {
    let Ok(rules) = rules(text) else { return false };
    let names: rustc_hash::FxHashSet<_> = rules.iter().map(|rule| rule.0).collect();
    let lexemes = || rules.iter().flat_map(|rule| &rule.1);
    let is_option = |(_, source): &Lexeme<'_>| {
        let Some(inside) = source.strip_prefix('[').and_then(|rest| rest.strip_suffix(']')) else {
            return false;
        };
        let is_quoted = |quote| {
            inside.len() > 2
                && inside.contains(|c: char| c.is_alphanumeric())
                && inside.matches(quote).count() >= 2
        };
        let has_name =
            inside.split(|c| !is_in_name(c)).any(|word| word.len() > 1 && names.contains(word))
                || names.contains(inside);
        !inside.starts_with('^')
            && (has_name
                || is_quoted('"')
                || is_quoted('\'')
                || inside.starts_with(' ') && inside.ends_with(' '))
    };
    let has_quotes = lexemes().any(|(token, _)| matches!(token, Token::Leaf(Leaf::Literal(..))));
    let is_own = |(token, _): &Lexeme<'_>| {
        matches!(token, Token::Leaf(Leaf::Class(_))) || has_quotes && matches!(token, Token::Minus)
    };
    !lexemes().any(is_option)
        && (lexemes().any(is_own) || text.content.trim_start().starts_with('['))
}

fn code(rest: &mut &str) -> Option<u32> {
    let mut after = rest.strip_prefix("#x")?;
    let code = after.take_number(16, 1, usize::MAX)?;
    *rest = after;
    Some(code)
}

/// Of what is between the brackets, where a backslash is itself.
fn class(mut inside: &str) -> Result<Class, &'static str> {
    let is_negated = inside.len() > 1 && inside.take("^");
    let member = |rest: &mut &str| code(rest).or_else(|| rest.take_char().map(u32::from));
    let mut ranges = Vec::new();
    while let Some(low) = member(&mut inside) {
        let high =
            if inside.len() > 1 && inside.take("-") { member(&mut inside) } else { Some(low) };
        ranges.push(Class::of_codes(
            low,
            high.filter(|&high| high >= low).ok_or("a range in this class runs backwards")?,
        ));
    }
    let class = Class::any_of(ranges);
    Ok(if is_negated { Class::unicode().difference(&class) } else { class })
}

/// The name that a rule starts with, perhaps after its number; `rest` is then at its right side.
fn head<'a>(rest: &mut &'a str) -> Option<&'a str> {
    let mut after = *rest;
    if after.take("[") {
        after.take_number(10, 1, usize::MAX)?;
        after.take_while(char::is_alphabetic);
        after = after.strip_prefix(']')?.trim_start();
    }
    let name = Some(after.take_while(is_in_name)).filter(|name| !name.is_empty())?;
    *rest = after.trim_start().strip_prefix("::=")?;
    Some(name)
}

/// `None` for a constraint, such as `[ wfc: Element Type Match ]`, which is prose.
fn token(rest: &mut &str) -> Result<Option<Token>, &'static str> {
    if let Some(code) = code(rest) {
        return Ok(Some(Token::Leaf(Leaf::Class(Class::of_codes(code, code)))));
    }
    let start = *rest;
    Ok(Some(match rest.take_char().expect("the text has not ended") {
        quote @ ('"' | '\'') => {
            let string =
                rest.take_through(&quote.to_string()).filter(|string| !string.contains('\n'));
            Token::Leaf(Leaf::Literal(
                string.ok_or("this quote is never closed")?.to_owned(),
                false,
            ))
        }
        '[' => {
            let inside = rest
                .take_through("]")
                .filter(|inside| !inside.is_empty())
                .ok_or("this class is empty or never closed")?;
            let label = inside.split_once(':').map(|(label, _)| label.trim().to_lowercase());
            if label.is_some_and(|label| ["wfc", "vc", "nsc"].contains(&&*label)) {
                return Ok(None);
            }
            Token::Leaf(Leaf::Class(class(inside)?))
        }
        '-' => Token::Minus,
        c if c.is_alphabetic() || c == '_' => {
            rest.take_while(is_in_name);
            Token::Leaf(Leaf::Variable(rest.taken_since(start).to_owned()))
        }
        sign => Token::of_sign(sign)
            .filter(|_| !"{}]".contains(sign))
            .ok_or("this is no part of W3C's EBNF")?,
    }))
}

fn rules(text: &Text) -> Result<Vec<Written<'_>>, Diagnostic> {
    let (mut rest, mut rules) = (&*text.content, Vec::<Written<'_>>::new());
    loop {
        rest.take_while(|c| c.is_whitespace() || c == '\x1A');
        let (start, first) = (rest, &rest[..rest.ceil_char_boundary(1)]);
        let fault = |message| text.error_in(first, message);
        if rest.is_empty() {
            return Ok(rules);
        } else if rest.take("/*") {
            rest.take_through("*/").ok_or_else(|| fault("this comment is never closed"))?;
        } else if rest.take("//") {
            rest.take_while(|c| c != '\n');
        } else if let Some(name) = head(&mut rest) {
            rules.push((name, Vec::new()));
        } else {
            let rule =
                rules.last_mut().ok_or_else(|| fault("expected a rule such as `name ::= ...`"))?;
            let token = token(&mut rest).map_err(fault)?;
            rule.1.extend(token.map(|token| (token, rest.taken_since(start))));
        }
    }
}

pub(super) fn read(text: &Text) -> Result<Spec<'_>, Diagnostic> {
    let mut spec = Spec::new(Notation::W3c, text);
    for (name, right) in rules(text)? {
        let alternatives = spec.forest.parse(&right)?;
        spec.rules.push(Rule::new(name, alternatives));
    }
    Ok(spec)
}
