//! The grammars of ANTLR 4, with their lexer rules. Those that a file imports, or takes its tokens from, are read
//! from beside it.

use std::path::Path;

use super::expression::{self, Expression, Leaf, ONCE};
use super::spec::{self, Rule, Spec};
use super::{Notation, code};
use crate::automata::Class;
use crate::automata::grammar::lexicon::{Action, ModeChange};
use crate::automata::grammar::precedence::{Associativity, Level};
use crate::automata::regular::{Folding, control_code, everyday_class};
use crate::automata::scan::Scan;
use crate::input::{Diagnostic, Source, Text};

const MAX_FILES: usize = 64;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    Name,
    String,
    /// In square brackets: a set of characters, or a rule's arguments.
    Set,
    /// In braces: an action, or options.
    Block,
    /// In angle brackets.
    Options,
    Sign,
}

type Lexeme<'a> = (Kind, &'a str);

pub(super) fn is_antlr(text: &Text) -> bool {
    let mut rest = &*text.content;
    let mut next = || {
        code::skip_blanks(&mut rest)
            .ok()
            .and_then(|()| lexeme(&mut rest, false).ok())
            .map(|lexeme| lexeme.1)
    };
    let words = [(); 4].map(|()| next());
    matches!(
        words,
        [Some("grammar"), _, Some(";"), _]
            | [Some("lexer" | "parser"), Some("grammar"), _, Some(";")]
    )
}

fn lexeme<'a>(rest: &mut &'a str, is_in_token: bool) -> Result<Lexeme<'a>, &'static str> {
    let start = *rest;
    let kind = match rest.take_char().ok_or("the file ends here")? {
        '\'' => code::take_quoted(rest, '\'')
            .map(|_| Kind::String)
            .ok_or("this quote is never closed")?,
        '[' if is_in_token => {
            code::take_quoted(rest, ']').map(|_| Kind::Set).ok_or("this set is never closed")?
        }
        '[' => code::skip_block(rest, ['[', ']']).map(|()| Kind::Set)?,
        '{' => code::skip_block(rest, ['{', '}']).map(|()| Kind::Block)?,
        '<' => code::skip_block(rest, ['<', '>']).map(|()| Kind::Options)?,
        c if c.is_alphanumeric() || c == '_' => {
            rest.take_while(|c| c.is_alphanumeric() || c == '_');
            Kind::Name
        }
        _ => {
            if let Some(pair) =
                ["->", "..", "+=", "::"].into_iter().find(|pair| start.starts_with(pair))
            {
                *rest = &start[pair.len()..];
            }
            Kind::Sign
        }
    };
    Ok((kind, rest.taken_since(start)))
}

/// A file's statements, each without its semicolon. One that ends in a block has none.
fn statements(text: &Text) -> Result<Vec<Vec<Lexeme<'_>>>, Diagnostic> {
    let (mut rest, mut statements, mut own) =
        (&*text.content, Vec::new(), Vec::<Lexeme<'_>>::new());
    loop {
        code::skip_blanks(&mut rest).map_err(|message| text.error_in(&rest[..2], message))?;
        if rest.is_empty() {
            return own
                .first()
                .map_or(Ok(statements), |first| Err(text.error_in(first.1, "no `;` ends this")));
        }
        let (first, is_in_token) = (
            &rest[..rest.ceil_char_boundary(1)],
            own.first().is_some_and(|first| first.1 == "fragment" || is_token(first.1)),
        );
        let next =
            lexeme(&mut rest, is_in_token).map_err(|message| text.error_in(first, message))?;
        own.extend((next.1 != ";").then_some(next));
        let takes_block = own.first().is_some_and(|first| {
            ["options", "tokens", "channels", "@", "catch", "finally"].contains(&first.1)
        });
        if next.1 == ";"
            || next.0 == Kind::Block
                && takes_block
                && own.get(1).is_some_and(|second| second.1 != ":")
        {
            statements.push(std::mem::take(&mut own));
        }
    }
}

fn is_token(name: &str) -> bool {
    name.starts_with(char::is_uppercase)
}

/// The words of a block such as `{ a = b; }`.
fn words(block: &str) -> Vec<&str> {
    let (mut rest, mut words) = (&block[1..], Vec::new());
    while let Ok((kind, word)) =
        code::skip_blanks(&mut rest).and_then(|()| lexeme(&mut rest, false))
    {
        words.extend((kind != Kind::Sign).then(|| word.trim_matches('\'')));
    }
    words
}

