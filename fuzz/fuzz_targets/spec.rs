//! Any bytes as a spec: through every pass to the program, its explanation and a first report.

#![no_main]

use fairc::__private::diagnostic::{Diagnostic, render, to_json};
use fairc::__private::driver::analyse_bytes;
use fairc::__private::explain::Explanation;
use fairc::__private::interpret::{Monitor, evaluate};
use fairc::__private::spec::Overrides;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let (text, analysis) = analyse_bytes(bytes, &Overrides::default());
    let diagnostics = &analysis.diagnostics;
    assert_eq!(
        analysis.compiled.is_none(),
        diagnostics.iter().any(Diagnostic::is_error)
    );
    for diagnostic in diagnostics {
        let labels = diagnostic.labels.iter().map(|label| &label.span);
        for span in labels.chain(diagnostic.fixes.iter().map(|fix| &fix.span)) {
            assert!(text.get(span.clone()).is_some(), "{diagnostic:?}");
        }
    }
    let shown = &diagnostics[..diagnostics.len().min(4)];
    render(shown, "spec.fair", &text, false);
    to_json(shown, &text);

    if let Some(compiled) = analysis.compiled {
        Explanation::new(&compiled.spec, &compiled.plan, &compiled.program).to_string();
        evaluate(
            &compiled.program,
            &Monitor::new(compiled.program.clone()).counts(),
        );
    }
});
