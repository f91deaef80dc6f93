//! A command that keeps running while a test acts on its files.

use std::fs::File;
use std::process::{Child, Command, ExitStatus, Stdio};
use std::thread::sleep;
use std::time::{Duration, Instant};

use serde_json::Value;

use crate::support::Sandbox;

pub const FOLLOW: &str = "run pairs.fair log.csv --follow --state s.state --format json";

/// A running `fairc`, which writes to the files `out` and `err`. Dropping it sends SIGKILL.
pub struct Running<'a>(pub Child, &'a Sandbox);

impl<'a> Running<'a> {
    pub fn start(sandbox: &'a Sandbox, arguments: &str) -> Self {
        let file = |name| File::create(sandbox.path(name)).unwrap();
        Self(
            sandbox
                .command(arguments)
                .stdin(Stdio::piped())
                .stdout(file("out"))
                .stderr(file("err"))
                .spawn()
                .unwrap(),
            sandbox,
        )
    }

    pub fn text(&self, name: &str) -> String {
        String::from_utf8(self.1.read(name)).unwrap()
    }

    #[track_caller]
    pub fn wait_until(&self, is_done: impl Fn() -> bool) {
        let deadline = Instant::now() + Duration::from_secs(120);
        while !is_done() {
            assert!(
                Instant::now() < deadline,
                "stdout:\n{}\nstderr:\n{}",
                self.text("out"),
                self.text("err")
            );
            sleep(Duration::from_millis(30));
        }
    }

    #[track_caller]
    pub fn wait_for_saved(&self, events: u64) {
        let saved = || {
            self.1
                .run("merge pairs.fair s.state --format json")
                .stdout
                .parse::<Value>()
        };
        self.wait_until(|| saved().is_ok_and(|report| report["events"] == events));
    }

    /// The exit status and the last report after a signal.
    pub fn stop(mut self, signal: &str) -> (ExitStatus, Value) {
        Command::new("sh")
            .args(["-c", &format!("kill -{signal} {}", self.0.id())])
            .status()
            .unwrap();
        let _still_open = self.0.stdin.take();
        let status = self.0.wait().unwrap();
        (
            status,
            self.text("out").lines().last().unwrap().parse().unwrap(),
        )
    }

    #[track_caller]
    pub fn assert_is_alive(&mut self) {
        assert_eq!(self.0.try_wait().unwrap(), None, "{}", self.text("err"));
    }
}

impl Drop for Running<'_> {
    fn drop(&mut self) {
        let _ = self.0.kill().and_then(|()| self.0.wait());
    }
}
