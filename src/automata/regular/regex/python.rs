//! Patterns as the module `re` of Python 3.11 reads them from a `str`.

use super::code::{Code, control_code, take_around, take_bounds};
use super::dialect::BACKREFERENCE;
use super::everyday::Fault;
use super::folding::Folding;
use super::{Greed, Op, anchors, everyday_class};
use crate::automata::Class;
use crate::automata::scan::Scan;

/// The letters of the flags that are on.
#[derive(Clone)]
struct Flags(String);

/// What a character or an escape stands for.
enum Member {
    Code(u32),
    /// Ignoring case does not widen it.
    Category(Class),
}

struct Parser<'a> {
    rest: &'a str,
    flags: Flags,
    /// With each open group, the flags around it and what it does to its content.
    code: Code<(Flags, Option<Op>)>,
}

/// `flags` are letters as in `(?ai)`; `p` allows `\p{...}`, as the module `regex` does.
pub(super) fn parse(pattern: &str, flags: &str) -> Result<Vec<Op>, Fault> {
    let mut parser = Parser { rest: pattern, flags: Flags(flags.to_owned()), code: Code::new() };
    while !parser.rest.is_empty() {
        let at = pattern.len() - parser.rest.len();
        parser.piece().map_err(|message| (at, message))?;
    }
    parser.code.finish().map_err(|message| (pattern.len(), message.to_owned()))
}

/// Of some code: the fewest and the most characters that it reads, and whether it may repeat an empty match.
#[derive(Clone, Copy)]
pub(super) struct Width {
    pub least: u64,
    pub most: u64,
    pub repeats_empty: bool,
}

impl Width {
    pub fn of(code: &[Op]) -> Self {
        let exactly = |length| Self { least: length, most: length, repeats_empty: false };
        let mut stack = Vec::<Self>::new();
        for op in code {
            let mut pop = || stack.pop().expect("the parser gives each operator its operands");
            let width = match *op {
                Op::Class(_) | Op::Any => exactly(1),
                Op::EmptyWord | Op::Look(_) => exactly(0),
                Op::Around { .. } => {
                    pop();
                    exactly(0)
                }
                Op::Atomic | Op::Complement => pop(),
                Op::Concat => pop().combine(pop(), u64::saturating_add, u64::saturating_add),
                Op::Union | Op::Intersect => pop().combine(pop(), u64::min, u64::max),
                Op::Repeat(least, most) | Op::Ranked(least, most, _) => {
                    let body = pop();
                    let has_choice = most.is_none_or(|most| most > least.max(1));
                    Self {
                        least: body.least.saturating_mul(least.into()),
                        most: body.most.saturating_mul(most.map_or(u64::MAX, u64::from)),
                        repeats_empty: body.repeats_empty || body.least == 0 && has_choice,
                    }
                }
            };
            stack.push(width);
        }
        stack[0]
    }

    fn combine(self, other: Self, least: fn(u64, u64) -> u64, most: fn(u64, u64) -> u64) -> Self {
        Self {
            least: least(self.least, other.least),
            most: most(self.most, other.most),
            repeats_empty: self.repeats_empty || other.repeats_empty,
        }
    }
}

