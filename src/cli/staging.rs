//! Atomic writes. A file is made under a temporary name beside its place, and gets its own name
//! only once it is whole and on the disk.

use std::fs::{self, File};
use std::io::{self, Seek, Write};
use std::path::{Path, PathBuf};
use std::sync::mpsc;
use std::thread::JoinHandle;
use std::time::Duration;

use tempfile::NamedTempFile;

use super::failure::{Failure, Result};
use super::inputs::BACKUP_END;
use super::{paths, terminal};

/// What happens to a file that has the output's name already.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Existing {
    Refused,
    Replaced,
}

impl Existing {
    pub fn by_force_flag(force: bool) -> Self {
        if force { Self::Replaced } else { Self::Refused }
    }
}

/// Who may read a temporary file.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Readers {
    OnlyOwner,
    /// The umask decides, as for any new file.
    AsUsual,
}

pub struct Staged {
    temporary: NamedTempFile,
    /// The path as the user gave it.
    path: PathBuf,
    /// The real path that the name leads to, unless it is a stream.
    real: Option<PathBuf>,
    existing: Existing,
}

fn exists(path: &Path) -> Failure {
    Failure::about(path.display(), "exists already; use --force to overwrite it")
}

/// Refuses a path that cannot be written, before any work is done for it.
pub fn check(path: &Path, existing: Existing) -> Result<()> {
    match () {
        () if paths::is_stream(path) => Ok(()),
        () if path.is_dir() => {
            Err(Failure::about(path.display(), "is a folder; name a file, or use --out-dir"))
        }
        () if existing == Existing::Refused && path.exists() => Err(exists(path)),
        () => Ok(()),
    }
}

fn temporary_in(folder: &Path, readers: Readers) -> io::Result<NamedTempFile> {
    let mut builder = tempfile::Builder::new();
    builder.prefix(".reweld-").suffix(".tmp");
    #[cfg(unix)]
    if readers == Readers::AsUsual {
        builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o666));
    }
    #[cfg(not(unix))]
    let _ = readers;
    // Its own error would name the temporary file, which means nothing to the user.
    builder.tempfile_in(folder).map_err(|error| error.kind().into())
}

impl Staged {
    pub fn new(path: &Path, existing: Existing) -> Result<Self> {
        check(path, existing)?;
        let real = (!paths::is_stream(path)).then(|| paths::real(path));
        let folder = real.as_deref().and_then(Path::parent).map_or_else(std::env::temp_dir, Path::to_owned);
        let readers = if real.is_none() || path.exists() { Readers::OnlyOwner } else { Readers::AsUsual };
        let temporary = temporary_in(&folder, readers).map_err(|error| match error.kind() {
            io::ErrorKind::NotFound => {
                Failure::about(path.display(), "cannot be written: its folder does not exist")
            }
            _ => unwritable(path, &error),
        })?;
        Ok(Self { temporary, path: path.to_owned(), real, existing })
    }

    pub fn file(&self) -> &File {
        self.temporary.as_file()
    }

    pub fn failure(&self, error: &io::Error) -> Failure {
        unwritable(&self.path, error)
    }

    pub fn fill(&self, fill: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
        let mut out = io::BufWriter::with_capacity(1 << 16, self.file());
        fill(&mut out).and_then(|()| out.flush()).map_err(|error| self.failure(&error))?;
        self.sync()
    }

    /// Waits until the bytes are on the disk. A full disk may show only now.
    pub fn sync(&self) -> Result<()> {
        if self.real.is_some() {
            self.file().sync_all().map_err(|error| self.failure(&error))
        } else {
            Ok(())
        }
    }

