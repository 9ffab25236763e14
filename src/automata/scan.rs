//! Taking pieces off the front of a text. Each piece is a slice of it, so an error can point there.

pub(super) trait Scan<'a> {
    fn take_bytes(&mut self, length: usize) -> &'a str;

    /// Gives whether the text started with `prefix`.
    fn take(&mut self, prefix: &str) -> bool;

    fn take_char(&mut self) -> Option<char>;

    fn take_while(&mut self, is_wanted: impl Fn(char) -> bool) -> &'a str;

    /// Takes `end` too, but gives only what is before it. If there is none, it takes nothing.
    fn take_through(&mut self, end: &str) -> Option<&'a str>;

    /// A number of `least` to `most` digits, as many as there are.
    fn take_number(&mut self, radix: u32, least: usize, most: usize) -> Option<u32>;

    /// What has been taken since the text was `earlier`.
    fn taken_since(&self, earlier: &'a str) -> &'a str;
}

impl<'a> Scan<'a> for &'a str {
    fn take_bytes(&mut self, length: usize) -> &'a str {
        let (taken, rest) = self.split_at(length);
        *self = rest;
        taken
    }

    fn take(&mut self, prefix: &str) -> bool {
        let is_there = self.starts_with(prefix);
        if is_there {
            self.take_bytes(prefix.len());
        }
        is_there
    }

    fn take_char(&mut self) -> Option<char> {
        let first = self.chars().next()?;
        self.take_bytes(first.len_utf8());
        Some(first)
    }

    fn take_while(&mut self, is_wanted: impl Fn(char) -> bool) -> &'a str {
        self.take_bytes(self.find(|c| !is_wanted(c)).unwrap_or(self.len()))
    }

    fn take_through(&mut self, end: &str) -> Option<&'a str> {
        let (taken, rest) = self.split_once(end)?;
        *self = rest;
        Some(taken)
    }

    fn take_number(&mut self, radix: u32, least: usize, most: usize) -> Option<u32> {
        let digits = self.chars().take(most).take_while(|c| c.is_digit(radix)).count();
        // A number that is too large for its type is beyond every limit too.
        (digits >= least)
            .then(|| u32::from_str_radix(self.take_bytes(digits), radix).unwrap_or(u32::MAX))
    }

    fn taken_since(&self, earlier: &'a str) -> &'a str {
        &earlier[..earlier.len() - self.len()]
    }
}
