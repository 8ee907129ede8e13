//! The bytes of a file, mapped if it is large.

use std::fs::File;
use std::io::{self, Read, Seek};
use std::ops::Deref;
use std::sync::Arc;

use memmap2::Mmap;

const MAPPED_FROM: u64 = 1 << 20;

pub enum Bytes {
    Read(Vec<u8>),
    Mapped(Mmap),
    /// What came through a pipe, which cannot be read again.
    Shared(Arc<Vec<u8>>),
}

impl Bytes {
    pub fn of(mut file: &File) -> io::Result<Self> {
        let metadata = file.metadata()?;
        if metadata.is_file() {
            if let Some(map) = (metadata.len() >= MAPPED_FROM).then(|| Self::mapped(file)).flatten() {
                return Ok(map);
            }
            file.rewind()?;
        }
        Self::read(file)
    }

    /// Maps as much as the file has now. Gives nothing on a file system that cannot map.
    #[allow(unsafe_code, reason = "a map saves a copy of the model")]
    pub fn mapped(file: &File) -> Option<Self> {
        // SAFETY: the map is only read, and our own outputs only grow. Another program must not write the
        // file meanwhile, which `docs/inputs.md` says; `Input::confirm` discards the result if one did.
        unsafe { Mmap::map(file) }.ok().map(Self::Mapped)
    }

    /// The same bytes, in a form that is cheap to keep and to hand out again.
    pub fn into_shared(self) -> Arc<Vec<u8>> {
        match self {
            Self::Read(bytes) => bytes.into(),
            Self::Mapped(map) => map.to_vec().into(),
            Self::Shared(bytes) => bytes,
        }
    }

    pub fn read(mut from: impl Read) -> io::Result<Self> {
        let mut bytes = Vec::new();
        from.read_to_end(&mut bytes)?;
        Ok(Self::Read(bytes))
    }
}

impl Deref for Bytes {
    type Target = [u8];

    fn deref(&self) -> &[u8] {
        match self {
            Self::Read(bytes) => bytes,
            Self::Mapped(map) => map,
            Self::Shared(bytes) => bytes,
        }
    }
}
