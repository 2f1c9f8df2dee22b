//! The tables on the papers' pages beside their verdicts, as Markdown.

use antihebb_bench::estimate::Estimate;
use antihebb_rows::statistics::mean;
use antihebb_studies::results::StudyRecord;
use antihebb_studies::{Measurements, Study};
use antihebb_training::Table;
use serde_json::Value;

/// Each table of a study's page, with the name of the marks between which it stands.
pub(super) fn of(study: Study, shipped: &Measurements) -> Vec<(&'static str, String)> {
    let record = shipped.record();
    match study {
        Study::Foldiak1990 => vec![("letters", letters(record))],
        Study::Sanger1989 => vec![("transfer", transfer(record))],
        Study::Wiltschut2009 => vec![("distances", distances(record)), ("readings", readings(record))],
        Study::Kermani2015 => vec![("methods", methods(record))],
        Study::Illing2019 => vec![("layers", layers(record))],
        Study::Journe2023 => vec![("depth", depth(record))],
        _ => Vec::new(),
    }
}

pub(super) fn markdown(header: &[&str], rows: impl IntoIterator<Item = Vec<String>>) -> String {
    let rows: String = rows.into_iter().map(|cells| format!("| {} |\n", cells.join(" | "))).collect();
    format!("| {} |\n{}|\n{rows}", header.join(" | "), "|---".repeat(header.len()))
}

/// A dash if it is undefined.
fn number(value: Option<f64>, decimals: usize) -> String {
    let defined = value.filter(|value| value.is_finite());
    defined.map_or("–".into(), |value| format!("{value:.decimals$}").replace('-', "−"))
}

fn text(value: &Value) -> String {
    value.as_str().map_or_else(|| value.to_string(), Into::into)
}

/// The median over seeds of one of the study's measures.
fn median(record: &StudyRecord, measure: &str) -> Option<f64> {
    let values = record.tables["measures"].only("measure", measure).numbers("value")?;
    Estimate::median(values).map(|median| median.value)
}

fn percent(record: &StudyRecord, measure: &str, decimals: usize) -> String {
    number(median(record, measure).map(|share| 100.0 * share), decimals)
}

fn letters(record: &StudyRecord) -> String {
    let row = |row: Value| {
        let mut cells = ["letters", "layer", "units"].map(|column| text(&row[column])).to_vec();
        cells.extend(["entropy_bits", "bit_entropies"].map(|column| number(row[column].as_f64(), 2)));
        cells.push(number(row["redundancy"].as_f64().map(|share| 100.0 * share), 0) + "%");
        cells
    };
    let header = ["Letters", "Layer", "Units", "Entropy", "Sum of bit entropies", "Redundancy"];
    markdown(&header, record.tables["table-2"].records().into_iter().map(row))
}

fn transfer(record: &StudyRecord) -> String {
    let row = |(picture, label): (&str, &str)| {
        let course =
            [2, 5, 10, 20, 40].map(|scans| number(median(record, &format!("transfer {picture} {scans}")), 2));
        [label.to_owned()].into_iter().chain(course).collect()
    };
    let pictures = [("second", "Second picture"), ("third", "Third picture")];
    markdown(&["Scans", "2", "5", "10", "20", "40"], pictures.map(row))
}

/// How the distance to the macaque varies between the seeds of a set, and between the sets.
fn distances(record: &StudyRecord) -> String {
    let variance = |values: &[f64]| {
        let centre = mean(values.iter().copied());
        values.iter().map(|value| (value - centre).powi(2)).sum::<f64>() / (values.len() - 1) as f64
    };
    let compared = |table: &str| record.tables[table].except("set", "ICA").except("set", "AH.1.4");
    let distances = |table: &Table| table.numbers("macaque_distance").unwrap();
    let row = |label: &str, values: &[f64], variance: f64| {
        let all = Estimate::median(values.iter().copied()).unwrap();
        let [low, high] = [all.low, all.high].map(|end| number(Some(end), 3));
        vec![label.into(), format!("{low} to {high}"), number(Some(variance.sqrt()), 4)]
    };
    let sets = distances(&compared("sets"));
    let by_seed = compared("sets-by-seed");
    let within = Vec::from_iter(by_seed.groups("set").iter().map(|(_, seeds)| variance(&distances(seeds))));
    let shown = distances(&by_seed.only("set", "AH.5.1"));
    let ica = distances(&record.tables["sets-by-seed"].only("set", "ICA"));
    let rows = [
        vec!["*The paper's four sets*".into(), "0.051 to 0.095".into(), String::new()],
        row("Between the 19 sets, each as its median", &sets, variance(&sets)),
        row("Between the seeds of a set, pooled over those sets", &distances(&by_seed), mean(within)),
        row("Between the seeds of AH.5.1", &shown, variance(&shown)),
        row("Between the seeds of FastICA", &ica, variance(&ica)),
    ];
    markdown(&["Distance to the macaque", "Range", "Standard deviation"], rows)
}

