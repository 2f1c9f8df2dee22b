//! The figures of the study.

use antihebb_plot::gabors::{shape_plane, tuning_plane};
use antihebb_plot::{
    Axis, Chart, Colour, Error, Figure, Heat, Mosaic, Result, Series, Shading, first, number,
};
use antihebb_rows::statistics::median;
use antihebb_training::Table;
use ndarray::{Axis as Along, Ix2, Ix3};

use crate::harness::figures::{FigureData, numbers, points, texts};

const SETS: [&str; 5] = ["AH.1.3", "AH.1.1", "AH.5.1", "AH.5.4", "ICA"];

/// The measures of efficiency: their columns and their labels.
const MEASURES: [(&str, &str); 6] = [
    ("sparseness", "Sparseness"),
    ("information", "Information (nats)"),
    ("correlation", "Absolute correlation"),
    ("conditional_variance", "Conditional variance"),
    ("variance_distribution", "Variance-distribution"),
    ("variance_mean", "Variance-mean"),
];

pub(super) fn figures(data: FigureData) -> Vec<Result<Figure>> {
    let mut figures = Vec::new();
    if data.has("sets-by-seed") {
        figures.push(seeds(data));
    }
    figures.extend([fields, shapes, sparseness, bow_ties].map(|draw| draw(data)));
    if data.has("histogram-ica-1") {
        figures.push(pairs(data));
    }
    figures.extend([trends, best_and_worst, against_ica, rebuilt].map(|draw| draw(data)));
    if data.has("variants") {
        figures.push(variants(data));
    }
    figures
}

/// The paper's two main trends, with the scatter between seeds that they must exceed.
fn seeds(data: FigureData) -> Result<Figure> {
    let sets = compared(data)?;
    let each_seed = data.table("sets-by-seed")?.except("set", "ICA").except("set", "AH.1.4");
    let panel = |(property, label): (&str, &str)| {
        let series = [
            Series::dots("One seed", Colour::Sky, points(&each_seed, "sparseness", property, 1.0)?),
            Series::dots("A set's median", Colour::Black, points(&sets, "sparseness", property, 1.0)?),
        ];
        Chart::new(Axis::new("Sparseness"), Axis::new(label)).with(series).panel(label)
    };
    let panels = properties(&sets).into_iter().take(2).map(panel).collect::<Result<_>>()?;
    let caption = "The fields' frequency and their distance to the macaque against sparseness, for each seed of nineteen sets.";
    Ok(Figure::new("seeds", caption, panels))
}

fn histogram(data: FigureData, stage: &str, quantity: &str) -> Result<Heat> {
    let range = *points(&data.table("histograms")?.only("stage", stage), "low", "high", 1.0)?
        .first()
        .ok_or_else(|| Error::missing("histograms"))?;
    Ok(Heat::conditional(
        data.array::<Ix2>(&format!("histogram-{stage}"))?.mapv(f64::from).view(),
        range,
        quantity,
    ))
}

fn pairs(data: FigureData) -> Result<Figure> {
    let mut panels = Vec::new();
    for (stage, quantity) in [("linear", "Drive"), ("rates", "Rate"), ("ica", "Source")] {
        for pair in 1..=3 {
            let title = format!("{}, pair {pair}", if stage == "ica" { "FastICA" } else { "AH.5.1" });
            panels
                .push(histogram(data, &format!("{stage}-{pair}"), quantity)?.sized(290, 230).panel(&title)?);
        }
    }
    let caption = "Conditional histograms of single pairs: the 1st, 100th and 1,000th most correlated in their drive, the same pairs \
                   after competition, and those of FastICA that rank so in the correlation of their magnitudes. Compare the paper's \
                   Figures 8 and 13.";
    Ok(Figure::new("pairs", caption, panels))
}

