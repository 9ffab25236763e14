//! Post systems, whose rules match a whole string (Post, 1943).
//!
//! Strings are derived breadth first. If no rule can shorten a string, those that are longer than
//! asked for are dropped, so the search ends.

mod native;

use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxBuildHasher;

use super::{Class, Symbol, Word};
use crate::limits::{Limits, Monitor, Stop};

/// The index of a symbol.
type Constant = u32;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Piece {
    Constant(Constant),
    Variable(usize),
}

/// Each variable on its right is on its left too.
#[derive(Clone, Debug)]
struct Production {
    left: Vec<Piece>,
    right: Vec<Piece>,
}

/// Strings to start from, and rules in which a variable stands for any substring. Its language is the
/// derivable strings over its alphabet.
#[derive(Clone, Debug)]
pub struct PostSystem {
    alphabet: Class,
    variables: IndexSet<String>,
    symbols: IndexSet<Symbol>,
    axioms: Vec<Vec<Constant>>,
    productions: Vec<Production>,
}

/// The strings that have been derived, each with the one that it came from.
type Derived = IndexMap<Box<[Constant]>, Option<usize>, FxBuildHasher>;

impl Production {
    /// A variable may be empty or very long, so neither it nor the constants may become fewer.
    fn can_shorten(&self) -> bool {
        let mut gains = IndexMap::<_, i64>::new();
        for (side, gain) in [(&self.left, -1), (&self.right, 1)] {
            for piece in side {
                let variable = if let Piece::Variable(own) = piece { Some(own) } else { None };
                *gains.entry(variable).or_default() += gain;
            }
        }
        gains.values().any(|&gain| gain < 0)
    }
}

/// The ways in which a left side matches one string, found by backtracking.
struct Matcher<'a> {
    /// The stretch of the string that each variable stands for.
    values: Vec<Option<(usize, usize)>>,
    /// The pieces at which a variable got its value, each with the last place where that may end.
    choices: Vec<(usize, usize, usize)>,
    ticks: u64,
    monitor: Monitor,
    limits: &'a Limits,
}

impl Matcher<'_> {
    /// Gives `visit` each result of up to `longest` symbols.
    fn rewrite(
        &mut self,
        Production { left, right }: &Production,
        string: &[Constant],
        longest: usize,
        mut visit: impl FnMut(&[Constant]) -> Result<(), Stop>,
    ) -> Result<(), Stop> {
        let (mut from, mut result) = (Some((0, 0)), Vec::new());
        while let Some((piece, place)) = from {
            if self.advance(left, string, piece, place) {
                let length = right.iter().map(|own| self.text(own, string).len()).sum();
                if length <= longest {
                    self.limits.admit_edges(length)?;
                    result.clear();
                    right.iter().for_each(|own| result.extend(self.text(own, string)));
                    self.ticks += length as u64;
                    visit(&result)?;
                }
            }
            self.ticks += left.len() as u64 + 1;
            self.monitor.check(self.ticks)?;
            from = self.backtrack();
        }
        Ok(())
    }

    fn text<'s>(&self, piece: &'s Piece, string: &'s [Constant]) -> &'s [Constant] {
        match piece {
            Piece::Constant(own) => std::slice::from_ref(own),
            &Piece::Variable(own) => {
                let (start, end) = self.values[own].expect("the variable has been matched");
                &string[start..end]
            }
        }
    }

    /// Matches the pieces from `first` on, each new variable being as short as it can.
    fn advance(
        &mut self,
        left: &[Piece],
        string: &[Constant],
        first: usize,
        mut place: usize,
    ) -> bool {
        for (index, piece) in left.iter().enumerate().skip(first) {
            if let &Piece::Variable(variable) = piece
                && self.values[variable].is_none()
            {
                let rest = &left[index + 1..];
                let constants = rest.iter().filter(|own| matches!(own, Piece::Constant(_))).count();
                let Some(last) = string.len().checked_sub(constants).filter(|&last| last >= place)
                else {
                    return false;
                };
                // The last variable has no choice.
                let end = if constants == rest.len() { last } else { place };
                self.values[variable] = Some((place, end));
                self.choices.push((index, variable, last));
                place = end;
            } else if string[place..].starts_with(self.text(piece, string)) {
                place += self.text(piece, string).len();
            } else {
                return false;
            }
        }
        place == string.len()
    }

    /// Lengthens the latest variable that can grow, and gives the piece and place after it.
    fn backtrack(&mut self) -> Option<(usize, usize)> {
        loop {
            let &(piece, variable, last) = self.choices.last()?;
            match &mut self.values[variable] {
                Some((_, end)) if *end < last => {
                    *end += 1;
                    return Some((piece + 1, *end));
                }
                value => *value = None,
            }
            self.choices.pop();
        }
    }
}

