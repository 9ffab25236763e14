//! The grammars of Lark, with their terminals, templates, and what they import from its modules `common` and
//! `unicode`.

use indexmap::IndexMap;

use super::expression::{self, Expression, Leaf, ONCE, Token};
use super::spec::{self, Rule, Spec};
use super::{Notation, code};
use crate::automata::regular::control_code;
use crate::automata::scan::Scan;
use crate::automata::{Class, Regex};
use crate::input::{Diagnostic, Text};

const MAX_INSTANCES: usize = 10_000;
const MAX_TEMPLATE_NESTING: usize = 50;

/// The terminals that can be imported, as patterns of Python.
const LIBRARY: [(&str, &str); 27] = [
    ("common.DIGIT", "[0-9]"),
    ("common.HEXDIGIT", "[0-9a-fA-F]"),
    ("common.INT", "[0-9]+"),
    ("common.SIGNED_INT", "[-+]?[0-9]+"),
    ("common.DECIMAL", r"[0-9]+\.[0-9]*|\.[0-9]+"),
    ("common._EXP", "[eE][-+]?[0-9]+"),
    ("common.FLOAT", r"[0-9]+[eE][-+]?[0-9]+|([0-9]+\.[0-9]*|\.[0-9]+)([eE][-+]?[0-9]+)?"),
    (
        "common.SIGNED_FLOAT",
        r"[-+]?([0-9]+[eE][-+]?[0-9]+|([0-9]+\.[0-9]*|\.[0-9]+)([eE][-+]?[0-9]+)?)",
    ),
    ("common.NUMBER", r"([0-9]+(\.[0-9]*)?|\.[0-9]+)([eE][-+]?[0-9]+)?"),
    ("common.SIGNED_NUMBER", r"[-+]?([0-9]+(\.[0-9]*)?|\.[0-9]+)([eE][-+]?[0-9]+)?"),
    ("common.ESCAPED_STRING", r#""([^"\\\n]|\\.)*""#),
    ("common.LCASE_LETTER", "[a-z]"),
    ("common.UCASE_LETTER", "[A-Z]"),
    ("common.LETTER", "[a-zA-Z]"),
    ("common.WORD", "[a-zA-Z]+"),
    ("common.CNAME", "[a-zA-Z_][a-zA-Z0-9_]*"),
    ("common.WS_INLINE", r"[ \t]+"),
    ("common.WS", r"[ \t\f\r\n]+"),
    ("common.CR", r"\r"),
    ("common.LF", r"\n"),
    ("common.NEWLINE", r"(\r?\n)+"),
    ("common.SH_COMMENT", "#.*"),
    ("common.CPP_COMMENT", "//.*"),
    ("common.C_COMMENT", r"(?s)/\*.*?\*/"),
    ("common.SQL_COMMENT", "--.*"),
    ("unicode.WS_INLINE", r"[ \t\xa0]+"),
    ("unicode.WS", r"[ \t\xa0\f\r\n]+"),
];

/// What only Lark has: its directives, or a rule with no semicolon and a regex, an alias or a `?` before it.
pub(super) fn is_lark(text: &Text) -> bool {
    let lines = || text.content.lines().map(str::trim);
    if lines()
        .any(|line| ["%import ", "%ignore ", "%declare "].iter().any(|word| line.starts_with(word)))
    {
        return true;
    }
    let is_own = |words: &Vec<&str>| {
        words[0] == "?"
            || words.iter().any(|word| *word == "->" || word.len() > 2 && word.starts_with('/'))
    };
    let is_definition = |words: &Vec<&str>| words.iter().take(5).any(|word| *word == ":");
    statements(text).is_ok_and(|all| all.iter().all(is_definition) && all.iter().any(is_own))
}

fn is_in_name(c: char) -> bool {
    c.is_ascii_alphanumeric() || c == '_'
}

fn is_terminal(name: &str) -> bool {
    name.trim_start_matches('_').starts_with(char::is_uppercase)
}

fn word<'a>(rest: &mut &'a str) -> Result<&'a str, &'static str> {
    let start = *rest;
    match rest.take_char().expect("the text has not ended") {
        '"' => {
            code::take_quoted(rest, '"').ok_or("this quote is never closed")?;
            rest.take("i");
        }
        '/' => {
            // With the flag `x` it may go on over several lines.
            while code::take_quoted(rest, '/').is_none() {
                rest.take_through("\n").ok_or("this regex is never closed")?;
            }
            rest.take_while(|c| "imslux".contains(c));
        }
        c if c == '%' || is_in_name(c) => _ = rest.take_while(is_in_name),
        '-' => _ = rest.take(">"),
        '.' => _ = rest.take("."),
        c if "()[]{}|*+?~:,!".contains(c) => {}
        _ => return Err("this is no part of a Lark grammar"),
    }
    Ok(rest.taken_since(start))
}

