//! Points or lines on two axes.

use maud::html;

use super::labels::{Patch, Spot, place};
use super::{Axis, Drawing, FONT, LEADER, ROW, RULE, Style};
use super::{legend, line, name_label, name_width, widest};
use crate::report::svg::{GREY, Point, Text, points, px};

/// A named point, or a line through several.
pub(in crate::report) struct Series {
    pub(in crate::report) name: String,
    pub(in crate::report) style: Style,
    pub(in crate::report) points: Vec<(f64, f64)>,
    /// For a single point, the low and the high corner of its two intervals.
    pub(in crate::report) spread: Option<[(f64, f64); 2]>,
}

pub(in crate::report) struct Plot {
    pub(in crate::report) x: Axis,
    pub(in crate::report) y: Axis,
    pub(in crate::report) series: Vec<Series>,
    pub(in crate::report) legend: Vec<(String, Style)>,
}

impl Plot {
    pub(in crate::report) fn draw(&self, width: f64) -> Drawing {
        const LEFT: f64 = 48.0;
        const TOP: f64 = 24.0;
        let series = Vec::from_iter(self.series.iter().filter(|series| !series.points.is_empty()));
        // The more leaders there are, the more room they need to fan out in.
        let fan = 14.0 + (series.len() as f64 * 0.8).min(width / 12.0);
        let margin = width - widest(series.iter().map(|series| &*series.name)) - 16.0;
        let (right, bottom) = (margin - fan, TOP + (series.len() as f64 * ROW).max(230.0));
        let point = |&(x, y): &(f64, f64)| Point {
            x: self.x.place(x, (LEFT, right)),
            y: self.y.place(y, (bottom, TOP)),
        };
        let courses: Vec<Vec<Point>> =
            series.iter().map(|series| series.points.iter().map(point).collect()).collect();

        let ends: Vec<Point> = courses.iter().filter_map(|course| course.last().copied()).collect();
        let has_lines = courses.iter().any(|course| course.len() > 1);
        let label = |(series, &end): (&&Series, &Point)| {
            let is_crowded = ends.iter().filter(|other| (other.x - end.x).abs() < 0.5).count() > 5;
            let may_stay = !has_lines && !is_crowded && end.x < right - 12.0;
            (end, may_stay.then(|| name_width(&series.name)))
        };
        let labels: Vec<_> = series.iter().zip(&ends).map(label).collect();
        let centre = Point { x: LEFT.midpoint(right), y: TOP.midpoint(bottom) };
        let spots =
            place(&labels, Patch { centre, width: right - LEFT, height: bottom - TOP }, margin);

        let (legend, height) = legend(&self.legend, width, bottom + 3.0 * ROW);
        let body = html! {
            (Text::new(&self.y.title, 0.0, 8.0, FONT))
            @for (tick, label) in &self.y.ticks {
                @let y = self.y.place(*tick, (bottom, TOP));
                (line((LEFT, y), (right, y), RULE, 1.0))
                (Text::new(label, LEFT - 5.0, y, FONT).flush_right().fill(GREY))
            }
            (self.x.horizontal((LEFT, right), TOP, bottom))
            @for (series, end) in series.iter().zip(&ends) {
                @if let Some([low, high]) = series.spread.map(|corners| corners.map(|at| point(&at))) {
                    (line((low.x, end.y), (high.x, end.y), series.style.colour(), 0.8))
                    (line((end.x, low.y), (end.x, high.y), series.style.colour(), 0.8))
                }
            }
            @for ((series, end), spot) in series.iter().zip(&ends).zip(&spots) {
                @match *spot {
                    Spot::Beside(at) => {
                        // A bar may pass behind a label.
                        @let room = name_width(&series.name);
                        rect x=(px(at.x - room / 2.0)) y=(px(at.y - FONT / 2.0)) width=(px(room))
                            height=(FONT) fill="#fff" fill-opacity="0.8" {}
                        (name_label(&series.name, at.x, at.y).centred())
                    }
                    Spot::Margin(at) => {
                        (line((end.x, end.y), (at.x, at.y), LEADER, 0.6))
                        (series.style.marker(Point { x: at.x + 5.0, ..at }))
                        (name_label(&series.name, at.x + 13.0, at.y))
                    }
                }
            }
            @for (series, course) in series.iter().zip(&courses) {
                @if course.len() > 1 {
                    polyline points=(points(course.iter().copied())) fill="none" stroke-width="1.3"
                        stroke=(series.style.colour()) stroke-dasharray=[series.style.dashes()] {}
                }
                @for &at in course { (series.style.marker(at)) }
            }
            (legend)
        };
        Drawing { width, height, body }
    }
}