fn fields(data: FigureData) -> Result<Figure> {
    let shown = [
        ("AH.5.1-kernels", "AH.5.1: forward weights"),
        ("gabors", "Their Gabor fits"),
        ("feedback-kernels", "Feedback weights"),
        ("ICA-kernels", "FastICA"),
    ];
    let panel = |(name, title): &(&str, &str)| {
        Mosaic::of_squares(144, 10, Shading::Signed).draw(first(data.array(name)?, 100))?.panel(title, 387)
    };
    let caption = "The first 100 fields of the sparsest set, ON minus OFF, with zero in grey and each scaled to its own peak; and \
                   FastICA's basis on the same scenes. Compare the paper's Figures 5 and 10.";
    Ok(Figure::new("fields", caption, shown.iter().map(panel).collect::<Result<_>>()?))
}

fn shapes(data: FigureData) -> Result<Figure> {
    let mut shapes = Vec::new();
    let mut tunings = Vec::new();
    let macaque = data.array::<Ix2>("macaque").ok().filter(|cells| cells.ncols() == 2);
    for set in SETS {
        let fits = data.table("fits")?.only("set", set);
        let ssds = numbers(&fits, "ssd")?;
        let dots = |x, y, edge: (f64, f64)| -> Result<[Series; 2]> {
            let all = points(&fits, x, y, 1.0)?;
            let those = |good: bool| {
                all.iter()
                    .zip(&ssds)
                    .filter(move |(_, ssd)| (**ssd < antihebb_metrics::GaborFit::GOOD_SSD) == good)
                    .map(move |((x, y), _)| (x.clamp(0.0, edge.0), y.clamp(0.0, edge.1)))
            };
            Ok([(Colour::Orange, false), (Colour::Blue, true)]
                .map(|(colour, good)| Series::dots("", colour, those(good)).thin()))
        };
        let cells = macaque.map(|cells| {
            Series::dots(
                "macaque",
                Colour::Black,
                cells.rows().into_iter().map(|cell| (cell[0].into(), cell[1].into())),
            )
        });
        shapes.push(
            shape_plane().with(cells).with(dots("nx", "ny", (1.5, 1.5))?).panel(&format!("{set}: shape"))?,
        );
        let tuning = dots("orientation_degrees", "frequency", (180.0, std::f64::consts::PI))?;
        tunings.push(tuning_plane("radians").with(tuning).panel(&format!("{set}: tuning"))?);
    }
    shapes.extend(tunings);
    let caption = "The good (blue) and poor (orange) fits of four sets and of FastICA: width and length in periods, where blobs lie near the origin; then \
                   frequency against orientation. Fits beyond 1.5 periods or π radians stand at the edge. Compare the paper's Figures 6 and 10.";
    Ok(Figure::new("shapes", caption, shapes))
}

fn sparseness(data: FigureData) -> Result<Figure> {
    let values = numbers(data.table("sets")?, "sparseness")?;
    let line = |(column, decay): (usize, &str)| {
        let grid = values
            .iter()
            .take(20)
            .skip(column)
            .step_by(4)
            .zip(1..)
            .map(|(value, row)| (0.2 * f64::from(row), *value));
        Series::line(&format!("decay {decay}"), Colour::nth(column), grid)
    };
    let grid = Chart::new(Axis::new("Gain of inhibition"), Axis::new("Sparseness")).small(250);
    let mut panels = vec![
        grid.with(["0.01", "0.1", "0.5", "2"].into_iter().enumerate().map(line)).panel("The twenty sets")?,
    ];
    for set in ["AH.1.3", "AH.5.1"] {
        let codes = data.array::<Ix2>(&format!("{set}-codes"))?;
        let bars = Series::bars(
            "",
            Colour::Blue,
            1.5,
            codes.row(0).iter().zip(0..).map(|(&rate, unit)| (f64::from(unit), rate.into())),
        );
        panels.push(
            Chart::new(Axis::new("Unit"), Axis::new("Rate"))
                .small(250)
                .with([bars])
                .panel(&format!("{set}: one patch"))?,
        );
    }
    Ok(Figure::new(
        "sparseness",
        "Hoyer's sparseness over the grid, and one patch's code in two sets. Compare the paper's Figure 3.",
        panels,
    ))
}

