//! The right sides of every notation that has operators, as one kind of tree. Its nodes are stored children first.

use crate::automata::regular::Bounds;
use crate::automata::{Class, Regex};
use crate::input::{Diagnostic, Text};

/// The most operators and operands that writing out the names in a token may take.
const MAX_WORK: usize = 2_000_000;
pub(super) const ONCE: Bounds = (1, Some(1));

pub(super) type Id = usize;
pub(super) type Alternatives = Vec<Vec<Id>>;

#[derive(Clone)]
pub(super) enum Leaf {
    /// A rule or a token.
    Name(String),
    /// A rule, whether or not there is one.
    Variable(String),
    /// A string, and whether its case is ignored.
    Literal(String, bool),
    Class(Class),
    Pattern(Regex),
    /// Any character, or any token.
    Any,
    EndOfInput,
}

pub(super) enum Expression {
    Leaf(Leaf),
    /// A bracket or a repeat.
    Group {
        alternatives: Alternatives,
        bounds: Bounds,
        is_lazy: bool,
    },
    Except(Id, Id),
}

/// What a notation's lexer makes of a right side.
#[derive(Clone)]
pub(super) enum Token {
    Leaf(Leaf),
    /// `(`, `[` for an option, or `{` for a repeat.
    Open(char),
    Close(char),
    Bar,
    /// With whether it is lazy.
    Postfix(Bounds, bool),
    Prefix(Bounds),
    Not,
    Minus,
}

pub(super) type Lexeme<'a> = (Token, &'a str);

impl Token {
    /// Brackets, the bar, and `*`, `+` and `?`.
    pub fn of_sign(sign: char) -> Option<Self> {
        Some(match sign {
            '(' | '[' | '{' => Self::Open(sign),
            ')' => Self::Close('('),
            ']' => Self::Close('['),
            '}' => Self::Close('{'),
            '|' => Self::Bar,
            '*' => Self::Postfix((0, None), false),
            '+' => Self::Postfix((1, None), false),
            '?' => Self::Postfix((0, Some(1)), false),
            _ => return None,
        })
    }
}

/// The expressions of a grammar, each with its source in one of the `texts`.
pub(super) struct Forest<'a> {
    pub texts: Vec<&'a Text>,
    pub nodes: Vec<(Expression, &'a str)>,
}

/// A bracket, or a whole right side, that is being read.
#[derive(Default)]
struct Level<'a> {
    opener: Option<(char, &'a str)>,
    done: Alternatives,
    /// The alternative at hand, as operands that may each have a `-` before them.
    operands: Vec<(Id, bool)>,
    /// The operators that wait for the next operand.
    waiting: Vec<Lexeme<'a>>,
}

