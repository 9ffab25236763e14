//! Reads the steps of DRAT and LRAT proofs, in text or binary.
//!
//! A last step that the end of the file cuts off is not an error: it is left out, and the checker
//! finds the proof incomplete.

use std::fmt;
use std::io::{BufRead, BufReader, Read};

use crate::cnf::dimacs::skip_comments;
use crate::cnf::{Lit, Var};
use crate::input::{Diagnostic, Scanner, Unpacked};

const MAX_ID: u64 = i64::MAX as u64;

/// A binary proof opens with `a` or `d`. Text may open with `d` too, but has no zero byte.
pub(super) fn is_binary(content: &Unpacked<'_>) -> bool {
    let is_text = |byte: &u8| byte.is_ascii_graphic() || byte.is_ascii_whitespace();
    match content.head[..] {
        [b'a', ..] => true,
        [b'd', b' ' | b'\t', ..] => content.head.contains(&0),
        [b'd', 0, b' ', 0, ..] => !content.is_utf16(),
        [b'd', ..] => !content.head.iter().all(is_text),
        _ => false,
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Action {
    Add,
    Delete,
}

/// Names a step for users: by its line in text, else by its number.
#[derive(Clone, Copy)]
pub(super) struct Position {
    pub is_line: bool,
    pub number: u64,
}

impl fmt::Display for Position {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} {}", if self.is_line { "line" } else { "step" }, self.number)
    }
}

enum Stream<'a> {
    Text(Scanner<'a>),
    Binary { name: String, bytes: BufReader<Box<dyn Read + 'a>> },
}

pub(super) struct Steps<'a> {
    stream: Stream<'a>,
    /// Of the latest step.
    pub position: Position,
    pub id: i64,
    pub lits: Vec<Lit>,
    /// An LRAT step's hints, or the clauses that it deletes.
    pub ids: Vec<i64>,
}

/// Why a step was not read: `None` at the end of the file.
type Unread = Option<Diagnostic>;

impl<'a> Steps<'a> {
    pub fn new(content: Unpacked<'a>) -> Result<Self, Diagnostic> {
        let position = Position { is_line: !is_binary(&content), number: 0 };
        let stream = if position.is_line {
            Stream::Text(content.scan()?)
        } else {
            let bytes = BufReader::with_capacity(1 << 16, content.bytes);
            Stream::Binary { name: content.name, bytes }
        };
        Ok(Self { stream, position, id: 0, lits: Vec::new(), ids: Vec::new() })
    }

    pub fn next_drat(&mut self) -> Result<Option<Action>, Diagnostic> {
        self.step(|steps| {
            let action = steps.action()?;
            steps.read_lits()?;
            Ok(action)
        })
    }

    pub fn next_lrat(&mut self) -> Result<Option<Action>, Diagnostic> {
        self.step(|steps| {
            // Text has the number first, and for deletions too.
            if steps.position.is_line {
                steps.id = steps.number("a clause number", MAX_ID)?;
            }
            let action = steps.action()?;
            if action == Action::Add {
                if !steps.position.is_line {
                    steps.id = steps.number("a clause number", MAX_ID)?;
                }
                steps.read_lits()?;
            }
            steps.ids.clear();
            while let id @ (..=-1 | 1..) = steps.number("a clause number", MAX_ID)? {
                steps.ids.push(id);
            }
            Ok(action)
        })
    }

    fn step(
        &mut self,
        read: impl FnOnce(&mut Self) -> Result<Action, Unread>,
    ) -> Result<Option<Action>, Diagnostic> {
        self.position.number = match &mut self.stream {
            Stream::Text(scanner) => skip_comments(scanner).map(|_| scanner.line())?,
            Stream::Binary { .. } => self.position.number + 1,
        };
        read(self).map(Some).or_else(|unread| unread.map_or(Ok(None), Err))
    }

    fn action(&mut self) -> Result<Action, Unread> {
        if let Stream::Text(scanner) = &mut self.stream {
            let deletes =
                matches!(skip_comments(scanner)?, Some(b'd' | b'D')) && scanner.accept("d");
            return Ok(if deletes { Action::Delete } else { Action::Add });
        }
        match self.byte()? {
            b'a' => Ok(Action::Add),
            b'd' => Ok(Action::Delete),
            byte => {
                Err(self.error(format_args!("expected `a` or `d`, found the byte {byte:#04x}")))
            }
        }
    }

    fn read_lits(&mut self) -> Result<(), Unread> {
        self.lits.clear();
        loop {
            let number = self.number("a literal", Var::LIMIT as u64)?;
            let Some(lit) = Lit::try_from_dimacs(number as i32) else { return Ok(()) };
            self.lits.push(lit);
        }
    }

    #[inline]
    fn number(&mut self, what: &str, max: u64) -> Result<i64, Unread> {
        let (negative, magnitude) = match &mut self.stream {
            Stream::Text(scanner) => match scanner.plain_integer() {
                Some((negative, magnitude)) => (negative, magnitude.into()),
                None if skip_comments(scanner)?.is_none() => return Err(None),
                None if scanner.rest_is(b"-") => return Err(None),
                None => scanner.integer(what, max)?,
            },
            Stream::Binary { .. } => self.binary_number(what, max)?,
        };
        Ok(if negative { -magnitude.cast_signed() } else { magnitude.cast_signed() })
    }

    #[inline]
    fn binary_number(&mut self, what: &str, max: u64) -> Result<(bool, u64), Unread> {
        let mut number = 0;
        for shift in (0..63).step_by(7) {
            let byte = self.byte()?;
            number |= u64::from(byte & 0x7F) << shift;
            if byte <= 0x7F {
                if number == 1 || number / 2 > max {
                    break;
                }
                return Ok((number % 2 == 1, number / 2));
            }
        }
        Err(self.error(format_args!("a number is out of range for {what}")))
    }

    #[inline]
    fn byte(&mut self) -> Result<u8, Unread> {
        let Stream::Binary { bytes, .. } = &mut self.stream else { return Err(None) };
        match bytes.fill_buf() {
            Ok(&[byte, ..]) => {
                bytes.consume(1);
                Ok(byte)
            }
            Ok([]) => Err(None),
            Err(error) => Err(self.error(format_args!("{error}"))),
        }
    }

    #[cold]
    #[expect(clippy::unnecessary_wraps, reason = "it is always used as an `Unread`")]
    fn error(&self, message: fmt::Arguments<'_>) -> Unread {
        let name = match &self.stream {
            Stream::Text(scanner) => scanner.name(),
            Stream::Binary { name, .. } => name,
        };
        Some(Diagnostic::about_file(name, format!("{}: {message}", self.position)))
    }
}