fn readings(record: &StudyRecord) -> String {
    let row = |row: Value| {
        let range = |(name, decimals): (&str, usize)| {
            let ends =
                ["lowest", "highest"].map(|end| number(row[format!("{end}_{name}")].as_f64(), decimals));
            ends.join(" to ")
        };
        let mut cells = vec![text(&row["variant"])];
        cells.extend(
            [("sparseness", 2), ("kurtosis", 0), ("median_frequency", 2), ("feedback_ssd", 3)].map(range),
        );
        cells.extend(["median_ssd", "miss"].map(|column| number(row[column].as_f64(), 2)));
        cells
    };
    let paper = ["*The paper*", "0.72 to 0.92", "21 to 196", "0.80 to 1.11", "0.067 to 0.343", "1.93", ""];
    let rows = record.tables["variants"].records().into_iter().map(row);
    let header = ["Reading", "Sparseness", "Kurtosis", "Frequency", "Feedback SSD", "SSD of AH.5.1", "Miss"];
    markdown(&header, [paper.map(String::from).to_vec()].into_iter().chain(rows))
}

fn methods(record: &StudyRecord) -> String {
    let robustness = |table: &str, arm: &str| {
        let rows = record.tables.get(table)?.only("method", arm).only("place", "28x28");
        Some(100.0 * mean(rows.except("occlusion_percent", "0").numbers("accuracy")?))
    };
    let row = |(arm, label): (&str, &str)| {
        let mut cells = vec![label.to_owned(), percent(record, &format!("{arm}: clean"), 1)];
        cells.push(number(robustness("accuracy", arm), 1));
        let of_code = ["sparseness", "cosine 20", "cosine 40"];
        cells.extend(of_code.map(|measure| number(median(record, &format!("{arm}: {measure}")), 3)));
        cells.push(number(robustness("accuracy-clothes", arm), 1));
        cells
    };
    let arms = [
        ("pcbc", "PC/BC"),
        ("hnn", "HNN"),
        ("whole-nmfsc", "NMFSC at 0.85, fitted to 60,000 digits"),
        ("nmfsc", "NMFSC at 0.85, fitted to 10,000"),
        ("whole-nmfsc-0", "NMF with no constraint, fitted to 60,000"),
        ("nmfsc-0", "NMF with no constraint, fitted to 10,000"),
        ("fastica", "FastICA"),
        ("raw", "Raw input"),
    ];
    let header =
        ["Method", "Intact", "Robustness", "Sparseness", "Cosine at 20%", "At 40%", "Robustness on clothes"];
    markdown(&header, arms.map(row))
}

fn layers(record: &StudyRecord) -> String {
    let layers = ["pixels", "dense", "local", "gabor", "pca", "ica", "sparse"];
    let accuracies = layers.map(|layer| percent(record, &format!("{layer} accuracy"), 2));
    let header =
        ["Pixels", "Random, dense", "Random, localised", "Random Gabors", "PCA", "ICA", "Sparse coding"];
    markdown(&header, [accuracies.to_vec()])
}

fn depth(record: &StudyRecord) -> String {
    // From `graphs.ipynb` in the authors' repository.
    let published = [
        [" (71.1)", " (62.7)", " (64.0)", ""],
        [" (77.7)", " (60.1)", " (68.6)", ""],
        [" (80.3)", " (60.3)", " (64.6)", ""],
    ];
    let row = |(layers, published): (usize, [&str; 4])| {
        let kinds = ["soft", "hard", "start", "fair"].into_iter().zip(published);
        let cells =
            kinds.map(|(kind, theirs)| percent(record, &format!("{kind}{layers} accuracy"), 1) + theirs);
        [layers.to_string()].into_iter().chain(cells).collect()
    };
    let header =
        ["Layers", "SoftHebb", "Hard competition", "The authors' random weights", "The fair control"];
    markdown(&header, (1..).zip(published).map(row))
}
