//! What a draft measures of follow-ups.

use super::{TRUTH, Writer, is_group};
use crate::init::Error;
use crate::init::condition::condition;
use crate::init::field::{Field, Type};
use crate::init::follow_up::FollowUp;
use crate::init::roles::CameOrNot;
use crate::init::tone::Tone;

impl Writer<'_> {
    /// Defines who was qualified: by a follow-up's field, or else by whether one came.
    pub(super) fn later_truth(
        &mut self,
        came: Option<&CameOrNot>,
        heeds_name: bool,
    ) -> Result<Option<String>, Error> {
        let kinds = self.follow_ups;
        if let Some((kind, truth)) = kinds
            .iter()
            .find_map(|kind| Some((kind, kind.truth.as_ref()?)))
        {
            let column = &kind.table.columns[truth.column];
            let field = column.field.as_ref().expect("a named column has a field");
            let latest = Field {
                name: format!("{}.{}", kind.name, field.name),
                ty: field.ty.clone(),
            };
            let outcome = self.outcome_of(column, &latest, truth, &TRUTH, heeds_name);
            return Ok(Some(outcome.map_err(|error| error.in_log(kind.log))?.0));
        }
        let Some(FollowUp { name, .. }) = kinds.get(came.map_or(0, |came| came.kind)) else {
            return Ok(None);
        };
        let any = Field {
            name: format!("any({name})"),
            ty: Type::Bool,
        };
        if let Some(value) = came.and_then(|came| came.value.as_ref()) {
            let condition =
                condition(&any, value).ok_or_else(|| Error::NotYesOrNo { name: name.clone() })?;
            return Ok(Some(self.define(
                TRUTH.doc,
                "let",
                TRUTH.name,
                &format!(" = {condition}"),
            )));
        }
        let not = if Tone::of(name) == Some(Tone::Adverse) {
            "not "
        } else {
            ""
        };
        let condition = format!("{not}{}", any.name);
        self.measures.warnings.push(format!(
            "no truth is given, so `{condition}` is a guess at who was qualified: check it, or pass --truth {name}=yes, {name}=no or COLUMN=VALUE"
        ));
        Ok(Some(self.define_guess(&TRUTH, condition)))
    }

    /// Shows how often each kind comes, so that a join that matches little is plain to see.
    pub(super) fn follow_up_rates(&mut self) {
        let named = self
            .measures
            .used
            .iter()
            .filter(|&&at| is_group(self.field(at)));
        let (g, group) = (
            self.index.clone(),
            self.measures.groups.iter().chain(named).next().copied(),
        );
        let group = group.filter(|&at| !self.columns[at].is_number());
        for FollowUp { name, .. } in self.follow_ups {
            let (doc, rate) = (
                "The share of the closed cases that had one.",
                format!("{name}_rate"),
            );
            self.define(doc, "measure", &rate, &format!(" = P(any({name}))"));
            if let Some(by) = group.map(|at| &self.field(at).name) {
                let groups = self.known.get(by).unwrap_or(by);
                let rest = format!("[{g} in {groups}] = P(any({name}) | {by} == {g})");
                self.define(
                    "The same in each group.",
                    "measure",
                    &format!("{name}_by_{by}"),
                    &rest,
                );
            }
        }
    }
}
