//! `fairc run` on a spec that compares each group with the highest: `cargo bench --bench groups`.

use std::fs;
use std::io;
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Instant;

const ROWS: usize = 200_000;
const ROUNDS: usize = 3;

fn main() -> io::Result<()> {
    let folder = tempfile::tempdir()?;
    println!(
        "| Groups | Table, s | Over a tenth | With the page, s | Over a tenth |\n|---|---|---|---|---|"
    );
    for sizes in [[14, 140, 1400], [9, 90, 900]] {
        let mut tenth = None;
        for groups in sizes {
            write_audit(folder.path(), groups)?;
            let times = [
                seconds(folder.path(), &[])?,
                seconds(folder.path(), &["--report", "page.html"])?,
            ];
            let [table, page] = [0, 1].map(|i| {
                let ratio = tenth.map(|tenth: [f64; 2]| format!("{:.1}", times[i] / tenth[i]));
                format!("{:.2} | {}", times[i], ratio.unwrap_or_default())
            });
            println!("| {groups} | {table} | {page} |");
            tenth = Some(times);
        }
    }
    Ok(())
}

fn write_audit(folder: &Path, groups: usize) -> io::Result<()> {
    let variants = Vec::from_iter((0..groups).map(|i| format!("G{i}"))).join(", ");
    let spec = format!(
        "event {{ g: {{ {variants} }}, ok: bool }} assume independent
        measure rate[x in g] = P(ok | x)
        measure impact[x in g] = rate[x] / max(z in g: rate[z])"
    );
    let row = |i: usize| format!("G{},{}\n", i % groups, i / groups % 7 < 2 + i % groups % 4);
    fs::write(folder.join("spec.fair"), spec)?;
    fs::write(
        folder.join("log.csv"),
        "g,ok\n".to_owned() + &String::from_iter((0..ROWS).map(row)),
    )
}

fn seconds(folder: &Path, flags: &[&str]) -> io::Result<f64> {
    let mut command = Command::new(env!("CARGO_BIN_EXE_fairc"));
    command.current_dir(folder).stdout(Stdio::null());
    command.args(["run", "spec.fair", "log.csv"]).args(flags);
    let mut least = f64::INFINITY;
    for _ in 0..ROUNDS {
        let start = Instant::now();
        if !command.status()?.success() {
            return Err(io::Error::other(format!("{command:?} failed")));
        }
        least = least.min(start.elapsed().as_secs_f64());
    }
    Ok(least)
}
