//! MAT v5, and v7, which compresses each variable. Everything is an element: a type, a length and bytes.

use std::io::{self, Read};

use flate2::read::ZlibDecoder;
use ndarray::{Array2, Ix2, ShapeBuilder};

use super::mat4::lines;
use super::{COMPLEX, Visitor, sparse};
use crate::files::array::{Kind, Packing, Scalar, reserve};
use crate::files::content::Content;
use crate::files::events::trains_of_cells;
use crate::files::source::Source;
use crate::files::{CUT_OFF, DAMAGED, Parsed, ReadOptions, Values, Variable, damaged};

// Types of element.
const MATRIX: u32 = 14;
const COMPRESSED: u32 = 15;
const UTF8: u32 = 16;

// Classes of matrix.
const CELL: u32 = 1;
const STRUCT: u32 = 2;
const CHAR: u32 = 4;
const SPARSE: u32 = 5;
const OPAQUE: u32 = 17;
/// From class 6.
const NUMERIC: [&str; 10] =
    ["float64", "float32", "int8", "uint8", "int16", "uint16", "int32", "uint32", "int64", "uint64"];

/// Enough of a variable to hold its class, shape and name.
const HEAD: u64 = 4096;
const DEEPEST: usize = 32;

pub(super) fn is_mat5(head: &[u8]) -> bool {
    matches!(head.get(124..128), Some([0, 1 | 2, b'I', b'M'] | [1 | 2, 0, b'M', b'I']))
        || head.starts_with(b"MATLAB 5.0 MAT")
}

pub(super) fn visit(source: &Source, visitor: &mut Visitor) -> Parsed<()> {
    let big_endian = source.bytes_at(126, 2)? == b"MI";
    let options = visitor.options;
    let mut offset = 128;
    let tag = |stream: &mut dyn Read| -> Parsed<[u32; 2]> {
        let mut words = [[0; 4]; 2];
        stream.read_exact(words.as_flattened_mut())?;
        Ok(words.map(|bytes| word(bytes, big_endian)))
    };
    while offset != source.len() {
        let [kind, length] = tag(&mut source.reader_at(offset)?)?;
        let start = offset + 8;
        offset = Some(start + u64::from(length)).filter(|end| *end <= source.len()).ok_or(CUT_OFF)?;
        // At most `most` bytes of the variable, which is otherwise neither read nor unpacked.
        let read = |most: u64| -> Parsed<Vec<u8>> {
            let mut stream: Box<dyn Read> = Box::new(source.reader_at(start)?.take(length.into()));
            let [kind, length] = if kind == COMPRESSED {
                stream = Box::new(ZlibDecoder::new(stream));
                tag(&mut stream).map_err(damaged)?
            } else {
                [kind, length]
            };
            if kind != MATRIX {
                return Err(DAMAGED.into());
            }
            let wanted = u64::from(length).min(most);
            options.admit(&[wanted.saturating_sub(HEAD) as usize], 1)?;
            let mut bytes = reserve(wanted as usize)?;
            stream.by_ref().take(wanted).read_to_end(&mut bytes).map_err(damaged)?;
            // Only at its end, after any padding, does a compressed stream check its sum.
            if wanted == u64::from(length)
                && io::copy(&mut stream.take(8), &mut io::sink()).map_err(damaged)? == 8
            {
                return Err(DAMAGED.into());
            }
            Ok(bytes)
        };
        let head = read(HEAD)?;
        let matrix = Matrix::parse(Elements { rest: &head, big_endian })?;
        match matrix.class {
            // MATLAB's own record of objects.
            _ if matrix.name.is_empty() => {}
            CELL | STRUCT => match read(u64::MAX) {
                Ok(bytes) => {
                    Matrix::parse(Elements { rest: &bytes, big_endian })?.visit(&matrix.name, 0, visitor)?
                }
                Err(problem) => visitor.refuse(matrix.entry(&matrix.name), problem)?,
            },
            _ => matrix.offer(&matrix.name, visitor, || {
                Matrix::parse(Elements { rest: &read(u64::MAX)?, big_endian })?.content(options)
            })?,
        }
    }
    Ok(())
}

fn word(bytes: [u8; 4], big_endian: bool) -> u32 {
    if big_endian { u32::from_be_bytes(bytes) } else { u32::from_le_bytes(bytes) }
}

/// A run of elements.
#[derive(Clone, Copy)]
struct Elements<'a> {
    rest: &'a [u8],
    big_endian: bool,
}

