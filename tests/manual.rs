//! The commands of the tutorial, of the README and of the pages on quantum programs and circuits print what those show.
//!
//! A `sh` block is run if a block with no language follows it. `…` there stands for any text. An `lvec` or `latex` block is a file, named on its first line.

use std::path::Path;
use std::process::Command;

fn shows(output: &str, expected: &str) -> bool {
    let pattern = regex::escape(expected)
        .replace("…\n", "(?:.*\n)*")
        .replace('…', ".*");
    regex::Regex::new(&format!("^{pattern}$"))
        .unwrap()
        .is_match(output)
}

fn follow(page: &str) -> usize {
    let folder = tempfile::tempdir().unwrap();
    std::os::unix::fs::symlink(
        std::fs::canonicalize("examples").unwrap(),
        folder.path().join("examples"),
    )
    .unwrap();
    let programs = Path::new(env!("CARGO_BIN_EXE_lvec")).parent().unwrap();
    let path = format!("{}:{}", programs.display(), std::env::var("PATH").unwrap());
    let blocks: Vec<_> = page
        .split("```")
        .skip(1)
        .step_by(2)
        .map(|block| block.split_once('\n').unwrap())
        .collect();
    let mut count = 0;
    for pair in blocks.windows(2) {
        match pair {
            [("lvec" | "latex", text), _] => {
                let name = text
                    .lines()
                    .next()
                    .unwrap()
                    .trim_start_matches(['/', '%', ' ']);
                std::fs::write(folder.path().join(name), text).unwrap();
            }
            [("sh", script), ("", expected)] => {
                let mut bash = Command::new("bash");
                bash.args(["-c", &format!("exec 2>&1\n{script}")]);
                let output = bash
                    .env("PATH", &path)
                    .current_dir(&folder)
                    .output()
                    .unwrap()
                    .stdout;
                let output = String::from_utf8(output).unwrap();
                assert!(shows(&output, expected), "{script}prints\n{output}");
                count += 1;
            }
            _ => {}
        }
    }
    count
}

#[test]
fn the_tutorial_prints_what_it_shows() {
    let page = include_str!("../docs/tutorial.md");
    assert_eq!(follow(page), page.matches("```sh").count());
}

#[test]
fn the_tutorial_on_trees_prints_what_it_shows() {
    let page = include_str!("../docs/trees-tutorial.md");
    assert_eq!(follow(page), page.matches("```sh").count());
}

/// How a code host names the place of a heading.
fn anchor(heading: &str) -> String {
    let words = heading.trim_start_matches('#').trim().to_lowercase();
    words
        .replace(' ', "-")
        .replace(|c: char| !c.is_alphanumeric() && c != '-', "")
}

#[test]
fn each_link_leads_to_a_file_and_a_heading() {
    let link = regex::Regex::new(r"\]\(([\w./-]*)(?:#([\w-]+))?\)").unwrap();
    let mut pages = crate::common::files_in("docs");
    pages.extend(["README.md", "CONTRIBUTING.md"].map(Into::into));
    pages.retain(|page| page.extension().is_some_and(|extension| extension == "md"));
    for page in pages {
        for found in link.captures_iter(&std::fs::read_to_string(&page).unwrap()) {
            let target = match &found[1] {
                "" => page.clone(),
                path if path.contains(['.', '/']) => page.with_file_name(path),
                _ => continue,
            };
            assert!(target.exists(), "{page:?} has {}", &found[0]);
            if let Some(wanted) = found.get(2) {
                let text = std::fs::read_to_string(target).unwrap();
                let mut headings = text.lines().filter(|line| line.starts_with('#'));
                assert!(
                    headings.any(|it| anchor(it) == wanted.as_str()),
                    "{page:?} has {}",
                    &found[0]
                );
            }
        }
    }
}

#[test]
fn the_other_pages_print_what_they_show() {
    assert_eq!(follow(include_str!("../docs/quantum.md")), 2);
    assert_eq!(follow(include_str!("../docs/systems.md")), 1);
    assert_eq!(follow(include_str!("../docs/rules.md")), 1);
    assert_eq!(follow(include_str!("../README.md")), 2);
    assert_eq!(follow(include_str!("../docs/circuits.md")), 1);
}