fn bow_ties(data: FigureData) -> Result<Figure> {
    let mut panels = Vec::new();
    for (stage, title, quantity) in
        [("linear", "Before competition", "Drive"), ("rates", "After competition", "Rate")]
    {
        panels.push(histogram(data, stage, quantity)?.panel(title)?);
    }
    let linear = data.array::<Ix2>("histogram-linear")?;
    let slice = |(name, colour, column): (&str, Colour, usize)| {
        Series::line(
            name,
            colour,
            linear.column(column).iter().zip(0..).map(|(&fraction, bin)| (f64::from(bin), fraction.into())),
        )
    };
    let slices = [
        ("given a drive near 0", Colour::Blue, linear.ncols() / 2),
        ("given a strong drive", Colour::Vermilion, linear.ncols() * 7 / 8),
    ];
    panels.push(
        Chart::new(Axis::new("Bin of the other's drive"), Axis::new("Share of the peak"))
            .small(250)
            .with(slices.map(slice))
            .panel("Two columns")?,
    );
    let caption = "Conditional histograms of AH.5.1, summed over all pairs of units, with each column scaled to its peak. A bow-tie \
                   means that one unit's spread grows with the other's response. Compare the paper's Figures 2 and 4.";
    Ok(Figure::new("bow-ties", caption, panels))
}

/// The nineteen sets that the paper compares.
fn compared(data: FigureData) -> Result<Table> {
    Ok(data.table("sets")?.except("set", "AH.1.4").except("set", "ICA"))
}

/// The properties of the fields that were measured. Two need good fits, which a short run may lack.
fn properties(sets: &Table) -> Vec<(&'static str, &'static str)> {
    let frequency = if sets.numbers("median_frequency").is_some() { "median_frequency" } else { "frequency" };
    let mut all = vec![
        (frequency, "Frequency (rad/pixel)"),
        ("macaque_distance", "Macaque distance"),
        ("reconstruction_error", "Reconstruction error"),
    ];
    all.retain(|(name, _)| {
        numbers(sets, name).is_ok_and(|values| values.iter().any(|value| value.is_finite()))
    });
    all
}

fn trends(data: FigureData) -> Result<Figure> {
    let sets = compared(data)?;
    let mut panels = Vec::new();
    for (property, property_label) in properties(&sets) {
        for (measure, label) in MEASURES {
            let chart = Chart::new(Axis::new(label), Axis::new(property_label)).small(215);
            panels.push(
                chart
                    .with([Series::dots("", Colour::Blue, points(&sets, measure, property, 1.0)?)])
                    .panel(label)?,
            );
        }
    }
    let caption = "Each property of the fields against each measure of efficiency, over nineteen sets. The claims' correlations reverse \
                   the axes on which less is better. Compare the paper's Figure 7.";
    Ok(Figure::new("trends", caption, panels))
}

fn best_and_worst(data: FigureData) -> Result<Figure> {
    let sets = compared(data)?;
    let mut panels = Vec::new();
    for (property, label) in properties(&sets) {
        let mut best = Vec::new();
        let mut worst = Vec::new();
        for ((measure, _), place) in MEASURES.into_iter().zip(1..) {
            let mut ranked = points(&sets, measure, property, 1.0)?;
            ranked.sort_by(
                |a, b| if measure == "sparseness" { b.0.total_cmp(&a.0) } else { a.0.total_cmp(&b.0) },
            );
            best.extend(
                median(ranked.iter().take(5).map(|set| set.1)).map(|value| (f64::from(place), value)),
            );
            worst.extend(
                median(ranked.iter().rev().take(5).map(|set| set.1)).map(|value| (f64::from(place), value)),
            );
        }
        let series = [
            Series::dots("most efficient", Colour::Blue, best),
            Series::dots("least", Colour::Vermilion, worst),
        ];
        panels.push(Chart::new(Axis::new("Measure"), Axis::new(label)).small(230).with(series).panel(label)?);
    }
    let caption = "The median of the five most and the five least efficient sets, by 1 sparseness, 2 mutual information, 3 correlation, \
                   4 conditional variance, 5 variance-distribution and 6 variance-mean. Compare the paper's Figure 9.";
    Ok(Figure::new("best-and-worst", caption, panels))
}

