//! Which weekday a name means, in the common European languages. Monday is 0.
//!
//! Short forms clash between languages: `Do` is Thursday in German and Sunday in Spanish. So the days of a
//! week are read together, in the first language that explains them all.

use crate::schedule::read::plain;

const LANGUAGES: [&str; 21] = [
    "Monday Tuesday Wednesday Thursday Friday Saturday Sunday",
    "Montag Dienstag Mittwoch Donnerstag Freitag Samstag Sonntag",
    "Montag Dienstag Mittwoch Donnerstag Freitag Sonnabend Sonntag",
    "Lundi Mardi Mercredi Jeudi Vendredi Samedi Dimanche",
    "Lunes Martes Miércoles Jueves Viernes Sábado Domingo",
    "Lunedì Martedì Mercoledì Giovedì Venerdì Sabato Domenica",
    "Segunda Terça Quarta Quinta Sexta Sábado Domingo",
    "Maandag Dinsdag Woensdag Donderdag Vrijdag Zaterdag Zondag",
    "Måndag Tisdag Onsdag Torsdag Fredag Lördag Söndag",
    "Mandag Tirsdag Onsdag Torsdag Fredag Lørdag Søndag",
    "Maanantai Tiistai Keskiviikko Torstai Perjantai Lauantai Sunnuntai",
    "Poniedziałek Wtorek Środa Czwartek Piątek Sobota Niedziela",
    "Pondělí Úterý Středa Čtvrtek Pátek Sobota Neděle",
    "Pondelok Utorok Streda Štvrtok Piatok Sobota Nedeľa",
    "Hétfő Kedd Szerda Csütörtök Péntek Szombat Vasárnap",
    "Luni Marți Miercuri Joi Vineri Sâmbătă Duminică",
    "Dilluns Dimarts Dimecres Dijous Divendres Dissabte Diumenge",
    "Ponedjeljak Utorak Srijeda Četvrtak Petak Subota Nedjelja",
    "Δευτέρα Τρίτη Τετάρτη Πέμπτη Παρασκευή Σάββατο Κυριακή",
    "Pazartesi Salı Çarşamba Perşembe Cuma Cumartesi Pazar",
    "Понедельник Вторник Среда Четверг Пятница Суббота Воскресенье",
];
/// Usual short forms that are not the start of the name, by that name.
const CONTRACTIONS: [(&str, &str); 9] = [
    ("weds", "wednesday"),
    ("pn", "poniedzialek"),
    ("pt", "piatek"),
    ("nd", "niedziela"),
    ("пн", "понедельник"),
    ("чт", "четверг"),
    ("пт", "пятница"),
    ("сб", "суббота"),
    ("вс", "воскресенье"),
];

/// The names of the seven days.
#[derive(Clone, Copy)]
pub(super) struct Language(&'static str);

impl Language {
    fn all() -> impl Iterator<Item = Self> {
        LANGUAGES.into_iter().map(Self)
    }

    /// Those in which each of the `words` is a day.
    pub fn explaining<'a>(words: &'a [&str]) -> impl Iterator<Item = Self> + 'a {
        Self::all().filter(|language| words.iter().all(|word| language.weekday(word).is_some()))
    }

    pub fn name(self, weekday: usize) -> &'static str {
        self.0.split(' ').nth(weekday % 7).expect("a week has seven days")
    }

    /// The word is the day's name, perhaps in the plural, or two letters or more that only it begins with.
    pub fn weekday(self, word: &str) -> Option<usize> {
        let word = plain(word);
        let word = word.strip_suffix("feira").unwrap_or(&word);
        let word = CONTRACTIONS.iter().find(|short| short.0 == word).map_or(word, |short| short.1);
        let names = || self.0.split(' ').map(plain).enumerate();
        let whole = names().find(|(_, name)| {
            word.strip_prefix(name.as_str()).is_some_and(|rest| ["", "s"].contains(&rest))
        });
        let mut begun =
            names().filter(|(_, name)| word.chars().count() > 1 && name.starts_with(word));
        whole.or_else(|| begun.next().filter(|_| begun.next().is_none())).map(|found| found.0)
    }
}

