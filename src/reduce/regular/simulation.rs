//! Pairs of states such that every word that leads to the first leads to the second.
//!
//! It is the greatest backward simulation, on just the pairs that matter to the accepting states:
//! q follows p if it starts when p does, and each edge into p is matched by one into q from a
//! follower of its source.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashSet};

use crate::automata::regular::{State, Table};

const MAX_LINKS: usize = 4_000_000;

/// An edge into a pair's first state, which some pair among `candidates` must match.
struct Duty {
    pair: u32,
    candidates: std::ops::Range<usize>,
    /// How many of them have not failed.
    left: u32,
}

/// Enough such pairs to be closed under the condition; none if the search is too large.
pub(super) fn followers(leader: &Table, follower: &Table, work: &mut u64) -> Vec<[State; 2]> {
    let (left, right) = (leader.reversed(), follower.reversed());
    let letters = |table: &Table| -> Vec<u128> {
        table
            .moves
            .iter()
            .map(|moves| moves.iter().fold(0, |bits, m| bits | 1 << (m.0 % 128)))
            .collect()
    };
    let (needs, offers) = (letters(&left), letters(&right));
    let may_follow = |&[p, q]: &[State; 2]| {
        needs[p as usize] & !offers[q as usize] == 0 && (!left.accepts_in(p) || right.accepts_in(q))
    };
    let roots = left.starts.iter().flat_map(|&p| right.starts.iter().map(move |&q| [p, q]));
    let mut pairs: IndexSet<_, FxBuildHasher> = roots.take(MAX_LINKS).filter(may_follow).collect();
    let (mut duties, mut links, mut first_duties, mut failed) =
        (Vec::new(), Vec::new(), Vec::new(), Vec::new());
    while let Some(&[p, q]) = pairs.get_index(first_duties.len()) {
        let pair = first_duties.len() as u32;
        first_duties.push(duties.len());
        let candidates = |&(letter, p): &(_, State)| {
            right.moves_on(q, letter).iter().map(move |&(_, q)| [p, q]).filter(may_follow)
        };
        *work += 4 * left.moves[p as usize].len() as u64;
        if left.moves[p as usize].iter().any(|edge| candidates(edge).next().is_none()) {
            failed.push(pair);
            continue;
        }
        for edge in &left.moves[p as usize] {
            let start = links.len();
            links.extend(
                candidates(edge)
                    .map(|candidate| (pairs.insert_full(candidate).0 as u32, duties.len() as u32)),
            );
            duties.push(Duty {
                pair,
                candidates: start..links.len(),
                left: (links.len() - start) as u32,
            });
        }
        if links.len() > MAX_LINKS {
            return Vec::new();
        }
    }
    first_duties.push(duties.len());
    *work += 10 * links.len() as u64;

    let (mut dependants, mut has_failed) = (links.clone(), vec![false; pairs.len()]);
    dependants.sort_unstable();
    while let Some(pair) = failed.pop() {
        if !std::mem::replace(&mut has_failed[pair as usize], true) {
            let from = dependants.partition_point(|link| link.0 < pair);
            for &(_, duty) in dependants[from..].iter().take_while(|link| link.0 == pair) {
                let duty = &mut duties[duty as usize];
                duty.left -= 1;
                failed.extend((duty.left == 0).then_some(duty.pair));
            }
        }
    }

    // One follower for each state, and then whatever those rest on.
    let mut has_follower = vec![false; left.len()];
    let is_first = |&pair: &usize| {
        !has_failed[pair] && !std::mem::replace(&mut has_follower[pairs[pair][0] as usize], true)
    };
    let mut kept: IndexSet<_, FxBuildHasher> = (0..pairs.len()).filter(is_first).collect();
    let mut next = 0;
    while let Some(&pair) = kept.get_index(next) {
        next += 1;
        for duty in &duties[first_duties[pair]..first_duties[pair + 1]] {
            let mut candidates = links[duty.candidates.clone()].iter().map(|link| link.0 as usize);
            if !candidates.clone().any(|candidate| kept.contains(&candidate)) {
                kept.extend(candidates.find(|&candidate| !has_failed[candidate]));
            }
        }
    }
    let kept: Vec<_> = kept.into_iter().map(|pair| pairs[pair]).collect();
    assert!(is_simulation(&kept, &left, &right), "a simulation is wrong");
    kept
}

/// The definition itself, on the reversed tables.
fn is_simulation(pairs: &[[State; 2]], left: &Table, right: &Table) -> bool {
    let set: FxHashSet<_> = pairs.iter().collect();
    pairs.iter().all(|&[p, q]| {
        let is_matched = |&(letter, p): &(_, State)| {
            right.moves_on(q, letter).iter().any(|&(_, q)| set.contains(&[p, q]))
        };
        (!left.accepts_in(p) || right.accepts_in(q))
            && left.moves[p as usize].iter().all(is_matched)
    })
}
