//! The tables of the parsers that courses teach.

use std::collections::BTreeSet;

use crate::automata::grammar::{Binary, Course, Move, Part};
use crate::automata::{Grammar, Letters, Symbol, Word};
use crate::command::{Error, Trace};
use crate::limits::Limits;

/// The most moves of a parser that are shown.
const MAX_MOVES: usize = 2_000;
const END: &str = "⊣";

/// A method of parsing.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Parser {
    /// That of Cocke, Younger and Kasami, on Chomsky's form.
    Cyk,
    /// Top down, with one symbol of lookahead.
    Ll1,
    /// Bottom up, by shifts and reductions that declared precedence chooses between, as in yacc.
    Precedence,
}

impl Parser {
    pub(super) fn show(
        self,
        grammar: &Grammar,
        word: &Word,
        trace: &mut Trace,
        limits: &Limits,
    ) -> Result<(), Error> {
        match self {
            Self::Cyk => cyk(grammar, word, trace, limits),
            Self::Ll1 => predictive(grammar, word, trace, limits),
            Self::Precedence => shift_reduce(grammar, word, trace, limits),
        }
    }
}

fn marked(symbols: impl Iterator<Item = String>) -> String {
    symbols.chain([END.to_owned()]).collect::<Vec<_>>().join(" ")
}

fn shift_reduce(
    grammar: &Grammar,
    word: &Word,
    trace: &mut Trace,
    limits: &Limits,
) -> Result<(), Error> {
    let Course { moves, is_accepted, .. } = grammar.shift_reduce(word, limits)?;
    let (mut stack, mut rest) = (Vec::<String>::new(), word.iter());
    let mut rows = vec![["stack", "input", "move"].map(String::from).to_vec()];
    for own in moves.into_iter().map(Some).chain([None]).take(MAX_MOVES) {
        let (before, input) = (stack.join(" "), marked(rest.clone().map(Symbol::to_string)));
        let action = match own {
            Some(Move::Shift) => {
                stack.extend(rest.next().map(Symbol::to_string));
                "shift".to_owned()
            }
            Some(Move::Reduce(rule)) => {
                let (left, right) = &grammar.rules[rule];
                stack.truncate(stack.len() - right.len());
                stack.push(grammar.vocabulary.name(*left).to_owned());
                format!("reduce {}", grammar.rule_text(rule))
            }
            None => if is_accepted { "accept" } else { "reject" }.to_owned(),
        };
        rows.push(vec![before, input, action]);
    }
    trace.add("the shifts and reductions", rows);
    Ok(())
}

fn cyk(grammar: &Grammar, word: &Word, trace: &mut Trace, limits: &Limits) -> Result<(), Error> {
    let chomsky =
        if grammar.is_chomsky() { grammar.clone() } else { grammar.to_chomsky(limits)? };
    trace.add_lines("the grammar in Chomsky's form", chomsky.to_string().lines().skip(1));
    // By length less one, and start.
    let mut cells = Vec::<Vec<BTreeSet<u32>>>::new();
    for length in 1..=word.len() {
        let cell = |start: usize| {
            let derives = |right: &[Part]| match *right {
                [Part::Variable(a), Part::Variable(b)] => (1..length).any(|cut| {
                    cells[cut - 1][start].contains(&a)
                        && cells[length - cut - 1][start + cut].contains(&b)
                }),
                [only] => {
                    length == 1
                        && chomsky
                            .vocabulary
                            .class(only)
                            .is_some_and(|class| class.contains(&word[start]))
                }
                _ => false,
            };
            limits.check().map(|()| {
                chomsky.rules.iter().filter(|rule| derives(&rule.1)).map(|rule| rule.0).collect()
            })
        };
        let row = (0..=word.len() - length).map(cell).collect::<Result<_, _>>()?;
        cells.push(row);
    }
    let names = |cell: &BTreeSet<u32>| {
        let names: Vec<_> =
            cell.iter().map(|&variable| chomsky.vocabulary.name(variable)).collect();
        if names.is_empty() { "-".to_owned() } else { names.join(",") }
    };
    let heading =
        ["length".to_owned()].into_iter().chain(word.iter().map(Symbol::to_string)).collect();
    let rows = (1..).zip(&cells).map(|(length, row): (usize, _)| {
        [length.to_string()].into_iter().chain(row.iter().map(names)).collect()
    });
    trace.add(
        "the CYK table: the variables that derive so many symbols from each place",
        [heading].into_iter().chain(rows),
    );
    Ok(())
}