impl<'a> Elements<'a> {
    /// The next element's type and bytes.
    fn take(&mut self) -> Parsed<(u32, &'a [u8])> {
        let [first, second] =
            self.rest.as_chunks().0.first_chunk().ok_or(CUT_OFF)?.map(|bytes| word(bytes, self.big_endian));
        // An element of up to four bytes shares its tag's eight, with the length in the upper half of the type.
        let (start, length) =
            if first >> 16 == 0 { (8, second as usize) } else { (4, (first as usize >> 16).min(4)) };
        let bytes = self.rest[start..].get(..length).ok_or(CUT_OFF)?;
        self.rest = self.rest.get((start + length).next_multiple_of(8)..).unwrap_or_default();
        Ok((first & 0xffff, bytes))
    }

    /// MATLAB stores numbers in the smallest type that holds them, whatever their class.
    fn scalar(&self, kind: u32) -> Parsed<Scalar> {
        let (kind, size) = match kind {
            1 => (Kind::Signed, 1),
            2 | UTF8 => (Kind::Unsigned, 1),
            3 => (Kind::Signed, 2),
            4 | 17 => (Kind::Unsigned, 2),
            5 => (Kind::Signed, 4),
            6 | 18 => (Kind::Unsigned, 4),
            7 => (Kind::Float, 4),
            9 => (Kind::Float, 8),
            12 => (Kind::Signed, 8),
            13 => (Kind::Unsigned, 8),
            _ => return Err(DAMAGED.into()),
        };
        Ok(Scalar::new(kind, size, self.big_endian).ok_or(DAMAGED)?)
    }

    fn values(&mut self, shape: Option<&[usize]>, options: &ReadOptions) -> Parsed<Values> {
        let (kind, mut bytes) = self.take()?;
        let scalar = self.scalar(kind)?;
        let available = bytes.len();
        let list = [available / scalar.size];
        scalar.read(
            &mut bytes,
            available as u64,
            Packing { shape: shape.unwrap_or(&list), column_major: true },
            options,
        )
    }

    fn list(&mut self, options: &ReadOptions) -> Parsed<Vec<f64>> {
        Ok(self.values(None, options)?.into_f64().into_iter().collect())
    }

    fn matrix(&mut self) -> Parsed<Matrix<'a>> {
        Matrix::parse(Self { rest: self.take()?.1, ..*self })
    }
}

struct Matrix<'a> {
    class: u32,
    complex: bool,
    logical: bool,
    shape: Vec<usize>,
    name: String,
    body: Elements<'a>,
}

impl<'a> Matrix<'a> {
    fn parse(mut body: Elements<'a>) -> Parsed<Self> {
        // An empty cell or field has no bytes at all.
        if body.rest.is_empty() {
            return Ok(Self {
                class: 6,
                complex: false,
                logical: false,
                shape: vec![0, 0],
                name: String::new(),
                body,
            });
        }
        let flags = word(*body.take()?.1.first_chunk().ok_or(DAMAGED)?, body.big_endian);
        let lengths = if flags & 0xff == OPAQUE { &[] } else { body.take()?.1.as_chunks().0 };
        let shape = lengths.iter().map(|&bytes| word(bytes, body.big_endian) as usize).collect();
        let name = String::from_utf8_lossy(body.take()?.1).into();
        Ok(Self {
            class: flags & 0xff,
            complex: flags & 0x800 != 0,
            logical: flags & 0x200 != 0,
            shape,
            name,
            body,
        })
    }

