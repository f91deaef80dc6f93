//! Who an audit compares, and with whom.

use super::Writer;
use super::strata::Strata;
use crate::init::Error;
use crate::init::condition::variant_spelled;
use crate::init::field::{Column, Field, Type, value_key};
use crate::init::roles::Roles;
use crate::log::{is_missing, truth};
use crate::text::{backticked, listed, quoted};

/// Smaller groups are shown and not compared, as New York City's rules for hiring audits allow.
pub const LEAST_SHARE: f64 = 0.02;
/// More intersections than this are not drafted.
const MAX_INTERSECTIONS: usize = 1000;
const MEN: [&str; 4] = ["male", "males", "man", "men"];
const WOMEN: [&str; 4] = ["female", "females", "woman", "women"];

pub struct Comparison {
    /// One for each column of groups.
    pub columns: Vec<Grouping>,
    pub intersections: Option<Grouping>,
    pub strata: Option<Strata>,
}

/// The groups of one column, or the intersections of several.
pub struct Grouping {
    pub axes: Vec<Axis>,
    /// What tells its measures from those of the others.
    pub suffix: String,
    /// Whether small groups are left out of the highest and the lowest.
    pub is_guarded: bool,
}

/// An index over the groups of one field.
#[derive(Clone)]
pub struct Axis {
    pub index: String,
    pub field: String,
    /// The name of the set of its groups, if some variants are none.
    known: Option<String>,
    /// The condition that an event is in no group, if it can be.
    pub unknown: Option<String>,
    pub reference: Option<String>,
    size: usize,
}

/// A group's name in the spec, and its events in the survey.
type Member = (String, u64);

impl Grouping {
    /// Such as `g in race, h in sex`.
    pub fn binders(&self) -> String {
        self.joined(", ", |axis| {
            format!(
                "{} in {}",
                axis.index,
                axis.known.as_ref().unwrap_or(&axis.field)
            )
        })
    }

    pub fn indices(&self) -> String {
        self.joined(", ", |axis| axis.index.clone())
    }

    /// The condition that an event is in the group of the indices.
    pub fn test(&self) -> String {
        self.joined(" and ", |axis| format!("{} == {}", axis.field, axis.index))
    }

    /// The conditions that keep out unknown values, as a mean keeps out missing ones.
    pub fn known(&self) -> Vec<String> {
        let test = |axis: &Axis| Some(format!("{} in {}", axis.field, axis.known.as_ref()?));
        self.axes.iter().filter_map(test).collect()
    }

    /// The indices of the group that others are compared with.
    pub fn reference(&self) -> Option<String> {
        let all: Option<Vec<_>> = self
            .axes
            .iter()
            .map(|axis| axis.reference.as_deref())
            .collect();
        Some(all?.join(", "))
    }

    /// Its field, if every value of that is compared, as in the library's metrics.
    pub fn whole_field(&self) -> Option<&str> {
        match &self.axes[..] {
            [axis] if axis.known.is_none() && !self.is_guarded => Some(&axis.field),
            _ => None,
        }
    }

    fn joined(&self, joint: &str, part: impl Fn(&Axis) -> String) -> String {
        Vec::from_iter(self.axes.iter().map(part)).join(joint)
    }
}

