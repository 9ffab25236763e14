//! A grammar with operators and tokens, as each notation's reader gives it, and its lowering to plain rules.
//!
//! A bracket or a repeat becomes a variable that is named after its text. No such variable adds a parse tree.

use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxHashMap, FxHashSet};

use super::expression::{Alternatives, Expression, Forest, Id, Leaf, ONCE};
use super::{Notation, Terminals, ending};
use crate::automata::grammar::draft::{Draft, Name, is_letter_name, lacks_rule};
use crate::automata::grammar::lexicon::{Action, Lexicon, TokenRule};
use crate::automata::grammar::precedence::{Level, Precedence};
use crate::automata::grammar::{Grammar, Origin};
use crate::automata::regular::{Bounds, Folding};
use crate::automata::{Class, Kind, Regex, Symbol};
use crate::input::{Diagnostic, Text};
use crate::limits::Limits;

/// The name of a variable that stands for an expression is cut to this many characters.
const MAX_HELPER_NAME: usize = 40;
const MAX_REPEAT: u32 = 10_000;
const MAX_RULES: usize = 2_000_000;
const MAX_WARNINGS: usize = 20;

pub(super) struct Rule {
    pub name: String,
    pub alternatives: Alternatives,
    /// For each alternative; empty if none has one.
    pub levels: Vec<Option<Level>>,
}

impl Rule {
    pub fn new(name: impl Into<String>, alternatives: Alternatives) -> Self {
        Self { name: name.into(), alternatives, levels: Vec::new() }
    }
}

#[derive(Default)]
pub(super) struct Token {
    /// `None` if the file leaves that to a lexer.
    pub definition: Option<Id>,
    /// It is only a part of other tokens.
    pub is_fragment: bool,
    pub action: Action,
}

pub(super) struct Spec<'a> {
    pub notation: Notation,
    pub forest: Forest<'a>,
    /// The first is that of the start.
    pub rules: Vec<Rule>,
    pub tokens: IndexMap<String, Token>,
    /// Strings that stand for named tokens.
    pub aliases: IndexMap<String, String>,
    /// Those that do so only in a word that someone types.
    pub typed_aliases: Vec<(String, String)>,
    pub token_levels: FxHashMap<Symbol, Level>,
    pub warnings: Vec<Diagnostic>,
}

struct Lowering<'s, 'a> {
    spec: &'s Spec<'a>,
    is_by_characters: bool,
    /// Each rule's alternatives together, as a group.
    definitions: FxHashMap<&'s str, Id>,
    /// With no right side, a rule declares its variable.
    rules: IndexSet<(String, Option<Vec<Name>>)>,
    /// By place among those.
    levels: FxHashMap<usize, Level>,
    lowered: FxHashMap<Id, Vec<Name>>,
    helpers: FxHashMap<(Vec<Vec<Name>>, Bounds), String>,
    taken: FxHashSet<String>,
    /// Names that have no rule, each with its first use.
    undefined: IndexMap<&'s str, (&'a str, &'static str)>,
    /// Strings and patterns that are tokens without a name.
    anonymous: IndexMap<Symbol, Regex>,
}

fn characters(text: &str, ignores_case: bool, folding: Folding) -> impl Iterator<Item = Class> {
    text.chars()
        .map(|c| Class::range(c, c))
        .map(move |class| if ignores_case { folding.close(&class) } else { class })
}

impl<'a> Spec<'a> {
    pub fn new(notation: Notation, text: &'a Text) -> Self {
        let (rules, tokens, aliases, typed_aliases, token_levels, warnings) = Default::default();
        Self {
            notation,
            forest: Forest { texts: vec![text], nodes: Vec::new() },
            rules,
            tokens,
            aliases,
            typed_aliases,
            token_levels,
            warnings,
        }
    }

    pub fn warn(&mut self, place: &str, message: impl Into<String>) {
        let message = message.into();
        if self.warnings.len() < MAX_WARNINGS
            && self.warnings.iter().all(|warning| warning.message() != message)
        {
            self.warnings.push(self.forest.error(place, message).into_warning());
        }
    }

