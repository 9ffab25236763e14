//! Machines with counters, stacks and queues: the simulator and the reduction against a plain simulator, and the reader.

use std::collections::{BTreeSet, VecDeque};
use std::fmt::Write;

use clausal::automata::store::StoreMachine;
use clausal::automata::{Ending, Grammar, Regex, Word};
use clausal::input::Source;
use clausal::limits::{Limits, Stop};
use clausal::reduce::StoreSearch;
use fastrand::Rng;

use crate::support::{root, words};

const STEPS: usize = 7;

fn machine(text: &str) -> StoreMachine {
    StoreMachine::read(Source::new("test", text.as_bytes())).unwrap().0
}

/// It has the counter `n`, the stack `s` and the queue `q`; its states are digits, and 2 accepts.
fn random_machine(random: &mut Rng) -> String {
    let input = random.choice(["one-way", "two-way", "q"]).unwrap();
    let is_by_empty = input != "two-way" && random.u8(..3) == 0;
    let mut text = format!(
        "machine v1\nalphabet: a b\ncounters: n\nstacks: s\nqueues: q\ninput: {input}\nstart: 0\n{}\n",
        if is_by_empty { "accept-by: empty" } else { "accept: 2" }
    );
    let (reads, tests, moves) = match input {
        "one-way" => ("a b ε", "n=0 n>0 s=ε s:a s:b q=ε q:a q:b", "ε"),
        "two-way" => ("a b ε < < >", "n=0 n>0 s=ε s:a s:b q=ε q:a q:b", "L R R S"),
        _ => ("ε", "n=0 n>0 s=ε s:a q=ε q:a q:a q:b q:b q:$ q:$", "ε"),
    };
    for _ in 0..random.usize(2..14) {
        let [test_count, action_count] =
            [[0, 0, 1, 1, 2], [0, 1, 1, 2, 3]].map(|counts| random.choice(counts).unwrap());
        let mut some = |items: &str, count: usize| {
            let items: Vec<_> = items.split(' ').collect();
            (0..count).map(|_| items[random.usize(..items.len())]).collect::<Vec<_>>().join(" ")
        };
        let actions = some("n+1 n+1 n+3 n-1 n-2 s:a s:b q:a q:b", action_count);
        let left = [some("0 0 1 1 2", 1), some(reads, 1), some(tests, test_count)].join(" ");
        _ = writeln!(text, "{left} -> {} {actions} {}", some("0 0 1 1 2", 1), some(moves, 1));
    }
    text
}

#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Plain {
    state: String,
    head: usize,
    counter: i64,
    /// The stack and the queue.
    stores: [VecDeque<char>; 2],
}

impl Plain {
    /// Follows a rule by its text. The tape is the word between its marks.
    fn after(mut self, rule: &str, tape: &[char], is_two_way: bool) -> Option<Self> {
        let (left, right) = rule.split_once("->")?;
        let [left, right] = [left, right].map(|side| side.split_whitespace().collect::<Vec<_>>());
        let store = |item: &str| usize::from(item.starts_with('q'));
        (left[0] == self.state && (left[1] == "ε" || left[1].starts_with(tape[self.head])))
            .then_some(())?;
        for &test in &left[2..] {
            let holds = match &test[1..] {
                "=0" => self.counter == 0,
                ">0" => self.counter > 0,
                "=ε" => self.stores[store(test)].is_empty(),
                _ => self.stores[store(test)].pop_front() == test.chars().last(),
            };
            holds.then_some(())?;
        }
        right[0].clone_into(&mut self.state);
        self.head += usize::from(!is_two_way && left[1] != "ε");
        let mut pushed = 0;
        for &action in &right[1..] {
            match action.chars().collect::<Vec<_>>()[..] {
                ['n', ..] => self.counter += action[1..].parse::<i64>().unwrap(),
                ['s', _, symbol] => {
                    self.stores[0].insert(pushed, symbol);
                    pushed += 1;
                }
                ['q', _, symbol] => self.stores[1].push_back(symbol),
                ['L'] => self.head = self.head.wrapping_sub(1),
                ['R'] => self.head += 1,
                _ => {}
            }
            (self.counter >= 0).then_some(())?;
        }
        (self.head < tape.len() || self.state == "2").then_some(self)
    }
}

/// The steps of a shortest accepting run, of up to `steps`.
fn plainly(text: &str, word: &str, steps: usize) -> Option<u64> {
    let [is_one_way, is_two_way, is_by_empty] =
        ["one-way", "two-way", "empty"].map(|key| text.contains(key));
    let tape: Vec<_> = format!("<{word}>").chars().collect();
    let mut start = Plain { state: "0".into(), head: is_one_way.into(), ..Plain::default() };
    if !is_one_way && !is_two_way {
        start.stores[1] = word.chars().chain(['$']).collect();
    }
    let accepts = |now: &Plain| {
        let is_empty = now.counter == 0 && now.stores.iter().all(VecDeque::is_empty);
        (if is_by_empty { is_empty } else { now.state == "2" })
            && (!is_one_way || tape[now.head] == '>')
    };
    let mut level = BTreeSet::from([start]);
    for step in 0..=steps {
        if level.iter().any(accepts) {
            return Some(step as u64);
        }
        let pairs = level.iter().flat_map(|now| text.lines().map(move |rule| (now, rule)));
        let pairs = pairs.filter(|(now, rule)| step < steps && rule.starts_with(&now.state));
        level =
            pairs.filter_map(|(now, rule)| now.clone().after(rule, &tape, is_two_way)).collect();
    }
    None
}

