//! `lvec lsp`, spoken to as an editor does.

use crate::common;
use crate::common::client;

use client::Client;
use serde_json::{Value, json};

const URI: &str = "file:///nowhere/a.lvec";

fn span(range: &Value) -> [u64; 4] {
    [
        "/start/line",
        "/start/character",
        "/end/line",
        "/end/character",
    ]
    .map(|at| range.pointer(at).unwrap().as_u64().unwrap())
}

fn lines(diagnostics: &[Value]) -> Vec<u64> {
    diagnostics.iter().map(|it| span(&it["range"])[0]).collect()
}

fn texts<'v>(list: &'v Value, key: &str) -> Vec<&'v str> {
    list.as_array()
        .unwrap()
        .iter()
        .map(|it| it[key].as_str().unwrap())
        .collect()
}

fn hover(client: &mut Client, uri: &str, place: [u32; 2]) -> String {
    client.at("hover", uri, place)["contents"]["value"]
        .as_str()
        .unwrap_or_default()
        .to_owned()
}

/// The text after the action whose title holds `title`.
fn acted(client: &mut Client, text: &str, place: [u32; 2], title: &str) -> String {
    let actions = client.at("codeAction", URI, place);
    let action = actions
        .as_array()
        .unwrap()
        .iter()
        .find(|it| it["title"].as_str().unwrap().contains(title));
    let edits =
        action.unwrap_or_else(|| panic!("no {title} at {place:?} in {actions}"))["edit"]["changes"]
            [URI]
            .as_array()
            .unwrap()
            .clone();
    let mut units: Vec<u16> = text.encode_utf16().collect();
    for edit in edits.iter().rev() {
        let offset = |line, column| {
            text.split_inclusive('\n')
                .take(line as usize)
                .flat_map(str::encode_utf16)
                .count()
                + column as usize
        };
        let [a, b, c, d] = span(&edit["range"]);
        units.splice(
            offset(a, b)..offset(c, d),
            edit["newText"].as_str().unwrap().encode_utf16(),
        );
    }
    String::from_utf16(&units).unwrap()
}

#[test]
fn every_fault_is_placed_in_utf16() {
    let mut client = Client::start(&["--stdio"]);
    let found = client.open(URI, "\u{feff}let a = ;\r\nlet 𝑥e\u{301} = \\y. y; let b = missing;\r\nproof p: x: A |- x : B;\rlet c = H;");
    assert_eq!(
        found
            .iter()
            .map(|it| span(&it["range"]))
            .take(2)
            .collect::<Vec<_>>(),
        [[0, 9, 0, 10], [1, 26, 1, 33]]
    );
    assert_eq!(lines(&found), [0, 1, 2, 3]);
    assert!(
        found[3]["message"]
            .as_str()
            .unwrap()
            .contains("import prelude"),
        "{found:?}"
    );
    assert!(client.change(URI, "type A = B;").is_empty());
    let circuit =
        "OPENQASM 2.0;\nqreg e\u{301}\u{301}[2]; h r[0];\ngate g a { nope a; }\ng q;\nx s;\n"
            .replace("e\u{301}\u{301}[2];", "q[2]; /* e\u{301}𝑥 */");
    let found = client.open("file:///nowhere/a.qasm", &circuit);
    assert_eq!(
        (lines(&found), span(&found[0]["range"])),
        (vec![1, 2, 4], [1, 24, 1, 25])
    );
}

#[test]
fn the_editor_and_the_command_line_agree() {
    let mut client = Client::start(&[]);
    for path in [
        common::files_in("tests/data/written"),
        common::files_in("examples"),
    ]
    .concat()
    {
        let (path, input) = (path.canonicalize().unwrap(), common::open(&path));
        let Ok(judged) = lvec::check_derivations(&input, &Default::default()) else {
            continue;
        };
        let faults = judged
            .faults
            .iter()
            .chain(judged.derivations.iter().flat_map(|it| &it.faults));
        let expected: std::collections::BTreeSet<_> = faults
            .filter(|it| it.file() == Some(input.name()))
            .map(|it| it.line().unwrap() as u64 - 1)
            .collect();
        let mut found = client.open(&format!("file://{}", path.display()), input.text());
        found.retain(|it| it["severity"] == 1 && it["relatedInformation"].is_null());
        assert_eq!(expected, lines(&found).into_iter().collect(), "{path:?}");
    }
}

