//! One self-contained page. The steps are data, and the script draws only those that are unfolded.

use super::document::Document;
use super::pieces::plain_label;
use crate::diagnostic::{printable, to_json};
use serde::Serialize;

pub const WIDTH: usize = 150;

/// Id, rule, label, side condition, judgement, premises.
type Step = (String, &'static str, String, String, String, Option<Vec<usize>>);

/// The shape that `page.js` reads.
#[derive(Serialize)]
struct Data {
    title: String,
    setting: Option<String>,
    /// Name, judgement, step.
    claims: Vec<(String, String, usize)>,
    steps: Vec<Step>,
    legend: Vec<[String; 2]>,
}

pub fn write(document: &Document, title: &str) -> String {
    let shown = |text: &str| printable(text).into_owned();
    let data = Data {
        title: shown(title),
        setting: document.setting.as_deref().map(shown),
        claims: document
            .claims
            .iter()
            .map(|claim| (shown(&claim.name), shown(&claim.judgement.plain()), claim.node))
            .collect(),
        steps: document
            .nodes
            .iter()
            .map(|node| {
                (
                    shown(&node.id),
                    node.rule,
                    plain_label(node),
                    shown(&node.side.plain()),
                    shown(&node.judgement.plain()),
                    node.premises.clone(),
                )
            })
            .collect(),
        legend: document.legend.iter().map(|entry| [shown(&entry.name), shown(&entry.text)]).collect(),
    };
    // Without `<`, no text can end the script element.
    let data = to_json(&data).replace('<', "\\u003c");
    format!(
        include_str!("page.html"),
        style = include_str!("page.css"),
        script = include_str!("page.js"),
        data = data
    )
}
