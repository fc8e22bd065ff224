//! Imports point one way: between the folders of `src/`, and between the files of each.

use regex::Regex;
use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

/// For each folder, its parts in their order. A part imports only from those before it.
const ORDERS: [(&str, &[&str]); 4] = [
    (
        "",
        &[
            "trusted",
            "diagnostic",
            "conventions",
            "tex",
            "notation",
            "calculus",
            "systems",
            "export",
            "session",
            "api",
            "cli",
        ],
    ),
    ("calculus", &["source", "circuit", "check", "builder"]),
    (
        "calculus/builder",
        &["egraph", "proof", "infer", "reduction", "judge"],
    ),
    (
        "systems",
        &[
            "standard",
            "formula",
            "reading",
            "confirm",
            "search",
            "blame",
            "builtin",
            "examples",
            "library",
            "lemmas",
            "hypotheses",
            "finding",
            "rewrites",
            "tree",
            "document",
            "rule_file",
        ],
    ),
];

/// Nothing in the first of a pair imports anything in the second, whatever their order allows.
const APART: [(&str, &str); 7] = [
    ("calculus", "systems"),
    ("systems", "calculus"),
    ("calculus", "trusted/systems"),
    ("systems", "trusted/calculus"),
    ("trusted/systems", "trusted/calculus"),
    ("trusted/calculus", "trusted/systems"),
    ("calculus/builder/egraph", "calculus/source"),
];

type Module = Vec<String>;

/// Each module with its code, less its comments. Tests may use anything.
fn modules() -> BTreeMap<Module, String> {
    let files = walkdir::WalkDir::new("src")
        .into_iter()
        .map(|entry| entry.unwrap().into_path());
    let read = |path: PathBuf| {
        let inner = path.strip_prefix("src").unwrap().with_extension("");
        let module = inner
            .iter()
            .map(|part| part.to_str().unwrap().to_owned())
            .filter(|part| part != "mod")
            .collect();
        let text = std::fs::read_to_string(path).unwrap();
        (
            module,
            text.lines()
                .filter(|line| !line.trim_start().starts_with("//"))
                .collect::<Vec<_>>()
                .join("\n"),
        )
    };
    let code = files.filter(|path| path.extension().is_some_and(|extension| extension == "rs"));
    code.map(read)
        .filter(|(module, _): &(Module, _)| {
            !module.contains(&"tests".to_owned()) && *module != ["lib"]
        })
        .collect()
}

/// The modules that one names. A name that a folder re-exports counts as its file's.
fn imports(module: &Module, modules: &BTreeMap<Module, String>) -> BTreeSet<Module> {
    let paths = Regex::new(r"\b((?:crate|super)(?:::\w+)*)(?:::\{([^}]*)\})?").unwrap();
    let mut found = BTreeSet::new();
    for path in paths.captures_iter(&modules[module]) {
        for last in path
            .get(2)
            .map_or("", |list| list.as_str())
            .split(',')
            .map(str::trim)
        {
            let mut target = module.clone();
            for part in path[1]
                .split("::")
                .chain([last])
                .filter(|part| !part.is_empty() && *part != "self")
            {
                match part {
                    "crate" => target.truncate(usize::from(module[0] == "cli")),
                    "super" => _ = target.pop(),
                    _ => target.push(part.to_owned()),
                }
            }
            // `pub(crate)` and `pub(super)` name nothing.
            if !path[0].contains("::") {
                continue;
            }
            let known = (0..=target.len()).rfind(|&length| modules.contains_key(&target[..length]));
            let Some(length) = known else {
                assert_eq!(
                    module[0], "cli",
                    "{module:?} goes through lib.rs for {target:?}"
                );
                continue;
            };
            let name = target.drain(length..).next().unwrap_or_default();
            let exporter =
                Regex::new(&format!(r"pub use (\w+)::(?:\{{[^}}]*)?\b{name}\b")).unwrap();
            target.extend(
                exporter
                    .captures(&modules[&target])
                    .filter(|_| !name.is_empty())
                    .map(|found| found[1].to_owned()),
            );
            found.insert(target);
        }
    }
    found
}

fn is_in(module: &Module, folder: &str) -> bool {
    Path::new(&module.join("/")).starts_with(folder)
}

/// The place of the part of a folder that holds a module.
fn rank(module: &Module, folder: &str, parts: &[&str]) -> Option<usize> {
    let part = module
        .get(Path::new(folder).iter().count())
        .filter(|_| is_in(module, folder))?;
    parts.iter().position(|own| own == part)
}

#[test]
fn every_part_has_its_place() {
    for (folder, parts) in ORDERS {
        let entries = std::fs::read_dir(Path::new("src").join(folder)).unwrap();
        let stem = |path: PathBuf| path.file_stem().unwrap().to_str().unwrap().to_owned();
        let mut found: BTreeSet<_> = entries.map(|entry| stem(entry.unwrap().path())).collect();
        found.retain(|name| name != "lib" && name != "mod");
        assert_eq!(found, parts.iter().map(|&part| part.to_owned()).collect());
    }
}

#[test]
fn imports_point_one_way_and_form_no_circle() {
    let modules = modules();
    let mut edges: BTreeMap<_, _> = modules
        .keys()
        .map(|module| (module.clone(), imports(module, &modules)))
        .collect();
    assert!(
        edges.values().map(BTreeSet::len).sum::<usize>() > 500,
        "the imports were not found"
    );
    for (module, targets) in &mut edges {
        for target in targets.iter() {
            for (folder, parts) in ORDERS {
                if let Some(own) = rank(module, folder, parts) {
                    assert!(
                        rank(target, folder, parts) <= Some(own),
                        "{module:?} imports {target:?}"
                    );
                }
            }
            for (one, other) in APART {
                assert!(
                    !is_in(module, one) || !is_in(target, other),
                    "{module:?} imports {target:?}"
                );
            }
        }
        // A module's own files may use what it defines for them.
        targets.retain(|target| !module.starts_with(target));
    }
    while let Some(leaf) = edges
        .iter()
        .find(|(_, targets)| targets.iter().all(|target| !edges.contains_key(target)))
    {
        edges.remove(&leaf.0.clone());
    }
    // What is left imports a circle, or is in one. Those that nothing left imports are not.
    while let Some(root) = edges
        .keys()
        .find(|module| edges.values().all(|targets| !targets.contains(*module)))
    {
        edges.remove(&root.clone());
    }
    assert!(
        edges.is_empty(),
        "these import each other: {:?}",
        edges.keys()
    );
}
