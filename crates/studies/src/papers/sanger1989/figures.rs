//! The figures of the study.

use antihebb_plot::{Axis, Chart, Colour, Error, Figure, Mosaic, Panel, Result, Series, Shading};
use antihebb_training::Table;
use ndarray::{ArrayView1, Ix2};

use crate::harness::figures::{FigureData, points};

pub(super) fn figures(data: FigureData) -> Vec<Result<Figure>> {
    let early = [convergence, coding].iter().map(|draw| draw(data));
    let late = [rate_distortion, texture, fields].iter().map(|draw| draw(data));
    early.chain(data.has("scans").then(|| scans(data))).chain(late).collect()
}

fn scans(data: FigureData) -> Result<Figure> {
    let panel = |(picture, rows): &(String, Table)| {
        let line = |(index, (rate, rows)): (usize, &(String, Table))| {
            Ok(Series::over_repeats(
                &format!("γ = {rate}"),
                Colour::nth(index),
                points(rows, "scans", "nmse_over_exact", 1.0)?,
            ))
        };
        let lines = rows.groups("rate").iter().enumerate().map(line).collect::<Result<Vec<_>>>()?;
        Chart::new(Axis::new("Scans"), Axis::new("NMSE over the exact one").including([1.0]))
            .small(270)
            .with(lines)
            .panel(picture)
    };
    let caption = "The error of each picture as the first is scanned again and again, at four learning rates: medians, in bands \
                   over all seeds. The claims take two scans at γ = 0.05.";
    Ok(Figure::new(
        "scans",
        caption,
        data.table("scans")?.groups("picture").iter().map(panel).collect::<Result<_>>()?,
    ))
}

/// Samples after which the rows hardly change.
const EARLY: f64 = 1_500.0;

/// A chart with a line for each value of `group`.
fn curves(data: FigureData, table: &str, group: &str, (x, y): (&str, &str), chart: Chart) -> Result<Chart> {
    let groups = data.table(table)?.groups(group);
    let line = |(index, (name, rows)): (usize, &(String, _))| {
        Ok(Series::over_repeats(
            name,
            Colour::nth(index),
            points(rows, x, y, 1.0)?.into_iter().filter(|point| point.0 <= EARLY),
        ))
    };
    Ok(chart.with(groups.iter().enumerate().map(line).collect::<Result<Vec<_>>>()?))
}

fn convergence(data: FigureData) -> Result<Figure> {
    let chart = Chart::new(Axis::new("Samples seen"), Axis::new("Cosine with its eigenvector"));
    let panel = curves(data, "eigenvectors", "unit", ("samples", "cosine"), chart)?.panel("Rows 1 to 5")?;
    Ok(Figure::new(
        "eigenvectors",
        "The rows converge in order: medians, in bands over all seeds, for the start of learning.",
        vec![panel],
    ))
}

fn masks(data: FigureData, array: &str, title: &str, width: u32) -> Result<Panel> {
    let masks = data.array::<Ix2>(array)?;
    Mosaic::of_squares(masks.ncols(), 4, Shading::Signed).draw(masks)?.panel(title, width)
}

fn picture(data: FigureData, array: &str, title: &str) -> Result<Panel> {
    Mosaic::single(data.array(array)?, Shading::Between(0.0, 1.0))?.panel(title, 256)
}

fn coding(data: FigureData) -> Result<Figure> {
    Ok(Figure::new(
        "coding",
        "A photograph, the eight masks that GHA learns from two scans of it, and the photograph coded with them. Then another, coded \
         with the same masks. Compare the paper's Figures 2 to 6.",
        vec![
            picture(data, "picture-0", "Learned from")?,
            picture(data, "coded-0", "Coded at 0.36 bits a pixel")?,
            masks(data, "masks-GHA", "GHA's masks", 280)?,
            picture(data, "picture-1", "Never seen")?,
            picture(data, "coded-1", "Coded at 0.55 bits a pixel")?,
        ],
    ))
}

