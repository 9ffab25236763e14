//! Reads while programs: `input:` and `output:`, and then statements, which `;` or the end of a line parts.

use std::ops::Range;

use indexmap::IndexSet;

use super::code::{Code, Instruction};
use super::expression::{self, Expression, Scope, Sort};
use crate::input::{Diagnostic, Text};
use crate::logic::lexer::{EQUAL, Span, Token};
use crate::logic::parser::Parser;

const KEYWORDS: [&str; 10] =
    ["if", "then", "else", "while", "for", "do", "begin", "end", "assert", "skip"];
const FIELDS: [&str; 2] = ["input", "output"];

fn word(word: &str) -> Option<Token> {
    let is_keyword = KEYWORDS.iter().any(|keyword| word.eq_ignore_ascii_case(keyword));
    is_keyword.then_some(Token::Keyword).or_else(|| expression::operator_word(word))
}

/// What waits for a statement to end; each with the place of its jump.
#[derive(Clone, Copy)]
enum Open {
    Block,
    Then(usize),
    Else(usize),
    Loop(usize),
}

struct Reader<'a> {
    text: &'a Text,
    parser: Parser<'a>,
    /// The counter of a `for` has a name that no user can write.
    variables: IndexSet<String>,
    code: Code,
    /// Each with its keyword.
    open: Vec<(Open, Span)>,
    /// An offset, and its line.
    counted: (usize, u64),
    warnings: &'a mut Vec<Diagnostic>,
}

pub(super) fn read(
    text: &Text,
    range: Range<usize>,
    warnings: &mut Vec<Diagnostic>,
) -> Result<Code, Diagnostic> {
    let (parser, (variables, code, open)) =
        (expression::parser(text, range, word)?, Default::default());
    let mut reader = Reader { text, parser, variables, code, open, counted: (0, 1), warnings };
    reader.statements()?;
    let Reader { variables, mut code, .. } = reader;
    code.names = variables
        .into_iter()
        .map(|name| if name.starts_with('\n') { String::new() } else { name })
        .collect();
    let mut is_set = vec![false; code.names.len()];
    let assigned = code
        .instructions
        .iter()
        .filter_map(|own| if let Instruction::Assign(own, _) = own { Some(own) } else { None });
    assigned.chain(&code.inputs).for_each(|&variable| is_set[variable] = true);
    if let Some(variable) = is_set.iter().position(|is_set| !is_set) {
        let message = format!(
            "`{}` is no input and is never assigned, so it is always 0",
            code.names[variable]
        );
        warnings.push(Diagnostic::about_file(&text.name, message).into_warning());
    }
    if code.instructions.is_empty() {
        warnings.push(Diagnostic::about_empty_file(&text.name, "statement"));
    }
    if code.outputs.is_empty() {
        code.outputs = code.named();
    }
    Ok(code)
}

