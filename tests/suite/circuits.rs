//! Circuits: every engine and the checkers against a search of all states, and the AIGER reader.

use std::collections::BTreeSet;
use std::fmt::Write;

use clausal::input::{Diagnostic, Source};
use clausal::limits::Limits;
use clausal::reach::{Circuit, Engine, Evidence, Safety, Search, Signal};
use fastrand::Rng;

use crate::support::Desk;

const ENGINES: [Engine; 4] = [Engine::Auto, Engine::Ic3, Engine::Bmc, Engine::Induction];

fn read(bytes: &[u8]) -> Result<Circuit, Diagnostic> {
    Circuit::read(Source::new("circuit", bytes)).map(|read| read.0)
}

fn search(engine: Engine, bound: Option<usize>) -> Search {
    let mut search = Search::default();
    (search.engine, search.bound) = (engine, bound);
    search
}

/// A circuit in AIGER's literals, with a simulator of its own.
struct Model {
    inputs: usize,
    /// The next value, and the start; 2 is free.
    latches: Vec<[usize; 2]>,
    gates: Vec<[usize; 2]>,
    bads: Vec<usize>,
    constraints: Vec<usize>,
}

impl Model {
    fn random(random: &mut Rng) -> Self {
        let (inputs, latches) = (random.usize(..3), random.usize(1..8));
        let (first, mut gates) = (1 + inputs + latches, Vec::new());
        for _ in 0..random.usize(2..12) {
            let own = 2 * (first + gates.len());
            let [a, b, c] = [(); 3].map(|()| random.usize(2..own));
            match random.u8(..3) {
                0 => gates.push([a, b]),
                1 => gates.extend([[a, b], [a ^ 1, c], [own + 1, own + 3]]),
                _ => gates.extend([[a, b], [a ^ 1, b ^ 1], [own + 1, own + 3]]),
            }
        }
        let end = 2 * (first + gates.len());
        let bad = |_| {
            gates.push([2 * (1 + inputs) + random.usize(..2 * latches), random.usize(2..end)]);
            let own = 2 * (first + gates.len() - 1);
            gates.push([own, 2 * (1 + inputs) + random.usize(..2 * latches)]);
            own + 2
        };
        let bads = (0..=end % 4 / 2).map(bad).collect();
        let latch = |_| [random.usize(..end), [0, 0, 0, 0, 0, 1, 1, 2][random.usize(..8)]];
        let latches = (0..latches).map(latch).collect();
        let constraints = (0..random.usize(..3)).map(|_| random.usize(2..end) | 1).collect();
        Self { inputs, latches, gates, bads, constraints }
    }

    /// As text, with gaps among the variables and the gates in any order.
    fn text(&self, random: &mut Rng) -> String {
        let Self { inputs, latches, gates, bads, constraints } = self;
        let (first, own) =
            (1 + inputs + latches.len(), |literal: usize| literal / 2 * 6 + literal % 2);
        let counts = [
            3 * (first + gates.len()),
            *inputs,
            latches.len(),
            0,
            gates.len(),
            bads.len(),
            constraints.len(),
        ];
        let mut text = format!("aag {}\n", counts.map(|count| count.to_string()).join(" "));
        (1..=*inputs).for_each(|input| _ = writeln!(text, "{}", own(2 * input)));
        for (var, &[next, start]) in (1 + inputs..).zip(latches) {
            _ = writeln!(
                text,
                "{} {} {}",
                own(2 * var),
                own(next),
                if start == 2 { own(2 * var) } else { start }
            );
        }
        bads.iter().chain(constraints).for_each(|&literal| _ = writeln!(text, "{}", own(literal)));
        let line = |(var, &[a, b]): (usize, &[usize; 2])| {
            format!("{} {} {}\n", own(2 * var), own(a), own(b))
        };
        let mut lines: Vec<_> = (first..).zip(gates).map(line).collect();
        random.shuffle(&mut lines);
        text + &lines.concat()
    }

    /// The fewest steps to a bad state.
    fn distance(&self) -> Option<usize> {
        let may_start = |state: &usize| {
            self.latches.iter().enumerate().all(|(bit, latch)| latch[1] != 1 - (state >> bit & 1))
        };
        let mut seen: BTreeSet<_> = (0..1 << self.latches.len()).filter(may_start).collect();
        let mut level = Vec::from_iter(seen.clone());
        for steps in 0..1 << self.latches.len() {
            for (state, input) in std::mem::take(&mut level)
                .into_iter()
                .flat_map(|own| (0..1 << self.inputs).map(move |input| (own, input)))
            {
                let bits = (state << self.inputs | input) << 1;
                let mut values: Vec<_> =
                    (0..=self.inputs + self.latches.len()).map(|var| bits >> var & 1).collect();
                let value = |values: &[usize], literal: usize| values[literal / 2] ^ (literal % 2);
                for &[a, b] in &self.gates {
                    values.push(value(&values, a) & value(&values, b));
                }
                if self.constraints.iter().any(|&own| value(&values, own) == 0) {
                    continue;
                }
                if self.bads.iter().any(|&own| value(&values, own) == 1) {
                    return Some(steps);
                }
                let next = self
                    .latches
                    .iter()
                    .rev()
                    .fold(0, |next, latch| 2 * next + value(&values, latch[0]));
                level.extend(seen.insert(next).then_some(next));
            }
        }
        None
    }
}

