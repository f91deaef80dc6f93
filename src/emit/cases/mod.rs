//! A monitor with keys: the stage of cases, in front of one plain monitor for each stream.
//!
//! The plain monitors are private modules. What users see is a `Monitor` that hands each call on.

mod errors;
mod inputs;
mod monitor;
mod report;
mod rules;
mod state;

use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::layout::{format, fuse_blocks, indent};
use super::library::{self, Part};
use super::names::Names;
use super::tokens::ident;
use super::watching::Features;
use super::{Target, fields, sections};
use crate::lower::{CaseStage, Program};
use crate::spec::Spec;
use crate::spec::rust_names::RustNames;

/// A program, and the module that its plain monitor is in.
struct Stream<'a> {
    module: Ident,
    program: &'a Program,
    names: Names,
}

/// All that the parts of the module are written from.
struct Module<'a> {
    stage: &'a CaseStage,
    /// That of the unnamed events, and then that of closed cases if there are follow-ups.
    streams: Vec<Stream<'a>>,
    /// For each kind of follow-up, the names of its fields.
    kinds: Vec<Names>,
    features: Features,
    target: Target,
}

/// The names that the module exports beyond the usual ones, and its code with the runtime.
pub fn module(
    spec: &Spec,
    program: &Program,
    stage: &CaseStage,
    target: Target,
) -> (Vec<&'static str>, String) {
    let module = Module::new(spec, program, stage, target);
    let mut parts = vec![fuse_blocks(&module.facade().join("\n"), "impl Monitor {")];
    parts.extend(
        module
            .streams
            .iter()
            .map(|stream| module.plain_monitor(stream)),
    );
    let rules = format(rules::function(&stage.rules));
    let all = format!("{}\n{rules}", parts.join("\n"));
    let copied = |part| indent(&library::parts_needed_by(&all, target, &[part]));
    parts.push(format!(
        "/// The stage that holds open cases, from fairc's runtime.\nmod cases {{\n{}\n{}\n{}}}\n",
        indent(CASES_IMPORTS),
        indent(&rules),
        copied(Part::Cases),
    ));
    if program.streams().any(Program::has_histograms) {
        parts.push(super::ranks_module(&all, target));
    }
    parts.push(super::runtime_module(&copied(Part::Runtime)));
    (module.exports(), parts.join("\n"))
}

const CASES_IMPORTS: &str = "extern crate alloc;

#[allow(unused_imports)]
use self::alloc::collections::{BTreeMap, BTreeSet, BinaryHeap};
pub use self::alloc::vec::Vec;
use super::runtime::*;
#[allow(unused_imports)]
use core::{cmp::Reverse, ops::Range};
";

impl<'a> Module<'a> {
    fn new(spec: &Spec, program: &'a Program, stage: &'a CaseStage, target: Target) -> Self {
        let streams = program
            .streams()
            .zip(["events", "closed"])
            .map(|(program, module)| Stream {
                module: ident(module),
                names: Names(RustNames::of_items(
                    &program.schema,
                    &program.measures,
                    &program.requirements,
                )),
                program,
            });
        let kinds = spec.follow_ups().iter();
        let mut features = Features::of(program);
        for closed in program.streams().skip(1).map(Features::of) {
            features.recent |= closed.recent;
            features.lately |= closed.lately;
        }
        Self {
            stage,
            streams: streams.collect(),
            kinds: kinds
                .map(|kind| Names(RustNames::of_follow_up(kind)))
                .collect(),
            features,
            target,
        }
    }

    fn has_follow_ups(&self) -> bool {
        !self.kinds.is_empty()
    }

    fn has_times(&self) -> bool {
        let mut kinds = self.stage.declared.follow_ups().iter();
        self.features.clock || kinds.any(|kind| kind.schema.clock().is_some())
    }

    /// The modules of the plain monitors, which also name the members that hold them.
    fn modules(&self) -> Vec<&Ident> {
        self.streams.iter().map(|stream| &stream.module).collect()
    }

