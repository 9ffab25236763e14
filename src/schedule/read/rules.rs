//! From a rule's record to its constraints: which lessons, split how, and what they must keep to.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::build::Builder;
use super::names::folded;
use super::record::{Cell, Record};
use crate::input::Diagnostic;
use crate::schedule::model::Times;
use crate::schedule::rule::{Bounds, Kind, Window};
use crate::util::sorted;

/// Each kind, and the keys that it takes besides those that all do.
const KINDS: &[(&str, &[&str])] = &[
    ("count", &["per", "unit", "min", "max", "times"]),
    ("days", &["min", "max", "times"]),
    ("gaps", &["per", "max"]),
    ("in-a-row", &["unit", "min", "max", "times"]),
    ("spread", &["unit", "min", "max"]),
    ("same-time", &[]),
    ("same-day", &[]),
    ("same-period", &[]),
    ("order", &[]),
    ("consecutive", &[]),
    ("adjacent", &[]),
    ("only-at", &["times"]),
    ("not-at", &["times"]),
    ("only-in", &["rooms"]),
    ("same-room", &[]),
    ("capacity", &[]),
];
const PARTICULARS: [&str; 6] = ["per", "unit", "min", "max", "times", "rooms"];
/// Of lessons in all constraints together.
const MAX_MEMBERSHIPS: usize = 20_000_000;

/// The lessons of one constraint.
struct Share {
    subject: String,
    party: Option<usize>,
    lessons: Vec<usize>,
}

fn bounds(record: &Record) -> Result<Bounds, Diagnostic> {
    match (record.number("min")?, record.number("max")?) {
        (None, None) => Err(record.origin.error("this rule needs a `min` or a `max`")),
        (Some(min), Some(max)) if min > max => {
            Err(record.need("min")?.error("", "`min` is above `max`"))
        }
        (min, max) => Ok(Bounds {
            min: min.unwrap_or(0) as usize,
            max: max.map_or(Bounds::OPEN, |max| max as usize),
        }),
    }
}

impl Builder {
    pub(super) fn add_rule(&mut self, record: &Record) -> Result<(), Diagnostic> {
        let cell = record.need("kind")?;
        let word =
            cell.choice(&cell.text(), &KINDS.iter().map(|kind| kind.0).collect::<Vec<_>>())?;
        let takes = |key| KINDS.iter().any(|kind| kind.0 == word && kind.1.contains(&key));
        if let Some(cell) =
            record.cells.iter().find(|cell| PARTICULARS.contains(&cell.key) && !takes(cell.key))
        {
            return Err(cell
                .error(cell.key, format!("a rule of the kind `{word}` takes no `{}`", cell.key)));
        }
        let weight = record
            .get("weight")
            .filter(|cell| folded(&cell.text()) != "hard")
            .map(Cell::number)
            .transpose()?;
        let name = record.get("name").map_or_else(|| format!("the `{word}` rule"), Cell::text);
        let (kind, shares) = (Arc::new(self.kind(word, record)?), self.shares(record)?);
        if shares.is_empty() {
            return Err(record.origin.error("this rule applies to no lesson"));
        }
        if self.problem.constraints.iter().map(|c| c.lessons.len()).sum::<usize>() > MAX_MEMBERSHIPS
        {
            return Err(record
                .origin
                .error(format!("the rules name lessons more than {MAX_MEMBERSHIPS} times")));
        }
        self.problem.add_rule(name, weight, &record.origin);
        for Share { subject, party, lessons } in shares {
            // Time away is no gap.
            let kind = match (&*kind, party) {
                (&Kind::Gaps { per, max, .. }, Some(party)) => {
                    Arc::new(Kind::Gaps { per, max, counted: self.presence[party].clone() })
                }
                _ => kind.clone(),
            };
            self.problem.apply(subject, lessons, kind);
        }
        Ok(())
    }

    fn kind(&self, word: &str, record: &Record) -> Result<Kind, Diagnostic> {
        let times = |default: &Times| {
            record.get("times").map_or_else(|| Ok(default.clone()), |cell| self.clock.times(cell))
        };
        let always = self.problem.week.always();
        Ok(match word {
            "count" => {
                let windows = ["week", "day", "working-day", "period", "period-of-day"];
                let per = record.choice("per", &windows)?.unwrap_or("week");
                Kind::Count {
                    per: match per {
                        "week" => Window::Week,
                        "period" => Window::Slot,
                        "period-of-day" => Window::Period,
                        _ => Window::Day,
                    },
                    times: times(&self.working)?,
                    bounds: bounds(record)?,
                    of_meetings: record.choice("unit", &["periods", "meetings"])?
                        == Some("meetings"),
                    skips_empty: per == "working-day",
                }
            }
            "days" => Kind::Days { times: times(&always)?, bounds: bounds(record)? },
            "gaps" => Kind::Gaps {
                per: if record.choice("per", &["week", "day"])? == Some("day") {
                    Window::Day
                } else {
                    Window::Week
                },
                counted: self.working.clone(),
                max: record.number("max")?.unwrap_or(0) as usize,
            },
            "in-a-row" if record.choice("unit", &["periods", "days"])? == Some("days") => {
                Kind::DayRun { times: times(&always)?, bounds: bounds(record)? }
            }
            "in-a-row" => match record.get("times") {
                Some(cell) => {
                    return Err(
                        cell.error(cell.key, "`times` is for runs of days: add `unit = \"days\"`")
                    );
                }
                None => Kind::Run(bounds(record)?),
            },
            "spread" => Kind::Spread {
                unit: if record.choice("unit", &["days", "periods"])? == Some("periods") {
                    Window::Slot
                } else {
                    Window::Day
                },
                bounds: bounds(record)?,
            },
            "same-time" => Kind::Together(Window::Slot),
            "same-day" => Kind::Together(Window::Day),
            "same-period" => Kind::SamePeriod,
            "order" => Kind::Order,
            "consecutive" | "adjacent" => Kind::Adjacent { either_way: word == "adjacent" },
            "only-at" => Kind::Times(self.clock.times(record.need("times")?)?),
            "not-at" => Kind::Times(always.without(&self.clock.times(record.need("times")?)?)),
            "only-in" => Kind::Rooms(sorted(record.need("rooms")?.resolve(&self.rooms)?)),
            "same-room" => Kind::SameRoom,
            _ => Kind::Capacity,
        })
    }

