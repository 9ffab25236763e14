//! `clausal.lang`.

use std::path::PathBuf;

use super::arguments::{Arguments, Operand, unsuited};
use super::no_such;
use super::reply::Reply;
use crate::automata::{
    Acceptance, Class, Format, Language, Notation, Sample, Symbol, Terminals, Word,
};
use crate::command::lang::{
    Assignment, Describe, Form, Lang, Marks, Operation, Parser, Picture, submissions_at,
};
use crate::command::{Context, Error, Listing};
use crate::reduce::{Certificate, Engine, Question};

pub(super) const ENGINES: [Engine; 3] = [Engine::Auto, Engine::Sat, Engine::Explicit];
const FORMATS: [(&str, Format); 5] = [
    ("text", Format::Text),
    ("json", Format::Json),
    ("mata", Format::Mata),
    ("jff", Format::Jflap),
    ("timbuk", Format::Timbuk),
];
#[rustfmt::skip]
#[allow(clippy::enum_glob_use, reason = "it is the list of them")]
const FORMS: [Form; 25] = {
    use Form::*;
    [
        Same, Nfa, NoEmpty, Trim, Quotient, Dfa, MinDfa, Regex, Textbook, Grammar, NoUnit, Chomsky, Greibach,
        NoLeftRecursion, LeftFactored, Layered, Pda, FinalState, EmptyStack, Mealy, Moore, Tm, OneTape,
        OneWayTape, Code,
    ]
};

/// Text to be cut into symbols, or the symbols.
#[derive(serde::Deserialize)]
#[serde(untagged, expecting = "expected a string, or a list of symbols")]
enum Spelling {
    Text(String),
    Symbols(Vec<String>),
}

impl Spelling {
    fn word(self, cut: impl FnOnce(&str) -> Result<Word, Error>) -> Result<Word, Error> {
        match self {
            Self::Text(text) => cut(&text),
            Self::Symbols(symbols) => {
                Ok(symbols.iter().map(|own| Symbol::from(own.as_str())).collect())
            }
        }
    }

    fn plain(self) -> Result<Word, Error> {
        self.word(|text| Ok(Class::default().word(text)))
    }
}

pub(super) fn load(lang: &Lang, operand: Operand) -> Result<Language, Error> {
    match operand {
        Operand::Word(word) => lang.load(&word),
        text @ Operand::Text { .. } => lang.load_from(text.open()?),
    }
}

struct Session<'a> {
    args: &'a Arguments,
    lang: Lang,
}

impl<'a> Session<'a> {
    fn new(args: &'a Arguments, context: &Context) -> Result<Self, Error> {
        use Notation::{Abnf, Antlr, Ebnf, Lark, Plain, W3c, Yacc};
        let mut lang = Lang::new(context);
        (lang.alphabet, lang.bound, lang.start) =
            (args.alphabet()?, args.get("bound")?, args.text("start")?);
        lang.engine = args.variant("engine", &ENGINES)?.unwrap_or(lang.engine);
        (lang.steps, lang.draws_dead_state) =
            (args.or("steps", lang.steps)?, args.flag("dead_state")?);
        let ways = [
            ("final", Some(Acceptance::FinalState)),
            ("empty-stack", Some(Acceptance::EmptyStack)),
            ("halting", None),
        ];
        let way = args.choice("accept_by", &ways)?;
        (lang.accepts_by_halting, lang.reading.acceptance) = (way == Some(None), way.flatten());
        let reading = &mut lang.reading;
        (reading.is_ascii, reading.searches) = (args.flag("ascii")?, args.flag("search")?);
        reading.splits_commas = args.flag("split_commas")?;
        reading.notation =
            args.variant("notation", &[Plain, Ebnf, W3c, Abnf, Yacc, Antlr, Lark])?;
        reading.terminals =
            args.variant("terminals", &[Terminals::Tokens, Terminals::Characters])?;
        Ok(Self { args, lang })
    }

    fn language(&self, name: &str) -> Result<Language, Error> {
        load(&self.lang, self.args.get(name)?)
    }

    fn on_all<T>(&self, work: impl FnOnce(&[&Language]) -> Result<T, Error>) -> Result<T, Error> {
        let operands = self.args.get::<Vec<_>>("languages")?.into_iter();
        let languages = operands.map(|own| load(&self.lang, own)).collect::<Result<Vec<_>, _>>()?;
        work(&languages.iter().collect::<Vec<_>>())
    }

