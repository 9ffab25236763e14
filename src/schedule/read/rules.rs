//! From a rule's record to its constraints: which lessons, split how, and what they must keep to.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::build::Builder;
use super::kinds;
use super::names::folded;
use super::record::{Cell, Record};
use crate::input::Diagnostic;
use crate::schedule::rule::Kind;
use crate::util::sorted;

const FILTERS: [&str; 6] = ["each", "lessons", "teachers", "groups", "subjects", "tags"];
/// Of lessons in all constraints together.
const MAX_MEMBERSHIPS: usize = 20_000_000;

/// The lessons of one constraint.
struct Share {
    subject: String,
    party: Option<usize>,
    lessons: Vec<usize>,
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
        if word == "closed" {
            if let Some(cell) = FILTERS.iter().find_map(|key| record.get(key)) {
                return Err(cell.error(
                    cell.key,
                    format!("a room is closed to all, so this rule takes no `{}`", cell.key),
                ));
            }
            let ((rooms, _), times) = (
                self.rooms.resolve(record.need("rooms")?)?,
                self.clock.times(record.need("times")?, super::times::Fit::Touching)?,
            );
            self.problem.add_rule(name, weight, &record.origin);
            self.close(&rooms, &times);
            return Ok(());
        }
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
        if word == "changes"
            && !shares.iter().all(|share| self.problem.are_exclusive(&share.lessons))
        {
            return Err(record.origin.error(
                "changes are those of a teacher or a group: add `each = \"group\"`, or name some",
            ));
        }
        self.problem.add_rule(name, weight, &record.origin);
        for share in shares {
            match (&*kind, share.party) {
                // Time away is no gap.
                (&Kind::Gaps { per, idle, max, .. }, Some(party)) => {
                    let counted = self.presence[party].clone();
                    self.problem.apply(
                        share.subject,
                        share.lessons,
                        Kind::Gaps { per, idle, counted, max },
                    );
                }
                (&Kind::Edge { is_end, .. }, _) => self.apply_edge(share, is_end),
                _ => self.problem.apply(share.subject, share.lessons, kind.clone()),
            }
        }
        Ok(())
    }

    /// The lessons are first or last among all those of the share's party, or else of each of their groups.
    fn apply_edge(&mut self, share: Share, is_end: bool) {
        let shares =
            if share.party.is_some() { vec![share] } else { self.split(&share, "group", |_| true) };
        for Share { subject, party, lessons } in shares {
            let all = party.iter().flat_map(|&party| &self.problem.parties[party].lessons);
            let others = all.filter(|lesson| !lessons.contains(lesson));
            let kind = Kind::Edge { marked: lessons.len(), is_end };
            let lessons = lessons.iter().chain(others).copied().collect();
            self.problem.apply(subject, lessons, kind);
        }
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
