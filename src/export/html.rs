//! One self-contained page. The steps are data, and the script draws only those that are unfolded.

use super::bars::Bars;
use super::document::{Document, ShownClaim};
use crate::diagnostic::{printable, to_json};
use serde::Serialize;

pub const WIDTH: usize = 150;

/// Id, rule, label, side condition, judgement, premises.
type Step = (
    String,
    &'static str,
    String,
    String,
    String,
    Option<Vec<usize>>,
);

/// The shape that `page.js` reads.
#[derive(Serialize)]
struct Data {
    title: String,
    setting: Option<String>,
    /// Name, judgement, step, and for an audit the term before each step with its redex marked.
    claims: Vec<(String, String, Option<usize>, Vec<String>)>,
    steps: Vec<Step>,
    legend: Vec<[String; 2]>,
    state: Option<Bars>,
}

pub fn write(document: &Document, title: &str, state: Option<Bars>) -> String {
    let shown = |text: &str| printable(text).into_owned();
    let marked = |claim: &ShownClaim| {
        claim
            .chain
            .iter()
            .flat_map(|chain| &chain.links)
            .map(|link| link.marked.to_string())
            .collect()
    };
    let data = Data {
        state,
        title: shown(title),
        setting: document.setting.as_deref().map(shown),
        claims: document
            .claims
            .iter()
            .map(|claim| {
                (
                    shown(&claim.name),
                    claim.judgement.to_string(),
                    claim.node,
                    marked(claim),
                )
            })
            .collect(),
        steps: document
            .nodes
            .iter()
            .map(|node| {
                (
                    shown(&node.id),
                    node.rule,
                    node.label.to_string(),
                    node.side
                        .as_ref()
                        .map(ToString::to_string)
                        .unwrap_or_default(),
                    node.judgement.to_string(),
                    node.premises.clone(),
                )
            })
            .collect(),
        legend: document
            .legend
            .iter()
            .map(|entry| [entry.name.to_string(), entry.meaning.to_string()])
            .collect(),
    };
    format!(
        include_str!("page.html"),
        style = include_str!("page.css"),
        script = include_str!("page.js"),
        data = embedded(&data)
    )
}

/// Without `<`, no text can end the script element.
fn embedded(data: &impl Serialize) -> String {
    to_json(data).replace('<', "\\u003c")
}

/// The page of a check. `data` has the shape that `report.js` reads.
pub fn report(data: &impl Serialize) -> String {
    let style = [include_str!("page.css"), include_str!("report.css")].concat();
    format!(
        include_str!("report.html"),
        style = style,
        script = include_str!("report.js"),
        data = embedded(data)
    )
}
