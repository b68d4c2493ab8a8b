//! Reading within a size limit, and writing without ever leaving half a file.

use std::fs::{self, File};
use std::io::{Read, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use tempfile::NamedTempFile;

/// The content of a file of at most `limit` bytes.
pub fn read_limited(path: &Path, limit: u64) -> Result<Vec<u8>> {
    let read = || {
        let file = File::open(path)?;
        let too_large = || format!("it is larger than the limit of {} MiB", limit >> 20);
        ensure!(file.metadata()?.len() <= limit, too_large());
        // A pipe reports no size, so the read is bounded as well.
        let mut bytes = Vec::new();
        file.take(limit + 1).read_to_end(&mut bytes)?;
        ensure!(bytes.len() as u64 <= limit, too_large());
        Ok(bytes)
    };
    read().with_context(|| format!("cannot read {}", path.display()))
}

/// The extension in lower case; empty if there is none.
pub fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}

/// Fails now if `path` could not be written later.
pub fn check_writable(path: &Path) -> Result<()> {
    Staged::create(path).map(drop).with_context(|| cannot_write(path))
}

/// Replaces the files, each atomically, and none until all of them are on disk.
pub fn write_all(files: &[(PathBuf, Vec<u8>)]) -> Result<()> {
    let stage = |path, content| -> Result<_> {
        let Staged { mut temporary, target } = Staged::create(path)?;
        temporary.write_all(content)?;
        temporary.as_file().sync_data()?;
        // Closed here, so that a job of many sheets does not run out of file handles.
        Ok((temporary.into_temp_path(), target))
    };
    let staged = files.iter().map(|(path, content)| stage(path, content).with_context(|| cannot_write(path)));
    for (temporary, target) in staged.collect::<Result<Vec<_>>>()? {
        temporary.persist(&target).with_context(|| cannot_write(&target))?;
    }
    Ok(())
}

fn cannot_write(path: &Path) -> String {
    format!("cannot write {}", path.display())
}

/// A new file beside the one it will replace.
struct Staged {
    temporary: NamedTempFile,
    target: PathBuf,
}

impl Staged {
    fn create(path: &Path) -> Result<Self> {
        // A symbolic link is kept, and what it points to is replaced.
        let target = path.canonicalize().or_else(|_| std::path::absolute(path))?;
        let existing = fs::metadata(&target).ok();
        ensure!(existing.as_ref().is_none_or(fs::Metadata::is_file), "it is not a regular file");
        ensure!(existing.as_ref().is_none_or(|file| !file.permissions().readonly()), "it is read-only");
        let folder = target.parent().filter(|folder| folder.is_dir()).context("its folder does not exist")?;
        // `make_in` gives the usual permissions, where `tempfile_in` would hide the file from other users.
        let temporary = tempfile::Builder::new().prefix(".nest-").make_in(folder, |name| File::create_new(name))?;
        if let Some(existing) = existing {
            // Some network shares refuse this and still take the file.
            let _ = temporary.as_file().set_permissions(existing.permissions());
        }
        Ok(Self { temporary, target })
    }
}
