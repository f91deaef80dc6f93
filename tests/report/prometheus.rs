//! Against the real Prometheus, which these tests start on loopback.

use std::fs::{File, OpenOptions};
use std::io::Write;
use std::net::{SocketAddr, TcpStream};
use std::process::{Child, Command, Stdio};
use std::time::Duration;

use fairc::__private::report::{Format, Printer};

use crate::cases::{JOIN, joined};
use crate::fixtures::{HOSTILE, HOSTILE_LOG, audit, biased};
use crate::metrics::awkward_report;
use crate::server::get;
use crate::support::decisions::{EVENT, GAP, csv, decisions, lines};
use crate::support::{Sandbox, in_crate};
use crate::time::relapse;

const RULES: &str = "examples/prometheus/alerts.yml";

#[test]
#[ignore = "needs promtool"]
fn promtool_accepts_the_metrics() {
    let sandbox = audit(&(biased(9) + ",1\n"))
        .file("hostile.fair", HOSTILE)
        .file("hostile.csv", HOSTILE_LOG);
    let samples = [
        sandbox
            .run("run spec.fair log.csv --format prometheus")
            .stdout,
        sandbox
            .run("run hostile.fair hostile.csv --format prometheus")
            .stdout,
        relapse()
            .run("run spec.fair log.csv --format prometheus")
            .stdout,
        joined()
            .run(&format!("run {JOIN} --format prometheus"))
            .stdout,
        joined()
            .run("run steps.fair events.csv --as-of latest --format prometheus")
            .stdout,
        Printer::new(Format::Prometheus).print(&awkward_report()),
    ];
    for metrics in samples {
        assert!(metrics.contains("fairc_measure_low"));
        sandbox.write("metrics", metrics);
        promtool(
            &["check", "metrics"],
            File::open(sandbox.path("metrics")).unwrap().into(),
        );
    }
}

#[test]
#[ignore = "needs promtool"]
fn each_rule_fires_when_it_should() {
    promtool(&["check", "rules", RULES], Stdio::null());
    promtool(
        &["test", "rules", "tests/report/alerts_test.yml"],
        Stdio::null(),
    );
}

#[test]
#[ignore = "needs prometheus"]
fn a_biased_stream_fires_the_alert() {
    let sandbox = audit(&biased(1));
    let watch = Watch::start(&sandbox);
    assert!(!watch.alerts_after(8).contains("firing"));

    append(&sandbox, &biased(250));
    let alerts = watch.answer_with("/api/v1/alerts", "firing");
    assert!(
        alerts.contains("four_fifths is violated") && !alerts.contains("close is"),
        "{alerts}"
    );
}

#[test]
#[ignore = "needs prometheus"]
fn the_alert_of_lately_fires_and_clears_after_a_repair() {
    let rows = decisions(&[(5000, 0.0), (2000, 0.5), (8000, 0.0)]);
    let spec = format!("{EVENT} assume nothing require steady: lately(abs({GAP}) <= 0.15)");
    let sandbox = Sandbox::new()
        .file("spec.fair", spec)
        .file("log.csv", csv(&rows[..5000]));
    let watch = Watch::start(&sandbox);
    assert!(!watch.alerts_after(5000).contains("firing"));

    append(&sandbox, &lines(&rows[5000..7000]));
    let alerts = watch.answer_with("/api/v1/alerts", "steady is violated over a stretch of");
    assert!(alerts.contains("FairnessViolatedLately"), "{alerts}");
    assert_eq!(alerts.matches("firing").count(), 1, "{alerts}");

    append(&sandbox, &lines(&rows[7000..]));
    watch.alerts_after(15_000);
    watch.answer_with("/api/v1/alerts", r#""alerts":[]"#);
}

/// A monitor that follows `log.csv`, a scraper that stalls, and a Prometheus with the example rules.
struct Watch {
    api: SocketAddr,
    _running: (Server, TcpStream, Server),
}

impl Watch {
    fn start(sandbox: &Sandbox) -> Self {
        let (monitor, metrics) = start(
            sandbox,
            sandbox.command("run spec.fair log.csv --follow --listen 0"),
            "fairc.log",
            "",
        );
        let stalled = TcpStream::connect(metrics).unwrap();
        let config = format!(
            "global: {{ scrape_interval: 1s, evaluation_interval: 1s }}\n\
             rule_files: ['{}']\n\
             scrape_configs: [{{ job_name: fairc, static_configs: [{{ targets: ['{metrics}'] }}] }}]\n",
            in_crate(RULES).display(),
        );
        sandbox.write("prometheus.yml", config);
        let mut command = Command::new("prometheus");
        command.current_dir(sandbox.path("")).args([
            "--config.file=prometheus.yml",
            "--storage.tsdb.path=data",
            "--web.listen-address=127.0.0.1:0",
        ]);
        let (prometheus, api) = start(sandbox, command, "prometheus.log", "Listening on");
        Self {
            api,
            _running: (monitor, stalled, prometheus),
        }
    }

    fn answer_with(&self, path: &str, text: &str) -> String {
        wait_for(text, || {
            get(self.api, path)
                .ok()
                .filter(|answer| answer.contains(text))
        })
    }

    /// The alerts, once Prometheus has seen this many events.
    fn alerts_after(&self, events: u64) -> String {
        self.answer_with(
            "/api/v1/query?query=fairc_events_total",
            &format!(r#","{events}"]"#),
        );
        get(self.api, "/api/v1/alerts").unwrap()
    }
}

fn append(sandbox: &Sandbox, rows: &str) {
    let log = OpenOptions::new()
        .append(true)
        .open(sandbox.path("log.csv"));
    log.unwrap().write_all(rows.as_bytes()).unwrap();
}

fn promtool(arguments: &[&str], input: Stdio) {
    let output = Command::new("promtool")
        .args(arguments)
        .current_dir(in_crate(""))
        .stdin(input)
        .output()
        .unwrap();
    assert!(
        output.status.success(),
        "{}",
        String::from_utf8_lossy(&[output.stdout, output.stderr].concat())
    );
}

/// A process that ends with the test.
struct Server(Child);

impl Drop for Server {
    fn drop(&mut self) {
        self.0.kill().ok();
        self.0.wait().ok();
    }
}

/// Starts a server, and reads its address from the first whole line of its log that has `marker` and one.
fn start(sandbox: &Sandbox, mut command: Command, log: &str, marker: &str) -> (Server, SocketAddr) {
    let log_file = File::create(sandbox.path(log)).unwrap();
    let server = Server(
        command
            .stdout(Stdio::null())
            .stderr(log_file)
            .spawn()
            .unwrap(),
    );
    let address = wait_for(log, || {
        let text = String::from_utf8(sandbox.read(log)).ok()?;
        let lines = text
            .split_inclusive('\n')
            .filter(|line| line.contains(marker) && line.ends_with('\n'));
        lines
            .flat_map(|line| line.split(['/', '=', ' ', '\n']))
            .find_map(|word| word.parse().ok())
    });
    (server, address)
}

fn wait_for<T>(what: &str, mut attempt: impl FnMut() -> Option<T>) -> T {
    let found = (0..1200).find_map(|_| {
        std::thread::sleep(Duration::from_millis(100));
        attempt()
    });
    found.unwrap_or_else(|| panic!("gave up waiting for {what}"))
}
