//! The grammars of yacc and Bison. Actions and types are passed over; tokens, aliases and precedence are kept.

use super::expression::{Expression, Leaf};
use super::spec::{Rule, Spec};
use super::{Notation, code};
use crate::automata::Symbol;
use crate::automata::grammar::precedence::{Associativity, Level};
use crate::automata::regular::control_code;
use crate::automata::scan::Scan;
use crate::input::{Diagnostic, Text};

/// Directives that have no bearing on the language.
const HARMLESS: &str = "code debug define defines destructor error-verbose expect expect-rr file-prefix
    fixed-output-files glr-parser header initial-action language lex-param locations name-prefix no-lines
    nondeterministic-parser nterm output param parse-param printer pure-parser require skeleton token-table type
    union verbose yacc";

#[derive(Clone, PartialEq)]
enum Token {
    Name,
    /// In single quotes, or in double ones.
    Character(String),
    String(String),
    Number(u32),
    /// Without its `%`, and with `-` for `_`.
    Directive(String),
    /// An action, a type in angle brackets, or a name in square ones.
    Ignored,
    Sign(char),
}

type Lexeme<'a> = (Token, &'a str);

fn has_mark(text: &Text) -> bool {
    text.content.lines().any(|line| line.starts_with("%%"))
}

pub(super) fn is_yacc(text: &Text) -> bool {
    has_mark(text)
        || text.content.split_whitespace().any(|word| word == "%empty")
            && !text.content.contains("->")
}

fn unescaped(mut inside: &str) -> Option<String> {
    let mut string = String::new();
    while let Some(c) = inside.take_char() {
        if c != '\\' {
            string.push(c);
            continue;
        }
        let code = inside.take_number(8, 1, 3).or_else(|| match inside.take_char()? {
            'x' => inside.take_number(16, 1, usize::MAX),
            'u' => inside.take_number(16, 4, 4),
            'U' => inside.take_number(16, 8, 8),
            'a' => Some(7),
            'b' => Some(8),
            c => control_code(c).or((!c.is_alphanumeric()).then_some(c.into())),
        });
        string.push(char::from_u32(code?)?);
    }
    Some(string)
}

fn token(rest: &mut &str) -> Result<Token, &'static str> {
    let is_in_name = |c: char| c.is_ascii_alphanumeric() || "_.-".contains(c);
    if rest.take("%{") {
        return rest
            .take_through("%}")
            .map(|_| Token::Ignored)
            .ok_or("this prologue is never closed");
    } else if rest.take("_(") {
        // An alias that is to be translated.
        let alias = rest
            .take("\"")
            .then(|| code::take_quoted(rest, '"'))
            .flatten()
            .filter(|_| rest.take(")"));
        return alias.and_then(unescaped).map(Token::String).ok_or("this alias is malformed");
    } else if rest.starts_with(|c: char| c.is_ascii_digit()) {
        let radix = if rest.take("0x") || rest.take("0X") { 16 } else { 10 };
        return rest
            .take_number(radix, 1, usize::MAX)
            .map(Token::Number)
            .ok_or("this number is malformed");
    }
    Ok(match rest.take_char().expect("the text has not ended") {
        '%' if rest.take("%") => Token::Sign('%'),
        '%' if rest.take("?") => Token::Directive("?".to_owned()),
        '%' => Token::Directive(rest.take_while(is_in_name).replace('_', "-")),
        '{' => code::skip_block(rest, ['{', '}']).map(|()| Token::Ignored)?,
        '[' => {
            rest.take_through("]").map(|_| Token::Ignored).ok_or("this bracket is never closed")?
        }
        '<' => code::skip_block(rest, ['<', '>']).map(|()| Token::Ignored)?,
        quote @ ('\'' | '"') => {
            let inside = code::take_quoted(rest, quote).ok_or("this quote is never closed")?;
            let string = unescaped(inside)
                .filter(|string| !string.is_empty())
                .ok_or("this is empty, or has a malformed escape")?;
            if quote == '"' { Token::String(string) } else { Token::Character(string) }
        }
        '=' | ',' => Token::Ignored,
        sign @ (':' | '|' | ';') => Token::Sign(sign),
        c if is_in_name(c) => {
            rest.take_while(is_in_name);
            Token::Name
        }
        _ => return Err("this is no part of a yacc grammar"),
    })
}

