//! The escapes and classes of ECMAScript, and the set operations of its flag `v`.

use std::collections::BTreeSet;

use super::{Parser, Reach};
use crate::automata::regular::regex::code::control_code;
use crate::automata::regular::regex::everyday::MAX_NESTING;
use crate::automata::regular::regex::{Op, anchors, everyday_class, units};
use crate::automata::scan::Scan;
use crate::automata::{Class, Symbol};

const SPACES: &str = r"[\t-\r\u2028\u2029\uFEFF\p{Zs}]";
const NEVER_CLOSED: &str = "this class is never closed";
const BACKWARDS: &str = "a range in this class runs backwards";

/// What a character or an escape stands for.
pub(super) enum Member {
    Code(u32),
    Class(Class),
}

/// Under the flag `v`. If case is ignored, the class is closed under that, and each character of a string is
/// the first of those that are the same.
#[derive(Default)]
pub(super) struct Set {
    class: Class,
    /// None has just one character.
    strings: BTreeSet<Vec<Symbol>>,
}

/// A class of the flag `v` that is being read.
#[derive(Default)]
struct Nest {
    is_negated: bool,
    /// `None` before its first operand.
    set: Option<Set>,
    /// `&&`, `--`, or for a union nothing; `None` before its second operand.
    operator: Option<&'static str>,
}

impl Nest {
    fn add(&mut self, operand: Set) {
        self.set = Some(match (self.set.take(), self.operator) {
            (None, _) => operand,
            (Some(Set { class, strings }), Some("&&")) => Set {
                class: class.intersection(&operand.class),
                strings: &strings & &operand.strings,
            },
            (Some(Set { class, strings }), Some("--")) => Set {
                class: class.difference(&operand.class),
                strings: &strings - &operand.strings,
            },
            (Some(Set { class, mut strings }), _) => {
                strings.extend(operand.strings);
                Set { class: class.union(&operand.class), strings }
            }
        });
    }
}

fn known_class(pattern: &str) -> Class {
    everyday_class(pattern).expect("it is well formed")
}

