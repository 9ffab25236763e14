//! From a rule's record to its constraints: which lessons, split how.

use std::collections::BTreeMap;
use std::sync::Arc;

use fixedbitset::FixedBitSet;

use super::build::Builder;
use super::kinds;
use super::names::folded;
use super::record::{Cell, Record};
use super::times::Fit;
use crate::input::Diagnostic;
use crate::schedule::model::Times;
use crate::schedule::rule::{Kind, Window};
use crate::util::sorted;

const FILTERS: [&str; 6] = ["each", "lessons", "teachers", "groups", "subjects", "tags"];
pub(in crate::schedule) const WAYS: [&str; 5] = ["teacher", "group", "lesson", "subject", "all"];
/// Of lessons in all constraints together.
const MAX_MEMBERSHIPS: usize = 20_000_000;

/// The lessons of one constraint.
#[derive(Clone)]
struct Share {
    subject: String,
    party: Option<usize>,
    lessons: Vec<usize>,
}

impl Share {
    fn part(&self, name: &str, lessons: Vec<usize>) -> Self {
        let subject = if self.subject.is_empty() {
            name.to_owned()
        } else {
            format!("{} and {name}", self.subject)
        };
        Self { subject, party: self.party, lessons }
    }
}

/// Whether the rule is about lessons one to another, in the order of its list.
fn relates_lessons(kind: &Kind) -> bool {
    matches!(kind, Kind::Together(_) | Kind::Order(_) | Kind::Adjacent { .. })
}

/// The rule within one of the weeks that alternate; `None` if it is the same for each or for all together.
fn within(kind: &Kind, week: &Times) -> Option<Kind> {
    let mut kind = kind.clone();
    match &mut kind {
        Kind::Count { times, .. }
        | Kind::Days { times, .. }
        | Kind::DayRun { times, .. }
        | Kind::Span { times, .. }
        | Kind::Gaps { counted: times, .. } => times.keep(week),
        Kind::Changes { days, .. } => *days = week.days(),
        Kind::Together(Window::SlotOfWeek(_)) => return None,
        Kind::Spread { .. } | Kind::Together(_) | Kind::Order(_) | Kind::Adjacent { .. } => {}
        _ => return None,
    }
    Some(kind)
}

impl Builder {
    pub(super) fn add_rule(&mut self, record: &Record) -> Result<(), Diagnostic> {
        let word = kinds::word(record)?;
        let weight = record
            .get("weight")
            .filter(|cell| folded(&cell.text()) != "hard")
            .map(Cell::number)
            .transpose()?;
        let name = record.get("name").map_or_else(|| format!("the `{word}` rule"), Cell::text);
        self.problem.add_rule(name, weight, &record.origin);
        if word == "closed" {
            return self.add_closing(record);
        }
        let kind = Arc::new(self.kind(word, record)?);
        let shares = self.shares(record, &kind)?;
        self.memberships += shares.iter().map(|share| share.lessons.len()).sum::<usize>();
        let has_lengths = |pair: &[usize]| {
            self.labels[pair[0]].row == self.labels[pair[1]].row
                && self.labels[pair[0]].week == self.labels[pair[1]].week
        };
        let fault = match word {
            _ if shares.is_empty() => "this rule applies to no lesson".to_owned(),
            _ if self.memberships > MAX_MEMBERSHIPS => format!("the rules name lessons more than {MAX_MEMBERSHIPS} times"),
            "changes" if !shares.iter().all(|share| self.problem.are_exclusive(&share.lessons)) => {
                "changes are those of a teacher or a group: add `each = \"group\"`, or name some".to_owned()
            }
            _ if relates_lessons(&kind) && shares.iter().any(|share| share.lessons.windows(2).any(has_lengths)) => {
                "a lesson here has meetings of several lengths; name one of them, as `Maths 7a (single)`".to_owned()
            }
            _ => {
                shares.into_iter().for_each(|share| self.apply(share, &kind));
                return Ok(());
            }
        };
        Err(record.origin.error(fault))
    }

