//! The table and the page of `antihebb metrics`.

use antihebb_metrics::analysis::{Analysis, GaborFits, Summary};
use antihebb_metrics::{GaborFit, PerVector};
use antihebb_plot::{Axis, Chart, Colour, Figure, Heat, Mosaic, Series, Shading, gabors, number};
use maud::html;
use ndarray::Array2;
use serde_json::{Value, json};

use crate::{Result, page};

/// The summary of a code, under the name of its file.
pub type NamedSummary = (String, Analysis<Summary>);

type Measure = (&'static str, fn(&Summary) -> Option<f64>);

const MEASURES: [Measure; 18] = [
    ("Dead units", |code| Some(code.survey.dead.len() as f64)),
    ("Share of rates that are not zero", |code| Some(code.activity)),
    ("Population sparseness (Hoyer)", |code| code.sparseness.hoyer.population.mean),
    ("Lifetime sparseness (Hoyer)", |code| code.sparseness.hoyer.lifetime.mean),
    ("Population sparseness (Treves-Rolls)", |code| code.sparseness.treves_rolls.population.mean),
    ("Lifetime sparseness (Treves-Rolls)", |code| code.sparseness.treves_rolls.lifetime.mean),
    ("Population kurtosis (excess)", |code| code.kurtosis.population.mean),
    ("Lifetime kurtosis (excess)", |code| code.kurtosis.lifetime.mean),
    ("Mean absolute correlation", |code| code.correlation),
    ("Mean mutual information (nats)", |code| code.information.as_ref()?.mean),
    ("Variance of conditional variances", |code| code.conditional_variance),
    ("Entropy of on/off words (bits)", |code| code.redundancy.as_ref()?.entropy),
    ("Sum of bit entropies (bits)", |code| Some(code.redundancy.as_ref()?.bit_entropy)),
    ("Redundancy", |code| code.redundancy.as_ref()?.redundancy),
    ("Variance-distribution", |code| code.dispersal.as_ref()?.variance_distribution),
    ("Variance-mean", |code| code.dispersal.as_ref()?.variance_mean),
    ("Mean cosine of two codes", |code| code.template_match?.cosine),
    ("Normalised template match", |code| code.template_match?.normalised),
];

/// A row for each measure that applies to any of the named `codes`: its name, then a value for each.
pub fn measures_table(codes: &[NamedSummary], fields: Option<&GaborFits>) -> Vec<Vec<String>> {
    let mut rows = Vec::new();
    let mut add = |name: &str, values: Vec<Option<f64>>| {
        if values.iter().any(Option::is_some) {
            rows.push([name.to_owned()].into_iter().chain(values.into_iter().map(number)).collect());
        }
    };
    add("Samples", codes.iter().map(|(_, code)| Some(code.samples as f64)).collect());
    add("Units", codes.iter().map(|(_, code)| Some(code.units as f64)).collect());
    for (name, of) in MEASURES {
        add(name, codes.iter().map(|(_, code)| of(&code.values)).collect());
    }
    if let Some(fields) = fields {
        add("Gabor fits", vec![Some(fields.fits.iter().flatten().count() as f64)]);
        add("Median SSD", vec![fields.median.ssd]);
        add("Median share explained", vec![fields.median.explained]);
        add("Median share explained of shuffled fields", vec![fields.chance_explained]);
        add("Median frequency (cycles a pixel)", vec![fields.median.frequency]);
    }
    rows
}

/// Returns the measures of a summary under the keys that scripts read.
pub fn measures_json(Analysis { samples, units, values: found, .. }: &Analysis<Summary>) -> Value {
    let mut sparseness = json!(found.sparseness);
    sparseness["kurtosis"] = json!(found.kurtosis);
    drop_values(&mut sparseness);
    let information =
        found.information.as_ref().map_or(json!({ "mean": null, "unit": "nats" }), |own| json!(own));
    json!({
        "samples": samples,
        "units": units,
        "activity": found.activity,
        "dead": found.survey.dead,
        "constant": found.survey.constant,
        "sparseness": sparseness,
        "redundancy": found.redundancy,
        "dispersal": found.dispersal,
        "template_match": found.template_match,
        "paired_units": found.paired.len(),
        "correlation": { "mean_absolute": found.correlation },
        "mi": information,
        "conditional": { "variance": found.conditional_variance },
    })
}

/// Leaves out the values of single samples and units, which each measure's own command gives.
fn drop_values(value: &mut Value) {
    if let Some(fields) = value.as_object_mut() {
        fields.shift_remove("values");
        fields.values_mut().for_each(drop_values);
    }
}

/// A self-contained HTML page of the named `codes` and of `fields`, under their `warnings` and `notes`.
pub fn measures_page(
    codes: &[NamedSummary],
    fields: Option<&GaborFits>,
    warnings: &[String],
    notes: &[String],
) -> Result<String> {
    let mut sections = Vec::new();
    for (name, code) in codes {
        sections.push((name.as_str(), code_figures(&code.values)?));
    }
    if let Some(fields) = fields {
        sections.push(("Receptive fields", field_figures(fields)?));
    }
    let title = "Measures of a neural code";
    let mut numbers = 1..;
    let body = html! {
        h1 { (title) }
        p.soft { "antihebb " (env!("CARGO_PKG_VERSION")) }
        @for warning in warnings { p.warning { (warning) } }
        @for note in notes { p.soft { "Note: " (note) } }
        div.scroll { table.numbers {
            @if !codes.is_empty() { thead { tr { th {} @for (name, _) in codes { th { (name) } } } } }
            @for row in measures_table(codes, fields) { tr { @for cell in row { td { (cell) } } } }
        } }
        @for (name, figures) in &sections {
            h2 { (name) }
            @for (figure, number) in figures.iter().zip(&mut numbers) { (page::figure(figure, &format!("{}-{number}", figure.name), number)) }
        }
    };
    Ok(page::page(title, &body))
}

fn code_figures(code: &Summary) -> Result<Vec<Figure>> {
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
    figures.push(Figure::new("rates", "The distribution of rates, and the units' variances in order: a flat scree means that all take an equal part.", panels));

    let mut panels = Vec::new();
    if let Some(histogram) = &code.conditional_histogram {
        panels.push(
            Heat::conditional(histogram.scaled().view(), histogram.range, "Rate")
                .panel("Conditional histogram")?,
        );
    }
    if let Some(pairs) = code.information.as_ref().filter(|pairs| pairs.mean.is_some()) {
        let axis = if code.paired.len() < code.survey.activity.len() { "Unit of the subset" } else { "Unit" };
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

fn field_figures(fields: &GaborFits) -> Result<Vec<Figure>> {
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