fn rate_distortion(data: FigureData) -> Result<Figure> {
    let chart = Chart::new(Axis::new("Bits a pixel"), Axis::new("NMSE").including([0.0]));
    Ok(Figure::new(
        "rate-distortion",
        "The error against the rate, with bits dealt by variance. The autoencoder spreads the variance over all its units, so it \
         needs more bits for the same subspace.",
        vec![
            curves(data, "rate-distortion", "method", ("bits_a_pixel", "nmse"), chart)?
                .panel("Rate and distortion")?,
            masks(data, "masks-exact", "Exact transform", 210)?,
            masks(data, "masks-autoencoder", "Autoencoder", 210)?,
        ],
    ))
}

fn texture(data: FigureData) -> Result<Figure> {
    let energies = data.array::<Ix2>("texture-energies")?;
    let scaled = &energies
        / &energies
            .fold_axis(ndarray::Axis(1), f32::MIN_POSITIVE, |peak, energy| energy.max(*peak))
            .insert_axis(ndarray::Axis(1));
    Ok(Figure::new(
        "texture",
        "Two textures, the four masks that GHA learns from them, each mask's response and local energy, and the two clusters of the \
         energies. Compare the paper's Figures 7 and 8.",
        vec![
            picture(data, "texture-picture", "Two textures")?,
            Mosaic::single(data.array("texture-clusters")?, Shading::Between(-0.5, 1.3))?
                .panel("Two clusters", 256)?,
            masks(data, "texture-masks", "Masks", 280)?,
            masks(data, "texture-responses", "Responses", 440)?,
            Mosaic::of_squares(scaled.ncols(), 4, Shading::Between(0.0, 1.0))
                .draw(scaled.view())?
                .panel("Local energy", 440)?,
        ],
    ))
}

/// The values along the line through the middle of a square mask and its largest weight.
fn cross_section(mask: ArrayView1<f32>) -> Vec<(f64, f64)> {
    let side = mask.len().isqrt();
    let middle = (mask.len().isqrt() as f64 - 1.0) / 2.0;
    let offset = |pixel: usize| ((pixel % side) as f64 - middle, (pixel / side) as f64 - middle);
    let (peak, _) =
        mask.indexed_iter().fold(
            (0, 0.0),
            |best, (pixel, weight)| if weight.abs() > best.1 { (pixel, weight.abs()) } else { best },
        );
    let (sin, cos) = offset(peak).1.atan2(offset(peak).0).sin_cos();
    let value = |step: f64| {
        let x = middle + step * cos;
        let y = middle + step * sin;
        let corner = |dx: f64, dy: f64| {
            let fraction = (1.0 - (x.floor() + dx - x).abs()) * (1.0 - (y.floor() + dy - y).abs());
            fraction * f64::from(*mask.get((y + dy) as usize * side + (x + dx) as usize).unwrap_or(&0.0))
        };
        (step, corner(0.0, 0.0) + corner(1.0, 0.0) + corner(0.0, 1.0) + corner(1.0, 1.0))
    };
    (-24..=24).map(f64::from).map(value).collect()
}

fn fields(data: FigureData) -> Result<Figure> {
    let learned = Some(data.array::<Ix2>("fields")?)
        .filter(|masks| masks.nrows() > 5)
        .ok_or_else(|| Error::missing("fields"))?;
    let section = |(index, unit): (usize, usize)| {
        Series::line(&format!("mask {unit}"), Colour::nth(index), cross_section(learned.row(unit - 1)))
    };
    let chart = Chart::new(Axis::new("Pixels from the middle"), Axis::new("Weight"))
        .small(250)
        .with([1, 3, 6].into_iter().enumerate().map(section));
    Ok(Figure::new(
        "fields",
        "Sixteen masks on 4,096 inputs after 2,000 samples of filtered noise, the exact eigenvectors, and cuts through three masks. \
         Masks with equal eigenvalues may turn into each other. Compare the paper's Figures 9 and 10.",
        vec![
            masks(data, "fields", "Learned", 259)?,
            masks(data, "fields-exact", "Exact", 259)?,
            chart.panel("Cross-sections")?,
        ],
    ))
}
