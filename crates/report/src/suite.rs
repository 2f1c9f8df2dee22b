//! The page of a suite: one model beside the shipped ones.

use antihebb_bench::suites::{ModelScores, Suite, SuiteResults};
use antihebb_core::parameters::to_json;
use antihebb_plot::{Axis, Chart, Colour, Figure, Mosaic, Series, Shading, first, number};
use maud::html;

use crate::{Result, page};

/// What a suite's measures mean. Those of accuracy are named after their level.
const MEANINGS: &[(&str, &str)] = &[
    ("found", "Lines that some field detects"),
    ("components", "Lines in all"),
    ("robustness", "Mean accuracy over the levels of occlusion"),
    ("lead_over_raw", "Robustness above that of the input itself"),
    ("accuracy", "Test accuracy of a logistic probe"),
    ("head_rate", "The code is too wide for the probe: the rate of the head with dropout that reads it"),
    ("interval_low", "The lower end of its 95% interval"),
    ("interval_high", "The upper end"),
    ("raw_accuracy", "The accuracy from the pixels themselves"),
    ("random_accuracy", "That from random projections with as many units"),
    ("active_units", "Units that respond to a picture"),
    ("likeness", "Median cosine of a field with its nearest picture"),
    ("median_ssd", "Median misfit of a Gabor function"),
    ("good_fits", "Share of fields that a Gabor function fits"),
    ("macaque", "Mean distance of their shapes from those of macaque cells"),
    ("blobs", "Share of those that are blobs"),
    ("frequency", "Their mean frequency, in radians a pixel"),
    ("activity", "Share of rates that are not zero"),
    ("sparseness", "Population sparseness (Hoyer)"),
    ("kurtosis", "Population kurtosis (excess)"),
    ("information", "Mean mutual information of two units, in nats"),
    ("correlation", "Mean absolute correlation of two units"),
    ("score", "Invariance times selectivity"),
    ("invariance", "Share of the code's variance that does not lie within sweeps"),
    ("selectivity", "How often the nearest code is that of the same stimulus, from chance to 1"),
    ("slowness", "A unit's mean squared change from frame to frame, over its variance"),
    ("purity", "Share of frames whose most active unit prefers their orientation"),
    ("sfa_score", "The score of exact slow feature analysis with as many units"),
    ("sfa_slowness", "Its slowness, which no uncorrelated linear code beats on the training frames"),
    ("raw_score", "The score of the input itself"),
    ("unconverged", "Iterations that stopped at their limit"),
];

/// A row for each measure: its name, then a value for each model.
pub fn suite_table(comparison: &SuiteResults) -> Vec<Vec<String>> {
    let table = comparison.table();
    let row = |name: &String| {
        let values = table.numbers(name).unwrap_or_default().into_iter().map(|value| number(Some(value)));
        [name.clone()].into_iter().chain(values).collect()
    };
    table.columns.iter().skip(1).map(row).collect()
}

/// A self-contained HTML page of a suite's outcome.
pub fn suite_page(comparison: &SuiteResults) -> Result<String> {
    let title = format!("The {} suite", comparison.suite.name());
    let question = match comparison.suite {
        Suite::Bars(_) => "Does a model find the lines that its patterns are made of? (Földiák 1990)",
        Suite::Occlusion(_) => {
            "Can pictures be classified from a model's code as they lose pixels? (Kermani Kolankeh et al. 2015)"
        }
        Suite::Classify(_) => "Can a linear probe read the classes of pictures from a model's frozen code?",
        Suite::Invariance(_) => {
            "Does a model learn from time what stays the same while a stimulus moves? (Földiák 1991)"
        }
        Suite::Scenes(_) => {
            "Does a model learn the fields and the code of V1 from natural scenes? (Wiltschut and Hamker 2009)"
        }
    };
    let mut figures = Vec::new();
    if matches!(comparison.suite, Suite::Occlusion(_)) {
        figures.push(accuracy(&comparison.models)?);
    }
    if let (Suite::Classify(params), Some(own)) = (&comparison.suite, comparison.models.first())
        && !params.few_labels.is_empty()
    {
        figures.push(labels(own, &params.few_labels)?);
    }
    if matches!(comparison.suite, Suite::Invariance(_)) {
        figures.push(invariance(&comparison.models)?);
    }
    figures.push(fields(&comparison.models)?);
    let meaning = |name: &str| MEANINGS.iter().find(|(known, _)| *known == name).map(|(_, meaning)| *meaning);
    let body = html! {
        h1 { (title) }
        p.soft { "antihebb " (comparison.version) " · seed " (comparison.seed) }
        @for warning in &comparison.warnings { p.warning { (warning) } }
        p { (question) " Each model was trained once, so small differences may be chance." }
        @for (figure, number) in figures.iter().zip(1..) { (page::figure(figure, &figure.name, number)) }
        div.scroll { table.numbers {
            thead { tr { th {} @for model in &comparison.models { th { (model.name) } } } }
            @for row in suite_table(comparison) { tr {
                td { code { (row[0]) } " " span.soft { (meaning(&row[0]).unwrap_or_default()) } }
                @for cell in &row[1..] { td { (cell) } }
            } }
        } }
        details {
            summary { "Parameters" }
            pre { (format!("{:#}", to_json(&comparison.suite))) }
            @for model in &comparison.models { pre { (format!("{}: {:#}", model.name, model.params)) } }
        }
    };
    Ok(page::page(&title, &body))
}

