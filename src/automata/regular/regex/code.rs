//! Postfix code, as a parser writes it while it goes through a pattern from left to right.

use super::everyday::MAX_NESTING;
use super::{Greed, Op};
use crate::automata::scan::Scan;

/// The pattern, or a group of it, that is being read.
#[derive(Default)]
struct Level {
    /// Where its code starts, and where that of its last piece does.
    start: usize,
    last_piece: usize,
    /// How many operands the alternative at hand has on the stack: its last piece, and all before that.
    operands: u8,
    has_earlier_alternative: bool,
    may_repeat: bool,
}

/// `T` is what the parser wants back when a group ends.
pub(super) struct Code<T> {
    ops: Vec<Op>,
    level: Level,
    outer: Vec<(Level, T)>,
}

impl<T> Code<T> {
    pub fn new() -> Self {
        Self { ops: Vec::new(), level: Level::default(), outer: Vec::new() }
    }

    pub fn is_at_start(&self) -> bool {
        self.ops.is_empty() && self.outer.is_empty()
    }

    fn begin_piece(&mut self) {
        if self.level.operands == 2 {
            self.ops.push(Op::Concat);
        }
        self.level.operands = (self.level.operands + 1).min(2);
        self.level.last_piece = self.ops.len();
    }

    pub fn piece(&mut self, ops: impl IntoIterator<Item = Op>, may_repeat: bool) {
        self.begin_piece();
        self.ops.extend(ops);
        self.level.may_repeat = may_repeat;
    }

    pub fn last_piece(&self) -> &[Op] {
        &self.ops[self.level.last_piece..]
    }

    /// Applies an operator to the last piece.
    pub fn apply(&mut self, op: Op, may_repeat: bool) {
        self.ops.push(op);
        self.level.may_repeat = may_repeat;
    }

    pub fn repeat(&mut self, (least, most): Bounds, greed: Greed) -> Result<(), &'static str> {
        if !self.level.may_repeat {
            return Err("there is nothing here to repeat");
        } else if most.is_some_and(|most| most < least) {
            return Err("the numbers of this repeat are out of order");
        }
        self.apply(Op::Ranked(least, most, greed), false);
        Ok(())
    }

    pub fn end_alternative(&mut self) {
        match std::mem::take(&mut self.level.operands) {
            0 => self.ops.push(Op::EmptyWord),
            1 => {}
            _ => self.ops.push(Op::Concat),
        }
        if self.level.has_earlier_alternative {
            self.ops.push(Op::Union);
        }
        (self.level.has_earlier_alternative, self.level.may_repeat) = (true, false);
    }

    pub fn open(&mut self, note: T) -> Result<(), String> {
        if self.outer.len() >= MAX_NESTING as usize {
            return Err(format!("groups may be nested {MAX_NESTING} deep"));
        }
        self.begin_piece();
        let inner = Level { start: self.ops.len(), ..Level::default() };
        self.outer.push((std::mem::replace(&mut self.level, inner), note));
        Ok(())
    }

    /// The group becomes the last piece.
    pub fn close(&mut self) -> Result<T, &'static str> {
        self.end_alternative();
        let (outer, note) = self.outer.pop().ok_or("this bracket closes nothing")?;
        self.level = Level { last_piece: self.level.start, may_repeat: true, ..outer };
        Ok(note)
    }

    pub fn finish(mut self) -> Result<Vec<Op>, &'static str> {
        self.end_alternative();
        if self.outer.is_empty() { Ok(self.ops) } else { Err("a bracket is never closed") }
    }
}

/// The least and the most rounds of a repeat.
pub(in crate::automata) type Bounds = (u32, Option<u32>);

/// Takes `*`, `+`, `?` or a counted repeat. Only Python lets that `start_bare`, as `{,3}` does.
pub(super) fn take_bounds(rest: &mut &str, may_start_bare: bool) -> Option<Bounds> {
    let mut after = *rest;
    let bounds = match after.take_char()? {
        '*' => (0, None),
        '+' => (1, None),
        '?' => (0, Some(1)),
        '{' => {
            let least = after.take_number(10, 1, usize::MAX);
            let bounds = if after.take(",") {
                (least.or(may_start_bare.then_some(0))?, after.take_number(10, 1, usize::MAX))
            } else {
                (least?, least)
            };
            after.take("}").then_some(bounds)?
        }
        _ => return None,
    };
    *rest = after;
    Some(bounds)
}

/// Takes what follows the `(?` of a look-around.
pub(super) fn take_around(rest: &mut &str) -> Option<Op> {
    let opener = ["=", "!", "<=", "<!"].into_iter().find(|opener| rest.take(opener))?;
    Some(Op::Around { is_behind: opener.starts_with('<'), is_negated: opener.ends_with('!') })
}

/// The control character that `\t`, `\n`, `\v`, `\f` or `\r` stands for.
pub(in crate::automata) fn control_code(letter: char) -> Option<u32> {
    "tnvfr".find(letter).map(|place| u32::from('\t') + place as u32)
}