    fn numeric_type(&self) -> Option<&'static str> {
        NUMERIC.get((self.class as usize).wrapping_sub(6)).copied().filter(|_| !self.complex)
    }

    fn entry(&self, name: &str) -> Variable {
        let kind = match self.class {
            _ if self.complex => "complex",
            CELL => "cell",
            STRUCT => "struct",
            CHAR => Variable::TEXT,
            SPARSE => "sparse",
            _ if self.logical => "bool",
            _ => self.numeric_type().unwrap_or("object"),
        };
        Variable::new(name, &self.shape, kind)
    }

    fn offer(&self, name: &str, visitor: &mut Visitor, load: impl FnOnce() -> Parsed<Content>) -> Parsed<()> {
        if self.complex {
            visitor.refuse(self.entry(name), COMPLEX)
        } else if matches!(self.class, CHAR | SPARSE) || self.numeric_type().is_some() {
            visitor.offer(self.entry(name), load)
        } else {
            visitor.refuse(self.entry(name), super::MATLAB_OBJECT)
        }
    }

    fn content(&self, options: &ReadOptions) -> Parsed<Content> {
        let mut body = self.body;
        match self.class {
            CHAR => Ok(Content::Words(self.text(options)?)),
            SPARSE => {
                let rows = body.list(options)?;
                let starts = body.list(options)?;
                // MATLAB labels the bytes of a logical sparse matrix as doubles.
                let (_, bytes) = { body }.take()?;
                let is_bytes = self.logical && Some(&(bytes.len() as f64)) == starts.last();
                let values = if is_bytes {
                    bytes.iter().map(|&byte| byte.into()).collect()
                } else {
                    body.list(options)?
                };
                sparse::from_columns(&self.shape, [rows, starts, values], options).map(Content::from)
            }
            _ if body.rest.is_empty() && self.shape == [0, 0] => {
                Ok(Values::F64(Array2::zeros((0, 0)).into_dyn()).into())
            }
            _ => Ok(body.values(Some(&self.shape), options)?.into()),
        }
    }

    fn text(&self, options: &ReadOptions) -> Parsed<Vec<String>> {
        let (kind, bytes) = { self.body }.take()?;
        let units: Vec<f64> = if kind == UTF8 {
            String::from_utf8_lossy(bytes).encode_utf16().map(f64::from).collect()
        } else {
            { self.body }.list(options)?
        };
        let rows = self.shape.first().map_or(1, |&rows| rows.clamp(1, units.len().max(1)));
        Ok(lines(&ndarray::Array::from_shape_vec(Ix2(rows, units.len() / rows).f(), units).map_err(damaged)?))
    }

    fn visit(&self, name: &str, depth: usize, visitor: &mut Visitor) -> Parsed<()> {
        let options = visitor.options;
        let mut body = self.body;
        let fields: Vec<String> = match self.class {
            CELL if depth < DEEPEST => vec![String::new()],
            STRUCT if depth < DEEPEST => {
                let width = body.list(options)?.first().map_or(1, |&width| (width as usize).max(1));
                body.take()?
                    .1
                    .chunks(width)
                    .map(|field| String::from_utf8_lossy(field).trim_end_matches('\0').into())
                    .collect()
            }
            _ => return self.offer(name, visitor, || self.content(options)),
        };
        let count = self.shape.iter().fold(1, |count: usize, &length| count.saturating_mul(length));
        let members =
            (0..count.saturating_mul(fields.len())).map(|_| body.matrix()).collect::<Parsed<Vec<_>>>()?;
        for (first, field) in fields.iter().enumerate() {
            let members: Vec<_> = members.iter().skip(first).step_by(fields.len()).collect();
            let whole = if self.class == CELL { name.into() } else { format!("{name}.{field}") };
            // One number or one word in each element make a column, as `[db.nx]` does in MATLAB.
            if count > 1
                && members.iter().all(|member| member.numeric_type().is_some() && member.shape == [1, 1])
            {
                visitor.offer(Variable::new(&whole, &[count, 1], "float64"), || {
                    let first =
                        |member: &&Matrix| Ok(*{ member.body }.list(options)?.first().ok_or(DAMAGED)?);
                    let column = Array2::from_shape_vec(
                        (count, 1),
                        members.iter().map(first).collect::<Parsed<_>>()?,
                    )?;
                    Ok(Values::F64(column.into_dyn()).into())
                })?;
            } else if count > 1 && members.iter().all(|member| member.class == CHAR) {
                let words =
                    || members.iter().map(|member| Ok(member.text(options)?.concat())).collect::<Parsed<_>>();
                visitor.offer(Variable::new(&whole, &[count, 1], Variable::TEXT), || {
                    words().map(Content::Words)
                })?;
            } else {
                let are_trains = self.are_trains(&members, options);
                if are_trains {
                    visitor.offer(Variable::new(&whole, &self.shape, Variable::SPIKES), || {
                        let trains =
                            members.iter().map(|member| member.times(options)).collect::<Parsed<_>>()?;
                        trains_of_cells(&self.shape, trains, options).map(Content::Events)
                    })?;
                }
                for (member, number) in members.iter().zip(1..) {
                    let own = match self.class {
                        CELL => format!("{name}{{{number}}}"),
                        _ if count > 1 => format!("{name}({number}).{field}"),
                        _ => whole.clone(),
                    };
                    visitor.auxiliary_if(are_trains, |visitor| member.visit(&own, depth + 1, visitor))?;
                }
            }
        }
        Ok(())
    }

    /// Whether its `members` are lists of numbers that are to be binned, or cells of such that differ in length.
    fn are_trains(&self, members: &[&Matrix], options: &ReadOptions) -> bool {
        let is_list = |member: &&Matrix| {
            member.numeric_type().is_some() && member.shape.iter().filter(|length| **length > 1).count() <= 1
        };
        let are_ragged = self.class == CELL && members.iter().any(|member| member.shape != members[0].shape);
        members.len() > 1 && members.iter().all(is_list) && (are_ragged || options.bin.is_some())
    }

    fn times(&self, options: &ReadOptions) -> Parsed<Vec<f64>> {
        if self.shape.contains(&0) { Ok(Vec::new()) } else { { self.body }.list(options) }
    }
}
