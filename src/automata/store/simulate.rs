//! Running a machine with stores. This is the oracle: every run that the solver finds is replayed here.
//!
//! The search is breadth first. A deterministic machine has one branch, of which only a snapshot is
//! kept, renewed at each power of two (Brent, 1980).

use std::collections::VecDeque;

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::{END_OF_INPUT, Effect, Input, Read, Rule, Store, StoreMachine, Token};
use crate::automata::regular::State;
use crate::automata::{Ending, Symbol, Word};
use crate::limits::{Limits, Monitor, Stop};

/// A deterministic run has its stores measured after so many steps.
const STEPS_PER_MEASURE: u64 = 1 << 10;

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
struct Content {
    /// The value of a counter, or the number of tokens.
    size: u64,
    /// The next to be removed is first.
    tokens: VecDeque<Token>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
struct Configuration {
    state: State,
    /// The word starts at 1, after the left mark.
    head: usize,
    stores: Vec<Content>,
}

/// A run of a machine with stores on a word. If no branch accepts, it is one of the longest that were tried.
#[derive(Clone, Debug)]
pub struct StoreRun {
    /// It has a token for each symbol of a word in a queue.
    pub(crate) machine: StoreMachine,
    outgoing: Vec<Vec<u32>>,
    input: Word,
    /// The rule of each step; empty if there is no choice.
    choices: Vec<u32>,
    last: Configuration,
    steps: u64,
    ending: Ending,
}

impl Content {
    fn suits(&self, effect: &Effect) -> bool {
        (effect.least..=effect.most.unwrap_or(u64::MAX)).contains(&self.size)
            && effect.removed.iter().zip(&self.tokens).all(|(wanted, token)| wanted == token)
    }

    fn change(&mut self, effect: &Effect, store: Store) {
        self.size = self.size.checked_add_signed(effect.change).expect("a size fits 64 bits");
        effect.removed.iter().for_each(|_| _ = self.tokens.pop_front());
        match store {
            Store::Counter => {}
            Store::Stack => effect.added.iter().for_each(|&token| self.tokens.push_front(token)),
            Store::Queue => self.tokens.extend(&effect.added),
        }
    }
}

impl Configuration {
    /// Its memory, in units of about eight bytes.
    fn weight(&self) -> usize {
        self.stores.iter().map(|content| size_of::<Content>() / 8 + content.tokens.len() / 2).sum()
    }

    /// Whether the rules that led here from `earlier` apply again, and so for ever: all is the same,
    /// but for counters that have grown and were not tested for zero on the way.
    fn repeats(&self, earlier: &Self, is_tested: &[bool]) -> bool {
        let mut stores = self.stores.iter().zip(&earlier.stores).zip(is_tested);
        (self.state, self.head) == (earlier.state, earlier.head)
            && stores.all(|((now, then), &is_tested)| {
                now == then || (!is_tested && now.size > then.size && now.tokens.is_empty())
            })
    }
}

impl StoreMachine {
    /// Runs it for up to `steps`. If any run accepts within those, this is a shortest.
    ///
    /// # Errors
    /// At a limit.
    pub fn simulate(&self, word: &[Symbol], steps: u64, limits: &Limits) -> Result<StoreRun, Stop> {
        let mut run = StoreRun::new(self, word);
        run.ending = if !word.iter().all(|symbol| self.takes(symbol)) {
            Ending::Rejected
        } else if self.is_deterministic() {
            run.drive(steps, limits)?
        } else {
            run.search(steps, limits)?
        };
        Ok(run)
    }

    /// The run that takes these rules; `None` if one of them does not apply.
    pub(crate) fn follow(&self, word: &[Symbol], choices: Vec<u32>) -> Option<StoreRun> {
        let mut run = StoreRun::new(self, word);
        let mut now = run.last.clone();
        for &rule in &choices {
            (!run.is_accepting(&now) && run.options(&now).any(|own| own == rule))
                .then(|| run.apply(rule, &mut now))?;
        }
        run.ending = if run.is_accepting(&now) { Ending::Accepted } else { Ending::Running };
        Some(StoreRun { steps: choices.len() as u64, choices, last: now, ..run })
    }

    /// Whether it accepts the word; `None` if that takes more `steps` to tell.
    ///
    /// # Errors
    /// At a limit.
    pub fn accepts(
        &self,
        word: &[Symbol],
        steps: u64,
        limits: &Limits,
    ) -> Result<Option<bool>, Stop> {
        let ending = self.simulate(word, steps, limits)?.ending;
        Ok((ending != Ending::Running).then_some(ending == Ending::Accepted))
    }
}

impl StoreRun {
    fn new(machine: &StoreMachine, word: &[Symbol]) -> Self {
        let mut machine = machine.clone();
        if let Input::Queue(_) = machine.input {
            machine.tokens.extend(word.iter().cloned());
        }
        Self {
            outgoing: machine.outgoing(),
            last: initial(&machine, word),
            machine,
            input: word.iter().cloned().collect(),
            choices: Vec::new(),
            steps: 0,
            ending: Ending::Running,
        }
    }

