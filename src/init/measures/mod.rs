//! The definitions, measures and requirements of a draft.

mod follow_ups;
mod groups;
mod overview;
mod pay;
mod rates;
mod steps;
mod strata;

use std::collections::HashMap;
use std::fmt::Write;

use super::condition::{Guess, guess, stated};
use super::field::{Column, Field, Type};
use super::follow_up::FollowUp;
use super::names::Names;
use super::outcome::OutcomeColumn;
use super::roles::Roles;
use super::sequences::Sequences;
use super::tone::Tone;
use super::{Error, literal};
use crate::text::quoted;

const GROUPS: [&str; 8] = [
    "sex",
    "gender",
    "race",
    "ethnicity",
    "group",
    "religion",
    "nationality",
    "disability",
];
const DECISION: Role = Role {
    flag: "--decision",
    name: "favoured",
    doc: "The decision that is good for the person. The four-fifths rule is about this one.",
};
const TRUTH: Role = Role {
    flag: "--truth",
    name: "qualified",
    doc: "Those for whom that decision would have been right.",
};
const PREDICTED: Role = Role {
    flag: "--truth",
    name: "positive",
    doc: "The outcome that a high score predicts.",
};

/// How a draft speaks of an outcome.
struct Role {
    flag: &'static str,
    name: &'static str,
    doc: &'static str,
}

#[derive(Default)]
pub struct Measures {
    pub text: String,
    /// The columns whose fields the text reads.
    pub used: Vec<usize>,
    /// Those of them whose groups it compares.
    pub groups: Vec<usize>,
    pub requirements: usize,
    /// Whether each mean is about one step out of one state, as `assume markov` needs.
    pub are_steps_of_chain: bool,
    pub warnings: Vec<String>,
    /// Lines that show `recent` and `lately` on one of the measures, for a draft with a clock.
    pub over_time: Vec<String>,
}

struct Writer<'a> {
    columns: &'a [Column<'a>],
    follow_ups: &'a [FollowUp<'a>],
    names: &'a mut Names,
    /// The name of every index over one column's groups.
    index: String,
    /// Each outcome that was guessed: its name and its condition.
    guesses: Vec<(String, String)>,
    /// The measure of the groups' shares, by the suffix of each grouping that has one.
    shares: HashMap<String, String>,
    /// The set of known groups, by each field that has other variants too.
    known: HashMap<String, String>,
    /// The name of the least share that is compared, once it is defined.
    least_share: Option<String>,
    measures: Measures,
}

impl Measures {
    pub fn new<'a>(
        columns: &'a [Column<'a>],
        roles: &Roles,
        follow_ups: &'a [FollowUp<'a>],
        sequences: Option<&Sequences>,
        names: &'a mut Names,
    ) -> Result<Self, Error> {
        let mut writer = Writer {
            columns,
            follow_ups,
            index: names.item("g"),
            names,
            guesses: Vec::new(),
            shares: HashMap::new(),
            known: HashMap::new(),
            least_share: None,
            measures: Self::default(),
        };
        let is_audit = roles.decision.is_some() || roles.score.or(roles.pay).is_some();
        match sequences {
            Some(sequences) => writer.sequences(sequences, roles)?,
            None if is_audit => writer.audit(roles)?,
            None => writer.overview(),
        }
        writer.follow_up_rates();
        Ok(writer.measures)
    }
}

impl<'a> Writer<'a> {
    fn audit(&mut self, roles: &Roles) -> Result<(), Error> {
        self.measures.used = roles.measured().collect();
        self.measures.groups = roles.categories().collect();
        let (mut decided, mut deserved) = (None, None);
        if let Some(decision) = &roles.decision {
            let (name, has_reason) = self.outcome(decision, &DECISION, true)?;
            decided = Some(name);
            // A decision that is not known to be favourable may predict the truth column as that is
            // named, so the truth's tone is used only if the decision's is known.
            deserved = match &roles.truth {
                Some(truth) => Some(self.outcome(truth, &TRUTH, has_reason)?.0),
                None => self.later_truth(roles.came.as_ref(), has_reason)?,
            };
        } else if let Some(truth) = &roles.truth {
            deserved = Some(self.outcome(truth, &PREDICTED, false)?.0);
        }
        let comparison = self.comparison(roles)?;
        if let Some(decided) = &decided {
            self.selection_rates(decided, deserved.as_deref(), &comparison);
        }
        if let Some(score) = roles.score {
            self.scoring_rates(score, deserved.as_deref(), &comparison)?;
        }
        if let Some(pay) = roles.pay {
            self.pay_gaps(pay, &comparison)?;
        }
        self.unknown_shares(&comparison);
        self.show_guesses();
        Ok(())
    }

