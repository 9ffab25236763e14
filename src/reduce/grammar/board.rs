//! CYK tables as clauses, over one unknown word. `x[i, a]` says that letter a is at place i, and
//! `d[g, i, j]` that the group of nodes g derives the stretch from i to j:
//!
//! ```text
//! d[g, i, j]  <->  OR of   x[i, a] for its terminals, if j = i + 1
//!                          d[h, i, j] for the lower groups h that it can pass all to
//!                          d[b, i, k] & d[c, k, j] for its pairs (b, c), and i < k < j
//! ```
//!
//! Only the cells that are asked for are written, in the direction that is asked for, and only for
//! lengths that the group has words of. A cell also implies its first and last letter's range.

use rustc_hash::FxHashMap;

use crate::automata::grammar::{Binary, NodeId, Way};
use crate::automata::{Class, Letter, Letters, Word};
use crate::cnf::{ClauseSink, Lit};
use crate::encode::exactly_one;
use crate::limits::{Limits, Stop};
use crate::sat::Solver;

/// A grammar, a group, a place and a length.
type Span = (usize, u32, usize, usize);

struct Facts {
    /// By length from 1, and group: whether it has a word that long.
    lengths: Vec<Vec<bool>>,
}

pub(in crate::reduce) struct Board<'a, S> {
    pub sink: S,
    pub forms: &'a [Binary<'a>],
    pub truth: Lit,
    examples: Word,
    places: Vec<Vec<Lit>>,
    facts: Vec<Facts>,
    /// Each cell's literal, and whether its negation and itself are defined.
    cells: FxHashMap<Span, (Lit, [bool; 2])>,
    undefined: Vec<(Span, Lit, bool)>,
    size: usize,
}

