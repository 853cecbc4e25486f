//! A table as plain text cells, for each format to lay out and escape in its own way.

/// A table whose first column names its rows.
#[derive(Clone, Debug, Default)]
pub(crate) struct Table {
    pub(crate) title: String,
    pub(crate) columns: Vec<Column>,
    pub(crate) groups: Vec<Group>,
    /// What the columns mean, and why a row lacks figures.
    pub(crate) notes: Vec<String>,
}

/// A column's heading. Neighbours with the same `span` share it as a heading above their own.
#[derive(Clone, Debug, Default)]
pub(crate) struct Column {
    pub(crate) span: String,
    pub(crate) name: String,
    /// Whether it holds words, which align left, and not figures.
    pub(crate) is_text: bool,
}

/// Rows under one subheading, which may be empty.
#[derive(Clone, Debug, Default)]
pub(crate) struct Group {
    pub(crate) name: String,
    pub(crate) rows: Vec<Vec<Cell>>,
}

/// What a reader sees, and the figure behind it.
#[derive(Clone, Debug, Default)]
pub(crate) struct Cell {
    pub(crate) text: String,
    pub(crate) value: Option<f64>,
    /// Whether it is the best of its column, or ties with that.
    pub(crate) leads: bool,
}

impl Table {
    /// Adds a row, under the last subheading if that is `group`.
    pub(crate) fn push(&mut self, group: &str, row: Vec<Cell>) {
        match self.groups.last_mut() {
            Some(last) if last.name == group => last.rows.push(row),
            _ => self.groups.push(Group { name: group.to_owned(), rows: vec![row] }),
        }
    }

    pub(crate) fn rows(&self) -> impl Iterator<Item = &Vec<Cell>> {
        self.groups.iter().flat_map(|group| &group.rows)
    }

    /// The same table with only some columns.
    pub(crate) fn keeping(&self, is_kept: impl Fn(usize) -> bool) -> Self {
        fn kept<T: Clone>(all: &[T], is_kept: impl Fn(usize) -> bool) -> Vec<T> {
            (0..all.len()).filter(|&at| is_kept(at)).map(|at| all[at].clone()).collect()
        }
        let group = |Group { name, rows }: &Group| Group {
            name: name.clone(),
            rows: rows.iter().map(|row| kept(row, &is_kept)).collect(),
        };
        Self {
            title: self.title.clone(),
            columns: kept(&self.columns, &is_kept),
            groups: self.groups.iter().map(group).collect(),
            notes: self.notes.clone(),
        }
    }

    /// The columns, in runs that share a span.
    pub(crate) fn spans(&self) -> impl Iterator<Item = &[Column]> {
        self.columns.chunk_by(|left, right| left.span == right.span)
    }
}

impl Column {
    pub(crate) fn text(name: &str) -> Self {
        Self { span: String::new(), name: name.to_owned(), is_text: true }
    }

    pub(crate) fn figure(span: &str, name: &str) -> Self {
        Self { span: span.to_owned(), name: name.to_owned(), is_text: false }
    }

    /// Its heading in one line.
    pub(crate) fn heading(&self) -> String {
        format!("{} {}", self.span, self.name).trim().to_owned()
    }
}

impl Cell {
    pub(crate) fn text(text: impl Into<String>) -> Self {
        Self { text: text.into(), ..Self::default() }
    }

    /// A figure in its unit, or a dash if it was not measured.
    pub(crate) fn figure(value: Option<f64>, unit: fn(f64) -> String) -> Self {
        Self { text: value.map_or("-".to_owned(), unit), value, leads: false }
    }
}
