//! Zip archives, which hold a workbook or one log.

use std::io::{self, BufReader, Read, Write};

use zip::ZipArchive;

use super::workbook::{self, Kind};
use super::{Cursor, Limit, Store, Unpacked};
use crate::log::Options;
use crate::log::error::Problem;
use crate::log::guard::guarded;
use crate::text::quoted_list;

pub type Archive = ZipArchive<BufReader<Cursor>>;

const FORMAT: &str = "zip or workbook";

pub fn unpack(store: &Store, options: &Options, limit: &Limit) -> Result<Unpacked, Problem> {
    let mut archive = open(store)?;
    let names: Vec<String> = guarded(FORMAT, || {
        archive
            .file_names()
            .map(|name| name.map(String::from))
            .collect::<Result<_, _>>()
    })?;
    let stated = archive.decompressed_size().unwrap_or(0);
    limit.check(stated.try_into().unwrap_or(u64::MAX))?;
    let has = |name: &str| {
        names
            .iter()
            .any(|own| own.replace('\\', "/").eq_ignore_ascii_case(name))
    };
    if has("xl/workbook.bin") {
        return Err(Problem::Foreign {
            kind: "a binary Excel workbook",
            help: "save it as .xlsx",
        });
    } else if has("[Content_Types].xml") {
        return workbook::unpack(Kind::Xlsx, store, options, limit);
    } else if has("content.xml") && has("META-INF/manifest.xml") {
        return workbook::unpack(Kind::Ods, store, options, limit);
    }
    // A Mac adds hidden files of its own.
    let is_log = |&at: &usize| {
        let is_hidden = |part: &str| part.starts_with('.') && part != "." || part == "__MACOSX";
        !names[at].ends_with('/') && !names[at].split('/').any(is_hidden)
    };
    match Vec::from_iter((0..names.len()).filter(is_log))[..] {
        [] => Err(Problem::Empty),
        [log] => {
            let mut file = tempfile::tempfile()?;
            read_entry(&mut archive, log, limit, |bytes| Ok(file.write_all(bytes)?))?;
            Ok(Unpacked {
                store: Store::of_file(file),
                sheet: None,
            })
        }
        ref logs => Err(Problem::Unusable {
            cause: format!(
                "the archive holds {} files: {}",
                logs.len(),
                quoted_list(logs.iter().map(|&at| &names[at]))
            ),
            help: "unpack it, and name the logs or their folder",
        }),
    }
}

pub fn open(store: &Store) -> Result<Archive, Problem> {
    guarded(FORMAT, || ZipArchive::new(BufReader::new(store.cursor(0))))
}

/// Shows `take` all of one entry, and checks its checksum. Its stated size is not trusted.
pub fn read_entry(
    archive: &mut Archive,
    index: usize,
    limit: &Limit,
    mut take: impl FnMut(&[u8]) -> Result<(), Problem>,
) -> Result<(), Problem> {
    let entry = archive.by_index(index).map_err(|cause| match cause {
        zip::result::ZipError::Io(_) | zip::result::ZipError::InvalidArchive(_) => {
            Problem::damaged(FORMAT, cause)
        }
        _ => Problem::Unusable {
            cause: format!("it cannot be unpacked: {cause}"),
            help: "unpack it with another program",
        },
    })?;
    let (mut entry, mut bytes) = (limit.enforcing(entry), vec![0; 64 << 10]);
    loop {
        match entry.read(&mut bytes).map_err(damage)? {
            0 => return Ok(()),
            len => take(&bytes[..len])?,
        }
    }
}

fn damage(cause: io::Error) -> Problem {
    match cause.into() {
        Problem::Io(cause) if cause.raw_os_error().is_none() => Problem::damaged(FORMAT, cause),
        other => other,
    }
}
