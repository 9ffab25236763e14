//! Patterns as ECMAScript reads them (ECMA-262, section 22.2), with what its Annex B allows to a pattern that
//! has neither the flag `u` nor `v`.

mod classes;

use super::code::{Code, take_around, take_bounds};
use super::dialect::BACKREFERENCE;
use super::everyday::Fault;
use super::folding::Folding;
use super::{Greed, Op, Regex, anchors, units};
use crate::automata::Class;
use crate::automata::scan::Scan;
use crate::input::{Diagnostic, Text};

const FLAGS: &str = "dgimsuvy";

/// The flags that a group can change.
#[derive(Clone, Copy)]
struct Modes {
    ignores_case: bool,
    is_multiline: bool,
    dot_is_all: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Reach {
    /// Neither `u` nor `v`: code units, and lenient syntax.
    Units,
    Unicode,
    /// The flag `v`.
    Sets,
}

struct Parser<'a> {
    rest: &'a str,
    reach: Reach,
    modes: Modes,
    /// How many groups capture, and whether one has a name. That decides what `\1` and `\k` are.
    captures: u32,
    has_names: bool,
    /// With each open group, the modes around it and what it does to its content.
    code: Code<(Modes, Option<Op>)>,
}

/// Each character that is not escaped, with its offset, and whether it is inside a class.
pub(super) fn unescaped(pattern: &str) -> impl Iterator<Item = (usize, char, bool)> {
    let (mut is_escaped, mut is_in_class) = (false, false);
    pattern.char_indices().filter_map(move |(at, c)| {
        if std::mem::take(&mut is_escaped) {
            return None;
        }
        let was_in_class = is_in_class;
        match c {
            '\\' => is_escaped = true,
            '[' | ']' => is_in_class = c == '[',
            _ => {}
        }
        Some((at, c, was_in_class))
    })
}

/// Reads `/PATTERN/FLAGS`, or a bare pattern as `new RegExp` takes it. It is a slice of `text`.
pub(super) fn parse(text: &Text, literal: &str) -> Result<Regex, Diagnostic> {
    let (body, flags) = match literal.strip_prefix('/') {
        Some(rest) => {
            let end = unescaped(rest).find(|&(_, c, is_in_class)| c == '/' && !is_in_class);
            let (end, ..) =
                end.ok_or_else(|| text.error_in(&literal[..1], "no `/` ends this pattern"))?;
            (&rest[..end], rest[end + 1..].trim_end())
        }
        None => (literal, &literal[..0]),
    };
    for (at, flag) in flags.char_indices() {
        let message = if !FLAGS.contains(flag) {
            format!("the flags are `{FLAGS}`; a `/` within the pattern is written `\\/`")
        } else if flags[..at].contains(flag)
            || flags[..at].contains(['u', 'v']) && "uv".contains(flag)
        {
            "this flag is given twice, or `u` together with `v`".to_owned()
        } else {
            continue;
        };
        return Err(text.error_in(&flags[at..at + flag.len_utf8()], message));
    }
    let is_in_units = !flags.contains(['u', 'v']);
    let spelled = if is_in_units { units::spelled(body) } else { body.to_owned() };
    let code = Parser::new(&spelled, flags).read().map_err(|(at, message)| {
        // Each code unit has become one character.
        let width = |c: char| if is_in_units { c.len_utf16() } else { 1 };
        let offsets = body.char_indices().flat_map(|(at, c)| std::iter::repeat_n(at, width(c)));
        let at = { offsets }.nth(spelled[..at].chars().count()).unwrap_or(body.len());
        text.error_in(&body[at..at], message)
    })?;
    Ok(Regex { is_in_units, is_sticky: flags.contains('y'), ..Regex::over_unicode(code) })
}

impl<'a> Parser<'a> {
    fn new(pattern: &'a str, flags: &str) -> Self {
        let (mut captures, mut has_names) = (0, false);
        for (at, ..) in unescaped(pattern).filter(|&(_, c, is_in_class)| c == '(' && !is_in_class) {
            let name = pattern[at..].strip_prefix("(?<");
            let is_named = name.is_some_and(|name| !name.starts_with(['=', '!']));
            has_names |= is_named;
            captures += u32::from(is_named || !pattern[at..].starts_with("(?"));
        }
        let [ignores_case, is_multiline, dot_is_all, is_unicode, has_sets] =
            ['i', 'm', 's', 'u', 'v'].map(|flag| flags.contains(flag));
        let reach = match (is_unicode, has_sets) {
            (_, true) => Reach::Sets,
            (true, _) => Reach::Unicode,
            _ => Reach::Units,
        };
        let modes = Modes { ignores_case, is_multiline, dot_is_all };
        Self { rest: pattern, reach, modes, captures, has_names, code: Code::new() }
    }

