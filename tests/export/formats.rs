//! Exports as text. `tests/rendering.py` compiles them and opens them in a browser.

use crate::common;
use crate::common::{check_text, files_in, open};
use lvec::{ExportOptions, Format};
use std::path::Path;
use unicode_width::UnicodeWidthStr;

const FORMATS: [Format; 6] = [
    Format::Text,
    Format::Latex,
    Format::Typst,
    Format::Html,
    Format::Ron,
    Format::Json,
];
const HADAMARD: &str = "tests/conformance/valid/hadamard.ron";

fn export(
    path: impl AsRef<Path>,
    change: impl FnOnce(&mut ExportOptions),
) -> Result<String, lvec::Error> {
    let mut options = ExportOptions::default();
    change(&mut options);
    lvec::export(&open(path), &options)
}

#[test]
fn a_tree_and_an_outline() {
    let file = "tests/conformance/valid/identity-on-a-sum.ron";
    insta::assert_snapshot!("tree", export(file, |_| {}).unwrap());
    insta::assert_snapshot!(
        "outline",
        export(file, |options| (options.width, options.ascii) =
            (Some(40), true))
        .unwrap()
    );
}

#[test]
fn every_kind_of_judgement_in_every_format_and_within_the_width() {
    for file in files_in("tests/conformance/valid") {
        let claims = common::check_file(&file).unwrap().claims;
        for format in FORMATS {
            let text = export(&file, |options| options.format = format).unwrap();
            match format {
                Format::Ron | Format::Json => {
                    assert_eq!(check_text(&text).unwrap().claims.len(), claims.len())
                }
                Format::Html => {
                    assert!(
                        claims
                            .iter()
                            .all(|claim| text.contains(&format!("[\"{}\",", claim.name)))
                    )
                }
                _ => assert_eq!(
                    text.matches(match format {
                        Format::Text => ", by D",
                        Format::Latex => "\\textbf{",
                        _ => "#strong(",
                    })
                    .count()
                        - usize::from(text.contains("textbf{where}")),
                    claims.len(),
                    "{format:?} of {file:?}"
                ),
            }
        }
        for (width, ascii) in [(60, true), (80, false), (140, false)] {
            let text = export(&file, |options| {
                (options.width, options.ascii) = (Some(width), ascii)
            })
            .unwrap();
            assert!(
                text.lines().all(|line| line.width() <= width)
                    && text.is_ascii() == ascii
                    && !text.contains('\x1b'),
                "{text}"
            );
        }
    }
}

#[test]
fn nothing_that_the_kernel_refuses_is_exported() {
    for format in FORMATS {
        let change = |options: &mut ExportOptions| {
            (options.format, options.claim) = (format, Some("H".to_owned()))
        };
        assert_eq!(
            export("tests/conformance/invalid/zero-summand-dropped.ron", change)
                .unwrap_err()
                .at(),
            Some("bad")
        );
    }
}

#[test]
fn one_claim_keeps_only_what_it_needs() {
    let part = export("derivations/hadamard.ron", |options| {
        (options.format, options.claim) = (Format::Ron, Some("true".to_owned()))
    })
    .unwrap();
    let checked = check_text(&part).unwrap();
    assert!(
        checked.claims.len() == 1 && checked.steps == 4 && !part.contains("False"),
        "{part}"
    );
    assert_eq!(
        export(HADAMARD, |options| options.claim =
            Some("absent".to_owned()))
        .unwrap_err()
        .reason(),
        "no-such-claim"
    );
}

#[test]
fn depth_limit_hidden_equiv_and_sharing() {
    let text = |change: fn(&mut ExportOptions)| {
        export(HADAMARD, |options| {
            options.claim = Some("H_plus".to_owned());
            change(options);
        })
        .unwrap()
    };
    let rules = |text: String| text.matches("─ ").count();
    assert_eq!(rules(text(|options| options.depth = Some(2))), 2);
    // All 30 steps but the 3 of `H true`, each once.
    assert_eq!(rules(text(|_| {})), 27);
    assert!(
        text(|_| {}).contains("─ ≡") && !text(|options| options.hide_equiv = true).contains("─ ≡")
    );
    assert!(text(|options| options.colour = true).contains("\x1b[36m"));
}

#[test]
fn users_text_stays_text() {
    let exported = FORMATS.map(|format| {
        export("tests/data/awkward-names.json", |options| {
            options.format = format
        })
        .unwrap()
    });
    assert!(
        exported
            .iter()
            .all(|text| !text.contains('\x1b') && text.contains('ж'))
    );
    let [_, latex, _, html, ron, _] = exported;
    assert_eq!(latex.matches("\\end{document}").count(), 1);
    assert!(html.matches("</script>").count() == 2 && !html.contains("<b>"));
    assert!(
        check_text(&ron).unwrap().claims[0]
            .name
            .starts_with("50% of $x_1")
    );
}
