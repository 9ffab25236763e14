//! ABNF (RFC 5234), with the strings of RFC 7405. Terminals are characters, an octet being the one of its value.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Notation;
use super::expression::{Leaf, Lexeme, Token};
use super::spec::{Rule, Spec};
use crate::automata::Class;
use crate::automata::scan::Scan;
use crate::input::{Diagnostic, Text};

/// The rules that every grammar may use, each after those that use it.
pub(super) fn core_rules() -> Text {
    let content = "LWSP = *([CRLF] WSP)  CRLF = CR LF  WSP = SP / HTAB  HEXDIG = DIGIT / %x41-46 / %x61-66
        ALPHA = %x41-5A / %x61-7A  BIT = %x30-31  CHAR = %x1-7F  CR = %xD  CTL = %x0-1F / %x7F  DIGIT = %x30-39
        DQUOTE = %x22  HTAB = %x9  LF = %xA  OCTET = %x0-FF  SP = %x20  VCHAR = %x21-7E";
    Text { name: "<core rules>".to_owned(), content: content.to_owned() }
}

/// A rule's name, whether it adds to an earlier one, and its right side.
type Written<'a> = (&'a str, bool, Vec<Lexeme<'a>>);

fn is_in_name(c: char) -> bool {
    c.is_ascii_alphanumeric() || c == '-' || c == '_'
}

/// It has the form of ABNF throughout, and unless it `is_named` so, a sign that EBNF lacks.
pub(super) fn is_abnf(text: &Text, is_named: bool) -> bool {
    let core = core_rules();
    let is_own = |(token, source): &Lexeme<'_>| match token {
        Token::Leaf(Leaf::Variable(name)) => {
            name.len() > 1
                && core.content.contains(&format!("{name} = "))
                && !text.content.contains(&format!("{name} ="))
        }
        // The `*` of `a* b` is a repeat in EBNF, and it is not attached to what follows.
        Token::Prefix(_) => {
            let (before, after) = (
                &text.content[..text.span_of(source).start],
                &text.content[text.span_of(source).end..],
            );
            before.ends_with([' ', '(', '[', '='])
                && !after.starts_with(char::is_whitespace)
                && !after.starts_with(')')
                && (source.contains('*')
                    || { after }.take_while(is_in_name).len() > 2
                    || after.starts_with(['"', '(', '%']))
        }
        _ => source.starts_with(['/', '%']),
    };
    let has_own_sign =
        |rules: Vec<Written<'_>>| rules.iter().any(|rule| rule.1 || rule.2.iter().any(is_own));
    let is_ended =
        text.content.lines().any(|line| line.trim_end().ends_with(';') && line.contains('='));
    is_named
        || !is_ended
            && rules(text).is_ok_and(|rules| {
                has_own_sign(rules) || text.content.trim_start().starts_with(';')
            })
}

/// After the `%`: a range or a row of numbers, in some base.
fn values(rest: &mut &str) -> Option<Vec<Class>> {
    let radix = [("b", 2), ("d", 10), ("x", 16)]
        .into_iter()
        .find(|(letter, _)| rest.take(letter) || rest.take(&letter.to_uppercase()))?
        .1;
    let first = rest.take_number(radix, 1, usize::MAX)?;
    if rest.take("-") {
        return Some(vec![Class::of_codes(first, rest.take_number(radix, 1, usize::MAX)?)]);
    }
    let mut codes = vec![first];
    while rest.take(".") {
        codes.push(rest.take_number(radix, 1, usize::MAX)?);
    }
    Some(codes.into_iter().map(|code| Class::of_codes(code, code)).collect())
}

