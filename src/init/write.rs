//! The text of a draft.

use super::clock::Clock;
use super::field::{Column, Field, Type, Variant};
use super::follow_up::FollowUp;
use super::measures::Measures;
use super::table::{KeyField, Table};
use super::{Outline, Request, literal};
use crate::format::WIDTH;
use crate::log::{folded, trim};
use crate::syntax::text_literal;
use crate::text::{printable, quoted};

const COUNTS: [&str; 5] = ["count", "freq", "frequency", "n", "cases"];

const INDEPENDENT: &str = "\
// Right if each row is a separate case, all are drawn alike, and no decision affects the next.
// If the same people come back, keep one row for each person: `assume nothing` does not mend that.
// If the system or its population changed, `assume nothing` gives intervals about this log's period
// alone. It averages each group over its own arrival times, so a rule that is blind to groups can
// show a gap when both its rate and the groups' shares drift. Then audit shorter periods.
assume independent
";
const MARKOV: &str = "\
// Right if a case's next row depends on nothing but the fields of its present one, apart from the
// key and the time, by rules that stay the same. Otherwise `assume nothing` gives intervals about
// this log's steps alone.
assume markov
";
const NOTHING: &str = "\
// The intervals are about this log's steps alone. `assume markov` would make them about the rules
// behind it, but then what comes before each `->` must fix the value of every field.
assume nothing
";
const DEADLINE: &str = "A case is counted once its deadline has passed. The span is a guess from these logs. \
    With `--as-of latest` the logs are complete up to their latest times; if you know the date, give that.";
const NO_DEADLINE: &str = "With no `within`, the logs are taken to be finished. If outcomes are still to come, \
    that favours those that come soon: give every event a `time` field, and add one such as `within 90 days`.";
const RANGES: &str = "\
// Numeric ranges come from this sample and need checking: each must hold every value that could
// occur, and not only those seen, or the intervals are too narrow.";
const ZONE: &str = "// Calendar periods, and times with no offset, are in UTC. Or write `time in \"Europe/Paris\"`.";
const JOINTLY: &str = "
// The requirements share one exit status. With `jointly`, the chance that any of their verdicts is
// wrong is at most 5%. Without it, each has its own 5%.
confidence 95% uniform jointly
";

pub fn spec(outline: &Outline, request: &Request) -> String {
    let Outline {
        table, measures, ..
    } = outline;
    let mut lines = heading(outline, request);
    let doubts = outline.doubts.iter();
    lines.extend(doubts.flat_map(|doubt| comment(&format!("Check: {doubt}."))));
    lines.push(String::new());
    let key = table.key.as_ref().map_or("", |key| &key.name);
    match &outline.sequences {
        Some(sequences) => {
            lines.extend(comment(&about_sequences(key, sequences.span.as_deref())));
            lines.extend(block(&format!("event by {key}"), table, &measures.used));
        }
        None => lines.extend(block("event", table, &measures.used)),
    }
    for kind in &outline.follow_ups {
        let within = kind.within.iter().map(|span| format!(" within {span}"));
        let title = format!("event {} by {key}{}", kind.name, String::from_iter(within));
        lines.push(String::new());
        lines.extend(comment(if kind.within.is_some() {
            DEADLINE
        } else {
            NO_DEADLINE
        }));
        lines.extend(block(&title, &kind.table, &kind.used()));
    }
    let assumption = match outline.sequences {
        None => INDEPENDENT,
        Some(_) if measures.are_steps_of_chain => MARKOV,
        Some(_) => NOTHING,
    };
    let jointly = if measures.requirements > 1 {
        JOINTLY
    } else {
        ""
    };
    let clock = table
        .clock
        .as_ref()
        .filter(|_| !measures.over_time.is_empty());
    format!(
        "{}\n\n{assumption}{jointly}{}{}",
        lines.join("\n"),
        measures.text,
        clock.map_or_else(String::new, |clock| uses_of_time(clock, measures))
    )
}

