//! The measures of a summary, as a table and as JSON.

use antihebb_metrics::analysis::{Analysis, GaborFits, Similarity, Summary};
use antihebb_plot::number;
use serde_json::{Value, json};

use super::names::short_names;

/// The summary of a code, under the name of its file.
pub type NamedSummary = (String, Analysis<Summary>);

/// Picks one number out of a summary.
pub(super) type Reading = fn(&Summary) -> Option<f64>;

const NO_CHANCE: Reading = |_| None;

/// Each measure's name, its value and its chance level.
pub(super) const MEASURES: [(&str, Reading, Reading); 21] = [
    ("Dead units", |code| Some(code.survey.dead.len() as f64), NO_CHANCE),
    ("Share of rates that are not zero", |code| Some(code.activity), NO_CHANCE),
    (
        "Participation ratio",
        |code| code.dimensionality.as_ref()?.participation_ratio,
        |code| code.dimensionality.as_ref()?.chance,
    ),
    (
        "Components for 90%, at least",
        |code| Some(code.dimensionality.as_ref()?.plain.components_90 as f64),
        NO_CHANCE,
    ),
    ("Intrinsic dimension, at least", |code| code.dimensionality.as_ref()?.plain.intrinsic, NO_CHANCE),
    (
        "Population sparseness (Hoyer)",
        |code| code.sparseness.hoyer.population.mean,
        |code| code.chance.population.hoyer,
    ),
    (
        "Lifetime sparseness (Hoyer)",
        |code| code.sparseness.hoyer.lifetime.mean,
        |code| code.chance.lifetime.hoyer,
    ),
    (
        "Population sparseness (Treves-Rolls)",
        |code| code.sparseness.treves_rolls.population.mean,
        |code| code.chance.population.treves_rolls,
    ),
    (
        "Lifetime sparseness (Treves-Rolls)",
        |code| code.sparseness.treves_rolls.lifetime.mean,
        |code| code.chance.lifetime.treves_rolls,
    ),
    (
        "Population kurtosis (excess)",
        |code| code.kurtosis.population.mean,
        |code| code.chance.population.kurtosis,
    ),
    ("Lifetime kurtosis (excess)", |code| code.kurtosis.lifetime.mean, |code| code.chance.lifetime.kurtosis),
    ("Mean absolute correlation", |code| code.correlation, |code| code.chance.correlation),
    (
        "Mean mutual information (nats)",
        |code| code.information.as_ref()?.mean,
        |code| code.chance.information,
    ),
    (
        "Variance of conditional variances",
        |code| code.conditional_variance,
        |code| code.chance.conditional_variance,
    ),
    // Unrelated bits have the sum of their entropies, and no redundancy.
    (
        "Entropy of on/off words (bits)",
        |code| code.redundancy.as_ref()?.entropy,
        |code| Some(code.redundancy.as_ref()?.bit_entropy),
    ),
    ("Sum of bit entropies (bits)", |code| Some(code.redundancy.as_ref()?.bit_entropy), NO_CHANCE),
    ("Redundancy", |code| code.redundancy.as_ref()?.redundancy, |_| Some(0.0)),
    ("Variance-distribution", |code| code.dispersal.as_ref()?.variance_distribution, NO_CHANCE),
    ("Variance-mean", |code| code.dispersal.as_ref()?.variance_mean, |code| code.chance.variance_mean),
    ("Mean cosine of two codes", |code| code.template_match?.cosine, |code| code.template_match?.chance),
    // This is the cosine over its own chance level.
    ("Normalised template match", |code| code.template_match?.normalised, |_| Some(1.0)),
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
    for (name, of, _) in MEASURES {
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
        "dimensionality": found.dimensionality,
        "chance": found.chance,
        "paired_units": found.paired.len(),
        "correlation": { "mean_absolute": found.correlation },
        "mi": information,
        "conditional": { "variance": found.conditional_variance },
    })
}

/// Returns the summaries of several `codes` and their `similarity`, with the numbers of samples and of units if all have
/// the same.
pub fn summaries_json(codes: &[NamedSummary], similarity: Option<&Similarity>) -> Value {
    let shared = |count: fn(&Analysis<Summary>) -> usize| {
        let first = count(&codes.first()?.1);
        codes.iter().all(|(_, code)| count(code) == first).then_some(first)
    };
    let named = |(name, found): &NamedSummary| {
        let mut fields = measures_json(found);
        fields["file"] = name.as_str().into();
        fields
    };
    json!({
        "samples": shared(|code| code.samples),
        "units": shared(|code| code.units),
        "files": Vec::from_iter(codes.iter().map(named)),
        "similarity": similarity,
    })
}

/// Leaves out the values of single samples and units, which each measure's own command gives.
fn drop_values(value: &mut Value) {
    if let Some(fields) = value.as_object_mut() {
        fields.shift_remove("values");
        fields.values_mut().for_each(drop_values);
    }
}

/// Returns the headings, and a row for every two codes with each measure and its interval.
pub fn similarity_table(found: &Similarity) -> Vec<Vec<String>> {
    let mut rows = vec![
        ["Code", "Other code", "CKA", "RSA", "Procrustes", "Procrustes by chance"].map(String::from).into(),
    ];
    let names = short_names(&Vec::from_iter(found.codes.iter().map(String::as_str)));
    for (own, name) in names.iter().enumerate() {
        for (other, other_name) in names.iter().enumerate().skip(own + 1) {
            let mut row = vec![name.clone(), other_name.clone()];
            for (values, intervals) in [
                (&found.cka, &found.intervals.cka),
                (&found.rsa, &found.intervals.rsa),
                (&found.procrustes, &found.intervals.procrustes),
            ] {
                row.push(match (values[own][other], intervals[own][other]) {
                    (Some(value), Some([low, high])) => format!("{value:.3} ({low:.3} to {high:.3})"),
                    (value, _) => number(value),
                });
            }
            row.push(
                found.procrustes_chance[own][other].map_or(number(None), |chance| format!("{chance:.3}")),
            );
            rows.push(row);
        }
    }
    rows
}

/// Returns the matrix of CKA, under a row of headings.
pub fn cka_table(found: &Similarity) -> Vec<Vec<String>> {
    let names = short_names(&Vec::from_iter(found.codes.iter().map(String::as_str)));
    let mut rows = vec![[&["CKA".to_owned()], &names[..]].concat()];
    for (name, values) in names.into_iter().zip(&found.cka) {
        let cells = values.iter().map(|value| value.map_or(number(None), |value| format!("{value:.3}")));
        rows.push([name].into_iter().chain(cells).collect());
    }
    rows
}
