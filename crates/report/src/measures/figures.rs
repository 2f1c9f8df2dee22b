//! The figures of one code, and of receptive fields.

use antihebb_metrics::analysis::{GaborFits, Summary};
use antihebb_metrics::{GaborFit, PerVector};
use antihebb_plot::{Axis, Chart, Colour, Figure, Heat, Mosaic, Series, Shading, gabors, number};
use ndarray::Array2;

use crate::Result;

pub(super) fn code_figures(code: &Summary) -> Result<Vec<Figure>> {
    let histogram = |title: &str, x: Axis, y: &str, values: Vec<f64>| {
        Chart::new(x, Axis::new(y))
            .small(220)
            .with([Series::histogram("", Colour::Blue, &values)])
            .panel(title)
    };
    let defined = |measure: &PerVector| measure.values.iter().flatten().copied().collect();
    let hoyer = &code.sparseness.hoyer;
    let sparseness = Axis::new("Hoyer's sparseness");
    let mut figures = vec![Figure::new(
        "sparseness",
        "How sparse each sample's code is, how sparse each unit is over the samples, and how often each unit is active.",
        vec![
            histogram("Population", sparseness.clone(), "Samples", defined(&hoyer.population))?,
            histogram("Lifetime", sparseness, "Units", defined(&hoyer.lifetime))?,
            histogram("Activity", Axis::new("Share of samples"), "Units", code.survey.activity.clone())?,
        ],
    )];
    let mut panels = Vec::new();
    let rates = code.rates.iter().copied().filter(|rate| *rate != 0.0).collect();
    panels.push(histogram("Rates other than zero", Axis::new("Rate"), "Count, in a sample", rates)?);
    if let Some(dispersal) = &code.dispersal {
        let scree = dispersal.scree.iter().zip(1..).map(|(fraction, rank)| (f64::from(rank), *fraction));
        let chart = Chart::new(
            Axis::new("Rank of the unit"),
            Axis::new("Variance over the largest").including([0.0]),
        );
        panels.push(chart.small(220).with([Series::line("", Colour::Blue, scree)]).panel("Scree")?);
    }
    if let Some(dimensions) = &code.dimensionality {
        let total: f64 = dimensions.spectrum.iter().sum();
        let shares =
            dimensions.spectrum.iter().map(|variance| variance / total).take_while(|share| *share > 1e-9);
        let points = shares.zip(1..).map(|(share, rank)| (f64::from(rank).log10(), share.log10()));
        let chart =
            Chart::new(Axis::logarithmic("Principal component"), Axis::logarithmic("Share of variance"));
        panels.push(chart.small(220).with([Series::line("", Colour::Blue, points)]).panel("Spectrum")?);
    }
    let caption = "The distribution of rates; the units' variances in order, where a flat scree means that all take an \
                   equal part; and the samples' variances along their principal axes.";
    figures.push(Figure::new("rates", caption, panels));

    let mut panels = Vec::new();
    if let Some(histogram) = &code.conditional_histogram {
        panels.push(
            Heat::conditional(histogram.scaled().view(), histogram.range, "Rate")
                .panel("Conditional histogram")?,
        );
    }
    if let Some(pairs) = code.information.as_ref().filter(|pairs| pairs.mean.is_some()) {
        let axis =
            if pairs.matrix.nrows() < code.survey.activity.len() { "Unit of the subset" } else { "Unit" };
        let units = (-0.5, pairs.matrix.nrows() as f64 - 0.5);
        // Infinite information is drawn as the largest that is finite.
        let largest = pairs.matrix.iter().copied().filter(|value| value.is_finite()).fold(0.0, f64::max);
        let drawn = pairs.matrix.mapv(|value| value.min(largest));
        panels
            .push(Heat::new(drawn.view(), (axis, units), (axis, units), "nats").panel("Mutual information")?);
        let counted = pairs.matrix.indexed_iter().filter(|((i, j), value)| i < j && value.is_finite());
        let values = counted.map(|(_, value)| *value).collect();
        panels.push(histogram("Information of pairs", Axis::new("Nats"), "Pairs", values)?);
    }
    let caption = "One unit's rate at each rate of another, summed over pairs, with each column scaled to its peak: a \
                   bow-tie shows dependence. Then the mutual information of the pairs.";
    if !panels.is_empty() {
        figures.push(Figure::new("dependence", caption, panels));
    }
    Ok(figures)
}

pub(super) fn field_figures(fields: &GaborFits) -> Result<Vec<Figure>> {
    let kernels = fields.kernels.view();
    let shape = fields.shape;
    let fits = &fields.fits;
    let mut fitted = Array2::zeros((kernels.nrows().min(100), shape.0 * shape.1));
    for (mut row, fit) in fitted.rows_mut().into_iter().zip(fits) {
        for (pixel, x) in row.iter_mut().zip(fit.iter().flat_map(|fit| fit.gabor.render(shape))) {
            *pixel = x as f32;
        }
    }
    let mosaic = Mosaic { tile: shape, across: 10, shading: Shading::Signed };
    let shown = antihebb_plot::first(kernels, 100).mapv(|x| x as f32);
    let pictures = vec![
        mosaic.draw(shown.view())?.panel("Fields", 390)?,
        mosaic.draw(fitted.view())?.panel("Their fits", 390)?,
    ];
    // The 2009 paper's bound is for 144 pixels.
    let bound = GaborFit::GOOD_SSD * (shape.0 * shape.1) as f64 / 144.0;
    let series = |name: &str, colour, good: bool, point: fn(&GaborFit) -> (f64, f64)| {
        Series::dots(name, colour, fits.iter().flatten().filter(|fit| (fit.ssd < bound) == good).map(point))
    };
    let both = |point| {
        [series("good fit", Colour::Blue, true, point), series("poor fit", Colour::Orange, false, point)]
    };
    let charts = vec![
        gabors::shape_plane().with(both(|fit| (fit.nx, fit.ny))).panel("Shape")?,
        gabors::tuning_plane("cycles")
            .with(both(|fit| (fit.gabor.orientation.to_degrees(), fit.gabor.frequency)))
            .panel("Tuning")?,
    ];
    let caption = format!(
        "Each fit's width and length in periods (blobs lie near the origin), and its tuning. A fit is good if its SSD is under {}.",
        number(Some(bound))
    );
    Ok(vec![
        Figure::new(
            "fields",
            "The first fields, each scaled to its own peak with zero in grey, and their fits.",
            pictures,
        ),
        Figure::new("fits", caption, charts),
    ])
}
