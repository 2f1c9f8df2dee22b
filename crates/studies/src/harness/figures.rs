//! The tables and arrays from which a paper's figures are drawn, and the panels that several papers share.

use antihebb_plot::gabors::shape_plane;
use antihebb_plot::{Axis, Chart, Colour, Error, Mosaic, Panel, Result, Series, Shading, first};
use antihebb_training::Table;
use ndarray::{ArrayView, Dimension, Ix2, s};

use crate::results::StudyRecord;

/// Arrays or measures, each with the label that the reader sees.
pub(crate) type Named<'a> = &'a [(&'a str, &'a str)];

/// A study's record, with an error for whatever it lacks.
#[derive(Clone, Copy)]
pub(crate) struct FigureData<'a>(pub(crate) &'a StudyRecord);

impl<'a> FigureData<'a> {
    /// Returns whether there is a table or an array with this `name`. Results of earlier releases lack some.
    pub(crate) fn has(self, name: &str) -> bool {
        self.0.tables.contains_key(name) || self.0.arrays.contains_key(name)
    }

    pub(crate) fn table(self, name: &str) -> Result<&'a Table> {
        self.0.tables.get(name).ok_or_else(|| Error::missing(name))
    }

    pub(crate) fn array<D: Dimension>(self, name: &str) -> Result<ArrayView<'a, f32, D>> {
        let array = self.0.arrays.get(name).filter(|array| !array.is_empty());
        array.and_then(|array| array.view().into_dimensionality().ok()).ok_or_else(|| Error::missing(name))
    }

    /// The first `count` rows of an array, as square pictures in grey or in colour.
    pub(crate) fn fields(self, name: &str, title: &str, count: usize, width: u32) -> Result<Panel> {
        let fields = first(self.array::<Ix2>(name)?, count);
        let planes = if fields.ncols().isqrt().pow(2) == fields.ncols() { 1 } else { 3 };
        Mosaic::compact([(fields.ncols() / planes).isqrt(); 2].into(), fields.nrows(), Shading::Signed)
            .draw(fields)?
            .panel(title, width)
    }

    /// A column of an array, which may have no rows.
    pub(crate) fn column(self, name: &str, column: usize) -> Result<Vec<f64>> {
        if self.0.arrays.get(name).is_some_and(|array| array.is_empty()) {
            return Ok(Vec::new());
        }
        let array = self.array::<Ix2>(name)?;
        Ok(array.slice(s![.., column.min(array.ncols() - 1)]).iter().map(|&value| value.into()).collect())
    }

    /// A series from the two columns of each of `arrays`.
    pub(crate) fn series(
        self,
        arrays: Named,
        draw: fn(&str, Colour, Vec<(f64, f64)>) -> Series,
    ) -> Result<Vec<Series>> {
        let one = |(index, (name, label)): (usize, &(&str, &str))| {
            Ok(draw(
                label,
                Colour::nth(index),
                self.column(name, 0)?.into_iter().zip(self.column(name, 1)?).collect(),
            ))
        };
        arrays.iter().enumerate().map(one).collect()
    }

    pub(crate) fn lines(self, arrays: Named, (x, y): (&str, &str), title: &str) -> Result<Panel> {
        Chart::new(Axis::new(x), Axis::new(y)).with(self.series(arrays, Series::line)?).panel(title)
    }

    pub(crate) fn shapes(self, name: &str, title: &str) -> Result<Panel> {
        shape_plane().with(self.series(&[(name, "")], Series::dots)?).panel(title)
    }

    pub(crate) fn histogram(self, name: &str, x: &str, title: &str) -> Result<Panel> {
        let bars = Series::histogram("", Colour::Blue, &self.column(name, 0)?);
        Chart::new(Axis::new(x), Axis::new("Units")).with([bars]).panel(title)
    }

    /// A point for each seed of each of `measures`, which are shares, at its place among them.
    pub(crate) fn percentages(
        self,
        measures: impl IntoIterator<Item = impl AsRef<str>>,
    ) -> Result<Vec<(f64, f64)>> {
        let mut points = Vec::new();
        for (place, name) in (0..).zip(measures) {
            let values = numbers(&self.table("measures")?.only("measure", name.as_ref()), "value")?;
            points.extend(values.into_iter().map(|value| (f64::from(place), 100.0 * value)));
        }
        Ok(points)
    }

    /// Draws a dot for each seed of each of `measures`, in percent.
    pub(crate) fn seeds(self, measures: Named, y: &str, title: &str) -> Result<Panel> {
        let dots = Series::dots("", Colour::Blue, self.percentages(measures.iter().map(|(name, _)| name))?);
        let names = Axis::named("", measures.iter().map(|(_, label)| (*label).into()).collect());
        Chart::new(names, Axis::new(y)).with([dots]).panel(title)
    }
}

pub(crate) fn numbers(table: &Table, column: &str) -> Result<Vec<f64>> {
    table.numbers(column).ok_or_else(|| Error::missing(column))
}

pub(crate) fn texts(table: &Table, column: &str) -> Result<Vec<String>> {
    table.texts(column).ok_or_else(|| Error::missing(column))
}

/// Returns two columns as points, with y multiplied by `factor`.
pub(crate) fn points(table: &Table, x: &str, y: &str, factor: f64) -> Result<Vec<(f64, f64)>> {
    Ok(numbers(table, x)?.into_iter().zip(numbers(table, y)?).map(|(x, y)| (x, factor * y)).collect())
}