    /// Makes the rule of this name the start.
    pub fn start_with(&mut self, name: &str) {
        self.rules.insert(0, Rule::new(name, Vec::new()));
    }

    /// The symbol of a string that is one token.
    pub fn symbol_of(&self, literal: &str) -> Symbol {
        match self.aliases.get(literal) {
            Some(name) => name.as_str().into(),
            None if self.tokens.contains_key(literal) => format!("'{literal}'").as_str().into(),
            None => literal.into(),
        }
    }

    /// What a leaf matches in a text.
    fn pattern_of(&self, leaf: &Leaf) -> Result<Regex, String> {
        let folding =
            if self.notation == Notation::Abnf { Folding::Ascii } else { Folding::Simple };
        Ok(match leaf {
            Leaf::Literal(text, ignores_case) => characters(text, *ignores_case, folding)
                .map(Regex::of_class)
                .fold(Regex::empty_word(), Regex::then),
            Leaf::Class(class) => Regex::of_class(class.clone()),
            Leaf::Pattern(regex) => regex.clone(),
            Leaf::Any => Regex::of_class(Class::unicode()),
            Leaf::EndOfInput => Regex::end_of_word(),
            Leaf::Name(name) | Leaf::Variable(name) => {
                return Err(format!("`{name}` has no definition"));
            }
        })
    }

    fn lexicon(&mut self, anonymous: IndexMap<Symbol, Regex>) -> Lexicon {
        let is_lark = self.notation == Notation::Lark;
        let mut lexicon = Lexicon { is_contextual: is_lark, ..Lexicon::default() };
        let typed = self.typed_aliases.iter().map(|(text, name)| (text, name));
        lexicon.aliases = self
            .aliases
            .iter()
            .chain(typed)
            .map(|(text, name)| (text.clone(), name.as_str().into()))
            .collect();
        if !is_lark && self.tokens.values().all(|token| token.definition.is_none()) {
            return lexicon;
        }
        lexicon.rules.extend(anonymous.into_iter().map(|(symbol, pattern)| TokenRule {
            symbol,
            pattern,
            action: Action::default(),
        }));
        let definition = |leaf: &Leaf| {
            if let Leaf::Name(name) = leaf { self.tokens.get(name)?.definition } else { None }
        };
        let mut faults = Vec::new();
        for (name, token) in self.tokens.iter().filter(|token| !token.1.is_fragment) {
            let Some(root) = token.definition else { continue };
            match self.forest.to_regex(root, is_lark, definition, |leaf| self.pattern_of(leaf)) {
                Ok(pattern) => {
                    lexicon.rules.push(TokenRule {
                        symbol: name.as_str().into(),
                        pattern,
                        action: token.action.clone(),
                    });
                }
                Err(why) => faults.push((
                    self.forest.nodes[root].1,
                    format!("the token `{name}` is never found in a text: {why}"),
                )),
            }
        }
        faults.into_iter().for_each(|(place, message)| self.warn(place, message));
        lexicon
    }

