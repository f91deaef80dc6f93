//! Any text in an editor: the formatter, and every request at a few places.

#![no_main]

use fairc::__private::driver::Depth;
use fairc::__private::editor::Document;
use fairc::__private::format::format;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let text = String::from_utf8_lossy(bytes);
    match format(&text) {
        Ok(once) => assert_eq!(format(&once).as_ref(), Ok(&once)),
        // Only the formatter's own check of its result gives an error with no code.
        Err(errors) => assert!(errors.iter().all(|it| it.code.is_some()), "{errors:?}"),
    }
    let document = Document::new(text.to_string(), Depth::Checked);
    let mut spans = Vec::from_iter(document.highlights().into_iter().map(|it| it.0));
    spans.extend(document.outline().into_iter().map(|it| it.declaration));
    let actions = document.actions(&(0..text.len()));
    spans.extend(actions.into_iter().map(|it| it.edit.span));
    for eighth in 1..=8 {
        let offset = text.floor_char_boundary(text.len() * eighth / 8);
        spans.push(document.completions(offset).0);
        spans.extend(document.hover(offset).map(|it| it.0));
        let edits = document.rename(offset, "zz").unwrap_or_default();
        spans.extend(edits.into_iter().map(|edit| edit.span));
    }
    assert!(spans.into_iter().all(|span| text.get(span).is_some()));
});
