//! What a spec can say, and a model or a forecast cannot answer.

use super::{Faults, fault};
use crate::spec::{Claim, FieldType, Item, Schema, Span, Spec, Term, TermId};
use crate::text::backticked;

/// Why `command` cannot take events of this schema, if they have a key.
pub fn refuse_keys(schema: &Schema, command: &str) -> Result<(), String> {
    let Some(key) = schema.fields.iter().find(|it| it.ty == FieldType::Key) else {
        return Ok(());
    };
    Err(format!(
        "`fairc {command}` is about one stream with no cases, so it cannot take the `key` field {}; \
         use a copy of the spec with no key and no `by`, in which any outcome is a field of the event",
        backticked(&key.name)
    ))
}

/// Why `command` cannot take events of this schema, if they have a time.
pub fn refuse_times(schema: &Schema, command: &str) -> Result<(), String> {
    let Some((clock, _)) = schema.clock() else {
        return Ok(());
    };
    Err(format!(
        "`fairc {command}` has no clock, so it cannot take the `time` field {}; use a copy of the spec without it",
        backticked(&schema[clock].name)
    ))
}

/// A fault at the first item that uses `recent` or `lately`, which `command` cannot take.
pub fn refuse_lookbacks(spec: &Spec, command: &str) -> Result<(), Faults> {
    let with_recent = |roots: Vec<TermId>| {
        let mut terms = spec.terms.reachable(&roots).into_iter();
        terms
            .any(|id| matches!(spec.terms[id], Term::Recent(..)))
            .then_some("recent")
    };
    let in_measure =
        |item: &Item<TermId>| Some((with_recent(item.entries.clone())?, item.span.clone()));
    let in_requirement = |item: &Item<Claim>| {
        let claims = || item.entries.iter();
        let word = match claims().any(|claim| matches!(claim, Claim::Lately(_))) {
            true => "lately",
            false => with_recent(claims().flat_map(Claim::compared_terms).collect())?,
        };
        Some((word, item.span.clone()))
    };
    let refusal = |(word, span): (&str, Span)| {
        let message =
            format!("`fairc {command}` is about the whole stream, so it cannot take `{word}`");
        vec![fault(span, message).help(format!(
            "use a copy of the spec with the argument of `{word}` in its place"
        ))]
    };
    let found = spec.measures.iter().find_map(in_measure);
    let found = found.or_else(|| spec.requirements.iter().find_map(in_requirement));
    found.map(refusal).map_or(Ok(()), Err)
}

/// A fault at the first measure that has a ranked statistic, which `fairc plan` cannot forecast.
pub fn refuse_ranked(spec: &Spec) -> Result<(), Faults> {
    let ranked_in = |item: &Item<TermId>| {
        let mut terms = spec.terms.reachable(&item.entries).into_iter();
        terms.find_map(|id| match &spec.terms[id] {
            Term::Ranked(ranked) => Some((item.span.clone(), backticked(&ranked.label))),
            _ => None,
        })
    };
    let Some((span, label)) = spec.measures.iter().find_map(ranked_in) else {
        return Ok(());
    };
    let message = format!("`fairc plan` extrapolates the sums of means, so it cannot take {label}");
    Err(vec![
        fault(span, message)
            .note("the width of a quantile, a rate cut at one, or `auc` rests on a whole histogram")
            .help("use a copy of the spec without this measure; `fairc calibrate --events N` gives its width on a model"),
    ])
}
