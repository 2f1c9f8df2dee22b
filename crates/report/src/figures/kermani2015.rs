//! The figures of Kermani Kolankeh, Teichmann and Hamker (2015).

use antihebb_studies::results::Table;
use ndarray::{Axis as Along, Ix2, Ix3};

use super::{Source, first, lacking, points, texts};
use crate::Result;
use crate::draw::{Axis, Chart, Colour, Figure, Mosaic, Panel, Series, Shading};

pub(super) fn figures(source: Source) -> Result<Vec<Figure>> {
    [pictures, forming, accuracy, activity, inhibition].iter().map(|draw| draw(source)).collect()
}

/// A method's name for the reader, and its colour in every chart.
fn style(method: &str) -> (&'static str, Colour) {
    match method {
        "hnn" => ("HNN", Colour::Blue),
        "hnn-off" => ("HNN, no competition", Colour::Sky),
        _ => ("Raw input", Colour::Black),
    }
}

fn kernels(across: usize) -> Mosaic {
    Mosaic::of_squares(144, across, Shading::Signed)
}

fn pictures(source: Source) -> Result<Figure> {
    let levels = source.array::<Ix3>("occluded-pictures")?;
    let mosaic = Mosaic::of_squares(784, 5, Shading::Between(0.0, 1.0));
    let mut panels = Vec::new();
    for (part, levels) in levels.axis_chunks_iter(Along(0), 5).enumerate() {
        let tiles = levels.permuted_axes([1, 0, 2]);
        let tiles = tiles.to_shape((tiles.len() / 784, 784)).map_err(|_| lacking("occluded-pictures"))?;
        panels.push(mosaic.draw(tiles.view())?.panel(&format!("{} to {}%", 25 * part, 25 * part + 20), 160)?);
    }
    let caption =
        "Test pictures as they lose their lit pixels, in steps of 5%. Compare the paper's Figure 1.";
    Ok(Figure::new("occluded-pictures", caption, panels))
}

fn forming(source: Source) -> Result<Figure> {
    let stages = source.array::<Ix3>("hnn-kernels")?;
    let counts = texts(source.table("hnn-stages")?, "samples")?;
    let panel = |(stage, count)| kernels(5).draw(first(stage, 25))?.panel(&format!("{count} pictures"), 190);
    let mut panels = stages.outer_iter().zip(counts).map(panel).collect::<Result<Vec<_>>>()?;
    panels.push(
        kernels(5)
            .draw(first(source.array("hnn-reverse-correlation")?, 25))?
            .panel("Reverse correlation", 190)?,
    );
    Ok(Figure::new(
        "hnn-forming",
        "The first 25 fields of the HNN as they form: ON weights minus OFF weights, with zero in grey and each \
         field scaled to its own peak.",
        panels,
    ))
}

fn accuracy_panel(table: &Table, place: &str, title: &str) -> Result<Panel> {
    let mut series = Vec::new();
    for (method, rows) in table.groups("method") {
        let mut shown = points(&rows.only("place", place), "occlusion_percent", "accuracy", 100.0)?;
        shown.extend(points(&rows.only("occlusion_percent", "0"), "occlusion_percent", "accuracy", 100.0)?);
        let (name, colour) = style(&method);
        let line = Series::over_repeats(name, colour, shown);
        series.push(if method.ends_with("-off") { line.dashed() } else { line });
    }
    Chart::new(Axis::new("Occlusion (%)"), Axis::new("Accuracy (%)")).with(series).panel(title)
}

fn accuracy(source: Source) -> Result<Figure> {
    let table = source.table("accuracy")?;
    Ok(Figure::new(
        "accuracy",
        "Accuracy of a linear classifier against occlusion: medians, in bands over all repeats, most of which \
         are thinner than their line. Compare the paper's Figures 5 and 6.",
        vec![
            accuracy_panel(table, "28x28", "Pixels lost at 28x28")?,
            accuracy_panel(table, "12x12", "Pixels lost at 12x12")?,
        ],
    ))
}

fn activity(source: Source) -> Result<Figure> {
    let codes = source.array::<Ix3>("hnn-codes")?;
    let codes = codes.index_axis(Along(1), 0);
    let rates = Axis::new("Rate").including(codes.iter().map(|&rate| rate.into()));
    let panel = |(code, level): (ndarray::ArrayView1<f32>, u32)| {
        let bars = code.iter().enumerate().map(|(unit, &rate)| (unit as f64, rate.into()));
        let chart = Chart::new(Axis::new("Unit"), rates.clone()).small(150);
        chart.with([Series::bars("", Colour::Blue, 1.5, bars)]).panel(&format!("HNN, {level}% occlusion"))
    };
    Ok(Figure::new(
        "activity",
        "The code of one test picture as it is occluded. Compare the paper's Figure 9.",
        codes.outer_iter().zip([0, 20, 40]).map(panel).collect::<Result<_>>()?,
    ))
}

fn inhibition(source: Source) -> Result<Figure> {
    let (stages, lateral) = (source.array::<Ix3>("hnn-kernels")?, source.array::<Ix2>("hnn-lateral")?);
    let fields = stages.index_axis(Along(0), stages.len_of(Along(0)) - 1);
    if lateral.dim() != (fields.nrows(), fields.nrows()) || fields.nrows() <= 10 {
        return Err(lacking("hnn-lateral"));
    }
    let mut shown = Vec::new();
    for (sender, weights) in first(lateral, 10).outer_iter().enumerate() {
        let mut receivers: Vec<_> = (0..weights.len()).filter(|&unit| unit != sender).collect();
        receivers.sort_by(|&a, &b| weights[b].total_cmp(&weights[a]));
        // Ranks that double, since the first few weights hold most of the inhibition.
        let ranks = [1, 2, 3, 4, 8, 16, 32, 64, 128, 256];
        shown.extend(ranks.map(|rank| receivers[receivers.len().min(rank) - 1]));
    }
    let profile = source.table("inhibition")?;
    let profile =
        Series::over_repeats("", Colour::Blue, points(profile, "field_cosine", "lateral_weight", 1.0)?);
    let chart =
        Chart::new(Axis::new("Cosine of the two fields"), Axis::new("Mean lateral weight")).small(262);
    Ok(Figure::new(
        "selective-inhibition",
        "The first ten units of the HNN, and in the same row the units that each inhibits most: ranks 1, 2, 3, \
         4, 8, 16, 32, 64, 128 and 256. The chart covers all pairs. Compare the paper's Figure 11.",
        vec![
            kernels(1).draw(first(fields, 10))?.panel("Unit", 24)?,
            kernels(10)
                .draw(fields.select(Along(0), &shown).view())?
                .panel("Its targets, strongest first", 258)?,
            chart.with([profile]).panel("Inhibition and similarity")?,
        ],
    ))
}
