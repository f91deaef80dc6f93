//! Selection rates and scoring rates, and their impact ratios.

use super::Writer;
use super::groups::{Comparison, Grouping, LEAST_SHARE};
use crate::init::Error;
use crate::init::tone::Tone;
use crate::text::quoted;

/// A good outcome whose rates are compared.
struct Rated<'a> {
    condition: &'a str,
    /// What starts the names of its measures.
    prefix: &'static str,
    /// What it means for a group, as in "is favoured".
    verb: &'static str,
    /// Whether `recent` and `lately` can hold it.
    can_be_watched: bool,
}

impl Writer<'_> {
    pub(super) fn selection_rates(
        &mut self,
        decided: &str,
        deserved: Option<&str>,
        comparison: &Comparison,
    ) {
        let rated = Rated {
            condition: decided,
            prefix: "",
            verb: "is favoured",
            can_be_watched: true,
        };
        self.rates(&rated, comparison, |writer, groups| {
            if let Some(deserved) = deserved {
                writer.error_rates(decided, deserved, groups);
            }
        });
    }

    pub(super) fn scoring_rates(
        &mut self,
        column: usize,
        truth: Option<&str>,
        comparison: &Comparison,
    ) -> Result<(), Error> {
        let (score, title) = (
            self.amount(column, "--score")?,
            &self.columns[column].stats.column,
        );
        if Tone::of(title) == Some(Tone::Adverse) {
            self.measures.warnings.push(format!(
                "{} sounds adverse, but the draft takes a high score to be good: if a low one is, turn its `>` into `<`",
                quoted(title)
            ));
        }
        let high = self.define(
            "A score above the median of all rows. The four-fifths rule takes this to be good.",
            "let",
            "scores_high",
            &format!(" = {score} > median({score})"),
        );
        let rated = Rated {
            condition: &high,
            prefix: "scoring_",
            verb: "scores above the median",
            can_be_watched: false,
        };
        self.rates(&rated, comparison, |writer, groups| {
            if let Some(truth) = truth {
                let doc = format!("The chance that someone who is `{truth}` outscores someone of that group who is not.");
                writer.for_each(groups, &doc, "score_auc", &format!("auc({score}, {truth} | {})", groups.test()));
            }
        });
        Ok(())
    }

    /// `more` adds measures for each column of groups.
    fn rates(
        &mut self,
        rated: &Rated,
        comparison: &Comparison,
        more: impl Fn(&mut Self, &Grouping),
    ) {
        let Rated {
            condition,
            prefix,
            verb,
            ..
        } = rated;
        for groups in &comparison.columns {
            let impact = self.impact(rated, groups);
            if let Some(unknown) = &groups.axes[0].unknown {
                self.define(
                    &format!("How often someone whose group is not known {verb}."),
                    "measure",
                    &format!("{prefix}rate_of_unknown_{}", groups.axes[0].field),
                    &format!(" = P({condition} | {unknown})"),
                );
            }
            more(self, groups);
            if let Some(strata) = &comparison.strata {
                self.gaps_within(
                    strata,
                    groups,
                    prefix,
                    "rate less that of the reference",
                    |own, reference| {
                        format!("P({condition} | {own}) - P({condition} | {reference})")
                    },
                );
            }
            self.four_fifths(rated, groups, &impact);
        }
        if let Some(groups) = &comparison.intersections {
            let impact = self.impact(rated, groups);
            self.four_fifths(rated, groups, &impact);
        }
    }

    /// Writes the rates and their comparisons, and gives the name of the lowest ratio.
    fn impact(&mut self, rated: &Rated, groups: &Grouping) -> String {
        let Rated {
            condition,
            prefix,
            verb,
            ..
        } = rated;
        let name = |name: &str| format!("{prefix}{name}");
        let rates = self.for_each(
            groups,
            &format!("How often each group {verb}."),
            &name("rate"),
            &format!("P({condition} | {})", groups.test()),
        );
        let rate = format!("{rates}[{}]", groups.indices());
        let [lowest, highest] = self.extremes(groups, &rate);
        let doc = "The highest rate of a group that is compared.";
        let highest = self.overall(groups, doc, &name("highest"), &highest);
        let doc = "Each group's rate over the highest.";
        self.for_each(
            groups,
            doc,
            &name("impact_ratio"),
            &format!("{rate} / {highest}"),
        );
        if let Some(reference) = groups.reference() {
            for (name, sign, word) in [
                (name("ratio_to_reference"), '/', "over"),
                (name("gap"), '-', "less"),
            ] {
                let doc = format!("Each group's rate {word} that of the reference, {reference}.");
                self.for_each(
                    groups,
                    &doc,
                    &name,
                    &format!("{rate} {sign} {rates}[{reference}]"),
                );
            }
        }
        let [difference, ratio] = match groups.whole_field() {
            Some(field) => ["difference", "ratio"]
                .map(|form| format!("demographic_parity_{form}({condition}, {field})")),
            None => [
                format!("{highest} - {lowest}"),
                format!("{lowest} / {highest}"),
            ],
        };
        self.overall(
            groups,
            "The highest rate less the lowest.",
            &name("parity"),
            &difference,
        );
        self.overall(
            groups,
            "The lowest rate over the highest.",
            &name("impact"),
            &ratio,
        )
    }

    fn error_rates(&mut self, decided: &str, deserved: &str, groups: &Grouping) {
        let library = |metric: &str| {
            Some(format!(
                "{metric}_difference({decided}, {deserved}, {})",
                groups.whole_field()?
            ))
        };
        let widest_gap = |writer: &mut Self, kind: &str| {
            let rate = format!(
                "{kind}_positive_rate({decided}, {deserved}, {})",
                groups.test()
            );
            let [lowest, highest] = writer.extremes(groups, &rate);
            format!("{highest} - {lowest}")
        };
        let gap = library("equal_opportunity").unwrap_or_else(|| widest_gap(self, "true"));
        let opportunity = self.overall(
            groups,
            "The widest gap in true positive rates.",
            "opportunity",
            &gap,
        );
        let odds = library("equalized_odds")
            .unwrap_or_else(|| format!("max({opportunity}, {})", widest_gap(self, "false")));
        self.overall(
            groups,
            "The widest gap in true or false positive rates.",
            "odds",
            &odds,
        );
    }

    fn four_fifths(&mut self, rated: &Rated, groups: &Grouping, impact: &str) {
        self.measures.requirements += 1;
        if rated.can_be_watched {
            self.show_over_time(impact, impact, "0.8");
        }
        let which = if groups.is_guarded {
            " that is compared"
        } else {
            ""
        };
        self.define(
            &format!(
                "No group{which} {} less than four fifths as often as another.",
                rated.verb
            ),
            "require",
            &format!("{}four_fifths{}", rated.prefix, groups.suffix),
            &format!(": {impact} >= 0.8"),
        );
    }

    /// Writes one measure of all the groups, and gives its name.
    fn overall(&mut self, groups: &Grouping, doc: &str, name: &str, value: &str) -> String {
        let name = format!("{name}{}", groups.suffix);
        self.define(doc, "measure", &name, &format!(" = {value}"))
    }

    /// The lowest and the highest of a value, among the groups that are compared.
    fn extremes(&mut self, groups: &Grouping, value: &str) -> [String; 2] {
        let mut binders = groups.binders();
        if groups.is_guarded {
            binders = format!("{binders}, {}", self.guard(groups));
        }
        ["min", "max"].map(|end| format!("{end}({binders}: {value})"))
    }

    /// The test that a group is large enough. What it reads is defined at its first use.
    fn guard(&mut self, groups: &Grouping) -> String {
        let least = self.least_share.clone().unwrap_or_else(|| {
            let doc = "A group with a smaller share is shown, and left out of the highest and the lowest.";
            self.define(doc, "let", "least_share", &format!(" = {LEAST_SHARE}"))
        });
        let share = self.shares.get(&groups.suffix).cloned().unwrap_or_else(|| {
            let known = groups.known().join(" and ");
            let bar = if known.is_empty() { "" } else { " | " };
            let doc = "Each group's share of those whose group is known.";
            self.for_each(
                groups,
                doc,
                "share",
                &format!("P({}{bar}{known})", groups.test()),
            )
        });
        let guard = format!("{share}[{}] >= {least}", groups.indices());
        self.least_share = Some(least);
        self.shares.insert(groups.suffix.clone(), share);
        guard
    }
}
