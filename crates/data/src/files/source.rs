//! Bytes that can be read more than once: a file, or a copy of a stream.

use std::fs::{self, File};
use std::io::{self, BufRead, BufReader, Cursor, Read, Seek};
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::SystemTime;

use antihebb_rows::memory::format_bytes;
use flate2::read::MultiGzDecoder;

use super::{Parsed, ReadOptions, damaged};

pub(super) trait Input: BufRead + Seek {}

impl<T: BufRead + Seek> Input for T {}

pub(super) const CHANGED: &str =
    "the file changed or was cut while it was read: try again once it is written";

/// The metadata by which a change to a file is detected. A pipe and a folder have the default.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Stamp {
    pub(super) length: u64,
    modified: Option<SystemTime>,
}

impl Stamp {
    pub(super) fn of(path: &Path) -> Parsed<Self> {
        let about =
            (path != Path::new("-")).then(|| fs::metadata(path)).transpose()?.filter(fs::Metadata::is_file);
        Ok(about.map_or_else(Self::default, |about| Self {
            length: about.len(),
            modified: about.modified().ok(),
        }))
    }

    pub(super) fn check(self, path: &Path) -> Parsed<()> {
        if Self::of(path).is_ok_and(|now| now == self) { Ok(()) } else { Err(CHANGED.into()) }
    }
}

#[derive(Clone)]
pub(super) enum Source {
    File(PathBuf, u64),
    Memory(SharedBytes),
    /// A temporary file with no name, which the system removes however the process ends, and its length.
    Unnamed(Arc<Mutex<File>>, u64),
}

/// Bytes that several readers share.
#[derive(Clone)]
pub(super) struct SharedBytes(Arc<Vec<u8>>);

impl AsRef<[u8]> for SharedBytes {
    fn as_ref(&self) -> &[u8] {
        &self.0
    }
}

impl From<Vec<u8>> for Source {
    fn from(bytes: Vec<u8>) -> Self {
        Self::Memory(SharedBytes(Arc::new(bytes)))
    }
}

/// One reader's position in a file that several share.
struct SharedFile {
    file: Arc<Mutex<File>>,
    position: u64,
}

impl SharedFile {
    fn at_position<T>(&mut self, act: impl FnOnce(&mut File) -> io::Result<T>) -> io::Result<T> {
        let mut file = self.file.lock().unwrap_or_else(PoisonError::into_inner);
        file.seek(io::SeekFrom::Start(self.position))?;
        let outcome = act(&mut file)?;
        self.position = file.stream_position()?;
        Ok(outcome)
    }
}

impl Read for SharedFile {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        self.at_position(|file| file.read(out))
    }
}

impl Seek for SharedFile {
    fn seek(&mut self, to: io::SeekFrom) -> io::Result<u64> {
        self.at_position(|file| file.seek(to))
    }
}

impl Source {
    pub(super) fn open(path: &Path, options: &ReadOptions) -> Parsed<Self> {
        let source = if path == Path::new("-") {
            Self::from(read_all(io::stdin().lock(), options)?)
        } else {
            match fs::metadata(path)? {
                about if about.is_dir() => return Err("it is a folder: give one file".into()),
                about if about.is_file() => Self::File(path.into(), about.len()),
                // A pipe can be read only once.
                _ => Self::from(read_all(File::open(path)?, options)?),
            }
        };
        if source.bytes_at(0, 2)? == [0x1f, 0x8b] {
            // The last four bytes are the length, less any multiple of 4 GiB. In a file that is cut off they are
            // anything, which the best ratio of deflate reveals in most cases.
            let end = source.bytes_at(source.len().saturating_sub(4), 4)?;
            let length = end.try_into().map_or(0, u32::from_le_bytes);
            if source.len() > 1 << 16 && u64::from(length) < 1032 * source.len() {
                let unless_cut = |problem| format!("unless it is cut off, {problem}");
                options.within_limit(&[length as usize], 1).map_err(unless_cut)?;
                options.require_memory(2.0 * f64::from(length)).map_err(unless_cut)?;
            }
            return Ok(Self::from(read_all(MultiGzDecoder::new(source.reader()?), options)?));
        }
        Ok(source)
    }

    pub(super) fn reader(&self) -> io::Result<Box<dyn Input>> {
        self.reader_at(0)
    }

    pub(super) fn len(&self) -> u64 {
        match self {
            Self::File(_, length) | Self::Unnamed(_, length) => *length,
            Self::Memory(bytes) => bytes.as_ref().len() as u64,
        }
    }

    pub(super) fn is_in_memory(&self) -> bool {
        matches!(self, Self::Memory(_))
    }

    /// Reads from `offset` to the end.
    pub(super) fn reader_at(&self, offset: u64) -> io::Result<Box<dyn Input>> {
        self.buffered_at(offset, 8192)
    }

    pub(super) fn buffered_at(&self, offset: u64, buffer: usize) -> io::Result<Box<dyn Input>> {
        let mut reader: Box<dyn Input> = match self {
            Self::File(path, _) => Box::new(BufReader::with_capacity(buffer, File::open(path)?)),
            Self::Memory(bytes) => Box::new(Cursor::new(bytes.clone())),
            Self::Unnamed(file, _) => {
                Box::new(BufReader::with_capacity(buffer, SharedFile { file: file.clone(), position: 0 }))
            }
        };
        reader.seek(io::SeekFrom::Start(offset.min(self.len())))?;
        Ok(reader)
    }

    /// Has the system fetch these `bytes` from the disk in the background. Other systems than Linux do that unasked.
    #[cfg_attr(not(target_os = "linux"), allow(unused_variables))]
    pub(super) fn read_ahead(&self, bytes: Range<u64>) {
        #[cfg(target_os = "linux")]
        if let Self::File(path, _) = self
            && let Ok(file) = File::open(path)
        {
            // Linux honours only so much of one request. It is only advice, so a refusal does not matter.
            const STEP: u64 = 1 << 17;
            for start in bytes.step_by(STEP as usize) {
                let _ = rustix::fs::fadvise(&file, start, STEP.try_into().ok(), rustix::fs::Advice::WillNeed);
            }
        }
    }

    /// At most `count` bytes.
    pub(super) fn bytes_at(&self, offset: u64, count: u64) -> io::Result<Vec<u8>> {
        let mut bytes = Vec::with_capacity(count.min(self.len().saturating_sub(offset)) as usize);
        self.reader_at(offset)?.take(count).read_to_end(&mut bytes)?;
        Ok(bytes)
    }
}

/// All of a stream that is within the limit.
pub(super) fn read_all(stream: impl Read, options: &ReadOptions) -> Parsed<Vec<u8>> {
    let mut bytes = Vec::new();
    let mut stream = stream.take(options.max_size.saturating_add(1));
    loop {
        // Growing may need the old bytes and the new at once.
        let more = bytes.len().max(1 << 16);
        let too_large =
            |_| format!("it is too large: it holds over {}, and memory is short", format_bytes(more as f64));
        options.require_memory(3.0 * more as f64).map_err(too_large)?;
        bytes.try_reserve_exact(more)?;
        if stream.by_ref().take(more as u64).read_to_end(&mut bytes).map_err(damaged)? < more {
            break;
        }
    }
    if bytes.len() as u64 > options.max_size {
        return Err(options.too_large("its content is too large"));
    }
    bytes.shrink_to_fit();
    Ok(bytes)
}
