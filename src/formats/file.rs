//! Writing a file so that a failure leaves the old one whole.

use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

/// Whether the path is a pipe or a device, which must be written to and not replaced.
fn is_stream(path: &Path) -> bool {
    fs::metadata(path).is_ok_and(|metadata| !metadata.is_file() && !metadata.is_dir())
}

/// A new file beside the one that `path` leads to, and the path that it is to replace.
fn stand_in(path: &Path) -> io::Result<(NamedTempFile, PathBuf)> {
    let target = path.canonicalize().or_else(|_| std::path::absolute(path))?;
    let mut builder = tempfile::Builder::new();
    match fs::metadata(&target) {
        Ok(old) if old.is_dir() => return Err(io::Error::other("it is a folder")),
        Ok(old) if old.permissions().readonly() => return Err(io::Error::other("it is read-only")),
        Ok(old) => _ = builder.permissions(old.permissions()),
        #[cfg(unix)]
        Err(_) => _ = builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o666)),
        #[cfg(not(unix))]
        Err(_) => {}
    }
    let file = builder.prefix(".muc-").tempfile_in(target.parent().unwrap_or(&target));
    let plainly = |error: io::Error| match error.kind() {
        io::ErrorKind::NotFound => io::Error::other("its folder does not exist, or takes no new files"),
        kind => kind.into(),
    };
    Ok((file.map_err(plainly)?, target))
}

/// Fails now if `write_atomically` could not begin later.
pub(crate) fn ensure_writable(path: &Path) -> io::Result<()> {
    if is_stream(path) { Ok(()) } else { stand_in(path).map(drop) }
}

pub(crate) fn write_atomically(path: &Path, text: &str) -> io::Result<()> {
    if is_stream(path) {
        return fs::write(path, text);
    }
    let (mut file, target) = stand_in(path)?;
    file.as_file_mut().write_all(text.as_bytes())?;
    file.as_file().sync_all()?;
    file.persist(target)?;
    Ok(())
}
