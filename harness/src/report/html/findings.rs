//! The findings in words.

use maud::{Markup, html};

use crate::report::chapter::Chapter;
use crate::report::pareto::{self, Pareto};
use crate::results::{MethodResult, Status};

pub(super) fn findings(chapter: &Chapter, methods: &[&MethodResult]) -> Markup {
    let Pareto { beaten, .. } = Pareto::of(methods);
    let is_wrong = methods.iter().any(|method| method.status == Status::Wrong);
    html! {
        h3 { "What the run found" }
        @if chapter.findings.is_empty() {
            p { "The intervals bear out no finding on this document." }
        } @else {
            ul.findings { @for sentence in &chapter.findings { li { (sentence) } } }
        }
        @for note in &chapter.warnings { p.warning[is_wrong].note[!is_wrong] { (note) } }
        @if !beaten.is_empty() {
            details {
                summary { "What beats each index outside the Pareto set" }
                p.note { (pareto::RULE) }
                ul.columns {
                    @for (loser, victor) in beaten {
                        li { code { (loser.method) } " by " code { (victor.method) } }
                    }
                }
            }
        }
    }
}