/// The value that some `options` among the lexemes give to a key.
fn option<'a>(lexemes: &[Lexeme<'a>], key: &str) -> Option<&'a str> {
    let mut blocks =
        lexemes.windows(2).filter(|pair| pair[0].1 == "options" && pair[1].0 == Kind::Block);
    blocks.find_map(|pair| words(pair[1].1).into_iter().skip_while(|word| *word != key).nth(1))
}

/// The files that it names, and those that they do.
pub(super) fn companions(
    text: &Text,
    warnings: &mut Vec<Diagnostic>,
) -> Result<Vec<Text>, Diagnostic> {
    let (mut texts, mut names) = (Vec::<Text>::new(), indexmap::IndexSet::new());
    for next in 0..MAX_FILES {
        let Some(own) = (if next == 0 { Some(text) } else { texts.get(next - 1) }) else { break };
        let mut found = Vec::new();
        for statement in statements(own)? {
            let wanted = match &statement[..] {
                [(_, "import"), names @ ..] => names
                    .split(|lexeme| lexeme.1 == ",")
                    .filter_map(|name| Some(name.last()?.1))
                    .collect(),
                [(_, "options"), _] => Vec::from_iter(option(&statement, "tokenVocab")),
                _ => Vec::new(),
            };
            for name in wanted.into_iter().filter(|name| names.insert((*name).to_owned())) {
                let file = format!("{}.g4", name.rsplit(['/', '\\']).next().unwrap_or(name));
                let path = Path::new(&text.name).with_file_name(&file);
                if path.is_file() {
                    found.push(Source::open(path)?.read_text()?);
                } else {
                    warnings.push(
                        own.error_in(
                            name,
                            format!(
                                "there is no `{file}` beside this file, so its rules are missing"
                            ),
                        )
                        .into_warning(),
                    );
                }
            }
        }
        texts.extend(found);
    }
    Ok(texts)
}

/// Takes a character of a string or a set.
fn code_point(rest: &mut &str) -> Option<u32> {
    match (rest.take_char()?, *rest) {
        ('\\', after) if after.starts_with("u{") => {
            rest.take("u{").then(|| rest.take_number(16, 1, 6)).flatten().filter(|_| rest.take("}"))
        }
        ('\\', after) if after.starts_with('u') => {
            rest.take("u").then(|| rest.take_number(16, 4, 4)).flatten()
        }
        ('\\', _) => rest.take_char().and_then(|c| {
            if c == 'b' {
                Some(8)
            } else {
                control_code(c).or((!c.is_alphanumeric()).then_some(c.into()))
            }
        }),
        (c, _) => Some(c.into()),
    }
}

fn code_points(string: &str) -> Option<Vec<u32>> {
    let (mut inside, mut codes) = (&string[1..string.len() - 1], Vec::new());
    while !inside.is_empty() {
        codes.push(code_point(&mut inside)?);
    }
    Some(codes)
}

fn set(written: &str) -> Option<Class> {
    let (mut inside, mut parts) = (&written[1..written.len() - 1], Vec::new());
    while !inside.is_empty() {
        if inside.starts_with("\\p{") || inside.starts_with("\\P{") {
            let property = inside.take_through("}")?;
            parts.push(everyday_class(&format!("[{property}}}]")).ok()?);
            continue;
        }
        let low = code_point(&mut inside)?;
        let high =
            if inside.len() > 1 && inside.take("-") { code_point(&mut inside)? } else { low };
        parts.push(Class::of_codes(low, high));
    }
    Some(Class::any_of(parts))
}

struct Reader<'a> {
    spec: Spec<'a>,
    mode: &'a str,
    ignores_case: bool,
    /// The rules that use `EOF`.
    ending_rules: Vec<&'a str>,
}

