//! The readers of automata, regexes, grammars, machines, samples and certificates.

#![no_main]

mod support;

use std::time::Duration;

use clausal::automata::{Language, Reading, Regex, Sample, Word};
use clausal::input::Source;
use clausal::limits::Limits;
use clausal::reduce::Certificate;
use support::shown;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let source = || Source::new("input", bytes);
    let limits = Limits::none().states(200).time(Duration::from_millis(20));
    shown(Sample::read(source()));
    shown(Certificate::read(source()));
    if let Some((language, _)) = shown(Language::read(source(), Reading::default())) {
        for word in ["", "ab", "01"] {
            _ = language.accepts(&Word::from(word), 100, &limits);
        }
        _ = language.to_grammar(&limits);
    }
    if let Ok(text) = str::from_utf8(bytes) {
        let regexes = [Regex::textbook(text), Regex::everyday(text, bytes.len() % 8 != 0)];
        regexes.into_iter().filter_map(shown).for_each(|regex| _ = regex.to_nfa(&limits));
    }
});