fn predictive(
    grammar: &Grammar,
    word: &Word,
    trace: &mut Trace,
    limits: &Limits,
) -> Result<(), Error> {
    let (form, vocabulary) = (Binary::new(grammar), &grammar.vocabulary);
    let lookahead = form.lookahead();
    // The right sides of a variable that a symbol, or the end, predicts.
    let predicted = |variable: u32, next: Option<&Symbol>| -> Vec<&[Part]> {
        let follow = &lookahead.follow[variable as usize];
        let follows = next.map_or(follow.has_end, |symbol| follow.symbols.contains(symbol));
        let own = grammar
            .rules
            .iter()
            .filter(|rule| rule.0 == variable)
            .zip(form.node(variable).children());
        let fits = |node: u32| {
            next.is_some_and(|symbol| lookahead.first[node as usize].contains(symbol))
                || follows && form.is_nullable(node)
        };
        own.filter(|&(_, node)| fits(node)).map(|(rule, _)| &rule.1[..]).collect()
    };
    let (letters, _) = Letters::new(
        &vocabulary.alphabet(),
        &vocabulary.terminals.iter().collect::<Vec<_>>(),
        limits,
    )?;
    let examples = letters.spell(&letters.all().collect::<Vec<_>>());
    let row = |variable: u32| {
        let cell = |next| {
            predicted(variable, next)
                .into_iter()
                .map(|right| vocabulary.written_side(right))
                .collect::<Vec<_>>()
                .join(" | ")
        };
        [vocabulary.name(variable).to_owned()]
            .into_iter()
            .chain(examples.iter().map(Some).chain([None]).map(cell))
            .collect()
    };
    let heading = [String::new()]
        .into_iter()
        .chain(letters.all().map(|letter| letters.class(letter).to_string()))
        .chain([END.to_owned()]);
    trace.add(
        "the LL(1) table",
        [heading.collect()].into_iter().chain(grammar.variables().map(row)),
    );

    let (mut stack, mut rest) = (vec![Part::Variable(grammar.start)], &word[..]);
    let mut rows = vec![["stack", "input", "move"].map(String::from).to_vec()];
    while rows.len() <= MAX_MOVES {
        let shown = stack.iter().rev().map(|&part| vocabulary.plain(part));
        let mut row = vec![marked(shown), marked(rest.iter().map(Symbol::to_string))];
        let (action, goes_on) = match stack.pop() {
            None if rest.is_empty() => ("accept".to_owned(), false),
            Some(Part::Variable(variable)) => match predicted(variable, rest.first())[..] {
                [] => ("reject".to_owned(), false),
                [right] => {
                    stack.extend(right.iter().rev());
                    (
                        format!(
                            "{} -> {}",
                            vocabulary.name(variable),
                            vocabulary.written_side(right)
                        ),
                        true,
                    )
                }
                _ => ("conflict: the grammar is not LL(1)".to_owned(), false),
            },
            Some(part)
                if vocabulary
                    .class(part)
                    .zip(rest.first())
                    .is_some_and(|(class, next)| class.contains(next)) =>
            {
                rest = &rest[1..];
                ("match".to_owned(), true)
            }
            _ => ("reject".to_owned(), false),
        };
        row.push(action);
        rows.push(row);
        if !goes_on {
            break;
        }
    }
    trace.add("its moves", rows);
    Ok(())
}