    pub fn lower(
        mut self,
        terminals: Option<Terminals>,
        warnings: &mut Vec<Diagnostic>,
    ) -> Result<Grammar, Diagnostic> {
        let whole = &self.forest.texts[0].content[..0];
        if self.rules.is_empty() {
            // A file of nothing but tokens has each of them for a word.
            let names: Vec<_> = self
                .tokens
                .iter()
                .filter(|(_, token)| !token.is_fragment && !token.action.is_skipped)
                .map(|token| token.0.clone())
                .collect();
            if names.is_empty() {
                return Err(self.forest.error(whole, "there is no rule"));
            }
            self.warn(whole, "there are only tokens, so each token is taken for a word");
            let alternatives = names
                .into_iter()
                .map(|name| vec![self.forest.add(Expression::Leaf(Leaf::Name(name)), whole)])
                .collect();
            self.rules.push(Rule::new("token", alternatives));
        }
        let mut together = IndexMap::<_, Alternatives>::new();
        self.rules.iter().for_each(|rule| {
            together.entry(rule.name.clone()).or_default().extend(rule.alternatives.clone());
        });
        let groups: Vec<_> = together
            .into_iter()
            .map(|(name, all)| (name, self.forest.group(all, ONCE, whole)))
            .collect();
        let is_of_characters = matches!(self.notation, Notation::Abnf | Notation::W3c);
        let (rules, levels, lowered, helpers, undefined, anonymous) = Default::default();
        let mut lowering = Lowering {
            spec: &self,
            is_by_characters: is_of_characters && terminals != Some(Terminals::Tokens),
            definitions: groups.iter().map(|(name, id)| (&**name, *id)).collect(),
            taken: groups.iter().map(|group| group.0.clone()).collect(),
            rules,
            levels,
            lowered,
            helpers,
            undefined,
            anonymous,
        };
        for rule in &self.rules {
            lowering.rule(rule)?;
        }
        let Lowering { rules, levels, undefined, anonymous, is_by_characters, .. } = lowering;
        let known =
            || groups.iter().map(|group| &*group.0).chain(self.tokens.keys().map(String::as_str));
        let doubts: Vec<_> = undefined
            .into_iter()
            .take(MAX_WARNINGS)
            .map(|(name, (place, consequence))| (place, lacks_rule(name, consequence, known())))
            .collect();
        doubts.into_iter().for_each(|(place, message)| self.warn(place, message));

        let leveled = rules
            .into_iter()
            .enumerate()
            .map(|(place, (left, right))| (left, right, levels.get(&place).copied()));
        let rules = ending::without_end(leveled.collect());
        let numbered = (0..).zip(rules.iter().filter(|rule| rule.1.is_some()));
        let precedence = Precedence {
            rules: numbered.filter_map(|(number, rule)| Some((number, rule.2?))).collect(),
            tokens: std::mem::take(&mut self.token_levels),
            is_by_order: self.notation == Notation::Antlr,
        };
        let mut draft = Draft::default();
        draft
            .rules
            .extend(rules.into_iter().map(|(left, right, _)| (vec![Name::Variable(left)], right)));
        let Ok(Kind::Grammar(mut grammar)) = draft.finish() else {
            unreachable!("each left side is one variable")
        };
        let lexicon = if is_by_characters { Lexicon::default() } else { self.lexicon(anonymous) };
        let terminals = if is_by_characters { Terminals::Characters } else { Terminals::Tokens };
        grammar.origin =
            Some(Origin { notation: self.notation, terminals, lexicon, precedence }.into());
        warnings.append(&mut self.warnings);
        Ok(grammar)
    }
}

impl<'s, 'a> Lowering<'s, 'a> {
    fn rule(&mut self, rule: &Rule) -> Result<(), Diagnostic> {
        self.rules.insert((rule.name.clone(), None));
        let nodes = &self.spec.forest.nodes;
        let children = |id: Id| match &nodes[id].0 {
            Expression::Group { alternatives, .. } => alternatives.concat(),
            _ => Vec::new(),
        };
        for &root in rule.alternatives.iter().flatten() {
            for id in Forest::bottom_up(root, |id| self.lowered.contains_key(&id), children)
                .expect("it is a tree")
            {
                let names = self.node(id)?;
                self.lowered.insert(id, names);
            }
        }
        for (index, right) in self.sequences(&rule.alternatives).into_iter().enumerate() {
            self.levels.extend(
                rule.levels.get(index).copied().flatten().map(|level| (self.rules.len(), level)),
            );
            self.add(&rule.name, right);
        }
        Ok(())
    }

    fn sequences(&self, alternatives: &Alternatives) -> Vec<Vec<Name>> {
        alternatives
            .iter()
            .map(|parts| parts.iter().flat_map(|part| self.lowered[part].clone()).collect())
            .collect()
    }

