//! Machines with stores in our own format. A rule is `STATE READ TEST... -> STATE ACTION...`.

use std::fmt;

use indexmap::{IndexMap, IndexSet};

use super::{Action, END_OF_INPUT, Effect, Input, Read, Rule, Store, StoreMachine, Test, Token};
use crate::automata::sheet::{self, Fault, Item, Sheet, States};
use crate::automata::{Diagram, signs};
use crate::input::{Diagnostic, Source};

const KIND: &str = "machine";
const FIELDS: [&str; 9] =
    ["alphabet", "states", "counters", "stacks", "queues", "input", "start", "accept", "accept-by"];
const STORES: [(&str, Store); 3] =
    [("counters", Store::Counter), ("stacks", Store::Stack), ("queues", Store::Queue)];
const HEADS: [(&str, Input); 2] = [("one-way", Input::OneWay), ("two-way", Input::TwoWay)];
/// By shift, from -1.
const MOVES: [&str; 3] = ["L", "S", "R"];
/// The most by which one action changes a counter.
const MAX_AMOUNT: i32 = 1_000_000;

fn is_of_name(c: char) -> bool {
    c.is_alphanumeric() || c == '_' || c == '\''
}

impl StoreMachine {
    /// Reads the text that starts with `machine v1`, or its JSON form. Also gives warnings of what is
    /// probably not meant.
    ///
    /// # Errors
    /// If it is malformed, or of another kind.
    pub fn read(source: Source<'_>) -> Result<(Self, Vec<Diagnostic>), Diagnostic> {
        Sheet::read_as(KIND, source, Self::from_sheet)
    }

    /// Its state diagram.
    #[must_use]
    pub fn diagram(&self) -> Diagram {
        Diagram::of(&self.to_sheet())
    }

    pub(in crate::automata) fn from_sheet(sheet: &Sheet) -> Result<Self, Fault> {
        sheet.allow(&FIELDS)?;
        let (mut states, stores) = (sheet.states(), stores_of(sheet)?);
        let input = sheet.single("input")?.map_or(Ok(Input::OneWay), |at| input_of(at, &stores))?;
        let accepts_when_empty = match sheet.choice("accept-by", &["state", "empty"])? {
            Some(1) if input == Input::TwoWay => {
                let message =
                    "with two-way input, `accept-by: empty` would accept every word at once";
                return Err(sheet.required("accept-by")?.fault(message));
            }
            Some(1) => true,
            _ if sheet.has("accept") => false,
            _ => return Err(sheet.missing("accept")),
        };
        let mut machine = Self {
            names: IndexSet::new(),
            stores,
            tokens: IndexSet::new(),
            declared: sheet.alphabet()?,
            input,
            start: states.number(sheet.required("start")?)?,
            accepting: Vec::new(),
            accepts_when_empty,
            rules: Vec::new(),
        };
        if let Input::Queue(_) = input {
            machine.tokens.insert(END_OF_INPUT);
            if let Some(item) = sheet.field("alphabet").find(|item| item.symbol() == END_OF_INPUT) {
                return Err(item.fault("`$` ends the word in the queue, so it is no input symbol"));
            }
        }
        for rule in &sheet.rules {
            let rule = machine.rule(rule, &mut states)?;
            machine.rules.push(rule);
        }
        if !accepts_when_empty {
            machine.accepting = states.of_field(sheet, "accept")?;
        }
        machine.names = states.into_names().collect();
        Ok(machine)
    }

    fn rule(&mut self, rule: &sheet::Rule, states: &mut States) -> Result<Rule, Fault> {
        let ([from, read, tests @ ..], [to, actions @ ..]) = (&rule.left[..], &rule.right[..])
        else {
            let message =
                "expected `STATE READ TEST... -> STATE ACTION...`, with `ε` to read nothing";
            return Err(rule.left[0].fault(message));
        };
        let read = self.label(read)?;
        let (shift, actions) = if self.input == Input::TwoWay {
            let last = actions.last();
            let place = last
                .and_then(|last| MOVES.iter().position(|name| last.text.eq_ignore_ascii_case(name)))
                .ok_or_else(|| last.unwrap_or(to).fault("a two-way rule ends in L, R or S"))?;
            (place as i8 - 1, &actions[..actions.len() - 1])
        } else {
            (i8::from(read != Read::Nothing), actions)
        };
        let tests = tests.iter().filter_map(|item| self.test(item).transpose());
        let tests = tests.collect::<Result<Vec<_>, _>>()?;
        let actions = actions.iter().filter_map(|item| self.action(item).transpose());
        let actions = actions.collect::<Result<Vec<_>, _>>()?;
        let effects = Effect::all(&tests, &actions, &self.stores);
        let (from, to) = (states.number(from)?, states.number(to)?);
        Ok(Rule { from, read, tests, to, actions, shift, effects })
    }