impl Writer<'_> {
    pub(super) fn comparison(&mut self, roles: &Roles) -> Result<Comparison, Error> {
        let columns = roles.groups.iter().map(|&at| self.grouping(at, roles));
        let columns = columns.collect::<Result<Vec<_>, _>>()?;
        let has_rates = roles.decision.is_some() || roles.score.is_some();
        Ok(Comparison {
            intersections: if has_rates && columns.len() > 1 {
                self.intersections(&columns)
            } else {
                None
            },
            strata: roles.stratum.map(|at| self.strata(at)).transpose()?,
            columns,
        })
    }

    /// Writes a measure with an entry for each group, and gives its name.
    pub(super) fn for_each(
        &mut self,
        groups: &Grouping,
        doc: &str,
        name: &str,
        value: &str,
    ) -> String {
        let (name, binders) = (format!("{name}{}", groups.suffix), groups.binders());
        self.define(doc, "measure", &name, &format!("[{binders}] = {value}"))
    }

    /// Counts those who are in no group.
    pub(super) fn unknown_shares(&mut self, comparison: &Comparison) {
        for Axis { field, unknown, .. } in comparison.columns.iter().flat_map(|groups| &groups.axes)
        {
            if let Some(unknown) = unknown {
                let doc = "The share whose group is not known. They are in no comparison.";
                self.define(
                    doc,
                    "measure",
                    &format!("unknown_{field}"),
                    &format!(" = P({unknown})"),
                );
            }
        }
    }

    fn grouping(&mut self, at: usize, roles: &Roles) -> Result<Grouping, Error> {
        let (column, own) = (&self.columns[at], self.field(at));
        let members = members(column, own);
        check_unknowns(column, own, &members, roles.unknowns.of(at))?;
        let field = self.group(at);
        let mut reference = named_reference(column, own, roles.references.of(at))?;
        if reference.is_none() && roles.pay.or(roles.stratum).is_some() {
            let guess = likely_reference(own, &members);
            self.measures.warnings.push(format!(
                "no reference is given for {}, so gaps are measured from `{guess}`: check it, or pass --reference VALUE",
                quoted(&column.stats.column)
            ));
            reference = Some(guess);
        }
        let known = (members.len() < column.variants().len()).then(|| {
            let names = Vec::from_iter(members.iter().map(|(name, _)| name.as_str()));
            let set = format!(" = {{ {} }}", names.join(", "));
            self.define(
                "The groups that are compared.",
                "let",
                &format!("known_{field}"),
                &set,
            )
        });
        self.known
            .extend(known.clone().map(|set| (field.clone(), set)));
        let small = small_groups(&members);
        // With one group left, a ratio of 1 would read as fair.
        let is_guarded = members.len() > 2 && members.len() - small.len() >= 2;
        if is_guarded && !small.is_empty() && (roles.decision.is_some() || roles.score.is_some()) {
            self.measures.warnings.push(format!(
                "column {}: groups under 2% are shown, but left out of the comparison and its requirement: {}",
                quoted(&column.stats.column),
                listed(small.into_iter().map(backticked), "and")
            ));
        }
        Ok(Grouping {
            axes: vec![Axis {
                index: self.index.clone(),
                field,
                known,
                unknown: unknown(column, own),
                reference,
                size: members.len(),
            }],
            suffix: self.suffix(at, &roles.groups),
            is_guarded,
        })
    }

    fn intersections(&mut self, columns: &[Grouping]) -> Option<Grouping> {
        let mut axes = Vec::from_iter(columns.iter().flat_map(|groups| groups.axes.clone()));
        let size = axes
            .iter()
            .map(|axis| axis.size)
            .fold(1, usize::saturating_mul);
        if size > MAX_INTERSECTIONS {
            self.measures.warnings.push(format!(
                "the groups have more than {MAX_INTERSECTIONS} intersections, so the draft has none: pass fewer --group columns"
            ));
            return None;
        }
        for axis in &mut axes[1..] {
            axis.index = self.names.item("h");
        }
        let fields = Vec::from_iter(axes.iter().map(|axis| axis.field.as_str()));
        Some(Grouping {
            suffix: format!("_by_{}", fields.join("_and_")),
            axes,
            is_guarded: true,
        })
    }
}

/// The known groups of a column. The survey does not count the bands of a number.
fn members(column: &Column, field: &Field) -> Vec<Member> {
    let stats = column.stats;
    match &field.ty {
        Type::Number { .. } => vec![("Low".to_owned(), 0), ("High".to_owned(), 0)],
        Type::Bool => Vec::from([false, true].map(|value| {
            let texts = stats.values.iter().flatten();
            let own = texts.filter(|(text, _)| truth(&value_key(text)) == Some(value));
            let events = own.map(|(text, &rows)| stats.events(text, rows));
            (value.to_string(), events.fold(0, u64::saturating_add))
        })),
        Type::Variants(variants) => {
            let known = variants.iter().filter(|variant| !variant.is_unknown);
            known
                .map(|variant| (variant.name.clone(), variant.events))
                .collect()
        }
    }
}

