//! The rooms, those that are several at once among them, and which of them a lesson may have.

use super::build::Builder;
use super::names::{Names, folded};
use super::record::{Cell, Record, Records, Section};
use crate::input::Diagnostic;
use crate::schedule::model::{MAX_NUMBER, Room, Seating};
use crate::schedule::rule::Kind;
use crate::util::sorted;

/// The ways in which one room can be made of its parts.
const MAX_COMBINATIONS: usize = 2000;

/// What users call rooms by.
pub(super) struct Directory {
    pub names: Names,
    /// By name, its room; or if its parts leave a choice, one for each way.
    pub meanings: Vec<Vec<usize>>,
    buildings: Names,
    features: Names,
    /// By feature.
    equipped: Vec<Vec<usize>>,
}

/// The name of one way to make a room of `parts`, which are in the order of their table.
pub(super) fn name_in_full(room: &str, parts: &[&str]) -> String {
    format!("{room} ({})", parts.join(" + "))
}

impl Directory {
    pub fn new() -> Self {
        let [names, buildings, features] =
            ["room", "building", "room with the feature"].map(Names::empty);
        Self { names, meanings: Vec::new(), buildings, features, equipped: Vec::new() }
    }

    pub fn has_buildings(&self) -> bool {
        !self.buildings.list.is_empty()
    }

    fn is_none(&self, name: &str) -> bool {
        folded(name) == "none" && self.names.get(name).is_none()
    }

    /// The rooms that the cell names, sorted, and whether it also has `none`.
    pub fn resolve(&self, cell: &Cell) -> Result<(Vec<usize>, bool), Diagnostic> {
        let (mut rooms, mut has_none) = (Vec::new(), false);
        for name in cell.names(&self.names) {
            if self.is_none(name) {
                has_none = true;
            } else {
                rooms.extend(
                    &self.meanings
                        [self.names.find(name).map_err(|message| cell.error(name, message))?],
                );
            }
        }
        Ok((sorted(rooms), has_none))
    }

    /// A name that means just one room.
    pub fn find(&self, name: &str) -> Result<usize, String> {
        match self.meanings[self.names.find(name)?][..] {
            [room] => Ok(room),
            _ => {
                Err(format!("`{name}` can be made of several sets of rooms; name one, as `A + B`"))
            }
        }
    }

    pub fn seating(&self, lesson: &Record) -> Seating {
        let names = lesson.get("rooms").map(|cell| cell.names(&self.names)).unwrap_or_default();
        match names.iter().filter(|name| self.is_none(name)).count() {
            _ if self.meanings.is_empty() => Seating::Never,
            0 => Seating::Required,
            nones if nones == names.len() => Seating::Never,
            _ => Seating::Optional,
        }
    }
}

impl Builder {
    pub(super) fn declare_rooms(&mut self, records: &Records) -> Result<(), Diagnostic> {
        let rooms = &records[Section::Rooms];
        rooms.iter().try_for_each(|record| record.declare(&mut self.rooms.names).map(drop))?;
        self.rooms.meanings = vec![Vec::new(); rooms.len()];
        for has_parts in [false, true] {
            for (index, record) in rooms
                .iter()
                .enumerate()
                .filter(|(_, record)| record.get("parts").is_some() == has_parts)
            {
                self.add_room(index, record)?;
            }
        }
        let users =
            [Section::Lessons, Section::Rules].into_iter().flat_map(|section| &records[section]);
        for cell in users.filter_map(|record| record.get("rooms")) {
            cell.names(&self.rooms.names).into_iter().for_each(|name| self.add_sum(name));
        }
        Ok(())
    }

    fn add_room(&mut self, index: usize, record: &Record) -> Result<(), Diagnostic> {
        let size = record.number("size")?.unwrap_or(MAX_NUMBER);
        let building =
            record.get("building").map(|cell| self.rooms.buildings.find_or_push(&cell.text()));
        let ways =
            record.get("parts").map_or(Ok(vec![Vec::new()]), |cell| self.combinations(cell))?;
        for parts in &ways {
            let mut name = self.rooms.names.list[index].clone();
            if !parts.is_empty() {
                let parts: Vec<_> =
                    parts.iter().map(|&part| &self.problem.rooms[part].name[..]).collect();
                let in_full = name_in_full(&name, &parts);
                self.rooms.names.push(&in_full);
                self.rooms.meanings.push(vec![self.problem.rooms.len()]);
                name = if ways.len() > 1 { in_full } else { name };
            }
            self.rooms.meanings[index].push(self.problem.rooms.len());
            self.problem.rooms.push(Room { name, size, building, parts: parts.clone() });
        }
        for name in record.list("features") {
            let (feature, equipped) =
                (self.rooms.features.find_or_push(name), &mut self.rooms.equipped);
            equipped.resize(equipped.len().max(feature + 1), Vec::new());
            equipped[feature].extend(&self.rooms.meanings[index]);
        }
        Ok(())
    }

