//! Textbook syntax, by the shunting-yard method. From the tightest: the postfix `*`, `⁺`, `?` and
//! `^k`; the prefix `~`; juxtaposition; `&`; and `+`.

use super::{Op, Regex};
use crate::automata::scan::Scan;
use crate::automata::{Class, Symbol, signs};
use crate::input::{Diagnostic, Text};

/// Those that are not symbols unless a backslash comes first.
const OPERATORS: &str = "+|∪∣&∩~¬*∗⋆⁺?^()[]<Σ·∘⋅•◦\\";
/// Symbols that are often meant as something else.
const DOUBTFUL: &str = ".,{}!'";
const RAISED_DIGITS: &str = "⁰¹²³⁴⁵⁶⁷⁸⁹";

/// Whether it is written with a backslash, so that it is read as a symbol and draws no warning.
pub(super) fn needs_backslash(c: char) -> bool {
    let text = &*c.to_string();
    let is_sign =
        signs::is_empty_word(text) || signs::EMPTY_SET.contains(&text) || RAISED_DIGITS.contains(c);
    is_sign || OPERATORS.contains(c) || is_doubtful(c) || c.is_whitespace()
}

fn is_doubtful(c: char) -> bool {
    DOUBTFUL.contains(c)
        || !c.is_ascii() && !c.is_alphanumeric()
        || ('ʰ'..='˿').contains(&c)
        || c == 'ⁿ'
}

/// The symbols of `{a, b}` that `rest` starts with, and its length.
fn listed_set(rest: &str) -> Option<(Class, usize)> {
    let (inside, _) = rest.strip_prefix('{')?.split_once('}')?;
    let member =
        |text: &str| text.trim().parse().ok().filter(|&c| !needs_backslash(c)).map(Symbol::Char);
    Some((inside.split(',').map(member).collect::<Option<_>>()?, inside.len() + 2))
}

/// What to say of a token that may not be what was meant. `before` is the text up to it.
fn doubt(before: &str, rest: &str, token: &Token) -> Option<String> {
    let first = rest.chars().next().filter(|_| matches!(token, Token::Operand(Op::Class(_))))?;
    let word = { rest }.take_while(char::is_alphanumeric);
    let starts_word = !before.ends_with(char::is_alphanumeric);
    Some(match first {
        '{' if listed_set(rest).is_some() => "these braces are read as a set of symbols".to_owned(),
        '∅' => return None,
        '{' if rest.starts_with("{}") => return None,
        _ if signs::EMPTY_SET.contains(&&*first.to_string()) => {
            format!("`{first}` is read as the empty set; `\\{first}` is the symbol")
        }
        _ if starts_word && ["eps", "epsilon", "lambda", "phi"].contains(&word) => {
            format!(
                "`{word}` is read as letters in a row; the empty word is `ε` or `()`, and the empty set `[]`"
            )
        }
        'U' if word == "U" && before.ends_with([' ', ')']) => {
            "`U` is read as a symbol; union is `+`".to_owned()
        }
        _ if is_doubtful(first) => {
            format!("`{first}` is read as a symbol, and not as a sign; `\\{first}` says so")
        }
        _ => return None,
    })
}

enum Token {
    Operand(Op),
    Postfix(Op),
    /// With its precedence.
    Infix(Op, u8),
    Complement,
    Open,
    Close,
}

const JUXTAPOSITION: u8 = 3;
const MAX_WARNINGS: usize = 10;

