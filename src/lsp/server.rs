//! The loop that takes messages and finished analyses in turn.

use std::collections::{HashMap, VecDeque};
use std::io::{self, Write};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc::{Receiver, Sender};

use lsp_server::{ErrorCode, Message, Notification, Request, Response, ResponseError};
use lsp_types::{self as lsp, Uri};
use serde_json::{Value, json};

use super::client::Client;
use super::diagnostics::diagnostic;
use super::positions::Positions;
use super::requests::{self, Answer, RENAME, error, read};
use super::revision::{Analysed, PATIENCE, Revision};
use super::view::View;
use crate::diagnostic::Diagnostic;
use crate::driver::large_stack;

/// How many versions of one document are analysed at once. An outdated one stops at once unless it
/// has reached the planner, and the latest should not wait for that.
const MAX_RUNNING: usize = 3;

const FAULT: &str = "fairc failed on this text, which is a fault in fairc";

pub enum Event {
    /// Or why a message could not be read.
    Message(Result<Message, String>),
    InputEnded(io::Result<()>),
    /// With the revision's serial number.
    Analysed(Uri, u64, Box<Analysed>),
}

pub struct Server<W> {
    output: W,
    sender: Sender<Event>,
    events: Receiver<Event>,
    /// What came while a request waited for an analysis.
    postponed: VecDeque<Event>,
    /// `None` before `initialize`.
    client: Option<Client>,
    is_shut_down: bool,
    open: HashMap<Uri, Revision>,
    /// The document of each analysis that is under way.
    running: Vec<Uri>,
    edits: u64,
}

impl<W: Write> Server<W> {
    pub fn new(output: W, sender: Sender<Event>, events: Receiver<Event>) -> Self {
        Self {
            output,
            sender,
            events,
            postponed: VecDeque::new(),
            client: None,
            is_shut_down: false,
            open: HashMap::new(),
            running: Vec::new(),
            edits: 0,
        }
    }

    pub fn run(mut self) -> io::Result<()> {
        while let Some(event) = self
            .postponed
            .pop_front()
            .or_else(|| self.events.recv().ok())
        {
            match event {
                Event::Message(Ok(Message::Notification(it))) if it.method == "exit" => break,
                Event::InputEnded(end) => {
                    end?;
                    break;
                }
                Event::Message(Ok(Message::Request(request))) => {
                    let response_result = self.answer(&request)?;
                    self.send(Response {
                        id: request.id,
                        response_result,
                    })?;
                }
                Event::Message(Ok(Message::Notification(notification))) => {
                    self.note(&notification)?
                }
                Event::Message(Ok(Message::Response(_))) => {}
                Event::Message(Err(cause)) => {
                    self.complain(&format!("cannot read a message: {cause}"))?
                }
                Event::Analysed(uri, serial, analysed) => self.finish(&uri, serial, *analysed)?,
            }
        }
        match self.is_shut_down {
            true => Ok(()),
            false => Err(io::Error::other(
                "the editor left without asking the server to shut down",
            )),
        }
    }

    fn answer(&mut self, Request { method, params, .. }: &Request) -> io::Result<Answer> {
        let refused = |code, message: &str| Ok(Err(error(code, message)));
        let client = match (self.client, method.as_str()) {
            (None, "initialize") => return Ok(Ok(self.client.insert(Client::new(params)).offer())),
            (None, _) => {
                return refused(
                    ErrorCode::ServerNotInitialized,
                    "`initialize` must come first",
                );
            }
            _ if self.is_shut_down => {
                return refused(ErrorCode::InvalidRequest, "the server is shut down");
            }
            (Some(_), "initialize") => {
                return refused(ErrorCode::InvalidRequest, "`initialize` comes only once");
            }
            (Some(_), "shutdown") => {
                self.is_shut_down = true;
                return Ok(Ok(Value::Null));
            }
            (Some(client), _) => client,
        };
        let Some(handler) = requests::handler(method) else {
            return refused(
                ErrorCode::MethodNotFound,
                &format!("there is no method {method}"),
            );
        };
        let Ok(uri) = read::<Uri>(&params["textDocument"]["uri"]) else {
            return refused(ErrorCode::InvalidParams, "the request names no document");
        };
        self.wait_for(&uri)?;
        let Some(revision) = self.open.get(&uri) else {
            return refused(ErrorCode::InvalidParams, &format!("{} is not open", uri.0));
        };
        let answer = catch_unwind(AssertUnwindSafe(|| {
            let view = View {
                uri: &uri,
                document: revision.document(method == RENAME),
                positions: &revision.positions,
                client,
            };
            let result = handler(&view, params)?;
            Ok((result, requests::warning(method, &view, params)))
        }));
        let answer = answer.unwrap_or_else(|_| Err(error(ErrorCode::InternalError, FAULT)));
        if let Ok((_, Some(warning))) = answer {
            let params = json!({ "type": lsp::MessageType::Warning, "message": warning });
            self.send(Notification::new("window/showMessage".to_owned(), params))?;
        }
        Ok(answer.map(|(result, _)| result))
    }

