//! The XML files in a workbook's archive.

use memchr::memmem;

use crate::log::MAX_ROW;
use crate::log::error::Problem;
use crate::log::input::{Limit, Store, archive};

/// Unpacks every part once, to check its size and its checksum before any is parsed. Says whether
/// one may have an Excel formula.
pub fn check_parts(store: &Store, limit: &Limit) -> Result<bool, Problem> {
    let (mut archive, mut has_formulas, mut total) = (archive::open(store)?, false, 0);
    for index in 0..archive.len() {
        let name = archive
            .name_for_index(index)
            .and_then(Result::ok)
            .unwrap_or_default()
            .to_lowercase();
        let is_held = ["sharedstrings.xml", "styles.xml", "workbook.xml", ".rels"]
            .iter()
            .any(|end| name.ends_with(end));
        let (start, mut since_tag, mut edge) = (total, 0, Vec::new());
        archive::read_entry(&mut archive, index, limit, |bytes| {
            total += bytes.len() as u64;
            limit.check(total)?;
            if is_held {
                limit.check_held(total - start)?;
            }
            since_tag =
                memchr::memrchr(b'<', bytes).map_or(since_tag + bytes.len(), |at| bytes.len() - at);
            if since_tag > MAX_ROW && name.ends_with(".xml") {
                return Err(Problem::damaged(
                    "workbook",
                    "a cell is longer than any can be",
                ));
            }
            // An end tag may lie across two reads.
            edge.extend(bytes.iter().take(2));
            let ends_formula = |bytes: &[u8]| {
                [b"/f>", b":f>"]
                    .iter()
                    .any(|end| memmem::find(bytes, *end).is_some())
            };
            has_formulas = has_formulas || ends_formula(&edge) || ends_formula(bytes);
            edge = bytes[bytes.len().saturating_sub(2)..].to_vec();
            Ok(())
        })?;
    }
    Ok(has_formulas)
}
