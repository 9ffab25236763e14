//! Mealy and Moore machines in our own format, and as JFLAP saves them.

use std::collections::BTreeMap;

use compact_str::CompactString;

use super::Transducer;
use crate::automata::jflap::{self, Element, States, Writer};
use crate::automata::regular::State;
use crate::automata::sheet::{self, Fault, Item, Rule, Sheet};
use crate::automata::{Symbol, Word};
use crate::input::Diagnostic;

const CHOICE: &str = "this leaves a choice, and a Mealy or Moore machine has none";
const ONE_SYMBOL: &str = "a move of a Mealy or Moore machine reads one symbol";
/// A class of symbols to read is listed.
const MAX_LISTED: usize = 1000;

/// The state that it leaves, the symbol read, the state that it enters, and the output.
type Move = (State, Symbol, State, Word);

/// An item that is not in quotes is a string of characters.
fn output(items: &[Item]) -> Word {
    let symbols = |item: &Item| {
        if item.is_literal { vec![item.symbol()] } else { Word::from(&*item.text).to_vec() }
    };
    items.iter().filter(|item| !item.is_empty_word()).flat_map(symbols).collect()
}

fn items(output: &Word) -> Vec<Item> {
    let item = |symbol: &Symbol| {
        let mut item = Item::literal(symbol);
        item.needs_quotes = !matches!(symbol, Symbol::Char(c) if *c != '/');
        item
    };
    output.iter().map(item).chain(output.is_empty().then(Item::empty_word)).collect()
}

impl Transducer {
    /// Fails with the place of a move that is the second for its state and symbol.
    fn new<P>(
        names: Vec<String>,
        start: State,
        outputs: Option<Vec<Word>>,
        list: Vec<(Move, P)>,
    ) -> Result<Self, P> {
        let mut moves = vec![BTreeMap::new(); names.len()];
        for ((from, symbol, to, output), place) in list {
            let target =
                (to, outputs.as_ref().map_or(output, |outputs| outputs[to as usize].clone()));
            if *moves[from as usize].entry(symbol).or_insert(target.clone()) != target {
                return Err(place);
            }
        }
        Ok(Self { names, start, moves, outputs })
    }

    /// A rule is `STATE READ -> STATE OUTPUT...`. For a Moore machine it has no output, which `STATE -> OUTPUT...`
    /// gives.
    pub(in crate::automata) fn from_sheet(sheet: &Sheet) -> Result<Self, Fault> {
        sheet.allow(&["alphabet", "states", "start"])?;
        let (mut states, declared, is_moore) =
            (sheet.states(), sheet.alphabet()?, sheet.kind.text == "moore");
        let start = states.number(sheet.required("start")?)?;
        let (mut moves, mut outputs) = (Vec::new(), BTreeMap::new());
        for Rule { left, right } in &sheet.rules {
            let from = states.number(&left[0])?;
            if is_moore && left.len() == 1 {
                if outputs.insert(from, output(right)).is_some() {
                    return Err(left[0].fault("this state has an output already"));
                }
                continue;
            } else if left.len() == 1 || (right.len() == 1) != is_moore {
                let form = if is_moore {
                    "`STATE READ -> STATE` or `STATE -> OUTPUT`"
                } else {
                    "`STATE READ -> STATE OUTPUT`"
                };
                return Err(left[0].fault(format!("expected {form}, with `ε` for no output")));
            }
            let to = states.number(&right[0])?;
            for item in &left[1..] {
                let class = sheet::label(item, declared.as_ref())?;
                if item.is_empty_word() || class.symbols().nth(MAX_LISTED).is_some() {
                    return Err(item.fault(format!("{ONE_SYMBOL}, of up to {MAX_LISTED}")));
                }
                moves.extend(
                    class.symbols().map(|symbol| ((from, symbol, to, output(&right[1..])), item)),
                );
            }
        }
        let of_state = |(state, name): (State, &CompactString)| {
            let missing = || sheet.kind.fault(format!("a line `{name} -> OUTPUT` is missing"));
            outputs.remove(&state).ok_or_else(missing)
        };
        let outputs =
            is_moore.then(|| (0..).zip(&states.names).map(of_state).collect()).transpose()?;
        Self::new(states.into_names().collect(), start, outputs, moves)
            .map_err(|item| item.fault(CHOICE))
    }

    pub(in crate::automata) fn to_sheet(&self) -> Sheet {
        let name = |state: State| {
            let mut item = Item::literal(&self.names[state as usize]);
            item.needs_quotes = item.text.contains('/');
            item
        };
        let mut sheet = Sheet::new(self.kind());
        sheet.set("start", [name(self.start)]);
        for (from, moves) in (0..).zip(&self.moves) {
            let own = self.outputs.iter().map(|outputs| Rule {
                left: vec![name(from)],
                right: items(&outputs[from as usize]),
            });
            sheet.rules.extend(own);
            for (symbol, (to, output)) in moves {
                let written = if self.outputs.is_some() { Vec::new() } else { items(output) };
                let left =
                    [vec![name(from)], items(&[symbol.clone()].into_iter().collect())].concat();
                sheet.rules.push(Rule { left, right: [vec![name(*to)], written].concat() });
            }
        }
        sheet
    }

    pub(in crate::automata) fn from_jflap(
        root: Element<'_>,
        is_moore: bool,
        warnings: &mut Vec<Diagnostic>,
    ) -> Result<Self, Diagnostic> {
        let (states, mut moves) = (States::of(root)?, Vec::new());
        for transition in root.children("transition") {
            let [read, output] = ["read", "transout"].map(|tag| transition.text_of(tag));
            let symbol = Symbol::Char(read.parse().map_err(|_| transition.error(ONE_SYMBOL))?);
            if warnings.is_empty() {
                warnings.extend(
                    jflap::doubt(output).map(|message| transition.error(message).into_warning()),
                );
            }
            let (from, to) = (states.end(transition, "from")?, states.end(transition, "to")?);
            moves.push(((from, symbol, to, output.into()), transition));
        }
        let outputs = is_moore
            .then(|| states.elements().map(|state| state.text_of("output").into()).collect());
        Self::new(states.names(), states.initial(root)?, outputs, moves)
            .map_err(|transition| transition.error(CHOICE))
    }

    pub(in crate::automata) fn to_jflap(&self) -> Result<String, String> {
        let symbols = self.alphabet().union(&self.output_alphabet());
        if !symbols.symbols().all(|symbol| matches!(symbol, Symbol::Char(c) if !c.is_control())) {
            return Err("a JFLAP machine reads and writes printable characters".to_owned());
        }
        let states: Vec<_> = (0..)
            .zip(&self.names)
            .map(|(state, name)| (name.clone(), state == self.start, false))
            .collect();
        let outputs: Vec<_> = self.outputs.iter().flatten().map(Word::to_string).collect();
        let mut writer = Writer::with_outputs(self.kind(), "", &states, &outputs);
        for (from, moves) in (0..).zip(&self.moves) {
            for (symbol, (to, output)) in moves {
                writer.transition(
                    from,
                    *to,
                    &[("read", &symbol.to_string()), ("transout", &output.to_string())],
                );
            }
        }
        Ok(writer.finish())
    }
}
