//! A timetable for FET: the file that the problem came from, with each activity locked in its time and room.

use std::fmt::Write;

use crate::schedule::outcome::Outcome;
use crate::schedule::read::Original;
use crate::util::markup::escape_xml;

/// A constraint at 100% that FET's own command to unlock takes away again.
fn lock(kind: &str, id: &str, details: &[(&str, &str)]) -> String {
    let head = [("Weight_Percentage", "100"), ("Activity_Id", id)];
    let tail = [("Permanently_Locked", "false"), ("Active", "true"), ("Comments", "")];
    let mut text = format!("\n<Constraint{kind}>\n");
    for (tag, value) in head.iter().chain(details).chain(&tail) {
        _ = writeln!(text, "\t<{tag}>{}</{tag}>", escape_xml(value));
    }
    text + &format!("</Constraint{kind}>")
}

pub(super) fn write(outcome: &Outcome<'_>, original: &Original) -> String {
    let [mut times, mut rooms] = [String::new(), String::new()];
    for (activity, meeting) in original
        .activities
        .iter()
        .zip(&outcome.table.0)
        .flat_map(|(activities, meetings)| activities.iter().zip(meetings))
    {
        if !activity.is_locked[0] {
            let when = [
                ("Preferred_Day", &original.days[meeting.day][..]),
                ("Preferred_Hour", &original.hours[meeting.period]),
            ];
            times += &lock("ActivityPreferredStartingTime", &activity.id, &when);
        }
        if let Some(room) = meeting.room.filter(|_| !activity.is_locked[1]) {
            let (parts, mut details) =
                (&outcome.problem.rooms[room].parts, vec![("Room", &original.rooms[room][..])]);
            let count = parts.len().to_string();
            details.extend((!parts.is_empty()).then_some(("Number_of_Real_Rooms", &count[..])));
            details.extend(parts.iter().map(|&part| ("Real_Room", &original.rooms[part][..])));
            rooms += &lock("ActivityPreferredRoom", &activity.id, &details);
        }
    }
    let mut insertions: Vec<_> = original.ends.into_iter().zip([times, rooms]).collect();
    insertions.sort_unstable();
    let mut text = original.text.clone();
    insertions.iter().rev().for_each(|(place, locks)| text.insert_str(*place, locks));
    text
}
