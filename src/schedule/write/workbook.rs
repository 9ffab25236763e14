//! A timetable as a workbook: a sheet of grids for each kind of owner, which print one to a page, and lists.

use rust_xlsxwriter::{Color, Format, FormatAlign, FormatBorder, Workbook, Worksheet, XlsxError};

use super::grid::{Item, Owner, Selection, cells, clock_label};
use crate::schedule::outcome::Outcome;

/// In characters, and in points.
const DAY_WIDTH: f64 = 24.0;
const LABEL_WIDTH: f64 = 13.0;
const MAX_LIST_PIXELS: u32 = 600;
const LINE_HEIGHT: f64 = 15.0;
/// Excel's limits.
const MAX_ROW_HEIGHT: f64 = 409.0;
const MAX_PAGE_BREAKS: usize = 1023;
const MAX_CELL_CHARACTERS: usize = 32_767;
const HEADING_COLOUR: Color = Color::RGB(0x00ED_F0F5);
const MOVED_COLOUR: Color = Color::RGB(0x008C_1D18);

pub(in crate::schedule) fn heading() -> Format {
    Format::new().set_bold().set_background_color(HEADING_COLOUR)
}

/// A pale colour of this hue, as on the page.
fn tint(hue: u64) -> Color {
    let channel = |peak: u64| {
        let away = (hue + 360 - peak) % 360;
        0xD9 + (120 - away.min(360 - away).clamp(60, 120)) as u32 / 2
    };
    Color::RGB(channel(0) << 16 | channel(120) << 8 | channel(240))
}

fn lines(items: &[Item<'_>]) -> Vec<String> {
    let of_item = |item: &Item<'_>| {
        [item.subject.to_owned(), item.details.join(" · ")]
            .into_iter()
            .chain(item.was.as_ref().map(|was| format!("moved from {was}")))
    };
    items.iter().flat_map(of_item).filter(|line| !line.is_empty()).collect()
}

/// Writes it from the row `top` on, and gives the row after it.
fn grid(
    sheet: &mut Worksheet,
    outcome: &Outcome<'_>,
    owner: Owner,
    days: &[Vec<Vec<Item<'_>>>],
    top: u32,
) -> Result<u32, XlsxError> {
    let week = &outcome.problem.week;
    let boxed = |format: Format| {
        format
            .set_border(FormatBorder::Thin)
            .set_text_wrap()
            .set_align(FormatAlign::Center)
            .set_align(FormatAlign::VerticalCenter)
    };
    let title = format!("{} {}", owner.titles().1, owner.name(outcome.problem));
    sheet.write_string_with_format(
        top,
        0,
        title.trim(),
        &Format::new().set_bold().set_font_size(14),
    )?;
    sheet.write_row_with_format(top + 1, 1, &week.days, &boxed(heading()))?;
    for ((row, period), cells) in (top + 2..).zip(0..).zip(days) {
        let label = [Some(week.periods[period].clone()), clock_label(week, period)]
            .into_iter()
            .flatten()
            .collect::<Vec<_>>();
        sheet.write_string_with_format(row, 0, label.join("\n"), &boxed(heading()))?;
        let mut height = 2;
        for (column, items) in (1..).zip(cells) {
            let (lines, mut format) = (lines(items), boxed(Format::new()));
            height = height.max(
                lines.iter().map(|line| line.chars().count().div_ceil(DAY_WIDTH as usize)).sum(),
            );
            format = items
                .first()
                .into_iter()
                .fold(format, |format, item| format.set_background_color(tint(item.hue())));
            if items.iter().any(|item| item.was.is_some()) {
                format = format.set_font_color(MOVED_COLOUR).set_bold();
            }
            sheet.write_string_with_format(
                row,
                column,
                lines.join("\n").chars().take(MAX_CELL_CHARACTERS).collect::<String>(),
                &format,
            )?;
        }
        sheet.set_row_height(row, (LINE_HEIGHT * (height as f64 + 0.3)).min(MAX_ROW_HEIGHT))?;
    }
    Ok(top + days.len() as u32 + 3)
}

/// A sheet of rows under the first, unless there are none.
fn list(book: &mut Workbook, name: &str, rows: &[Vec<String>]) -> Result<(), XlsxError> {
    if let [titles, rest @ ..] = rows
        && !rest.is_empty()
    {
        let sheet =
            book.add_worksheet().set_name(name)?.set_landscape().set_print_fit_to_pages(1, 0);
        sheet
            .write_row_with_format(0, 0, titles, &heading())?
            .write_row_matrix(1, 0, rest)?
            .set_freeze_panes(1, 0)?;
        sheet
            .autofilter(0, 0, rest.len() as u32, titles.len() as u16 - 1)?
            .set_autofit_max_width(MAX_LIST_PIXELS)
            .autofit();
    }
    Ok(())
}

pub(super) fn write(outcome: &Outcome<'_>, view: &Selection) -> Result<Vec<u8>, XlsxError> {
    let (mut book, entries, mut owners) =
        (Workbook::new(), outcome.table.entries(), view.owners.clone());
    owners.sort_by_key(|owner| {
        ["all", "group", "teacher", "room"].iter().position(|&kind| kind == owner.kind())
    });
    for owners in owners.chunk_by(|a, b| a.kind() == b.kind()) {
        let sheet = book
            .add_worksheet()
            .set_name(owners[0].titles().0)?
            .set_landscape()
            .set_print_fit_to_pages(1, 0)
            .set_screen_gridlines(false);
        sheet.set_column_width(0, LABEL_WIDTH)?.set_column_range_width(
            1,
            outcome.problem.week.days.len() as u16,
            DAY_WIDTH,
        )?;
        let mut tops = vec![0];
        for &owner in owners {
            tops.push(grid(
                sheet,
                outcome,
                owner,
                &cells(outcome, &entries, owner),
                tops[tops.len() - 1],
            )?);
        }
        sheet.set_page_breaks(&tops[1..owners.len().min(MAX_PAGE_BREAKS)])?;
    }
    let with_titles = |titles: &[&str], rows: Vec<Vec<String>>| {
        [vec![titles.iter().map(|&title| title.to_owned()).collect()], rows].concat()
    };
    let cases = outcome.cases().map(|(rule, case)| {
        let rule = &outcome.problem.rules[rule];
        let cost = rule.weight.map_or_else(
            || "hard".to_owned(),
            |weight| weight.saturating_mul(case.breaches).to_string(),
        );
        vec![
            rule.name.clone(),
            case.subject.to_owned(),
            case.breaches.to_string(),
            cost,
            case.describe(),
        ]
    });
    let moves = outcome.moved().map(|one| {
        vec![
            one.from.lesson.to_owned(),
            one.from.place(),
            one.to.map(|to| to.place()).unwrap_or_default(),
        ]
    });
    let result = [outcome.headline()]
        .into_iter()
        .chain(outcome.conflict())
        .chain(outcome.score.faults.clone());
    list(&mut book, "Meetings", &outcome.rows(view))?;
    list(
        &mut book,
        "Breaches",
        &with_titles(&["rule", "for", "breaches", "cost", "meetings"], cases.collect()),
    )?;
    list(&mut book, "Moves", &with_titles(&["lesson", "from", "to"], moves.collect()))?;
    list(
        &mut book,
        "Result",
        &with_titles(&[&outcome.problem.name], result.map(|line| vec![line]).collect()),
    )?;
    book.save_to_buffer()
}