    fn exports(&self) -> Vec<&'static str> {
        let (has_follow_ups, has_scopes) = (self.has_follow_ups(), self.features.has_scopes());
        let all = [
            ("CaseError", true),
            ("Cases", true),
            ("FollowUps", has_follow_ups),
            ("Key", true),
            ("Matches", has_follow_ups),
            ("Stretch", has_scopes),
            ("Stretches", has_scopes),
            ("Time", self.has_times()),
            ("follow_ups", has_follow_ups),
        ];
        all.into_iter()
            .filter_map(|(name, has)| has.then_some(name))
            .collect()
    }

    fn facade(&self) -> Vec<String> {
        let kinds = self
            .stage
            .declared
            .follow_ups()
            .iter()
            .map(|kind| &kind.schema);
        let opening = (&self.stage.opening, &self.streams[0].names);
        let schemas = Vec::from_iter([opening].into_iter().chain(kinds.zip(&self.kinds)));
        let sections = [
            "pub use self::cases::Key;\n".to_owned(),
            format(fields::items(&schemas)),
            super::times(self.has_times(), self.features, self.target),
            format(inputs::items(self)),
            format(monitor::items(self)),
            format(state::methods(self)),
            format(report::items(self)),
            super::shared_results(self.features),
            format(errors::items(self)),
        ];
        sections
            .into_iter()
            .filter(|text| !text.is_empty())
            .collect()
    }

    fn plain_monitor(&self, stream: &Stream<'_>) -> String {
        let Stream {
            module,
            program,
            names,
        } = stream;
        let mut code = sections(program, names);
        code.push(format(hooks(stream)));
        let code = fuse_blocks(&code.join("\n"), "impl Monitor {");
        let inputs = library::parts_needed_by(&code, self.target, &[Part::Inputs]);
        let runtime = indent(&format!("pub use super::super::runtime::*;\n\n{inputs}"));
        let stretch = if self.features.has_scopes() {
            ", Stretch"
        } else {
            ""
        };
        let time = if self.has_times() { ", Time" } else { "" };
        let ranks = if program.has_histograms() {
            ", ranks"
        } else {
            ""
        };
        let about = match (self.has_follow_ups(), program.cases.is_some()) {
            (false, _) => "the events of closed cases, with a gap after each case",
            (true, true) => "the unnamed events, for the items that read no follow-up",
            (true, false) => "closed cases, for the items that read follow-ups",
        };
        let body = indent(&format!(
            "use self::runtime::*;\n#[allow(unused_imports)]\n\
             use super::{{Entry, OutOfRange, Reading, StateError{stretch}{time}, fields{ranks}}};\n\n\
             {code}\nmod runtime {{\n{runtime}}}\n"
        ));
        format!("/// Counts {about}.\nmod {module} {{\n{body}}}\n")
    }
}

/// What the outer monitor needs of a plain one.
fn hooks(stream: &Stream<'_>) -> TokenStream {
    let event = inputs::from_numbers(&stream.program.schema, &stream.names);
    let to_state = (!stream.program.has_histograms()).then(|| {
        quote! {
            pub fn to_state(&self) -> super::cases::Vec<u8> {
                let mut state = [0].repeat(Self::STATE_LEN);
                let _ = self.save(&mut state);
                state
            }
        }
    });
    quote! {
        impl Monitor {
            #to_state

            /// Counts an event in the form that the stage has. Its numbers are in range.
            #[inline]
            pub fn observe_numbers(&mut self, numbers: &[f64]) {
                let _ = self.observe(&Event::of_numbers(numbers));
            }

            /// A new report, if the last one is out of date.
            #[inline]
            pub fn fresh_report(&mut self) -> Option<&Report> {
                if self.run < self.due {
                    return None;
                }
                self.refresh();
                Some(&self.latest)
            }
        }
        #event
    }
}
