//! The language server. One thread reads messages, one answers them, and others analyse, so a slow
//! spec delays only its own diagnostics.

mod client;
mod diagnostics;
mod markdown;
mod positions;
mod requests;
mod revision;
mod server;
mod transport;
mod view;

use std::io::{self, BufRead, Write};
use std::sync::mpsc;
use std::thread;

use self::server::{Event, Server};
use crate::driver::large_stack;

/// Serves one client until it says `exit` or goes away. Either is an error unless `shutdown` came first.
pub fn serve(
    mut input: impl BufRead + Send + 'static,
    output: impl Write + Send + 'static,
) -> io::Result<()> {
    let (sender, events) = mpsc::channel();
    let server = Server::new(output, sender.clone(), events);
    thread::Builder::new().spawn(move || {
        let end = loop {
            match transport::read(&mut input) {
                Ok(Some(message)) => drop(sender.send(Event::Message(message))),
                Ok(None) => break Ok(()),
                Err(cause) => break Err(cause),
            }
        };
        let _ = sender.send(Event::InputEnded(end));
    })?;
    let answering = large_stack().spawn(move || server.run())?;
    answering
        .join()
        .unwrap_or_else(|panic| std::panic::resume_unwind(panic))
}
