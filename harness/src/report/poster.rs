//! `--format svg`: each document's findings and its families' charts, as one picture.

use std::io::{self, Write};

use maud::html;
use twiglab_model::Family;

use super::chapter::{caption, provenance, warnings};
use super::family_charts::chart;
use super::figures::Figure;
use super::findings::sentences;
use super::svg::{self, GREY, Sheet, Text};
use crate::results::Results;

const PANEL: f64 = 470.0;
const GUTTER: f64 = 28.0;

pub(super) fn write(results: &Results, out: &mut dyn Write) -> io::Result<()> {
    let mut sheet = Sheet::new(2.0 * PANEL + GUTTER);
    for dataset in &results.datasets {
        let methods = Vec::from_iter(results.on(dataset));
        sheet.paragraph(&caption(dataset), 15.0, Text::bold);
        for sentence in sentences(&methods).into_iter().chain(warnings(dataset, &methods)) {
            sheet.paragraph(&sentence, 10.5, |text| text);
        }
        let charts =
            Family::ALL.map(|family| Some(panel(family, &chart(family, &methods, PANEL)?)));
        for panels in Vec::from_iter(charts.into_iter().flatten()).chunks(2) {
            let body = html! {
                @for (at, panel) in panels.iter().enumerate() {
                    (svg::shifted(at as f64 * (PANEL + GUTTER), 8.0, &panel.body()))
                }
            };
            sheet.add(panels.iter().map(Sheet::height).fold(0.0, f64::max), &body);
        }
    }
    for (name, value) in provenance(results) {
        sheet.paragraph(&format!("{name}: {value}"), 9.0, |text| text.fill(GREY));
    }
    out.write_all(sheet.finish("XML structural indexes, family by family").as_bytes())
}

fn panel(family: Family, Figure { title, caption, drawing }: &Figure) -> Sheet {
    let mut panel = Sheet::new(PANEL);
    panel.paragraph(&format!("{title}: {}", family.name()), 13.0, Text::bold);
    panel.paragraph(&format!("{caption} Bars are 95% intervals."), 10.0, |text| text.fill(GREY));
    panel.add(drawing.height, &drawing.body);
    panel
}