/// A statement takes a line, and those after it that start with a bar.
fn statements(text: &Text) -> Result<Vec<Vec<&str>>, Diagnostic> {
    let (mut rest, mut statements, mut starts_line) =
        (&*text.content, Vec::<Vec<&str>>::new(), true);
    while let Some(first) = rest.chars().next() {
        if rest.take("\\\n") {
            continue;
        }
        if first == '#' || rest.starts_with("//") {
            rest.take_while(|c| c != '\n');
        } else if first.is_whitespace() || first == '\x1A' {
            starts_line |= rest.take_char() == Some('\n');
        } else {
            let place = &rest[..first.len_utf8()];
            let word = word(&mut rest).map_err(|message| text.error_in(place, message))?;
            match statements.last_mut().filter(|_| !starts_line || word == "|") {
                Some(statement) => statement.push(word),
                None => statements.push(vec![word]),
            }
            starts_line = false;
        }
    }
    Ok(statements)
}

/// A backslash before anything that is no escape is itself.
fn string(word: &str) -> String {
    let (mut inside, mut string) = (&word[1..word.rfind('"').unwrap_or(1)], String::new());
    while let Some(c) = inside.take_char() {
        let mut after = inside;
        let code = after.take_char().filter(|_| c == '\\').and_then(|letter| match letter {
            'x' => after.take_number(16, 2, 2),
            'u' => after.take_number(16, 4, 4),
            'U' => after.take_number(16, 8, 8),
            '"' | '\\' => Some(letter.into()),
            _ => control_code(letter).filter(|_| letter != 'v'),
        });
        match code.and_then(char::from_u32) {
            Some(escaped) => ((), inside) = (string.push(escaped), after),
            None => string.push(c),
        }
    }
    string
}

/// A rule with parameters, or with none.
#[derive(Clone)]
struct Definition<'a> {
    parameters: Vec<&'a str>,
    body: Vec<&'a str>,
}

type Bindings<'a> = Vec<(&'a str, expression::Lexeme<'a>)>;

struct Reader<'a> {
    text: &'a Text,
    spec: Spec<'a>,
    definitions: IndexMap<&'a str, Definition<'a>>,
    /// The uses of templates, by name, each with its template and arguments.
    instances: IndexMap<String, (&'a str, Bindings<'a>)>,
}

