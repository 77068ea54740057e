//! Writing files so that a failure leaves the old ones whole, and nothing but a plain file is ever replaced.

use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

/// The system's own limit on links in a row.
const MAX_LINKS: usize = 40;

/// Where the bytes for a path go.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Destination {
    StandardOutput,
    /// A pipe, a device, or a file that this process was handed open. It is written to, never replaced.
    Stream(PathBuf),
    /// With all links followed. It need not exist yet.
    File(PathBuf),
}

#[cfg(unix)]
fn is_standard_output(file: &fs::Metadata) -> bool {
    use std::os::fd::AsFd;
    use std::os::unix::fs::MetadataExt;
    let own = io::stdout().as_fd().try_clone_to_owned().and_then(|handle| fs::File::from(handle).metadata());
    own.is_ok_and(|own| (own.dev(), own.ino()) == (file.dev(), file.ino()))
}

#[cfg(not(unix))]
fn is_standard_output(_: &fs::Metadata) -> bool {
    false
}

impl Destination {
    pub fn of(path: &Path) -> io::Result<Self> {
        if path.as_os_str() == "-" {
            return Ok(Self::StandardOutput);
        }
        match fs::metadata(path) {
            Ok(found) if is_standard_output(&found) => return Ok(Self::StandardOutput),
            Ok(found) if !found.is_file() && !found.is_dir() => return Ok(Self::Stream(path.to_owned())),
            _ => {}
        }
        // `canonicalize` would refuse a link to a file that is not there yet, and look through `/dev/fd`.
        let mut at = std::path::absolute(path)?;
        for _ in 0..MAX_LINKS {
            let (Some(folder), Some(name)) = (at.parent(), at.file_name()) else { return Ok(Self::File(at)) };
            let folder = folder.canonicalize().unwrap_or_else(|_| folder.to_owned());
            if folder.starts_with("/proc") || folder.starts_with("/dev/fd") {
                return Ok(Self::Stream(path.to_owned()));
            }
            match fs::read_link(folder.join(name)) {
                Ok(next) => at = folder.join(next),
                Err(_) => return Ok(Self::File(folder.join(name))),
            }
        }
        Err(io::Error::other("its links go round in a circle"))
    }

    /// Fails now if `write` could not begin later.
    pub fn ensure_writable(&self) -> io::Result<()> {
        match self {
            Self::StandardOutput => Ok(()),
            Self::Stream(path) => fs::metadata(path).map(drop),
            Self::File(path) => temporary_beside(path).map(drop),
        }
    }

    pub fn write(&self, bytes: &[u8]) -> io::Result<()> {
        match self {
            Self::StandardOutput => io::stdout().write_all(bytes).and_then(|()| io::stdout().flush()),
            Self::Stream(path) => fs::OpenOptions::new().append(true).open(path)?.write_all(bytes),
            Self::File(path) => {
                staged(path, bytes)?.persist(path)?;
                Ok(())
            }
        }
    }
}

/// A new file beside the one that it is to replace, with the same owner and permissions.
fn temporary_beside(target: &Path) -> io::Result<NamedTempFile> {
    let old = match fs::metadata(target) {
        Ok(old) if old.is_dir() => return Err(io::Error::other("it is a folder")),
        Ok(old) if old.permissions().readonly() => return Err(io::Error::other("it is read-only")),
        old => old.ok(),
    };
    let mut builder = tempfile::Builder::new();
    builder.prefix(".muc-");
    #[cfg(unix)]
    if old.is_none() {
        // Temporary files are private, but an output gets what the user's umask allows.
        builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o666));
    }
    let file = builder.tempfile_in(target.parent().unwrap_or(target)).map_err(|error| match error.kind() {
        io::ErrorKind::NotFound => io::Error::other("its folder does not exist, or takes no new files"),
        kind => kind.into(),
    })?;
    if let Some(old) = old {
        // Not everybody may give a file away, and not every file system has owners or permissions.
        #[cfg(unix)]
        {
            use std::os::unix::fs::{MetadataExt, fchown};
            _ = fchown(&file, None, Some(old.gid()));
            _ = fchown(&file, Some(old.uid()), None);
        }
        _ = file.as_file().set_permissions(old.permissions());
    }
    Ok(file)
}

/// The bytes on the disk, ready to take the target's name.
fn staged(target: &Path, bytes: &[u8]) -> io::Result<NamedTempFile> {
    let mut file = temporary_beside(target)?;
    file.as_file_mut().write_all(bytes)?;
    file.as_file().sync_all()?;
    Ok(file)
}

/// The first that is free of `path.bak`, `path.bak2` and so on.
fn backup_name(path: &Path) -> PathBuf {
    let mut name = PathBuf::from(format!("{}.bak", path.display()));
    let mut number = 1;
    while name.symlink_metadata().is_ok() {
        number += 1;
        name.set_extension(format!("bak{number}"));
    }
    name
}

/// Writes all of the files or none. First the `old` files get `.bak` behind their names; it returns those names.
pub(crate) fn write_together(files: &[(PathBuf, impl AsRef<[u8]>)], old: &[PathBuf]) -> io::Result<Vec<PathBuf>> {
    let ready = files.iter().map(|(path, bytes)| staged(path, bytes.as_ref())).collect::<io::Result<Vec<_>>>()?;
    let mut backups = Vec::new();
    let mut written = Vec::new();
    let replace = || -> io::Result<()> {
        for path in old {
            let backup = backup_name(path);
            fs::rename(path, &backup)?;
            backups.push(backup);
        }
        for (file, (path, _)) in ready.into_iter().zip(files) {
            file.persist(path)?;
            written.push(path);
        }
        Ok(())
    };
    if let Err(error) = replace() {
        for path in written {
            _ = fs::remove_file(path);
        }
        for (backup, path) in backups.iter().zip(old) {
            _ = fs::rename(backup, path);
        }
        return Err(error);
    }
    Ok(backups)
}
