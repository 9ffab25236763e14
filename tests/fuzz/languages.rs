//! The readers of automata, regexes, grammars, machines, samples, certificates and assignments. Each input goes
//! to all of them.

#![no_main]

mod support;

use std::time::Duration;

use clausal::automata::{Language, Notation, Reading, Regex, Sample, Word};
use clausal::command::Context;
use clausal::command::lang::{Assignment, Lang, Picture};
use clausal::input::Source;
use clausal::limits::Limits;
use clausal::reduce::Certificate;
use support::shown;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let source = || Source::new("input", bytes);
    let limits = Limits::none().states(200).time(Duration::from_millis(20));
    shown(Sample::read(source()));
    shown(Certificate::read(source()));
    shown(Assignment::read(source()));
    let lang = Lang::new(&Context::new().limits(limits.clone()));
    let notations = [
        Notation::Ebnf,
        Notation::W3c,
        Notation::Abnf,
        Notation::Yacc,
        Notation::Antlr,
        Notation::Lark,
    ];
    for notation in notations.map(Some).into_iter().chain([None]) {
        let mut reading = Reading::default();
        reading.notation = notation;
        let Some((language, _)) = shown(Language::read(source(), reading)) else { continue };
        for text in ["", "ab", "0 + 1"] {
            let word = lang.word(&language, text).unwrap_or_else(|_| Word::from(text));
            _ = language.accepts(&word, 100, &limits);
        }
        _ = language.to_grammar(&limits);
        match bytes.len() % 8 {
            0 => _ = lang.ambiguous(&language),
            1 => _ = lang.draw(&language, None, Picture::Svg),
            _ => {}
        }
    }
    if let Ok(text) = str::from_utf8(bytes) {
        let regexes = [
            Regex::textbook(text),
            Regex::javascript(text),
            Regex::python(text, false),
            Regex::everyday(text, bytes.len() % 8 != 0),
        ];
        regexes.into_iter().filter_map(shown).for_each(|regex| _ = regex.to_nfa(&limits));
    }
});