/// The declarations and the rules. What follows a second `%%` is program text.
fn sections(text: &Text) -> Result<[Vec<Lexeme<'_>>; 2], Diagnostic> {
    let (mut rest, mut sections) = (&*text.content, [Vec::new(), Vec::new()]);
    let mut section = usize::from(!has_mark(text));
    while section < sections.len() {
        code::skip_blanks(&mut rest).map_err(|message| text.error_in(&rest[..2], message))?;
        let Some(first) = rest.chars().next() else { break };
        let start = rest;
        match token(&mut rest)
            .map_err(|message| text.error_in(&start[..first.len_utf8()], message))?
        {
            Token::Sign('%') => section += 1,
            Token::Ignored => {}
            token => sections[section].push((token, rest.taken_since(start))),
        }
    }
    Ok(sections)
}

struct Reader<'a> {
    spec: Spec<'a>,
    /// Those that declare precedence, each with its level.
    levels: Vec<(Lexeme<'a>, Level)>,
    start: Option<&'a str>,
    /// Whether a rule has the level of its last token unless it says otherwise.
    has_default_levels: bool,
    /// The names of the token whose number is 0.
    ends: Vec<&'a str>,
}

impl<'a> Reader<'a> {
    fn declaration(&mut self, directive: &str, place: &'a str, arguments: &[Lexeme<'a>]) {
        let associativity = match directive {
            "left" => Some(Associativity::Left),
            "right" => Some(Associativity::Right),
            "nonassoc" | "binary" => Some(Associativity::Neither),
            "precedence" => Some(Associativity::Undeclared),
            "token" | "term" => None,
            "start" => {
                self.start = self.start.or(arguments.first().map(|name| name.1));
                return;
            }
            "default-prec" | "no-default-prec" => {
                self.has_default_levels = directive == "default-prec";
                return;
            }
            _ if HARMLESS.split_whitespace().any(|known| known == directive) => return,
            _ => {
                return self
                    .spec
                    .warn(place, format!("`{place}` is not known, and is passed over"));
            }
        };
        let height = self.levels.last().map_or(0, |last| last.1.height + 1);
        let mut name = None;
        for lexeme @ (token, source) in arguments {
            match (token, name) {
                (Token::Name, _) => {
                    self.spec.tokens.entry((*source).to_owned()).or_default();
                    name = Some(*source);
                }
                (Token::Number(0), Some(name)) => self.ends.push(name),
                (Token::String(alias), Some(name)) if associativity.is_none() => {
                    self.spec.aliases.insert(format!("\"{alias}\""), name.to_owned());
                }
                (Token::Character(_), _) => name = None,
                _ => {}
            }
            self.levels.extend(
                associativity
                    .map(|associativity| (lexeme.clone(), Level { height, associativity })),
            );
        }
    }

    /// Takes out and applies each declaration. Among the rules, one ends at its semicolon.
    fn declarations(
        &mut self,
        lexemes: &[Lexeme<'a>],
        has_rules: bool,
    ) -> Result<Vec<Lexeme<'a>>, Diagnostic> {
        let (mut others, mut rest) = (Vec::<Lexeme<'a>>::new(), lexemes);
        while let Some((lexeme, after)) = rest.split_first() {
            rest = after;
            let is_in_rule = |name: &str| {
                has_rules
                    && ["prec", "empty", "dprec", "merge", "expect", "expect-rr", "?"]
                        .contains(&name)
            };
            match &lexeme.0 {
                Token::Directive(name) if !is_in_rule(name) => {
                    let count = after
                        .iter()
                        .take_while(|next| {
                            !matches!(next.0, Token::Directive(_) | Token::Sign(';'))
                        })
                        .count();
                    self.declaration(name, lexeme.1, &after[..count]);
                    rest = &after[count..];
                }
                _ if has_rules => others.push(lexeme.clone()),
                Token::Sign(';') => {}
                _ => {
                    return Err(self
                        .spec
                        .forest
                        .error(lexeme.1, "expected a declaration; the rules come after `%%`"));
                }
            }
        }
        Ok(others)
    }

    /// A string is the token that it is an alias of, and that is not the token of a character.
    fn leaf(&self, (token, source): &Lexeme<'a>) -> Option<Leaf> {
        let named = |name: &str| {
            if self.ends.contains(&name) { Leaf::EndOfInput } else { Leaf::Name(name.to_owned()) }
        };
        Some(match token {
            Token::Name => named(source),
            Token::String(text) => self
                .spec
                .aliases
                .get(&format!("\"{text}\""))
                .map_or_else(|| Leaf::Literal(text.clone(), false), |name| named(name)),
            Token::Character(text) => Leaf::Literal(text.clone(), false),
            _ => return None,
        })
    }

    fn symbol(&self, lexeme: &Lexeme<'a>) -> Option<Symbol> {
        match self.leaf(lexeme)? {
            Leaf::Name(name) => self.spec.tokens.contains_key(&name).then(|| name.as_str().into()),
            Leaf::Literal(text, _) => Some(self.spec.symbol_of(&text)),
            _ => None,
        }
    }

    fn alternative(&mut self, lexemes: &[Lexeme<'a>], rule: &mut Rule) -> Result<(), Diagnostic> {
        let (mut sequence, mut last_token, mut named_token) = (Vec::new(), None, None);
        let mut lexemes = lexemes.iter();
        while let Some(lexeme @ (token, place)) = lexemes.next() {
            match (token, self.leaf(lexeme)) {
                (_, Some(leaf)) => {
                    last_token = self.symbol(lexeme).or(last_token);
                    sequence.push(self.spec.forest.add(Expression::Leaf(leaf), place));
                }
                (Token::Directive(name), _) if name == "prec" => {
                    named_token = Some(lexemes.next().and_then(|next| self.symbol(next)));
                }
                (Token::Directive(name), _) if ["dprec", "merge", "?"].contains(&&**name) => {
                    self.spec.warn(
                        place,
                        format!(
                            "`{place}` chooses among parses as the parser runs, and is passed over"
                        ),
                    );
                }
                (Token::Directive(_) | Token::Number(_), _) => {}
                _ => return Err(self.spec.forest.error(place, "this does not belong in a rule")),
            }
        }
        let token = named_token.unwrap_or(last_token.filter(|_| self.has_default_levels));
        rule.levels.push(token.and_then(|token| self.spec.token_levels.get(&token).copied()));
        rule.alternatives.push(sequence);
        Ok(())
    }
}

pub(super) fn read(text: &Text) -> Result<Spec<'_>, Diagnostic> {
    let spec = Spec::new(Notation::Yacc, text);
    let mut reader = Reader {
        spec,
        levels: Vec::new(),
        start: None,
        has_default_levels: true,
        ends: vec!["YYEOF"],
    };
    reader.spec.tokens.entry("error".to_owned()).or_default();
    let [declarations, rules] = sections(text)?;
    reader.declarations(&declarations, false)?;
    let mut lexemes = reader.declarations(&rules, true)?;
    lexemes.retain(|lexeme| lexeme.0 != Token::Sign(';'));
    reader.spec.token_levels = reader
        .levels
        .iter()
        .filter_map(|(lexeme, level)| Some((reader.symbol(lexeme)?, *level)))
        .collect();

    let is_head =
        |index: &usize| matches!(lexemes[*index..], [(Token::Name, _), (Token::Sign(':'), _), ..]);
    let heads: Vec<_> = (0..lexemes.len()).filter(is_head).chain([lexemes.len()]).collect();
    if heads[0] > 0 {
        return Err(text.error_in(lexemes[0].1, "expected a rule such as `name : ... ;`"));
    }
    for pair in heads.windows(2) {
        let mut rule = Rule::new(lexemes[pair[0]].1, Vec::new());
        for alternative in
            lexemes[pair[0] + 2..pair[1]].split(|lexeme| lexeme.0 == Token::Sign('|'))
        {
            reader.alternative(alternative, &mut rule)?;
        }
        reader.spec.rules.push(rule);
    }
    let Reader { mut spec, start, .. } = reader;
    if let Some(start) = start {
        if spec.rules.iter().all(|rule| rule.name != start) {
            return Err(text.error_in(start, "this start has no rule"));
        }
        spec.start_with(start);
    }
    spec.typed_aliases = std::mem::take(&mut spec.aliases)
        .into_iter()
        .map(|(quoted, name)| (quoted[1..quoted.len() - 1].to_owned(), name))
        .collect();
    Ok(spec)
}