fn flaw(text: &str, circuit: &Circuit) -> Option<String> {
    match Evidence::read(Source::new("evidence", text.as_bytes()), circuit).unwrap() {
        Evidence::Invariant(invariant) => invariant.flaw(circuit, &Limits::none()).unwrap(),
        Evidence::Witness(witness) => witness.flaw(circuit),
        _ => unreachable!(),
    }
}

#[test]
fn every_engine_agrees_with_a_search_of_all_states() {
    let (mut safe, mut deep, mut merged, limits) = (0, 0, 0, &Limits::none());
    for seed in 0..900 {
        let random = &mut Rng::with_seed(seed);
        let model = Model::random(random);
        let (mut circuit, distance) =
            (read(model.text(random).as_bytes()).unwrap(), model.distance());
        if seed % 3 > 0 {
            circuit = read(&circuit.to_aiger(seed % 3 == 1)).unwrap();
        }
        for engine in ENGINES {
            let is_complete = matches!(engine, Engine::Auto | Engine::Ic3);
            match circuit.verify(search(engine, (!is_complete).then_some(12)), limits).unwrap() {
                Safety::Safe(invariant) => {
                    assert_eq!(
                        (distance, flaw(&invariant.to_string(), &circuit)),
                        (None, None),
                        "{seed}"
                    );
                    merged += usize::from(invariant.equality_count() > 0);
                }
                Safety::Unsafe(witness) => {
                    assert!(
                        distance.is_some_and(|steps| is_complete || steps == witness.steps()),
                        "{seed}"
                    );
                    assert_eq!(flaw(&witness.to_string(), &circuit), None, "{seed}");
                }
                _ => assert!(!is_complete && distance.is_none_or(|steps| steps > 12), "{seed}"),
            }
        }
        let (bound, is_near) = (2, distance.is_some_and(|steps| steps <= 2));
        let model =
            clausal::parallel::solve(&circuit.unroll(bound, limits).unwrap(), 1, limits).unwrap();
        let bounded = circuit.verify(search(Engine::Ic3, Some(bound)), limits).unwrap();
        assert_eq!(
            (model.is_some(), matches!(bounded, Safety::Unsafe(_))),
            (is_near, is_near),
            "{seed}"
        );
        safe += usize::from(distance.is_none());
        deep += usize::from(distance > Some(1));
    }
    assert!(safe > 200 && deep > 30 && merged > 100, "{safe} {deep} {merged}");
}

#[test]
fn no_certificate_passes_for_an_unsafe_circuit() {
    let mut passed = 0;
    for seed in 0..1500 {
        let random = &mut Rng::with_seed(seed);
        let model = Model::random(random);
        let circuit = read(&read(model.text(random).as_bytes()).unwrap().to_aiger(false)).unwrap();
        let end = 2 * (1 + model.inputs + model.latches.len() + model.gates.len());
        let mut text = format!("invariant v1\ndepth {}\n", random.u8(1..3));
        for _ in 0..random.usize(..3) {
            let word = ["equal", "clause"][random.usize(..2)];
            _ = writeln!(text, "{word} {} {}", random.usize(..end), random.usize(..end));
        }
        let is_right = flaw(&text, &circuit).is_none();
        assert!(!is_right || model.distance().is_none(), "{seed}");
        passed += usize::from(is_right);
    }
    assert!(passed > 100, "{passed}");
}

/// It goes up when `counts` is true, and back to 0 after `last`.
fn counter(circuit: &mut Circuit, width: usize, last: usize, counts: Signal) -> Vec<Signal> {
    let bits: Vec<_> = (0..width).map(|_| circuit.latch(Some(false))).collect();
    let (is_last, mut carry) = (has(circuit, &bits, last), counts);
    let resets = circuit.and(is_last, counts);
    for &bit in &bits {
        let sum = circuit.xor(bit, carry);
        let next = circuit.and(sum, !resets);
        circuit.drive(bit, next);
        carry = circuit.and(bit, carry);
    }
    bits
}

fn has(circuit: &mut Circuit, bits: &[Signal], value: usize) -> Signal {
    circuit
        .all((0..).zip(bits).map(|(place, &bit)| if value >> place & 1 == 1 { bit } else { !bit }))
}

