//! Splits a stream of text into words and integers in constant memory, counting lines.
//!
//! Lines may be of any length and end in LF, CRLF or CR. The buffer always holds some text behind
//! the cursor and ahead of it, which is all that a word or an error's excerpt needs.

use std::io::{self, Read};

use super::diagnostic::{Excerpt, is_line_end};
use super::{Bytes, Diagnostic};

const BUFFER: usize = 1 << 16;
/// Text kept behind and ahead of the cursor, and so the longest word.
const MARGIN: usize = 256;

/// Where a word starts. Its line can be shown until the scanner is a [`MARGIN`] further on.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Place {
    offset: u64,
    line_start: u64,
    pub(crate) line: u64,
}

pub(crate) struct Scanner<'a> {
    name: String,
    text: Bytes<'a>,
    buffer: Box<[u8]>,
    cursor: usize,
    filled: usize,
    at_end: bool,
    /// A read error, which every later call reports again.
    failure: Option<io::Error>,
    /// Offsets in the stream of the buffer and of the current line.
    buffer_start: u64,
    line_start: u64,
    line: u64,
}

/// The length of the space that `text` starts with, or 0. Besides ASCII's spaces these are the
/// no-break space of pasted text, and the end and byte-order marks of files joined together.
fn space_length(text: &[u8]) -> usize {
    match text {
        [b' ' | b'\t'..=b'\r' | 0x1A, ..] => 1,
        [0xC2, 0xA0, ..] => 2,
        [0xEF, 0xBB, 0xBF, ..] => 3,
        _ => 0,
    }
}

/// How many digits the eight bytes start with, and their value.
#[inline]
fn leading_digits(bytes: [u8; 8]) -> (usize, u64) {
    const LANES: u64 = 0x0101_0101_0101_0101;
    let digits = u64::from_le_bytes(bytes) ^ (0x30 * LANES);
    let over_nine = (digits.wrapping_add(0x76 * LANES) | digits) & (0x80 * LANES);
    let count = over_nine.trailing_zeros() / 8;
    let ones = digits.wrapping_shl(64 - 8 * count);
    let pairs = (ones.wrapping_mul(10 << 8 | 1) >> 8) & 0x00FF_00FF_00FF_00FF;
    let quads = (pairs.wrapping_mul(100 << 16 | 1) >> 16) & 0x0000_FFFF_0000_FFFF;
    (count as usize, quads.wrapping_mul(10_000 << 32 | 1) >> 32)
}

impl<'a> Scanner<'a> {
    pub(super) fn new(name: String, text: Bytes<'a>) -> Self {
        Self {
            name,
            text,
            buffer: vec![0; BUFFER].into(),
            cursor: 0,
            filled: 0,
            at_end: false,
            failure: None,
            buffer_start: 0,
            line_start: 0,
            line: 1,
        }
    }

    pub(crate) fn name(&self) -> &str {
        &self.name
    }

    pub(crate) fn line(&self) -> u64 {
        self.line
    }

    pub(crate) fn place(&self) -> Place {
        let offset = self.buffer_start + self.cursor as u64;
        Place { offset, line_start: self.line_start, line: self.line }
    }

    /// The fast path: an integer of up to eight digits, at the cursor or after one space or LF.
    /// Consumes nothing if the text is anything else. It stops right after the digits, as
    /// [`Self::integer`] does, so that either can go on from the other.
    #[inline]
    pub(crate) fn plain_integer(&mut self) -> Option<(bool, u32)> {
        let ahead: &[u8; 16] = self.buffer[..self.filled].get(self.cursor..)?.first_chunk()?;
        let is_on_next_line = ahead[0] == b'\n';
        let gap = usize::from(is_on_next_line || ahead[0] == b' ');
        let sign = usize::from(ahead[gap] == b'-');
        let (count, value) = leading_digits(*ahead[gap + sign..].first_chunk()?);
        let is_minus_zero = value < sign as u64;
        let is_whole_word = matches!(ahead[gap + sign + count], b' ' | b'\n' | b'\r');
        if count == 0 || is_minus_zero || !is_whole_word {
            return None;
        }
        self.cursor += gap;
        if is_on_next_line {
            self.start_line();
        }
        self.cursor += sign + count;
        Some((sign == 1, value as u32))
    }