fn small_groups(members: &[Member]) -> Vec<&str> {
    let all: f64 = members.iter().map(|&(_, events)| events as f64).sum();
    let small = members
        .iter()
        .filter(|&&(_, events)| events as f64 / all < LEAST_SHARE);
    small.map(|(name, _)| name.as_str()).collect()
}

fn check_unknowns<'a>(
    column: &Column,
    field: &Field,
    members: &[Member],
    mut unknowns: impl Iterator<Item = &'a str>,
) -> Result<(), Error> {
    let Some(value) = unknowns.find(|value| !is_missing(value)) else {
        return Ok(());
    };
    let reason = match field.ty {
        Type::Number { .. } => "it holds amounts, and --unknown is for categories".to_owned(),
        Type::Variants(_) if members.len() >= 2 => return Ok(()),
        _ => format!(
            "with --unknown {}, it has no two groups to compare",
            quoted(value)
        ),
    };
    Err(Error::unusable(column, reason))
}

/// The condition that a column's value is missing or unknown, if it can be.
fn unknown(column: &Column, Field { name, .. }: &Field) -> Option<String> {
    let variants = column
        .variants()
        .iter()
        .filter(|variant| variant.is_unknown);
    let variants = Vec::from_iter(variants.map(|variant| variant.name.as_str()));
    let Some(first) = variants.first() else {
        return column.is_optional().then(|| format!("missing({name})"));
    };
    let value = if column.is_optional() {
        format!("or_else({name}, {first})")
    } else {
        name.clone()
    };
    Some(format!("{value} in {{ {} }}", variants.join(", ")))
}

fn named_reference<'a>(
    column: &Column,
    field: &Field,
    mut values: impl Iterator<Item = &'a str>,
) -> Result<Option<String>, Error> {
    let Some(value) = values.next() else {
        return Ok(None);
    };
    if let Some(other) = values.find(|other| value_key(other) != value_key(value)) {
        let reason = format!(
            "it can have one --reference, and not both {} and {}",
            quoted(value),
            quoted(other)
        );
        return Err(Error::unusable(column, reason));
    }
    let name = match &field.ty {
        Type::Number { .. } => {
            return Err(Error::unusable(
                column,
                "it holds amounts, and --reference is for categories",
            ));
        }
        Type::Bool => truth(&value_key(value)).map(|truth| truth.to_string()),
        Type::Variants(variants) => variant_spelled(variants, value)
            .filter(|&at| !variants[at].is_unknown)
            .map(|at| variants[at].name.clone()),
    };
    name.map(Some).ok_or_else(|| {
        Error::unusable(
            column,
            format!(
                "{} stands for no group, so it cannot be the --reference",
                quoted(value)
            ),
        )
    })
}

/// Men if the column has them, and otherwise its largest group.
fn likely_reference(field: &Field, members: &[Member]) -> String {
    let is_named = |words: &[&str]| field.name.split('_').any(|word| words.contains(&word));
    let among = |words: &[&str]| {
        let mut names = members.iter().map(|(name, _)| name.as_str());
        names.find(|name| words.contains(&name.to_lowercase().as_str()))
    };
    let men = match field.ty {
        Type::Bool if is_named(&MEN) => Some("true"),
        Type::Bool if is_named(&WOMEN) => Some("false"),
        // A lone `M` may stand for married.
        _ => among(&MEN)
            .or(among(&["m"]).filter(|_| is_named(&["sex", "gender"]) || among(&["f"]).is_some())),
    };
    let largest = members.iter().max_by_key(|(_, events)| events);
    men.or(largest.map(|(name, _)| name.as_str()))
        .unwrap_or_default()
        .to_owned()
}