    /// The place of the right mark.
    fn end(&self) -> usize {
        self.input.len() + 1
    }

    fn is_accepting(&self, now: &Configuration) -> bool {
        let machine = &self.machine;
        let is_done = if machine.accepts_when_empty {
            now.stores.iter().all(|content| content.size == 0)
        } else {
            machine.accepting.contains(&now.state)
        };
        is_done && (machine.input != Input::OneWay || now.head == self.end())
    }

    fn applies(&self, rule: &Rule, now: &Configuration) -> bool {
        let is_read = match &rule.read {
            Read::Nothing => true,
            Read::LeftEnd => now.head == 0,
            Read::RightEnd => now.head == self.end(),
            Read::Symbols(class) => {
                self.input.get(now.head.wrapping_sub(1)).is_some_and(|own| class.contains(own))
            }
        };
        is_read
            && rule.effects.iter().all(|effect| now.stores[effect.store].suits(effect))
            && self.machine.moved(rule, now.head, self.end()).is_some()
    }

    /// The rules that apply.
    fn options(&self, now: &Configuration) -> impl Iterator<Item = u32> {
        let own = self.outgoing[now.state as usize].iter().copied();
        own.filter(|&rule| self.applies(&self.machine.rules[rule as usize], now))
    }

    fn apply(&self, rule: u32, now: &mut Configuration) {
        let rule = &self.machine.rules[rule as usize];
        now.state = rule.to;
        now.head = self.machine.moved(rule, now.head, self.end()).expect("the rule applies");
        for effect in &rule.effects {
            now.stores[effect.store].change(effect, self.machine.stores[effect.store]);
        }
    }

    fn drive(&mut self, steps: u64, limits: &Limits) -> Result<Ending, Stop> {
        let (mut now, mut monitor) = (self.last.clone(), Monitor::new(limits));
        let (mut snapshot, mut is_tested) = (now.clone(), vec![false; now.stores.len()]);
        let ending = loop {
            if self.is_accepting(&now) {
                break Ending::Accepted;
            }
            let Some(rule) = self.options(&now).next() else { break Ending::Rejected };
            if self.steps == steps {
                break Ending::Running;
            }
            for effect in &self.machine.rules[rule as usize].effects {
                is_tested[effect.store] |= effect.most.is_some();
            }
            self.apply(rule, &mut now);
            self.steps += 1;
            if now.repeats(&snapshot, &is_tested) {
                break Ending::Looping;
            } else if self.steps.is_power_of_two() {
                snapshot.clone_from(&now);
                is_tested.fill(false);
            }
            if self.steps.is_multiple_of(STEPS_PER_MEASURE) {
                limits.admit_edges(now.weight())?;
                monitor.check(self.steps)?;
            }
        };
        self.last = now;
        Ok(ending)
    }

    fn search(&mut self, steps: u64, limits: &Limits) -> Result<Ending, Stop> {
        // Each configuration has its depth, and the configuration and rule that it came by.
        let mut seen = IndexMap::<_, (u64, Option<(usize, u32)>), FxBuildHasher>::default();
        seen.insert(self.last.clone(), (0, None));
        let mut ending =
            if self.is_accepting(&self.last) { Ending::Accepted } else { Ending::Rejected };
        let (mut next, mut weight, mut monitor) = (0, 0, Monitor::new(limits));
        while ending != Ending::Accepted && next < seen.len() {
            let (now, depth) = (seen.keys()[next].clone(), seen[next].0);
            for rule in self.options(&now) {
                let mut after = now.clone();
                self.apply(rule, &mut after);
                if seen.contains_key(&after) {
                    continue;
                }
                if depth == steps {
                    ending = Ending::Running;
                    break;
                }
                weight += after.weight();
                limits.admit(seen.len()).and(limits.admit_edges(weight))?;
                monitor.check((seen.len() + weight) as u64)?;
                let accepts = self.is_accepting(&after);
                seen.insert(after, (depth + 1, Some((next, rule))));
                if accepts {
                    ending = Ending::Accepted;
                    break;
                }
            }
            next += 1;
        }
        let (last, (depth, step)) = seen.pop().expect("the start was seen");
        let path = std::iter::successors(step, |&(before, _)| seen[before].1);
        self.choices = path.map(|(_, rule)| rule).collect();
        self.choices.reverse();
        (self.last, self.steps) = (last, depth);
        Ok(ending)
    }

    /// How it ends.
    #[must_use]
    pub fn ending(&self) -> Ending {
        self.ending
    }

    /// The number of rules that it takes.
    #[must_use]
    pub fn steps(&self) -> u64 {
        self.steps
    }

