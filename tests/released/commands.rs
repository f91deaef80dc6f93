//! The command line: its results, flags and routes.

use std::collections::BTreeMap;
use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::process::Stdio;

use serde::Deserialize;

use crate::compare::differences;
use crate::support::Sandbox;
use crate::with_files;

#[derive(Deserialize)]
struct Record {
    line: String,
    status: i32,
    printed: String,
}

fn records() -> Vec<Record> {
    let lines = include_str!("recorded.jsonl").lines();
    lines
        .map(|line| serde_json::from_str(line).unwrap())
        .collect()
}

#[test]
fn every_command_has_its_record() {
    let lines = include_str!("commands.txt").lines();
    let commands = lines.filter(|line| !line.is_empty() && !line.starts_with('#'));
    assert!(commands.eq(records().iter().map(|record| record.line.as_str())));
}

#[test]
fn commands_give_the_released_results() {
    let mut faults = Vec::new();
    for record in records() {
        let (mode, steps) = record.line.split_once(' ').unwrap();
        let sandbox = with_files();
        let outputs: Vec<_> = steps.split(" && ").map(|step| sandbox.run(step)).collect();
        let output = outputs.last().unwrap();
        let found = if output.status == Some(record.status) {
            differences(mode, &record.printed, &output.stdout)
        } else {
            vec![format!("status {:?}: {}", output.status, output.stderr)]
        };
        faults.extend(found.iter().map(|fault| format!("{steps}: {fault}")));
    }
    assert!(faults.is_empty(), "{faults:#?}");
}

#[test]
fn every_flag_is_still_there() {
    let released: BTreeMap<String, Vec<String>> =
        serde_json::from_str(include_str!("flags.json")).unwrap();
    for (command, flags) in released {
        let help = Sandbox::new().run(&format!("{command} -h")).exits(0).stdout;
        let options = help.lines().filter(|line| line.trim().starts_with('-'));
        let words: Vec<_> = options.flat_map(|line| line.split([' ', ','])).collect();
        for flag in flags {
            assert!(words.contains(&flag.as_str()), "{command} {flag}");
        }
    }
}

#[test]
fn metrics_are_served_at_their_route() {
    let sandbox = with_files();
    let mut command = sandbox.command("run wide.fair wide.parquet --listen 0");
    let piped = command.stdout(Stdio::null()).stderr(Stdio::piped());
    let mut child = piped.spawn().unwrap();
    let mut notes = BufReader::new(child.stderr.take().unwrap()).lines();
    let address = notes.find_map(|note| {
        let note = note.unwrap();
        Some(
            note.split_once("http://")?
                .1
                .strip_suffix("/metrics")?
                .to_owned(),
        )
    });
    let mut answer = String::new();
    let asked = TcpStream::connect(address.unwrap_or_default()).and_then(|mut stream| {
        stream.write_all(b"GET /metrics HTTP/1.1\r\nHost: localhost\r\n\r\n")?;
        stream.read_to_string(&mut answer)
    });
    child.kill().unwrap();
    child.wait().unwrap();
    asked.unwrap();
    assert!(answer.starts_with("HTTP/1.1 200") && answer.contains("\nfairc_events_total "));
}
