//! The figures of the study.

use antihebb_plot::{Axis, Chart, Colour, Figure, Result, Series};

use crate::harness::figures::FigureData;

const ACCURACY: &str = "Test accuracy (%)";
const FAIR: &str = "Random, calibrated";

pub(super) fn figures(data: FigureData) -> Vec<Result<Figure>> {
    let mut figures = vec![digits(data), fields(data)];
    if data.has("soft3-kernels") {
        figures.extend([depth(data), kernels(data)]);
    }
    figures
}

fn dataset(data: FigureData) -> &'static str {
    if data.0.data.contains_key("folder/train") { "a copy of CIFAR-10" } else { "CIFAR-10" }
}

fn digits(data: FigureData) -> Result<Figure> {
    let single = [("single label accuracy", "Labels"), ("single accuracy", "Head")];
    let deep = [("mnist-soft accuracy", "SoftHebb"), ("mnist-fair accuracy", FAIR)];
    let digits =
        vec![data.seeds(&single, ACCURACY, "One dense layer")?, data.seeds(&deep, ACCURACY, "Three layers")?];
    Ok(Figure::new("digits", "Each seed on MNIST.", digits))
}

fn fields(data: FigureData) -> Result<Figure> {
    let fields = vec![
        data.fields("single-fields", "One dense layer", 49, 404)?,
        data.fields("mnist-soft-kernels", "The first of three layers", 96, 400)?,
    ];
    Ok(Figure::new(
        "fields",
        "What is learned from MNIST. Each field is scaled to its own peak, with zero in grey.",
        fields,
    ))
}

fn depth(data: FigureData) -> Result<Figure> {
    let dataset = dataset(data);
    let mut series = Vec::new();
    for (index, (kind, label)) in [
        ("soft", "SoftHebb"),
        ("hard", "Hard competition"),
        ("start", "Random, the authors'"),
        ("fair", FAIR),
    ]
    .into_iter()
    .enumerate()
    {
        let points = data.percentages([1, 2, 3].map(|depth| format!("{kind}{depth} accuracy")))?;
        let mean = |seeds: &[(f64, f64)]| {
            (seeds[0].0, seeds.iter().map(|seed| seed.1).sum::<f64>() / seeds.len() as f64)
        };
        let means: Vec<_> = points.chunk_by(|a, b| a.0 == b.0).map(mean).collect();
        series.extend([
            Series::line(label, Colour::nth(index), means),
            Series::dots("", Colour::nth(index), points),
        ]);
    }
    let chart =
        Chart::new(Axis::named("Layers", ["1", "2", "3"].map(String::from).into()), Axis::new(ACCURACY))
            .with(series);
    Ok(Figure::new(
        "depth",
        format!("Each seed on {dataset}, and their mean."),
        vec![chart.panel(&format!("Depth on {dataset}"))?],
    ))
}

fn kernels(data: FigureData) -> Result<Figure> {
    let dataset = dataset(data);
    let kernels = vec![
        data.fields("soft3-kernels", &format!("SoftHebb on {dataset}"), 96, 400)?,
        data.fields("hard3-kernels", "Hard competition", 96, 400)?,
    ];
    Ok(Figure::new("kernels", format!("The first of three layers, learned from {dataset}."), kernels))
}
