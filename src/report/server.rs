//! Serves the latest report at `/metrics`.
//!
//! The monitor only swaps a pointer. Each scraper gets a thread, and none holds a lock while it
//! waits on the network, so one that stalls delays nobody else.

use std::collections::VecDeque;
use std::io::{self, BufRead, BufReader, Read, Write};
use std::net::{Ipv4Addr, Shutdown, SocketAddr, TcpListener, TcpStream, ToSocketAddrs};
use std::sync::{Arc, Mutex, PoisonError, Weak};
use std::thread;
use std::time::Duration;

use super::{Report, prometheus};

/// One more connection closes the oldest, so stalled ones can neither pile up nor lock others out.
const MAX_CONNECTIONS: usize = 64;
const MAX_REQUEST_BYTES: u64 = 64 << 10;
/// How long one read or write may wait.
const PATIENCE: Duration = Duration::from_secs(30);

/// An HTTP server that runs until the process ends.
#[derive(Debug)]
pub struct MetricsServer {
    address: SocketAddr,
    latest: Latest,
}

type Latest = Arc<Mutex<Arc<str>>>;

/// Reads `HOST:PORT`, or a port alone, which means loopback.
pub fn listen_address(text: &str) -> Result<SocketAddr, String> {
    if let Ok(port) = text.strip_prefix(':').unwrap_or(text).parse() {
        return Ok(SocketAddr::from((Ipv4Addr::LOCALHOST, port)));
    }
    let first = text.to_socket_addrs().ok().and_then(|mut all| all.next());
    first.ok_or_else(|| {
        "expected a port, such as 9464, or an address, such as 0.0.0.0:9464".to_owned()
    })
}

impl MetricsServer {
    /// Starts to serve `report`.
    pub fn start(address: SocketAddr, report: &Report) -> io::Result<Self> {
        let listener = TcpListener::bind(address)?;
        let address = listener.local_addr()?;
        let latest = Arc::new(Mutex::new(prometheus::write(report).into()));
        let shared = Arc::clone(&latest);
        thread::Builder::new().spawn(move || accept(&listener, &shared))?;
        Ok(Self { address, latest })
    }

    /// Where it listens, with the port that the system chose if 0 was asked for.
    pub fn address(&self) -> SocketAddr {
        self.address
    }

    /// Serves `report` from now on.
    pub fn publish(&self, report: &Report) {
        let metrics = prometheus::write(report).into();
        *self.latest.lock().unwrap_or_else(PoisonError::into_inner) = metrics;
    }
}

fn accept(listener: &TcpListener, latest: &Latest) {
    let mut open: VecDeque<Weak<TcpStream>> = VecDeque::new();
    for stream in listener.incoming() {
        let Ok(stream) = stream.map(Arc::new) else {
            // Most likely out of file descriptors, which takes a moment to pass.
            thread::sleep(Duration::from_millis(100));
            continue;
        };
        open.retain(|stream| stream.strong_count() > 0);
        if open.len() >= MAX_CONNECTIONS
            && let Some(oldest) = open.pop_front().and_then(|stream| stream.upgrade())
        {
            oldest.shutdown(Shutdown::Both).ok();
        }
        open.push_back(Arc::downgrade(&stream));
        let latest = Arc::clone(latest);
        // A failed exchange concerns that scraper alone, and it will try again.
        thread::Builder::new()
            .spawn(move || answer(&stream, &latest))
            .ok();
    }
}

fn answer(mut stream: &TcpStream, latest: &Latest) -> io::Result<()> {
    stream.set_read_timeout(Some(PATIENCE))?;
    stream.set_write_timeout(Some(PATIENCE))?;
    let request = request_line(stream)?;
    let mut words = request.split([' ', '?']);
    let (method, path) = (words.next(), words.next().map(path_of));
    let (status, body) = match (method, path) {
        (Some("GET" | "HEAD"), Some("/metrics")) => (
            "200 OK",
            latest
                .lock()
                .unwrap_or_else(PoisonError::into_inner)
                .clone(),
        ),
        (Some("GET" | "HEAD"), _) => ("404 Not Found", "The metrics are at /metrics.\n".into()),
        _ => ("405 Method Not Allowed", "Use GET /metrics.\n".into()),
    };
    let head = format!(
        "HTTP/1.1 {status}\r\n\
         Content-Type: text/plain; version=0.0.4; charset=utf-8\r\n\
         Content-Length: {}\r\n\
         Allow: GET, HEAD\r\n\
         Connection: close\r\n\r\n",
        body.len(),
    );
    stream.write_all(head.as_bytes())?;
    if method != Some("HEAD") {
        stream.write_all(body.as_bytes())?;
    }
    Ok(())
}

/// A request may name its target in full, as `http://host/metrics`, and does so through a proxy.
fn path_of(target: &str) -> &str {
    match target.split_once("://") {
        Some((scheme, rest)) if !scheme.contains('/') => {
            rest.find('/').map_or("/", |at| &rest[at..])
        }
        _ => target,
    }
}

/// Reads the headers too: closing a socket with unread input would reset it and lose the answer.
fn request_line(stream: &TcpStream) -> io::Result<String> {
    let mut lines = BufReader::new(stream.take(MAX_REQUEST_BYTES)).split(b'\n');
    let first = lines.next().ok_or(io::ErrorKind::UnexpectedEof)??;
    for header in lines {
        if header?.trim_ascii().is_empty() {
            break;
        }
    }
    Ok(String::from_utf8_lossy(first.trim_ascii()).into_owned())
}