/// The letters of an alphabet that these grammars and other classes tell apart.
pub(in crate::reduce) fn letters_of(
    alphabet: &Class,
    forms: &[Binary<'_>],
    others: &[Class],
    limits: &Limits,
) -> Result<Letters, Stop> {
    let labels: Vec<_> =
        forms.iter().flat_map(|form| &form.grammar.vocabulary.terminals).chain(others).collect();
    Ok(Letters::new(alphabet, &labels, limits)?.0)
}

impl Facts {
    fn new() -> Self {
        Self { lengths: vec![Vec::new()] }
    }

    fn grow(&mut self, form: &Binary<'_>, longest: usize) {
        for length in self.lengths.len()..=longest {
            let mut row = Vec::new();
            for ways in &form.ways {
                row.push(ways.iter().any(|&way| match way {
                    Way::Terminal(_) => length == 1,
                    Way::Same(lower) => row[lower as usize],
                    Way::Split(a, b) => self.cuts(a, b, length).next().is_some(),
                }));
            }
            self.lengths.push(row);
        }
    }

    fn cuts(&self, a: u32, b: u32, length: usize) -> impl Iterator<Item = usize> {
        (1..length).filter(move |&cut| {
            self.lengths[cut][a as usize] && self.lengths[length - cut][b as usize]
        })
    }
}

impl<'a, S: ClauseSink> Board<'a, S> {
    pub fn new(mut sink: S, forms: &'a [Binary<'a>], letters: &Letters) -> Self {
        let (truth, examples) =
            (sink.new_var().positive(), letters.spell(&letters.all().collect::<Vec<_>>()));
        sink.add_clause(&[truth]);
        let (places, cells, undefined) = Default::default();
        Self {
            sink,
            forms,
            truth,
            examples,
            places,
            facts: forms.iter().map(|_| Facts::new()).collect(),
            cells,
            undefined,
            size: 0,
        }
    }

    /// Makes sure that the word has this many places. With no letter at all, it can have none.
    pub fn spell_out(&mut self, length: usize) {
        while self.places.len() < length {
            let lits: Vec<_> =
                self.examples.iter().map(|_| self.sink.new_var().positive()).collect();
            (!lits.is_empty()).then(|| exactly_one(&mut self.sink, &lits));
            self.places.push(lits);
        }
    }

    /// The literal of each letter there.
    pub fn place(&self, place: usize) -> &[Lit] {
        &self.places[place]
    }

    /// Implies that the first `length` letters are a word of the grammar, or that they are not.
    pub fn word(
        &mut self,
        index: usize,
        length: usize,
        is_in: bool,
        limits: &Limits,
    ) -> Result<Lit, Stop> {
        self.span(index, self.forms[index].grammar.start, 0, length, is_in, limits)
    }

    /// Implies that the node derives this stretch, or that it does not.
    pub fn span(
        &mut self,
        index: usize,
        node: NodeId,
        place: usize,
        length: usize,
        is_in: bool,
        limits: &Limits,
    ) -> Result<Lit, Stop> {
        let form = &self.forms[index];
        if length == 0 {
            return Ok(if form.is_nullable(node) == is_in { self.truth } else { !self.truth });
        }
        self.spell_out(place + length);
        self.facts[index].grow(form, length);
        let lit = self.request((index, form.groups[node as usize], place, length), is_in);
        while let Some((span, lit, is_in)) = self.undefined.pop() {
            limits.admit(self.cells.len() / 8).and(limits.admit_edges(self.size))?;
            self.define(span, lit, is_in);
        }
        Ok(lit)
    }

    /// Whether the node has a word of this length.
    pub fn can_span(&mut self, index: usize, node: NodeId, length: usize) -> bool {
        let form = &self.forms[index];
        self.facts[index].grow(form, length);
        if length == 0 {
            form.is_nullable(node)
        } else {
            self.facts[index].lengths[length][form.groups[node as usize] as usize]
        }
    }

    fn request(&mut self, span @ (index, group, _, length): Span, is_in: bool) -> Lit {
        let (lit, is_defined) = if self.facts[index].lengths[length][group as usize] {
            self.cells.entry(span).or_insert_with(|| (self.sink.new_var().positive(), [false; 2]))
        } else {
            &mut (!self.truth, [true; 2])
        };
        let lit = if is_in { *lit } else { !*lit };
        if !std::mem::replace(&mut is_defined[usize::from(is_in)], true) {
            self.undefined.push((span, lit, is_in));
        }
        lit
    }

    fn letters_in(&self, class: &Class, place: usize) -> Vec<Lit> {
        self.examples
            .iter()
            .zip(&self.places[place])
            .filter(|(symbol, _)| class.contains(symbol))
            .map(|(_, &lit)| lit)
            .collect()
    }

    fn define(&mut self, (index, group, place, length): Span, lit: Lit, is_in: bool) {
        let (form, mut terms) = (&self.forms[index], Vec::new());
        // Each term is one way to derive it: literals that imply its parts, or their absence.
        for &way in &form.ways[group as usize] {
            match way {
                Way::Terminal(terminal) => {
                    let letters = self
                        .letters_in(&form.grammar.vocabulary.terminals[terminal as usize], place);
                    terms.extend(
                        letters
                            .into_iter()
                            .filter(|_| length == 1)
                            .map(|letter| vec![if is_in { letter } else { !letter }]),
                    );
                }
                Way::Same(lower) => {
                    terms.push(vec![self.request((index, lower, place, length), is_in)]);
                }
                Way::Split(a, b) => {
                    for cut in self.facts[index].cuts(a, b, length).collect::<Vec<_>>() {
                        terms.push(
                            [(index, a, place, cut), (index, b, place + cut, length - cut)]
                                .map(|span| self.request(span, is_in))
                                .to_vec(),
                        );
                    }
                }
            }
        }
        self.size += 4 * terms.len();
        if !is_in {
            return terms
                .iter()
                .for_each(|term| self.sink.add_clause(&[term, &[!lit][..]].concat()));
        }
        terms.retain(|term| *term != [!self.truth]);
        if let [only] = &terms[..] {
            only.iter().for_each(|&part| self.sink.add_clause(&[!lit, part]));
        } else {
            let clause: Vec<_> =
                terms.iter().map(|term| self.implying_all(term)).chain([!lit]).collect();
            self.sink.add_clause(&clause);
        }
        for (edges, place) in
            self.forms[index].group_edges().iter().zip([place, place + length - 1])
        {
            let mut letters = self.letters_in(&edges[group as usize], place);
            if length > 1 && letters.len() < self.examples.len() {
                letters.push(!lit);
                self.sink.add_clause(&letters);
            }
        }
    }

    pub fn implying_all(&mut self, parts: &[Lit]) -> Lit {
        if let [only] = *parts {
            return only;
        }
        let all = self.sink.new_var().positive();
        parts.iter().for_each(|&part| self.sink.add_clause(&[!all, part]));
        all
    }
}

impl Board<'_, Solver> {
    pub fn decode(&self, length: usize) -> Vec<Letter> {
        let letter = |lits: &Vec<Lit>| {
            lits.iter().position(|&lit| self.sink.value(lit) == Some(true)).unwrap_or(0) as Letter
        };
        self.places[..length].iter().map(letter).collect()
    }
}
