//! Terms, as their symbols in prefix order, and their two notations: `and(t,not(t))` and `and t not t`.

use std::fmt;

use rustc_hash::FxHashMap;

use super::tokens::{self, take_token};
use super::{Alphabet, TreeAutomaton};
use crate::input::{Diagnostic, Text};

/// A tree of ranked symbols. It prints as `and(t,not(t))`.
#[derive(Clone, Debug)]
pub struct Term {
    alphabet: Alphabet,
    /// Each node comes before its children.
    nodes: Vec<u32>,
}

impl Term {
    /// `nodes` are the symbols of one whole term, in prefix order.
    pub(crate) fn new(alphabet: &Alphabet, nodes: Vec<u32>) -> Self {
        let children: usize = nodes.iter().map(|&node| alphabet[node as usize].1).sum();
        assert_eq!(children + 1, nodes.len(), "every node but the root is a child");
        Self { alphabet: alphabet.clone(), nodes }
    }

    /// The number of nodes.
    #[must_use]
    pub fn node_count(&self) -> usize {
        self.nodes.len()
    }

    /// Each node's name and number of children; a node comes before its children.
    pub fn nodes(&self) -> impl Iterator<Item = (&str, usize)> {
        self.prefix().map(|(name, rank)| (&**name, *rank))
    }

    pub(super) fn prefix(&self) -> impl DoubleEndedIterator<Item = &(String, usize)> {
        self.nodes.iter().map(|&node| &self.alphabet[node as usize])
    }
}

impl fmt::Display for Term {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut missing_children = Vec::new();
        for (name, rank) in self.nodes() {
            f.write_str(name)?;
            if rank > 0 {
                f.write_str("(")?;
                missing_children.push(rank);
                continue;
            }
            while missing_children.pop_if(|missing| *missing == 1).is_some() {
                f.write_str(")")?;
            }
            if let Some(missing) = missing_children.last_mut() {
                *missing -= 1;
                f.write_str(",")?;
            }
        }
        Ok(())
    }
}

/// The ranks that each name has.
type Ranks<'a> = FxHashMap<&'a str, Vec<usize>>;

impl TreeAutomaton {
    /// Reads a term, with brackets or in bare prefix notation. There the ranks are this automaton's,
    /// and symbols of one character need no spaces. With brackets, a term may have other symbols too.
    ///
    /// # Errors
    /// If it is not one whole term, or gives one of this automaton's symbols another rank.
    pub fn term(&self, text: &str) -> Result<Term, Diagnostic> {
        let text = Text { name: "<term>".to_owned(), content: text.to_owned() };
        let mut ranks = Ranks::default();
        self.symbols().for_each(|(name, rank)| ranks.entry(name).or_default().push(rank));
        let nodes = if text.content.contains(['(', ')']) {
            bracketed(&text, &ranks)?
        } else {
            prefix(&text, &ranks)?
        };
        let mut alphabet = Alphabet::default();
        let number = |(name, rank): (&str, _)| alphabet.insert_full((name.to_owned(), rank)).0;
        let nodes = nodes.into_iter().map(number).map(|symbol| symbol as u32).collect();
        Ok(Term::new(&alphabet, nodes))
    }
}

fn bracketed<'a>(text: &'a Text, ranks: &Ranks) -> Result<Vec<(&'a str, usize)>, Diagnostic> {
    let mut rest = &*text.content;
    let mut next = || take_token(&mut rest, &[]);
    let (mut nodes, mut open, mut token) = (Vec::<(_, usize)>::new(), Vec::<usize>::new(), next());
    loop {
        open.last().inspect(|&&parent| nodes[parent].1 += 1);
        nodes.push((tokens::name(text, token, "symbol")?, 0));
        token = next();
        if token == "(" {
            open.push(nodes.len() - 1);
            token = next();
            if token != ")" {
                continue;
            }
        }
        while token == ")" && open.pop().is_some() {
            token = next();
        }
        match (token, open.is_empty()) {
            ("", true) => break,
            (",", false) => token = next(),
            (_, true) => return Err(text.error_in(token, "the term has ended before this")),
            (_, false) => return Err(text.error_in(token, "expected `,` or `)`")),
        }
    }
    for &(name, rank) in &nodes {
        if let Some(own) = ranks.get(name).filter(|own| !own.contains(&rank)) {
            return Err(text.error_in(name, format!("`{name}` has rank {}, not {rank}", own[0])));
        }
    }
    Ok(nodes)
}

fn prefix<'a>(text: &'a Text, ranks: &Ranks) -> Result<Vec<(&'a str, usize)>, Diagnostic> {
    let (mut rest, mut names) = (&*text.content, Vec::new());
    while let token = take_token(&mut rest, &[])
        && !token.is_empty()
    {
        let characters = || token.split_inclusive(|_| true);
        if !ranks.contains_key(token) && characters().all(|name| ranks.contains_key(name)) {
            names.extend(characters());
        } else {
            names.push(tokens::name(text, token, "symbol")?);
        }
    }
    let (mut nodes, mut missing) = (Vec::new(), 1);
    for &name in &names {
        let rank = match ranks.get(name).map(Vec::as_slice) {
            _ if missing == 0 => Err("the term has ended before this".to_owned()),
            Some(&[rank]) => Ok(rank),
            // A name on its own is also a term in the other notation.
            Some(own) if names.len() == 1 && own.contains(&0) => Ok(0),
            None if names.len() == 1 => Ok(0),
            Some(_) => Err(format!("`{name}` has several ranks; write the term with brackets")),
            None => Err(format!("`{name}` is no symbol of the automaton")),
        };
        let rank = rank.map_err(|message| text.error_in(name, message))?;
        nodes.push((name, rank));
        missing = missing + rank - 1;
    }
    if missing > 0 {
        return Err(text.error_in(rest, "the term ends too soon"));
    }
    Ok(nodes)
}