#[test]
fn latex_is_judged_for_its_trees_alone_and_a_part_within_its_whole() {
    let mut client = Client::start(&[]);
    assert!(
        client
            .open(
                "file:///nowhere/prose.tex",
                "\\input{missing} $x : {$ \\undefined"
            )
            .is_empty()
    );
    let tree = r"\begin{prooftree} \hypo{x : A \ent x : A} \infer1{\ent \lambda x. x : A \to A} \end{prooftree}";
    let part = "file:///nowhere/part.tex";
    let whole = "file:///nowhere/whole.tex";
    assert!(!client.open(part, tree).is_empty());
    assert!(
        client
            .open(whole, "\\newcommand\\ent{\\vdash}\n\\input{part}")
            .is_empty()
    );
    assert!(client.diagnostics(part).is_empty());
    assert!(hover(&mut client, part, [0, 66]).contains("by →I"));
    assert_eq!(
        client.change(part, &tree.replace(r"\to A", r"\to B")).len(),
        1
    );
    let found = client.diagnostics(whole);
    assert_eq!(
        (
            span(&found[0]["range"]),
            &found[0]["relatedInformation"][0]["location"]["uri"]
        ),
        ([1, 7, 1, 11], &json!(part))
    );
    assert!(
        client
            .open(
                "file:///nowhere/b.tex",
                "\\newcommand\\ent{\\vdash}\\input{c}"
            )
            .is_empty()
    );
    assert!(
        client
            .open(
                "file:///nowhere/c.tex",
                &format!("% !TEX root = b.tex\n{tree}")
            )
            .is_empty()
    );
}

#[test]
fn imports_see_buffers_and_follow_them() {
    let mut client = Client::start(&[]);
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("my lib.lvec"), r"let other = \x. x;").unwrap();
    let [main, library] = ["main", "my%20lib"].map(|name| {
        format!(
            "file://{}/{name}.lvec",
            folder.path().canonicalize().unwrap().display()
        )
    });
    assert_eq!(
        lines(&client.open(&main, "import \"my lib.lvec\";\nlet a = k;")),
        [1]
    );
    assert_eq!(client.at("definition", &main, [0, 10])["uri"], library);
    assert!(client.open(&library, "\nlet k = \\x y. x;").is_empty());
    assert!(client.diagnostics(&main).is_empty());
    let target = client.at("definition", &main, [1, 8]);
    assert_eq!(
        (&target["uri"], span(&target["range"])),
        (&json!(library), [1, 4, 1, 5])
    );
    client.change(&library, "let k = ;");
    assert_eq!(lines(&client.diagnostics(&main))[0], 0);
    client.notify(
        "textDocument/didClose",
        json!({"textDocument": {"uri": library}}),
    );
    assert!(client.diagnostics(&library).is_empty());
    assert_eq!(lines(&client.diagnostics(&main)), [1]);
}

const SOURCE: &str = r"import prelude;
let broken = ;
type Pair = forall X. X -> X; // a comment
let back = H plus;
let twice = \f x. 2 * f (f x) + x;
proof p:
  |- \x. x : A -> A by arrowI {
    x: A |- x : A by equiv {
      x: A |- x : B; } }
let last : Pair = \z. z;
";

#[test]
fn names_and_lines_are_explained_below_an_error() {
    let mut client = Client::start(&[]);
    client.open(URI, SOURCE);
    for (place, expected) in [
        ([3, 5], "back : True + 0·False"),
        ([3, 14], "plus : Plus"),
        ([4, 32], "x : X"),
        ([9, 12], "type Pair = ∀X. X → X"),
        (
            [6, 13],
            "⊢ λx. x : A → A\n```\nby →I; the derivation as a whole is wrong",
        ),
        ([6, 25], "by →I"),
        ([8, 12], "not shown to follow"),
    ] {
        let found = hover(&mut client, URI, place);
        assert!(found.contains(expected), "{place:?}: {found}");
    }
    assert_eq!(
        span(&client.at("definition", URI, [4, 25])["range"]),
        [4, 13, 4, 14]
    );
    assert!(client.at("definition", URI, [3, 11]).is_null());
    assert_eq!(
        texts(&client.at("documentSymbol", URI, [0, 0]), "name"),
        ["broken", "Pair", "back", "twice", "p", "last"]
    );
    let hints = client.at("inlayHint", URI, [99, 0]);
    assert_eq!(
        (
            texts(&hints, "label")[0],
            texts(&hints, "label").len(),
            &hints[0]["position"]["character"]
        ),
        (": True + 0·False", 2, &json!(8))
    );
    let offered = client.at("completion", URI, [4, 22]);
    assert_eq!(
        ["f", "back", "plus", "Pair", "let", "last", "z"]
            .map(|name| texts(&offered, "label").contains(&name)),
        [true, true, true, true, true, false, false]
    );
    assert!(texts(&client.at("completion", URI, [6, 23]), "label").contains(&"arrowI"));
    let data = client.at("semanticTokens/full", URI, [0, 0])["data"].take();
    let mut place = [0; 2];
    let legend = &client.capabilities["semanticTokensProvider"]["legend"]["tokenTypes"];
    let tokens: Vec<_> = serde_json::from_value::<Vec<usize>>(data)
        .unwrap()
        .chunks(5)
        .map(|token| {
            place = [
                place[0] + token[0],
                if token[0] == 0 { place[1] } else { 0 } + token[1],
            ];
            (
                &SOURCE.lines().nth(place[0]).unwrap()[place[1]..][..token[2]],
                legend[token[3]].as_str().unwrap(),
            )
        })
        .collect();
    for token in [
        ("let", "keyword"),
        ("Pair", "type"),
        ("X", "typeParameter"),
        ("// a comment", "comment"),
        ("H", "function"),
        ("f", "parameter"),
        ("arrowI", "macro"),
    ] {
        assert!(tokens.contains(&token), "{token:?} is not in {tokens:?}");
    }
    assert!(!tokens.contains(&("X", "function")));
}