impl<'a> Reader<'a> {
    fn statement(&mut self, words: &[&'a str]) -> Result<(), Diagnostic> {
        match words {
            ["%import", path @ ..] => self.import(words[0], path)?,
            ["%declare", names @ ..] => names
                .iter()
                .for_each(|&name| _ = self.spec.tokens.entry(name.to_owned()).or_default()),
            ["%ignore", ..] => {}
            ["%override" | "%extend", rest @ ..] => self.define(words[0], rest)?,
            _ => self.define("", words)?,
        }
        Ok(())
    }

    fn define(&mut self, directive: &str, words: &[&'a str]) -> Result<(), Diagnostic> {
        let colon = words.iter().position(|word| *word == ":");
        let (head, body) =
            colon.map_or((&[][..], words), |colon| (&words[..colon], &words[colon + 1..]));
        let mut names = head
            .iter()
            .copied()
            .filter(|word| word.starts_with(|c: char| c.is_ascii_alphabetic() || c == '_'));
        let Some(name) = names.next() else {
            return Err(self.text.error_in(
                words.first().unwrap_or(&directive),
                "expected a rule such as `name: ...`, or a directive of Lark",
            ));
        };
        let mut definition = Definition { parameters: names.collect(), body: body.to_vec() };
        match (directive, self.definitions.get(name)) {
            ("%extend", Some(old)) => {
                definition.body.extend([&[words[head.len()]], &old.body[..]].concat());
            }
            ("%extend", None) => {
                return Err(self.text.error_in(name, "only a rule of this file can be extended"));
            }
            ("", Some(_)) => return Err(self.text.error_in(name, "this is defined twice")),
            _ => {}
        }
        self.definitions.insert(name, definition);
        Ok(())
    }

    fn import(&mut self, place: &'a str, path: &[&'a str]) -> Result<(), Diagnostic> {
        let (module, names) = match *path {
            [module, ".", name] => (module, vec![(name, name)]),
            [module, ".", name, "->", alias] => (module, vec![(name, alias)]),
            [module, "(", ref names @ .., ")"] => (
                module,
                names.iter().filter(|name| **name != ",").map(|&name| (name, name)).collect(),
            ),
            _ => (place, vec![(place, place)]),
        };
        for (name, alias) in names {
            let pattern =
                LIBRARY.iter().find(|known| known.0.split_once('.') == Some((module, name)));
            let message =
                "only the terminals of `common` and `unicode` can be imported; copy others in";
            let (_, pattern) = pattern.ok_or_else(|| self.text.error_in(name, message))?;
            let leaf = Leaf::Pattern(Regex::python(pattern, false).expect("it is well formed"));
            let definition = Some(self.spec.forest.add(Expression::Leaf(leaf), name));
            self.spec
                .tokens
                .insert(alias.to_owned(), spec::Token { definition, ..Default::default() });
        }
        Ok(())
    }

    /// Takes a name, a string, a range, a regex, or the use of a template.
    fn operand(
        &mut self,
        rest: &mut &[&'a str],
        bindings: &Bindings<'a>,
        depth: usize,
    ) -> Result<expression::Lexeme<'a>, Diagnostic> {
        let (words, text) = (*rest, self.text);
        let first = words[0];
        *rest = &words[1..];
        let leaf = match *words {
            [low, "..", high, ..] if low.starts_with('"') && high.starts_with('"') => {
                *rest = &words[3..];
                let range = string(low).parse().ok().zip(string(high).parse().ok());
                let (low, high) = range.ok_or_else(|| {
                    text.error_in(first, "a range goes from one character to another")
                })?;
                Leaf::Pattern(Regex::of_class(Class::range(low, high)))
            }
            _ if first.starts_with('"') => Leaf::Literal(string(first), first.ends_with('i')),
            _ if first.starts_with('/') => {
                let (pattern, flags) =
                    first[1..].rsplit_once('/').expect("the lexer has found its end");
                Leaf::Pattern(match Regex::python_in(text, pattern, &format!("p{flags}")) {
                    Err(error) if error.message().contains("backreference") => {
                        self.spec.warn(
                            first,
                            "a backreference is not regular, so this is never found in a text",
                        );
                        Regex::of_class(Class::default())
                    }
                    other => other?,
                })
            }
            [name, "{", ..] if first.starts_with(is_in_name) => {
                self.instance(name, rest, bindings, depth)?
            }
            _ if let Some((_, argument)) = bindings.iter().find(|binding| binding.0 == first) => {
                return Ok(argument.clone());
            }
            _ if !first.starts_with(is_in_name) => {
                return Err(text.error_in(first, "this does not belong in a rule"));
            }
            _ if is_terminal(first) => Leaf::Name(first.to_owned()),
            _ => Leaf::Variable(first.to_owned()),
        };
        Ok((Token::Leaf(leaf), self.spec.forest.span(first, words[words.len() - rest.len() - 1])))
    }

    /// At the brace after a template's name.
    fn instance(
        &mut self,
        template: &'a str,
        rest: &mut &[&'a str],
        bindings: &Bindings<'a>,
        depth: usize,
    ) -> Result<Leaf, Diagnostic> {
        let fault = |message: &str| self.text.error_in(template, message);
        let (too_many, malformed) = (
            fault("templates are nested too deep, or without end"),
            fault("this is no template that takes these arguments"),
        );
        let mut arguments = Vec::new();
        while let ["{" | ",", after @ ..] = *rest
            && !after.is_empty()
        {
            if depth == MAX_TEMPLATE_NESTING {
                return Err(too_many);
            }
            *rest = after;
            arguments.push(self.operand(rest, bindings, depth + 1)?);
        }
        let parameters = self.definitions.get(template).map(|definition| &definition.parameters);
        let (Some(parameters), ["}", after @ ..]) =
            (parameters.filter(|own| own.len() == arguments.len()), *rest)
        else {
            return Err(malformed);
        };
        *rest = after;
        let shown = |(token, source): &expression::Lexeme<'a>| match token {
            Token::Leaf(Leaf::Variable(name)) => name.clone(),
            _ => (*source).to_owned(),
        };
        let name =
            format!("{template}{{{}}}", arguments.iter().map(shown).collect::<Vec<_>>().join(", "));
        if self.instances.len() == MAX_INSTANCES || name.len() > MAX_INSTANCES {
            return Err(too_many);
        }
        self.instances
            .entry(name.clone())
            .or_insert((template, parameters.iter().copied().zip(arguments).collect()));
        Ok(Leaf::Variable(name))
    }

    fn alternatives(
        &mut self,
        mut rest: &[&'a str],
        bindings: &Bindings<'a>,
    ) -> Result<expression::Alternatives, Diagnostic> {
        let mut lexemes = Vec::new();
        while let [first, ..] = *rest {
            let number = |word: &str| {
                word.parse::<u32>()
                    .map_err(|_| self.text.error_in(first, "`~` takes a number, or two with `..`"))
            };
            let (token, length) = match *rest {
                ["->", _, ..] => (None, 2),
                ["~", least, "..", most, ..] => {
                    (Some(Token::Postfix((number(least)?, Some(number(most)?)), false)), 4)
                }
                ["~", count, ..] => {
                    (Some(Token::Postfix((number(count)?, Some(number(count)?)), false)), 2)
                }
                // The colon of an `%extend` joins it to the rule.
                [":", ..] => (Some(Token::Bar), 1),
                _ if let Some(token) =
                    first.parse().ok().filter(|&sign| sign != '{').and_then(Token::of_sign) =>
                {
                    (Some(token), 1)
                }
                _ => {
                    lexemes.push(self.operand(&mut rest, bindings, 0)?);
                    continue;
                }
            };
            lexemes.extend(token.map(|token| (token, rest[length - 1])));
            rest = &rest[length..];
        }
        self.spec.forest.parse(&lexemes)
    }

    fn terminal(&mut self, name: &str, place: &'a str, body: &[&'a str]) -> Result<(), Diagnostic> {
        let alternatives = self.alternatives(body, &Vec::new())?;
        if let [only] = body
            && only.starts_with('"')
            && only.ends_with('"')
        {
            self.spec.aliases.entry(string(only)).or_insert_with(|| name.to_owned());
        }
        let definition = Some(self.spec.forest.group(alternatives, ONCE, place));
        self.spec.tokens.insert(name.to_owned(), spec::Token { definition, ..Default::default() });
        Ok(())
    }
}

/// The start is the rule `start`, or else the first.
pub(super) fn read(text: &Text) -> Result<Spec<'_>, Diagnostic> {
    let (spec, statements) = (Spec::new(Notation::Lark, text), statements(text)?);
    let mut reader =
        Reader { text, spec, definitions: IndexMap::new(), instances: IndexMap::new() };
    statements.iter().try_for_each(|words| reader.statement(words))?;
    for (name, Definition { parameters, body }) in reader.definitions.clone() {
        if is_terminal(name) {
            reader.terminal(name, name, &body)?;
        } else if parameters.is_empty() {
            let alternatives = reader.alternatives(&body, &Vec::new())?;
            reader.spec.rules.push(Rule::new(name, alternatives));
        }
    }
    let mut next = 0;
    while let Some((name, (template, bindings))) = reader.instances.get_index(next) {
        let (name, body, bindings) =
            (name.clone(), reader.definitions[template].body.clone(), bindings.clone());
        let alternatives = reader.alternatives(&body, &bindings)?;
        reader.spec.rules.push(Rule::new(name, alternatives));
        next += 1;
    }
    // A terminal that is ignored may be in rules too, so the ignored one is another.
    for (number, words) in statements.iter().filter(|words| words[0] == "%ignore").enumerate() {
        let name = format!("%ignore {number}");
        let aliases = reader.spec.aliases.clone();
        reader.terminal(&name, words[0], &words[1..])?;
        reader.spec.aliases = aliases;
        reader.spec.tokens[&name].action.is_skipped = true;
    }
    if reader.definitions.contains_key("start") {
        reader.spec.start_with("start");
    }
    Ok(reader.spec)
}
