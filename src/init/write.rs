//! The text of a draft.

use super::clock::Clock;
use super::field::{Column, Field, Type, Variant};
use super::measures::Measures;
use super::{LogStats, Request, literal};
use crate::log::{Survey, folded, trim};
use crate::text::{printable, quoted};

const WIDTH: usize = 100;
const COUNTS: [&str; 5] = ["count", "freq", "frequency", "n", "cases"];

const ASSUMPTION: &str = "\
// Right if each row is a separate case, all are drawn alike, and no decision affects the next.
// If the same people come back, keep one row for each person: `assume nothing` does not mend that.
// If the system or its population changed, `assume nothing` gives intervals about this log's period
// alone. It averages each group over its own arrival times, so a rule that is blind to groups can
// show a gap when both its rate and the groups' shares drift. Then audit shorter periods.
assume independent
";
const ZONE: &str = "// Calendar periods, and times with no offset, are in UTC. Or write `time in \"Europe/Paris\"`.";
const JOINTLY: &str = "
// The requirements share one exit status. With `jointly`, the chance that any of their verdicts is
// wrong is at most 5%. Without it, each has its own 5%.
confidence 95% uniform jointly
";

pub fn spec(
    survey: &Survey<LogStats>,
    request: &Request,
    columns: &[Column],
    clock: Option<&Clock>,
    measures: &Measures,
    doubts: &[String],
) -> String {
    let mut lines = heading(survey, request, columns);
    lines.extend(
        doubts
            .iter()
            .flat_map(|doubt| comment(&format!("Check: {doubt}."))),
    );
    lines.extend([String::new(), "event {".to_owned()]);
    let clock_lines = clock.map(|clock| time_field(clock, columns));
    section(&mut lines, None, clock_lines.into_iter().flatten());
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
            .filter(|(at, _)| measures.used.contains(at) == is_used);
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
        let is_clock = clock.is_some_and(|clock| clock.column == at);
        Some(format!(
            "// {}: {}.",
            quoted(&column.stats.column),
            column.field.as_ref().err().filter(|_| !is_clock)?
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
    let jointly = if measures.requirements > 1 {
        JOINTLY
    } else {
        ""
    };
    format!(
        "{}\n}}\n\n{ASSUMPTION}{jointly}{}{}",
        lines.join("\n"),
        measures.text,
        clock.map_or_else(String::new, |clock| uses_of_time(clock, measures))
    )
}

fn time_field(clock: &Clock, columns: &[Column]) -> [String; 2] {
    let name = &clock.name;
    let field = format!(
        "{name}: time{}",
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

fn heading(survey: &Survey<LogStats>, request: &Request, columns: &[Column]) -> Vec<String> {
    let (which, rows) = (
        if survey.is_whole { "all" } else { "the first" },
        survey.rows,
    );
    let has_bad_rows = survey.skipped.total() > 0
        || survey.surveyor.totals.is_some()
        || columns.iter().any(Column::has_bad_values);
    let skip = if has_bad_rows && !request.skips_bad_rows {
        " --on-bad-row skip"
    } else {
        ""
    };
    let mut lines = vec![
        format!("// A draft, from {which} {rows} rows of the log. Edit it, and run it with:"),
        format!("//     {}{skip}", printable(&request.command)),
        "// Numeric ranges come from this sample and need checking: each must hold every value that could".to_owned(),
        "// occur, and not only those seen, or the intervals are too narrow.".to_owned(),
    ];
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
        .filter(|_| request.count.is_none())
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
        format!(" from {},", literal::text(source))
    }
}

fn variant(
    Variant {
        name, spellings, ..
    }: &Variant,
) -> String {
    let texts: Vec<_> = spellings.iter().map(|text| literal::text(text)).collect();
    match &spellings[..] {
        [] => format!("{name} = _"),
        [only] if only == name => name.clone(),
        _ => format!("{name} = {}", texts.join(" | ")),
    }
}