/// What the names of a problem's days say.
pub(super) struct Weekdays {
    /// All that explain them.
    languages: Vec<Language>,
    /// By day: its weekday; how often that has come before; and the rest of its name, as `A` of `Mon A`.
    pub days: Vec<(usize, usize, String)>,
}

impl Weekdays {
    /// `None` unless the first word of each name is a weekday, or else the last.
    pub fn of(names: &[String]) -> Option<Self> {
        let is_mark = |c: char| !c.is_alphabetic();
        [true, false].into_iter().find_map(|is_first| {
            let split = |name: &'_ String| {
                let mut words = name.split(is_mark).filter(|word| !word.is_empty());
                if is_first { words.next() } else { words.next_back() }
                    .unwrap_or_default()
                    .to_owned()
            };
            let words: Vec<_> = names.iter().map(split).collect();
            let languages: Vec<_> =
                Language::explaining(&words.iter().map(String::as_str).collect::<Vec<_>>())
                    .collect();
            let (language, mut seen) = (*languages.first()?, [0; 7]);
            let day = |(name, word): (&String, &String)| {
                let weekday = language.weekday(word)?;
                seen[weekday] += 1;
                let rest = name.replacen(word, "", 1);
                Some((
                    weekday,
                    seen[weekday] - 1,
                    rest.trim_matches(|c: char| !c.is_alphanumeric()).to_owned(),
                ))
            };
            Some(Self {
                days: names.iter().zip(&words).map(day).collect::<Option<_>>()?,
                languages,
            })
        })
    }

    /// A bit for each day that is the weekday of this word, in the days' language or in English.
    pub fn named(&self, word: &str) -> u64 {
        let mut languages = self.languages.iter().copied().chain(Language::all().take(1));
        let weekday = languages.find_map(|language| language.weekday(word));
        self.days
            .iter()
            .enumerate()
            .map(|(index, day)| u64::from(Some(day.0) == weekday) << index)
            .sum()
    }

    /// If the same weekdays come round several times, a name for each of those weeks.
    pub fn weeks(&self) -> Vec<String> {
        let length = self.days.iter().filter(|day| day.1 == 0).count();
        let is_alike = |week: &[(usize, usize, String)]| {
            week.iter().map(|day| day.0).eq(self.days[..length].iter().map(|day| day.0))
        };
        if length == self.days.len() || !self.days.chunks(length).all(is_alike) {
            return Vec::new();
        }
        let name = |(index, week): (usize, &[(usize, usize, String)])| match &week[0].2 {
            label if !label.is_empty() && week.iter().all(|day| day.2 == *label) => label.clone(),
            _ => (index + 1).to_string(),
        };
        self.days.chunks(length).enumerate().map(name).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_language_is_told_from_the_others_in_full_and_cut_short() {
        for language in Language::all() {
            for letters in [4, 20] {
                let cut = |day| language.name(day).chars().take(letters).collect::<String>();
                let Some(found) = Weekdays::of(&(0..5).map(cut).collect::<Vec<_>>()) else {
                    // Turkish `Paza` starts both Monday and Sunday.
                    assert_eq!(cut(0), cut(6), "{} at {letters} letters", language.0);
                    continue;
                };
                assert!(found.days.iter().map(|day| day.0).eq(0..5), "{}", language.0);
            }
        }
        let weekdays =
            |names: &str| Weekdays::of(&names.split(',').map(String::from).collect::<Vec<_>>());
        for (names, last) in
            [("Mo,Di,Do", 3), ("Lu,Sa,Do", 6), ("Ma,Di,Wo", 2), ("Lu,Ma", 1), ("A Mon,A Fri.", 4)]
        {
            assert_eq!(weekdays(names).unwrap().days.last().unwrap().0, last, "{names}");
        }
        assert!(weekdays("Day 1,Day 2").is_none() && weekdays("Mon,Fest").is_none());
    }
}
