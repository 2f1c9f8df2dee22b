//! NumPy's NPY, and NPZ, a zip archive of them.

use std::io::{self, Read};

use ndarray_npy::npy::header::Header;
use zip::ZipArchive;

use super::{COMPLEX, PICKLED, Visitor, sparse};
use crate::files::array::{Kind, OpenArray, Packing, Scalar, Strided};
use crate::files::content::Content;
use crate::files::source::{Input, Source};
use crate::files::{CUT_OFF, Parsed, ReadOptions, Variable, damaged};

const STRUCTURED: &str = "it is a structured array: save one field, or convert it with \
                          numpy.lib.recfunctions.structured_to_unstructured";

pub(super) fn visit(source: &Source, visitor: &mut Visitor) -> Parsed<()> {
    let stream = &mut source.reader()?;
    member("", read_header(stream)?, stream, (source.len(), Some(source)), visitor)
}

pub(super) fn visit_archive(source: &Source, visitor: &mut Visitor) -> Parsed<()> {
    let mut archive = ZipArchive::new(source.reader()?).map_err(damaged)?;
    if ["format.npy", "shape.npy", "data.npy"].iter().all(|name| archive.index_for_name(name).is_some()) {
        // Someone's own arrays may have these names.
        if let Ok(Content::Words(format)) = part(&mut archive, "format", visitor.options)
            && ["csr", "csc", "coo", "bsr", "dia"].contains(&format.concat().as_str())
            && visitor
                .options
                .var
                .as_ref()
                .is_none_or(|name| archive.index_for_name(&format!("{name}.npy")).is_none())
        {
            return sparse_matrix(&mut archive, &format.concat(), visitor);
        }
    }
    for index in 0..archive.len() {
        let mut file = archive.by_index(index).map_err(damaged)?;
        let name = String::from_utf8_lossy(file.name_raw()).into_owned();
        let size = file.size();
        match name.strip_suffix(".npy") {
            Some(name) => match read_header(&mut file) {
                Ok(header) => member(name, header, &mut file, (size, None), visitor)?,
                Err(problem) => {
                    visitor.refuse(Variable::unsized_as(name, Variable::UNREAD_ARRAY), problem)?
                }
            },
            None => visitor.refuse(
                Variable::unsized_as(&name, "file"),
                "it is a file in a zip archive: unpack it first",
            )?,
        }
    }
    Ok(())
}

fn part(archive: &mut ZipArchive<impl Input>, name: &str, options: &ReadOptions) -> Parsed<Content> {
    let mut visitor = Visitor::new([0], options);
    let mut file = archive.by_name(&format!("{name}.npy")).map_err(damaged)?;
    let size = file.size();
    member(name, read_header(&mut file)?, &mut file, (size, None), &mut visitor)?;
    visitor.take(0)
}

/// What `scipy.sparse.save_npz` writes.
fn sparse_matrix(archive: &mut ZipArchive<impl Input>, format: &str, visitor: &mut Visitor) -> Parsed<()> {
    let options = visitor.options;
    let mut numbers =
        |name: &str| part(archive, name, options)?.into_array(&ReadOptions::default())?.load_list(options);
    let shape: Vec<_> = numbers("shape")?.iter().map(|&length| length as usize).collect();
    visitor.offer(Variable::new("", &shape, "sparse"), || {
        Ok(sparse::from_scipy(format, &shape, numbers, options)?.into())
    })
}

/// Reads the header of an array, and gives the number of bytes that it took.
fn read_header(stream: &mut dyn Read) -> Parsed<(Header, u64)> {
    /// NumPy's own limit.
    const LONGEST: usize = 10_000;
    /// The library's parser takes time that doubles with each level of brackets.
    const DEEPEST: i32 = 6;
    let mut bytes = vec![0; 12];
    stream.read_exact(&mut bytes)?;
    let length = match bytes[6..] {
        [1, _, low, high, ..] => 10 + usize::from(u16::from_le_bytes([low, high])),
        _ => 12 + u32::from_le_bytes(bytes[8..].try_into()?) as usize,
    };
    if !(12..=LONGEST).contains(&length) {
        return Err(damaged("its header makes no sense").into());
    }
    bytes.resize(length, 0);
    stream.read_exact(&mut bytes[12..])?;
    let mut depth = 0;
    for at in 10..length {
        match bytes[at] {
            b'(' | b'[' | b'{' if depth == DEEPEST => return Err(STRUCTURED.into()),
            b'(' | b'[' | b'{' => depth += 1,
            b')' | b']' | b'}' => depth = (depth - 1).max(0),
            // Python 2 wrote long integers with an L.
            b'L' if at > 12 && bytes[at - 1].is_ascii_digit() => bytes[at] = b' ',
            _ => {}
        }
    }
    let header = Header::from_reader(&mut &bytes[..]).map_err(|_| damaged("its header makes no sense"))?;
    Ok((header, length as u64))
}

