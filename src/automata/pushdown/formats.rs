//! Pushdown automata in our own format, and as JFLAP saves them.

use super::{Acceptance, Move, Pushdown, fresh};
use crate::automata::jflap::{self, Element, States, Writer};
use crate::automata::sheet::{self, Fault, Item, Rule, Sheet};
use crate::automata::{Class, Symbol};
use crate::input::Diagnostic;

const MAX_LISTED: usize = 1000;

fn end_mark(sheet: &Sheet) -> Result<Option<Symbol>, Fault> {
    let Some(item) = sheet.has("end-mark").then(|| sheet.required("end-mark")).transpose()? else {
        return Ok(None);
    };
    if item.is_empty_word() || item.class()? != Class::of(&item.symbol()) {
        return Err(item.fault("the end mark is one symbol"));
    }
    Ok(Some(item.symbol()))
}

impl Pushdown {
    /// A rule is `STATE READ POP... -> STATE PUSH...`.
    pub(in crate::automata) fn from_sheet(sheet: &Sheet) -> Result<Self, Fault> {
        sheet.allow(&[
            "alphabet",
            "states",
            "start",
            "stack",
            "accept",
            "accept-by",
            "end-mark",
        ])?;
        let is_final = sheet
            .choice("accept-by", &["final", "empty-stack"])?
            .map_or(sheet.has("accept"), |choice| choice == 0);
        let mut automaton =
            Self::new(if is_final { Acceptance::FinalState } else { Acceptance::EmptyStack });
        let (mut states, declared) = (sheet.states(), sheet.alphabet()?);
        automaton.end_mark = end_mark(sheet)?;
        let readable = declared.as_ref().map(|declared| automaton.readable(declared));
        automaton.start = states.number(sheet.required("start")?)?;
        automaton.stack = automaton.stack_of(sheet.field("stack"));
        for Rule { left, right } in &sheet.rules {
            let [from, read, _, ..] = &left[..] else {
                return Err(left[0]
                    .fault("expected `STATE READ POP -> STATE PUSH...`, with `ε` for nothing"));
            };
            let read = (!read.is_empty_word())
                .then(|| sheet::label(read, readable.as_ref()))
                .transpose()?;
            let (pop, push) = (automaton.stack_of(&left[2..]), automaton.stack_of(&right[1..]));
            automaton.moves.insert(Move {
                from: states.number(from)?,
                read,
                pop,
                to: states.number(&right[0])?,
                push,
            });
        }
        automaton.accepting = states.of_field(sheet, "accept")?;
        Ok(Self {
            names: states.into_names().collect(),
            declared: declared.unwrap_or_default(),
            ..automaton
        })
    }