fn about_sequences(key: &str, span: Option<&str>) -> String {
    let start = "The rows of each key make one case, and the log is taken to be finished.";
    span.map_or_else(
        || format!("{start} They count in the log's order."),
        |span| format!(
            "{start} If cases are still under way, give them a deadline, as in `event by {key} within {span}`, and pass --as-of. That span is a guess from this log."
        ),
    )
}

/// An `event` block, in which the fields of the `used` columns are not comments.
fn block(title: &str, table: &Table, used: &[usize]) -> Vec<String> {
    let Table {
        survey,
        columns,
        clock,
        key,
    } = table;
    let mut lines = vec![format!("{title} {{")];
    let key_line = key.iter().map(|KeyField { column, name }| {
        format!("{name}: key{}", source(&columns[*column], name, columns))
    });
    let clock_lines = clock.iter().flat_map(|clock| time_field(clock, columns));
    section(&mut lines, None, key_line.chain(clock_lines));
    let sections = [
        (true, None),
        (
            false,
            Some("Not used below. Remove the slashes from a field to measure it."),
        ),
    ];
    for (is_used, title) in sections {
        let chosen = columns
            .iter()
            .enumerate()
            .filter(|(at, _)| used.contains(at) == is_used);
        let fields = chosen
            .filter_map(|(_, column)| Some(field(column, column.field.as_ref().ok()?, columns)));
        let slashes = if is_used { "" } else { "// " };
        section(
            &mut lines,
            title,
            fields.flatten().map(|line| format!("{slashes}{line}")),
        );
    }
    let passed_over = columns.iter().enumerate().filter_map(|(at, column)| {
        let is_clock = clock.as_ref().is_some_and(|clock| clock.column == at);
        let is_key = key.as_ref().is_some_and(|key| key.column == at);
        Some(format!(
            "// {}: {}.",
            quoted(&column.stats.column),
            column
                .field
                .as_ref()
                .err()
                .filter(|_| !is_clock && !is_key)?
        ))
    });
    let unreadable = survey.unreadable.iter().map(|(column, ty)| {
        format!(
            "// {}: no field can hold its type, {}.",
            quoted(column),
            quoted(ty)
        )
    });
    section(
        &mut lines,
        Some("Passed over:"),
        passed_over.chain(unreadable),
    );
    lines.push("}".to_owned());
    lines
}

fn time_field(clock: &Clock, columns: &[Column]) -> [String; 2] {
    let name = &clock.name;
    let field = format!(
        "{name}: {}time{}",
        if clock.is_optional { "optional " } else { "" },
        source(&columns[clock.column], name, columns)
    );
    match &clock.obstacle {
        Some(obstacle) => [format!("// Left out: {obstacle}."), format!("// {field}")],
        None => [ZONE.to_owned(), field],
    }
}

fn uses_of_time(Clock { name, .. }: &Clock, measures: &Measures) -> String {
    let lines = measures.over_time.iter().map(|line| format!("// {line}\n"));
    format!(
        "\n// With the field `{name}`, pass --per month for a report of each month.\n\
         // `recent` measures the latest events, and `lately` raises an alarm soon after a change:\n{}",
        String::from_iter(lines)
    )
}

/// A text as lines of comment that fit the width.
fn comment(text: &str) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for word in text.split(' ') {
        match lines.last_mut() {
            Some(line) if line.chars().count() + word.chars().count() < WIDTH => {
                line.extend([" ", word]);
            }
            _ => lines.push(format!("// {word}")),
        }
    }
    lines
}

