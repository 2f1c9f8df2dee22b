//! Finding the fields in an array, however it was saved.

use antihebb_linalg::{product, symmetric_eigen};
use antihebb_rows::{Hint, Warning, WarningKind};
use ndarray::{Array1, Array2, ArrayView2, ArrayView4, ArrayViewD, Axis, s};

use super::GaborParams;
use crate::Result;
use crate::error::{not_decomposed, refuse};
use crate::input::{check, mean};

type Shape = (usize, usize);

/// How much more of the fields another reading must explain to count as better than the usual one.
const MARGIN: f64 = 0.1;

/// Receptive fields, each as one signed picture.
#[derive(Clone, Debug, PartialEq)]
pub struct FieldPictures {
    /// `fields x pixels`.
    pub values: Array2<f64>,
    /// Rows and columns of one.
    pub shape: (usize, usize),
    /// What was inferred.
    pub notes: Vec<Warning>,
}

/// One way to read an array: as `fields x channels x rows x columns`, and in words unless it is the usual way.
struct Reading<'a>(ArrayView4<'a, f64>, &'static str);

impl FieldPictures {
    /// Arranges the pictures of one field, a field in each row, a stack with its index first or last, or kernels with
    /// channels in the order of PyTorch or TensorFlow. Where the lengths allow several of these, Gabor fits decide,
    /// and a note says so. A table whose columns fit far better than its rows is refused, unless its `rows_are_fields`.
    ///
    /// `on_off` takes a second half or channel from the first. Other channels give their first principal component.
    pub fn arrange(
        array: ArrayViewD<f64>,
        shape: Option<(usize, usize)>,
        on_off: bool,
        rows_are_fields: bool,
    ) -> Result<Self> {
        let array = array.as_standard_layout();
        let halves = 1 + usize::from(on_off);
        let viewed = |lengths: [usize; 4], axes: [usize; 4]| {
            array.view().into_shape_with_order(lengths).ok().map(|view| view.permuted_axes(axes))
        };
        let rows = array.shape().first().copied().unwrap_or(1);
        let table =
            array.view().into_shape_with_order((rows, array.len() / rows.max(1))).expect("the same size");
        check(table, 1)?;
        let columns = table.ncols();
        let as_stored = [0, 1, 2, 3];
        let sides = |values: usize| shape.unwrap_or(((values / halves).isqrt(), (values / halves).isqrt()));
        let flat = |count: usize, (height, width): Shape| viewed([count, halves, height, width], as_stored);
        let (height, width) = sides(columns / 3);
        let is_colour = !on_off && rows > 1 && height > 1 && columns == 3 * height * width && shape.is_some();
        let stacks = match *array.shape() {
            [_] | [_, 1] => vec![(flat(1, sides(rows)), "one field")],
            [_, _] if is_colour => {
                vec![
                    (viewed([rows, 3, height, width], as_stored), ""),
                    (viewed([rows, height, width, 3], [0, 3, 1, 2]), "fields x rows x columns x colours"),
                ]
            }
            [_, _] => vec![
                (flat(rows, sides(columns)), ""),
                (viewed([1, 1, rows, columns], as_stored), "one field"),
            ],
            [a, b, c] => {
                vec![
                    (viewed([a, 1, b, c], as_stored), ""),
                    (viewed([1, a, b, c], [3, 0, 1, 2]), "fields along its last axis"),
                ]
            }
            [a, b, c, d] => vec![
                (viewed([a, b, c, d], as_stored), ""),
                (viewed([a, b, c, d], [0, 3, 1, 2]), "fields x rows x columns x channels"),
                (viewed([a, b, c, d], [3, 2, 0, 1]), "rows x columns x channels x fields"),
            ],
            _ => Vec::new(),
        };
        let fits = |Reading(view, _): &Reading| {
            let (_, channels, height, width) = view.dim();
            shape.is_none_or(|shape| shape == (height, width)) && (!on_off || channels == 2)
        };
        let mut readings: Vec<_> =
            stacks.into_iter().filter_map(|(view, how)| Some(Reading(view?, how))).filter(fits).collect();
        if array.ndim() == 4 {
            drop_mixed_axes(&mut readings);
        }
        if readings.is_empty() {
            readings.extend(flat(rows, sides(columns)).map(|view| Reading(view, "")));
        }
        let is_usual = readings.first().is_some_and(|first| first.1.is_empty());
        let (height, width) = sides(rows);
        let transposed = viewed([halves, height, width, columns], [3, 0, 1, 2])
            .filter(|_| array.ndim() == 2 && columns > 1 && !rows_are_fields);
        let has_choice = readings.len() > 1 || transposed.is_some() || !is_usual;
        let merit = |view: ArrayView4<f64>| if has_choice { explained(view, on_off) } else { Ok(0.0) };
        let mut best = None;
        for reading in readings {
            let own = merit(reading.0)?;
            // A single picture is only believed if it looks like one.
            let is_table = reading.1 == "one field" && columns > 1 && shape.is_none() && rows != columns;
            if best.as_ref().map_or(!is_table || own > 0.5, |(_, best)| {
                own > best + MARGIN || is_small(reading.0, own, *best)
            }) {
                best = Some((reading, own));
            }
        }
        let transposed = transposed.map(merit).transpose()?;
        let is_transposed = |own: f64| transposed.is_some_and(|transposed| transposed > own + MARGIN);
        let Some((Reading(view, how), own)) =
            best.filter(|(reading, own)| reading.1.is_empty() || !is_transposed(*own))
        else {
            let has_halves = !on_off && columns >= 18 && 2 * (columns / 2).isqrt().pow(2) == columns;
            let hint = match transposed {
                Some(transposed) if transposed > 0.5 || !has_halves => Hint::Transpose,
                _ if has_halves => Hint::OnOff,
                _ => Hint::Shape,
            };
            let (height, width) = sides(columns);
            return refuse(
                format!(
                    "each of the {rows} rows has {columns} values, which is not {halves} x {height}x{width}"
                ),
                hint,
            );
        };
        if let Some(transposed) = transposed.filter(|transposed| *transposed > (own + 2.0 * MARGIN).max(0.5))
        {
            return refuse(
                format!(
                    "as fields its columns fit better than its rows ({transposed:.2} explained against {own:.2})"
                ),
                Hint::Transpose,
            );
        }
        let (count, channels, height, width) = view.dim();
        let mut notes = Vec::new();
        if !how.is_empty() && (shape.is_none() || count > 1) {
            let text = format!("read the array as {how}, {count} of {height}x{width}");
            notes.push(Warning::note(WarningKind::Fields, text).with_hint(Hint::Shape));
        }
        if channels > halves {
            let text = format!(
                "each field has {channels} channels, of which the first principal component was taken"
            );
            notes.push(Warning::note(WarningKind::Fields, text));
        }
        Ok(Self { values: pictures(view, on_off)?, shape: (height, width), notes })
    }
}