/// The token that `rest` starts with, and its length.
fn token(rest: &str) -> Result<(Token, usize), &'static str> {
    let mut chars = rest.chars();
    let (first, second) = (chars.next().unwrap_or_default(), chars.next());
    let symbol = |symbol: Symbol| Token::Operand(Op::Class(Class::of(&symbol)));
    let raised = { rest }.take_while(|c| RAISED_DIGITS.contains(c));
    if !raised.is_empty() {
        let digit = |c| RAISED_DIGITS.chars().take_while(|&other| other != c).count() as u32;
        let power = raised
            .chars()
            .fold(0_u32, |power, c| power.saturating_mul(10).saturating_add(digit(c)));
        return Ok((Token::Postfix(Op::Repeat(power, Some(power))), raised.len()));
    } else if let Some((class, length)) = listed_set(rest) {
        return Ok((Token::Operand(Op::Class(class)), length));
    }
    let sign = &rest[..first.len_utf8()];
    let token = match (first, second) {
        ('(', Some(')')) => return Ok((Token::Operand(Op::EmptyWord), 2)),
        ('[', Some(']')) | ('{', Some('}')) => {
            return Ok((Token::Operand(Op::Class(Class::default())), 2));
        }
        ('\\', Some(c)) => return Ok((symbol(Symbol::Char(c)), 1 + c.len_utf8())),
        ('^', Some('+')) => return Ok((Token::Postfix(Op::Repeat(1, None)), 2)),
        ('^', Some('*')) => return Ok((Token::Postfix(Op::Repeat(0, None)), 2)),
        ('^', _) => {
            let braced = rest
                .strip_prefix("^{")
                .and_then(|rest| rest.split_once('}'))
                .map(|(digits, _)| (digits, 3));
            let (digits, more) = braced.unwrap_or((
                &rest[1..=rest[1..].bytes().take_while(u8::is_ascii_digit).count()],
                1,
            ));
            let power = digits.parse().map_err(|_| "`^` takes a number, as in `a^3`")?;
            return Ok((Token::Postfix(Op::Repeat(power, Some(power))), digits.len() + more));
        }
        ('<', _) => {
            let name =
                rest[1..].split_once('>').map(|(name, _)| name).filter(|name| !name.is_empty());
            let name =
                name.ok_or("`<` opens the name of a symbol, as in `<if>`; `\\<` is the character")?;
            return Ok((symbol(name.into()), name.len() + 2));
        }
        ('[' | ']' | '\\', _) => return Err("put a backslash before this to mean the character"),
        _ if signs::is_empty_word(sign) => Token::Operand(Op::EmptyWord),
        _ if signs::EMPTY_SET.contains(&sign) => Token::Operand(Op::Class(Class::default())),
        ('Σ', _) => Token::Operand(Op::Any),
        ('*' | '∗' | '⋆', _) => Token::Postfix(Op::Repeat(0, None)),
        ('⁺', _) => Token::Postfix(Op::Repeat(1, None)),
        ('?', _) => Token::Postfix(Op::Repeat(0, Some(1))),
        ('+' | '|' | '∪' | '∣', _) => Token::Infix(Op::Union, 1),
        ('&' | '∩', _) => Token::Infix(Op::Intersect, 2),
        ('·' | '∘' | '⋅' | '•' | '◦', _) => Token::Infix(Op::Concat, JUXTAPOSITION),
        ('~' | '¬', _) => Token::Complement,
        ('(', _) => Token::Open,
        (')', _) => Token::Close,
        ('\u{FFFD}', _) => return Err("this is not UTF-8; save the file as UTF-8"),
        (c, _) => symbol(Symbol::Char(c)),
    };
    Ok((token, first.len_utf8()))
}

/// `pattern` is a slice of `text`.
pub(super) fn parse(
    text: &Text,
    pattern: &str,
    warnings: &mut Vec<Diagnostic>,
) -> Result<Regex, Diagnostic> {
    const NEEDS_OPERAND: &str =
        "expected a symbol, `ε`, `∅` or `(`; here `+` is union, and `⁺` or `^+` repeats";
    // An open bracket waits as `None`, with precedence 0.
    let (mut code, mut waiting) = (Vec::new(), Vec::<(Option<Op>, u8, &str)>::new());
    let reduce = |code: &mut Vec<Op>, waiting: &mut Vec<(Option<Op>, u8, &str)>, least: u8| {
        code.extend(std::iter::from_fn(|| waiting.pop_if(|entry| entry.1 >= least)?.0));
    };
    let (mut rest, mut has_operand) = (pattern.trim_start(), false);
    while !rest.is_empty() {
        let (token, length) = token(rest).map_err(|message| text.error_in(&rest[..0], message))?;
        let place = &rest[..length];
        if let Some(message) = doubt(rest.taken_since(pattern), rest, &token)
            && warnings.len() < MAX_WARNINGS
            && !warnings.iter().any(|warning| warning.message() == message)
        {
            warnings.push(text.error_in(place, message).into_warning());
        }
        let opens = matches!(token, Token::Operand(_) | Token::Complement | Token::Open);
        if !opens && !has_operand {
            return Err(text.error_in(place, NEEDS_OPERAND));
        } else if opens && has_operand {
            reduce(&mut code, &mut waiting, JUXTAPOSITION);
            waiting.push((Some(Op::Concat), JUXTAPOSITION, place));
        }
        has_operand = matches!(token, Token::Operand(_) | Token::Postfix(_) | Token::Close);
        match token {
            Token::Operand(op) | Token::Postfix(op) => code.push(op),
            Token::Infix(op, precedence) => {
                reduce(&mut code, &mut waiting, precedence);
                waiting.push((Some(op), precedence, place));
            }
            Token::Complement => waiting.push((Some(Op::Complement), JUXTAPOSITION + 1, place)),
            Token::Open => waiting.push((None, 0, place)),
            Token::Close => {
                reduce(&mut code, &mut waiting, 1);
                waiting.pop().ok_or_else(|| text.error_in(place, "this bracket closes nothing"))?;
            }
        }
        rest = rest[length..].trim_start();
    }
    if !has_operand {
        return Err(text.error_in(rest, NEEDS_OPERAND));
    }
    reduce(&mut code, &mut waiting, 1);
    if let Some((_, _, bracket)) = waiting.pop() {
        return Err(text.error_in(bracket, "this bracket is never closed"));
    }
    let classes = code
        .iter()
        .filter_map(|op| if let Op::Class(class) = op { Some(class.clone()) } else { None });
    Ok(Regex::over(Class::any_of(classes), code))
}
