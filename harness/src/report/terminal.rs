//! Tables for a terminal.

use std::io::{self, Write};

use super::chapter::{Chapter, Extent, provenance};
use super::table::{Cell, Table};
use crate::results::Results;

/// The columns that output keeps within.
pub(crate) const WIDTH: usize = 100;

pub(super) fn write(results: &Results, extent: Extent, out: &mut dyn Write) -> io::Result<()> {
    for dataset in &results.datasets {
        let chapter = Chapter::of(results, dataset, extent);
        write_wrapped(&chapter.caption, out)?;
        writeln!(out, "{}", "═".repeat(width(&chapter.caption).min(WIDTH)))?;
        for sentence in &chapter.findings {
            writeln!(out, "- {}", wrapped(sentence, WIDTH - 2).join("\n  "))?;
        }
        chapter.warnings.iter().try_for_each(|warning| write_wrapped(warning, out))?;
        writeln!(out)?;
        chapter
            .main_tables()
            .try_for_each(|table| write_table(table, out).and_then(|()| writeln!(out)))?;
        if let Some(legend) = &chapter.legend {
            write_wrapped(&legend.replace("a marked figure", "a figure marked •"), out)?;
            writeln!(out)?;
        }
        chapter
            .details
            .iter()
            .try_for_each(|table| write_table(table, out).and_then(|()| writeln!(out)))?;
    }
    write_provenance(results, out)
}

pub(crate) fn write_provenance(results: &Results, out: &mut dyn Write) -> io::Result<()> {
    let mut lines = provenance(results).into_iter();
    lines.try_for_each(|(name, value)| write_wrapped(&format!("{name}: {value}"), out))
}

/// Text from a user's file, with nothing in it that a terminal would obey, that XML forbids, or
/// that would turn the rest of its line right to left.
pub(crate) fn printable(text: &str) -> String {
    let is_unfit = |c: char| {
        c.is_control()
            || matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}' | '\u{fffe}' | '\u{ffff}')
    };
    text.replace(is_unfit, " ")
}

/// The start of a text, in at most `most` characters.
pub(crate) fn shortened(text: &str, most: usize) -> String {
    match text.chars().nth(most) {
        Some(_) => text.chars().take(most.saturating_sub(1)).chain(['…']).collect(),
        None => text.to_owned(),
    }
}

/// Printable lines of at most `columns`. A hyphen is no place to break, as names hold them.
pub(crate) fn wrapped(text: &str, columns: usize) -> Vec<String> {
    let options =
        textwrap::Options::new(columns).word_splitter(textwrap::WordSplitter::NoHyphenation);
    textwrap::wrap(&printable(text), options).into_iter().map(String::from).collect()
}

pub(crate) fn write_wrapped(text: &str, out: &mut dyn Write) -> io::Result<()> {
    wrapped(text, WIDTH).iter().try_for_each(|line| writeln!(out, "{line}"))
}

pub(crate) fn write_table(table: &Table, out: &mut dyn Write) -> io::Result<()> {
    if !table.title.is_empty() {
        write_wrapped(&table.title, out)?;
        writeln!(out)?;
    }
    // A table that is too wide goes on below, with its first column again.
    let mut first = 1;
    while first < table.columns.len().max(2) {
        let part = |end: usize| table.keeping(|at| at == 0 || (first..end).contains(&at));
        let is_break = |&end: &usize| {
            let (last, next) = (&table.columns[end - 1], table.columns.get(end));
            next.is_none_or(|next| next.span != last.span || next.span.is_empty())
        };
        let mut ends = (first + 1..=table.columns.len()).filter(is_break);
        let shortest = ends.next().unwrap_or(first + 1);
        let is_prose = table.columns.iter().all(|column| column.is_text && column.span.is_empty());
        let fits = |&end: &usize| is_prose || Layout::of(&part(end)).width() <= WIDTH;
        let end = ends.take_while(fits).last().unwrap_or(shortest);
        if first > 1 {
            writeln!(out)?;
        }
        write_rows(&part(end), out)?;
        first = end;
    }
    if !table.notes.is_empty() {
        writeln!(out)?;
    }
    table.notes.iter().try_for_each(|note| write_wrapped(note, out))
}

