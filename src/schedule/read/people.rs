//! Teachers and groups, and the parties that groups are made of.
//!
//! A group with no subgroups is a party. A group that is divided in several ways has a party for each way to
//! be in one part of every division, so that parts of different divisions share students.

use petgraph::algo::toposort;
use petgraph::graphmap::DiGraphMap;

use super::build::Builder;
use super::names::Names;
use super::record::{Cell, Record, Records, Section};
use crate::input::Diagnostic;
use crate::schedule::model::{Group, MAX_ITEMS, Party};
use crate::util::sorted;

/// The teachers or groups that a cell names.
pub(super) fn attending(cell: &Cell, names: &Names) -> Result<Vec<usize>, Diagnostic> {
    let mut found = Vec::new();
    for name in cell.names(names) {
        match (names.find(name), names.joined(name)) {
            (Ok(one), _) => found.push(one),
            (_, Some(several)) => found.extend(several),
            (Err(message), None) => return Err(cell.error(name, message)),
        }
    }
    Ok(found)
}

/// An edge leads from each group to those that it is in.
type Nesting = DiGraphMap<usize, ()>;

impl Builder {
    /// Where there is no table of teachers, or of groups, the lessons say who there is.
    pub(super) fn declare_people(&mut self, records: &Records) -> Result<(), Diagnostic> {
        for (section, names) in
            [(Section::Teachers, &mut self.teachers), (Section::Groups, &mut self.groups)]
        {
            records[section].iter().try_for_each(|record| record.declare(names).map(drop))?;
            let cells = records[Section::Lessons]
                .iter()
                .filter(|_| records[section].is_empty())
                .filter_map(|record| record.get(section.name()));
            let named: Vec<_> = cells
                .flat_map(|cell| cell.list().into_iter().map(move |name| (cell, name)))
                .collect();
            let (all, mut joint) = (
                Names::new(names.what, named.iter().map(|named| named.1)),
                Names::empty(names.what),
            );
            for (cell, name) in named {
                if all.joined(name).is_none() {
                    names.find_or_push(name);
                } else if joint.declare(name).is_ok() {
                    let message =
                        format!("`{name}` is taken to mean those {}s together", names.what);
                    self.problem.warnings.push(cell.origin.warning(message).marking(name));
                }
            }
        }
        let party =
            |name: &String| Party { name: name.clone(), is_teacher: true, lessons: Vec::new() };
        self.problem.parties = self.teachers.list.iter().map(party).collect();
        self.nest_groups(&records[Section::Groups])
    }

    fn add_party(&mut self, name: String) -> usize {
        self.problem.parties.push(Party { name, is_teacher: false, lessons: Vec::new() });
        self.problem.parties.len() - 1
    }

    fn nest_groups(&mut self, records: &[Record]) -> Result<(), Diagnostic> {
        let (mut inside, mut divided) = (Nesting::new(), Vec::new());
        for (group, record) in records.iter().enumerate() {
            let items =
                |key| record.get(key).map(|cell| cell.names(&self.groups)).unwrap_or_default();
            let divisions =
                items("divisions").into_iter().map(|division| self.groups.alternatives(division));
            let divisions: Vec<_> = [items("subgroups")]
                .into_iter()
                .chain(divisions)
                .filter(|parts| !parts.is_empty())
                .collect();
            let divisions: Vec<Vec<_>> = divisions
                .into_iter()
                .map(|parts| parts.into_iter().map(|name| self.groups.find_or_push(name)).collect())
                .collect();
            divisions.iter().flatten().for_each(|&part| _ = inside.add_edge(part, group, ()));
            divided.extend(record.get("divisions").map(|cell| (cell, divisions)));
        }
        (0..self.groups.list.len()).for_each(|group| _ = inside.add_node(group));
        let order = toposort(&inside, None).map_err(|cycle| {
            records[cycle.node_id()].origin.error("this group is among its own subgroups")
        })?;
        for (index, name) in self.groups.list.iter().enumerate() {
            let is_subgroup = inside.neighbors(index).next().is_some();
            self.problem.groups.push(Group {
                name: name.clone(),
                parties: Vec::new(),
                is_subgroup,
            });
            self.group_sizes.push(
                records
                    .get(index)
                    .map(|record| record.number("size"))
                    .transpose()?
                    .flatten()
                    .unwrap_or(0),
            );
        }
        let is_leaf =
            |group: usize| inside.neighbors_directed(group, petgraph::Incoming).next().is_none();
        for (cell, divisions) in &divided {
            if let Some(&part) = divisions
                .iter()
                .flatten()
                .find(|&&part| !is_leaf(part) || !self.problem.groups[part].parties.is_empty())
            {
                let name = &self.groups.list[part];
                return Err(cell.error(name, format!("`{name}` is a part of a division, and so can be neither divided nor in another")));
            }
            self.cross(cell, divisions)?;
        }
        let mut party_sizes = vec![0; self.problem.parties.len()];
        for group in (0..self.groups.list.len()).filter(|&group| is_leaf(group)) {
            if self.problem.groups[group].parties.is_empty() {
                self.problem.groups[group].parties =
                    vec![self.add_party(self.groups.list[group].clone())];
                party_sizes.push(self.group_sizes[group]);
            }
        }
        // The students of a divided group are all in its first division.
        for &part in divided.iter().flat_map(|(_, divisions)| &divisions[0]) {
            party_sizes[self.problem.groups[part].parties[0]] = self.group_sizes[part];
        }
        for group in order {
            let parties = sorted(std::mem::take(&mut self.problem.groups[group].parties));
            inside
                .neighbors(group)
                .for_each(|outer| self.problem.groups[outer].parties.extend(&parties));
            if self.group_sizes[group] == 0 && !is_leaf(group) {
                self.group_sizes[group] = parties.iter().map(|&party| party_sizes[party]).sum();
            }
            self.problem.groups[group].parties = parties;
        }
        Ok(())
    }

    /// Makes a party of each way to take one part from every division.
    fn cross(&mut self, cell: &Cell, divisions: &[Vec<usize>]) -> Result<(), Diagnostic> {
        if divisions.iter().any(|parts| parts.len() < 2) {
            return Err(
                cell.error("", "a division has two parts or more, as in `French / Spanish`")
            );
        }
        let count =
            divisions.iter().try_fold(1_usize, |count, parts| count.checked_mul(parts.len()));
        let Some(count) = count.filter(|&count| {
            count <= MAX_ITEMS.saturating_sub(self.problem.parties.len() - self.teachers.list.len())
        }) else {
            return Err(cell
                .error("", format!("the divisions make more than {MAX_ITEMS} kinds of student")));
        };
        for mut way in 0..count {
            let mut parts = Vec::new();
            for division in divisions {
                parts.push(division[way % division.len()]);
                way /= division.len();
            }
            let party = self.add_party(
                parts
                    .iter()
                    .map(|&part| &self.groups.list[part][..])
                    .collect::<Vec<_>>()
                    .join(" & "),
            );
            parts.iter().for_each(|&part| self.problem.groups[part].parties.push(party));
        }
        Ok(())
    }
}
