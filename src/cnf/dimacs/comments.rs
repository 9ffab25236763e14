//! Comments in DIMACS and its relatives, and those among them that mean something to a model counter.

#[cfg(feature = "query")]
use num_bigint::BigUint;

#[cfg(feature = "query")]
use super::WeightLine;
use super::foreign;
use crate::cnf::Var;
use crate::input::{Diagnostic, Scanner};

/// The bits of a multiplier that is given as a power.
const MAX_MULTIPLIER_BITS: u64 = 1 << 25;

/// Whether a clause is open at the cursor.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Position {
    BetweenClauses,
    InClause,
}

/// Moves to the next word outside a comment, and gives its first byte.
pub(crate) fn skip_comments(scanner: &mut Scanner<'_>) -> Result<Option<u8>, Diagnostic> {
    pass_comments(scanner, Position::BetweenClauses, None)
}

pub(super) fn pass_comments(
    scanner: &mut Scanner<'_>,
    position: Position,
    mut directives: Option<&mut Directives>,
) -> Result<Option<u8>, Diagnostic> {
    loop {
        let first = scanner.next_word()?;
        #[cfg(feature = "query")]
        if let Some(directives) = &mut directives
            && (first, position) == (Some(b'w'), Position::BetweenClauses)
            && scanner.is_first_on_line()
            && scanner.accept("w")
        {
            directives.weights.push(WeightLine::read(scanner, false)?);
            scanner.skip_line()?;
            continue;
        }
        if !matches!(first, Some(b'c' | b'C')) || !opens_comment(scanner, position) {
            return Ok(first);
        }
        if let Some(directives) = &mut directives {
            directives.read(scanner)?;
        }
        scanner.skip_line()?;
    }
}

/// As for every solver, a line that starts with `c` is a comment. Further along a line, a longer word
/// may be a slip in a literal, and taking it for a comment would drop literals or join two clauses.
fn opens_comment(scanner: &Scanner<'_>, position: Position) -> bool {
    match scanner.word() {
        [_] => true,
        _ if foreign::name(scanner).is_some() => false,
        _ if scanner.is_first_on_line() => true,
        [_, b'0'..=b'9', ..] | [_, b'-', b'0'..=b'9', ..] => false,
        _ => position == Position::BetweenClauses,
    }
}

/// What a file's comments and `w` lines say of its count.
#[derive(Default)]
pub(crate) struct Directives {
    /// The variables to project on, from lines `c p show ... 0` or `c ind ... 0`.
    pub shown: Option<Vec<Var>>,
    /// What a preprocessor has divided the count by, from a line `c MUST MULTIPLY BY ...`.
    #[cfg(feature = "query")]
    pub multiplier: Option<BigUint>,
    #[cfg(feature = "query")]
    pub weights: Vec<WeightLine>,
    /// Whether a line `c weights` lists numbers, as for the counter miniC2D.
    #[cfg(feature = "query")]
    pub has_weight_list: bool,
}

impl Directives {
    fn read(&mut self, scanner: &mut Scanner<'_>) -> Result<(), Diagnostic> {
        let mut next_is = |word| scanner.next_word_on_line().map(|_| scanner.accept(word));
        if !next_is("c")? {
            return Ok(());
        }
        // Some tools put `o` before all that they print.
        next_is("o")?;
        #[cfg(feature = "query")]
        if next_is("must")? {
            // Early releases of the preprocessor Arjun misspell it.
            let is_multiplier = (next_is("multiply")? || next_is("mutiply")?) && next_is("by")?;
            return if is_multiplier { self.read_multiplier(scanner) } else { Ok(()) };
        }
        #[cfg(feature = "query")]
        if next_is("weights")? {
            self.has_weight_list |=
                scanner.next_word_on_line()?.is_some_and(|first| first.is_ascii_digit());
            return Ok(());
        }
        let is_directive = next_is("p")?;
        #[cfg(feature = "query")]
        if is_directive && next_is("weight")? {
            self.weights.push(WeightLine::read(scanner, true)?);
            return Ok(());
        }
        if next_is(if is_directive { "show" } else { "ind" })? {
            let vars = self.shown.get_or_insert_default();
            while scanner.next_word_on_line()?.is_some() {
                let number = scanner.natural("a variable", Var::LIMIT as u64)? as usize;
                vars.extend(number.checked_sub(1).map(Var::new));
            }
        }
        Ok(())
    }

    #[cfg(feature = "query")]
    fn read_multiplier(&mut self, scanner: &mut Scanner<'_>) -> Result<(), Diagnostic> {
        scanner.next_word_on_line()?;
        if self.multiplier.is_some() {
            return Err(scanner.error("a file can have only one multiplier"));
        }
        let complaint = scanner.expected("a whole number or a power, such as 1024 or 2**10");
        let word = scanner.take_long_word()?;
        self.multiplier = Some(parse_multiplier(&String::from_utf8_lossy(&word)).ok_or(complaint)?);
        scanner.next_word_on_line()?;
        scanner.accept("0");
        match scanner.next_word_on_line()? {
            Some(_) => Err(scanner.expected("the end of the multiplier")),
            None => Ok(()),
        }
    }
}

#[cfg(feature = "query")]
fn parse_multiplier(word: &str) -> Option<BigUint> {
    let Some((base, exponent)) = word.split_once("**").or_else(|| word.split_once('^')) else {
        return word.strip_suffix("/1").unwrap_or(word).parse().ok();
    };
    let (base, exponent): (BigUint, u32) = (base.parse().ok()?, exponent.parse().ok()?);
    (base.bits().saturating_mul(exponent.into()) <= MAX_MULTIPLIER_BITS).then(|| base.pow(exponent))
}