impl<'a> Reader<'a> {
    /// What a right side has that bears on the language.
    fn operators(
        &mut self,
        mut rest: &[Lexeme<'a>],
        is_lexer: bool,
        ignores_case: bool,
    ) -> Result<Vec<expression::Lexeme<'a>>, Diagnostic> {
        use expression::Token;
        let mut lexemes = Vec::new();
        let class = |class: Class| {
            Token::Leaf(Leaf::Class(if ignores_case {
                Folding::Simple.close(&class)
            } else {
                class
            }))
        };
        while let [(_, place), ..] = *rest {
            let fault = |message| self.spec.forest.error(place, message);
            let malformed = || fault("this has a malformed escape, or an unknown property");
            let (token, length) = match *rest {
                [(Kind::String, low), (_, ".."), (Kind::String, high), ..] => {
                    match (code_points(low).as_deref(), code_points(high).as_deref()) {
                        (Some(&[low]), Some(&[high])) => {
                            (Some(class(Class::of_codes(low, high))), 3)
                        }
                        _ => return Err(fault("a range goes from one character to another")),
                    }
                }
                [(Kind::String, string), ..] => {
                    let units: Option<Vec<u16>> = code_points(string)
                        .ok_or_else(malformed)?
                        .into_iter()
                        .map(|code| u16::try_from(code).ok())
                        .collect();
                    let joined = units.and_then(|units| String::from_utf16(&units).ok());
                    let text = joined
                        .or_else(|| code_points(string)?.into_iter().map(char::from_u32).collect());
                    // A lone surrogate is in no text.
                    (
                        Some(Token::Leaf(text.map_or(Leaf::Class(Class::default()), |text| {
                            Leaf::Literal(text, ignores_case)
                        }))),
                        1,
                    )
                }
                [(Kind::Set, written), ..] if is_lexer => {
                    (Some(class(set(written).ok_or_else(malformed)?)), 1)
                }
                [(Kind::Block, _), (_, "?"), ..] => {
                    self.spec.warn(place, "a predicate is program text, and is taken to hold");
                    (None, 2)
                }
                [(Kind::Name, _), (_, "=" | "+="), ..]
                | [(_, "#"), (Kind::Name, _), ..]
                | [(_, "options"), (Kind::Block, _), ..] => (None, 2),
                [(Kind::Set | Kind::Block | Kind::Options, _) | (_, ":"), ..] => (None, 1),
                [(_, "EOF"), ..] => (Some(Token::Leaf(Leaf::EndOfInput)), 1),
                [(Kind::Name, name), ..] if is_token(name) => {
                    (Some(Token::Leaf(Leaf::Name(name.to_owned()))), 1)
                }
                [(Kind::Name, name), ..] => (Some(Token::Leaf(Leaf::Variable(name.to_owned()))), 1),
                [(_, "."), ..] => (Some(Token::Leaf(Leaf::Any)), 1),
                [(_, "~"), ..] => (Some(Token::Not), 1),
                _ => match (place.parse().ok().and_then(Token::of_sign), rest.get(1)) {
                    (Some(Token::Postfix(bounds, _)), Some((_, "?"))) => {
                        (Some(Token::Postfix(bounds, true)), 2)
                    }
                    (Some(token), _) => (Some(token), 1),
                    (None, _) => return Err(fault("this does not belong in a rule")),
                },
            };
            lexemes.extend(
                token.map(|token| (token, self.spec.forest.span(place, rest[length - 1].1))),
            );
            rest = &rest[length..];
        }
        Ok(lexemes)
    }