    /// The word that it starts on.
    #[must_use]
    pub fn input(&self) -> &Word {
        &self.input
    }

    /// The name of its last state.
    #[must_use]
    pub fn state(&self) -> &str {
        &self.machine.names[self.last.state as usize]
    }

    /// The name and last value of each counter.
    #[must_use]
    pub fn counters(&self) -> Vec<(&str, u64)> {
        let stores = self.machine.stores.iter().zip(&self.last.stores);
        let counters = stores.filter(|((_, store), _)| **store == Store::Counter);
        counters.map(|((name, _), content)| (name.as_str(), content.size)).collect()
    }

    /// The name and last content of each stack and queue, the top or front first.
    #[must_use]
    pub fn contents(&self) -> Vec<(&str, Word)> {
        let stores = self.machine.stores.iter().zip(&self.last.stores);
        let others = stores.filter(|((_, store), _)| **store != Store::Counter);
        others.map(|((name, _), content)| (name.as_str(), self.spell(content))).collect()
    }

    fn spell(&self, content: &Content) -> Word {
        content.tokens.iter().map(|&token| self.machine.tokens[token as usize].clone()).collect()
    }

    /// The machine's state diagram, with the states and steps of this run marked.
    #[must_use]
    pub fn diagram(&self) -> crate::automata::Diagram {
        let mut diagram = self.machine.diagram();
        diagram.highlight(&self.path());
        diagram
    }

    /// The names of its states in order. Each step between two states is there, but not each time that it is taken.
    fn path(&self) -> Vec<String> {
        let (mut path, mut taken) = (Vec::new(), rustc_hash::FxHashSet::default());
        let mut kept = 0;
        self.replay(|_, now| {
            let is_new = taken.insert((path.last().copied(), now.state));
            // A cycle of old steps adds nothing.
            match path[kept..].iter().position(|&state| state == now.state) {
                Some(place) if !is_new => path.truncate(kept + place + 1),
                _ => path.push(now.state),
            }
            kept = if is_new { path.len() - 1 } else { kept };
            true
        });
        path.into_iter().map(|state| self.machine.names[state as usize].clone()).collect()
    }

    /// Shows `visit` each step's number and configuration, for as long as it returns true. A
    /// configuration is the state, the word with brackets around the place of the head, and each store.
    pub fn trace(&self, mut visit: impl FnMut(u64, String) -> bool) {
        self.replay(|step, now| visit(step, self.show(now)));
    }

    /// The last configuration, as [`trace`](Self::trace) gives it.
    #[must_use]
    pub fn last_configuration(&self) -> String {
        self.show(&self.last)
    }

    fn replay(&self, mut visit: impl FnMut(u64, &Configuration) -> bool) {
        let mut now = initial(&self.machine, &self.input);
        for step in 0..=self.steps {
            if !visit(step, &now) || step == self.steps {
                return;
            }
            let rule =
                self.choices.get(step as usize).copied().or_else(|| self.options(&now).next());
            self.apply(rule.expect("the run went on"), &mut now);
        }
    }

    fn show(&self, now: &Configuration) -> String {
        let machine = &self.machine;
        let width = machine.names.iter().map(|name| name.chars().count()).max().unwrap_or(0);
        let mut parts = vec![format!("{:width$}", machine.names[now.state as usize])];
        if !matches!(machine.input, Input::Queue(_)) {
            let [left, right] = if machine.input == Input::TwoWay { ["<", ">"] } else { ["", ""] };
            let symbols = self.input.iter().map(Symbol::to_string);
            let mut cells: Vec<_> =
                [left.into()].into_iter().chain(symbols).chain([right.into()]).collect();
            cells[now.head] = format!("[{}]", cells[now.head]);
            cells.retain(|cell| !cell.is_empty());
            let is_spaced = self.input.iter().any(|symbol| !matches!(symbol, Symbol::Char(_)));
            parts.push(cells.join(if is_spaced { " " } else { "" }));
        }
        parts.extend(machine.stores.iter().zip(&now.stores).map(|((name, store), content)| {
            match store {
                Store::Counter => format!("{name}={}", content.size),
                _ if content.size == 0 => format!("{name}=ε"),
                _ => format!("{name}={}", self.spell(content)),
            }
        }));
        parts.join("  ")
    }
}

fn initial(machine: &StoreMachine, word: &[Symbol]) -> Configuration {
    let mut stores = vec![Content::default(); machine.stores.len()];
    if let Input::Queue(store) = machine.input {
        let token = |symbol| machine.tokens.get_index_of(symbol).expect("it has a token") as Token;
        let tokens = word.iter().chain([&END_OF_INPUT]).map(token).collect();
        stores[store] = Content { size: word.len() as u64 + 1, tokens };
    }
    Configuration {
        state: machine.start,
        head: usize::from(machine.input != Input::TwoWay),
        stores,
    }
}