    /// The lessons that pass every filter, in the order of `lessons` or else of `subjects`, and split
    /// by `each`. Naming teachers or groups means each of them, unless `each` says otherwise.
    fn shares(&self, record: &Record) -> Result<Vec<Share>, Diagnostic> {
        let filter = |key, names| record.get(key).map(|cell| cell.resolve(names)).transpose();
        let (subjects, tags) = (filter("subjects", &self.subjects)?, filter("tags", &self.tags)?);
        let parts = |groups: Vec<usize>| {
            groups.iter().flat_map(|&g| self.problem.groups[g].parties.clone()).collect()
        };
        let (teachers, groups) =
            (filter("teachers", &self.teachers)?, filter("groups", &self.groups)?.map(parts));
        let passes = |wanted: &Option<Vec<usize>>, own: &[usize]| {
            wanted.as_ref().is_none_or(|wanted| own.iter().any(|item| wanted.contains(item)))
        };
        let listed = filter("lessons", &self.lessons)?;
        if listed.as_ref().is_some_and(|listed| sorted(listed.clone()).len() < listed.len()) {
            return Err(record.need("lessons")?.error("", "a lesson is named twice here"));
        }
        let mut lessons = listed.clone().unwrap_or_else(|| (0..self.labels.len()).collect());
        lessons.retain(|&lesson| {
            let (parties, (subject, own_tags)) =
                (&self.problem.lessons[lesson].parties, &self.labels[lesson]);
            passes(&teachers, parties)
                && passes(&groups, parties)
                && passes(&subjects, &[*subject])
                && passes(&tags, own_tags)
        });
        if let Some(subjects) = subjects.filter(|_| listed.is_none()) {
            lessons.sort_by_key(|&lesson| {
                subjects.iter().position(|&subject| subject == self.labels[lesson].0)
            });
        }
        let ways = match record.get("each") {
            Some(cell) => {
                let way =
                    |word| cell.choice(word, &["teacher", "group", "lesson", "subject", "all"]);
                cell.list().into_iter().map(way).collect::<Result<_, _>>()?
            }
            None => Vec::from_iter(
                teachers.as_ref().map(|_| "teacher").or(groups.as_ref().map(|_| "group")),
            ),
        };
        let mut shares = Vec::from_iter((!lessons.is_empty()).then_some(Share {
            subject: String::new(),
            party: None,
            lessons,
        }));
        for way in ways.into_iter().filter(|&way| way != "all") {
            let named = if way == "teacher" { &teachers } else { &groups };
            shares = shares
                .iter()
                .flat_map(|share| self.split(share, way, |party| passes(named, &[party])))
                .collect();
        }
        Ok(shares)
    }

    fn split(&self, share: &Share, way: &str, is_named: impl Fn(usize) -> bool) -> Vec<Share> {
        let (problem, mut parts) = (&self.problem, BTreeMap::<_, Vec<_>>::new());
        for &lesson in &share.lessons {
            let parties = problem.lessons[lesson].parties.iter().copied();
            let keys = match way {
                "lesson" => vec![lesson],
                "subject" => vec![self.labels[lesson].0],
                _ => parties
                    .filter(|&p| problem.parties[p].is_teacher == (way == "teacher") && is_named(p))
                    .collect(),
            };
            keys.into_iter().for_each(|key| parts.entry(key).or_default().push(lesson));
        }
        let part = |(key, lessons): (usize, _)| {
            let (name, party) = match way {
                "lesson" => (problem.lessons[key].name.clone(), share.party),
                "subject" => (self.subjects.list[key].clone(), share.party),
                _ => (problem.parties[key].describe(), Some(key)),
            };
            let subject = if share.subject.is_empty() {
                name
            } else {
                format!("{} and {name}", share.subject)
            };
            Share { subject, party, lessons }
        };
        parts.into_iter().map(part).collect()
    }
}