    /// Moves to the next word, on any line, and gives its first byte; `None` at the end.
    pub(crate) fn next_word(&mut self) -> Result<Option<u8>, Diagnostic> {
        loop {
            if let Some(first) = self.next_word_on_line()? {
                return Ok(Some(first));
            }
            match self.ahead() {
                [] => return Ok(None),
                [b'\r', b'\n', ..] => self.cursor += 2,
                _ => self.cursor += 1,
            }
            self.start_line();
        }
    }

    /// Moves to the next word of this line and gives its first byte; `None` at the line's end.
    pub(crate) fn next_word_on_line(&mut self) -> Result<Option<u8>, Diagnostic> {
        loop {
            self.fill()?;
            let first = self.ahead().first().copied().filter(|&byte| !is_line_end(byte));
            let space = space_length(self.ahead());
            if first.is_none() || space == 0 {
                return Ok(first);
            }
            self.cursor += space;
        }
    }

    /// Moves to the end of the line.
    pub(crate) fn skip_line(&mut self) -> Result<(), Diagnostic> {
        loop {
            self.fill()?;
            let end = self.ahead().iter().position(|&byte| is_line_end(byte));
            if end.is_some() || self.ahead().is_empty() {
                self.cursor += end.unwrap_or(0);
                return Ok(());
            }
            self.cursor = self.filled;
        }
    }

    /// The word at the cursor, which stays there.
    pub(crate) fn word(&self) -> &[u8] {
        let ahead = &self.ahead()[..self.ahead().len().min(MARGIN)];
        let end = (0..ahead.len()).find(|&index| space_length(&ahead[index..]) > 0);
        &ahead[..end.unwrap_or(ahead.len())]
    }

    /// Whether only spaces lie between the start of the line and the cursor.
    pub(crate) fn is_first_on_line(&self) -> bool {
        let start = self.line_start.saturating_sub(self.buffer_start) as usize;
        let mut before = &self.buffer[start..self.cursor];
        while let space @ 1.. = space_length(before) {
            before = &before[space..];
        }
        before.is_empty()
    }

    /// Consumes the word at the cursor, however long it is.
    pub(crate) fn take_long_word(&mut self) -> Result<Vec<u8>, Diagnostic> {
        let mut whole = Vec::new();
        while !self.word().is_empty() {
            let part = self.word();
            whole.extend(part);
            self.cursor += part.len();
            self.fill()?;
        }
        Ok(whole)
    }

    /// Consumes the first `count` bytes of the word at the cursor.
    pub(crate) fn advance(&mut self, count: usize) {
        self.cursor += count;
    }

    /// Whether `text` is all that is left of the file.
    pub(crate) fn rest_is(&self, text: &[u8]) -> bool {
        self.at_end && self.ahead() == text
    }

    /// Consumes the word at the cursor if it is `keyword`, in either letter case.
    pub(crate) fn accept(&mut self, keyword: &str) -> bool {
        let matches = self.word().eq_ignore_ascii_case(keyword.as_bytes());
        if matches {
            self.cursor += keyword.len();
        }
        matches
    }

    /// Consumes the word at the cursor as an integer of magnitude at most `max`, and gives whether
    /// it is negative, and that magnitude. `what` names it in errors.
    pub(crate) fn integer(&mut self, what: &str, max: u64) -> Result<(bool, u64), Diagnostic> {
        let word = self.word();
        let (negative, digits) = match word {
            [b'-', digits @ ..] => (true, digits),
            [b'+', digits @ ..] | digits => (false, digits),
        };
        if digits.is_empty() || word.len() == MARGIN || !digits.iter().all(u8::is_ascii_digit) {
            return Err(self.expected(what));
        }
        let append = |sum: u64, digit: &u8| sum.checked_mul(10)?.checked_add((digit - b'0').into());
        match digits.iter().try_fold(0, append).filter(|&magnitude| magnitude <= max) {
            None => Err(self.error(format!("too large for {what}: the limit is {max}"))),
            Some(0) if negative => Err(self.expected(what)),
            Some(magnitude) => {
                self.cursor += word.len();
                Ok((negative, magnitude))
            }
        }
    }

    /// Consumes the next word of this line as a number from 0 to `max`.
    pub(crate) fn natural(&mut self, what: &str, max: u64) -> Result<u64, Diagnostic> {
        if self.next_word_on_line()? == Some(b'-') {
            return Err(self.expected(what));
        }
        Ok(self.integer(what, max)?.1)
    }

