//! Signs that an array is not `samples x units`.

use antihebb_rows::{Description, Hint, Rows, Subset, UnitName, Warning, WarningKind, rows_in};
use ndarray::{Array2, ArrayView1, ArrayView2, Axis, s};

use crate::Result;
use crate::error::refuse;
use crate::input::{columns_of, mean, variance};

/// Warns if the axes of so many `rows` were flattened into units unasked, and refuses if that left a single sample.
pub(crate) fn check_flattening(description: &Description, rows: usize) -> Result<Option<Warning>> {
    if description.rows_are_samples || !description.is_flattened() {
        return Ok(None);
    }
    let lengths: Vec<_> = description.sample_shape.iter().map(usize::to_string).collect();
    let shape = lengths.join(" x ");
    if rows == 1 {
        return refuse(format!("its shape is 1 x {shape}, which would be a single sample"), Hint::UnitsAxis);
    }
    let units: usize = description.sample_shape.iter().product();
    let text = format!("read its {rows} x {shape} values as {rows} samples of {units} units");
    Ok(Some(Warning::new(WarningKind::Axes, text).with_hint(Hint::UnitsAxis)))
}

/// Refuses `codes` whose rows look like the traces of units. Width alone is no such sign: layers are often wide.
pub(crate) fn check_orientation(codes: &dyn Rows) -> Result<()> {
    const ROWS_SEEN: usize = 64;
    const COLUMNS_SEEN: usize = 20_000;
    let (rows, columns) = codes.dim();
    // The less the shape suggests it, the smoother the rows must be.
    let least_smoothness = match columns {
        _ if rows < 2 => return Ok(()),
        100.. if columns >= 4 * rows => 0.25,
        100.. if columns > rows => 0.5,
        200.. if 3 * columns >= rows => 0.7,
        _ => return Ok(()),
    };
    let seen = Vec::from_iter(0..columns.min(COLUMNS_SEEN));
    let some = columns_of(&Subset::spaced(codes, ROWS_SEEN), &seen)?;
    let refusal =
        |sign: String| refuse(format!("its {rows} rows of {columns} values {sign}"), Hint::Transpose);

    // Samples in time may have smooth rows too, if neighbouring units are tuned alike.
    let smoothness_down = || -> Result<f64> {
        let first = columns_of(&Subset::new(codes, (0..rows.min(ROWS_SEEN)).collect()), &seen)?;
        Ok(correlation_at(standardised_rows(first.t()).view(), 1))
    };
    let traces = standardised_rows(some.view());
    let smoothness = correlation_at(traces.view(), 1);
    if smoothness > least_smoothness
        && !are_pictures(traces.view(), columns)
        && (rows < 8 || smoothness > smoothness_down()? + 0.2)
    {
        return refusal(format!(
            "are smooth ({smoothness:.2} from one value to the next), as traces in time are"
        ));
    }
    if rows >= 5
        && columns >= 200
        && columns >= 5 * rows
        && differ_only_by_row(some.view())
        && !are_centred(codes)?
    {
        return refusal("each have a mean of their own while its columns have none, as units do".into());
    }
    if rows >= 5
        && columns >= 200
        && columns >= 5 * rows
        && are_event_trains(some.view(), traces.view(), columns)
    {
        return refusal("hold rare events, and its columns differ as moments do and not as units do".into());
    }
    Ok(())
}

/// The rows that vary, each with mean 0 and variance 1.
fn standardised_rows(values: ArrayView2<f64>) -> Array2<f64> {
    let mut all = Vec::new();
    for row in values.rows() {
        let mean = row.mean().unwrap_or(0.0);
        let deviation = row.std(0.0);
        if deviation.is_normal() && row.iter().any(|value| *value != row[0]) {
            all.extend(row.iter().map(|value| (value - mean) / deviation));
        }
    }
    Array2::from_shape_vec((all.len() / values.ncols(), values.ncols()), all).expect("whole rows")
}

/// The mean product of values that lie `lag` apart in a row.
fn correlation_at(traces: ArrayView2<f64>, lag: usize) -> f64 {
    let overlap = traces.ncols() - lag;
    (&traces.slice(s![.., ..overlap]) * &traces.slice(s![.., lag..])).mean().unwrap_or(0.0)
}

/// Whether smooth rows of so many `columns` are flattened pictures or feature maps, perhaps with a label beside them.
fn are_pictures(traces: ArrayView2<f64>, columns: usize) -> bool {
    let at = |lag: usize| correlation_at(traces, lag);
    let next = at(1);
    // A pixel is like the one below it, which lies a whole line away.
    let is_line = |width: usize| {
        let is_plausible = columns.is_multiple_of(width * width) || 36 * width * width >= columns;
        columns % width <= 2 && is_plausible && at(width) > (0.5 * next).max(at(width / 2) + 0.03)
    };
    // The last value of one square map is unlike the first of the next.
    let is_map = |side: usize| {
        let step = (side * side) as isize;
        let seams = &traces.slice(s![.., step - 1..-1;step]) * &traces.slice(s![.., step..;step]);
        seams.len() >= 200 && seams.mean() < Some(0.3 * next)
    };
    let mut sides =
        (2..=32).filter(|side| columns.is_multiple_of(side * side) && 4 * side * side <= traces.ncols());
    (3..=(3 * columns.isqrt()).min(traces.ncols() / 3)).any(is_line) || sides.any(is_map)
}

