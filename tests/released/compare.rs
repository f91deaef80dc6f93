//! Finds where today's output breaks with the release's.

use serde_json::{Map, Value, json};

/// Keys whose values are for people, or describe how a result was computed.
const FREE_KEYS: [&str; 10] = [
    "note",
    "warnings",
    "skipped_because",
    "message",
    "labels",
    "notes",
    "help",
    "means",
    "fairc_warnings",
    "fairc_mean_samples_total",
];

/// How much wider another bound may make an interval.
const MOST_WIDENING: f64 = 1.1;

/// `mode` is the first word of a line of `commands.txt`.
pub fn differences(mode: &str, released: &str, today: &str) -> Vec<String> {
    let parse = match mode {
        "status" => return Vec::new(),
        "text" => |text: &str| json!(text),
        "json" | "keys" => json_lines,
        "csv" => csv_rows,
        "metrics" => metrics,
        _ => panic!("no mode {mode}"),
    };
    let mut found = Vec::new();
    let (released, today) = (parse(released), parse(today));
    compare("", &released, &today, mode != "keys", &mut found);
    found
}

fn compare(path: &str, released: &Value, today: &Value, by_value: bool, found: &mut Vec<String>) {
    match (released, today) {
        (Value::Object(old), Value::Object(new)) => {
            for (key, value) in old {
                let path = format!("{path}/{key}");
                let is_free = (FREE_KEYS.contains(&key.as_str()) && !value.is_u64())
                    || ["low", "high"].contains(&key.as_str());
                match new.get(key) {
                    Some(now) => compare(&path, value, now, by_value && !is_free, found),
                    None if key == "note" || path.contains("/skipped_because/") => {}
                    None => found.push(format!("{path} is gone")),
                }
            }
            if by_value && old.contains_key("low") && !is_as_narrow(released, today) {
                found.push(format!("{path} was {released}, and is {today}"));
            }
        }
        (Value::Array(old), Value::Array(new)) if !by_value || old.len() == new.len() => {
            // Lists that are not compared by value can differ in length and order.
            let pairs = old
                .iter()
                .zip(new)
                .take(if by_value { usize::MAX } else { 1 });
            for (position, (old, new)) in pairs.enumerate() {
                compare(&format!("{path}/{position}"), old, new, by_value, found);
            }
        }
        _ if !by_value && !released.is_object() && !released.is_array() => {}
        _ if released == today || are_near(released, today) => {}
        _ => found.push(format!("{path} was {released}, and is {today}")),
    }
}

fn are_near(a: &Value, b: &Value) -> bool {
    let pair = a.as_f64().zip(b.as_f64());
    pair.is_some_and(|(a, b)| (a - b).abs() <= 1e-12 * a.abs().max(1.0))
}

/// Whether the interval holds the released estimate, and has not grown too much.
fn is_as_narrow(released: &Value, today: &Value) -> bool {
    let ends = |entry: &Value| {
        let low = entry["low"].as_f64().unwrap_or(f64::NEG_INFINITY);
        (low, entry["high"].as_f64().unwrap_or(f64::INFINITY))
    };
    let ((old_low, old_high), (low, high)) = (ends(released), ends(today));
    let estimate = released["estimate"].as_f64();
    estimate.is_none_or(|estimate| low - 1e-12 <= estimate && estimate <= high + 1e-12)
        && high - low <= MOST_WIDENING * (old_high - old_low)
}

fn json_lines(text: &str) -> Value {
    let values = serde_json::Deserializer::from_str(text).into_iter::<Value>();
    values.map(Result::unwrap).collect()
}

fn number_or_text(text: &str) -> Value {
    text.parse::<f64>()
        .map_or(json!(text), |number| json!(number))
}

/// An object for each row. The columns' positions are kept too, since scripts cut by them.
fn csv_rows(text: &str) -> Value {
    let cells = |line: &str| {
        let mut is_quoted = false;
        let parts = line.split(|character| {
            is_quoted ^= character == '"';
            character == ',' && !is_quoted
        });
        parts.map(str::to_owned).collect::<Vec<_>>()
    };
    let mut lines = text.lines().map(cells);
    let header = lines.next().unwrap_or_default();
    let object = |values: Vec<Value>| Value::Object(header.iter().cloned().zip(values).collect());
    let positions = header
        .iter()
        .zip(0..)
        .map(|(name, at)| (format!("column {name}"), json!(at)));
    let rows = lines.map(|row| object(row.iter().map(|cell| number_or_text(cell)).collect()));
    json!({ "header": positions.collect::<Map<_, _>>(), "rows": rows.collect::<Value>() })
}

/// Each metric's series by their labels, with a measure's three series as one entry.
fn metrics(text: &str) -> Value {
    let mut all = json!({});
    for line in text.lines().filter(|line| !line.starts_with('#')) {
        let (series, value) = line.rsplit_once(' ').unwrap();
        let (name, labels) = series.split_once('{').unwrap_or((series, ""));
        match name.strip_prefix("fairc_measure_") {
            Some(part) => all["measures"][labels][part] = number_or_text(value),
            None if FREE_KEYS.contains(&name) => all[name] = json!("present"),
            None => all[name][labels] = number_or_text(value),
        }
    }
    all
}

#[test]
fn only_the_allowed_changes_pass() {
    let released = r#"{"events":9,"measures":[{"estimate":0.5,"low":0.25,"high":0.75}]}"#;
    for (from, to, breaks) in [
        ("0.25", "0.4", false),
        ("\"events\"", "\"more\":1,\"events\"", false),
        ("0.25", "0.1", true),
        ("0.25", "0.6", true),
        ("0.75", "null", true),
        ("0.5,", "0.51,", true),
        ("9", "8", true),
        ("events", "rows", true),
        ("}]", "},{}]", true),
    ] {
        let found = differences("json", released, &released.replace(from, to));
        assert_eq!(!found.is_empty(), breaks, "{from} to {to}: {found:?}");
    }
}