    fn label(&self, item: &Item) -> Result<Read, Fault> {
        let is_test =
            |(name, rest): (&str, &str)| self.stores.contains_key(name) && !rest.is_empty();
        match self.input {
            _ if item.is_empty_word() => Ok(Read::Nothing),
            _ if !item.is_literal && item.text.split_once([':', '=', '>']).is_some_and(is_test) => {
                Err(item.fault("before its tests a rule says what it reads, with `ε` for nothing"))
            }
            Input::Queue(_) => Err(item.fault("the input is in a queue, so a rule reads `ε`")),
            Input::TwoWay if item.is("<") || item.is("⊢") => Ok(Read::LeftEnd),
            Input::TwoWay if item.is(">") || item.is("⊣") => Ok(Read::RightEnd),
            _ => sheet::label(item, self.declared.as_ref()).map(Read::Symbols),
        }
    }

    /// The store that an item starts with, and the rest of it.
    fn store_in<'a>(&self, item: &'a Item) -> Result<(usize, &'a str), Fault> {
        let (name, rest) =
            item.text.split_at(item.text.find(|c| !is_of_name(c)).unwrap_or(item.text.len()));
        let message = || match name {
            "" => "expected the name of a store first, as in `n=0`, `n+1` or `s:A`".to_owned(),
            _ if MOVES.contains(&&*item.text) => {
                "a move needs `input: two-way`, and comes last".to_owned()
            }
            _ => format!("`{name}` is not among the `counters:`, `stacks:` or `queues:`"),
        };
        let store = self.stores.get_index_of(name).ok_or_else(|| item.fault(message()))?;
        Ok((store, rest))
    }

    /// The symbol of `s:A`, given `:A`; `None` for `s:ε`.
    fn token(&mut self, item: &Item, rest: &str, message: &str) -> Result<Option<Token>, Fault> {
        match rest.strip_prefix(':') {
            Some(name) if signs::is_empty_word(name) => Ok(None),
            Some(name) if name.starts_with('"') && !item.is_literal => {
                Err(item.fault("quotes go around the whole item, as in `\"s:A\"`"))
            }
            Some(name) if !name.is_empty() => {
                Ok(Some(self.tokens.insert_full(name.into()).0 as Token))
            }
            _ => Err(item.fault(message)),
        }
    }

    /// `None` for an item that asks nothing.
    fn test(&mut self, item: &Item) -> Result<Option<(usize, Test)>, Fault> {
        if item.is_empty_word() {
            return Ok(None);
        }
        let (store, rest) = self.store_in(item)?;
        let test = match (self.stores[store], rest) {
            (Store::Counter, "=0") => Some(Test::Empty),
            (Store::Counter, ">0") => Some(Test::Positive),
            (Store::Counter, _) => {
                return Err(item.fault("a test of a counter is `n=0` or `n>0`, with no spaces"));
            }
            _ if rest.strip_prefix('=').is_some_and(signs::is_empty_word) => Some(Test::Empty),
            _ => {
                let message = "a test of a stack or queue is `s=ε` or `s:A`, with no spaces";
                self.token(item, rest, message)?.map(Test::Remove)
            }
        };
        Ok(test.map(|test| (store, test)))
    }

    /// `None` for an item that does nothing.
    fn action(&mut self, item: &Item) -> Result<Option<(usize, Action)>, Fault> {
        if item.is_empty_word() {
            return Ok(None);
        }
        let (store, rest) = self.store_in(item)?;
        if self.stores[store] != Store::Counter {
            let message = "an action on a stack or queue is `s:A`, with no spaces";
            return Ok(self.token(item, rest, message)?.map(|token| (store, Action::Add(token))));
        }
        match rest.replace('−', "-").parse() {
            Ok(amount) if (-MAX_AMOUNT..=MAX_AMOUNT).contains(&amount) => {
                Ok(Some((store, Action::Count(amount))))
            }
            _ => Err(item.fault(format!(
                "an action on a counter is `n+1` or `n-1`, with no spaces, by up to {MAX_AMOUNT}"
            ))),
        }
    }

    pub(in crate::automata) fn to_sheet(&self) -> Sheet {
        let (mut sheet, name) =
            (Sheet::new(KIND), |&state: &u32| Item::literal(&self.names[state as usize]));
        if let Some(alphabet) = &self.declared {
            sheet.set("alphabet", Item::of_class(alphabet));
        }
        for (key, kind) in STORES {
            let own = self.stores.iter().filter(|store| *store.1 == kind);
            if own.clone().next().is_some() {
                sheet.set(key, own.map(|store| Item::literal(store.0)));
            }
        }
        match self.input {
            Input::OneWay => {}
            Input::TwoWay => sheet.set("input", [Item::literal("two-way")]),
            Input::Queue(store) => sheet.set("input", [Item::literal(&self.stores.keys()[store])]),
        }
        sheet.set("start", [name(&self.start)]);
        if self.accepts_when_empty {
            sheet.set("accept-by", [Item::literal("empty")]);
        } else {
            sheet.set("accept", self.accepting.iter().map(name));
        }
        for rule in &self.rules {
            let reads = match &rule.read {
                Read::Nothing => vec![Item::empty_word()],
                Read::LeftEnd => vec![Item::sign("<")],
                Read::RightEnd => vec![Item::sign(">")],
                Read::Symbols(class) => Item::of_class(class),
            };
            let (tests, mut actions) = self.items(rule);
            let shift = Item::literal(MOVES[(rule.shift + 1) as usize]);
            actions.extend((self.input == Input::TwoWay).then_some(shift));
            sheet.rules.extend(reads.into_iter().map(|read| sheet::Rule {
                left: [&[name(&rule.from), quoted(read)], &tests[..]].concat(),
                right: [&[name(&rule.to)], &actions[..]].concat(),
            }));
        }
        sheet
    }

    /// The tests and the actions of a rule.
    fn items(&self, rule: &Rule) -> (Vec<Item>, Vec<Item>) {
        let item = |store: usize, rest: &str| {
            Item::literal(format!("{}{rest}", self.stores.keys()[store]))
        };
        let token = |token: Token| format!(":{}", self.tokens[token as usize]);
        let tests = rule.tests.iter().map(|&(store, test)| match test {
            Test::Empty if self.stores[store] == Store::Counter => item(store, "=0"),
            Test::Empty => item(store, "=ε"),
            Test::Positive => item(store, ">0"),
            Test::Remove(own) => item(store, &token(own)),
        });
        let actions = rule.actions.iter().map(|&(store, action)| match action {
            Action::Count(amount) => item(store, &format!("{amount:+}")),
            Action::Add(own) => item(store, &token(own)),
        });
        (tests.collect(), actions.collect())
    }
}