fn heading(outline: &Outline, request: &Request) -> Vec<String> {
    let Table {
        survey,
        columns,
        key,
        ..
    } = &outline.table;
    let (which, rows) = (
        if survey.is_whole { "all" } else { "the first" },
        survey.rows,
    );
    let kinds = || outline.follow_ups.iter();
    let has_bad_rows = outline.table.has_bad_rows() || kinds().any(FollowUp::needs_skipping);
    let with = String::from_iter(kinds().flat_map(|kind| {
        let logs = kind.log.shell_words.iter();
        logs.map(|log| format!(" --with {}={log}", kind.name))
    }));
    let has_deadlines = kinds().any(|kind| kind.within.is_some());
    let as_of = if has_deadlines { " --as-of latest" } else { "" };
    let skip = if has_bad_rows && !request.skips_bad_rows {
        " --on-bad-row skip"
    } else {
        ""
    };
    let mut lines = vec![
        format!("// A draft, from {which} {rows} rows of the log. Edit it, and run it with:"),
        format!(
            "//     {}{skip}",
            printable(&format!("{}{with}{as_of}", request.command))
        ),
    ];
    let mut tables = std::iter::once(&outline.table).chain(kinds().map(|kind| &kind.table));
    let is_number = |column: &Column| {
        matches!(
            column.field,
            Ok(Field {
                ty: Type::Number { .. },
                ..
            })
        )
    };
    if tables.any(|table| table.columns.iter().any(is_number)) {
        lines.push(RANGES.to_owned());
    }
    let is_count = |column: &&Column| {
        matches!(
            column.field,
            Ok(Field {
                ty: Type::Number { is_whole: true, .. },
                ..
            })
        ) && COUNTS.contains(&folded(&column.stats.column).as_str())
    };
    if let Some(column) = columns
        .iter()
        .find(is_count)
        .filter(|_| request.count.is_none() && key.is_none())
    {
        lines.push(format!(
            "// If a row stands for several cases, pass --count {} to both commands.",
            quoted(&column.stats.column)
        ));
    }
    lines
}

fn section(lines: &mut Vec<String>, title: Option<&str>, body: impl Iterator<Item = String>) {
    let mut body = body.peekable();
    if let (Some(title), Some(_)) = (title, body.peek()) {
        lines.extend([String::new(), format!("    // {title}")]);
    }
    lines.extend(body.map(|line| format!("    {line}")));
}

/// A field's lines.
fn field(column: &Column, Field { name, ty }: &Field, columns: &[Column]) -> Vec<String> {
    let stats = column.stats;
    let start = format!(
        "{name}: {}",
        if column.is_optional() {
            "optional "
        } else {
            ""
        }
    );
    let end = source(column, name, columns);
    match ty {
        Type::Bool => vec![format!("{start}bool{end}")],
        Type::Number { is_whole, range } => {
            let [low, high, least, most] =
                [range.0, range.1, stats.numbers.low, stats.numbers.high].map(literal::number);
            let ty = if *is_whole { "int" } else { "real" };
            vec![format!(
                "{start}{ty} in [{low}, {high}]{end} // seen: {least} to {most}"
            )]
        }
        Type::Variants(variants) => {
            let variants: Vec<_> = variants.iter().map(variant).collect();
            let line = format!("{start}{{ {} }}{end}", variants.join(", "));
            if line.chars().count() + 8 <= WIDTH {
                return vec![line];
            }
            let inner = variants.iter().map(|variant| format!("    {variant},"));
            [format!("{start}{{")]
                .into_iter()
                .chain(inner)
                .chain([format!("}}{end}")])
                .collect()
        }
    }
}

/// The end of a field's line, which names its column if need be.
fn source(Column { stats, .. }: &Column, name: &str, columns: &[Column]) -> String {
    let is_alone = columns
        .iter()
        .filter(|other| trim(&other.stats.column) == trim(&stats.column))
        .count()
        == 1;
    let source = if is_alone {
        trim(&stats.column)
    } else {
        &stats.column
    };
    if source == name {
        ",".to_owned()
    } else {
        format!(" from {},", text_literal(source))
    }
}

fn variant(
    Variant {
        name, spellings, ..
    }: &Variant,
) -> String {
    let texts: Vec<_> = spellings.iter().map(|text| text_literal(text)).collect();
    match &spellings[..] {
        [] => format!("{name} = _"),
        [only] if only == name => name.clone(),
        _ => format!("{name} = {}", texts.join(" | ")),
    }
}