    /// To a parser generator, an alternative that is written twice gives two trees.
    fn add(&mut self, left: &str, right: Vec<Name>) {
        if !self.rules.insert((left.to_owned(), Some(right.clone())))
            && self.spec.notation != Notation::Ebnf
        {
            let again = self.fresh(&format!("{left} again"));
            self.rules.insert((again.clone(), Some(right)));
            self.rules.insert((left.to_owned(), Some(vec![Name::Variable(again)])));
        }
    }

    fn fresh(&mut self, source: &str) -> String {
        let shown: String = source.chars().take(MAX_HELPER_NAME).collect();
        let mut name = shown.split_whitespace().collect::<Vec<_>>().join(" ");
        if shown.len() < source.len() || self.taken.contains(&name) {
            name = format!("{name}…{}", self.taken.len());
        }
        self.taken.insert(name.clone());
        name
    }

    fn node(&mut self, id: Id) -> Result<Vec<Name>, Diagnostic> {
        let (spec, (expression, source)) = (self.spec, &self.spec.forest.nodes[id]);
        let helper = match expression {
            Expression::Leaf(leaf) => return Ok(self.leaf(leaf, source)),
            Expression::Group { bounds: (0, Some(0)), .. } => return Ok(Vec::new()),
            &Expression::Group { bounds: (least, most), .. }
                if most.is_some_and(|most| most < least) || most.unwrap_or(least) > MAX_REPEAT =>
            {
                return Err(spec.forest.error(
                    source,
                    format!("a repeat goes from a number up to another, of at most {MAX_REPEAT}"),
                ));
            }
            Expression::Group { alternatives, bounds, .. } => {
                self.group(self.sequences(alternatives), *bounds, source)
            }
            Expression::Except(..) => self.exception(id).map_err(|why| {
                spec.forest
                    .error(source, format!("both sides of an exception must be regular, but {why}"))
            })?,
        };
        if self.rules.len() > MAX_RULES {
            return Err(spec.forest.error(
                source,
                format!("repeats and exceptions may make up to {MAX_RULES} rules"),
            ));
        }
        Ok(vec![Name::Variable(helper)])
    }

    fn any_token(&self) -> Class {
        let spec = self.spec;
        let named =
            spec.tokens.iter().filter(|(_, token)| !token.is_fragment && !token.action.is_skipped);
        let literals =
            spec.rules.iter().flat_map(|rule| rule.alternatives.iter().flatten()).filter_map(
                |&id| match spec.forest.leaf(id) {
                    Some(Leaf::Literal(text, _)) => Some(spec.symbol_of(text)),
                    _ => None,
                },
            );
        named.map(|(name, _)| name.as_str().into()).chain(literals).collect()
    }

    fn leaf(&mut self, leaf: &'s Leaf, source: &'a str) -> Vec<Name> {
        let spec = self.spec;
        let token = |symbol: &Symbol| Name::Terminal(Class::of(symbol));
        vec![match leaf {
            Leaf::Name(name) | Leaf::Variable(name) if self.definitions.contains_key(&**name) => {
                Name::Variable(name.clone())
            }
            Leaf::Name(name) if spec.tokens.contains_key(name) => Name::terminal(name),
            Leaf::Name(name) if spec.notation != Notation::Ebnf || !is_letter_name(name) => {
                self.undefined.entry(name).or_insert((source, "so it is taken for a token"));
                Name::terminal(name)
            }
            Leaf::Name(name) | Leaf::Variable(name) => {
                self.undefined.entry(name).or_insert((source, "so it derives nothing"));
                Name::Variable(name.clone())
            }
            Leaf::Literal(text, ignores_case) if self.is_by_characters || text.is_empty() => {
                return characters(text, *ignores_case, Folding::Ascii)
                    .map(Name::Terminal)
                    .collect();
            }
            Leaf::Literal(..) | Leaf::Pattern(_) => {
                let symbol = match leaf {
                    Leaf::Literal(text, false) => spec.symbol_of(text),
                    Leaf::Literal(text, true) if spec.notation != Notation::Lark => {
                        spec.symbol_of(text)
                    }
                    _ => source.into(),
                };
                if !spec.tokens.contains_key(&symbol.to_string()) {
                    self.anonymous.extend(
                        spec.pattern_of(leaf).ok().map(|pattern| (symbol.clone(), pattern)),
                    );
                }
                token(&symbol)
            }
            Leaf::Class(class) => Name::Terminal(class.clone()),
            Leaf::Any => Name::Terminal(self.any_token()),
            Leaf::EndOfInput => Name::Variable(ending::END.to_owned()),
        }]
    }

