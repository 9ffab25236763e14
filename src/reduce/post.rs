//! Post's correspondence problem, up to a number of tiles.
//!
//! Both rows spell one unknown word. `x[p, a]` says that symbol a is at place p, `t[j, k]` that the
//! j-th tile is k, and for each row, `e[j, p]` that its first j tiles end at p:
//!
//! ```text
//! e[j, p] & t[j, k]  ->  e[j + 1, p + |w|], and x[p + i, w_i] for each i, w being k's word in the row
//! ```
//!
//! A solution of j tiles has both rows ending at one place.

use std::collections::BTreeMap;

use indexmap::IndexSet;

use crate::automata::{Symbol, Word};
use crate::cnf::{ClauseSink, Cnf, Lit};
use crate::encode::{and, at_most_one, exactly_one, or};
use crate::limits::{Limits, Stop};

struct Rows<'a, S> {
    sink: S,
    tiles: &'a [[Word; 2]],
    symbols: IndexSet<&'a Symbol>,
    places: Vec<Vec<Lit>>,
    chosen: Vec<Vec<Lit>>,
    ends: [BTreeMap<usize, Lit>; 2],
}

fn fresh(sink: &mut impl ClauseSink, count: usize) -> Vec<Lit> {
    (0..count).map(|_| sink.new_var().positive()).collect()
}

impl<'a, S: ClauseSink> Rows<'a, S> {
    fn new(mut sink: S, tiles: &'a [[Word; 2]]) -> Self {
        let (start, symbols) =
            (and(&mut sink, &[]), tiles.iter().flatten().flat_map(|word| word.iter()).collect());
        Self {
            sink,
            tiles,
            symbols,
            places: Vec::new(),
            chosen: Vec::new(),
            ends: [(); 2].map(|()| [(0, start)].into()),
        }
    }

    /// Lays one more tile if `goes_on`, and gives a literal that says the rows then match.
    fn lay(&mut self, goes_on: Lit) -> Lit {
        let chosen = fresh(&mut self.sink, self.tiles.len());
        exactly_one(&mut self.sink, &[&chosen[..], &[!goes_on]].concat());
        for row in 0..2 {
            let mut sources = BTreeMap::<_, Vec<_>>::new();
            for (place, end) in std::mem::take(&mut self.ends[row]) {
                for (tile, &is_chosen) in self.tiles.iter().zip(&chosen) {
                    let is_here = and(&mut self.sink, &[end, is_chosen]);
                    sources.entry(place + tile[row].len()).or_default().push(is_here);
                    for (place, symbol) in (place..).zip(tile[row].iter()) {
                        let letter = self.letter(place, symbol);
                        self.sink.add_clause(&[!is_here, letter]);
                    }
                }
            }
            self.ends[row] = sources
                .into_iter()
                .map(|(place, ways)| (place, or(&mut self.sink, &ways)))
                .collect();
            at_most_one(&mut self.sink, &self.ends[row].values().copied().collect::<Vec<_>>());
        }
        self.chosen.push(chosen);
        let both =
            self.ends[0].iter().filter_map(|(place, &top)| Some([top, *self.ends[1].get(place)?]));
        let meetings: Vec<_> = both.map(|ends| and(&mut self.sink, &ends)).collect();
        or(&mut self.sink, &meetings)
    }

    fn letter(&mut self, place: usize, symbol: &Symbol) -> Lit {
        while self.places.len() <= place {
            self.places.push(fresh(&mut self.sink, self.symbols.len()));
            at_most_one(&mut self.sink, &self.places[self.places.len() - 1]);
        }
        self.places[place][self.symbols.get_index_of(symbol).unwrap_or(0)]
    }
}

/// The fewest tiles, by index and up to `bound`, whose top words in a row equal their bottom words.
///
/// # Errors
/// If a limit is reached.
#[expect(clippy::missing_panics_doc, reason = "only a fault of ours can fail the check")]
pub fn correspondence(
    tiles: &[[Word; 2]],
    bound: usize,
    limits: &Limits,
) -> Result<Option<Vec<usize>>, Stop> {
    let mut rows = Rows::new(super::grammar::solver(0), tiles);
    let always = and(&mut rows.sink, &[]);
    for _ in 0..bound {
        limits.admit(rows.sink.var_count() / 20)?;
        let matches = rows.lay(always);
        if rows.sink.solve_within(&[matches], limits).decided()? {
            let found: Vec<_> = rows
                .chosen
                .iter()
                .filter_map(|lits| lits.iter().position(|&lit| rows.sink.value(lit) == Some(true)))
                .collect();
            let row = |row: usize| found.iter().flat_map(move |&tile| tiles[tile][row].iter());
            assert!(row(0).eq(row(1)), "a solution is wrong");
            return Ok(Some(found));
        }
        rows.sink.add_clause(&[!matches]);
    }
    Ok(None)
}

/// Clauses that have a model if there is a solution of up to `bound` tiles.
pub(crate) fn correspondence_clauses(
    tiles: &[[Word; 2]],
    bound: usize,
    limits: &Limits,
) -> Result<Cnf, Stop> {
    let (mut rows, mut any) = (Rows::new(Cnf::new(), tiles), Vec::new());
    for _ in 0..bound {
        limits.admit(rows.sink.var_count() / 20)?;
        let goes_on = rows.sink.new_var().positive();
        any.push(rows.lay(goes_on));
    }
    rows.sink.add_clause(&any);
    Ok(rows.sink)
}