#[test]
fn actions_leave_a_file_that_checks() {
    let mut client = Client::start(&[]);
    let mut text = "import prelude;\r\nlet 𝑓 = λx → x;\r\nlet back = H plus; // c\r\nproof p:\r\n  y: B |- \\x. 2 * x : A -> 2 * A;\r\n".to_owned();
    assert_eq!(client.open(URI, &text).len(), 1);
    for (place, title, expected) in [
        ([1, 0], "corrected", "λx"),
        (
            [4, 12],
            "Expand this leaf",
            "by scaleI {\r\n      y: B, x: A ⊢ x : A  by ax; } }",
        ),
        (
            [2, 5],
            "inferred type",
            "let back : True + 0·False = H plus;",
        ),
        (
            [2, 5],
            "Expand `back`",
            "// c\r\nproof back_typing:\r\n  ⊢ back : True + 0·False  by arrowE",
        ),
    ] {
        text = acted(&mut client, &text, place, title);
        assert!(
            text.replace("x: A, y: B", "y: B, x: A").contains(expected),
            "{text}"
        );
        assert!(client.change(URI, &text).is_empty(), "{text}");
    }
}

#[test]
fn each_definition_of_the_examples_expands() {
    for path in common::files_in("examples")
        .into_iter()
        .filter(|path| path.extension().unwrap() == "lvec")
    {
        let input = common::open(&path);
        let session = lvec::Session::default();
        let statements = session.statements(&input, &Default::default()).unwrap();
        let is_small = |it: &&lvec::Statement| {
            input.text()[it.span.clone()].starts_with("let") && !input.text().contains("mat ")
        };
        for statement in statements.iter().filter(is_small).take(8) {
            // What comes later would only be derived again for each rewrite.
            let so_far =
                lvec::Input::new(input.name(), &input.text()[..statement.span.end]).at(&path);
            let rewrites = session
                .rewrites(
                    &so_far,
                    statement.span.start..statement.span.start,
                    &Default::default(),
                )
                .unwrap();
            assert!(
                rewrites.iter().any(|it| it.title.starts_with("Expand")),
                "{path:?}: {}",
                &input.text()[statement.span.clone()]
            );
        }
    }
}

#[test]
fn certificates_and_circuits_are_served() {
    let mut client = Client::start(&[]);
    let uri = "file:///nowhere/c.ron";
    let text = common::certificate(
        "",
        &[
            "Ax(var: `x`, type: `A`)",
            "ArrowI(of: `1`, var: `x`, type: `A`)",
        ],
        "|- λx. x : A -> A",
    );
    assert!(client.open(uri, &text).is_empty());
    assert!(hover(&mut client, uri, [2, 26]).contains("x: A ⊢ x : A\nby Ax"));
    assert_eq!(
        span(&client.at("definition", uri, [2, 26])["range"]),
        [1, 6, 1, 7]
    );
    assert_eq!(
        lines(&client.change(uri, &text.replace("type: \"A\"))", "type: \"A + A\"))"))),
        [1]
    );
    let uri = "file:///nowhere/c.qasm";
    assert!(
        client
            .open(
                uri,
                "qreg q[2];\ngate bell a, b { h a; cx a, b; }\nbell q[0], q[1];"
            )
            .is_empty()
    );
    assert!(hover(&mut client, uri, [2, 1]).contains("gate bell a, b"));
    assert_eq!(
        texts(&client.at("documentSymbol", uri, [0, 0]), "name"),
        ["q", "bell"]
    );
}