#[test]
fn counters_of_two_periods_meet_only_where_their_remainders_allow() {
    // They take hundreds of frames or lemmas, and so the harder ways of generalising.
    for (periods, values, is_safe) in
        [([12, 18], [4, 3], true), ([7, 9], [6, 8], false), ([20, 28], [3, 9], true)]
    {
        let mut circuit = Circuit::new();
        let counts = circuit.input();
        let [a, b] = [0, 1].map(|own| {
            let bits = counter(&mut circuit, 5, periods[own] - 1, counts);
            has(&mut circuit, &bits, values[own])
        });
        let both = circuit.and(a, b);
        circuit.add_bad(both);
        for (engine, threads) in [(Engine::Ic3, 1), (Engine::Auto, 3)] {
            let mut search = search(engine, None);
            search.threads = threads;
            assert_eq!(circuit.verify(search, &Limits::none()).unwrap().answer(), is_safe.into());
        }
    }
}

#[test]
fn deep_logic_takes_no_deep_stack() {
    let mut text = "aag 100002 1 1 1 100000\n2\n4 200004\n200004\n".to_owned();
    (3..100_003).rev().for_each(|var| _ = writeln!(text, "{} {} 2", 2 * var, 2 * var - 1));
    let circuit = read(text.as_bytes()).unwrap();
    assert!(matches!(circuit.verify(Search::default(), &Limits::none()), Ok(Safety::Safe(_))));
}

#[test]
fn faults_of_a_file_are_named() {
    for (text, message) in [
        ("", "the file is empty"),
        ("p cnf 1 1", "expected the header"),
        ("aag 1 1 0 0 0 0 0 1\n2\n1\n2\n", "justice properties"),
        ("aag 1 1 0 0 0 0 0 0 1\n2\n2\n", "fairness constraints"),
        ("aig 900000000 900000000 0 0 0\n", "may have 30000000"),
        ("aig 3 1 0 0 0\n", "the highest variable is 3"),
        ("aag 1 1 0 1 0\n2\n", "ends here, before an output"),
        ("aag 1 1 0 1 0\n2\n4\n", "above the header's highest"),
        ("aag 2 1 0 1 0\n2\n4\n", "4 is not defined"),
        ("aag 2 2 0 0 0\n2\n2\n", "defined twice"),
        ("aag 1 1 0 0 0\n3\n", "only an even literal"),
        ("aag 2 1 1 0 0\n2\n4 2 2\n", "a latch starts at"),
        ("aag 2 0 0 1 2\n2\n2 4 1\n4 3 1\n", "depends on itself"),
        ("aag 2 1 0 1 0\n2\n2\n4 2 2\n", "does the header count too few"),
        ("aig 2 1 0 1 1\n4\n\x02", "is cut off"),
        ("aig 2 1 0 1 1\n4\n\x00\x00", "no lower literal"),
    ] {
        let error = read(text.as_bytes()).unwrap_err();
        assert!(error.message().contains(message), "{text}: {error}");
    }
    assert_eq!(
        read(b"\xEF\xBB\xBFaag 1 1 0 1 0\r\n2\r\n3\r\no0 idle\r\nc\r\n1 2").unwrap().bad_name(0),
        Some("idle")
    );
}

#[test]
fn the_command_writes_evidence_and_rejects_it_once_tampered_with() {
    let desk = Desk::new();
    let code = |line: &str| desk.run(line).code;
    assert_eq!(code("reach examples/circuits/arbiter.aag --certificate proof --verify"), 0);
    assert_eq!(code("reach examples/circuits/arbiter.aag --check proof"), 0);

    assert_eq!(code("reach examples/circuits/lock.aag --check proof"), 1);
    for tampered in ["depth 1", "clause 0", "equal 6 8", "clause 999"] {
        desk.write("proof", format!("invariant v1\n{tampered}\n"));
        assert_eq!(code("reach examples/circuits/arbiter.aag --check proof"), 1, "{tampered}");
    }
    let found = desk.run("reach examples/circuits/lock.aag --witness run --json").json();
    assert_eq!((found["answer"].as_str(), found["steps"].as_u64()), (Some("no"), Some(3)));
    assert_eq!(code("reach examples/circuits/lock.aag --bound 2"), 3);
    let run = desk.read("run");
    assert!(run.starts_with("1\nb0\n000\n1\n0\n1\n"), "{run}");
    assert_eq!(code("reach examples/circuits/lock.aag --check run"), 0);
    for (old, new, expected) in [
        ("000\n1", "000\n0", 1),
        ("000", "001", 1),
        ("b0", "b1", 1),
        ("000", "00", 1),
        (".", "", 2),
    ] {
        desk.write("run", run.replace(old, new));
        assert_eq!(code("reach examples/circuits/lock.aag --check run"), expected, "{new}");
    }
}
