//! A small editor, which talks to `fairc lsp`. The benchmark uses it too.

#![allow(dead_code, reason = "the benchmark uses a part")]

use std::io::{BufReader, Write};
use std::process::{Child, ChildStdin, Command, Stdio};
use std::sync::mpsc::{self, Receiver};
use std::time::Duration;

use lsp_server::{Message, Notification, Request};
use serde_json::{Value, json};

/// With characters that a strict parser of URIs refuses.
pub const URI: &str = "file:///prêts [2026]/audit.fair";

pub struct Client {
    server: Child,
    input: ChildStdin,
    messages: Receiver<Message>,
    /// Those that came while an answer was awaited.
    pub notifications: Vec<Notification>,
    /// The answer to `initialize`.
    pub offer: Value,
    requests: i32,
    version: i32,
}

impl Client {
    /// A server that has not been initialized.
    pub fn spawn() -> Self {
        let mut command = Command::new(env!("CARGO_BIN_EXE_fairc"));
        let command = command.args(["lsp", "--stdio"]).stderr(Stdio::null());
        let mut server = command
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()
            .unwrap();
        let mut output = BufReader::new(server.stdout.take().unwrap());
        let (sender, messages) = mpsc::channel();
        std::thread::spawn(move || {
            while let Ok(Some(message)) = Message::read(&mut output) {
                let _ = sender.send(message);
            }
        });
        Self {
            input: server.stdin.take().unwrap(),
            server,
            messages,
            notifications: Vec::new(),
            offer: Value::Null,
            requests: 0,
            version: 0,
        }
    }

    pub fn with(capabilities: Value) -> Self {
        let mut client = Self::spawn();
        client.offer = client
            .request("initialize", json!({ "capabilities": capabilities }))
            .unwrap();
        client.notify("initialized", json!({}));
        let document = json!({ "uri": URI, "languageId": "fair", "version": 0, "text": "" });
        client.notify("textDocument/didOpen", json!({ "textDocument": document }));
        client
    }

    /// One that takes snippets, Markdown and a nested outline.
    pub fn modern() -> Self {
        Self::with(json!({ "textDocument": {
            "completion": { "completionItem": { "snippetSupport": true } },
            "hover": { "contentFormat": ["markdown"] },
            "documentSymbol": { "hierarchicalDocumentSymbolSupport": true },
        } }))
    }

    /// Replaces the text, and waits for its diagnostics.
    pub fn edit(&mut self, text: &str) -> Vec<Value> {
        self.change(json!({ "text": text }));
        self.diagnostics()
    }

    pub fn change(&mut self, change: Value) {
        self.version += 1;
        let document = json!({ "uri": URI, "version": self.version });
        self.notify(
            "textDocument/didChange",
            json!({ "textDocument": document, "contentChanges": [change] }),
        );
    }

    /// Those of the latest version.
    pub fn diagnostics(&mut self) -> Vec<Value> {
        let version = self.version;
        let published = self.await_notification(|it| it.params["version"] == version);
        published["diagnostics"].as_array().unwrap().clone()
    }

    /// The parameters of the first that matches. Those before it are dropped.
    pub fn await_notification(&mut self, is_awaited: impl Fn(&Notification) -> bool) -> Value {
        loop {
            if let Some(found) = self.notifications.drain(..).find(&is_awaited) {
                return found.params;
            }
            if let Message::Notification(notification) = self.receive() {
                self.notifications.push(notification);
            }
        }
    }

    /// A request about the document, such as `hover`.
    pub fn ask(&mut self, method: &str, mut params: Value) -> Result<Value, (i32, String)> {
        params["textDocument"] = json!({ "uri": URI });
        self.request(&format!("textDocument/{method}"), params)
    }

    pub fn request(&mut self, method: &str, params: Value) -> Result<Value, (i32, String)> {
        self.requests += 1;
        let request = Request::new(self.requests.into(), method.to_owned(), params);
        Message::from(request).write(&mut self.input).unwrap();
        loop {
            match self.receive() {
                Message::Response(response) => {
                    assert_eq!(response.id, self.requests.into());
                    return response
                        .response_result
                        .map_err(|error| (error.code, error.message));
                }
                Message::Notification(notification) => self.notifications.push(notification),
                Message::Request(request) => panic!("{request:?}"),
            }
        }
    }

    pub fn notify(&mut self, method: &str, params: Value) {
        let notification = Notification::new(method.to_owned(), params);
        Message::from(notification).write(&mut self.input).unwrap();
    }

    pub fn send_body(&mut self, body: &[u8]) {
        write!(self.input, "Content-Length: {}\r\n\r\n", body.len()).unwrap();
        self.input.write_all(body).unwrap();
    }

    /// Says `exit`, and gives the status.
    pub fn exit(&mut self) -> Option<i32> {
        self.notify("exit", Value::Null);
        self.server.wait().unwrap().code()
    }

    /// The limit only keeps a hung server from hanging the tests.
    fn receive(&mut self) -> Message {
        self.messages
            .recv_timeout(Duration::from_secs(300))
            .unwrap()
    }
}

impl Drop for Client {
    fn drop(&mut self) {
        let _ = self.server.kill();
        let _ = self.server.wait();
    }
}
