//! A table that `sort.js` makes sortable.

use maud::{Markup, html};

use crate::report::table::{Cell, Table};

/// The table with its subheadings as a column, so that rows can be sorted across them.
pub(super) fn sortable(table: &Table) -> Markup {
    framed(table, true)
}

/// A table whose rows have an order of their own.
pub(super) fn plain(table: &Table) -> Markup {
    framed(table, false)
}

fn framed(table: &Table, is_sortable: bool) -> Markup {
    let is_grouped = table.groups.iter().any(|group| !group.name.is_empty());
    let Some((first, columns)) = table.columns.split_first() else { return html! {} };
    let spans = || columns.chunk_by(|left, right| left.span == right.span);
    html! {
        div.scroll tabindex="0" role="region" aria-label=(table.title) {
            table.figures.sortable[is_sortable] {
                thead {
                    @if columns.iter().any(|column| !column.span.is_empty()) {
                        tr.spans {
                            td {} @if is_grouped { td {} }
                            @for span in spans() {
                                @if span[0].span.is_empty() {
                                    td colspan=(span.len()) {}
                                } @else {
                                    th colspan=(span.len()) { span { (span[0].span) } }
                                }
                            }
                        }
                    }
                    tr {
                        th.text scope="col" { (first.name) }
                        @if is_grouped { th.text scope="col" { "family" } }
                        @for column in columns { th.text[column.is_text] scope="col" { (column.name) } }
                    }
                }
                tbody {
                    @for group in &table.groups {
                        @for (name, cells) in group.rows.iter().filter_map(|row| row.split_first()) {
                            tr {
                                th scope="row" { (name.text) }
                                @if is_grouped { td.text.quiet { (group.name) } }
                                @for (Cell { text, value, leads }, column) in cells.iter().zip(columns) {
                                    @if column.is_text {
                                        td.text.quiet[column.name == "survey"] { (text) }
                                    } @else {
                                        td.leads[*leads] data-v=[value.map(|value| value as f32)] { (text) }
                                    }
                                }
                            }
                        }
                    }
                }
            }
        }
        @for note in &table.notes { p.note { (note) } }
    }
}