    /// A room that has no parts.
    fn plain_room(&self, name: &str) -> Result<usize, String> {
        match self.rooms.meanings[self.rooms.names.find(name)?][..] {
            [room] if self.problem.rooms[room].parts.is_empty() => Ok(room),
            _ => Err(format!("`{name}` has parts itself, so name those")),
        }
    }

    /// The ways to take another room for each item of the cell, which may list several with `/`.
    fn combinations(&self, cell: &Cell) -> Result<Vec<Vec<usize>>, Diagnostic> {
        let mut ways = vec![Vec::new()];
        for item in cell.names(&self.rooms.names) {
            let find = |name| self.plain_room(name).map_err(|message| cell.error(name, message));
            let choices = self
                .rooms
                .names
                .alternatives(item)
                .into_iter()
                .map(find)
                .collect::<Result<Vec<_>, _>>()?;
            let extended = |way: &Vec<usize>| {
                let unused = choices.iter().filter(|room| !way.contains(room));
                unused.map(|&room| sorted([way, &[room][..]].concat())).collect::<Vec<_>>()
            };
            ways = sorted(ways.iter().flat_map(extended).collect());
            if !(1..=MAX_COMBINATIONS).contains(&ways.len()) {
                let message = format!(
                    "there must be 1 to {MAX_COMBINATIONS} ways to make a room of its parts"
                );
                return Err(cell.error("", message));
            }
        }
        Ok(ways)
    }

    /// Makes a room of `A + B`, if that is no name yet and those are rooms.
    fn add_sum(&mut self, name: &str) {
        let parts = name.split('+').map(|part| self.plain_room(part.trim()));
        if self.rooms.names.get(name).is_none()
            && name.contains('+')
            && let Ok(parts) = parts.collect::<Result<Vec<_>, _>>()
        {
            let rooms = || parts.iter().map(|&part| &self.problem.rooms[part]);
            let size = rooms().map(|room| room.size).sum::<u64>().min(MAX_NUMBER);
            let building = rooms().find_map(|room| room.building);
            self.rooms.names.push(name);
            self.rooms.meanings.push(vec![self.problem.rooms.len()]);
            self.problem.rooms.push(Room {
                name: name.to_owned(),
                size,
                building,
                parts: sorted(parts),
            });
        }
    }

    /// What the lesson's own cells say of its room; or else the homes of its only teacher and group.
    pub(super) fn demand_rooms(
        &mut self,
        index: usize,
        record: &Record,
        records: &Records,
    ) -> Result<(), Diagnostic> {
        let lesson = &self.problem.lessons[index];
        let (is_optional, mut demands) = (lesson.seating == Seating::Optional, Vec::new());
        if let Some(cell) = record.get("rooms") {
            let (rooms, _) = self.rooms.resolve(cell)?;
            demands.push((&cell.origin, format!("is held only in {}", cell.text()), rooms));
        }
        if let Some(cell) = record.get("needs") {
            for feature in cell.resolve(&self.rooms.features)? {
                let what = format!("needs a room with {}", self.rooms.features.list[feature]);
                demands.push((&cell.origin, what, sorted(self.rooms.equipped[feature].clone())));
            }
        }
        if demands.is_empty() {
            let teachers = &lesson.parties
                [..lesson.parties.partition_point(|&party| party < self.teachers.list.len())];
            for (section, attending) in
                [(Section::Teachers, teachers), (Section::Groups, &lesson.groups)]
            {
                if let &[only] = attending
                    && let Some(cell) =
                        records[section].get(only).and_then(|owner| owner.get("home"))
                {
                    demands.push((
                        &cell.origin,
                        format!("is at home in {}", cell.text()),
                        self.rooms.resolve(cell)?.0,
                    ));
                }
            }
        }
        let plain = || {
            (0..self.problem.rooms.len()).filter(|&room| self.problem.rooms[room].parts.is_empty())
        };
        if demands.is_empty() && plain().count() < self.problem.rooms.len() {
            demands.push((
                &record.origin,
                "asks for no room that has parts".to_owned(),
                plain().collect(),
            ));
        }
        for (origin, what, rooms) in
            demands.into_iter().filter(|_| self.rooms.seating(record) != Seating::Never)
        {
            let name = format!("{} {what}", self.problem.lessons[index].name);
            self.problem.require(name, origin, vec![index], Kind::only_in(rooms, is_optional));
        }
        Ok(())
    }
}