fn against_ica(data: FigureData) -> Result<Figure> {
    let (sets, ica) = (compared(data)?, data.table("sets")?.only("set", "ICA"));
    let panel = |(measure, label): (&str, &str)| {
        let mut values = numbers(&sets, measure)?;
        values.sort_by(f64::total_cmp);
        let level = numbers(&ica, measure)?
            .into_iter()
            .flat_map(|value| [(1.0, value), (values.len() as f64, value)]);
        let series = [
            Series::dots("sets", Colour::Blue, (1..).map(f64::from).zip(values.iter().copied())),
            Series::line("FastICA", Colour::Orange, level).dashed(),
        ];
        Chart::new(Axis::new("Sets, in order"), Axis::new(label)).small(205).with(series).panel(label)
    };
    let all = MEASURES.into_iter().chain([("template_match", "Template match")]).chain(properties(&sets));
    let caption = "Each measure of the nineteen sets beside FastICA's. The two variances have the scale of the rates, which for FastICA \
                   is 1. Compare the paper's Figure 11.";
    Ok(Figure::new("against-ica", caption, all.map(panel).collect::<Result<_>>()?))
}

fn rebuilt(data: FigureData) -> Result<Figure> {
    let mut panels = Vec::new();
    let peak = data
        .array::<Ix2>("spectrum-original")?
        .fold(f32::MIN_POSITIVE, |peak, power| power.max(peak))
        .log10();
    for (name, title) in [("original", "Whitened scene"), ("rebuilt", "Rebuilt")] {
        panels.push(
            Mosaic::single(data.array(&format!("scene-{name}"))?, Shading::Between(-3.0, 3.0))?
                .panel(title, 192)?,
        );
        let decades = data.array::<Ix2>(&format!("spectrum-{name}"))?.mapv(|power| power.max(1e-30).log10());
        panels.push(
            Mosaic::single(decades.view(), Shading::Between(peak - 4.0, peak))?
                .panel("Its power spectrum", 192)?,
        );
    }
    let ratio = Series::line(
        "",
        Colour::Blue,
        points(data.table("spectrum")?, "cycles_a_pixel", "power_ratio", 1.0)?,
    );
    panels.push(
        Chart::new(Axis::new("Cycles a pixel"), Axis::new("Rebuilt over original").including([0.0]))
            .with([ratio])
            .panel("Power kept")?,
    );
    let caption = "Part of a scene, rebuilt from AH.5.1's codes of overlapping patches. The spectra span four decades, with frequency \
                   zero in the middle. Compare the paper's Figure 12.";
    Ok(Figure::new("rebuilt", caption, panels))
}

fn variants(data: FigureData) -> Result<Figure> {
    let table = data.table("variants")?;
    let kernels = data.array::<Ix3>("variant-kernels")?;
    let mut panels = Vec::new();
    for (name, kernels) in texts(table, "variant")?.iter().zip(kernels.axis_iter(Along(0))) {
        let row = table.only("variant", name);
        let line = |(column, label): (&str, &str)| {
            let value = numbers(&row, column)?.into_iter().find(|value| value.is_finite());
            Ok(format!("{label}: {}", value.map_or(number(None), |value| format!("{value:.2}"))))
        };
        let lines =
            [("sparseness", "Sparseness"), ("good_fits", "Good fits"), ("frequency", "Frequency")].map(line);
        let lines = lines.into_iter().collect::<Result<Vec<_>>>()?;
        panels.push(
            Mosaic::of_squares(144, 4, Shading::Signed).draw(kernels)?.panel(name, 204)?.with_lines(&lines),
        );
    }
    let caption = "AH.5.1 under each reading of the paper: its first fields, its sparseness, its share of good \
                   fits, and their mean frequency in radians a pixel. Blank fields mean that the network diverged.";
    Ok(Figure::new("variants", caption, panels))
}