fn write_rows(table: &Table, out: &mut dyn Write) -> io::Result<()> {
    let layout = Layout::of(table);
    if table.columns.iter().any(|column| !column.span.is_empty()) {
        writeln!(out, "{}", layout.spans())?;
    }
    writeln!(out, "{}", layout.line(table.columns.iter().map(|column| column.name.clone())))?;
    for group in &table.groups {
        let rule = if group.name.is_empty() { String::new() } else { format!("{} ", group.name) };
        writeln!(out, "{:─<1$}", printable(&rule), layout.width().min(WIDTH))?;
        for row in &group.rows {
            writeln!(out, "{}", layout.line(row.iter().map(marked)))?;
        }
    }
    Ok(())
}

fn marked(cell: &Cell) -> String {
    format!("{}{}", if cell.leads { "•" } else { "" }, cell.text)
}

/// Each column's width and the gap in front of it.
struct Layout<'t> {
    table: &'t Table,
    widths: Vec<usize>,
    gaps: Vec<usize>,
}

/// The columns that a text takes.
pub(crate) fn width(text: &str) -> usize {
    textwrap::core::display_width(&printable(text))
}

impl<'t> Layout<'t> {
    fn of(table: &'t Table) -> Self {
        let (mut widths, mut gaps) = (Vec::new(), Vec::new());
        for span in table.spans() {
            for (place, column) in span.iter().enumerate() {
                let cells = table.rows().filter_map(|row| row.get(widths.len()));
                let widest = cells.map(|cell| width(&marked(cell))).max().unwrap_or(0);
                let is_inside_span = place > 0 && !column.span.is_empty();
                gaps.push(if widths.is_empty() { 0 } else { 2 - usize::from(is_inside_span) });
                widths.push(widest.max(width(&column.name)));
            }
        }
        // A heading may be wider than the columns under it.
        let mut first = 0;
        for span in table.spans() {
            let room: usize = (first..first + span.len()).map(|at| widths[at] + gaps[at]).sum();
            widths[first] += (width(&span[0].span) + gaps[first]).saturating_sub(room);
            first += span.len();
        }
        // A table that is a little too wide gives up its double gaps, from the left.
        let excess = widths.iter().chain(&gaps).sum::<usize>().saturating_sub(WIDTH);
        gaps.iter_mut().filter(|gap| **gap == 2).take(excess).for_each(|gap| *gap = 1);
        Self { table, widths, gaps }
    }

    fn width(&self) -> usize {
        self.widths.iter().chain(&self.gaps).sum()
    }

    fn spans(&self) -> String {
        let (mut line, mut first) = (String::new(), 0);
        for span in self.table.spans() {
            let columns = first..first + span.len();
            let room = columns.map(|at| self.gaps[at] + self.widths[at]).sum::<usize>();
            let (gap, name) = (self.gaps[first], &span[0].span);
            let spare = room.saturating_sub(gap + width(name));
            let before = if span.len() == 1 { spare } else { spare / 2 };
            line += &(" ".repeat(gap + before) + &printable(name) + &" ".repeat(spare - before));
            first += span.len();
        }
        line.trim_end().to_owned()
    }

    fn line(&self, cells: impl Iterator<Item = String>) -> String {
        let mut line = String::new();
        for ((at, column), text) in self.table.columns.iter().enumerate().zip(cells) {
            let padding = " ".repeat(self.widths[at] - width(&text));
            line += &" ".repeat(self.gaps[at]);
            line += &match column.is_text {
                true => printable(&text) + &padding,
                false => padding + &printable(&text),
            };
        }
        line.trim_end().to_owned()
    }
}