/// Keeps a symbol from being taken for a test or an end mark.
fn quoted(mut read: Item) -> Item {
    read.needs_quotes = read.text.contains([':', '=', '>', '⊢', '⊣']);
    read
}

fn stores_of(sheet: &Sheet) -> Result<IndexMap<String, Store>, Fault> {
    let mut stores = IndexMap::new();
    for (key, kind) in STORES {
        for item in sheet.field(key) {
            if item.text.is_empty() || !item.text.chars().all(is_of_name) {
                return Err(item.fault("the name of a store is made of letters, digits and `_`"));
            } else if stores.insert(item.text.to_string(), kind).is_some() {
                return Err(item.fault(format!("`{}` is the name of two stores", item.text)));
            }
        }
    }
    Ok(stores)
}

fn input_of(item: &Item, stores: &IndexMap<String, Store>) -> Result<Input, Fault> {
    let head = HEADS.iter().find(|head| item.text.eq_ignore_ascii_case(head.0));
    let queue = stores.get_index_of(&*item.text).filter(|&store| stores[store] == Store::Queue);
    let input = head.map(|head| head.1).or(queue.map(Input::Queue));
    input.ok_or_else(|| item.fault("`input:` is one-way, two-way, or the name of a queue"))
}

/// Our text format, which [`StoreMachine::read`] takes.
impl fmt::Display for StoreMachine {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.to_sheet().to_text())
    }
}