    fn read(mut self) -> Result<Vec<Op>, Fault> {
        let length = self.rest.len();
        while !self.rest.is_empty() {
            let at = length - self.rest.len();
            self.piece().map_err(|message| (at, message))?;
        }
        self.code.finish().map_err(|message| (length, message.to_owned()))
    }

    fn is_lenient(&self) -> bool {
        self.reach == Reach::Units
    }

    fn range(&self, low: u32, high: u32) -> Class {
        if self.is_lenient() { units::range(low, high) } else { Class::of_codes(low, high) }
    }

    fn code_of(&self, c: char) -> u32 {
        if self.is_lenient() { units::code(c) } else { c.into() }
    }

    fn others(&self, class: &Class) -> Class {
        if self.is_lenient() { units::all() } else { Class::unicode() }.difference(class)
    }

    fn folded(&self, class: Class) -> Class {
        match self.reach {
            _ if !self.modes.ignores_case => class,
            Reach::Units => Folding::Capital.close(&class),
            Reach::Unicode | Reach::Sets => Folding::Simple.close(&class),
        }
    }

    fn in_line(&self) -> Class {
        self.others(
            &"\n\r\u{2028}\u{2029}".chars().map(crate::automata::Symbol::Char).collect::<Class>(),
        )
    }

    fn piece(&mut self) -> Result<(), String> {
        if let Some(bounds) = take_bounds(&mut self.rest, false) {
            let greed = if self.rest.take("?") { Greed::Lazy } else { Greed::Greedy };
            return Ok(self.code.repeat(bounds, greed)?);
        }
        let first = self.rest.take_char().expect("the pattern has not ended");
        let class = match first {
            '|' => {
                self.code.end_alternative();
                return Ok(());
            }
            '(' => return self.open(),
            ')' => return self.close(),
            '^' | '$' => {
                let anchor = if self.modes.is_multiline {
                    anchors::line_edge(self.in_line(), first == '^')
                } else {
                    anchors::edge(first == '^')
                };
                self.code.piece(anchor, false);
                return Ok(());
            }
            '\\' if self.rest.starts_with(['b', 'B']) => {
                let is_wanted = self.rest.take_char() == Some('b');
                self.code.piece(anchors::word_boundary(&self.word_characters(), is_wanted), false);
                return Ok(());
            }
            '\\' if self.is_at_backreference() => return Err(BACKREFERENCE.to_owned()),
            '\\' => {
                let member = self.escape(false)?;
                self.folded(self.class_of(member))
            }
            '[' if self.reach == Reach::Sets => {
                let set = self.set()?;
                let code = self.code_of_set(set);
                self.code.piece(code, true);
                return Ok(());
            }
            '[' => self.class()?,
            '.' if self.modes.dot_is_all => self.others(&Class::default()),
            '.' => self.in_line(),
            '{' | '}' | ']' if !self.is_lenient() => {
                return Err("with the flag `u` or `v`, this needs a backslash".to_owned());
            }
            c => self.folded(Class::range(c, c)),
        };
        self.code.piece([Op::Class(class)], true);
        Ok(())
    }

    /// After a backslash. In a lenient pattern, a number beyond the groups is an octal escape.
    fn is_at_backreference(&self) -> bool {
        let number =
            { self.rest }.take_number(10, 1, usize::MAX).filter(|_| !self.rest.starts_with('0'));
        number.is_some_and(|number| number <= self.captures)
            || self.has_names && self.rest.starts_with("k<")
    }

    fn open(&mut self) -> Result<(), String> {
        let (outer, mut around) = (self.modes, None);
        if self.rest.take("?") {
            around = take_around(&mut self.rest);
            if around.is_none() && self.rest.take("<") {
                let name = self
                    .rest
                    .take_while(|c| c.is_alphanumeric() || "_$".contains(c) || !c.is_ascii());
                if name.is_empty() || !self.rest.take(">") {
                    return Err("this group's name is malformed".to_owned());
                }
            } else if around.is_none() {
                self.change_modes()?;
            }
        }
        self.code.open((outer, around))
    }

    /// Reads the `i-m:` of `(?i-m:`.
    fn change_modes(&mut self) -> Result<(), &'static str> {
        let mut is_on = true;
        loop {
            match self.rest.take_char() {
                Some(':') => return Ok(()),
                Some('-') if is_on => is_on = false,
                Some('i') => self.modes.ignores_case = is_on,
                Some('m') => self.modes.is_multiline = is_on,
                Some('s') => self.modes.dot_is_all = is_on,
                _ => return Err("JavaScript has no such group"),
            }
        }
    }

    fn close(&mut self) -> Result<(), String> {
        let around;
        (self.modes, around) = self.code.close()?;
        if let Some(op @ Op::Around { is_behind, .. }) = around {
            self.code.apply(op, self.reach == Reach::Units && !is_behind);
        }
        Ok(())
    }
}
