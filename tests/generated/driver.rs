//! Builds many monitors into one driver, and runs scripts on them. `programs/driver.rs` lists the commands.

use std::fmt::Write;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use fairc::__private::emit::Target;
use fairc::__private::spec::rust_names::{MethodNames, RustNames};
use fairc::__private::spec::{FieldType, Item, Schema};

use crate::case::Case;
use crate::stream::Row;

/// How many entries of an indexed item are also read through its method.
const ENTRIES_CALLED: usize = 12;

pub struct Driver {
    pub cases: Vec<Case>,
    folder: PathBuf,
}

/// Commands for one monitor.
#[derive(Default)]
pub struct Script(String);

impl Driver {
    /// Builds with overflow checks, and with every warning an error.
    pub fn build(name: &str, cases: Vec<Case>) -> Self {
        Self::build_from(name, cases, include_str!("programs/driver.rs"), glue)
    }

    /// The same with another program that defines `driver!`, and the code that it needs for each case.
    pub fn build_from(
        name: &str,
        cases: Vec<Case>,
        program: &str,
        glue: fn(&Case) -> String,
    ) -> Self {
        let folder = folder_with(name, &cases, Target::Std);
        let mut source = program.to_owned();
        let mut arms = String::new();
        for case in &cases {
            let (name, glue) = (&case.name, glue(case));
            writeln!(source, "mod {name};").unwrap();
            writeln!(
                source,
                "mod run_{name} {{ use crate::{name}::*; {glue} driver!(); }}"
            )
            .unwrap();
            writeln!(arms, "{name:?} => run_{name}::run(),").unwrap();
        }
        let main = "match std::env::args().nth(1).unwrap().as_str()";
        writeln!(source, "fn main() {{ {main} {{ {arms} _ => panic!() }} }}").unwrap();
        fs::write(folder.join("main.rs"), source).unwrap();
        succeed(compiler("rustc", &folder).args(["--edition=2024", "main.rs"]));
        Self { cases, folder }
    }

    pub fn case(&self, name: &str) -> &Case {
        self.cases.iter().find(|case| case.name == name).unwrap()
    }

    /// The lines that the script prints.
    pub fn run(&self, case: &Case, script: &Script) -> Vec<String> {
        let input = tempfile::NamedTempFile::new().unwrap();
        fs::write(&input, &script.0).unwrap();
        let mut command = Command::new(self.folder.join("main"));
        command.arg(&case.name).stdin(input.reopen().unwrap());
        succeed(&mut command).lines().map(str::to_owned).collect()
    }
}

impl Script {
    pub fn then(mut self, command: &str) -> Self {
        writeln!(self.0, "{command}").unwrap();
        self
    }

    /// Gives each unbroken run of events to `method`.
    pub fn feed(mut self, method: &str, rows: &[Row]) -> Self {
        self.0 += method;
        for row in rows {
            let number = |value: &Option<f64>| value.map_or("-".to_owned(), |x| format!("{x:?}"));
            match row {
                Some(event) => {
                    let numbers: Vec<_> = event.iter().map(number).collect();
                    write!(self.0, " {}", numbers.join(",")).unwrap();
                }
                None => write!(self.0, "\ngap\n{method}").unwrap(),
            }
        }
        self.then("")
    }

    pub fn restore(self, state: &[u8]) -> Self {
        self.then(&format!("restore {}", hex(state)))
    }
}

pub fn hex(bytes: &[u8]) -> String {
    bytes.iter().map(|byte| format!("{byte:02x}")).collect()
}

/// A folder under `target` with each case's spec and module. It stays, to be read after a failure.
pub fn folder_with(name: &str, cases: &[Case], target: Target) -> PathBuf {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("generated-{name}"));
    fs::create_dir_all(&folder).unwrap();
    for case in cases {
        let path = folder.join(&case.name);
        fs::write(path.with_extension("fair"), &case.text).unwrap();
        fs::write(path.with_extension("rs"), case.module(target)).unwrap();
    }
    folder
}

/// `rustc` or `clippy-driver`, with warnings denied.
pub fn compiler(driver: &str, folder: &Path) -> Command {
    let mut command = Command::new(driver);
    command.current_dir(folder).arg("-Dwarnings");
    command
}

/// Gives the command's standard output.
#[track_caller]
pub fn succeed(command: &mut Command) -> String {
    let output = command.output().unwrap();
    let errors = String::from_utf8_lossy(&output.stderr);
    assert!(
        output.status.success(),
        "{command:?}: {}\n{errors:.8000}",
        output.status
    );
    String::from_utf8(output.stdout).unwrap()
}

/// The fields of an event's struct, from the list `numbers`.
pub fn initialisers(schema: &Schema, names: &RustNames) -> String {
    let mut fields = String::new();
    for (position, field) in schema.fields.iter().enumerate() {
        let value = match (&field.ty, &names.enums[position]) {
            (_, Some(ty)) => format!("fields::{}::ALL[x as usize]", ty.name),
            (FieldType::Bool, _) => "x != 0.0".to_owned(),
            (FieldType::Int { .. }, _) => "x as i64".to_owned(),
            (FieldType::Time(_), _) => "Time::from_unix_micros(x as i64)".to_owned(),
            (FieldType::Key, _) => "Key::from(x as u64)".to_owned(),
            _ => "x".to_owned(),
        };
        let name = &names.fields[position];
        let unwrap = if field.optional { "" } else { ".unwrap()" };
        write!(
            fields,
            "{name}: numbers[{position}].map(|x| {value}){unwrap},"
        )
        .unwrap();
    }
    fields
}

/// The driver's `event` and `by_name`, which use the spec's names.
fn glue(case: &Case) -> String {
    let (spec, names) = (&case.compiled.spec, RustNames::new(&case.compiled.spec));
    let fields = initialisers(&spec.schema, &names);
    let mut line = 0;
    let measures = calls(&spec.measures, &names.measures, &names, &mut line);
    let requirements = calls(&spec.requirements, &names.requirements, &names, &mut line);
    let readings = |view: &str, variant: &str, calls: Vec<(usize, String)>| {
        let reading = |(line, call)| format!("({line}, Reading::{variant}({view}.{call})),\n");
        calls.into_iter().map(reading).collect::<String>()
    };
    format!(
        "fn event(numbers: Vec<Option<f64>>) -> Event {{ Event {{ {fields} }} }}
        fn by_name(_m: Measures<'_>, _r: Requirements<'_>) -> Vec<(usize, Reading)> {{ vec![{}{}] }}",
        readings("_m", "Measure", measures),
        readings("_r", "Requirement", requirements),
    )
}

/// Calls of the items' methods, each with the line of the report that it should equal.
fn calls<T>(
    items: &[Item<T>],
    methods: &[MethodNames],
    names: &RustNames,
    line: &mut usize,
) -> Vec<(usize, String)> {
    let mut calls = Vec::new();
    for (item, method) in items.iter().zip(methods) {
        let count = item.entries.len();
        for entry in (0..count).rev().step_by(count.div_ceil(ENTRIES_CALLED)) {
            let mut arguments = String::new();
            for (index, (_, value)) in item.indices.iter().zip(item.index_of(entry)) {
                let (position, _) = index.values.iter().find(|pair| pair.1 == value).unwrap();
                arguments += &match index.field.and_then(|field| names.index_enum(field)) {
                    Some(ty) => format!("fields::{}::{},", ty.name, ty.variants[*position]),
                    None => format!("{value},"),
                };
            }
            calls.push((*line + entry, format!("{}({arguments})", method.name)));
        }
        *line += count;
    }
    calls
}