    /// Lets the disk take in what is written while the writing and the checking go on.
    pub fn sync_early(&self) -> EarlySync<'_> {
        let (writing, written) = mpsc::channel::<()>();
        let thread = self.file().try_clone().ok().filter(|_| self.real.is_some()).and_then(|file| {
            let sync = move || {
                while written.recv_timeout(Duration::from_millis(5)) == Err(mpsc::RecvTimeoutError::Timeout) {
                    file.sync_data()?;
                }
                file.sync_all()
            };
            std::thread::Builder::new().spawn(sync).ok()
        });
        EarlySync { staged: self, writing: Some(writing), thread }
    }

    /// Gives the file its name. Precondition: it has been synced.
    pub fn commit(self) -> Result<()> {
        let Some(real) = &self.real else { return self.pour() };
        let old = fs::metadata(real).ok().filter(|_| self.existing == Existing::Replaced);
        if let Some(old) = &old {
            adopt(self.file(), old).map_err(|error| self.failure(&error))?;
        }
        // Windows replaces no read-only file, and takes that flag off a temporary one as it renames it.
        let flag = old.map(|old| old.permissions()).filter(|old| cfg!(windows) && old.readonly());
        if flag.is_some() {
            let plain = temporary_in(real.parent().unwrap_or(real), Readers::AsUsual)
                .and_then(|file| file.as_file().metadata());
            plain
                .and_then(|plain| fs::set_permissions(real, plain.permissions()))
                .map_err(|error| self.failure(&error))?;
        }
        let renamed = if self.existing == Existing::Replaced {
            self.temporary.persist(real)
        } else {
            self.temporary.persist_noclobber(real)
        };
        let renamed = renamed.map(drop);
        flag.map_or(Ok(()), |flag| fs::set_permissions(real, flag))
            .map_err(|error| unwritable(&self.path, &error))?;
        renamed.map_err(|failed| match failed.error.kind() {
            io::ErrorKind::AlreadyExists => exists(&self.path),
            _ => unwritable(&self.path, &failed.error),
        })?;
        // The name lasts once its folder is synced. Not every system can do that.
        let _ = real.parent().map(|folder| File::open(folder).and_then(|folder| folder.sync_all()));
        Ok(())
    }

    fn pour(&self) -> Result<()> {
        let mut file = self.file();
        file.rewind().map_err(|error| self.failure(&error))?;
        if paths::is_standard(&self.path) {
            return terminal::print(|out| io::copy(&mut file, out).map(drop));
        }
        let poured =
            File::options().write(true).open(&self.path).and_then(|mut out| io::copy(&mut file, &mut out));
        match poured {
            Err(error) if !terminal::is_closed_pipe(&error) => Err(self.failure(&error)),
            _ => Ok(()),
        }
    }
}

/// A sync that runs while the file is written. It takes the place of [`Staged::sync`].
pub struct EarlySync<'s> {
    staged: &'s Staged,
    writing: Option<mpsc::Sender<()>>,
    thread: Option<JoinHandle<io::Result<()>>>,
}

impl EarlySync<'_> {
    /// Says that the last byte is written.
    pub fn written(&mut self) {
        self.writing = None;
    }

    pub fn wait(mut self) -> Result<()> {
        self.written();
        match self.thread.and_then(|thread| thread.join().ok()) {
            Some(synced) => synced.map_err(|error| self.staged.failure(&error)),
            None => self.staged.sync(),
        }
    }
}

fn unwritable(path: &Path, error: &io::Error) -> Failure {
    Failure::about(path.display(), format_args!("cannot be written: {error}"))
}

/// Gives `file` the owner and the permissions of the one that it replaces.
fn adopt(file: &File, old: &fs::Metadata) -> io::Result<()> {
    #[cfg(unix)]
    {
        use std::os::unix::fs::{MetadataExt, fchown};
        // Only root may give a file away, but anyone may keep a group that they are in.
        let _ =
            fchown(file, Some(old.uid()), Some(old.gid())).or_else(|_| fchown(file, None, Some(old.gid())));
    }
    file.set_permissions(old.permissions())
}

/// Keeps the file at `path` under the first free name of `NAME.orig`, `NAME.orig.1` and so on.
pub fn back_up(path: &Path) -> Result<PathBuf> {
    let original = if path.is_symlink() { paths::real(path) } else { path.to_owned() };
    let mut number = 0;
    loop {
        let count = if number == 0 { String::new() } else { format!(".{number}") };
        let backup = paths::appended(&original, &format!("{BACKUP_END}{count}"));
        number += 1;
        if backup.symlink_metadata().is_ok() {
            continue;
        }
        // A second name costs neither time nor space, but not every file system has them. On Windows
        // it would lose its read-only flag with the original.
        let permissions = original
            .metadata()
            .map(|found| found.permissions())
            .ok()
            .filter(|old| cfg!(windows) && old.readonly());
        if permissions.is_some() || fs::hard_link(&original, &backup).is_err() {
            let copy = Staged::new(&backup, Existing::Refused)?;
            copy.fill(|out| {
                adopt(copy.file(), &original.metadata()?)?;
                io::copy(&mut File::open(&original)?, out).map(drop)
            })?;
            copy.commit()?;
            permissions
                .map_or(Ok(()), |flag| fs::set_permissions(&backup, flag))
                .map_err(|error| unwritable(&backup, &error))?;
        }
        return Ok(backup);
    }
}
