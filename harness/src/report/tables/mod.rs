//! The tables of one document.

pub(super) mod details;
pub(super) mod families;
pub(super) mod survey;

use super::criteria::Criterion;
use super::table::{Cell, Column, Table};
use super::units::Unit;
use crate::estimate::Estimate;
use crate::results::{MethodResult, Status};

fn titled(title: &str, columns: impl IntoIterator<Item = Column>) -> Table {
    let columns = [Column::text("method")].into_iter().chain(columns).collect();
    Table { title: title.to_owned(), columns, ..Table::default() }
}

fn row(method: &MethodResult, cells: impl IntoIterator<Item = Cell>) -> Vec<Cell> {
    let flag = if method.status == Status::Ok { "" } else { " !" };
    [Cell::text(format!("{}{flag}", method.method))].into_iter().chain(cells).collect()
}

/// How a table writes a figure: with its margin or without.
type Spelling = fn(Unit, Estimate) -> String;

fn cell(criterion: &Criterion, method: &MethodResult, spell: Spelling) -> Cell {
    let Some(figure) = criterion.of(method) else { return Cell::text("-") };
    let star = if (criterion.is_rebuilt)(method, &criterion.name) { "*" } else { "" };
    Cell { text: spell(criterion.unit, figure) + star, value: Some(figure.value), leads: false }
}

/// A row for each method under its family, and a column for each criterion that some method has.
fn by_criteria(
    title: &str,
    methods: &[&MethodResult],
    criteria: &[Criterion],
    spell: Spelling,
) -> Table {
    let mut table = titled(title, criteria.iter().map(|c| Column::figure(c.span, &c.name)));
    for method in methods {
        table.push(&method.family, row(method, criteria.iter().map(|c| cell(c, method, spell))));
    }
    table.keeping(|at| at == 0 || table.rows().any(|row| row[at].value.is_some()))
}
