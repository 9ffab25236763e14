//! Pushdown automata and Turing machines, built in code.
//!
//! A builder fills in the sheet that a file would, so it keeps to the same rules and limits. Every
//! string means just its text: none is a class, a wildcard or a sign for the empty word.

use super::sheet::{Item, Rule, Sheet};
use super::{Acceptance, Machine, Pushdown};
use crate::input::Diagnostic;

fn literals<'a>(texts: &'a [&str]) -> impl Iterator<Item = Item> + 'a {
    texts.iter().map(Item::literal)
}

/// A sheet would read the empty string as the empty word.
fn refuse_empty_names(sheet: &Sheet, name: &str) -> Result<(), Diagnostic> {
    if sheet.items().any(|item| item.text.is_empty()) {
        return Err(Diagnostic::about_file(name, "a state or a symbol has the empty name"));
    }
    Ok(())
}

/// Builds a [`Pushdown`] automaton. States and symbols come into being as they are named.
///
/// ```
/// use clausal::automata::{Acceptance, Language, PushdownBuilder, Word};
/// use clausal::limits::Limits;
///
/// let brackets = PushdownBuilder::new("q", Acceptance::EmptyStack)
///     .rule("q", Some("("), &[], "q", &["open"])
///     .rule("q", Some(")"), &["open"], "q", &[])
///     .build()?;
/// assert_eq!(Language::from(brackets).accepts(&Word::from("(())"), 0, &Limits::none())?, Some(true));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct PushdownBuilder(Sheet);

impl PushdownBuilder {
    /// One that starts in this state, with an empty stack.
    pub fn new(start: &str, acceptance: Acceptance) -> Self {
        let mut sheet = Sheet::new("pda");
        sheet.set("start", [Item::literal(start)]);
        let way = match acceptance {
            Acceptance::FinalState => "final",
            Acceptance::EmptyStack => "empty-stack",
        };
        sheet.set("accept-by", [Item::literal(way)]);
        Self(sheet)
    }

    /// Starts with these on the stack, the top first.
    pub fn stack(mut self, symbols: &[&str]) -> Self {
        self.0.set("stack", literals(symbols));
        self
    }

    /// Makes these states accepting.
    pub fn accepting(mut self, states: &[&str]) -> Self {
        self.0.set("accept", literals(states));
        self
    }

    /// Adds a move that reads a symbol or none, and replaces the top of the stack, written top first.
    pub fn rule(
        mut self,
        from: &str,
        read: Option<&str>,
        pop: &[&str],
        to: &str,
        push: &[&str],
    ) -> Self {
        let mut left = vec![Item::literal(from), read.map_or_else(Item::empty_word, Item::literal)];
        left.extend(literals(pop).chain(pop.is_empty().then(Item::empty_word)));
        let right = [Item::literal(to)].into_iter().chain(literals(push)).collect();
        self.0.rules.push(Rule { left, right });
        self
    }

    /// The automaton.
    ///
    /// # Errors
    /// If a name is empty.
    pub fn build(&self) -> Result<Pushdown, Diagnostic> {
        const NAME: &str = "<pushdown automaton>";
        refuse_empty_names(&self.0, NAME)?;
        Pushdown::from_sheet(&self.0).map_err(|fault| fault.about(NAME))
    }
}

/// Where a head goes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shift {
    /// One cell to the left.
    Left,
    /// Nowhere.
    Stay,
    /// One cell to the right.
    Right,
}

/// How far a machine's tapes reach.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Tape {
    /// Without end in both directions.
    TwoWay,
    /// A head that moves left from the first cell stays there.
    OneWay,
    /// Just the input, between the marks `<` and `>`.
    Bounded,
}

/// Builds a Turing [`Machine`]. States and symbols come into being as they are named. With no
/// accepting state, to halt anywhere but in a rejecting state is to accept.
///
/// ```
/// use clausal::automata::{Ending, MachineBuilder, Shift, Word};
/// use clausal::limits::Limits;
///
/// let flip = MachineBuilder::new("go")
///     .rule("go", "go", &[("0", "1", Shift::Right)])
///     .rule("go", "go", &[("1", "0", Shift::Right)])
///     .build()?;
/// let run = flip.simulate(&Word::from("011"), 10, &Limits::none())?;
/// assert_eq!((run.ending(), run.tapes()), (Ending::Accepted, vec![Word::from("100")]));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct MachineBuilder(Sheet);

impl MachineBuilder {
    /// One that starts in this state, on two-way tapes whose blank is `_`.
    pub fn new(start: &str) -> Self {
        Self(Sheet::new("tm")).with("start", &[start])
    }

    fn with(mut self, key: &str, texts: &[&str]) -> Self {
        self.0.set(key, literals(texts));
        self
    }

    /// Names the blank symbol.
    pub fn blank(self, symbol: &str) -> Self {
        self.with("blank", &[symbol])
    }

    /// Says how far the tapes reach.
    pub fn tape(self, tape: Tape) -> Self {
        let kind = match tape {
            Tape::TwoWay => "two-way",
            Tape::OneWay => "one-way",
            Tape::Bounded => "bounded",
        };
        self.with("tape", &[kind])
    }

    /// Declares what an input is made of.
    pub fn alphabet(self, symbols: &[&str]) -> Self {
        self.with("alphabet", symbols)
    }

    /// Makes it halt and accept in these states.
    pub fn accepting(self, states: &[&str]) -> Self {
        self.with("accept", states)
    }

    /// Makes it halt and reject in these states.
    pub fn rejecting(self, states: &[&str]) -> Self {
        self.with("reject", states)
    }

    /// Adds a rule, with for each tape the symbol read, the symbol written, and the move.
    pub fn rule(mut self, from: &str, to: &str, actions: &[(&str, &str, Shift)]) -> Self {
        let (mut left, mut right) = (vec![Item::literal(from)], vec![Item::literal(to)]);
        left.extend(actions.iter().map(|(read, _, _)| Item::literal(read)));
        right.extend(actions.iter().map(|(_, write, _)| Item::literal(write)));
        right.extend(actions.iter().map(|(_, _, shift)| match shift {
            Shift::Left => Item::literal("L"),
            Shift::Stay => Item::literal("S"),
            Shift::Right => Item::literal("R"),
        }));
        self.0.rules.push(Rule { left, right });
        self
    }

    /// The machine.
    ///
    /// # Errors
    /// If a name is empty, the rules differ in their number of tapes, the blank or the tape is given
    /// twice, or the machine is beyond the limits of a file.
    pub fn build(&self) -> Result<Machine, Diagnostic> {
        const NAME: &str = "<Turing machine>";
        refuse_empty_names(&self.0, NAME)?;
        Machine::from_sheet(&self.0).map_err(|fault| fault.about(NAME))
    }
}