#[test]
fn a_newer_text_ends_the_work_on_an_older_one() {
    // With no limit on work, the first text would take days.
    let mut client = Client::start(&["--max-work", "1000000000000000000"]);
    client.send_open(
        URI,
        r"let a = sqrt(170141183460469231731687303715884105727 * 618970019642690137449562111) * \x. x;",
    );
    let waiting = client.ask(
        "textDocument/documentSymbol",
        json!({"textDocument": {"uri": URI}}),
    );
    assert_eq!(client.open("file:///nowhere/b.lvec", "let b = ;").len(), 1);
    assert!(client.change(URI, r"let a = \x. x;").is_empty());
    client.notify("$/cancelRequest", json!({"id": waiting}));
    assert_eq!(
        client.await_message(|it| it["id"] == waiting)["error"]["code"],
        -32800
    );
}

#[test]
fn nothing_ends_the_server_but_exit() {
    let mut client = Client::start(&["--max-depth", "20000", "--max-work", "3000000"]);
    client.write(
        b"\xff\xfe no header\r\n\r\nContent-Length: 99999999999999999999\r\n\r\nContent-Length: -1\r\n\r\n{}",
    );
    for (body, code) in [
        ("{\"id\": 1,", -32700),
        (&"[".repeat(100_000), -32700),
        ("[]", -32600),
        (r#"{"id": 1.5, "method": "x"}"#, -32600),
    ] {
        client.frame(body);
        assert_eq!(
            client.await_message(|it| it["error"].is_object())["error"]["code"],
            code
        );
    }
    client.notify("textDocument/didOpen", json!(7));
    client.notify(
        "textDocument/didChange",
        json!({"textDocument": {"uri": "file:///closed", "version": 1}, "contentChanges": [{"text": ""}]}),
    );
    assert_eq!(
        client.request("unknown", json!({}))["error"]["code"],
        -32601
    );
    assert_eq!(
        client.open(URI, &format!("let a = {};", "(".repeat(100_000)))[0]["code"],
        "depth"
    );
    assert_eq!(
        client.request("textDocument/hover", json!({"textDocument": {"uri": URI}}))["error"]["code"],
        -32602
    );
    let mut random = fastrand::Rng::with_seed(13);
    for path in [
        "examples/written.lvec",
        "examples/notes.tex",
        "examples/circuits/grover.qasm",
        "derivations/identity.ron",
        "examples/matrices.lvec",
    ] {
        let uri = format!("file:///nowhere/{path}");
        client.open(&uri, common::open(path).text());
        for version in 1..30 {
            let line = random.u32(..30);
            let character = random.u32(..60);
            let range = json!({"start": {"line": line, "character": character}, "end": {"line": line, "character": character + random.u32(..4)}});
            let change = json!({"range": range, "text": random.choice(["", "𝑥", "{", "}", "\"", ";", "\r\n", "\\", "e\u{301}", "/"]).unwrap()});
            client.notify(
                "textDocument/didChange",
                json!({"textDocument": {"uri": uri, "version": version}, "contentChanges": [change]}),
            );
            assert!(
                client
                    .diagnostics(&uri)
                    .iter()
                    .all(|it| it["code"] != "internal")
            );
            for method in [
                "hover",
                "definition",
                "completion",
                "documentSymbol",
                "semanticTokens/full",
                "inlayHint",
                "codeAction",
            ] {
                client.at(
                    method,
                    &uri,
                    [
                        line,
                        if version % 9 == 0 {
                            u32::MAX
                        } else {
                            character
                        },
                    ],
                );
            }
        }
    }
    assert!(client.request("shutdown", Value::Null)["error"].is_null());
    client.notify("exit", Value::Null);
    assert!(client.server.wait().unwrap().success());
}

#[test]
fn a_request_is_answered_for_the_text_that_it_came_after() {
    let mut client = Client::start(&[]);
    client.send_open(URI, r"let before = \x. x;");
    let asked = client.ask(
        "textDocument/documentSymbol",
        json!({"textDocument": {"uri": URI}}),
    );
    client.change(URI, r"let after = \x. x;");
    assert_eq!(
        texts(
            &client.await_message(|it| it["id"] == asked)["result"],
            "name"
        ),
        ["before"]
    );
}

#[test]
fn a_plain_client_gets_plain_answers() {
    let mut client = Client::start_with(
        &[],
        json!({"capabilities": {"workspace": {"applyEdit": true}}}),
    );
    assert_eq!(client.capabilities["codeActionProvider"], true);
    client.open(URI, r"let id = \x. x;");
    assert_eq!(
        client.at("hover", URI, [0, 4])["contents"],
        json!({"kind": "plaintext", "value": "id : ∀Z. Z → Z"})
    );
    assert_eq!(
        client.at("documentSymbol", URI, [0, 0])[0]["location"]["uri"],
        URI
    );
    let command = client.at("codeAction", URI, [0, 4])[0].take();
    assert!(client.request("workspace/executeCommand", command)["error"].is_null());
    let asked = client.await_message(|it| it["method"] == "workspace/applyEdit");
    assert!(
        asked["params"]["edit"]["changes"][URI].is_array(),
        "{asked}"
    );
}

#[test]
fn a_project_is_followed_on_the_disk() {
    let folder = tempfile::tempdir().unwrap();
    let top = folder.path().canonicalize().unwrap();
    let uri = |name: &str| format!("file://{}/{name}", top.display());
    let watching = json!({"didChangeWatchedFiles": {"dynamicRegistration": true, "relativePatternSupport": true}});
    let mut client = Client::start_with(
        &[],
        json!({"rootUri": uri("book"), "capabilities": {"workspace": watching}}),
    );
    let next_pattern = |client: &mut Client| {
        let mut asked = client.await_message(|it| it["method"] == "client/registerCapability");
        asked["params"]["registrations"][0]["registerOptions"]["watchers"][0]["globPattern"].take()
    };
    assert_eq!(next_pattern(&mut client), "**/*");

    let tree = r"\[ \infer{\vdash \lambda x.x : \ty \to A}{\infer{x:A \vdash x:A}{}} \]";
    std::fs::create_dir_all(top.join("book/ch")).unwrap();
    std::fs::create_dir_all(top.join("style")).unwrap();
    std::fs::write(top.join("book/ch/one.tex"), tree).unwrap();
    std::fs::write(
        top.join("style/macros.tex"),
        r"\usepackage{proof}\def\ty{A}",
    )
    .unwrap();
    let chapter = format!("FILE://LOCALHOST{}/book/ch/one.tex", top.display());
    assert_eq!(client.open(&chapter, tree).len(), 1);
    let after_event = |client: &mut Client, name: &str| {
        client.notify(
            "workspace/didChangeWatchedFiles",
            json!({"changes": [{"uri": uri(name), "type": 2}]}),
        );
        client.diagnostics(&chapter).len()
    };
    let root = r"\documentclass{book}\input{../style/macros}\begin{document}\include{ch/one}\end{document}";
    std::fs::write(top.join("book/main.tex"), root).unwrap();
    assert_eq!(after_event(&mut client, "book/main.tex"), 0);
    while next_pattern(&mut client)["baseUri"] != uri("style") {}
    std::fs::rename(top.join("style"), top.join("old")).unwrap();
    assert_eq!(after_event(&mut client, "style"), 1);
}

#[test]
fn a_tree_of_another_system_has_faults_and_instances() {
    let mut client = Client::start(&[]);
    let uri = "file:///nowhere/logic.tex";
    let text = "\\usepackage{proof}\n\\[ \\infer{q \\lor r}{\\infer{q}{p \\land q}} \\]";
    assert!(client.open(uri, text).is_empty());
    let shown = hover(&mut client, uri, [1, 27]);
    assert!(
        shown.contains("∧E of nj: A ∧ B / B") && shown.contains("A = p;  B = q"),
        "{shown}"
    );
    assert!(hover(&mut client, uri, [1, 32]).contains("an assumption"));
    let faults = client.change(uri, &text.replace(r"p \land", r"p \lor"));
    assert_eq!(
        (span(&faults[0]["range"]), &faults[0]["code"]),
        ([1, 27, 1, 28], &json!("refuted"))
    );
}

#[test]
fn the_server_takes_a_system_for_documents_alone() {
    let mut client = Client::start(&["--system", "lj"]);
    let text = "\\usepackage{proof}\n\\[ \\infer{\\vdash p, \\neg p}{\\infer{p \\vdash p}{}} \\]";
    assert_eq!(client.open("file:///nowhere/lk.tex", text).len(), 1);
    assert!(
        client
            .open("file:///nowhere/a.lvec", r"let id = \x. x;")
            .is_empty()
    );
}
