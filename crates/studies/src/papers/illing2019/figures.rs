//! The figures of the study.

use antihebb_plot::{Figure, Panel, Result};

use crate::harness::figures::{FigureData, Named};

/// The name and the label of each layer. The first three are random.
const LAYERS: [(&str, &str); 6] = [
    ("dense", "Dense"),
    ("local", "Local"),
    ("gabor", "Gabor"),
    ("pca", "PCA"),
    ("ica", "ICA"),
    ("sparse", "Sparse"),
];

pub(super) fn figures(data: FigureData) -> Vec<Result<Figure>> {
    [accuracy, course, random, learned].map(|draw| draw(data)).into()
}

fn accuracy(data: FigureData) -> Result<Figure> {
    let names = LAYERS.map(|(name, _)| format!("{name} accuracy"));
    let accuracies = labelled(&names);
    Ok(Figure::new(
        "accuracy",
        "Each seed of each layer. Dense and Local are random projections.",
        vec![data.seeds(&accuracies, "Test accuracy (%)", "Accuracy")?],
    ))
}

fn course(data: FigureData) -> Result<Figure> {
    let names = LAYERS.map(|(name, _)| format!("{name}-course"));
    let courses = labelled(&names);
    Ok(Figure::new(
        "course",
        "The read-outs as they learn.",
        vec![data.lines(&courses, ("Samples (millions)", "Test accuracy (%)"), "Learning")?],
    ))
}

fn random(data: FigureData) -> Result<Figure> {
    Ok(Figure::new("random", "The first fields of the random layers.", fields(data, &LAYERS[..3])?))
}

fn learned(data: FigureData) -> Result<Figure> {
    Ok(Figure::new(
        "learned",
        "The first fields of the learned layers, in which ten units share a patch.",
        fields(data, &LAYERS[3..])?,
    ))
}

/// Pairs the `names` of something that each layer has with the layers' labels.
fn labelled(names: &[String]) -> Vec<(&str, &str)> {
    names.iter().zip(LAYERS).map(|(name, (_, label))| (name.as_str(), label)).collect()
}

fn fields(data: FigureData, layers: Named) -> Result<Vec<Panel>> {
    layers.iter().map(|(name, title)| data.fields(&format!("{name}-fields"), title, 25, 288)).collect()
}
