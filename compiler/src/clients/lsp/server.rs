//! The loop that keeps the open files, and hands each message to what answers it.
//!
//! A file has one compilation under way at a time. Versions that arrive meanwhile replace each other, and findings
//! for any but the newest are dropped.

use std::collections::BTreeMap;
use std::sync::{Arc, mpsc};

use lsp_server::{Connection, ErrorCode, Message, Notification, Request, Response};
use serde_json::{Value, json};

use super::buffer::{Buffer, Columns};
use super::diagnose::{Findings, diagnose};
use super::isolate::{in_background, isolated};
use super::{highlight, hover, navigate};
use crate::base::{Diagnostic, Error};
use crate::driver::Settings;

enum Event {
    Client(Message),
    Diagnosed(Findings),
    Answered(Response),
    ClientGone,
}

struct OpenFile {
    buffer: Arc<Buffer>,
    is_compiling: bool,
    /// Only ever those of `buffer`.
    findings: Option<Findings>,
    /// The requests for quick fixes that wait for the findings.
    waiting: Vec<Request>,
}

struct Server<'a> {
    connection: &'a Connection,
    events: mpsc::Sender<Event>,
    settings: Settings,
    columns: Columns,
    files: BTreeMap<String, OpenFile>,
    is_shut_down: bool,
}

/// Serves standard input and output until the client says `exit`, or is gone.
pub(crate) fn serve(settings: Settings) -> Result<(), Error> {
    let failed =
        |cause: &dyn std::fmt::Display| Diagnostic::error(format!("the language server stops: {cause}"));
    let (connection, threads) = Connection::stdio();
    let (id, parameters) = connection.initialize_start().map_err(|error| failed(&error))?;
    let columns = Columns::choose(&parameters["capabilities"]["general"]["positionEncodings"]);
    // `initialize_finish` would refuse a client that sends anything before `initialized`.
    _ = connection.sender.send(Response::new_ok(id, introduction(columns)).into());

    let (events, inbox) = mpsc::channel();
    let (from_client, forward) = (connection.receiver.clone(), events.clone());
    std::thread::spawn(move || {
        from_client.iter().for_each(|message| _ = forward.send(Event::Client(message)));
        _ = forward.send(Event::ClientGone);
    });
    let mut server = Server {
        connection: &connection,
        events,
        settings,
        columns,
        files: BTreeMap::new(),
        is_shut_down: false,
    };
    for event in inbox {
        match event {
            Event::Client(Message::Request(request)) => server.request(request),
            Event::Client(Message::Notification(notification)) => server.notification(&notification),
            Event::Client(Message::Response(_)) => {}
            Event::Diagnosed(findings) => server.diagnosed(findings),
            Event::Answered(response) => server.send(response),
            // The transport ends after `exit` too.
            Event::ClientGone => break,
        }
    }
    let is_shut_down = server.is_shut_down;
    drop(connection);
    threads.join().map_err(|error| failed(&error))?;
    if is_shut_down { Ok(()) } else { Err(failed(&"the client left without `shutdown`").into()) }
}

fn introduction(columns: Columns) -> Value {
    json!({
        "serverInfo": {"name": "mal", "version": env!("CARGO_PKG_VERSION")},
        "capabilities": {
            "positionEncoding": columns.name(),
            "textDocumentSync": {"openClose": true, "change": 1, "save": true},
            "codeActionProvider": {"codeActionKinds": ["quickfix"]},
            "completionProvider": {},
            "definitionProvider": true,
            "documentSymbolProvider": true,
            "hoverProvider": true,
            "referencesProvider": true,
            "renameProvider": {"prepareProvider": true},
            "semanticTokensProvider": {"legend": highlight::legend(), "full": true},
        },
    })
}