/// Whether the rows' means hold a tenth of the variance, while the columns' means differ only by chance.
fn differ_only_by_row(values: ArrayView2<f64>) -> bool {
    let total = values.var(0.0);
    let means = |axis| values.mean_axis(Axis(axis)).expect("it is not empty");
    let between_rows = means(1).var(0.0);
    let between_columns = means(0).var(0.0);
    let by_chance = (total - between_rows) / values.nrows() as f64;
    between_rows > 0.1 * total && between_columns < 1.2 * by_chance
}

/// Whether sparse rows of so many `columns` look like the deconvolved events or the spike counts of cells.
///
/// The units of a sparse code differ in their rates, or else are as many as a layer usually has. Moments differ only by
/// chance, or slowly.
fn are_event_trains(values: ArrayView2<f64>, traces: ArrayView2<f64>, columns: usize) -> bool {
    let active = values.iter().filter(|value| **value != 0.0).count();
    if active == 0 || 5 * active > values.len() || values.iter().any(|value| *value < 0.0) {
        return false;
    }
    let means = values.mean_axis(Axis(0)).expect("it is not empty");
    let by_chance = values.var(0.0) / values.nrows() as f64;
    let differ_by_chance = means.var(0.0) < 1.25 * by_chance && !columns.is_multiple_of(64);
    let course = standardised_rows(means.view().insert_axis(Axis(0)));
    let differ_slowly = correlation_at(course.view(), 1) > 0.25
        && !are_pictures(course.view(), columns)
        && !are_pictures(traces, columns);
    differ_by_chance || differ_slowly
}

/// Whether each of the first columns has had its mean taken off, which is done to units.
fn are_centred(codes: &dyn Rows) -> Result<bool> {
    let first = columns_of(codes, &Vec::from_iter(0..32))?;
    let by_chance = |column: &ArrayView1<f64>| column.std(0.0) / (column.len() as f64).sqrt();
    Ok(first
        .columns()
        .into_iter()
        .all(|column| column.mean().unwrap_or(0.0).abs() <= 0.1 * by_chance(&column)))
}

/// Refuses `codes` with a column that is a clock, or that looks like labels or ids.
pub(crate) fn check_columns(codes: &dyn Rows, names: &[String]) -> Result<()> {
    const FEWEST_ROWS: usize = 10;
    let (rows, columns) = codes.dim();
    let seen = rows.min(1024).min(rows_in(1 << 20, columns));
    if seen < FEWEST_ROWS || columns < 2 {
        return Ok(());
    }
    let head = codes.read(0..seen)?.into_f64();
    let refusal = |column: usize, sign: &str| {
        let unit = UnitName::of(column, names);
        refuse(format!("{unit} {sign}"), Hint::DoubtfulColumn(unit))
    };
    let rising: Vec<_> = (0..columns).filter(|&column| rises_evenly(head.column(column), 0.25)).collect();
    if !rising.is_empty() && rising.len() <= 3.min(columns / 2) {
        // A slow wave also rises for a while. A clock does so to the end, or starts anew with the very same steps.
        let spaced = columns_of(&Subset::spaced(codes, 256), &rising)?;
        for (&column, whole) in rising.iter().zip(spaced.columns()) {
            if rises_evenly(whole, 0.25) || rises_evenly(head.column(column), 0.01) {
                return refusal(column, "rises evenly, as a clock does");
            }
        }
    }
    let varies = |column: &usize| head.column(*column).iter().any(|value| *value != head[(0, *column)]);
    let is_whole = |column: &usize| head.column(*column).iter().all(|value| value.fract() == 0.0);
    let (whole, fractional): (Vec<_>, Vec<_>) = (0..columns).filter(varies).partition(is_whole);
    match whole[..] {
        [only] if (only == 0 || only + 1 == columns) && fractional.len() >= 2 => {
            refusal(only, "is alone in holding whole numbers, as labels and ids do")
        }
        _ => Ok(()),
    }
}

/// Whether four in five steps are within a `tolerance` of the median step, which is above zero.
fn rises_evenly(values: ArrayView1<f64>, tolerance: f64) -> bool {
    let mut steps: Vec<_> =
        values.iter().zip(values.iter().skip(1)).map(|(before, after)| after - before).collect();
    if mean(steps.iter().map(|step| f64::from(*step > 0.0))) < Some(0.8) || variance(&steps).is_nan() {
        return false;
    }
    let middle = steps.len() / 2;
    let median = *steps.select_nth_unstable_by(middle, f64::total_cmp).1;
    5 * steps.iter().filter(|step| (**step - median).abs() < tolerance * median).count() >= 4 * steps.len()
}