impl Parser<'_> {
    fn has(&self, flag: char) -> bool {
        self.flags.0.contains(flag)
    }

    fn folded(&self, class: Class) -> Class {
        match (self.has('i'), self.has('a')) {
            (false, _) => class,
            (true, true) => Folding::Ascii.close(&class),
            (true, false) => Folding::CapitalOfSmall.close(&class),
        }
    }

    fn category(&self, letter: char) -> Class {
        let pattern = match (letter, self.has('a')) {
            ('d', true) => "[0-9]",
            ('d', false) => r"\p{Nd}",
            ('s', true) => r"[\t-\r ]",
            ('s', false) => r"[\s\x1C-\x1F]",
            (_, true) => "[[:word:]]",
            (_, false) => r"[\p{L}\p{N}_]",
        };
        everyday_class(pattern).expect("it is well formed")
    }

    fn piece(&mut self) -> Result<(), String> {
        if let Some(bounds) = take_bounds(&mut self.rest, true) {
            let is_possessive = self.rest.take("+");
            let is_lazy = !is_possessive && self.rest.take("?");
            self.code.repeat(bounds, if is_lazy { Greed::Lazy } else { Greed::Greedy })?;
            return if is_possessive { self.apply(Op::Atomic, false) } else { Ok(()) };
        }
        let first = self.rest.take_char().expect("the pattern has not ended");
        if let Some(anchor) = self.anchor(first) {
            self.code.piece(anchor, false);
            return Ok(());
        }
        let class = match first {
            ' ' | '\t'..='\r' if self.has('x') => return Ok(()),
            '#' if self.has('x') => {
                self.rest.take_while(|c| c != '\n');
                return Ok(());
            }
            '|' => {
                self.code.end_alternative();
                return Ok(());
            }
            '(' => return self.open(),
            ')' => {
                let op;
                (self.flags, op) = self.code.close()?;
                return op.map_or(Ok(()), |op| self.apply(op, true));
            }
            '[' => self.class()?,
            '.' if self.has('s') => Class::unicode(),
            '.' => in_line(),
            '\\' => match self.escape(false)? {
                Member::Code(code) => self.folded(Class::of_codes(code, code)),
                Member::Category(class) => class,
            },
            c => self.folded(Class::range(c, c)),
        };
        self.code.piece([Op::Class(class)], true);
        Ok(())
    }

    fn anchor(&mut self, first: char) -> Option<Vec<Op>> {
        Some(match first {
            '^' | '$' if self.has('m') => anchors::line_edge(in_line(), first == '^'),
            '^' => anchors::edge(true),
            // It also holds before a line feed that ends the word.
            '$' => {
                let line_feed = vec![Op::Class(Class::range('\n', '\n'))];
                let mut last = anchors::both(line_feed, anchors::edge(false));
                last.push(Op::Around { is_behind: false, is_negated: false });
                anchors::either(anchors::edge(false), last)
            }
            '\\' if self.rest.take("A") => anchors::edge(true),
            '\\' if self.rest.take("Z") || self.rest.take("z") => anchors::edge(false),
            '\\' if self.rest.take("b") => anchors::word_boundary(&self.category('w'), true),
            // It does not hold in the empty word.
            '\\' if self.rest.take("B") => {
                let [behind, ahead] =
                    [true, false].map(|side| anchors::beside(Op::Any, side, true));
                anchors::both(
                    anchors::word_boundary(&self.category('w'), false),
                    anchors::either(behind, ahead),
                )
            }
            _ => return None,
        })
    }

    /// Makes the last piece an assertion, or atomic.
    fn apply(&mut self, op: Op, may_repeat: bool) -> Result<(), String> {
        let width = Width::of(self.code.last_piece());
        match op {
            Op::Around { is_behind: true, .. } if width.least != width.most => {
                Err("in Python, a look-behind must have a fixed width".to_owned())
            }
            // Which match comes first then depends on how the engine ends such a loop.
            Op::Atomic if width.repeats_empty => Err(
                "an atomic group or possessive repeat is not supported where it repeats what may be empty".to_owned(),
            ),
            _ => {
                self.code.apply(op, may_repeat);
                Ok(())
            }
        }
    }

    fn open(&mut self) -> Result<(), String> {
        let outer = self.flags.clone();
        if !self.rest.take("?") {
            return self.code.open((outer, None));
        }
        let op = take_around(&mut self.rest).or_else(|| self.rest.take(">").then_some(Op::Atomic));
        if op.is_some() {
            return self.code.open((outer, op));
        } else if self.rest.take("#") {
            self.rest.take_through(")").ok_or("this comment never ends")?;
            return Ok(());
        } else if self.rest.take("P=") {
            return Err(BACKREFERENCE.to_owned());
        } else if self.rest.take("(") {
            return Err(
                "a conditional is a backreference to a group, and is not supported".to_owned()
            );
        } else if self.rest.take("P<") {
            let name = self.rest.take_while(|c| c.is_alphanumeric() || c == '_');
            if name.is_empty() || !self.rest.take(">") {
                return Err("this group's name is malformed".to_owned());
            }
            return self.code.open((outer, None));
        }
        let on = self.rest.take_while(|c| "aimsux".contains(c));
        let off =
            if self.rest.take("-") { self.rest.take_while(|c| "imsx".contains(c)) } else { "" };
        self.flags.0.retain(|flag| {
            !(off.contains(flag) || on.contains(flag) || flag == 'a' && on.contains('u'))
        });
        self.flags.0 += on;
        match self.rest.take_char() {
            Some(':') => self.code.open((outer, None)),
            Some(')') if !on.is_empty() && off.is_empty() && self.code.is_at_start() => Ok(()),
            Some(')') => Err("flags for the whole pattern must be at its start".to_owned()),
            _ => Err("Python has no such group".to_owned()),
        }
    }

    /// After the bracket.
    fn class(&mut self) -> Result<Class, String> {
        let is_negated = self.rest.take("^");
        let (mut ranges, mut categories) = (Vec::new(), Vec::new());
        // A first `]` is itself.
        while ranges.len() + categories.len() == 0 || !self.rest.take("]") {
            let first = self.member()?;
            let is_range = !self.rest.starts_with("-]") && self.rest.take("-");
            match (first, is_range.then(|| self.member()).transpose()?) {
                (Member::Category(class), None) => categories.push(class),
                (Member::Code(code), None) => ranges.push(Class::of_codes(code, code)),
                (Member::Code(low), Some(Member::Code(high))) if low <= high => {
                    ranges.push(Class::of_codes(low, high));
                }
                _ => {
                    return Err(
                        "a range in this class runs backwards, or ends in a class".to_owned()
                    );
                }
            }
        }
        let class = self.folded(Class::any_of(ranges)).union(&Class::any_of(categories));
        Ok(if is_negated { Class::unicode().difference(&class) } else { class })
    }

    fn member(&mut self) -> Result<Member, String> {
        match self.rest.take_char().ok_or("this class is never closed")? {
            '\\' => self.escape(true),
            c => Ok(Member::Code(c.into())),
        }
    }

    /// After the backslash.
    fn escape(&mut self, is_in_class: bool) -> Result<Member, String> {
        // Outside a class, one or two digits are the number of a group.
        let octal_digits = if is_in_class || self.rest.starts_with('0') { 1 } else { 3 };
        if let Some(code) = self.rest.take_number(8, octal_digits, 3) {
            return if code <= 0o377 {
                Ok(Member::Code(code))
            } else {
                Err("an octal escape ends at 377".to_owned())
            };
        }
        let letter = self.rest.take_char().ok_or("the pattern ends in a backslash")?;
        let code = match letter {
            'd' | 's' | 'w' => return Ok(Member::Category(self.category(letter))),
            'D' | 'S' | 'W' => {
                let class = self.category(letter.to_ascii_lowercase());
                return Ok(Member::Category(Class::unicode().difference(&class)));
            }
            '1'..='9' if !is_in_class => return Err(BACKREFERENCE.to_owned()),
            'p' | 'P' if self.has('p') && self.rest.take("{") => {
                let name = self.rest.take_through("}").ok_or("this property is never closed")?;
                return everyday_class(&format!("[\\{letter}{{{name}}}]")).map(Member::Category);
            }
            'N' => return Err("a character by its name is not supported; use `\\u`".to_owned()),
            'a' => Some(7),
            'b' => Some(8),
            'x' => self.rest.take_number(16, 2, 2),
            'u' => self.rest.take_number(16, 4, 4),
            'U' => self.rest.take_number(16, 8, 8).filter(|&code| code <= char::MAX.into()),
            _ if letter.is_ascii_alphanumeric() => control_code(letter),
            _ => Some(letter.into()),
        };
        code.map(Member::Code)
            .ok_or_else(|| format!("`\\{letter}` is malformed, or no escape in Python"))
    }
}

fn in_line() -> Class {
    Class::unicode().difference(&Class::range('\n', '\n'))
}