fn tokens(rest: &mut &str) -> Result<Vec<Token>, &'static str> {
    let keeps_case = rest.take("%s") || rest.take("%S");
    if rest.starts_with(|c: char| c.is_ascii_digit() || c == '*') && !keeps_case {
        let least = rest.take_number(10, 1, usize::MAX);
        let most = if rest.take("*") { rest.take_number(10, 1, usize::MAX) } else { least };
        return Ok(vec![Token::Prefix((least.unwrap_or(0), most))]);
    }
    let is_marked = keeps_case || rest.take("%i") || rest.take("%I");
    let start = *rest;
    Ok(vec![match rest.take_char() {
        Some('"') => {
            let string = rest.take_through("\"").filter(|string| !string.contains('\n'));
            Token::Leaf(Leaf::Literal(
                string.ok_or("this quote is never closed")?.to_owned(),
                !keeps_case,
            ))
        }
        _ if is_marked => return Err("expected a string in quotes"),
        Some('%') => {
            let classes =
                values(rest).ok_or("expected a value such as `%x41`, `%x41-5A` or `%d13.10`")?;
            let mut row: Vec<_> =
                classes.into_iter().map(|class| Token::Leaf(Leaf::Class(class))).collect();
            if row.len() > 1 {
                row = [vec![Token::Open('(')], row, vec![Token::Close('(')]].concat();
            }
            return Ok(row);
        }
        Some('<') => Token::Leaf(Leaf::Variable(
            rest.take_through(">").ok_or("this bracket is never closed")?.to_owned(),
        )),
        Some('/') => Token::Bar,
        Some(bracket @ ('(' | ')' | '[' | ']')) => {
            Token::of_sign(bracket).expect("it is a bracket")
        }
        Some(c) if c.is_ascii_alphabetic() => {
            rest.take_while(is_in_name);
            Token::Leaf(Leaf::Variable(rest.taken_since(start).to_owned()))
        }
        Some('#') => {
            return Err("the lists of HTTP, with `#`, are no part of ABNF; write them out");
        }
        Some('|') => return Err("in ABNF, alternatives have `/` between them"),
        _ => return Err("this is no part of ABNF"),
    }])
}

/// A rule runs to the next name before `=`, however it is indented.
fn rules(text: &Text) -> Result<Vec<Written<'_>>, Diagnostic> {
    let (mut rest, mut rules) = (&*text.content, Vec::<Written<'_>>::new());
    loop {
        rest.take_while(|c| c.is_whitespace() || c == '\x1A');
        if rest.take(";") {
            rest.take_while(|c| c != '\n');
            continue;
        }
        if rest.is_empty() {
            return Ok(rules);
        }
        let (start, mut after) = (rest, rest);
        let name = after.take_while(is_in_name);
        if let Some(mut right) =
            after.trim_start().strip_prefix('=').filter(|_| name.starts_with(char::is_alphabetic))
        {
            rules.push((name, right.take("/"), Vec::new()));
            rest = right;
            continue;
        }
        let first = &start[..start.ceil_char_boundary(1)];
        let tokens = tokens(&mut rest).map_err(|message| text.error_in(first, message))?;
        let rule = rules
            .last_mut()
            .ok_or_else(|| text.error_in(first, "expected a rule such as `name = ...`"))?;
        rule.2.extend(tokens.into_iter().map(|token| (token, rest.taken_since(start))));
    }
}

pub(super) fn read<'a>(text: &'a Text, core: &'a Text) -> Result<Spec<'a>, Diagnostic> {
    let (mut spec, own) = (Spec::new(Notation::Abnf, text), rules(text)?);
    spec.forest.texts.push(core);
    // The case of a name does not matter, and it is shown as its rule has it.
    let (mut spellings, mut used) = (FxHashMap::default(), FxHashSet::default());
    let (own_count, all) = (own.len(), [own, rules(core)?].concat());
    all.iter().for_each(|rule| _ = spellings.entry(rule.0.to_lowercase()).or_insert(rule.0));
    let mut defined = FxHashSet::default();
    for (index, (written, adds, mut right)) in all.into_iter().enumerate() {
        let name = spellings[&written.to_lowercase()];
        let is_new = defined.insert(name);
        if index >= own_count && !(is_new && used.contains(name)) {
            continue;
        }
        if !is_new && !adds {
            spec.warn(
                written,
                format!("`{name}` is defined again; both definitions count, as with `=/`"),
            );
        }
        for (token, _) in &mut right {
            if let Token::Leaf(Leaf::Variable(name)) = token
                && let Some(&spelling) = spellings.get(&name.to_lowercase())
            {
                used.insert(spelling);
                spelling.clone_into(name);
            }
        }
        if right.is_empty() {
            return Err(spec
                .forest
                .error(written, "this rule has no right side; the empty word is `\"\"`"));
        }
        let alternatives = spec.forest.parse(&right)?;
        spec.rules.push(Rule::new(name, alternatives));
    }
    Ok(spec)
}