    /// An error saying that the word at the cursor is not `what`.
    pub(crate) fn expected(&self, what: &str) -> Diagnostic {
        let word = String::from_utf8_lossy(self.word());
        let shown: String = word.chars().take(24).collect();
        let found = match word.chars().find(|c| !c.is_ascii_graphic()) {
            _ if word.is_empty() => "the end of the line".to_owned(),
            Some(c) if c.is_control() || c == '\u{FFFD}' => "bytes that are not text".to_owned(),
            Some(c) => format!("`{shown}`, whose character U+{:04X} is not ASCII", u32::from(c)),
            None => format!("`{shown}`"),
        };
        self.error(format!("expected {what}, found {found}"))
    }

    /// An error about the word at the cursor.
    pub(crate) fn error(&self, message: impl Into<String>) -> Diagnostic {
        self.error_at(self.place(), message)
    }

    /// An error about a word passed earlier.
    pub(crate) fn error_at(&self, place: Place, message: impl Into<String>) -> Diagnostic {
        let (before, after) = match place.offset.checked_sub(self.buffer_start) {
            Some(index) => self.buffer[..self.filled].split_at(index as usize),
            None => Default::default(),
        };
        let word = after.iter().take_while(|byte| !byte.is_ascii_whitespace()).count();
        let column = place.offset - place.line_start + 1;
        let excerpt = Excerpt::new(place.line, column, before, after, word);
        Diagnostic::about_file(&self.name, message).at(excerpt)
    }

    #[inline]
    fn start_line(&mut self) {
        self.line += 1;
        self.line_start = self.buffer_start + self.cursor as u64;
    }

    fn ahead(&self) -> &[u8] {
        &self.buffer[self.cursor..self.filled]
    }

    #[inline]
    fn fill(&mut self) -> Result<(), Diagnostic> {
        if self.filled - self.cursor >= MARGIN { Ok(()) } else { self.refill() }
    }

    #[cold]
    fn refill(&mut self) -> Result<(), Diagnostic> {
        if !self.at_end {
            let dropped = self.cursor.saturating_sub(MARGIN);
            self.buffer.copy_within(dropped..self.filled, 0);
            self.buffer_start += dropped as u64;
            self.cursor -= dropped;
            self.filled -= dropped;
        }
        while !self.at_end && self.filled - self.cursor < MARGIN {
            match self.text.read(&mut self.buffer[self.filled..]) {
                Ok(0) => self.at_end = true,
                Ok(count) => self.filled += count,
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) => (self.at_end, self.failure) = (true, Some(error)),
            }
        }
        match &self.failure {
            Some(error) => Err(self.error(error.to_string())),
            None => Ok(()),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::{BUFFER, leading_digits};
    use crate::input::Source;

    #[test]
    fn the_fast_path_agrees_with_the_slow_one_and_resumes_after_it() {
        let mut random = fastrand::Rng::with_seed(1);
        let mut text = String::new();
        while text.len() < 3 * BUFFER {
            let gaps = if random.u8(..50) == 0 { &["\r\n", "\t", " \n"][..] } else { &[" ", "\n"] };
            let digits = if random.u8(..50) == 0 { 9 } else { random.u32(1..=8) };
            let bound = 10_i32.pow(digits);
            text += random.choice(gaps).unwrap();
            text += &random.i32(1 - bound..bound).to_string();
        }
        let [mut fast, mut slow] =
            [(); 2].map(|()| Source::new("text", text.as_bytes()).scan().unwrap());
        let (mut words, mut misses) = (0, 0);
        while slow.next_word().unwrap().is_some() {
            let plain = fast.plain_integer().map(|(negative, value)| (negative, value.into()));
            (words, misses) = (words + 1, misses + usize::from(plain.is_none()));
            let found = plain.unwrap_or_else(|| {
                fast.next_word().unwrap();
                fast.integer("a number", u64::MAX).unwrap()
            });
            assert_eq!(found, slow.integer("a number", u64::MAX).unwrap());
            let [here, there] =
                [fast.place(), slow.place()].map(|at| (at.offset, at.line_start, at.line));
            assert_eq!(here, there);
        }
        assert!(misses < words / 10, "{misses} of {words} words took the slow path");
    }

    #[test]
    fn digits_are_read_eight_at_a_time() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..20_000 {
            let count = random.usize(1..=8);
            let mut bytes = [0; 8].map(|_| random.u8(..));
            bytes[..count].fill_with(|| random.u8(b'0'..=b'9'));
            let digits = bytes.iter().take_while(|byte| byte.is_ascii_digit()).count();
            let value = str::from_utf8(&bytes[..digits]).unwrap().parse().unwrap();
            assert_eq!(leading_digits(bytes), (digits, value));
        }
    }
}
