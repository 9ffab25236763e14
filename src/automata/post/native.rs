//! Post systems in our own format. A rule is `PIECE... -> PIECE...`, and `|` parts right sides, or the
//! strings to start from.

use std::fmt;

use indexmap::IndexSet;

use super::{Constant, Piece, PostSystem, Production};
use crate::automata::sheet::{Fault, Item, Rule, Sheet};
use crate::automata::{Class, Symbol, signs};
use crate::input::{Diagnostic, Source};

const KIND: &str = "post";

fn alternatives(items: &[Item]) -> impl Iterator<Item = &[Item]> {
    items.split(|item| item.is("|"))
}

impl PostSystem {
    /// Reads the text that starts with `post v1`, or its JSON form. Also gives warnings of what is
    /// probably not meant.
    ///
    /// # Errors
    /// If it is malformed, or of another kind.
    pub fn read(source: Source<'_>) -> Result<(Self, Vec<Diagnostic>), Diagnostic> {
        Sheet::read_as(KIND, source, Self::from_sheet)
    }

    pub(in crate::automata) fn from_sheet(sheet: &Sheet) -> Result<Self, Fault> {
        sheet.allow(&["alphabet", "variables", "start"])?;
        if let Some(key) = ["start", "variables"].into_iter().find(|key| !sheet.has(key)) {
            return Err(sheet.missing(key));
        }
        let declared = sheet.alphabet()?;
        let mut system = Self {
            alphabet: declared.clone().unwrap_or_default(),
            variables: sheet.field("variables").map(|item| item.text.to_string()).collect(),
            symbols: IndexSet::new(),
            axioms: Vec::new(),
            productions: Vec::new(),
        };
        if let Some(item) =
            sheet.field("variables").find(|own| system.alphabet.contains(&own.symbol()))
        {
            return Err(item.fault(format!("`{}` is in the `alphabet:` too", item.text)));
        }
        let letters = sheet.items().filter(|own| !own.is_empty_word() && !own.is("|"));
        let letters = letters.map(Item::symbol).filter(|own| matches!(own, Symbol::Char(_)));
        let known: Class = letters.chain(sheet.field("variables").map(Item::symbol)).collect();
        let known = known.union(&system.alphabet);
        for items in sheet.lines_of("start").flat_map(alternatives) {
            let constant = |piece| match piece {
                Piece::Constant(constant) => Ok(constant),
                Piece::Variable(_) => Err(items[0].fault("a string to start from has no variable")),
            };
            let axiom = system.side(items, &known)?.into_iter().map(constant);
            system.axioms.push(axiom.collect::<Result<_, _>>()?);
        }
        for rule in &sheet.rules {
            let left = system.side(&rule.left, &known)?;
            let matched: std::collections::BTreeSet<_> = left.iter().collect();
            for items in alternatives(&rule.right) {
                let right = system.side(items, &known)?;
                for piece in right.iter().filter(|piece| !matched.contains(piece)) {
                    if let &Piece::Variable(variable) = piece {
                        let name = &system.variables[variable];
                        return Err(
                            items[0].fault(format!("`{name}` is not on the left of this rule"))
                        );
                    }
                }
                system.productions.push(Production { left: left.clone(), right });
            }
        }
        system.alphabet = declared.unwrap_or_else(|| system.symbols.iter().cloned().collect());
        Ok(system)
    }

    /// An item such as `aXb` is several pieces, if `known` symbols and variables spell it.
    fn side(&mut self, items: &[Item], known: &Class) -> Result<Vec<Piece>, Fault> {
        let mut pieces = Vec::new();
        for item in items {
            let is_bare = !item.is_literal && !known.contains(&item.symbol());
            if item.is_empty_word() || (is_bare && signs::is_empty_word(&item.text)) {
                continue;
            }
            if ["|", "->", "→"].iter().any(|sign| item.is(sign)) {
                return Err(item.fault("this cannot stand here; as a symbol it needs quotes"));
            }
            let cut = if is_bare { known.cut(&item.text) } else { Some(vec![item.symbol()]) };
            if cut.is_none() && self.variables.iter().any(|name| item.text.contains(name)) {
                return Err(item.fault(
                    "this has a variable in it; put spaces between its symbols, or quotes around it",
                ));
            }
            for symbol in cut.unwrap_or_else(|| vec![item.symbol()]) {
                pieces.push(match self.variables.get_index_of(&symbol.to_string()) {
                    Some(variable) => Piece::Variable(variable),
                    None => Piece::Constant(self.symbols.insert_full(symbol).0 as Constant),
                });
            }
        }
        Ok(pieces)
    }

    pub(in crate::automata) fn to_sheet(&self) -> Sheet {
        let item = |piece: &Piece| match *piece {
            Piece::Variable(variable) => Item::literal(&self.variables[variable]),
            Piece::Constant(constant) => {
                let mut item = Item::literal(&self.symbols[constant as usize]);
                item.needs_quotes = item.text.chars().count() > 1;
                item
            }
        };
        let side = |pieces: &[Piece]| -> Vec<_> {
            pieces.iter().map(item).chain(pieces.is_empty().then(Item::empty_word)).collect()
        };
        let axiom = |axiom: &Vec<Constant>| {
            side(&axiom.iter().copied().map(Piece::Constant).collect::<Vec<_>>())
        };
        let mut sheet = Sheet::new(KIND);
        sheet.set("alphabet", Item::of_class(&self.alphabet));
        sheet.set("variables", self.variables.iter().map(Item::literal));
        sheet
            .set("start", self.axioms.iter().map(axiom).collect::<Vec<_>>().join(&Item::sign("|")));
        let rule = |own: &Production| Rule { left: side(&own.left), right: side(&own.right) };
        sheet.rules = self.productions.iter().map(rule).collect();
        sheet
    }
}

/// Our text format, which [`PostSystem::read`] takes.
impl fmt::Display for PostSystem {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.to_sheet().to_text())
    }
}