fn accuracy(models: &[ModelScores]) -> Result<Figure> {
    let line = |(index, model): (usize, &ModelScores)| {
        let point = |(name, value): (&String, &serde_json::Value)| {
            Some((name.strip_prefix("accuracy_")?.parse().ok()?, 100.0 * value.as_f64()?))
        };
        Series::line(&model.name, Colour::nth(index), model.outcome.measures.iter().filter_map(point))
    };
    let chart = Chart::new(Axis::new("Occlusion (%)"), Axis::new("Accuracy (%)"))
        .with(models.iter().enumerate().map(line));
    let caption = "A linear classifier learns from the codes of intact pictures, and is tested on those of occluded ones.";
    Ok(Figure::new("accuracy", caption, vec![chart.panel("Accuracy")?]))
}

fn invariance(models: &[ModelScores]) -> Result<Figure> {
    let own = models.iter().map(|model| (model.name.as_str(), model, ""));
    let controls =
        models.iter().take(1).flat_map(|first| [("Exact SFA", first, "sfa_"), ("The input", first, "raw_")]);
    let dot = |(index, (name, model, prefix)): (usize, (&str, &ModelScores, &str))| {
        let value = |measure: &str| model.outcome.measures.get(&format!("{prefix}{measure}"))?.as_f64();
        Series::dots(name, Colour::nth(index), value("selectivity").zip(value("invariance")))
    };
    let axis = |label| Axis::new(label).including([0.0, 1.0]);
    let chart =
        Chart::new(axis("Selectivity"), axis("Invariance")).with(own.chain(controls).enumerate().map(dot));
    let caption = "A good code lies at the upper right: it stays the same while a stimulus moves, and tells stimuli apart. Each frame is encoded alone.";
    Ok(Figure::new("invariance", caption, vec![chart.panel("Invariance against selectivity")?]))
}

fn labels(own: &ModelScores, percentages: &[u32]) -> Result<Figure> {
    let mut fractions: Vec<_> =
        percentages.iter().map(|percent| (*percent, format!("accuracy_{percent}"))).collect();
    fractions.push((100, "accuracy".into()));
    fractions.sort();
    let line = |(index, (prefix, name)): (usize, (&str, &str))| {
        let accuracy = |key: &String| own.outcome.measures.get(&format!("{prefix}{key}"))?.as_f64();
        let points: Vec<_> = (0..)
            .zip(&fractions)
            .filter_map(|(place, (_, key))| Some((place.into(), 100.0 * accuracy(key)?)))
            .collect();
        (!points.is_empty()).then(|| Series::line(name, Colour::nth(index), points))
    };
    let lines = [("", own.name.as_str()), ("raw_", "Pixels"), ("random_", "Random code")]
        .into_iter()
        .enumerate()
        .filter_map(line);
    let x = Axis::named("Labels (%)", fractions.iter().map(|(percent, _)| percent.to_string()).collect());
    let caption = "The code is learned from all training pictures, and the probe from a share of their labels. The random code has as many units.";
    Ok(Figure::new(
        "accuracy",
        caption,
        vec![Chart::new(x, Axis::new("Accuracy (%)")).with(lines).panel("Accuracy")?],
    ))
}

fn fields(models: &[ModelScores]) -> Result<Figure> {
    let panel = |model: &ModelScores| {
        let shown = first(model.outcome.fields.view(), 49);
        let tile = model.outcome.shape.map_or([shown.ncols().isqrt(); 2].into(), Mosaic::tile);
        Mosaic::compact(tile, shown.nrows(), Shading::Signed).draw(shown)?.panel(&model.name, 280)
    };
    let caption = "The first fields of each model, each scaled to its own peak with zero in grey.";
    Ok(Figure::new("fields", caption, models.iter().map(panel).collect::<Result<_>>()?))
}