    fn add_closing(&mut self, record: &Record) -> Result<(), Diagnostic> {
        if let Some(cell) = FILTERS.iter().find_map(|key| record.get(key)) {
            return Err(cell.error(
                cell.key,
                format!("a room is closed to all, so this rule takes no `{}`", cell.key),
            ));
        }
        let (rooms, _) = self.rooms.resolve(record.need("rooms")?)?;
        self.close(&rooms, &self.clock.times(record.need("times")?, Fit::Touching)?);
        Ok(())
    }

    fn apply(&mut self, share: Share, kind: &Arc<Kind>) {
        let kind = match (&**kind, share.party) {
            // Time away is no gap.
            (&Kind::Gaps { per, idle, max, .. }, Some(party)) => {
                Arc::new(Kind::Gaps { per, idle, counted: self.presence[party].clone(), max })
            }
            (&Kind::Edge { is_end, .. }, _) => return self.apply_edge(share, is_end),
            _ => kind.clone(),
        };
        let weeks = (0..self.problem.week.weeks.len()).filter(|_| self.is_weekly);
        let kinds: Vec<_> =
            weeks.filter_map(|week| within(&kind, &self.problem.week.of_week(week))).collect();
        // Lessons that may be in any week have no counterpart in each.
        let is_unsettled = relates_lessons(&kind)
            && share.lessons.iter().all(|&lesson| self.labels[lesson].week.is_none());
        if kinds.is_empty() || is_unsettled {
            return self.problem.apply(share.subject, share.lessons, kind);
        }
        for (week, kind) in kinds.into_iter().enumerate() {
            let lessons = share
                .lessons
                .iter()
                .copied()
                .filter(|&lesson| self.labels[lesson].week.is_none_or(|own| own == week));
            let part =
                share.part(&format!("week {}", self.problem.week.weeks[week]), lessons.collect());
            if !part.lessons.is_empty() {
                self.problem.apply(part.subject, part.lessons, kind);
            }
        }
    }

    /// The lessons are first or last among all those of the share's party, or else of each of their groups.
    fn apply_edge(&mut self, share: Share, is_end: bool) {
        let shares =
            if share.party.is_some() { vec![share] } else { self.split(&share, "group", None) };
        for Share { subject, party, lessons } in shares {
            let all = party.iter().flat_map(|&party| &self.problem.parties[party].lessons);
            let others = all.filter(|lesson| !lessons.contains(lesson));
            let kind = Kind::Edge { marked: lessons.len(), is_end };
            let lessons = lessons.iter().chain(others).copied().collect();
            self.problem.apply(subject, lessons, kind);
        }
    }

    /// The parties that the rule names as `teachers`, and as `groups`.
    fn named_parties(&self, record: &Record) -> Result<[Option<FixedBitSet>; 2], Diagnostic> {
        let filter = |key, names| record.get(key).map(|cell| cell.resolve(names)).transpose();
        let parts = |groups: Vec<usize>| {
            groups.iter().flat_map(|&group| self.problem.groups[group].parties.clone()).collect()
        };
        Ok([
            filter("teachers", &self.teachers)?.map(FixedBitSet::from_iter),
            filter("groups", &self.groups)?.map(parts),
        ])
    }

    /// The lessons that pass every filter, in the order of `lessons` or else of `subjects`.
    fn selection(
        &self,
        record: &Record,
        parties: &[Option<FixedBitSet>; 2],
    ) -> Result<Vec<usize>, Diagnostic> {
        let filter = |key, names| record.get(key).map(|cell| cell.resolve(names)).transpose();
        let (subjects, tags) = (filter("subjects", &self.subjects)?, filter("tags", &self.tags)?);
        let passes = |wanted: &Option<Vec<usize>>, own: &[usize]| {
            wanted.as_ref().is_none_or(|wanted| own.iter().any(|item| wanted.contains(item)))
        };
        let listed = record.get("lessons").map(|cell| self.lessons.resolve(cell)).transpose()?;
        if listed.as_ref().is_some_and(|listed| sorted(listed.clone()).len() < listed.len()) {
            return Err(record.need("lessons")?.error("", "a lesson is named twice here"));
        }
        let mut lessons = listed.clone().unwrap_or_else(|| (0..self.labels.len()).collect());
        lessons.retain(|&lesson| {
            let (own, label) = (&self.problem.lessons[lesson].parties, &self.labels[lesson]);
            passes(&subjects, &[label.subject])
                && passes(&tags, &label.tags)
                && parties
                    .iter()
                    .flatten()
                    .all(|wanted| own.iter().any(|&party| wanted.contains(party)))
        });
        if let Some(subjects) = subjects.filter(|_| listed.is_none()) {
            lessons.sort_by_key(|&lesson| {
                subjects.iter().position(|&subject| subject == self.labels[lesson].subject)
            });
        }
        Ok(lessons)
    }