impl PostSystem {
    /// What its words are made of.
    #[must_use]
    pub fn alphabet(&self) -> &Class {
        &self.alphabet
    }

    /// The symbols that its rules and starting strings name.
    pub fn symbols(&self) -> impl Iterator<Item = &Symbol> {
        self.symbols.iter()
    }

    /// The number of its rules.
    #[must_use]
    pub fn rule_count(&self) -> usize {
        self.productions.len()
    }

    /// Whether some rule can make a string shorter. If none can, every answer is exact, whatever the steps.
    #[must_use]
    pub fn can_shorten(&self) -> bool {
        self.productions.iter().any(Production::can_shorten)
    }

    /// Whether it has the word; `None` if that takes derivations of more `steps` to tell.
    ///
    /// # Errors
    /// At a limit.
    pub fn accepts(
        &self,
        word: &[Symbol],
        steps: u64,
        limits: &Limits,
    ) -> Result<Option<bool>, Stop> {
        Ok(self.derivation(word, steps, limits)?.map(|strings| !strings.is_empty()))
    }

    /// The strings of a shortest derivation of the word, or none at all if it has none; `None` if that
    /// takes more `steps` to tell.
    ///
    /// # Errors
    /// At a limit.
    pub fn derivation(
        &self,
        word: &[Symbol],
        steps: u64,
        limits: &Limits,
    ) -> Result<Option<Vec<Word>>, Stop> {
        let constant = |symbol| {
            let index =
                self.symbols.get_index_of(symbol).filter(|_| self.alphabet.contains(symbol));
            index.map(|index| index as Constant)
        };
        let Some(goal) = word.iter().map(constant).collect::<Option<Box<_>>>() else {
            return Ok(Some(Vec::new()));
        };
        let mut derived = Derived::default();
        let is_complete = self.search(&mut derived, goal.len(), steps, Some(&goal), limits);
        let path = std::iter::successors(derived.get_index_of(&goal), |&index| derived[index]);
        let mut strings: Vec<_> = path.map(|index| self.spell(&derived.keys()[index])).collect();
        strings.reverse();
        Ok((!strings.is_empty() || is_complete?).then_some(strings))
    }

    /// Its words of up to `longest` symbols, the shorter first; and whether those are all. They may not
    /// be if a rule can shorten a string: then the search ends after `steps`, or at the limit of size.
    ///
    /// # Errors
    /// At a limit.
    pub fn words(
        &self,
        longest: usize,
        steps: u64,
        limits: &Limits,
    ) -> Result<(Vec<Word>, bool), Stop> {
        let mut derived = Derived::default();
        let is_complete = match self.search(&mut derived, longest, steps, None, limits) {
            Err(Stop::Size) if self.can_shorten() => false,
            other => other?,
        };
        let strings = derived.keys().filter(|own| own.len() <= longest).map(|own| self.spell(own));
        let mut words: Vec<_> =
            strings.filter(|word| word.iter().all(|own| self.alphabet.contains(own))).collect();
        words.sort_by(|a, b| (a.len(), a).cmp(&(b.len(), b)));
        Ok((words, is_complete))
    }

    /// Derives strings until it has the `goal`. Gives whether it has all of up to `longest` symbols.
    fn search(
        &self,
        derived: &mut Derived,
        longest: usize,
        steps: u64,
        goal: Option<&[Constant]>,
        limits: &Limits,
    ) -> Result<bool, Stop> {
        let (longest, steps) =
            if self.can_shorten() { (usize::MAX, steps) } else { (longest, u64::MAX) };
        derived.extend(self.axioms.iter().map(|axiom| (axiom[..].into(), None)));
        let mut matcher = Matcher {
            values: vec![None; self.variables.len()],
            choices: Vec::new(),
            ticks: 0,
            monitor: Monitor::new(limits),
            limits,
        };
        let (mut level, mut size) = (0..derived.len(), 0);
        for _ in 0..steps {
            for index in level.clone() {
                if goal.is_some_and(|goal| derived.contains_key(goal)) {
                    return Ok(false);
                }
                let string = derived.keys()[index].clone();
                for production in &self.productions {
                    matcher.rewrite(production, &string, longest, |result| {
                        if !derived.contains_key(result) {
                            size += result.len();
                            limits.admit(derived.len()).and(limits.admit_edges(size))?;
                            derived.insert(result.into(), Some(index));
                        }
                        Ok(())
                    })?;
                }
            }
            level = level.end..derived.len();
            if level.is_empty() {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn spell(&self, string: &[Constant]) -> Word {
        string.iter().map(|&constant| self.symbols[constant as usize].clone()).collect()
    }
}