impl Server<'_> {
    fn request(&mut self, request: Request) {
        let id = request.id.clone();
        if self.is_shut_down {
            return self.send(Response::new_err(
                id,
                ErrorCode::InvalidRequest as i32,
                "shut down".to_owned(),
            ));
        }
        self.is_shut_down = request.method == "shutdown";
        let file = self.files.get_mut(uri_in(&request.params));
        let Some(file) = file.filter(|_| !self.is_shut_down) else {
            let is_known = self.is_shut_down || request.method.starts_with("textDocument/");
            return self.send(if is_known { Response::new_ok(id, Value::Null) } else { unknown(&request) });
        };
        let buffer = Arc::clone(&file.buffer);
        let response = match (request.method.as_str(), &file.findings) {
            ("textDocument/codeAction", None) => return file.waiting.push(request),
            ("textDocument/codeAction", Some(findings)) => {
                let [start, end] = ["start", "end"].map(|side| buffer.offset(&request.params["range"][side]));
                Response::new_ok(id, findings.quick_fixes(&(start..end)))
            }
            ("textDocument/hover", _) => {
                let (offset, settings) = (buffer.offset(&request.params["position"]), self.settings.clone());
                let events = self.events.clone();
                return in_background(
                    move || hover::hover(&buffer, offset, settings),
                    move |hover| _ = events.send(Event::Answered(Response::new_ok(id, hover.flatten()))),
                );
            }
            _ => isolated(|| answer(&request, &buffer)).unwrap_or_else(|| {
                Response::new_err(id, ErrorCode::InternalError as i32, "mal failed".to_owned())
            }),
        };
        self.send(response);
    }

    fn notification(&mut self, Notification { method, params }: &Notification) {
        let (uri, version) = (uri_in(params), params["textDocument"]["version"].clone());
        match method.as_str() {
            "textDocument/didOpen" => {
                let text = params["textDocument"]["text"].as_str().unwrap_or_default();
                self.replace(Buffer::new(uri, version, text, self.columns));
            }
            "textDocument/didChange" => {
                let Some(file) = self.files.get(uri) else { return };
                let changes = params["contentChanges"].as_array().into_iter().flatten();
                let buffer = Buffer::new(uri, version, &file.buffer.text, self.columns);
                self.replace(changes.fold(buffer, changed));
            }
            "textDocument/didClose" => {
                self.drop_findings(uri);
                self.files.remove(uri);
                self.publish(json!({"uri": uri, "diagnostics": []}));
            }
            // A file that a grammar reads may have changed.
            "textDocument/didSave" | "workspace/didChangeWatchedFiles" => {
                for buffer in Vec::from_iter(self.files.values().map(|file| Arc::clone(&file.buffer))) {
                    self.replace(Buffer::new(
                        &buffer.uri,
                        buffer.version.clone(),
                        &buffer.text,
                        self.columns,
                    ));
                }
            }
            _ => {}
        }
    }

    fn replace(&mut self, buffer: Buffer) {
        let (uri, buffer) = (buffer.uri.clone(), Arc::new(buffer));
        self.drop_findings(&uri);
        let is_compiling = self.files.get(&uri).is_some_and(|file| file.is_compiling);
        self.files
            .insert(uri.clone(), OpenFile { buffer, is_compiling, findings: None, waiting: Vec::new() });
        if !is_compiling {
            self.compile(&uri);
        }
    }

    /// Refuses the requests that waited for the findings of a text that is gone.
    fn drop_findings(&mut self, uri: &str) {
        let waiting = self.files.get_mut(uri).map(|file| std::mem::take(&mut file.waiting));
        for request in waiting.unwrap_or_default() {
            self.send(Response::new_err(
                request.id,
                ErrorCode::ContentModified as i32,
                "the text changed".to_owned(),
            ));
        }
    }

    fn compile(&mut self, uri: &str) {
        let Some(file) = self.files.get_mut(uri) else { return };
        file.is_compiling = true;
        let (buffer, compiled) = (Arc::clone(&file.buffer), Arc::clone(&file.buffer));
        let (settings, events) = (self.settings.clone(), self.events.clone());
        in_background(
            move || diagnose(&buffer, settings),
            move |diagnostics| _ = events.send(Event::Diagnosed(Findings::new(compiled, diagnostics))),
        );
    }

    fn diagnosed(&mut self, findings: Findings) {
        let uri = findings.buffer.uri.clone();
        let Some(file) = self.files.get_mut(&uri).filter(|file| file.is_compiling) else { return };
        if !Arc::ptr_eq(&file.buffer, &findings.buffer) {
            return self.compile(&uri);
        }
        let (published, waiting) = (findings.published(), std::mem::take(&mut file.waiting));
        (file.is_compiling, file.findings) = (false, Some(findings));
        self.publish(published);
        waiting.into_iter().for_each(|request| self.request(request));
    }

    fn publish(&self, parameters: Value) {
        self.send(Notification::new("textDocument/publishDiagnostics".to_owned(), parameters));
    }

    /// If the client is gone, the loop is about to hear of it.
    fn send(&self, message: impl Into<Message>) {
        _ = self.connection.sender.send(message.into());
    }
}

fn answer(request: &Request, buffer: &Buffer) -> Response {
    let (id, parameters) = (request.id.clone(), &request.params);
    let offset = buffer.offset(&parameters["position"]);
    let result = match request.method.as_str() {
        "textDocument/completion" => navigate::completion(buffer, offset),
        "textDocument/definition" => navigate::definition(buffer, offset),
        "textDocument/documentSymbol" => navigate::outline(buffer),
        "textDocument/prepareRename" => navigate::prepare_rename(buffer, offset),
        "textDocument/references" => {
            navigate::references(buffer, offset, parameters["context"]["includeDeclaration"] == true)
        }
        "textDocument/rename" => {
            match navigate::rename(buffer, offset, parameters["newName"].as_str().unwrap_or_default()) {
                Ok(edit) => edit,
                Err(why) => return Response::new_err(id, ErrorCode::RequestFailed as i32, why),
            }
        }
        "textDocument/semanticTokens/full" => highlight::semantic_tokens(buffer),
        _ => return unknown(request),
    };
    Response::new_ok(id, result)
}

/// Whole texts are asked for, but a change to a range is taken too.
fn changed(buffer: Buffer, change: &Value) -> Buffer {
    let mut text = change["text"].as_str().unwrap_or_default().to_owned();
    if change["range"].is_object() {
        let [start, end] = ["start", "end"].map(|side| buffer.offset(&change["range"][side]));
        text = format!("{}{text}{}", &buffer.text[..start], &buffer.text[end.max(start)..]);
    }
    Buffer::new(&buffer.uri, buffer.version, &text, buffer.columns)
}

fn unknown(request: &Request) -> Response {
    Response::new_err(
        request.id.clone(),
        ErrorCode::MethodNotFound as i32,
        format!("no `{}`", request.method),
    )
}

fn uri_in(parameters: &Value) -> &str {
    parameters["textDocument"]["uri"].as_str().unwrap_or_default()
}