    fn stack_of<'a>(&mut self, items: impl IntoIterator<Item = &'a Item>) -> Vec<u32> {
        items
            .into_iter()
            .filter(|item| !item.is_empty_word())
            .map(|item| self.stack_symbol(&item.text))
            .collect()
    }

    fn items(&self, stack: &[u32]) -> Vec<Item> {
        let item = |&symbol: &u32| {
            let mut item = Item::literal(&self.stack_symbols[symbol as usize]);
            item.needs_quotes = item.text.chars().count() > 1;
            item
        };
        let symbols = stack.iter().map(item);
        symbols.chain(stack.is_empty().then(Item::empty_word)).collect()
    }

    fn rules(&self, own: &Move) -> impl Iterator<Item = Rule> {
        let name = |state: u32| Item::literal(&self.names[state as usize]);
        let reads = own.read.as_ref().map_or_else(|| vec![Item::empty_word()], Item::of_class);
        reads.into_iter().map(move |read| Rule {
            left: [vec![name(own.from), read], self.items(&own.pop)].concat(),
            right: [vec![name(own.to)], self.items(&own.push)].concat(),
        })
    }

    /// A move, by its number, as the text form has it.
    pub(crate) fn written_move(&self, index: usize) -> String {
        self.rules(&self.moves[index]).next().map(|rule| rule.written()).unwrap_or_default()
    }

    pub(in crate::automata) fn to_sheet(&self) -> Sheet {
        let (mut sheet, name) =
            (Sheet::new("pda"), |&state: &u32| Item::literal(&self.names[state as usize]));
        sheet.set("alphabet", Item::of_class(&self.alphabet()));
        self.end_mark.iter().for_each(|mark| sheet.set("end-mark", [Item::literal(mark)]));
        sheet.set("start", [name(&self.start)]);
        sheet.set("stack", self.items(&self.stack));
        sheet.set("accept", self.accepting.iter().map(name));
        sheet.set(
            "accept-by",
            [Item::literal(if self.acceptance == Acceptance::FinalState {
                "final"
            } else {
                "empty-stack"
            })],
        );
        sheet.rules = self.moves.iter().flat_map(|own| self.rules(own)).collect();
        sheet
    }

    /// The stack starts as `Z`. The file does not say how it accepts: by final state if it has one.
    pub(in crate::automata) fn from_jflap(
        root: Element<'_>,
        warnings: &mut Vec<Diagnostic>,
    ) -> Result<Self, Diagnostic> {
        let states = States::of(root)?;
        let accepting = states.marked("final");
        let mut automaton = Self::new(if accepting.is_empty() {
            Acceptance::EmptyStack
        } else {
            Acceptance::FinalState
        });
        (automaton.names, automaton.accepting) = (states.names().into_iter().collect(), accepting);
        automaton.start = states.initial(root)?;
        automaton.stack = vec![automaton.stack_symbol("Z")];
        for transition in root.children("transition") {
            for field in ["read", "pop", "push"].map(|tag| transition.text_of(tag)) {
                let has_choice = field.len() > 1 && field.contains(',');
                let choice = || format!("as in JFLAP, `{field}` is all those characters in a row");
                if let Some(message) = jflap::doubt(field).or_else(|| has_choice.then(choice))
                    && !warnings.iter().any(|warning| warning.message() == message)
                {
                    warnings.push(transition.error(message).into_warning());
                }
            }
            let [mut pop, push] = ["pop", "push"].map(|tag| {
                transition
                    .text_of(tag)
                    .chars()
                    .map(|c| automaton.stack_symbol(&c.to_string()))
                    .collect()
            });
            let mut reads: Vec<_> =
                transition.text_of("read").chars().map(|c| Class::range(c, c)).collect();
            let (mut from, to, read) =
                (states.end(transition, "from")?, states.end(transition, "to")?, reads.pop());
            // A string is read through states of its own, over a mark that keeps the stack from being empty.
            for class in reads {
                let name = format!("{}.{}", automaton.names[to as usize], automaton.names.len());
                let (mark, next) =
                    (automaton.stack_symbol("reading"), fresh(&mut automaton.names, &name));
                automaton.moves.insert(Move {
                    from,
                    read: Some(class),
                    pop,
                    to: next,
                    push: vec![mark],
                });
                (from, pop) = (next, vec![mark]);
            }
            automaton.moves.insert(Move { from, read, pop, to, push });
        }
        let is_popped = |name| {
            automaton
                .moves
                .iter()
                .flat_map(|own| &own.pop)
                .any(|&symbol| automaton.stack_symbols[symbol as usize] == name)
        };
        if is_popped("z") && !is_popped("Z") {
            warnings.push(
                root.error("it pops `z` and never `Z`, but JFLAP's stack starts as a capital `Z`")
                    .into_warning(),
            );
        }
        Ok(automaton)
    }

    /// It accepts by final state, and a first move puts its own stack over JFLAP's `Z`.
    pub(in crate::automata) fn to_jflap(&self) -> Result<String, String> {
        let mut automaton = self.without_end_mark().accepting_by(Acceptance::FinalState);
        let is_fit = |name: &str| name.chars().count() == 1 && !name.contains(char::is_control);
        let alphabet = automaton.alphabet();
        if alphabet.symbols().nth(MAX_LISTED).is_some()
            || !alphabet.symbols().all(|symbol| is_fit(&symbol.to_string()))
        {
            return Err(format!("a JFLAP automaton reads up to {MAX_LISTED} printable characters"));
        }
        let bottom = automaton.stack_symbol("Z");
        if automaton.stack != [bottom] {
            let (start, stack) = (fresh(&mut automaton.names, "begin"), automaton.stack.clone());
            automaton.add_silent(start, &[bottom], automaton.start, &stack);
            automaton.start = start;
        }
        let mut spare = ('A'..=char::MAX)
            .filter(|c| c.is_alphabetic())
            .map(String::from)
            .filter(|c| !automaton.stack_symbols.contains(c));
        let letters: Vec<_> = automaton
            .stack_symbols
            .iter()
            .filter_map(|name| if is_fit(name) { Some(name.clone()) } else { spare.next() })
            .collect();
        let state = |(state, name): (u32, &String)| {
            (name.clone(), state == automaton.start, automaton.accepting.contains(&state))
        };
        let mut writer =
            Writer::new("pda", "", &(0..).zip(&automaton.names).map(state).collect::<Vec<_>>());
        for own in &automaton.moves {
            let [pop, push] = [&own.pop, &own.push].map(|stack| {
                stack.iter().map(|&symbol| &*letters[symbol as usize]).collect::<String>()
            });
            let reads = own.read.as_ref().map_or(vec![String::new()], |class| {
                class.symbols().map(|symbol| symbol.to_string()).collect()
            });
            reads.iter().for_each(|read| {
                writer.transition(
                    own.from,
                    own.to,
                    &[("read", read), ("pop", &pop), ("push", &push)],
                );
            });
        }
        Ok(writer.finish())
    }
}
