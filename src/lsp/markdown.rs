//! A description as Markdown, in which a spec's own text stays text.

use crate::editor::Description;

pub fn markdown(Description { code, paragraphs }: &Description) -> String {
    let longest_run = code.split(|c| c != '`').map(str::len).max();
    let fence = "`".repeat(longest_run.unwrap_or(0).max(2) + 1);
    let code = (!code.is_empty()).then(|| format!("{fence}fair\n{code}\n{fence}"));
    let paragraphs = paragraphs.iter().map(|paragraph| {
        let lines = Vec::from_iter(paragraph.lines().map(|line| escaped(line.trim_start())));
        lines.join("\n")
    });
    Vec::from_iter(code.into_iter().chain(paragraphs)).join("\n\n")
}

/// Keeps code that single backticks set off, and escapes all other markup.
fn escaped(line: &str) -> String {
    let has_code = line.matches('`').count().is_multiple_of(2) && !line.contains("``");
    let (mut escaped, mut is_in_code) = (String::new(), false);
    for (at, char) in line.char_indices() {
        if char == '`' && has_code {
            is_in_code = !is_in_code;
        } else if !is_in_code
            && ("\\`*_[]<>&~|#".contains(char) || (at == 0 && "-+=".contains(char)))
        {
            escaped.push('\\');
        }
        escaped.push(char);
    }
    escaped
}