    /// What tells the measures of one group column from those of the others.
    fn suffix(&self, column: usize, groups: &[usize]) -> String {
        if groups.len() > 1 {
            format!("_by_{}", self.field(column).name)
        } else {
            String::new()
        }
    }

    /// Notes the first measure that could be followed over time, with a least value for it.
    fn show_over_time(&mut self, name: &str, measure: &str, least: &str) {
        if self.measures.over_time.is_empty() {
            let recent = self.names.item(&format!("recent_{name}"));
            let lately = self.names.item(&format!("{name}_lately"));
            self.measures.over_time = vec![
                format!("measure {recent} = recent({measure}, 30 days)"),
                format!("require {lately}: lately({measure} >= {least})"),
            ];
        }
    }

    /// Defines a name for the good outcome, and says whether it is a guess with a reason.
    fn outcome(
        &mut self,
        outcome: &OutcomeColumn,
        role: &Role,
        heeds_name: bool,
    ) -> Result<(String, bool), Error> {
        let (column, field) = (&self.columns[outcome.column], self.field(outcome.column));
        self.outcome_of(column, field, outcome, role, heeds_name)
    }

    fn outcome_of(
        &mut self,
        column: &Column,
        field: &Field,
        outcome: &OutcomeColumn,
        role: &Role,
        heeds_name: bool,
    ) -> Result<(String, bool), Error> {
        if let Some(value) = &outcome.value {
            let condition = stated(column, field, outcome.sign, value)?;
            let name = self.define(role.doc, "let", role.name, &format!(" = {condition}"));
            return Ok((name, false));
        }
        let tone = Tone::of(&column.stats.column);
        let Guess {
            condition,
            has_reason,
        } = guess(column, field, tone.filter(|_| heeds_name));
        let (column, flag) = (quoted(&column.stats.column), role.flag);
        let sound = if tone == Some(Tone::Adverse) {
            ", which sounds adverse"
        } else {
            ""
        };
        self.measures.warnings.push(format!(
            "no favourable value is given for {column}{sound}, so `{condition}` is a guess: check it, or pass {flag} COLUMN=VALUE"
        ));
        Ok((self.define_guess(role, condition), has_reason))
    }

    fn define_guess(&mut self, role: &Role, condition: String) -> String {
        let doc = format!("{}\n/// This is a guess: check it.", role.doc);
        let name = self.define(&doc, "let", role.name, &format!(" = {condition}"));
        self.guesses.push((name.clone(), condition));
        name
    }

    /// Adds a measure named after each guess, since every kind of report shows measures' names.
    fn show_guesses(&mut self) {
        for (name, condition) in std::mem::take(&mut self.guesses) {
            let measure = self.names.sentence(&format!("guess {name} if {condition}"));
            let _ = write!(
                self.measures.text,
                "\n/// Shows in reports that `{name}` is a guess. Delete this once you have checked it.\n\
                 measure {measure} = P({condition})\n"
            );
        }
    }

    /// The name of a field that an index can run over. A number is parted into two bands.
    fn group(&mut self, column: usize) -> String {
        let Field { name, ty } = self.field(column);
        let Type::Number { range, .. } = ty else {
            return name.clone();
        };
        let edge = literal::number(literal::threshold(
            &self.columns[column].stats.numbers,
            *range,
        ));
        self.measures.warnings.push(format!(
            "`{name}` is a number, so the draft parts it at {edge}: choose the bands yourself"
        ));
        let bands = format!(" {{ Low = {name} < {edge}, High = _ }}");
        self.define(
            "Parted near the log's mean.",
            "derive",
            &format!("{name}_band"),
            &bands,
        )
    }

    /// The name of a field that `flag` needs to be a number.
    fn amount(&self, column: usize, flag: &str) -> Result<&'a str, Error> {
        if self.columns[column].is_number() {
            return Ok(&self.field(column).name);
        }
        let reason = format!("{flag} needs amounts, and it holds categories or truth values");
        Err(Error::unusable(&self.columns[column], reason))
    }

    /// Writes an item, and gives its name.
    fn define(&mut self, doc: &str, keyword: &str, name: &str, rest: &str) -> String {
        let name = self.names.whole_item(name);
        let _ = write!(self.measures.text, "\n/// {doc}\n{keyword} {name}{rest}\n");
        name
    }

    /// The columns that have a field.
    fn fields(&self) -> impl Iterator<Item = usize> {
        (0..self.columns.len()).filter(|&at| self.columns[at].field.is_ok())
    }

    fn field(&self, column: usize) -> &'a Field {
        self.columns[column]
            .field
            .as_ref()
            .expect("only columns with a field are measured")
    }
}

/// Whether a field is named like a group of people.
fn is_group(field: &Field) -> bool {
    !matches!(field.ty, Type::Number { .. })
        && field.name.split('_').any(|word| GROUPS.contains(&word))
}
