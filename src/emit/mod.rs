//! The back end of `fairc compile`: writes a program as one Rust module that needs no crate.
//!
//! The module has three kinds of code. What depends on the spec is built from tokens here. What
//! every monitor has is kept as plain Rust in `support/`. The bounds are copied from `runtime`.

mod bulk;
mod cases;
mod counting;
mod edges;
mod event;
mod fields;
mod histograms;
mod layout;
mod library;
mod member;
mod monitor;
mod names;
mod reading;
mod registers;
mod samplers;
mod state;
mod step;
mod support;
mod tables;
mod tokens;
mod views;
mod watching;
mod window;

use crate::lower::Program;
use crate::spec::Spec;
use crate::spec::rust_names::RustNames;
use counting::Counting;
use layout::{format, fuse_blocks, indent};
use library::Part;
use names::Names;
use watching::Features;

/// Where the floating-point functions come from.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Target {
    #[default]
    Std,
    /// From the crate `libm`.
    NoStd,
}

/// The monitor's source. `file_name` is the spec's, for the first comment.
pub fn emit(spec: &Spec, program: &Program, file_name: &str, target: Target) -> String {
    let (exports, code) = match &program.cases {
        Some(stage) => cases::module(spec, program, stage, target),
        None => plain_module(spec, program, target),
    };
    format!(
        include_str!("support/module.rs.in"),
        version = env!("CARGO_PKG_VERSION"),
        file_name = crate::text::comment_line(file_name),
        exports = export_lines(&exports),
        code = indent(&code),
    )
}

/// The names that the module exports beyond the usual ones, and its code with the runtime.
fn plain_module(spec: &Spec, program: &Program, target: Target) -> (Vec<&'static str>, String) {
    let (names, features) = (Names(RustNames::new(spec)), Features::of(program));
    let mut code = vec![
        format(fields::items(&[(&program.schema, &names)])),
        times(features.clock, features, target),
    ];
    code.extend(sections(program, &names));
    code.push(shared_results(features));
    code.retain(|text| !text.is_empty());
    let code = fuse_blocks(&code.join("\n"), "impl Monitor {");
    let runtime = match program.has_histograms() {
        true => {
            let items = library::parts_needed_by(&code, target, &[Part::Runtime, Part::Inputs]);
            ranks_module(&code, target) + "\n" + &runtime_module(&indent(&items))
        }
        false => runtime_module(&indent(&library::needed_by(&code, target))),
    };
    let stretches = features.has_scopes().then_some(["Stretch", "Stretches"]);
    let exports = stretches
        .into_iter()
        .flatten()
        .chain(features.clock.then_some("Time"));
    (exports.collect(), format!("{code}\n{runtime}"))
}

/// One line for each name, which rustfmt leaves alone in every edition.
fn export_lines(names: &[&str]) -> String {
    let line = |name| format!("\n#[allow(unused_imports)]\npub use self::generated::{name};\n");
    names.iter().map(line).collect()
}

fn runtime_module(items: &str) -> String {
    format!(
        "/// The bounds and the format of states, from fairc's runtime.\nmod runtime {{\n{items}}}"
    )
}

/// The histograms and their statistics, as far as `code` needs them.
fn ranks_module(code: &str, target: Target) -> String {
    let imports = "extern crate alloc;\n\npub use self::alloc::vec::Vec;\nuse super::runtime::*;\n";
    let items = library::parts_needed_by(code, target, &[Part::Ranks]);
    let body = indent(&format!("{imports}\n{items}"));
    format!("/// Histograms and their statistics, from fairc's runtime.\nmod ranks {{\n{body}}}\n")
}

/// `Time`, if it is needed.
fn times(is_needed: bool, features: Features, target: Target) -> String {
    let files = [
        (is_needed, include_str!("support/time.rs")),
        (
            is_needed && target == Target::Std,
            include_str!("support/system_time.rs"),
        ),
    ];
    needed_bodies(&files, features)
}

/// The types in results and errors that do not depend on what is counted.
fn shared_results(features: Features) -> String {
    let files = [
        (true, include_str!("support/entries.rs")),
        (features.has_scopes(), include_str!("support/stretch.rs")),
        (true, include_str!("support/errors.rs")),
    ];
    needed_bodies(&files, features)
}

fn needed_bodies(files: &[(bool, &str)], features: Features) -> String {
    let needed = files.iter().filter(|(is_needed, _)| *is_needed);
    Vec::from_iter(needed.map(|(_, file)| body_of(file, features))).join("\n")
}

/// The monitor of one stream, with what users call first.
fn sections(program: &Program, names: &Names) -> Vec<String> {
    let (counting, features) = (Counting::new(program, names), Features::of(program));
    let copy = |file| body_of(file, features);
    let copy_if = |is_needed, file| if is_needed { copy(file) } else { String::new() };
    let sections = [
        format(event::items(
            &program.schema,
            names,
            counting.needs_field_order,
        )),
        format(monitor::items(
            program,
            [watching::members(program), counting.members].concat(),
        )),
        copy(include_str!("support/monitor.rs")),
        format(state::methods(program)),
        copy_if(
            program.has_histograms(),
            include_str!("support/histograms.rs"),
        ),
        format(step::methods(program)),
        format(watching::methods(program, names)),
        format(counting.methods),
        copy_if(program.room() > 0, include_str!("support/edges.rs")),
        copy(include_str!("support/internals.rs")),
        format(views::items(program, names)),
        format(reading::quantities(program, names)),
        format(reading::verdicts(program, names)),
        format(reading::claims(program)),
        copy(include_str!("support/report.rs")),
        copy_if(features.has_scopes(), include_str!("support/stretches.rs")),
        copy_if(features.recent, include_str!("support/recent.rs")),
        copy_if(features.lately, include_str!("support/lately.rs")),
        format(watching::items(program)),
        format(counting.registers),
        format(histograms::items(program)),
        format(edges::items(program, names)),
    ];
    sections
        .into_iter()
        .filter(|text| !text.is_empty())
        .collect()
}

/// A support file without its opening comment, or the lines that are for other monitors.
fn body_of(file: &str, features: Features) -> String {
    let marks = [
        (" // with clock", features.clock),
        (" // with scopes", features.has_scopes()),
        (" // with watch", features.has_any()),
        (" // without watch", !features.has_any()),
    ];
    let lines = file
        .lines()
        .skip_while(|line| line.starts_with("// ") || line.is_empty());
    let kept = lines.filter_map(|line| {
        let marked = marks
            .iter()
            .find_map(|(mark, is_kept)| Some((line.strip_suffix(mark)?, *is_kept)));
        marked.map_or(Some(line), |(line, is_kept)| is_kept.then_some(line))
    });
    kept.flat_map(|line| [line, "\n"]).collect()
}
