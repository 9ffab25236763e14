//! The lines that give a literal a weight for counting, as they are written.

use crate::cnf::{Lit, Var};
use crate::input::{Diagnostic, Scanner};
use crate::util::rational::{MAX_SIZE, Rational};

/// Each convention has its own meaning for a weight that is left out.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum WeightForm {
    /// `c p weight -3 0.25 0`
    Comment,
    /// `w 3 0.75`
    Open,
    /// `w -3 0.25 0`
    Closed,
}

pub(crate) struct WeightLine {
    pub form: WeightForm,
    pub lit: Lit,
    pub weight: Rational,
    pub line: u64,
}

impl WeightLine {
    /// Reads what follows `w`, or with `is_comment` what follows `c p weight`.
    pub(super) fn read(scanner: &mut Scanner<'_>, is_comment: bool) -> Result<Self, Diagnostic> {
        let line = scanner.line();
        scanner.next_word_on_line()?;
        let place = scanner.place();
        let (is_negative, number) = scanner.integer("a literal", Var::LIMIT as u64)?;
        let Some(index) = (number as usize).checked_sub(1) else {
            return Err(scanner.error_at(place, "0 is no literal, and has no weight"));
        };
        scanner.next_word_on_line()?;
        let complaint = scanner.expected("a weight such as 0.25, 2.5e-1 or 1/4");
        let (place, word) = (scanner.place(), scanner.take_long_word()?);
        if word.len() > MAX_SIZE as usize {
            return Err(scanner.error_at(place, format!("a weight may have {MAX_SIZE} characters")));
        }
        let weight = String::from_utf8_lossy(&word).parse().map_err(|_| complaint)?;
        scanner.next_word_on_line()?;
        let form = match scanner.accept("0") {
            _ if is_comment => WeightForm::Comment,
            true => WeightForm::Closed,
            false => WeightForm::Open,
        };
        if scanner.next_word_on_line()?.is_some() && !scanner.word().eq_ignore_ascii_case(b"c") {
            return Err(scanner.expected("the end of the line after a real weight"));
        }
        Ok(Self { form, lit: Var::new(index).lit(!is_negative), weight, line })
    }
}