    fn commands(&self, commands: &[Lexeme<'a>]) -> Result<Action, Diagnostic> {
        let mode =
            |name: &str| if name == "DEFAULT_MODE" { String::new() } else { name.to_owned() };
        let mut action = Action { mode: mode(self.mode), ..Action::default() };
        for command in
            commands.split(|lexeme| lexeme.1 == ",").filter(|command| !command.is_empty())
        {
            match (command[0].1, command.get(2).map(|argument| argument.1)) {
                // After `more`, the token that ends the text is all that the parser sees.
                ("skip" | "more", None) => action.is_skipped = true,
                ("channel", Some(channel)) => {
                    action.is_skipped |= !["0", "DEFAULT_TOKEN_CHANNEL"].contains(&channel);
                }
                ("type", Some(name)) => action.retyped = Some(name.into()),
                ("mode", Some(name)) => action.changes.push(ModeChange::Set(mode(name))),
                ("pushMode", Some(name)) => action.changes.push(ModeChange::Push(mode(name))),
                ("popMode", None) => action.changes.push(ModeChange::Pop),
                _ => {
                    return Err(self
                        .spec
                        .forest
                        .error(command[0].1, "this is no command of a lexer"));
                }
            }
        }
        Ok(action)
    }

    fn token_rule(
        &mut self,
        name: &'a str,
        head: &[Lexeme<'a>],
        body: &[Lexeme<'a>],
    ) -> Result<(), Diagnostic> {
        let (body, commands) = body
            .iter()
            .position(|lexeme| lexeme.1 == "->")
            .map_or((body, &[][..]), |arrow| (&body[..arrow], &body[arrow + 1..]));
        let ignores_case =
            option(head, "caseInsensitive").map_or(self.ignores_case, |value| value == "true");
        let (lexemes, is_fragment) =
            (self.operators(body, true, ignores_case)?, head[0].1 == "fragment");
        if let ([(expression::Token::Leaf(Leaf::Literal(text, _)), _)], false) =
            (&lexemes[..], is_fragment)
        {
            self.spec.aliases.entry(text.clone()).or_insert_with(|| name.to_owned());
        }
        let alternatives = self.spec.forest.parse(&lexemes)?;
        let definition = Some(self.spec.forest.group(alternatives, ONCE, name));
        let token = spec::Token { definition, is_fragment, action: self.commands(commands)? };
        // An earlier file overrides one that it imports.
        if self.spec.tokens.get(name).is_none_or(|known| known.definition.is_none()) {
            self.spec.tokens.shift_remove(name);
            self.spec.tokens.insert(name.to_owned(), token);
        }
        Ok(())
    }

    /// In a left-recursive rule, an earlier alternative binds tighter, and groups to the left unless it says not.
    fn parser_rule(&mut self, name: &'a str, body: &[Lexeme<'a>]) -> Result<(), Diagnostic> {
        let lexemes = self.operators(body, false, self.ignores_case)?;
        let mut rule = Rule::new(name, self.spec.forest.parse(&lexemes)?);
        let mut depth = 0;
        let is_outer_bar = |lexeme: &Lexeme<'_>| {
            depth += i32::from(lexeme.1 == "(") - i32::from(lexeme.1 == ")");
            depth == 0 && lexeme.1 == "|"
        };
        let is_own = |id: &usize| matches!(self.spec.forest.leaf(*id), Some(Leaf::Variable(own)) if own == name);
        if rule.alternatives.iter().any(|parts| parts.first().is_some_and(is_own)) {
            for (index, written) in body.split(is_outer_bar).enumerate() {
                let is_right = written.iter().any(|lexeme| {
                    lexeme.0 == Kind::Options && words(lexeme.1) == ["assoc", "right"]
                });
                let associativity =
                    if is_right { Associativity::Right } else { Associativity::Left };
                rule.levels
                    .push(Some(Level { height: rule.alternatives.len() - index, associativity }));
            }
        }
        self.ending_rules.extend(lexemes.iter().any(|lexeme| lexeme.1 == "EOF").then_some(name));
        self.spec.rules.push(rule);
        Ok(())
    }

    fn file(&mut self, text: &'a Text) -> Result<(), Diagnostic> {
        let overridden: rustc_hash::FxHashSet<_> =
            self.spec.rules.iter().map(|rule| rule.name.clone()).collect();
        self.mode = "";
        for statement in statements(text)? {
            let colon = statement.iter().position(|lexeme| lexeme.1 == ":");
            match (&statement[..], colon) {
                ([(_, "tokens"), (Kind::Block, block)], _) => {
                    words(block)
                        .into_iter()
                        .for_each(|name| _ = self.spec.tokens.entry(name.to_owned()).or_default());
                }
                ([(_, "options"), _], _) => {
                    self.ignores_case |= option(&statement, "caseInsensitive") == Some("true");
                }
                ([(_, "mode"), (Kind::Name, name)], _) => self.mode = name,
                (
                    []
                    | [
                        (
                            _,
                            "grammar" | "lexer" | "parser" | "import" | "channels" | "@" | "catch"
                            | "finally",
                        ),
                        ..,
                    ],
                    None,
                ) => {}
                (
                    [(_, "fragment" | "public" | "private" | "protected"), (Kind::Name, name), ..]
                    | [(Kind::Name, name), ..],
                    Some(colon),
                ) => {
                    let (head, body) = (&statement[..colon], &statement[colon + 1..]);
                    if is_token(name) {
                        self.token_rule(name, head, body)?;
                    } else if !overridden.contains(*name) {
                        self.parser_rule(name, body)?;
                    }
                }
                _ => {
                    return Err(
                        text.error_in(statement[0].1, "expected a rule such as `name : ... ;`")
                    );
                }
            }
        }
        Ok(())
    }
}

/// The start is the first rule that ends in `EOF` and that no other uses, or else the first rule.
pub(super) fn read<'a>(text: &'a Text, companions: &'a [Text]) -> Result<Spec<'a>, Diagnostic> {
    let mut reader = Reader {
        spec: Spec::new(Notation::Antlr, text),
        mode: "",
        ignores_case: false,
        ending_rules: Vec::new(),
    };
    reader.spec.forest.texts.extend(companions);
    [text].into_iter().chain(companions).try_for_each(|file| reader.file(file))?;
    let Reader { mut spec, ending_rules, .. } = reader;
    let is_used = |name: &&str| {
        spec.forest
            .nodes
            .iter()
            .any(|node| matches!(&node.0, Expression::Leaf(Leaf::Variable(own)) if own == name))
    };
    if let Some(start) = ending_rules.into_iter().find(|name| !is_used(name)) {
        spec.start_with(start);
    }
    Ok(spec)
}
