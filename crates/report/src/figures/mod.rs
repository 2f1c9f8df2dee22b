//! The figures of each study, drawn from its tables and arrays.

mod foldiak1990;
mod fomin1995;
pub(crate) mod gabors;
pub(crate) mod guide;
mod kermani2015;
mod later;
mod sanger1989;
mod wiltschut2009;

use antihebb_studies::results::{StudyRecord, Table};
use ndarray::{ArrayView, Dimension};

use crate::draw::Figure;
use crate::{Error, Result};

pub(crate) fn of(study: &StudyRecord) -> Result<Vec<Figure>> {
    let source = Source(study);
    match study.name.as_str() {
        "foldiak1990" => foldiak1990::figures(source),
        "sanger1989" => sanger1989::figures(source),
        "fomin1995" => fomin1995::figures(source),
        "wiltschut2009" => wiltschut2009::figures(source),
        "kermani2015" => kermani2015::figures(source),
        "olshausen1996" => later::olshausen1996(source),
        "zylberberg2011" => later::zylberberg2011(source),
        "pehlevan2015" => later::pehlevan2015(source),
        "krotov2019" => later::krotov2019(source),
        "illing2019" => later::illing2019(source),
        "journe2023" => later::journe2023(source),
        other => Err(Error(format!("this release does not know the study {other:?}: upgrade antihebb"))),
    }
}

/// A study's record, with an error for whatever it lacks.
#[derive(Clone, Copy)]
struct Source<'a>(&'a StudyRecord);

impl<'a> Source<'a> {
    /// Results of earlier releases lack some tables and arrays.
    fn has(self, name: &str) -> bool {
        self.0.tables.contains_key(name) || self.0.arrays.contains_key(name)
    }

    fn table(self, name: &str) -> Result<&'a Table> {
        self.0.tables.get(name).ok_or_else(|| lacking(name))
    }

    fn array<D: Dimension>(self, name: &str) -> Result<ArrayView<'a, f32, D>> {
        let array = self.0.arrays.get(name).filter(|array| !array.is_empty());
        array.and_then(|array| array.view().into_dimensionality().ok()).ok_or_else(|| lacking(name))
    }
}

fn lacking(name: &str) -> Error {
    Error(format!("the results lack an intact `{name}`: run the study again"))
}

pub(crate) fn numbers(table: &Table, column: &str) -> Result<Vec<f64>> {
    table.numbers(column).ok_or_else(|| lacking(column))
}

pub(crate) fn texts(table: &Table, column: &str) -> Result<Vec<String>> {
    table.texts(column).ok_or_else(|| lacking(column))
}

/// Two columns as points, with y multiplied by `factor`.
pub(crate) fn points(table: &Table, x: &str, y: &str, factor: f64) -> Result<Vec<(f64, f64)>> {
    Ok(numbers(table, x)?.into_iter().zip(numbers(table, y)?).map(|(x, y)| (x, factor * y)).collect())
}

/// The first `count` entries along the first axis, or all if there are fewer.
pub(crate) fn first<T, D: Dimension>(array: ArrayView<T, D>, count: usize) -> ArrayView<T, D> {
    let count = count.min(array.len_of(ndarray::Axis(0)));
    array.slice_axis_move(ndarray::Axis(0), (..count).into())
}
