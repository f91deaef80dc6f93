//! The back end of `fairc compile`: writes a program as one Rust module that needs no crate.
//!
//! The module has three kinds of code. What depends on the spec is built from tokens here. What
//! every monitor has is kept as plain Rust in `support/`. The bounds are copied from `runtime`.

mod bulk;
mod counting;
mod edges;
mod event;
mod fields;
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
mod window;

use crate::lower::Program;
use crate::spec::Spec;
use crate::spec::rust_names::RustNames;
use counting::Counting;
use layout::{format, fuse_blocks, indent};
use names::Names;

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
    let code = sections(program, &Names(RustNames::new(spec))).join("\n");
    let code = fuse_blocks(&code, "impl Monitor {");
    let runtime = indent(&library::needed_by(&code, target));
    let about = "/// The bounds and the format of states, from fairc's runtime.";
    format!(
        include_str!("support/module.rs.in"),
        version = env!("CARGO_PKG_VERSION"),
        file_name = crate::text::comment_line(file_name),
        code = indent(&format!("{code}\n{about}\nmod runtime {{\n{runtime}}}")),
    )
}

/// All but the runtime, with what users call first.
fn sections(program: &Program, names: &Names) -> Vec<String> {
    let counting = Counting::new(program, names);
    let has_edges = program.room() > 0;
    let sections = [
        format(fields::items(&program.schema, names)),
        format(event::items(
            &program.schema,
            names,
            counting.needs_field_order,
        )),
        format(monitor::items(program, counting.members)),
        body_of(include_str!("support/monitor.rs")),
        format(state::methods(program)),
        format(step::methods(program)),
        format(counting.methods),
        body_of(if has_edges {
            include_str!("support/edges.rs")
        } else {
            ""
        }),
        body_of(include_str!("support/internals.rs")),
        format(views::items(program, names)),
        format(reading::quantities(program, names)),
        format(reading::verdicts(program, names)),
        body_of(include_str!("support/report.rs")),
        body_of(include_str!("support/errors.rs")),
        format(counting.registers),
        format(edges::items(program, names)),
    ];
    sections
        .into_iter()
        .filter(|text| !text.is_empty())
        .collect()
}

/// A support file without its opening comment.
fn body_of(file: &str) -> String {
    let lines = file
        .lines()
        .skip_while(|line| line.starts_with("// ") || line.is_empty());
    lines.flat_map(|line| [line, "\n"]).collect()
}
