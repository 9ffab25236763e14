//! How the library's basic types are serialised within results.

use serde::ser::SerializeMap;
use serde::{Serialize, Serializer};

use crate::automata::{Acceptance, Class, Ending, Notation, Symbol, Terminals, Tree, Word};
use crate::cnf::{Cnf, Lit, Var};
use crate::input::Diagnostic;
use crate::limits::Stop;
use crate::logic::Valuation;
use crate::logic::first_order::Structure;
use crate::proof::Evidence;
use crate::query::{Count, Rational, Tolerance};
use crate::sat::{Setting, Statistics};
use crate::verdict::Verdict;

macro_rules! serialize {
    ($($(#[$doc:meta])* $type:ty => |$value:ident, $to:ident| $body:expr;)*) => {$(
        $(#[$doc])*
        impl Serialize for $type {
            fn serialize<S: Serializer>(&self, $to: S) -> Result<S::Ok, S::Error> {
                let $value = self;
                $body
            }
        }
    )*};
}

serialize! {
    Verdict => |verdict, to| to.collect_str(verdict);
    Stop => |stop, to| to.collect_str(stop);
    /// As a string of digits, since it may be of any size.
    Count => |count, to| to.collect_str(count);
    /// As a decimal in a string.
    Rational => |number, to| to.collect_str(number);
    Tolerance => |tolerance, to| to.collect_map([("epsilon", tolerance.epsilon()), ("delta", tolerance.delta())]);
    /// As in DIMACS.
    Lit => |lit, to| to.serialize_i32(lit.to_dimacs());
    /// As in DIMACS.
    Var => |var, to| var.positive().serialize(to);
    /// As a list of clauses.
    Cnf => |cnf, to| to.collect_seq(cnf.clauses());
    Statistics => |statistics, to| to.collect_map(statistics.entries());
    Valuation => |valuation, to| to.collect_map(valuation.iter());
    Symbol => |symbol, to| to.collect_str(symbol);
    /// As a list of symbols.
    Word => |word, to| to.collect_seq(word.iter());
    Class => |class, to| to.collect_str(class);
    /// As a list of nodes, each before its children.
    Tree => |tree, to| to.collect_seq(tree.nodes().map(|(depth, text, is_variable)| {
        if is_variable { Node::Variable { depth, variable: text } } else { Node::Leaf { depth, symbol: text } }
    }));
    Acceptance => |acceptance, to| to.serialize_str(match acceptance {
        Acceptance::FinalState => "final",
        Acceptance::EmptyStack => "empty-stack",
    });
    Notation => |notation, to| to.collect_str(notation);
    Terminals => |terminals, to| to.collect_str(terminals);
    Ending => |ending, to| to.serialize_str(match ending {
        Ending::Accepted => "accept",
        Ending::Rejected => "reject",
        Ending::Looping => "loop",
        Ending::Running => "running",
    });
    Evidence => |evidence, to| to.serialize_str(match evidence {
        Evidence::Model => "model",
        Evidence::Drat => "drat",
        Evidence::Lrat => "lrat",
    });
    Diagnostic => |diagnostic, to| {
        let mut map = to.serialize_map(None)?;
        map.serialize_entry("message", diagnostic.message())?;
        map.serialize_entry("file", diagnostic.file())?;
        map.serialize_entry("line", &diagnostic.line())?;
        map.serialize_entry("column", &diagnostic.column())?;
        map.end()
    };
    Setting => |setting, to| {
        let mut map = to.serialize_map(None)?;
        map.serialize_entry("name", &setting.name())?;
        map.serialize_entry("default", &setting.default_value())?;
        map.serialize_entry("min", setting.range().start())?;
        map.serialize_entry("max", setting.range().end())?;
        map.serialize_entry("meaning", setting.meaning())?;
        map.end()
    };
    /// Each table as lists, nested as deep as it has arguments.
    Structure => |structure, to| {
        let mut map = to.serialize_map(None)?;
        map.serialize_entry("size", &structure.size())?;
        for (key, wants_predicates) in [("functions", false), ("predicates", true)] {
            let tables = structure.tables().filter(|&(_, is_predicate, ..)| is_predicate == wants_predicates);
            let tables = tables.map(|(name, is_predicate, arity, values)| {
                (name, Table { values, depth: arity.min(MAX_NESTING), size: structure.size(), is_predicate })
            });
            map.serialize_entry(key, &Pairs(tables.collect()))?;
        }
        map.end()
    };
}

/// Only on a single element can a table have so many arguments; readers of JSON give up soon after.
const MAX_NESTING: usize = 100;

#[derive(Serialize)]
#[serde(untagged)]
enum Node<'a> {
    Variable { depth: usize, variable: &'a str },
    Leaf { depth: usize, symbol: &'a str },
}

/// The values of a function or predicate, with `depth` arguments still open.
#[derive(Clone, Copy)]
struct Table<'a> {
    values: &'a [usize],
    depth: usize,
    size: usize,
    is_predicate: bool,
}

impl Serialize for Table<'_> {
    fn serialize<S: Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        match self.depth {
            0 if self.is_predicate => (self.values[0] == 1).serialize(to),
            0 => self.values[0].serialize(to),
            depth => {
                let parts = self.values.chunks(self.values.len() / self.size);
                to.collect_seq(parts.map(|values| Self { values, depth: depth - 1, ..*self }))
            }
        }
    }
}

struct Pairs<K, V>(Vec<(K, V)>);

impl<K: Serialize, V: Serialize> Serialize for Pairs<K, V> {
    fn serialize<S: Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        as_map(&self.0, to)
    }
}

/// A list of pairs as a map that keeps their order.
pub(super) fn as_map<K: Serialize, V: Serialize, S: Serializer>(
    pairs: &[(K, V)],
    to: S,
) -> Result<S::Ok, S::Error> {
    to.collect_map(pairs.iter().map(|(key, value)| (key, value)))
}

/// A cost that fits no 64 bits is no number that readers of JSON take, and becomes a string.
#[expect(clippy::ref_option, reason = "serde passes the field by reference")]
pub(super) fn as_cost<S: Serializer>(cost: &Option<i128>, to: S) -> Result<S::Ok, S::Error> {
    let Some(cost) = *cost else { return to.serialize_none() };
    match (i64::try_from(cost), u64::try_from(cost)) {
        (Ok(signed), _) => to.serialize_i64(signed),
        (_, Ok(unsigned)) => to.serialize_u64(unsigned),
        _ => to.collect_str(&cost),
    }
}
