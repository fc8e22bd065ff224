//! Over the documents of all the cases: no verdict rests on which letters a rule has, and the printed rules give the same.

use lvec::{CheckOptions, Input, Status};
use regex::{Captures, Regex};

/// The text of each `a.tex` that is checked with no rules but its own.
fn documents() -> Vec<(String, String)> {
    let files = walkdir::WalkDir::new("tests/cases/systems")
        .sort_by_file_name()
        .into_iter()
        .flatten();
    let mut documents = Vec::new();
    for file in files.filter(|file| {
        file.path()
            .extension()
            .is_some_and(|extension| extension == "toml")
    }) {
        let case: toml::Table = std::fs::read_to_string(file.path())
            .unwrap()
            .parse()
            .unwrap();
        let text = case
            .get("files")
            .and_then(|files| files.get("a.tex")?.as_str());
        if let (Some(text), Some("lvec check --json a.tex")) = (text, case["run"].as_str()) {
            documents.push((file.path().display().to_string(), text.to_owned()));
        }
    }
    documents
}

fn check(text: &str, options: &CheckOptions) -> Option<lvec::Judged> {
    lvec::check_derivations(&Input::new("a.tex", text), options).ok()
}

/// By line. An axiom that is also a derivation is left out.
fn verdicts(judged: &lvec::Judged) -> Vec<(usize, Status)> {
    let is_rule = |line: usize| judged.rules.iter().any(|rule| rule.line == line);
    let trees = judged.derivations.iter().filter(|tree| !is_rule(tree.line));
    trees.map(|tree| (tree.line, tree.status)).collect()
}

/// The Latin letters, parted by the lines of the conventions that list them.
fn letters_by_role() -> Vec<Vec<char>> {
    let conventions = include_str!("../../src/conventions/conventions.txt");
    let roles = |letter: char| -> (bool, Vec<bool>) {
        let lists = conventions
            .lines()
            .filter(|line| !line.starts_with('#') && !line.starts_with("label"));
        (
            letter.is_uppercase(),
            lists
                .map(|line| line.split(' ').any(|item| item == letter.to_string()))
                .collect(),
        )
    };
    let mut letters: Vec<char> = ('a'..='z').chain('A'..='Z').collect();
    letters.sort_by_key(|&letter| roles(letter));
    letters
        .chunk_by(|&one, &other| roles(one) == roles(other))
        .map(<[char]>::to_vec)
        .collect()
}

#[test]
fn no_verdict_rests_on_the_letters_of_a_rule() {
    // A label, a word and a command keep their letters.
    let token = Regex::new(
        r"\\infer\[[^\]]*\]|\\(?:math[a-z]+|text[a-z]*|begin|end)\{[^}]*\}|\\[A-Za-z]+|[A-Za-z]+",
    )
    .unwrap();
    let classes = letters_by_role();
    let mut renamings = 0;
    for (seed, (name, text)) in documents().into_iter().enumerate() {
        let rng = &mut fastrand::Rng::with_seed(seed as u64);
        let Some(before) =
            check(&text, &CheckOptions::default()).filter(|judged| !judged.rules.is_empty())
        else {
            continue;
        };
        if text.contains("% lvec") || text.contains("ExplSyntax") {
            continue;
        }
        let tokens: Vec<&str> = token.find_iter(&text).map(|found| found.as_str()).collect();
        let is_in_label = |letter: char| {
            tokens.iter().any(|token| {
                token.starts_with("\\infer[")
                    && token
                        .split(|c: char| !c.is_alphabetic())
                        .any(|word| word == letter.to_string())
            })
        };
        let mut renamed = text.clone();
        for class in &classes {
            let (used, unused): (Vec<char>, Vec<char>) = class
                .iter()
                .partition(|letter| tokens.contains(&&*letter.to_string()));
            if let (Some(old), Some(new)) = (rng.choice(used), rng.choice(unused))
                && !is_in_label(old)
            {
                let exchange = |found: &Captures| {
                    if found[0] == old.to_string() {
                        new.to_string()
                    } else {
                        found[0].to_owned()
                    }
                };
                renamed = token.replace_all(&renamed, exchange).into_owned();
                renamings += 1;
            }
        }
        let after = check(&renamed, &CheckOptions::default()).unwrap();
        assert_eq!(verdicts(&before), verdicts(&after), "{name}\n{renamed}");
    }
    assert!(renamings > 100, "{renamings}");
}

#[test]
fn the_printed_rules_give_the_same_verdicts() {
    let mut count = 0;
    for (name, text) in documents() {
        let Ok(listing) = lvec::list_rules(&Input::new("a.tex", &text), &CheckOptions::default())
        else {
            continue;
        };
        let mut options = CheckOptions::default();
        options.system = Some("document".to_owned());
        let Some(by_drawn) = check(&text, &options) else {
            continue;
        };
        options.system = Some("given".to_owned());
        options.rules = vec![Input::new("a.rules", &listing)];
        let by_printed = check(&text, &options).unwrap_or_else(|| panic!("{name}\n{listing}"));
        assert_eq!(
            verdicts(&by_drawn),
            verdicts(&by_printed),
            "{name}\n{listing}"
        );
        count += 1;
    }
    assert!(count > 50, "{count}");
}