/// Kernels are nearly always square. So if a reading has square fields, others go that take their channels for a side,
/// and all others go if that reading is the usual one.
fn drop_mixed_axes(readings: &mut Vec<Reading>) {
    const MOST_COLOURS: usize = 4;
    let sides = |Reading(view, _): &Reading| (view.dim().2, view.dim().3);
    let is_square = |reading: &Reading| sides(reading).0 == sides(reading).1 && sides(reading).0 > 1;
    let Some(square) = readings.iter().find(|reading| is_square(reading)) else { return };
    let is_usual = square.1.is_empty();
    readings.retain(|reading| {
        is_square(reading) || !is_usual && sides(reading).0.min(sides(reading).1) > MOST_COLOURS
    });
}

/// The rows of one good picture also fit well as tiny fields of their own.
fn is_small(single: ArrayView4<f64>, own: f64, rows: f64) -> bool {
    single.dim().0 == 1 && single.dim().3 <= 25 && own > 0.5 && own > rows - 3.0 * MARGIN
}

/// The mean fraction that fits explain in some of the fields, less what eight parameters explain of anything.
fn explained(view: ArrayView4<f64>, on_off: bool) -> Result<f64> {
    let (count, channels, height, width) = view.dim();
    if height.min(width) < 3 || height.max(width) > 256.min(8 * height.min(width)) || channels > 4096 {
        return Ok(-1.0);
    }
    let some = pictures(view.slice(s![..;count.div_ceil(12), .., .., ..]), on_off)?;
    let pixels = (height * width) as f64;
    let centred = &some - &some.mean_axis(Axis(1)).expect("there are pixels").insert_axis(Axis(1));
    let fits = GaborParams::published().fit(centred.view(), (height, width))?;
    let shares = fits.iter().flatten().map(|fit| 1.0 - (1.0 - fit.explained) * pixels / (pixels - 8.0));
    // Slices through a stack of like fields fit well too, but fields are mostly square.
    Ok(mean(shares).unwrap_or(0.0).max(0.0) * if height == width { 1.0 } else { 0.8 })
}

fn pictures(view: ArrayView4<f64>, on_off: bool) -> Result<Array2<f64>> {
    let (count, channels, height, width) = view.dim();
    let mut pictures = Array2::zeros((count, height * width));
    for (field, mut picture) in view.outer_iter().zip(pictures.rows_mut()) {
        let field = field.to_shape((channels, height * width)).expect("the same size");
        let weights = match channels {
            1 => Array1::ones(1),
            2 if on_off => ndarray::array![1.0, -1.0],
            _ => first_component(field.view())?,
        };
        picture.assign(&weights.dot(&field));
    }
    Ok(pictures)
}

/// A plain mean would cancel a field that opposes two colours.
fn first_component(field: ArrayView2<f64>) -> Result<Array1<f64>> {
    if field.nrows() <= field.ncols() {
        let (_, axes) = symmetric_eigen(product(field, field.t()).view())?.ok_or_else(not_decomposed)?;
        return Ok(axes.column(0).to_owned());
    }
    let weights = field.dot(&first_component(field.t())?);
    Ok(&weights / weights.dot(&weights).sqrt().max(f64::MIN_POSITIVE))
}