impl Parser<'_> {
    pub(super) fn class_of(&self, member: Member) -> Class {
        match member {
            Member::Code(code) => self.range(code, code),
            Member::Class(class) => class,
        }
    }

    pub(super) fn word_characters(&self) -> Class {
        self.folded(known_class("[[:word:]]"))
    }

    /// After the backslash.
    pub(super) fn escape(&mut self, is_in_class: bool) -> Result<Member, String> {
        let start = self.rest;
        let letter = self.rest.take_char().ok_or("the pattern ends in a backslash")?;
        let class = match letter.to_ascii_lowercase() {
            'd' => Class::range('0', '9'),
            's' => known_class(SPACES),
            'w' => self.word_characters(),
            'p' if !self.is_lenient() => self.property()?,
            _ => {
                if let Some(code) = self.character_escape(letter, start, is_in_class) {
                    return Ok(Member::Code(code));
                }
                let signs =
                    if is_in_class && self.reach == Reach::Sets { "&-!#%,:;<=>@`~" } else { "" };
                let is_sign = "^$\\.*+?()[]{}|/".contains(letter) || signs.contains(letter);
                let is_free = self.is_lenient() && !(letter == 'k' && self.has_names);
                if !(is_sign || is_free || is_in_class && letter == '-') {
                    return Err(format!("`\\{letter}` is malformed, or no escape here"));
                }
                // Where no control letter follows, `\c` is a backslash and then a `c`.
                self.rest = if letter == 'c' { start } else { &start[letter.len_utf8()..] };
                return Ok(Member::Code(self.code_of(if letter == 'c' { '\\' } else { letter })));
            }
        };
        // Only the flag `v` folds a class before it takes the complement.
        let class = if self.reach == Reach::Sets { self.folded(class) } else { class };
        Ok(Member::Class(if letter.is_ascii_uppercase() { self.others(&class) } else { class }))
    }

    /// `start` is the text from `letter` on. If this is no such escape, what has been taken is undefined.
    fn character_escape(&mut self, letter: char, start: &str, is_in_class: bool) -> Option<u32> {
        match letter {
            'b' if is_in_class => Some(8),
            'c' => {
                let is_lax = is_in_class && self.is_lenient();
                let is_control =
                    |c: &char| c.is_ascii_alphabetic() || is_lax && matches!(c, '0'..='9' | '_');
                self.rest.take_char().filter(is_control).map(|c| u32::from(c) % 32)
            }
            '0'..='7' if self.is_lenient() => {
                let mut after = start;
                let code = after.take_number(8, 1, if letter < '4' { 3 } else { 2 });
                self.rest.take_bytes(self.rest.len() - after.len());
                code
            }
            '0' => (!self.rest.starts_with(|c: char| c.is_ascii_digit())).then_some(0),
            'x' => self.rest.take_number(16, 2, 2),
            'u' if !self.is_lenient() && self.rest.take("{") => {
                let code = self.rest.take_number(16, 1, usize::MAX)?;
                (self.rest.take("}") && code <= char::MAX.into()).then_some(code)
            }
            'u' => {
                let (high, mut after) = (self.rest.take_number(16, 4, 4)?, self.rest);
                let pairs = !self.is_lenient() && after.take("\\u");
                let whole = after
                    .take_number(16, 4, 4)
                    .filter(|_| pairs)
                    .and_then(|low| units::joined(high, low));
                if whole.is_some() {
                    self.rest = after;
                }
                whole.or(Some(high))
            }
            _ => control_code(letter),
        }
    }

    fn property(&mut self) -> Result<Class, String> {
        let name = self.rest.take("{").then(|| self.rest.take_through("}")).flatten();
        let name = name.ok_or("`\\p` takes a property in braces")?;
        if name.starts_with("RGI_") || ["Basic_Emoji", "Emoji_Keycap_Sequence"].contains(&name) {
            return Err(format!("`{name}` is a property of strings, and those are not supported"));
        } else if ["Cs", "Surrogate"].contains(&name.rsplit('=').next().unwrap_or(name)) {
            return Ok(Class::default());
        }
        let is_plain = name.chars().all(|c| c.is_ascii_alphanumeric() || "_=".contains(c));
        let class = everyday_class(&format!("[\\p{{{name}}}]")).ok().filter(|_| is_plain);
        class.ok_or_else(|| format!("Unicode has no property `{name}`"))
    }

    fn member(&mut self) -> Result<Member, String> {
        match self.rest.take_char().ok_or(NEVER_CLOSED)? {
            '\\' => self.escape(true),
            c => Ok(Member::Code(self.code_of(c))),
        }
    }

    /// After the bracket, without the flag `v`.
    pub(super) fn class(&mut self) -> Result<Class, String> {
        let (is_negated, mut parts) = (self.rest.take("^"), Vec::new());
        while !self.rest.take("]") {
            let first = self.member()?;
            if self.rest.starts_with("-]") || !self.rest.take("-") {
                parts.push(self.class_of(first));
                continue;
            }
            match (first, self.member()?) {
                (Member::Code(low), Member::Code(high)) if low > high => {
                    return Err(BACKWARDS.to_owned());
                }
                (Member::Code(low), Member::Code(high)) => parts.push(self.range(low, high)),
                _ if !self.is_lenient() => return Err("a range cannot end in a class".to_owned()),
                (first, last) => {
                    parts.extend([
                        self.class_of(first),
                        Class::range('-', '-'),
                        self.class_of(last),
                    ]);
                }
            }
        }
        let class = self.folded(Class::any_of(parts));
        Ok(if is_negated { self.others(&class) } else { class })
    }

    /// After the bracket, with the flag `v`.
    pub(super) fn set(&mut self) -> Result<Set, String> {
        let mut nest = Nest { is_negated: self.rest.take("^"), ..Nest::default() };
        let mut outer = Vec::new();
        loop {
            if self.rest.take("]") {
                let mut set = nest.set.unwrap_or_default();
                if nest.is_negated && !set.strings.is_empty() {
                    return Err("a negated class cannot have strings".to_owned());
                } else if nest.is_negated {
                    set.class = self.others(&set.class);
                }
                let Some(around) = outer.pop() else { return Ok(set) };
                nest = around;
                nest.add(set);
                continue;
            }
            if nest.set.is_some() {
                let operator =
                    ["&&", "--"].into_iter().find(|sign| self.rest.take(sign)).unwrap_or("");
                if *nest.operator.get_or_insert(operator) != operator {
                    return Err("a class has one kind of operation; use brackets".to_owned());
                }
            }
            if !self.rest.take("[") {
                nest.add(self.set_operand()?);
            } else if outer.len() < MAX_NESTING as usize {
                let inner = Nest { is_negated: self.rest.take("^"), ..Nest::default() };
                outer.push(std::mem::replace(&mut nest, inner));
            } else {
                return Err(format!("classes may be nested {MAX_NESTING} deep"));
            }
        }
    }

    fn set_member(&mut self) -> Result<Member, String> {
        let is_doubled = matches!(self.rest.as_bytes(), [a, b, ..] if a == b && b"&!#$%*+,.:;<=>?@^`~".contains(a));
        if is_doubled || self.rest.starts_with(|c| "()[]{}/-|".contains(c)) {
            return Err("with the flag `v`, a sign in this class needs a backslash".to_owned());
        }
        self.member()
    }

    fn set_character(&mut self) -> Result<u32, String> {
        match self.set_member()? {
            Member::Code(code) => Ok(code),
            Member::Class(_) => Err("a class stands where a character must".to_owned()),
        }
    }

    fn set_operand(&mut self) -> Result<Set, String> {
        if self.rest.take("\\q{") {
            return self.strings();
        }
        let class = match self.set_member()? {
            Member::Code(low) if !self.rest.starts_with("--") && self.rest.take("-") => {
                let high = self.set_character()?;
                (low <= high).then(|| self.range(low, high)).ok_or(BACKWARDS)?
            }
            member => self.class_of(member),
        };
        Ok(Set { class: self.folded(class), ..Set::default() })
    }

    /// After `\q{`.
    fn strings(&mut self) -> Result<Set, String> {
        let mut set = Set::default();
        loop {
            let mut classes = Vec::new();
            while !self.rest.starts_with(['|', '}']) {
                let code = self.set_character()?;
                classes.push(self.folded(self.range(code, code)));
            }
            match &classes[..] {
                [only] => set.class.include(only),
                _ => set.strings.extend(
                    classes.iter().map(|class| class.symbols().next()).collect::<Option<Vec<_>>>(),
                ),
            }
            if self.rest.take_char() == Some('}') {
                return Ok(set);
            }
        }
    }

    pub(super) fn code_of_set(&self, set: Set) -> Vec<Op> {
        let string = |symbols: &Vec<Symbol>| {
            let classes =
                symbols.iter().map(|symbol| vec![Op::Class(self.folded(Class::of(symbol)))]);
            classes.fold(vec![Op::EmptyWord], anchors::both)
        };
        set.strings.iter().map(string).fold(vec![Op::Class(set.class)], anchors::either)
    }
}
