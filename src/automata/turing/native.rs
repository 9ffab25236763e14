//! Turing machines in our own format. A rule is `STATE READ... -> STATE WRITE... MOVE...`.
//!
//! `*` reads any symbol, and a rule applies only where none with fewer `*` does; `?` reads any symbol
//! that the machine does not name. Either writes what was read.

use super::{
    Cell, MAX_SYMBOLS, MAX_TAPES, Machine, Pattern, Scheme, TAPES, UNNAMED, shift_name, shift_named,
};
use crate::automata::Symbol;
use crate::automata::sheet::{Fault, Item, Rule, Sheet, States};

const FIELDS: [&str; 10] = [
    "alphabet",
    "states",
    "start",
    "accept",
    "reject",
    "accept-by",
    "blank",
    "tape",
    "left-end",
    "right-end",
];

impl Machine {
    pub(in crate::automata) fn from_sheet(sheet: &Sheet) -> Result<Self, Fault> {
        sheet.allow(&FIELDS)?;
        let tapes = sheet.rules.first().map_or(1, |rule| rule.left.len() - 1).max(1);
        if tapes > MAX_TAPES {
            let message = format!("this reads {tapes} tapes, and a machine may have {MAX_TAPES}");
            return Err(sheet.rules[0].left[0].fault(message));
        }
        let mut machine =
            Self::new(sheet.single("blank")?.map_or(Symbol::Char('_'), Item::symbol), tapes);
        let mut states = sheet.states();
        machine.start = states.number(sheet.required("start")?)?;
        machine.read_tape(sheet)?;
        machine.input = sheet.alphabet()?;
        for symbol in machine
            .input
            .iter()
            .flat_map(|input| input.symbols().take(MAX_SYMBOLS))
            .collect::<Vec<_>>()
        {
            machine.cell(symbol).map_err(|message| sheet.kind.fault(message))?;
        }
        let schemes = sheet
            .rules
            .iter()
            .map(|rule| machine.scheme(rule, &mut states))
            .collect::<Result<_, _>>()?;
        (machine.accepting, machine.rejecting) =
            (states.of_field(sheet, "accept")?, states.of_field(sheet, "reject")?);
        machine.accepts_by_halting = sheet
            .choice("accept-by", &["state", "halting"])?
            .map_or(machine.accepting.is_empty(), |choice| choice == 1);
        machine.names = states.into_names().collect();
        machine
            .expand(schemes)
            .and_then(|()| machine.keep_within_bounds())
            .map_err(|message| sheet.kind.fault(message))?;
        Ok(machine)
    }

    fn read_tape(&mut self, sheet: &Sheet) -> Result<(), Fault> {
        let given = [sheet.single("left-end")?, sheet.single("right-end")?];
        let implied = given.iter().rposition(Option::is_some).map_or(0, |end| end + 1);
        let kind = sheet.choice("tape", &TAPES)?.unwrap_or(implied);
        if kind < implied || (kind == 2 && self.tapes > 1) {
            return Err(sheet.kind.fault("a `left-end:` needs a one-way or bounded tape, a `right-end:` a bounded one, and that is the only tape"));
        }
        self.is_one_way = kind > 0;
        for (end, default) in ['<', '>'].into_iter().enumerate() {
            let symbol =
                given[end].map(Item::symbol).or((kind == 2).then_some(Symbol::Char(default)));
            self.ends[end] = symbol.and_then(|symbol| self.cell(symbol).ok());
        }
        Ok(())
    }

    /// On a bounded tape the marks stay where they are, and a head that would pass one stays too.
    fn keep_within_bounds(&mut self) -> Result<(), String> {
        let [_, Some(right)] = self.ends else { return Ok(()) };
        for mut rule in std::mem::take(&mut self.rules) {
            let action = &mut rule.actions[0];
            if action.read != action.write
                && [action.read, action.write].iter().any(|&cell| self.ends.contains(&Some(cell)))
            {
                return Err(format!(
                    "a rule of `{}` writes or overwrites an end mark of the bounded tape",
                    self.names[rule.from as usize]
                ));
            }
            action.shift = if action.read == right { action.shift.min(0) } else { action.shift };
            self.rules.insert(rule);
        }
        Ok(())
    }

    fn scheme(
        &mut self,
        Rule { left, right }: &Rule,
        states: &mut States,
    ) -> Result<Scheme, Fault> {
        let tapes = self.tapes;
        if left.len() != 1 + tapes || right.len() != 1 + 2 * tapes {
            let form = format!(
                "STATE{} -> STATE{}{}",
                " READ".repeat(tapes),
                " WRITE".repeat(tapes),
                " MOVE".repeat(tapes)
            );
            return Err(left[0].fault(format!("expected `{form}`")));
        }
        let mut actions = Vec::new();
        for ((read, write), shift) in left[1..].iter().zip(&right[1..]).zip(&right[1 + tapes..]) {
            let mut cell = |item: &Item| {
                let is_wild = item.is("*") || item.is("?");
                (!is_wild)
                    .then(|| self.cell(item.symbol()))
                    .transpose()
                    .map_err(|message| item.fault(message))
            };
            let pattern = if read.is("*") {
                Pattern::Except(None)
            } else {
                Pattern::Among(vec![cell(read)?.unwrap_or(UNNAMED)])
            };
            actions.push((
                pattern,
                cell(write)?,
                shift_named(&shift.text).ok_or_else(|| shift.fault("a move is L, R or S"))?,
            ));
        }
        let rank = left[1..].iter().filter(|item| item.is("*")).count();
        Ok(Scheme { from: states.number(&left[0])?, to: states.number(&right[0])?, rank, actions })
    }

    pub(in crate::automata) fn to_sheet(&self) -> Sheet {
        let (mut sheet, name) =
            (Sheet::new("tm"), |&state: &u32| Item::literal(&self.names[state as usize]));
        let item = |cell: Cell| {
            if cell == UNNAMED {
                Item::sign("?")
            } else {
                Item::literal(&self.symbols[cell as usize])
            }
        };
        let fields = [
            ("alphabet", self.input.iter().flat_map(Item::of_class).collect()),
            ("blank", vec![item(super::BLANK)]),
            ("tape", vec![Item::literal(self.tape_kind())]),
            ("left-end", self.ends[0].map(item).into_iter().collect()),
            ("right-end", self.ends[1].map(item).into_iter().collect()),
            ("start", vec![name(&self.start)]),
            ("accept", self.accepting.iter().map(name).collect()),
            ("reject", self.rejecting.iter().map(name).collect()),
            (
                "accept-by",
                vec![Item::literal(if self.accepts_by_halting { "halting" } else { "state" })],
            ),
        ];
        fields
            .into_iter()
            .filter(|field| !field.1.is_empty())
            .for_each(|(key, items)| sheet.set(key, items));
        for rule in &self.rules {
            let left = [name(&rule.from)]
                .into_iter()
                .chain(rule.actions.iter().map(|action| item(action.read)));
            let shifts = rule.actions.iter().map(|action| Item::literal(shift_name(action.shift)));
            let right = [name(&rule.to)]
                .into_iter()
                .chain(rule.actions.iter().map(|action| item(action.write)))
                .chain(shifts);
            sheet.rules.push(Rule { left: left.collect(), right: right.collect() });
        }
        sheet
    }
}
