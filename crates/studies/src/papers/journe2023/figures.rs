//! The figures of the study.

use antihebb_plot::{Axis, Chart, Colour, Figure, Result, Series};

use crate::harness::figures::FigureData;

pub(super) fn figures(data: FigureData) -> Result<Vec<Figure>> {
    let accuracy = "Test accuracy (%)";
    let fair = "Random, calibrated";
    let single = [("single label accuracy", "Labels"), ("single accuracy", "Head")];
    let deep = [("mnist-soft accuracy", "SoftHebb"), ("mnist-fair accuracy", fair)];
    let digits =
        vec![data.seeds(&single, accuracy, "One dense layer")?, data.seeds(&deep, accuracy, "Three layers")?];
    let fields = vec![
        data.fields("single-fields", "One dense layer", 49, 404)?,
        data.fields("mnist-soft-kernels", "The first of three layers", 96, 400)?,
    ];
    let mut figures = vec![
        Figure::new("digits", "Each seed on MNIST.", digits),
        Figure::new(
            "fields",
            "What is learned from MNIST. Each field is scaled to its own peak, with zero in grey.",
            fields,
        ),
    ];
    if !data.has("soft3-kernels") {
        return Ok(figures);
    }
    let dataset = if data.0.data.contains_key("folder/train") { "a copy of CIFAR-10" } else { "CIFAR-10" };
    let mut series = Vec::new();
    for (index, (kind, label)) in [
        ("soft", "SoftHebb"),
        ("hard", "Hard competition"),
        ("start", "Random, the authors'"),
        ("fair", fair),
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
        Chart::new(Axis::named("Layers", ["1", "2", "3"].map(String::from).into()), Axis::new(accuracy))
            .with(series);
    let kernels = vec![
        data.fields("soft3-kernels", &format!("SoftHebb on {dataset}"), 96, 400)?,
        data.fields("hard3-kernels", "Hard competition", 96, 400)?,
    ];
    figures.extend([
        Figure::new(
            "depth",
            format!("Each seed on {dataset}, and their mean."),
            vec![chart.panel(&format!("Depth on {dataset}"))?],
        ),
        Figure::new("kernels", format!("The first of three layers, learned from {dataset}."), kernels),
    ]);
    Ok(figures)
}
