//! The complement of a deterministic pushdown automaton (Hopcroft and Ullman, 1979, section 10.2).
//!
//! To swap the accepting states is not enough: a run may be stuck, it may make empty moves for ever, and it may
//! pass through states of both kinds after its last symbol. So each move is first made to pop just one symbol,
//! over a new bottom. Stuck and endless runs are sent to a sink. A state remembers whether the run has accepted
//! since it last read, and the verdict is given only where it is about to read again.

use indexmap::IndexSet;

use super::{Acceptance, Move, Pushdown, fresh};
use crate::automata::regular::State;
use crate::automata::{Class, Symbol};
use crate::limits::{Limits, Stop};

/// What is done in a state with a symbol on top. Each move has its target, and what replaces the symbol.
enum Action {
    Silent(State, Vec<u32>),
    /// The classes are disjoint. With none, the run is stuck.
    Read(Vec<(Class, State, Vec<u32>)>),
}

/// An automaton whose moves each pop one symbol. A head is a state and a top symbol, as one number.
struct Normal {
    /// A state of the original, and the symbols that have been popped to see which of its moves applies.
    states: IndexSet<(State, Vec<u32>)>,
    /// The number of stack symbols; the last is the bottom, which stays.
    width: usize,
    /// By head.
    actions: Vec<Action>,
    accepts: Vec<bool>,
}

/// What comes of the empty moves from a head.
#[derive(Clone, Copy)]
enum Outcome {
    Unknown,
    /// It is being worked out, at this place among the frames.
    Open(usize),
    /// They pop the symbol and enter this state; and whether they accept on the way.
    Pops(State, bool),
    /// They come back to this head for ever; and whether they accept on the way.
    Loops(bool),
    /// They never pop the symbol, but come to a head that reads or loops.
    Stays,
}

/// An empty move from a head, and the run that is popping what it has pushed.
struct Frame<'a> {
    head: usize,
    state: State,
    pushed: &'a [u32],
    has_accepted: bool,
}

/// What a state of the complement knows beside a state of the original.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Phase {
    /// The original has not accepted since it last read.
    Waiting,
    /// It has.
    Accepted,
    /// It has not, and will now read or be stuck. The complement accepts.
    Rejected,
}

impl Normal {
    fn of(automaton: &Pushdown, limits: &Limits) -> Result<Self, Stop> {
        let bottom = automaton.stack_symbols.len() as u32;
        let mut moves = vec![Vec::new(); automaton.names.len()];
        automaton.moves.iter().for_each(|own| moves[own.from as usize].push(own));
        let mut states = IndexSet::from([(automaton.start, Vec::new())]);
        let (mut actions, mut accepts, mut next) = (Vec::new(), Vec::new(), 0);
        while let Some((state, popped)) = states.get_index(next).cloned() {
            next += 1;
            limits.check()?;
            let is_final = automaton.accepting.contains(&state);
            for top in 0..=bottom {
                limits.admit(actions.len())?;
                accepts.push(match automaton.acceptance {
                    Acceptance::FinalState => is_final,
                    Acceptance::EmptyStack => popped.is_empty() && top == bottom,
                });
                let (seen, own) = ([&popped[..], &[top]].concat(), &moves[state as usize]);
                if own.iter().any(|own| own.pop.len() > seen.len() && own.pop.starts_with(&seen)) {
                    let deeper = states.insert_full((state, seen)).0 as State;
                    actions.push(Action::Silent(deeper, Vec::new()));
                    continue;
                }
                let (mut reads, mut silent) = (Vec::new(), None);
                for own in own.iter().filter(|own| seen.starts_with(&own.pop)) {
                    let to = states.insert_full((own.to, Vec::new())).0 as State;
                    let push = [&own.push[..], &seen[own.pop.len()..]].concat();
                    match &own.read {
                        Some(class) => reads.push((class.clone(), to, push)),
                        None => silent = Some(Action::Silent(to, push)),
                    }
                }
                debug_assert!(silent.is_none() || reads.is_empty(), "it is deterministic");
                actions.push(silent.unwrap_or(Action::Read(reads)));
            }
        }
        Ok(Self { states, width: bottom as usize + 1, actions, accepts })
    }

    fn head(&self, state: State, top: u32) -> usize {
        state as usize * self.width + top as usize
    }

