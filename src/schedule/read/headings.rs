//! The other words that people use for our tables and columns.

use super::record::{Section, key_form, match_key};

const TEACHERS: &str = "teacher staff tutor lecturer instructor lehrer lehrkraft lehrkräfte enseignant professeur profesor docente";
const GROUPS: &str = "group class classes form cohort klasse klassen classe grupo curso";
const ROOMS: &str = "room classroom location venue raum räume salle aula";
const SUBJECTS: &str = "course lesson module fach matière asignatura materia";
const SIZES: &str = "students pupils number-of-students class-size capacity seats schüler plätze";
const ABSENCES: &str = "not-available away absent off blocked closed unavailability";
const NOTES: &str = "comment remark bemerkung";

fn is_among(text: &str, words: &str) -> bool {
    let text = key_form(text);
    words.split(' ').any(|word| word.trim_end_matches('s') == text.trim_end_matches('s'))
}

/// The columns of one kind of table.
#[derive(Clone, Copy)]
pub(super) struct Headings {
    pub keys: &'static [&'static str],
    /// Each key that has them, with its other words.
    others: &'static [(&'static str, &'static str)],
    /// Whether a column that is none of them is passed over, and no error.
    pub is_open: bool,
}

impl Headings {
    pub fn only(keys: &'static [&'static str]) -> Self {
        Self { keys, others: &[], is_open: false }
    }

    pub fn of(section: Section) -> Self {
        let others: &[_] = match section {
            Section::Week => return Self::only(section.keys()),
            Section::Teachers => &[
                ("name", TEACHERS),
                ("name", "teacher-name"),
                ("unavailable", ABSENCES),
                ("home", "home-room"),
                ("notes", NOTES),
            ],
            Section::Groups => &[
                ("name", GROUPS),
                ("name", "class-name"),
                ("size", SIZES),
                ("unavailable", ABSENCES),
                ("home", "home-room"),
                ("notes", NOTES),
            ],
            Section::Rooms => &[
                ("name", ROOMS),
                ("name", "room-name"),
                ("size", SIZES),
                ("unavailable", ABSENCES),
                ("features", "equipment"),
                ("building", "site campus"),
                ("notes", NOTES),
            ],
            Section::Lessons => &[
                ("teachers", TEACHERS),
                ("groups", GROUPS),
                ("rooms", ROOMS),
                ("subject", SUBJECTS),
                ("size", SIZES),
                (
                    "periods",
                    "periods-per-week periods/week hours hours-per-week hours/week weekly-hours stunden wochenstunden heures horas",
                ),
                ("count", "lessons-per-week lessons/week times-per-week per-week frequency"),
                ("length", "duration"),
                ("notes", NOTES),
            ],
            Section::Rules => &[
                ("name", "rule"),
                ("kind", "type"),
                ("weight", "penalty cost"),
                ("min", "minimum"),
                ("max", "maximum"),
                ("groups", GROUPS),
                ("notes", NOTES),
            ],
        };
        Self { keys: section.keys(), others, is_open: true }
    }

    pub fn key(self, title: &str) -> Option<&'static str> {
        match_key(title, self.keys).or_else(|| {
            self.others.iter().find(|other| is_among(title, other.1)).map(|other| other.0)
        })
    }
}

/// The table that a sheet of this name may be, though the name is not ours.
pub(super) fn likely_section(name: &str) -> Option<Section> {
    let names = [
        (Section::Week, "settings woche"),
        (Section::Teachers, TEACHERS),
        (Section::Groups, GROUPS),
        (Section::Rooms, ROOMS),
        (Section::Lessons, "courses activities unterricht"),
        (Section::Rules, "constraints regeln"),
    ];
    names.into_iter().find(|(_, words)| is_among(name, words)).map(|(section, _)| section)
}
