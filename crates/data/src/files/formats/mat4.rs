//! MAT v4: matrices one after another, each behind five integers and its name.

use ndarray::{Array2, Ix2};

use super::{COMPLEX, Visitor, sparse};
use crate::files::array::{Kind, Packing, Scalar};
use crate::files::content::Content;
use crate::files::source::Source;
use crate::files::{CUT_OFF, DAMAGED, Parsed, ReadOptions, Variable};

struct Header {
    scalar: Scalar,
    /// 0 for numbers, 1 for text, 2 for a sparse matrix.
    form: u32,
    shape: [usize; 2],
    complex: bool,
    name_length: u64,
}

impl Header {
    /// The decimal digits of the first integer give the byte order, a zero, the type and the form.
    fn parse(bytes: &[u8]) -> Option<Self> {
        let words = bytes.as_chunks::<4>().0.first_chunk::<5>()?;
        let big_endian = u32::from_be_bytes(words[0]) / 100 == 10;
        let [code, rows, columns, complex, name_length] =
            words.map(if big_endian { u32::from_be_bytes } else { u32::from_le_bytes });
        let types = [
            (Kind::Float, 8),
            (Kind::Float, 4),
            (Kind::Signed, 4),
            (Kind::Signed, 2),
            (Kind::Unsigned, 2),
            (Kind::Unsigned, 1),
        ];
        let &(kind, size) = types.get((code - 1000 * u32::from(big_endian)) as usize / 10)?;
        (code % 10 <= 2 && complex <= 1 && (1..=4096).contains(&name_length)).then_some(Self {
            scalar: Scalar::new(kind, size, big_endian)?,
            form: code % 10,
            shape: [rows as usize, columns as usize],
            complex: complex == 1,
            name_length: name_length.into(),
        })
    }
}

pub(super) fn is_mat4(head: &[u8]) -> bool {
    Header::parse(head).is_some()
}

pub(super) fn visit(source: &Source, visitor: &mut Visitor) -> Parsed<()> {
    let options = visitor.options;
    let mut offset = 0;
    while offset < source.len() {
        let Header { scalar, form, shape, complex, name_length } =
            Header::parse(&source.bytes_at(offset, 20)?).ok_or(DAMAGED)?;
        let name = String::from_utf8_lossy(&source.bytes_at(offset + 20, name_length)?)
            .trim_end_matches('\0')
            .to_owned();
        let start = offset + 20 + name_length;
        let size =
            (shape[0] as u64 * shape[1] as u64).saturating_mul(scalar.size as u64 * (1 + u64::from(complex)));
        offset = start.checked_add(size).filter(|end| *end <= source.len()).ok_or(CUT_OFF)?;
        let read = || {
            scalar.read(
                &mut source.reader_at(start)?,
                size,
                Packing { shape: &shape, column_major: true },
                options,
            )
        };
        let matrix = || -> Parsed<Array2<f64>> { Ok(read()?.into_f64().into_dimensionality::<Ix2>()?) };
        match form {
            _ if complex || (form == 2 && shape[1] == 4) => {
                visitor.refuse(Variable::new(&name, &shape, "complex"), COMPLEX)?
            }
            0 => visitor.offer(Variable::new(&name, &shape, scalar.name()), || Ok(read()?.into()))?,
            1 => visitor.offer(Variable::new(&name, &shape, Variable::TEXT), || {
                Ok(Content::Words(lines(&matrix()?)))
            })?,
            _ => {
                visitor.offer(Variable::unsized_as(&name, "sparse"), || from_triples(&matrix()?, options))?
            }
        }
    }
    Ok(())
}

/// The rows of a matrix of UTF-16 units, without the spaces that pad them.
pub(super) fn lines(characters: &Array2<f64>) -> Vec<String> {
    let line = |row: ndarray::ArrayView1<f64>| {
        String::from_utf16_lossy(&row.mapv(|unit| unit as u16).to_vec()).trim_end().into()
    };
    characters.rows().into_iter().filter(|row| !row.is_empty()).map(line).collect()
}

/// Each row is a row, a column (both from 1) and a value. The last gives the size.
fn from_triples(triples: &Array2<f64>, options: &ReadOptions) -> Parsed<Content> {
    let size = triples.outer_iter().next_back().filter(|row| row.len() == 3).ok_or(DAMAGED)?;
    let entries =
        triples.rows().into_iter().take(triples.nrows() - 1).map(|row| (row[0] - 1.0, row[1] - 1.0, row[2]));
    sparse::from_entries(&[size[0] as usize, size[1] as usize], entries, options).map(Content::from)
}
