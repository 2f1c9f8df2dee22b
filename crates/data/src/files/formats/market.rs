//! Matrix Market: a line that names the kind of matrix, its size, and its entries.

use std::io::BufRead;

use super::{COMPLEX, Visitor, sparse};
use crate::files::source::Source;
use crate::files::{CUT_OFF, Parsed, Variable, damaged};

pub(super) fn visit(source: &Source, visitor: &mut Visitor) -> Parsed<()> {
    let mut lines = source.reader()?.split(b'\n');
    let banner = String::from_utf8_lossy(&lines.next().ok_or(CUT_OFF)??).to_lowercase();
    let [_, "matrix", layout @ ("coordinate" | "array"), kind, symmetry] =
        banner.split_whitespace().collect::<Vec<_>>()[..]
    else {
        return Err(damaged("its first line is not that of a Matrix Market matrix").into());
    };
    let mut rows = lines
        .filter(|line| !line.as_ref().is_ok_and(|line| matches!(line.trim_ascii(), [] | [b'%', ..])))
        .map(|line| -> Parsed<Vec<f64>> {
            let numbers = |line: &str| line.split_whitespace().map(str::parse).collect::<Result<_, _>>();
            Ok(numbers(&String::from_utf8_lossy(&line?)).map_err(damaged)?)
        });
    let (shape, promised) = match (layout, &rows.next().ok_or(CUT_OFF)??[..]) {
        ("coordinate", &[rows, columns, count]) => ([rows as usize, columns as usize], Some(count as usize)),
        ("array", &[rows, columns]) => ([rows as usize, columns as usize], None),
        _ => return Err(damaged("its size makes no sense").into()),
    };
    let options = visitor.options;
    let entry = Variable::new("", &shape, format!("{kind} {layout}"));
    // The sign of the half that is not stored, and how far below the diagonal the stored half begins.
    let mirror = match symmetry {
        _ if kind == "complex" => return visitor.refuse(entry, COMPLEX),
        "general" => None,
        "skew-symmetric" => Some((-1.0, 1)),
        _ => Some((1.0, 0)),
    };
    visitor.offer(entry, || {
        let mut full = sparse::Full::zeros(&shape, options)?;
        let first = |column: usize| mirror.map_or(0, |(_, below)| column + below);
        let mut places =
            (0..shape[1]).flat_map(|column| (first(column)..shape[0]).map(move |row| (row, column)));
        let mut count = 0;
        for numbers in rows {
            let (row, column, value) = match (promised, &numbers?[..]) {
                (Some(_), &[row, column]) if kind == "pattern" => (row - 1.0, column - 1.0, 1.0),
                (Some(_), &[row, column, value]) => (row - 1.0, column - 1.0, value),
                (None, &[value]) => {
                    let (row, column) = places.next().ok_or_else(|| damaged("it has too many values"))?;
                    (row as f64, column as f64, value)
                }
                _ => return Err(damaged(format!("entry {} has the wrong length", count + 1)).into()),
            };
            full.add(row, column, value)?;
            if let Some((sign, _)) = mirror.filter(|_| row != column) {
                full.add(column, row, sign * value)?;
            }
            count += 1;
        }
        match promised {
            Some(promised) if count > promised => Err(damaged("it has too many entries").into()),
            _ if promised.map_or_else(|| places.next().is_some(), |promised| count < promised) => {
                Err(CUT_OFF.into())
            }
            _ => Ok(full.into_values().into()),
        }
    })
}