    /// The selection, split by `each`. Naming teachers or groups means each of them, unless `each` says otherwise.
    fn shares(&mut self, record: &Record, kind: &Kind) -> Result<Vec<Share>, Diagnostic> {
        let parties = self.named_parties(record)?;
        let whole = Share {
            subject: String::new(),
            party: None,
            lessons: self.selection(record, &parties)?,
        };
        let [teachers, groups] = parties.each_ref().map(Option::as_ref);
        let ways = match record.get("each") {
            Some(cell) => cell
                .list()
                .into_iter()
                .map(|word| cell.choice(word, &WAYS))
                .collect::<Result<_, _>>()?,
            None => Vec::from_iter(teachers.map(|_| "teacher").or(groups.map(|_| "group"))),
        };
        let mut shares = Vec::from_iter((!whole.lessons.is_empty()).then(|| whole.clone()));
        for &way in ways.iter().filter(|&&way| way != "all") {
            let named = if way == "teacher" { teachers } else { groups };
            shares = shares.iter().flat_map(|share| self.split(share, way, named)).collect();
        }
        let rows = |share: &Share| {
            sorted(share.lessons.iter().map(|&lesson| self.labels[lesson].row).collect()).len()
        };
        let is_void = |shares: &[Share]| shares.iter().all(|share| rows(share) < 2);
        if let Some(cell) = record.get("groups").filter(|_| {
            record.get("each").is_none()
                && ways == ["group"]
                && relates_lessons(kind)
                && is_void(&shares)
        }) {
            let of_group = |group: usize| {
                let group = &self.problem.groups[group];
                let attends = |&lesson: &usize| {
                    self.problem.lessons[lesson]
                        .parties
                        .iter()
                        .any(|party| group.parties.contains(party))
                };
                whole.part(
                    &format!("group {}", group.name),
                    whole.lessons.iter().copied().filter(attends).collect(),
                )
            };
            let by_class: Vec<_> = cell.resolve(&self.groups)?.into_iter().map(of_group).collect();
            if !is_void(&by_class) {
                let message = "no subgroup has two of these lessons, so the rule is applied to each named group as a whole";
                self.problem.warnings.push(record.origin.warning(message));
                return Ok(by_class);
            }
        }
        Ok(shares)
    }

    /// Of teachers or groups, only those that are `named`, if any are.
    fn split(&self, share: &Share, way: &str, named: Option<&FixedBitSet>) -> Vec<Share> {
        let (problem, mut parts) = (&self.problem, BTreeMap::<_, Vec<_>>::new());
        for &lesson in &share.lessons {
            let is_meant = |&party: &usize| {
                problem.parties[party].is_teacher == (way == "teacher")
                    && named.is_none_or(|named| named.contains(party))
            };
            let keys = match way {
                "lesson" => vec![self.labels[lesson].row],
                "subject" => vec![self.labels[lesson].subject],
                _ => problem.lessons[lesson].parties.iter().copied().filter(is_meant).collect(),
            };
            keys.into_iter().for_each(|key| parts.entry(key).or_default().push(lesson));
        }
        let part = |(key, lessons): (usize, _)| match way {
            "lesson" => share.part(&self.lessons.titles[key], lessons),
            "subject" => share.part(&self.subjects.list[key], lessons),
            _ => {
                Share { party: Some(key), ..share.part(&problem.parties[key].describe(), lessons) }
            }
        };
        parts.into_iter().map(part).collect()
    }
}