/// An array of so many bytes, which may be all of a `source`. The `stream` stands behind its header.
fn member(
    name: &str,
    (Header { type_descriptor, layout, shape }, used): (Header, u64),
    stream: &mut dyn Read,
    (length, source): (u64, Option<&Source>),
    visitor: &mut Visitor,
) -> Parsed<()> {
    let column_major = layout.is_fortran();
    // A structured type is described by a list.
    let descr = type_descriptor.as_string().cloned().unwrap_or_default();
    let options = visitor.options;
    let available = length.saturating_sub(used);
    let big_endian = descr.starts_with('>');
    let mut code = descr.trim_start_matches(['<', '>', '|', '=']).chars();
    let letter = code.next();
    let size = code.as_str().parse::<u32>().unwrap_or(0) as usize;
    let kind = match letter {
        Some('b') => Some(Kind::Bool),
        Some('i') => Some(Kind::Signed),
        Some('u') => Some(Kind::Unsigned),
        Some('f') => Some(Kind::Float),
        Some(letter @ ('U' | 'S')) => {
            return visitor.offer(Variable::new(name, &shape, Variable::TEXT), || {
                let width = size.max(1).saturating_mul(if letter == 'U' { 4 } else { 1 });
                let count = options.admit(&shape, width.max(size_of::<String>()))?;
                if (count * width) as u64 > available {
                    return Err(CUT_OFF.into());
                }
                (0..count)
                    .map(|_| string(stream, width, letter == 'U', big_endian))
                    .collect::<Parsed<_>>()
                    .map(Content::Words)
            });
        }
        Some('c') => return visitor.refuse(Variable::new(name, &shape, "complex"), COMPLEX),
        Some('O') => return visitor.refuse(Variable::new(name, &shape, "object"), PICKLED),
        None => return visitor.refuse(Variable::new(name, &shape, "structured"), STRUCTURED),
        Some(_) => None,
    };
    let Some(scalar) = kind.and_then(|kind| Scalar::new(kind, size, big_endian)) else {
        return visitor
            .refuse(Variable::new(name, &shape, descr), "its type is not a real number: save it as float32");
    };
    visitor.offer(Variable::new(name, &shape, scalar.name()), || {
        const MORE: &str =
            "it holds more than its header says, perhaps arrays saved one after another: save one array";
        let packing = Packing { shape: &shape, column_major };
        if let Some(source) = source {
            let layout = Strided::packed(scalar, packing, used..length)?;
            let is_all = (shape.iter().product::<usize>() * scalar.size) as u64 == available;
            return if is_all {
                Ok(OpenArray::new(layout.in_source(source)).into())
            } else {
                Err(MORE.into())
            };
        }
        let values = scalar.read(stream, available, packing, options)?;
        // Reaching the end makes an archive check its sum.
        if io::copy(&mut stream.take(1), &mut io::sink()).map_err(damaged)? > 0 {
            return Err(MORE.into());
        }
        Ok(values.into())
    })
}

fn string(stream: &mut dyn Read, width: usize, is_unicode: bool, big_endian: bool) -> Parsed<String> {
    let mut bytes = vec![0; width];
    stream.read_exact(&mut bytes)?;
    let point =
        |bytes: &[u8; 4]| if big_endian { u32::from_be_bytes(*bytes) } else { u32::from_le_bytes(*bytes) };
    let text: String = if is_unicode {
        bytes.as_chunks().0.iter().map(|bytes| char::from_u32(point(bytes)).unwrap_or('\u{fffd}')).collect()
    } else {
        String::from_utf8(bytes)
            .unwrap_or_else(|error| error.as_bytes().iter().map(|&byte| char::from(byte)).collect())
    };
    Ok(text.trim_end_matches('\0').into())
}