    fn group(&mut self, alternatives: Vec<Vec<Name>>, bounds: Bounds, source: &str) -> String {
        let key = (alternatives, bounds);
        if let Some(known) = self.helpers.get(&key) {
            return known.clone();
        }
        let (name, alternatives) = (self.fresh(source), key.0.clone());
        self.helpers.insert(key, name.clone());
        let again = Name::Variable(name.clone());
        let looped: Vec<_> = alternatives
            .iter()
            .map(|right| [std::slice::from_ref(&again), right].concat())
            .collect();
        let rights = match bounds {
            ONCE => alternatives,
            (0, Some(1)) => [alternatives, vec![Vec::new()]].concat(),
            (0, None) => [vec![Vec::new()], looped].concat(),
            (1, None) => [alternatives, looped].concat(),
            (least, most) => {
                let body = match &alternatives[..] {
                    [only] if only.len() == 1 => only[0].clone(),
                    _ => Name::Variable(self.group(alternatives, ONCE, source)),
                };
                let mut right = vec![body.clone(); least as usize];
                let mut tail =
                    most.is_none().then(|| self.group(vec![vec![body.clone()]], (0, None), source));
                // Each further round is an option inside the one before it.
                for _ in least..most.unwrap_or(least) {
                    let round =
                        [body.clone()].into_iter().chain(tail.map(Name::Variable)).collect();
                    tail = Some(self.group(vec![round], (0, Some(1)), source));
                }
                right.extend(tail.map(Name::Variable));
                vec![right]
            }
        };
        rights.into_iter().for_each(|right| self.add(&name, right));
        name
    }

    /// The rules of the smallest deterministic automaton for it.
    fn exception(&mut self, id: Id) -> Result<String, String> {
        let spec = self.spec;
        let definition = |leaf: &Leaf| match leaf {
            Leaf::Name(name) | Leaf::Variable(name) => self.definitions.get(&**name).copied(),
            _ => None,
        };
        let meaning = |leaf: &Leaf| match leaf {
            _ if self.is_by_characters => spec.pattern_of(leaf),
            Leaf::Name(name) => Ok(Regex::of_class(Class::of(&name.as_str().into()))),
            Leaf::Literal(text, _) if !text.is_empty() => {
                Ok(Regex::of_class(Class::of(&spec.symbol_of(text))))
            }
            Leaf::Any => Ok(Regex::of_class(self.any_token())),
            Leaf::EndOfInput => Ok(Regex::of_class(Class::default())),
            _ => spec.pattern_of(leaf),
        };
        let regex = spec.forest.to_regex(id, false, definition, meaning)?;
        let limits = Limits::none().states(MAX_REPEAT as usize);
        let dfa = regex.to_nfa(&limits).and_then(|nfa| nfa.minimize(&limits)?.trim(&limits));
        let dfa = dfa.map_err(|_| format!("this one takes over {MAX_REPEAT} states"))?;
        let names: Vec<_> =
            (0..dfa.state_count().max(1)).map(|_| self.fresh(spec.forest.nodes[id].1)).collect();
        self.rules.insert((names[0].clone(), None));
        for (from, label, to) in dfa.edges() {
            let right = label
                .cloned()
                .map(Name::Terminal)
                .into_iter()
                .chain([Name::Variable(names[to].clone())]);
            self.add(&names[from], right.collect());
        }
        dfa.finals().for_each(|state| self.add(&names[state as usize], Vec::new()));
        Ok(names[dfa.starts().next().unwrap_or(0)].clone())
    }
}