impl Reader<'_> {
    fn take(&mut self, keyword: &str) -> Result<bool, Diagnostic> {
        let next = self.parser.peek();
        Ok(next.span.name(self.text).eq_ignore_ascii_case(keyword)
            && self.parser.take(Token::Keyword)?)
    }

    fn expression(&mut self, sort: Sort, before: Option<&str>) -> Result<Expression, Diagnostic> {
        self.parser.formula()?;
        let scope = &mut Scope { variables: &mut self.variables, unknown: None, functions: None };
        let expression = expression::lower(self.text, &self.parser.code, sort, scope)?;
        match before {
            Some(keyword) if !self.take(keyword)? => {
                Err(self.parser.expected(&format!("`{keyword}`")))
            }
            _ => Ok(expression),
        }
    }

    fn statements(&mut self) -> Result<(), Diagnostic> {
        loop {
            let is_due = !matches!(self.open.last(), None | Some((Open::Block, _)));
            while !is_due && self.parser.take(Token::Semicolon)? {}
            let span = self.parser.peek().span;
            if !is_due && self.parser.take(Token::End)? {
                let unclosed = |(_, span): (_, Span)| {
                    self.text.error(span.range(), "this `begin` has no `end`")
                };
                return self.open.pop().map(unclosed).map_or(Ok(()), Err);
            } else if !is_due && self.take("end")? {
                self.open
                    .pop()
                    .ok_or_else(|| self.text.error(span.range(), "this `end` has no `begin`"))?;
                self.finish()?;
            } else if let Some(open) = self.begin(span)? {
                self.open.push((open, span));
            } else {
                self.finish()?;
            }
        }
    }

    /// Reads a whole statement, or else the part of one that comes before another.
    fn begin(&mut self, span: Span) -> Result<Option<Open>, Diagnostic> {
        if self.take("begin")? {
            return Ok(Some(Open::Block));
        } else if self.take("if")? {
            let condition = self.expression(Sort::Condition, Some("then"))?;
            return Ok(Some(Open::Then(self.code.push(Instruction::JumpUnless(condition, 0)))));
        } else if self.take("while")? {
            let condition = self.expression(Sort::Condition, Some("do"))?;
            return Ok(Some(Open::Loop(self.code.push(Instruction::JumpUnless(condition, 0)))));
        } else if self.take("for")? {
            let count = self.expression(Sort::Number, Some("do"))?;
            let counter = self.variables.insert_full(format!("\n{}", self.code.len())).0;
            self.code.push(Instruction::Assign(counter, count));
            return Ok(Some(Open::Loop(self.code.push(Instruction::CountDown(counter, 0)))));
        } else if self.take("assert")? {
            let (condition, start) = (self.expression(Sort::Condition, None)?, span.range().start);
            self.counted = (
                start,
                self.counted.1
                    + self.text.content[self.counted.0..start].matches('\n').count() as u64,
            );
            self.code.push(Instruction::Assert(condition, self.counted.1));
        } else if !self.take("skip")? {
            self.assignment()?;
        }
        Ok(None)
    }

    /// Or a field, which starts alike.
    fn assignment(&mut self) -> Result<(), Diagnostic> {
        let name = self.parser.expect(Token::Name, "a statement")?.name(self.text);
        let colon = self.parser.expect(Token::Colon, "`:=`")?;
        let field =
            FIELDS.iter().position(|field| name.trim_end_matches('s').eq_ignore_ascii_case(field));
        if colon.name(self.text) == ":" && self.parser.take(Token::Infix(EQUAL))? {
            let variable = self.variables.insert_full(name.to_owned()).0;
            let value = self.expression(Sort::Number, None)?;
            self.code.push(Instruction::Assign(variable, value));
            return Ok(());
        }
        let Some(field) = field.filter(|_| self.open.is_empty()) else {
            return Err(self.text.error(
                colon.range(),
                "expected `:=`, or one of the fields `input:` and `output:`",
            ));
        };
        while !self.parser.peek().opens_line && self.parser.peek().token == Token::Name {
            let span = self.parser.advance()?;
            let (variable, is_new) = self.variables.insert_full(span.name(self.text).to_owned());
            let list = if field == 0 { &mut self.code.inputs } else { &mut self.code.outputs };
            if !is_new && list.contains(&variable) {
                return Err(self.text.error(span.range(), "this is listed twice"));
            }
            list.push(variable);
            self.parser.take(Token::Comma)?;
        }
        Ok(())
    }

    /// After a statement: ends all that ends with it.
    fn finish(&mut self) -> Result<(), Diagnostic> {
        let (mut is_parted, mut outermost) = (false, None);
        while let Some((open, span)) = self.open.pop_if(|(open, _)| !matches!(open, Open::Block)) {
            is_parted |= self.parser.take(Token::Semicolon)?;
            match open {
                Open::Then(jump) if self.take("else")? => {
                    self.open.push((Open::Else(self.code.push(Instruction::Jump(0))), span));
                    self.code.land(jump);
                    return Ok(());
                }
                Open::Then(jump) | Open::Else(jump) => self.code.land(jump),
                Open::Loop(test) => {
                    self.code.push(Instruction::Jump(test));
                    self.code.land(test);
                }
                Open::Block => {}
            }
            outermost = Some(span);
        }
        let next = self.parser.peek();
        if matches!(next.token, Token::End | Token::Semicolon)
            || next.span.name(self.text).eq_ignore_ascii_case("end")
        {
            return Ok(());
        } else if !is_parted && !next.opens_line {
            return Err(self.parser.expected("`;` or a new line"));
        }
        if let Some(keyword) = outermost.filter(|_| next.opens_line && self.warnings.is_empty())
            && self.column(next.span) > self.column(keyword)
        {
            let message = format!(
                "this is indented, but is not part of the `{}`; use `begin` and `end`",
                keyword.name(self.text)
            );
            self.warnings.push(self.text.error(next.span.range(), message).into_warning());
        }
        Ok(())
    }

    fn column(&self, span: Span) -> usize {
        self.text.content[..span.range().start].chars().rev().take_while(|&c| c != '\n').count()
    }
}