    fn word_of(&self, language: &Language, spelling: Spelling) -> Result<Word, Error> {
        spelling.word(|text| self.lang.word(language, text))
    }

    fn optional_word(&self, language: &Language, name: &str) -> Result<Option<Word>, Error> {
        self.args
            .get::<Option<_>>(name)?
            .map(|spelling| self.word_of(language, spelling))
            .transpose()
    }

    fn form(&self) -> Result<Form, Error> {
        Ok(self.args.variant("to", &FORMS)?.unwrap_or(Form::Same))
    }

    fn format(&self) -> Result<Format, Error> {
        Ok(self.args.choice("format", &FORMATS)?.unwrap_or_default())
    }

    fn decide(&self, question: Question) -> Result<Reply, Error> {
        if let Some(constraint) = self.args.text("counts")? {
            return Ok(Reply::finding(
                &self.on_all(|all| self.lang.is_empty_with_counts(all, &constraint))?,
            ));
        }
        let finding = self.on_all(|all| self.lang.decide(question, all))?;
        let certificate = finding.details.as_ref().and_then(|own| own.certificate.as_ref());
        Ok(Reply::finding(&finding).with_text("certificate", certificate))
    }

    fn accepts(&self, language: &Language) -> Result<Reply, Error> {
        let word = self.word_of(language, self.args.get("word")?)?;
        let parser =
            self.args.variant("parser", &[Parser::Cyk, Parser::Ll1, Parser::Precedence])?;
        let finding = match parser {
            Some(Parser::Precedence) => self.lang.bracket(language, &word)?,
            _ => self.lang.accepts(language, &word, self.args.flag("explain")?)?,
        };
        let is_traced =
            self.args.flag("trace")? || matches!(parser, Some(Parser::Cyk | Parser::Ll1));
        let trace = is_traced.then(|| self.lang.membership_steps(language, &word, parser));
        Ok(Reply::finding(&finding).with_trace(trace.transpose()?))
    }

    fn pairs<T, U>(&self, read: impl Fn(T) -> Result<U, Error>) -> Result<Vec<(Symbol, U)>, Error>
    where
        T: serde::de::DeserializeOwned,
    {
        let pairs = self.args.or::<Vec<(String, T)>>("mapping", Vec::new())?.into_iter();
        pairs.map(|(symbol, value)| Ok((Symbol::from(symbol.as_str()), read(value)?))).collect()
    }

    fn operation(&self, first: &Language) -> Result<Operation, Error> {
        Ok(match self.args.get::<String>("name")?.as_str() {
            "union" => Operation::Union,
            "intersection" => Operation::Intersection,
            "complement" => Operation::Complement,
            "difference" => Operation::Difference,
            "concat" => Operation::Concat,
            "star" => Operation::Star,
            "reverse" => Operation::Reverse,
            "shuffle" => Operation::Shuffle,
            "left-quotient" => Operation::LeftQuotient,
            "right-quotient" => Operation::RightQuotient,
            "cycle" => Operation::Cycle,
            "subwords" => Operation::Subwords,
            "superwords" => Operation::Superwords,
            "hamming" => Operation::Hamming(self.args.or("distance", 1)?),
            "part" => {
                self.args.get("part").map(|(index, count)| Operation::Part { index, count })?
            }
            "image" => Operation::Image(self.pairs(Spelling::plain)?),
            "preimage" => Operation::Preimage(self.pairs(|own| self.word_of(first, own))?),
            "substitute" => Operation::Substitute(self.pairs(|own| load(&self.lang, own))?),
            "invalid-histories" => {
                Operation::InvalidHistories(self.word_of(first, self.args.get("word")?)?)
            }
            other => return Err(unsuited(format!("there is no operation `{other}`"))),
        })
    }

    fn operate(&self, languages: &[&Language]) -> Result<Reply, Error> {
        let operation =
            self.operation(languages.first().ok_or_else(|| unsuited("there is no language"))?)?;
        Ok(Reply::of(&self.lang.operate(&operation, languages, self.form()?, self.format()?)?))
    }

