//! Bounded model checking and IC3 on random systems, against a search of all states.

use std::collections::BTreeSet;

use clausal::limits::Limits;
use clausal::reach::{Reachability, Signal, System};
use fastrand::Rng;

/// A signal, and its value for each state and choice.
#[derive(Clone)]
struct Wire {
    signal: Signal,
    values: Vec<Vec<bool>>,
}

fn some_wire(wires: &[Wire], random: &mut Rng) -> Wire {
    let Wire { signal, values } = wires[random.usize(..wires.len())].clone();
    if random.bool() {
        return Wire { signal, values };
    }
    let negate = |row: Vec<bool>| row.into_iter().map(|value| !value).collect();
    Wire { signal: !signal, values: values.into_iter().map(negate).collect() }
}

fn gate(system: &mut System, wires: &[Wire], random: &mut Rng) -> Wire {
    let (a, b) = (some_wire(wires, random), some_wire(wires, random));
    let both = |(a, b): (&Vec<bool>, &Vec<bool>)| a.iter().zip(b).map(|(a, b)| a & b).collect();
    let values = a.values.iter().zip(&b.values).map(both).collect();
    Wire { signal: system.and([a.signal, b.signal]), values }
}

/// A system, and the fewest steps to its bad state.
fn random_system(random: &mut Rng) -> (System, Option<usize>) {
    let (latches, choices) = (random.usize(1..7), random.usize(..4));
    let (mut system, start) = (System::new(choices), random.usize(..1 << latches));
    let table = |value: &dyn Fn(usize, usize) -> bool| {
        let row = |state| (0..choices.max(1)).map(|choice| value(state, choice)).collect();
        (0..1 << latches).map(row).collect()
    };
    let latch = |bit: usize| Wire {
        signal: system.latch(start >> bit & 1 == 1),
        values: table(&|state, _| state >> bit & 1 == 1),
    };
    let mut wires: Vec<_> = (0..latches).map(latch).collect();
    let halves = [(); 2].map(|()| gate(&mut system, &wires, random));
    let bad = gate(&mut system, &halves, random);
    system.set_bad(bad.signal);
    for own in 0..choices {
        let signal = system.chooses(&[own as u32]);
        wires.push(Wire { signal, values: table(&|_, choice| choice == own) });
    }
    for _ in 0..random.usize(..12) {
        wires.push(gate(&mut system, &wires, random));
    }
    let nexts: Vec<_> = (0..latches).map(|_| some_wire(&wires, random)).collect();
    wires.iter().zip(&nexts).for_each(|(latch, next)| system.drive(latch.signal, next.signal));

    let after = |state: usize, choice: usize| {
        (0..latches).map(|bit| usize::from(nexts[bit].values[state][choice]) << bit).sum::<usize>()
    };
    let mut states = BTreeSet::from([start]);
    for steps in 0..1 << latches {
        if states.iter().any(|&state| bad.values[state][0]) {
            return (system, Some(steps));
        }
        states =
            states.iter().flat_map(|&state| (0..choices).map(move |c| after(state, c))).collect();
    }
    (system, None)
}

#[test]
fn both_engines_agree_with_a_search_of_all_states() {
    let (mut safe, mut deep) = (0, 0);
    for seed in 0..1500 {
        let (system, distance) = random_system(&mut Rng::with_seed(seed));
        match system.bmc(64, &Limits::none()).unwrap() {
            Reachability::Reached(trace) => assert_eq!(Some(trace.len()), distance, "{seed}"),
            other => assert_eq!((other, distance), (Reachability::NotWithin(64), None), "{seed}"),
        }
        assert_eq!(
            system.ic3(&Limits::none().ticks(100_000_000)).unwrap().answer(),
            distance.is_some().into(),
            "{seed}"
        );
        safe += usize::from(distance.is_none());
        deep += usize::from(distance > Some(1));
    }
    assert!(safe > 100 && deep > 20, "{safe} {deep}");
}

#[test]
fn deep_logic_takes_no_deep_stack() {
    let mut system = System::new(1);
    let (a, b) = (system.latch(false), system.latch(true));
    let deep = (0..100_000).fold(a, |signal, _| !system.and([signal, b]));
    system.drive(a, !deep);
    system.drive(b, b);
    system.set_bad(deep);
    assert_eq!(system.ic3(&Limits::none()).unwrap(), Reachability::Reached(vec![0]));
}
