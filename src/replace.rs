//! Writes a file whole or not at all.

use std::fs::{self, File};
use std::io::{self, BufWriter, Read, Write};
use std::path::{Path, PathBuf};

use tempfile::{Builder, NamedTempFile};

use crate::runtime::state_checksum;

/// Writes beside `path`, syncs, and renames over it. After a failure or a crash the old file is intact.
///
/// A symbolic link is followed, and the owner and permissions are kept. A device or a pipe is written in place.
pub fn replace_file(
    path: &Path,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> io::Result<()> {
    replace_through(path, write, |folder, _| random_draft(folder))
}

/// The same for a file that nobody else can write, and that always begins with `magic`. Its draft
/// has one name, so crashes leave only one.
pub fn replace_locked_file(
    path: &Path,
    magic: &[u8],
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> io::Result<()> {
    replace_through(path, write, |folder, path| {
        let draft = companion(path, "draft");
        if is_left_by_crash(&draft, magic) {
            let _ = fs::remove_file(&draft);
        }
        Builder::new()
            .prefix(draft.file_name().unwrap_or_default())
            .rand_bytes(0)
            .make_in(folder, |draft| File::create_new(draft))
            .or_else(|_| random_draft(folder))
    })
}

/// A hidden file beside `path`, with a name that no person or other program would choose.
pub fn companion(path: &Path, extension: &str) -> PathBuf {
    let name = path.file_name().unwrap_or_default();
    let sum = state_checksum(name.as_encoded_bytes());
    path.with_file_name(format!(".fairc-{sum:08x}.{extension}"))
}

fn random_draft(folder: &Path) -> io::Result<NamedTempFile> {
    Builder::new()
        .prefix(".fairc-")
        .make_in(folder, |draft| File::create_new(draft))
}

/// Whether a draft is a plain file that agrees with `magic` as far as it goes.
fn is_left_by_crash(draft: &Path, magic: &[u8]) -> bool {
    let mut start = Vec::new();
    fs::symlink_metadata(draft).is_ok_and(|found| found.is_file())
        && File::open(draft)
            .and_then(|file| file.take(magic.len() as u64).read_to_end(&mut start))
            .is_ok()
        && magic.starts_with(&start)
}

/// `create_draft` is given the file's folder and its full path.
fn replace_through(
    path: &Path,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    create_draft: impl FnOnce(&Path, &Path) -> io::Result<NamedTempFile>,
) -> io::Result<()> {
    let existing = fs::metadata(path).ok();
    if existing
        .as_ref()
        .is_some_and(|metadata| !metadata.is_file())
    {
        return write_buffered(&File::create(path)?, write);
    }
    let path = fs::canonicalize(path).or_else(|_| std::path::absolute(path))?;
    let folder = path.parent().unwrap_or(Path::new("."));
    let draft = create_draft(folder, &path)?;
    if let Some(metadata) = existing {
        keep_owner(draft.as_file(), &metadata);
        draft.as_file().set_permissions(metadata.permissions())?;
    }
    write_buffered(draft.as_file(), write)?;
    draft.as_file().sync_all()?;
    draft.persist(&path)?;
    if cfg!(unix) {
        File::open(folder)?.sync_all()?;
    }
    Ok(())
}

/// Only root may give a file away. For anyone else it becomes their own, as in an editor.
#[cfg(unix)]
fn keep_owner(draft: &File, replaced: &fs::Metadata) {
    use std::os::unix::fs::{MetadataExt, fchown};
    let _ = fchown(draft, Some(replaced.uid()), Some(replaced.gid()));
}

#[cfg(not(unix))]
fn keep_owner(_: &File, _: &fs::Metadata) {}

fn write_buffered(
    file: &File,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> io::Result<()> {
    let mut buffered = BufWriter::new(file);
    write(&mut buffered)?;
    buffered.flush()
}