    fn grade(&self, is_class: bool) -> Result<Reply, Error> {
        let time = self
            .args
            .seconds("time_each")?
            .ok_or_else(|| unsuited("time_each: a time is needed"))?;
        if is_class {
            let (assignment, folder) = (
                Assignment::read(self.args.file("reference")?)?,
                self.args.get::<PathBuf>("folder")?,
            );
            let finding = self.lang.grade_class(&assignment, &folder, time)?;
            let Some(book) = &finding.details else { return Ok(Reply::finding(&finding)) };
            let pages: Vec<_> =
                book.students.iter().map(|own| (&own.name, own.to_html(&book.title))).collect();
            return Ok(Reply::finding(&finding).with("csv", book.to_csv()).with("feedback", pages));
        }
        let files: Vec<_> =
            self.args.get::<Vec<String>>("submissions")?.iter().flat_map(submissions_at).collect();
        let finding = self.lang.grade(&self.language("reference")?, &files, time, &mut |_| {})?;
        Ok(Reply::finding(&finding).with("csv", finding.details.as_ref().map(Marks::to_csv)))
    }

    /// The commands on one language.
    fn examine(&self, command: &str, language: &Language) -> Result<Reply, Error> {
        let Self { args, lang } = self;
        Ok(match command {
            "read" => Reply::of(&()),
            "accepts" => self.accepts(language)?,
            "run" => {
                Reply::finding(&lang.run(language, &self.word_of(language, args.get("word")?)?)?)
            }
            "finite" => Reply::finding(&lang.finite(language)?),
            "ambiguous" => Reply::finding(&lang.ambiguous(language)?),
            "reset" => Reply::finding(&lang.reset(language)?),
            "min-nfa" => {
                Reply::finding(&lang.min_nfa(language, args.flag("one_start")?, self.format()?)?)
            }
            "lengths" => Reply::of(&lang.lengths(language)?),
            "parikh" => Reply::of(&lang.parikh_image(language)?),
            "words" => Reply::of(&lang.words(language, args.get("limit")?, Listing::Keep)?),
            "count-words" => Reply::of(&lang.count_words(language)?),
            "info" => {
                let mut describe = Describe::default();
                (describe.table, describe.pump) =
                    (args.flag("table")?, self.optional_word(language, "pump")?);
                Reply::of(&lang.info(language, &describe)?)
            }
            "draw" => {
                let picture =
                    args.variant("format", &[Picture::Svg, Picture::Dot])?.unwrap_or(Picture::Svg);
                Reply::of(&lang.draw(
                    language,
                    self.optional_word(language, "word")?.as_ref(),
                    picture,
                )?)
            }
            "convert" => {
                let form = self.form()?;
                let trace = args
                    .flag("trace")?
                    .then(|| lang.conversion_steps(language, form))
                    .transpose()?;
                Reply::of(&lang.convert(language, form, self.format()?)?).with_trace(trace)
            }
            _ => return Err(no_such(command)),
        })
    }
}

pub(super) fn run(command: &str, args: &Arguments, context: &Context) -> Result<Reply, Error> {
    let session = Session::new(args, context)?;
    let lang = &session.lang;
    Ok(match command {
        "empty" => session.decide(Question::Empty)?,
        "subset" => session.decide(Question::Subset)?,
        "equiv" => session.decide(Question::Equivalent)?,
        "universal" => session.decide(Question::Universal)?,
        "bisimilar" => Reply::finding(
            &lang.bisimilar(&session.language("left")?, &session.language("right")?)?,
        ),
        "op" => session.on_all(|all| session.operate(all))?,
        "grade" => session.grade(false)?,
        "grade-class" => session.grade(true)?,
        "check" => {
            let certificate = Certificate::read(args.file("certificate")?)?;
            Reply::finding(&session.on_all(|all| lang.check(&certificate, all))?)
        }
        "learn" => {
            let sample = context.heed(Sample::read(args.file("sample")?)?);
            Reply::finding(&lang.learn(&sample, session.format()?)?)
        }
        "pcp" => {
            let tiles = args.get::<Vec<[Spelling; 2]>>("tiles")?.into_iter();
            let tiles = tiles.map(|[top, bottom]| Ok([top.plain()?, bottom.plain()?]));
            Reply::finding(&lang.correspondence(&tiles.collect::<Result<Vec<_>, Error>>()?)?)
        }
        _ => session.examine(command, &session.language("language")?)?,
    })
}
