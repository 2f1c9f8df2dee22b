//! How the formats of the feature `readers` begin, so that a build without it can name them.

use zip::ZipArchive;

use crate::files::source::Source;
use crate::files::{Parsed, damaged};

/// Whether a zip archive has a file whose name has this `ending`.
pub(super) fn has_member(source: &Source, ending: &str) -> Parsed<bool> {
    let archive = ZipArchive::new(source.reader()?).map_err(damaged)?;
    Ok(archive.file_names().any(|name| name.is_ok_and(|name| name.ends_with(ending))))
}

/// The signature may follow a block of the user's own, of 512 bytes times a power of two.
pub(super) fn is_hdf5(source: &Source) -> Parsed<bool> {
    for offset in
        [0].into_iter().chain((9..21).map(|power| 1 << power)).take_while(|offset| *offset < source.len())
    {
        if source.bytes_at(offset, 8)? == b"\x89HDF\r\n\x1a\n" {
            return Ok(true);
        }
    }
    Ok(false)
}

pub(super) fn is_tiff(head: &[u8]) -> bool {
    matches!(head, [b'I', b'I', 42 | 43, 0, ..] | [b'M', b'M', 0, 42 | 43, ..])
}

pub(super) fn is_picture(head: &[u8]) -> bool {
    match head {
        // A table's header may begin "P1,P2" or "P1 P2".
        [b'P', b'1'..=b'6', space, rest @ ..] if space.is_ascii_whitespace() => {
            rest.trim_ascii_start().first().is_some_and(|next| next.is_ascii_digit() || *next == b'#')
        }
        _ => head.starts_with(b"\x89PNG\r\n\x1a\n") || head.starts_with(&[0xff, 0xd8, 0xff]) || is_tiff(head),
    }
}
