//! One page with every grid. It needs no other file and no script, and prints a grid to a sheet.

use std::fmt::Write;

use super::grid::{Item, Owner, Selection, cells, clock_label};
use crate::schedule::model::Meeting;
use crate::schedule::outcome::Outcome;
use crate::util::markup::escape_xml;

const STYLE: &str = include_str!("page.css");

fn item(item: &Item<'_>) -> String {
    let [name, details] = [item.subject, &item.details.join(" · ")].map(escape_xml);
    let (class, was) = item
        .was
        .as_ref()
        .map(|was| (" class=\"moved\"", format!(" <em>moved from {}</em>", escape_xml(was))))
        .unwrap_or_default();
    format!(
        "<div{class} style=\"--hue:{}\"><b>{name}</b> <span>{details}</span>{was}</div>",
        item.hue()
    )
}

fn table(outcome: &Outcome<'_>, entries: &[(Meeting, usize)], owner: Owner) -> String {
    let week = &outcome.problem.week;
    let mut html = "<table>\n<thead><tr><td></td>".to_owned();
    week.days.iter().for_each(|day| _ = write!(html, "<th scope=\"col\">{}</th>", escape_xml(day)));
    html += "</tr></thead>\n";
    for (period, days) in cells(outcome, entries, owner).iter().enumerate() {
        let name = &week.periods[period];
        let clock = clock_label(week, period).map(|clock| format!(" <span>{clock}</span>"));
        _ = write!(
            html,
            "<tr><th scope=\"row\">{}{}</th>",
            escape_xml(name),
            clock.unwrap_or_default()
        );
        days.iter().for_each(|items| {
            _ = write!(html, "<td>{}</td>", items.iter().map(item).collect::<String>());
        });
        html += "</tr>\n";
    }
    html + "</table>\n"
}

pub(super) fn page(outcome: &Outcome<'_>, view: &Selection) -> String {
    let (problem, entries) = (outcome.problem, outcome.table.entries());
    let (mut links, mut sections, mut index) = (String::new(), String::new(), 0);
    for owners in view.owners.chunk_by(|a, b| a.kind() == b.kind()) {
        let (heading, label) = owners[0].titles();
        _ = write!(links, "<p><b>{heading}</b>");
        for &owner in owners {
            let (name, table) = (escape_xml(owner.name(problem)), table(outcome, &entries, owner));
            index += 1;
            _ = write!(links, " <a href=\"#g{index}\">{name}</a>");
            _ = writeln!(
                sections,
                "<section id=\"g{index}\">\n<h2><span>{label}</span> {name}</h2>\n{table}</section>"
            );
        }
        links += "</p>\n";
    }
    let [title, headline, report] =
        [&problem.name, &outcome.headline(), &outcome.full_summary()].map(|text| escape_xml(text));
    let open = if outcome.cost().is_some() { "" } else { " open" };
    format!(
        "<!DOCTYPE html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">\n\
         <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
         <title>{title}</title>\n<style>\n{STYLE}</style>\n<header>\n<h1><a href=\"#\">{title}</a></h1>\n\
         <details{open}><summary>{headline}</summary><pre>{report}</pre></details>\n\
         <nav>\n{links}</nav>\n</header>\n<main>\n{sections}</main>\n</html>\n"
    )
}