    fn wait_for(&mut self, uri: &Uri) -> io::Result<()> {
        while let Some(revision) = self.open.get(uri).filter(|it| it.analysed.is_none()) {
            match self
                .events
                .recv_timeout(PATIENCE.saturating_sub(revision.edited.elapsed()))
            {
                Ok(Event::Analysed(uri, serial, analysed)) => {
                    self.finish(&uri, serial, *analysed)?
                }
                Ok(other) => self.postponed.push_back(other),
                Err(_) => break,
            }
        }
        Ok(())
    }

    fn note(&mut self, Notification { method, params }: &Notification) -> io::Result<()> {
        let document = &params["textDocument"];
        let (Some(client), Ok(uri)) = (self.client, read::<Uri>(&document["uri"])) else {
            return Ok(());
        };
        let text = match method.as_str() {
            "textDocument/didOpen" => read(&document["text"]),
            "textDocument/didChange" => self.changed(&uri, &params["contentChanges"], client),
            "textDocument/didClose" => {
                self.open.remove(&uri);
                return self.publish(uri, None, Vec::new());
            }
            _ => return Ok(()),
        };
        let text = match text {
            Ok(text) => text,
            Err(problem) => {
                // Answers about the earlier text would put edits in the wrong places.
                self.open.remove(&uri);
                return self.complain(&format!("cannot read {method}: {}", problem.message));
            }
        };
        self.edits += 1;
        let version = read(&document["version"]).unwrap_or_default();
        let revision = Revision::new(self.edits, version, text, client.encoding);
        self.open.insert(uri.clone(), revision);
        self.start(&uri)
    }

    /// The text after a `didChange`. The server asks for whole texts, and takes parts too.
    fn changed(&self, uri: &Uri, changes: &Value, client: Client) -> Result<String, ResponseError> {
        let mut text = self.open.get(uri).map(|revision| revision.text.clone());
        let not_open = || error(ErrorCode::InvalidParams, "the document is not open");
        for change in read::<Vec<Value>>(changes)? {
            let written: String = read(&change["text"])?;
            match read(&change["range"])? {
                None => text = Some(written),
                Some(range) => {
                    let text = text.as_mut().ok_or_else(not_open)?;
                    let span = Positions::new(text, client.encoding).span(range);
                    text.replace_range(span, &written);
                }
            }
        }
        text.ok_or_else(not_open)
    }

    /// Starts to analyse the latest revision, unless it has been started or must wait for a thread.
    fn start(&mut self, uri: &Uri) -> io::Result<()> {
        let has_room = self.running.iter().filter(|it| *it == uri).count() < MAX_RUNNING;
        let Some(revision) = self
            .open
            .get_mut(uri)
            .filter(|it| has_room && !it.is_started)
        else {
            return Ok(());
        };
        revision.is_started = true;
        self.running.push(uri.clone());
        let (uri, serial, text) = (uri.clone(), revision.serial, revision.text.clone());
        let (sender, is_outdated) = (self.sender.clone(), revision.is_outdated.clone());
        let analyse = move || {
            let analysed = Box::new(Analysed::new(text, &is_outdated));
            let _ = sender.send(Event::Analysed(uri, serial, analysed));
        };
        large_stack().spawn(analyse).map(drop)
    }

    fn finish(&mut self, uri: &Uri, serial: u64, analysed: Analysed) -> io::Result<()> {
        if let Some(position) = self.running.iter().position(|it| it == uri) {
            self.running.swap_remove(position);
        }
        let Some(revision) = self.open.get_mut(uri).filter(|it| it.serial == serial) else {
            return self.start(uri);
        };
        let fault = [Diagnostic::error(FAULT)];
        let diagnostics = analysed
            .document
            .as_ref()
            .map_or(&fault[..], |it| &it.diagnostics);
        let diagnostics = diagnostics
            .iter()
            .map(|it| diagnostic(it, uri, &revision.positions));
        let (diagnostics, version) = (diagnostics.collect(), revision.version);
        revision.analysed = Some(analysed);
        self.publish(uri.clone(), Some(version), diagnostics)
    }

    fn publish(
        &mut self,
        uri: Uri,
        version: Option<i32>,
        diagnostics: Vec<lsp::Diagnostic>,
    ) -> io::Result<()> {
        let params = lsp::PublishDiagnosticsParams {
            uri,
            version,
            diagnostics,
        };
        self.send(Notification::new(
            "textDocument/publishDiagnostics".to_owned(),
            params,
        ))
    }

    fn complain(&mut self, message: &str) -> io::Result<()> {
        let params = json!({ "type": lsp::MessageType::Error, "message": message });
        self.send(Notification::new("window/logMessage".to_owned(), params))
    }

    fn send(&mut self, message: impl Into<Message>) -> io::Result<()> {
        message.into().write(&mut self.output)
    }
}
