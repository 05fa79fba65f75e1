//! The language server, through its standard input and output, and from a real editor.

use std::io::{BufReader, Write};
use std::process::{Child, ChildStdout, Command, Stdio};

use lsp_server::{Message, Notification, Request};
use serde_json::{Value, json};

use crate::support::{BINARY, Scratch, repository};

const URI: &str = "untitled:grammar";

const SUM: &str = r#"skip " "; fragment Digit = r"[0-9]"; token Num = r"(?&Digit)+";
/* 😀 */ pub Sum: Sum = { a:Sum "+" b:Sum => Sum::add(a, b), "(" List<Sum> ")" => Sum::Num, Num => Sum::Num };
List<T>: Vec<T> = T ++ ",";
examples Sum { "⟦Sum: 1 + 2⟧ + 3" }
"#;

struct Client {
    server: Child,
    from_server: BufReader<ChildStdout>,
    version: i32,
}

impl Client {
    fn start(encodings: &[&str], text: &str) -> Self {
        let mut command = Command::new(BINARY);
        let mut server = command.arg("lsp").stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let from_server = BufReader::new(server.stdout.take().unwrap());
        let mut client = Self { server, from_server, version: 1 };
        client
            .ask("initialize", json!({"capabilities": {"general": {"positionEncodings": encodings}}}))
            .unwrap();
        client.tell("initialized", json!({}));
        client
            .tell("textDocument/didOpen", json!({"textDocument": {"uri": URI, "version": 1, "text": text}}));
        client
    }

    fn send(&mut self, message: Message) {
        let to_server = self.server.stdin.as_mut().unwrap();
        message.write(to_server).and_then(|()| to_server.flush()).unwrap();
    }

    fn tell(&mut self, method: &str, parameters: Value) {
        self.send(Notification::new(method.to_owned(), parameters).into());
    }

    fn ask(&mut self, method: &str, parameters: Value) -> Result<Value, String> {
        self.send(Request::new(1.into(), method.to_owned(), parameters).into());
        loop {
            if let Message::Response(response) = Message::read(&mut self.from_server).unwrap().unwrap() {
                return response.response_result.map_err(|error| error.message);
            }
        }
    }

    fn ask_at(
        &mut self,
        method: &str,
        line: usize,
        character: usize,
        mut more: Value,
    ) -> Result<Value, String> {
        more["textDocument"] = json!({"uri": URI});
        more["position"] = json!({"line": line, "character": character});
        self.ask(&format!("textDocument/{method}"), more)
    }

    fn change(&mut self, change: Value) {
        self.version += 1;
        let document = json!({"uri": URI, "version": self.version});
        self.tell("textDocument/didChange", json!({"textDocument": document, "contentChanges": [change]}));
    }

    /// Those of the newest version.
    fn diagnostics(&mut self) -> Vec<Value> {
        loop {
            if let Message::Notification(published) = Message::read(&mut self.from_server).unwrap().unwrap()
                && published.params["version"] == self.version
            {
                return published.params["diagnostics"].as_array().unwrap().clone();
            }
        }
    }

    fn stop(mut self) {
        self.ask("shutdown", Value::Null).unwrap();
        self.tell("exit", Value::Null);
        assert!(self.server.wait().unwrap().success());
    }
}

/// The line and the column at which each of `places` starts.
fn starts(places: &Value) -> Value {
    let start =
        |place: &Value| json!([place["range"]["start"]["line"], place["range"]["start"]["character"]]);
    places.as_array().unwrap().iter().map(start).collect()
}

#[test]
fn each_quick_fix_is_one_edit_that_settles_its_conflict() {
    let ambiguous = "skip \" \";\r\npub E = E \"+\" E | \"n\"; // no line end";
    let mut client = Client::start(&[], ambiguous);
    let [conflict] = &client.diagnostics()[..] else { panic!("one conflict") };
    assert!(conflict["message"].as_str().unwrap().contains("`n + n + n` has two readings"));
    let actions = client.ask_at("codeAction", 0, 0, json!({"range": conflict["range"]})).unwrap();
    assert_eq!(actions.as_array().unwrap().len(), 3);
    for action in actions.as_array().unwrap() {
        let [edit] = &action["edit"]["changes"][URI].as_array().unwrap()[..] else { panic!("one edit") };
        client.change(json!({"text": ambiguous}));
        client.change(json!({"range": edit["range"], "text": edit["newText"]}));
        assert_eq!(json!(client.diagnostics()), json!([]));
    }
    client.stop();
}

#[test]
fn columns_count_as_the_client_asks() {
    for (encodings, column) in [(&[][..], 17), (&["utf-8", "utf-16"], 19), (&["other", "utf-32"], 16)] {
        let mut client = Client::start(encodings, "/* 😀 */ pub S = Missing;");
        assert_eq!(starts(&client.diagnostics().into()), json!([[0, column]]));
        client.stop();
    }
}

