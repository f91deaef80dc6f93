use std::io::{self, Read, Write};
use std::net::{SocketAddr, TcpStream};
use std::time::Duration;

use fairc::__private::report::{MetricsServer, Report, listen_address};

use crate::fixtures::{SPEC, empty_report};

#[test]
fn a_port_alone_means_loopback() {
    for (text, address) in [
        ("9464", "127.0.0.1:9464"),
        ("0.0.0.0:80", "0.0.0.0:80"),
        ("[::1]:7", "[::1]:7"),
    ] {
        assert_eq!(listen_address(text).unwrap().to_string(), address);
    }
    for text in ["", "70000", "127.0.0.1"] {
        assert!(
            listen_address(text)
                .unwrap_err()
                .contains("expected a port"),
            "{text}"
        );
    }
}

#[test]
fn it_serves_the_latest_report() {
    let (server, mut report) = serve();
    assert!(
        get(server.address(), "/metrics")
            .unwrap()
            .contains("\nfairc_events_total 0\n")
    );
    report.events = 7;
    server.publish(&report);
    let response = get(server.address(), "/metrics?x=1").unwrap();
    let (head, body) = response.split_once("\r\n\r\n").unwrap();
    assert!(
        head.starts_with("HTTP/1.1 200") && head.contains(&format!("Length: {}\r", body.len()))
    );
    assert!(body.contains("\nfairc_events_total 7\n"));
}

#[test]
fn a_target_may_be_named_in_full() {
    let (server, _) = serve();
    let here = server.address();
    for (target, status) in [
        (format!("http://{here}/metrics"), "200"),
        (format!("HTTP://{here}/metrics?x=1"), "200"),
        (format!("http://{here}"), "404"),
        (format!("/x/http://{here}/metrics"), "404"),
    ] {
        let response = get(here, &target).unwrap();
        assert_eq!(&response[9..12], status, "{target}");
    }
}

#[test]
fn other_requests_get_no_metrics() {
    let (server, _) = serve();
    let cases: [(&[u8], _); 4] = [
        (b"GET / HTTP/1.1\r\n\r\n", "404"),
        (b"POST /metrics HTTP/1.1\r\n\r\n", "405"),
        (b"HEAD /metrics HTTP/1.1\r\n\r\n", "200"),
        (b"\xff\x00\n\n", "405"),
    ];
    for (request, status) in cases {
        let response = exchange(server.address(), request).unwrap();
        assert!(
            response[9..].starts_with(status) && !response.contains("fairc_"),
            "{response}"
        );
    }
}

#[test]
fn stalled_scrapers_hold_up_nobody() {
    let (server, mut report) = serve();
    // More than a socket's buffers hold, so that a scraper that does not read blocks its answer.
    let mut large = report.clone();
    large.measures[0].name.item = "x".repeat(8 << 20);
    server.publish(&large);
    let silent = Vec::from_iter((0..100).map(|_| TcpStream::connect(server.address()).unwrap()));
    let mut deaf = TcpStream::connect(server.address()).unwrap();
    deaf.write_all(b"GET /metrics HTTP/1.1\r\n\r\n").unwrap();
    deaf.read_exact(&mut [0]).unwrap();

    report.events = 7;
    server.publish(&report);
    assert!(
        get(server.address(), "/metrics")
            .unwrap()
            .contains("\nfairc_events_total 7\n")
    );
    assert_eq!(
        (&silent[0]).read(&mut [0]).unwrap(),
        0,
        "the oldest makes room"
    );
}

fn serve() -> (MetricsServer, Report) {
    let report = empty_report(SPEC);
    (
        MetricsServer::start(listen_address("0").unwrap(), &report).unwrap(),
        report,
    )
}

pub fn get(address: SocketAddr, path: &str) -> io::Result<String> {
    exchange(address, format!("GET {path} HTTP/1.0\r\n\r\n").as_bytes())
}

fn exchange(address: SocketAddr, request: &[u8]) -> io::Result<String> {
    let mut stream = TcpStream::connect(address)?;
    // Shorter than the server's patience with a stalled scraper.
    stream.set_read_timeout(Some(Duration::from_secs(25)))?;
    stream.write_all(request)?;
    io::read_to_string(stream)
}
