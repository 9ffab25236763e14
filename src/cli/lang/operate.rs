//! `lang op`: the closure operations.

use clap::{Args, ValueEnum};

use super::Session;
use super::transform::{Against, Form};
use crate::automata::{Class, Language, Symbol, Word};
use crate::cli::failure::Failure;
use crate::cli::reply::Reply;
use crate::command::Error;
use crate::command::lang;

/// Combine languages into a new automaton or grammar
#[derive(Args)]
#[command(after_help = "Example:\n  clausal lang op image 'tb:(a + b)*' a=cc b= --to min-dfa")]
#[group(skip)]
pub(super) struct Operation {
    #[arg(value_enum)]
    name: Name,
    /// The languages; or one language, and then what the operation takes beside it
    #[arg(required = true)]
    operands: Vec<String>,
    /// The form of the result
    #[arg(long, value_enum, value_name = "FORM", default_value = "trim", ignore_case = true)]
    to: Form,
    /// For hamming: in how many places a word may differ [default: 1]
    #[arg(long, value_name = "K")]
    distance: Option<usize>,
    #[command(flatten)]
    against: Against,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Name {
    Union,
    #[value(alias = "intersect")]
    Intersection,
    Complement,
    Difference,
    #[value(alias = "concatenation")]
    Concat,
    Star,
    #[value(alias = "reversal")]
    Reverse,
    Shuffle,
    /// The first, less a word of the second at the front
    LeftQuotient,
    /// The first, less a word of the second at the end
    RightQuotient,
    /// L SYMBOL=WORD...: with those symbols replaced
    Image,
    /// L SYMBOL=WORD...: the words whose image is in L
    Preimage,
    /// L SYMBOL=LANGUAGE...: with those symbols replaced by any words of theirs
    Substitute,
    /// The words that differ from one of its own in at most --distance places
    Hamming,
    /// L I/N: the I-th of N equally long pieces of each word
    Part,
    /// The rotations of its words
    #[value(alias = "rotations")]
    Cycle,
    /// Its words with any symbols deleted
    Subwords,
    /// Its words with any symbols inserted
    Superwords,
    /// M WORD: all words but the history of that Turing machine's run, if it halts
    InvalidHistories,
}

fn part(operands: &[String]) -> Result<lang::Operation, Failure> {
    let fraction = if let [only] = operands { only.split_once('/') } else { None };
    let numbers = fraction.and_then(|(index, count)| index.parse().ok().zip(count.parse().ok()));
    let (index, count) = numbers.ok_or_else(|| {
        Failure::new("`part` takes a language and then I/N, as 1/2 for first halves")
    })?;
    Ok(lang::Operation::Part { index, count })
}

/// Splits `SYMBOL=TEXT`; the symbol may itself be `=`.
fn split_pair(operand: &str) -> Result<(Symbol, &str), Failure> {
    let sign = operand.char_indices().skip(1).find(|&(_, c)| c == '=');
    let (at, _) =
        sign.ok_or_else(|| Failure::new(format!("expected SYMBOL=..., found `{operand}`")))?;
    Ok((Symbol::from(&operand[..at]), &operand[at + 1..]))
}

/// Symbols with spaces between them, or else what `read` makes of the text.
fn word_pairs(
    operands: &[String],
    read: &dyn Fn(&str) -> Result<Word, Error>,
) -> Result<Vec<(Symbol, Word)>, Failure> {
    let word = |text: &str| {
        if text.contains(' ') {
            Ok(text.split_whitespace().map(Symbol::from).collect())
        } else {
            read(text)
        }
    };
    operands
        .iter()
        .map(|operand| split_pair(operand).and_then(|(symbol, text)| Ok((symbol, word(text)?))))
        .collect()
}

impl Session<'_> {
    pub(super) fn operate(&self, args: &Operation) -> Result<Reply, Failure> {
        if args.distance.is_some() && args.name != Name::Hamming {
            return Err(Failure::new("--distance is for `hamming`"));
        }
        let has_pairs = matches!(
            args.name,
            Name::Image | Name::Preimage | Name::Substitute | Name::Part | Name::InvalidHistories
        );
        let (operands, pairs) =
            args.operands.split_at(if has_pairs { 1 } else { args.operands.len() });
        let languages = self.load_all(operands)?;
        let operation = self.operation(args, &languages[0], pairs)?;
        let (form, format) = self.form_and_format(args.to)?;
        let languages: Vec<_> = languages.iter().collect();
        self.deliver(self.lang.operate(&operation, &languages, form, format)?, &args.against)
    }

    fn operation(
        &self,
        args: &Operation,
        first: &Language,
        pairs: &[String],
    ) -> Result<lang::Operation, Failure> {
        use lang::Operation as Op;
        Ok(match args.name {
            Name::Union => Op::Union,
            Name::Intersection => Op::Intersection,
            Name::Complement => Op::Complement,
            Name::Difference => Op::Difference,
            Name::Concat => Op::Concat,
            Name::Star => Op::Star,
            Name::Reverse => Op::Reverse,
            Name::Shuffle => Op::Shuffle,
            Name::LeftQuotient => Op::LeftQuotient,
            Name::RightQuotient => Op::RightQuotient,
            Name::Hamming => Op::Hamming(args.distance.unwrap_or(1)),
            Name::Part => part(pairs)?,
            Name::InvalidHistories => match pairs {
                [] | [_] => Op::InvalidHistories(self.lang.word(first, &pairs.concat())?),
                _ => return Err(Failure::new("`invalid-histories` takes a machine and one word")),
            },
            Name::Cycle => Op::Cycle,
            Name::Subwords => Op::Subwords,
            Name::Superwords => Op::Superwords,
            Name::Image => Op::Image(word_pairs(pairs, &|text| Ok(Class::default().word(text)))?),
            Name::Preimage => Op::Preimage(word_pairs(pairs, &|text| self.lang.word(first, text))?),
            Name::Substitute => {
                let load = |pair: &String| {
                    let (symbol, operand) = split_pair(pair)?;
                    Ok((symbol, self.load(operand)?))
                };
                Op::Substitute(pairs.iter().map(load).collect::<Result<_, Failure>>()?)
            }
        })
    }
}