#[test]
fn names_are_found_in_rules_patterns_and_marks_but_not_in_rust() {
    let mut client = Client::start(&[], SUM);
    let definition = client.ask_at("definition", 0, 55, json!({})).unwrap();
    assert_eq!(starts(&json!([definition])), json!([[0, 19]]));
    let uses = client.ask_at("references", 1, 14, json!({"context": {"includeDeclaration": false}})).unwrap();
    assert_eq!(starts(&uses), json!([[1, 28], [1, 38], [1, 70], [3, 9], [3, 17]]));
    let renamed = client.ask_at("rename", 2, 5, json!({"newName": "Item"})).unwrap();
    assert_eq!(starts(&renamed["changes"][URI]), json!([[2, 5], [2, 13], [2, 18]]));
    assert!(client.ask_at("rename", 1, 14, json!({"newName": "Num"})).unwrap_err().contains("already has"));

    let field = |list: Value, name: &str| {
        Value::from_iter(list.as_array().unwrap().iter().map(|it| it[name].clone()))
    };
    let outline = client.ask_at("documentSymbol", 0, 0, json!({})).unwrap();
    assert_eq!(field(outline, "name"), json!(["Digit", "Num", "Sum", "List"]));
    client.change(json!({"text": format!("{SUM}Open = (Nu")}));
    let completions = client.ask_at("completion", 4, 10, json!({})).unwrap();
    assert_eq!(field(completions, "label"), json!(["Num", "Sum", "List", "Open"]));
    assert!(
        client.ask_at("rename", 1, 14, json!({"newName": "Total"})).unwrap_err().contains("syntax errors")
    );
    client.stop();
}

#[test]
fn hover_shows_a_shortest_text_or_an_examples_tree() {
    let mut client = Client::start(
        &[],
        "skip \" \";\npub Call = \"f\" \"(\" Args \")\"; Args = \"x\"*;\nexamples { \"f ( x )\" }",
    );
    let mut hover = |line, character| {
        client.ask_at("hover", line, character, json!({})).unwrap()["contents"]["value"].clone()
    };
    assert_eq!(hover(1, 5), "The shortest `Call`:\n```text\nf ( )\n```");
    assert_eq!(hover(1, 20), "The shortest `Args` is empty.");
    assert!(hover(2, 14).as_str().unwrap().lines().any(|line| line.contains("Args")));
    client.stop();
}

#[test]
fn semantic_tokens_tell_names_keywords_strings_and_comments_apart() {
    let mut client = Client::start(&[], "token N = r\"n\"; /* a\nb */ S = N \"é\" S;");
    let tokens = client.ask_at("semanticTokens/full", 0, 0, json!({})).unwrap();
    let expected = [
        [0, 0, 5, 4],
        [0, 6, 1, 1],
        [0, 4, 4, 6],
        [0, 6, 4, 7],
        [1, 0, 4, 7],
        [0, 5, 1, 0],
        [0, 4, 1, 1],
        [0, 2, 3, 5],
        [0, 4, 1, 0],
    ];
    assert_eq!(
        tokens["data"],
        Value::from_iter(expected.iter().flat_map(|token| token.iter().copied().chain([0])))
    );
    client.stop();
}

#[test]
fn any_text_gets_answers_and_the_last_version_gets_its_diagnostics() {
    let (mut client, mut random) = (Client::start(&[], SUM), fastrand::Rng::with_seed(1));
    for _ in 0..60 {
        let mut letters: Vec<_> = SUM.chars().collect();
        for _ in 0..random.usize(1..4) {
            let (at, from) = (random.usize(..letters.len()), random.usize(..letters.len()));
            let inserted = Vec::from_iter(letters[from..].iter().copied().take(random.usize(..3)));
            letters.splice(at..letters.len().min(at + random.usize(..3)), inserted);
        }
        client.change(json!({"text": String::from_iter(letters)}));
        for method in ["completion", "definition", "documentSymbol", "semanticTokens/full"] {
            client.ask_at(method, random.usize(..6), random.usize(..120), json!({})).unwrap();
        }
    }
    client.change(json!({"text": "(".repeat(5_000) + &")".repeat(5_000)}));
    assert!(client.diagnostics()[0]["message"].as_str().unwrap().contains("`nesting` limit"));
    assert!(client.ask("no/such", Value::Null).is_err());
    client.stop();
}

#[test]
fn an_included_file_is_checked_as_part_of_its_grammar_before_it_is_saved() {
    let scratch = Scratch::new();
    scratch.write("whole.mal", "include \"part.mal\"; pub S = Part; Word = \"w\";").write("part.mal", "");
    let mut client = Client::start(&[], "");
    client.version = 2;
    let uri = format!("file://{}", scratch.path("part.mal").display());
    let document = json!({"uri": uri, "version": 2, "text": "Part = Word Missing;"});
    client.tell("textDocument/didOpen", json!({"textDocument": document}));
    assert_eq!(starts(&client.diagnostics().into()), json!([[0, 12]]));
    client.stop();
}

#[test]
#[ignore = "needs Neovim"]
fn neovim_applies_a_quick_fix_and_sees_the_conflict_go() {
    let scratch = Scratch::new();
    scratch.write("sum.mal", "skip \" \";\npub E = E \"+\" E | \"n\";\n");
    let mut neovim = scratch.command("nvim");
    neovim.args(["--headless", "--clean", "-n", "-S", &repository("editors/neovim/mal.lua")]);
    neovim.args(["-S", &repository("compiler/tests/cli/quick_fix.lua")]);
    let folder = std::path::Path::new(BINARY).parent().unwrap().display();
    let output = neovim.env("PATH", format!("{folder}:{}", std::env::var("PATH").unwrap())).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    assert!(scratch.read("sum.mal").contains("examples {"));
    scratch.mal(&["check", "sum.mal"]).exits(0);
}