impl<'a> Forest<'a> {
    fn text_of(&self, part: &str) -> &'a Text {
        let has_it = |text: &&Text| {
            let whole = text.content.as_bytes().as_ptr_range();
            (whole.start..=whole.end).contains(&part.as_ptr())
        };
        self.texts.iter().copied().find(has_it).expect("every source is a slice of a text")
    }

    pub fn error(&self, part: &str, message: impl Into<String>) -> Diagnostic {
        self.text_of(part).error_in(part, message)
    }

    /// The text from one source through another; just the last, if that comes first.
    pub fn span(&self, first: &'a str, last: &'a str) -> &'a str {
        let text = self.text_of(last);
        text.content.get(text.span_of(first).start..text.span_of(last).end).unwrap_or(last)
    }

    pub fn add(&mut self, expression: Expression, source: &'a str) -> Id {
        self.nodes.push((expression, source));
        self.nodes.len() - 1
    }

    pub fn group(&mut self, alternatives: Alternatives, bounds: Bounds, source: &'a str) -> Id {
        self.add(Expression::Group { alternatives, bounds, is_lazy: false }, source)
    }

    pub fn leaf(&self, id: Id) -> Option<&Leaf> {
        if let Expression::Leaf(leaf) = &self.nodes[id].0 { Some(leaf) } else { None }
    }

    /// From the tightest: prefix operators, postfix ones, the minus, sequence, and the bar.
    pub fn parse(&mut self, tokens: &[Lexeme<'a>]) -> Result<Alternatives, Diagnostic> {
        let (mut level, mut outer) = (Level::default(), Vec::new());
        for &(ref token, place) in tokens {
            let last =
                level.operands.last().map(|last| last.0).filter(|_| level.waiting.is_empty());
            match (token, last) {
                (Token::Leaf(leaf), _) => {
                    let operand = self.add(Expression::Leaf(leaf.clone()), place);
                    self.push(&mut level, operand);
                }
                (Token::Prefix(_) | Token::Not, _) | (Token::Minus, Some(_)) => {
                    level.waiting.push((token.clone(), place));
                }
                (&Token::Postfix(bounds, is_lazy), Some(last)) => {
                    let group =
                        Expression::Group { alternatives: vec![vec![last]], bounds, is_lazy };
                    let group = self.add(group, self.span(self.nodes[last].1, place));
                    level.operands.last_mut().expect("there is a last").0 = group;
                }
                (Token::Bar, _) => self.end_alternative(&mut level)?,
                (&Token::Open(bracket), _) => {
                    let inner = Level { opener: Some((bracket, place)), ..Level::default() };
                    outer.push(std::mem::replace(&mut level, inner));
                }
                (&Token::Close(bracket), _)
                    if level.opener.is_some_and(|opener| opener.0 == bracket) =>
                {
                    self.end_alternative(&mut level)?;
                    let inner =
                        std::mem::replace(&mut level, outer.pop().expect("a bracket is open"));
                    let bounds = match bracket {
                        '[' => (0, Some(1)),
                        '{' => (0, None),
                        _ => ONCE,
                    };
                    let group = self.group(
                        inner.done,
                        bounds,
                        self.span(inner.opener.map_or(place, |opener| opener.1), place),
                    );
                    self.push(&mut level, group);
                }
                _ => {
                    return Err(
                        self.error(place, "this does not belong here; put a terminal in quotes")
                    );
                }
            }
        }
        if let Some((_, opener)) = level.opener {
            return Err(self.error(opener, "this bracket is never closed"));
        }
        self.end_alternative(&mut level)?;
        Ok(level.done)
    }

    fn push(&mut self, level: &mut Level<'a>, mut operand: Id) {
        let mut is_subtracted = false;
        while let Some((operator, place)) = level.waiting.pop() {
            let source = self.span(place, self.nodes[operand].1);
            match operator {
                Token::Prefix(bounds) => operand = self.group(vec![vec![operand]], bounds, source),
                Token::Not => {
                    let any = self.add(Expression::Leaf(Leaf::Any), place);
                    operand = self.add(Expression::Except(any, operand), source);
                }
                _ => is_subtracted = true,
            }
        }
        level.operands.push((operand, is_subtracted));
    }

    fn end_alternative(&mut self, level: &mut Level<'a>) -> Result<(), Diagnostic> {
        if let Some((_, place)) = level.waiting.last() {
            return Err(self.error(place, "nothing follows this operator"));
        }
        let mut sequence = Vec::new();
        for (operand, is_subtracted) in std::mem::take(&mut level.operands) {
            let whole = sequence.pop_if(|_| is_subtracted);
            sequence.push(whole.map_or(operand, |whole| {
                self.add(
                    Expression::Except(whole, operand),
                    self.span(self.nodes[whole].1, self.nodes[operand].1),
                )
            }));
        }
        level.done.push(sequence);
        Ok(())
    }

    /// The nodes below `root` that are not `is_known`, each after its `children`; or else one that is below
    /// itself.
    pub fn bottom_up(
        root: Id,
        is_known: impl Fn(Id) -> bool,
        children: impl Fn(Id) -> Vec<Id>,
    ) -> Result<Vec<Id>, Id> {
        let (mut order, mut open, mut is_done) =
            (Vec::new(), vec![(root, false)], rustc_hash::FxHashMap::default());
        while let Some((id, has_children_done)) = open.pop() {
            match is_done.get(&id) {
                _ if has_children_done => {
                    is_done.insert(id, true);
                    order.push(id);
                }
                Some(false) => return Err(id),
                None if !is_known(id) => {
                    is_done.insert(id, false);
                    open.push((id, true));
                    open.extend(children(id).into_iter().rev().map(|child| (child, false)));
                }
                _ => {}
            }
        }
        Ok(order)
    }

    /// An expression as a regex, or why it is none. `definition` gives what a leaf stands for if it names
    /// something, and `meaning` what any other is. With `widest_first`, alternatives are tried in that order.
    pub fn to_regex(
        &self,
        root: Id,
        widest_first: bool,
        definition: impl Fn(&Leaf) -> Option<Id>,
        meaning: impl Fn(&Leaf) -> Result<Regex, String>,
    ) -> Result<Regex, String> {
        let children = |id: Id| match &self.nodes[id].0 {
            Expression::Leaf(leaf) => Vec::from_iter(definition(leaf)),
            Expression::Group { alternatives, .. } => alternatives.concat(),
            &Expression::Except(whole, part) => vec![whole, part],
        };
        let order = Self::bottom_up(root, |_| false, children).map_err(|_| "it is recursive")?;
        let (mut regexes, mut work) = (rustc_hash::FxHashMap::<Id, Regex>::default(), 0);
        for id in order {
            work += children(id).iter().map(|child| regexes[child].size()).sum::<usize>();
            if work > MAX_WORK {
                return Err("it is too large when its names are written out".to_owned());
            }
            let regex = match &self.nodes[id].0 {
                Expression::Leaf(leaf) => {
                    definition(leaf).map_or_else(|| meaning(leaf), |id| Ok(regexes[&id].clone()))?
                }
                Expression::Group { alternatives, bounds, is_lazy } => {
                    let sequence = |parts: &Vec<Id>| {
                        parts
                            .iter()
                            .map(|part| regexes[part].clone())
                            .fold(Regex::empty_word(), Regex::then)
                    };
                    let mut choices: Vec<_> = alternatives.iter().map(sequence).collect();
                    if widest_first {
                        choices.sort_by_cached_key(|choice| std::cmp::Reverse(choice.widths()));
                    }
                    let choice = choices
                        .into_iter()
                        .reduce(Regex::or)
                        .unwrap_or_else(|| Regex::of_class(Class::default()));
                    if *bounds == ONCE { choice } else { choice.repeated(*bounds, *is_lazy) }
                }
                Expression::Except(whole, part)
                    if regexes[whole].looks_around() || regexes[part].looks_around() =>
                {
                    return Err("it excepts the end of the input".to_owned());
                }
                Expression::Except(whole, part) => {
                    regexes[whole].clone().without(regexes[part].clone())
                }
            };
            regexes.insert(id, regex);
        }
        Ok(regexes.remove(&root).expect("the root comes last"))
    }
}