    /// By head. Every endless run of empty moves comes to a head that [`Outcome::Loops`].
    fn outcomes(&self) -> Vec<Outcome> {
        let mut outcomes = vec![Outcome::Unknown; self.actions.len()];
        for first in 0..outcomes.len() {
            let (mut frames, mut head) = (Vec::<Frame<'_>>::new(), first);
            loop {
                match (outcomes[head], &self.actions[head], frames.last_mut()) {
                    (Outcome::Unknown, Action::Silent(to, pushed), _) => {
                        outcomes[head] = Outcome::Open(frames.len());
                        let has_accepted = self.accepts[head];
                        frames.push(Frame { head, state: *to, pushed, has_accepted });
                    }
                    (Outcome::Pops(to, has_accepted), _, Some(frame)) => {
                        (frame.state, frame.pushed) = (to, &frame.pushed[1..]);
                        frame.has_accepted |= has_accepted;
                    }
                    (outcome, ..) => {
                        frames.iter().for_each(|frame| outcomes[frame.head] = Outcome::Stays);
                        if let Outcome::Open(place) = outcome {
                            let accepts = frames[place..].iter().any(|frame| frame.has_accepted);
                            outcomes[head] = Outcome::Loops(accepts);
                        }
                        break;
                    }
                }
                let frame = frames.last().expect("one was just added or advanced");
                if let Some(&top) = frame.pushed.first() {
                    head = self.head(frame.state, top);
                } else {
                    head = frame.head;
                    outcomes[head] = Outcome::Pops(frame.state, frame.has_accepted);
                    frames.pop();
                }
            }
        }
        outcomes
    }
}

impl Pushdown {
    /// A deterministic automaton for the words over `alphabet` that it lacks; `None` if it is not deterministic.
    ///
    /// # Errors
    /// At a limit; each pair of a state and a stack symbol counts as a state.
    pub fn complement(&self, alphabet: &Class, limits: &Limits) -> Result<Option<Self>, Stop> {
        if self.clash().is_some() {
            return Ok(None);
        }
        let original = self.over(alphabet);
        let normal = Normal::of(&original, limits)?;
        let outcomes = normal.outcomes();
        let mut new = Self {
            stack_symbols: original.stack_symbols.clone(),
            declared: alphabet.clone(),
            end_mark: original.end_mark.clone(),
            ..Self::new(Acceptance::FinalState)
        };
        let bottom = fresh(&mut new.stack_symbols, "⊥");
        new.stack = [&original.stack[..], &[bottom]].concat();
        let readable = original.readable(alphabet);

        // With no state of the original, it is the sink, which reads all that is left.
        let mut keys = IndexSet::from([(Some(0), Phase::Waiting)]);
        while let Some(&(state, phase)) = keys.get_index(new.names.len()) {
            let from = fresh(&mut new.names, &original.name_of(&normal, state, phase));
            new.accepting.extend((phase == Phase::Rejected).then_some(from));
            let mut add = |read: Option<Class>, pop: &[u32], key, push: &[u32]| {
                if read.as_ref().is_none_or(|class| !class.is_empty()) {
                    let to = keys.insert_full(key).0 as State;
                    new.moves.insert(Move {
                        from,
                        read,
                        pop: pop.to_vec(),
                        to,
                        push: push.to_vec(),
                    });
                }
                limits.admit(new.moves.len())
            };
            let sink = (None, Phase::Rejected);
            let Some(state) = state else {
                add(Some(readable.clone()), &[], sink, &[])?;
                continue;
            };
            for top in 0..=bottom {
                let head = normal.head(state, top);
                let has_accepted = phase == Phase::Accepted || normal.accepts[head];
                match (&normal.actions[head], outcomes[head]) {
                    // It was entered with another symbol on top.
                    (Action::Silent(..), _) if phase == Phase::Rejected => {}
                    (_, Outcome::Loops(accepts)) if has_accepted || accepts => {
                        add(Some(readable.clone()), &[top], sink, &[top])?;
                    }
                    (_, Outcome::Loops(_)) => add(None, &[top], sink, &[top])?,
                    (Action::Silent(to, push), _) => {
                        let phase = if has_accepted { Phase::Accepted } else { Phase::Waiting };
                        add(None, &[top], (Some(*to), phase), push)?;
                    }
                    (Action::Read(_), _) if !has_accepted && phase == Phase::Waiting => {
                        add(None, &[top], (Some(state), Phase::Rejected), &[top])?;
                    }
                    (Action::Read(reads), _) => {
                        for (class, to, push) in reads {
                            add(Some(class.clone()), &[top], (Some(*to), Phase::Waiting), push)?;
                        }
                        let read = Class::any_of(reads.iter().map(|read| read.0.clone()));
                        add(Some(readable.difference(&read)), &[top], sink, &[top])?;
                    }
                }
            }
        }
        Ok(Some(new))
    }

    fn name_of(&self, normal: &Normal, state: Option<State>, phase: Phase) -> String {
        let Some(state) = state else { return "sink".to_owned() };
        let (own, popped) = &normal.states[state as usize];
        let deeper = if popped.is_empty() { String::new() } else { format!(".{state}") };
        let verdict = match phase {
            Phase::Waiting => "",
            Phase::Accepted => ".in",
            Phase::Rejected => ".out",
        };
        format!("{}{deeper}{verdict}", self.names[*own as usize])
    }

    /// With only the words over this alphabet, and an end mark that is not in it.
    fn over(&self, alphabet: &Class) -> Self {
        let primed = |mark: &Symbol| Some(Symbol::from(&*format!("{mark}'")));
        let end_mark = std::iter::successors(self.end_mark.clone(), primed)
            .find(|mark| !alphabet.contains(mark));
        let inputs = self.alphabet().intersection(alphabet);
        let restrict = |class: &Class| {
            let reads_mark = self.end_mark.as_ref().is_some_and(|mark| class.contains(mark));
            let mark = end_mark.as_ref().filter(|_| reads_mark).map(Class::of);
            class.intersection(&inputs).union(&mark.unwrap_or_default())
        };
        let moves = self.moves.iter();
        let moves = moves.map(|own| Move { read: own.read.as_ref().map(restrict), ..own.clone() });
        Self { moves: moves.collect(), end_mark, declared: alphabet.clone(), ..self.clone() }
    }
}