#[test]
fn the_simulator_agrees_with_a_plain_one() -> Result<(), Stop> {
    let (mut random, mut counts) = (Rng::with_seed(1), [0; 3]);
    for _ in 0..300 {
        let text = random_machine(&mut random);
        let machine = machine(&machine(&text).to_string());
        for word in words("ab", 2) {
            let run = machine.simulate(&Word::from(&*word), STEPS as u64, &Limits::none())?;
            let steps = (run.ending() == Ending::Accepted).then(|| run.steps());
            // A no that is final must hold for longer runs too.
            let longest = if run.ending() == Ending::Running { STEPS } else { 3 * STEPS };
            assert_eq!(steps, plainly(&text, &word, longest), "{word}\n{text}");
            let mut last = String::new();
            run.trace(|_, line| {
                last = line;
                true
            });
            assert_eq!(last, run.last_configuration());
            let endings = [Ending::Accepted, Ending::Rejected, Ending::Looping];
            counts
                .iter_mut()
                .zip(endings)
                .for_each(|(count, own)| *count += u32::from(own == run.ending()));
        }
    }
    assert!(counts[0] > 200 && counts[1] > 200 && counts[2] > 10, "{counts:?}");
    Ok(())
}

#[test]
fn the_stored_machine_takes_palindromes() -> Result<(), Stop> {
    let source = Source::open(root().join("tests/stored/mirror-v1.machine")).unwrap();
    let (machine, warnings) = StoreMachine::read(source).unwrap();
    assert!(warnings.is_empty() && machine.is_deterministic());
    for word in words("ab", 5) {
        let accepts = machine.accepts(&Word::from(&*word), 100, &Limits::none())?;
        assert_eq!(accepts, Some(word.chars().rev().eq(word.chars())), "{word}");
    }
    Ok(())
}

#[test]
fn a_hash_is_a_symbol_where_a_rule_reads_it_and_else_a_comment() -> Result<(), Stop> {
    let text = "machine v1\nstacks: s # A -> B\nstart: p\naccept: r\np # -> q s:# # push it\nq a s:# -> r # A -> B";
    let machine = machine(&machine(text).to_string());
    assert_eq!(machine.accepts(&Word::from("#a"), 9, &Limits::none())?, Some(true));
    assert_eq!(machine.alphabet().symbols().count(), 2);
    Ok(())
}

#[test]
fn what_is_unclear_is_refused_or_warned_of() {
    for (lines, message) in [
        ("p a m=0 -> p", "`m` is not among"),
        ("p a n=1 -> p", "a test of a counter"),
        ("p a s>0 -> p", "a test of a stack"),
        ("p n=0 -> p", "says what it reads"),
        ("p a -> p n + 1", "an action on a counter"),
        ("p a -> p n+99999999999", "by up to"),
        ("p a -> p s+1", "an action on a stack"),
        ("p a -> p R", "needs `input: two-way`"),
        ("p -> p", "expected `STATE READ"),
        ("input: two-way\np a -> p n+1", "ends in L, R or S"),
        ("input: two-way\naccept-by: empty", "every word at once"),
        ("input: s", "the name of a queue"),
        ("queues: q\ninput: q\np a -> p", "a rule reads `ε`"),
        ("queues: n", "two stores"),
        ("accept-by: empty", "does not matter"),
        ("p a -> p s:AB\np b s:A -> p", "read as one symbol"),
    ] {
        let text = format!("machine v1\ncounters: n\nstacks: s\nstart: p\naccept: p\n{lines}");
        let said = StoreMachine::read(Source::new("test", text.as_bytes()))
            .map_or_else(|error| error, |mut read| read.1.remove(0));
        assert!(said.message().contains(message) && said.line().is_some(), "{lines}: {said}");
    }
}

#[test]
fn the_solver_finds_the_runs_and_inputs_that_simulation_does() -> Result<(), Stop> {
    let (mut random, limits, mut accepted) = (Rng::with_seed(2), &Limits::none(), 0);
    let only = Grammar::of_automaton(&Regex::textbook("b(a + b)*").unwrap().to_nfa(limits)?);
    for _ in 0..200 {
        let text = random_machine(&mut random);
        let (machine, mut inputs) = (machine(&text), Vec::new());
        for word in words("ab", 2) {
            let (steps, symbols) = (plainly(&text, &word, STEPS), Word::from(&*word));
            let run = StoreSearch::on_word(&machine, &symbols, STEPS).solve(limits)?;
            assert_eq!(run.map(|run| run.steps()), steps, "{word}\n{text}");
            inputs.extend(steps.map(|_| word));
        }
        accepted += inputs.len();
        for from in [None, Some(&only)] {
            let search = StoreSearch::on_any(&machine, 2, from, STEPS);
            let shortest =
                inputs.iter().find(|word| from.is_none() || word.starts_with('b')).map(String::len);
            assert_eq!(search.solve(limits)?.map(|run| run.input().len()), shortest, "{text}");
            assert_eq!(
                clausal::parallel::solve(&search.to_cnf(limits)?, 1, limits)?.is_some(),
                shortest.is_some(),
                "{text}"
            );
        }
    }
    assert!(accepted > 200, "{accepted}");
    // This takes several horizons, and counters of many bits.
    let thirds =
        StoreMachine::read(Source::open(root().join("examples/machines/thirds.machine")).unwrap())
            .unwrap()
            .0;
    let long = Grammar::of_automaton(&Regex::textbook("a^13 (a + b)*").unwrap().to_nfa(limits)?);
    assert_eq!(
        StoreSearch::on_any(&thirds, 50, Some(&long), 1000).solve(limits)?.map(|run| run.steps()),
        Some(41)
    );
    Ok(())
}
