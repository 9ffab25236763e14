//! Finds what a name means, forgiving letter case and spacing, and suggests what a wrong one meant.

use rustc_hash::FxHashMap;

/// Lower case, with single spaces.
pub(super) fn folded(name: &str) -> String {
    name.split_whitespace().collect::<Vec<_>>().join(" ").to_lowercase()
}

/// Only the letters and digits, in lower case and without the accents of European languages.
pub(in crate::schedule) fn plain(name: &str) -> String {
    const ACCENTED: [(&str, char); 23] = [
        ("àáâãäåăą", 'a'),
        ("çćč", 'c'),
        ("ď", 'd'),
        ("èéêëęě", 'e'),
        ("ğ", 'g'),
        ("ìíîïı", 'i'),
        ("łľ", 'l'),
        ("ñńň", 'n'),
        ("òóôõöøő", 'o'),
        ("ř", 'r'),
        ("śşšș", 's'),
        ("ţťț", 't'),
        ("ùúûüůű", 'u'),
        ("ý", 'y'),
        ("źżž", 'z'),
        ("ά", 'α'),
        ("έ", 'ε'),
        ("ή", 'η'),
        ("ί", 'ι'),
        ("ό", 'ο'),
        ("ύ", 'υ'),
        ("ώ", 'ω'),
        ("ё", 'е'),
    ];
    let bare = |c: char| {
        if c.is_ascii() {
            c
        } else {
            ACCENTED.iter().find(|set| set.0.contains(c)).map_or(c, |set| set.1)
        }
    };
    name.to_lowercase().chars().filter(|c| c.is_alphanumeric()).map(bare).collect()
}

/// "; did you mean ...?", or else the choices if they are few.
pub(super) fn hint<'a>(wrong: &str, choices: impl Iterator<Item = &'a str> + Clone) -> String {
    let wrong: String = folded(wrong).chars().take(100).collect();
    let distance = |choice: &str| strsim::osa_distance(&wrong, &folded(choice));
    let nearest = choices.clone().min_by_key(|choice| distance(choice));
    match nearest.filter(|choice| distance(choice) <= (wrong.chars().count() / 3).max(1)) {
        Some(choice) => format!("; did you mean `{choice}`?"),
        None if (1..=20).contains(&choices.clone().count()) => {
            format!("; the choices are {}", choices.collect::<Vec<_>>().join(", "))
        }
        None => String::new(),
    }
}

/// The names of one kind of thing, numbered in order.
pub(super) struct Names {
    pub what: &'static str,
    pub list: Vec<String>,
    exact: FxHashMap<String, usize>,
    loose: FxHashMap<String, usize>,
}

impl Names {
    pub fn new(what: &'static str, names: impl IntoIterator<Item = impl AsRef<str>>) -> Self {
        let (list, exact, loose) = Default::default();
        let mut all = Self { what, list, exact, loose };
        names.into_iter().for_each(|name| _ = all.push(name.as_ref()));
        all
    }

    pub fn empty(what: &'static str) -> Self {
        Self::new(what, [""; 0])
    }

    /// The names that `text` separates by slashes, unless it is one itself. A name may have a bare slash
    /// if the others stand between spaces.
    pub fn alternatives<'a>(&self, text: &'a str) -> Vec<&'a str> {
        match text {
            _ if self.get(text).is_some() => vec![text],
            _ => {
                text.split(if text.contains(" / ") { " / " } else { "/" }).map(str::trim).collect()
            }
        }
    }

    /// The names that `text` joins, as in `5a+5b`, `5a/5b` or `5a & 5b`, if there are several and all are known.
    pub fn joined(&self, text: &str) -> Option<Vec<usize>> {
        let parts = text.split(['+', '/', '&']).map(|part| self.get(part.trim()));
        parts.collect::<Option<Vec<_>>>().filter(|parts| parts.len() > 1)
    }

    /// The name, with a number after it if it is taken.
    pub fn unused(&self, stem: &str) -> String {
        let numbered = (2..).map(|copy| format!("{stem} ({copy})"));
        [stem.to_owned()]
            .into_iter()
            .chain(numbered)
            .find(|name| self.get(name).is_none())
            .expect("numbers do not end")
    }

    pub fn push(&mut self, name: &str) -> usize {
        self.exact.entry(name.to_owned()).or_insert(self.list.len());
        self.loose.entry(folded(name)).or_insert(self.list.len());
        self.list.push(name.to_owned());
        self.list.len() - 1
    }

    pub fn get(&self, name: &str) -> Option<usize> {
        self.exact.get(name).or_else(|| self.loose.get(&folded(name))).copied()
    }

    pub fn find(&self, name: &str) -> Result<usize, String> {
        let hint = || hint(name, self.list.iter().map(String::as_str));
        self.get(name).ok_or_else(|| format!("there is no {} `{name}`{}", self.what, hint()))
    }

    /// The number of the name, which is added if it is new.
    pub fn find_or_push(&mut self, name: &str) -> usize {
        self.get(name).unwrap_or_else(|| self.push(name))
    }

    /// Adds a name that must be new.
    pub fn declare(&mut self, name: &str) -> Result<usize, String> {
        match self.get(name) {
            Some(_) => Err(format!("there is already a {} `{name}`", self.what)),
            None => Ok(self.push(name)),
        }
    }
}
