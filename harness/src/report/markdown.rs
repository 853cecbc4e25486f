//! Tables in GitHub's Markdown.

use std::io::{self, Write};

use super::chapter::{Chapter, Extent, provenance};
use super::table::{Cell, Column, Table};
use super::terminal::printable;
use crate::results::Results;

pub(super) fn write(results: &Results, out: &mut dyn Write) -> io::Result<()> {
    for dataset in &results.datasets {
        let chapter = Chapter::of(results, dataset, Extent::Details);
        let write_titled = |table: &Table, out: &mut dyn Write| {
            writeln!(out, "### {}\n", escaped(&table.title))?;
            write_table(table, out)
        };
        writeln!(out, "## {}\n", escaped(&chapter.caption))?;
        for line in chapter.findings.iter().chain(&chapter.warnings) {
            writeln!(out, "- {}", escaped(line))?;
        }
        writeln!(out)?;
        chapter.main_tables().try_for_each(|table| write_titled(table, out))?;
        chapter.legend.iter().try_for_each(|legend| writeln!(out, "{}\n", escaped(legend)))?;
        chapter.details.iter().try_for_each(|table| write_titled(table, out))?;
    }
    write_provenance(results, out)
}

pub(crate) fn write_provenance(results: &Results, out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "## To repeat this run\n")?;
    let mut lines = provenance(results).into_iter();
    lines.try_for_each(|(name, value)| writeln!(out, "- {}: {}", escaped(&name), escaped(&value)))
}

/// Writes the rows and the notes, each followed by a blank line.
pub(crate) fn write_table(table: &Table, out: &mut dyn Write) -> io::Result<()> {
    let mut line = |cells: Vec<String>| writeln!(out, "| {} |", cells.join(" | "));
    let heading = |column: &Column| escaped(&column.heading());
    let alignment = |column: &Column| if column.is_text { "---" } else { "--:" }.to_owned();
    line(table.columns.iter().map(heading).collect())?;
    line(table.columns.iter().map(alignment).collect())?;
    for group in &table.groups {
        if table.groups.len() > 1 {
            let mut cells = vec![format!("**{}**", escaped(&group.name))];
            cells.resize(table.columns.len(), String::new());
            line(cells)?;
        }
        for row in &group.rows {
            line(row.iter().map(marked).collect())?;
        }
    }
    writeln!(out)?;
    table.notes.iter().try_for_each(|note| writeln!(out, "{}\n", escaped(note)))
}

fn marked(cell: &Cell) -> String {
    if cell.leads { format!("**{}**", escaped(&cell.text)) } else { escaped(&cell.text) }
}

/// Text that stays text: no markup, link, table cell or formula can start in it.
pub(crate) fn escaped(text: &str) -> String {
    let mut escaped = String::new();
    for c in printable(text).chars() {
        escaped.extend(r"\`*_[]<>|&~#$@".contains(c).then_some('\\'));
        escaped.push(c);
    }
    escaped.replace("://", r"\://").replace("www.", r"www\.")
}
