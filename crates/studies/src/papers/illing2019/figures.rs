//! The figures of the study.

use antihebb_plot::{Figure, Result};

use crate::harness::figures::{FigureData, Named};

pub(super) fn figures(data: FigureData) -> Result<Vec<Figure>> {
    let layers = [
        ("dense", "Dense"),
        ("local", "Local"),
        ("gabor", "Gabor"),
        ("pca", "PCA"),
        ("ica", "ICA"),
        ("sparse", "Sparse"),
    ];
    let fields = |layers: Named| {
        layers
            .iter()
            .map(|(name, title)| data.fields(&format!("{name}-fields"), title, 25, 288))
            .collect::<Result<_>>()
    };
    let names = ["accuracy", "course"].map(|suffix| {
        layers.map(|(name, _)| format!("{name}{}{suffix}", if suffix == "course" { '-' } else { ' ' }))
    });
    let [accuracies, courses] = names.each_ref().map(|names| {
        names.iter().zip(layers).map(|(name, (_, label))| (name.as_str(), label)).collect::<Vec<_>>()
    });
    Ok(vec![
        Figure::new(
            "accuracy",
            "Each seed of each layer. Dense and Local are random projections.",
            vec![data.seeds(&accuracies, "Test accuracy (%)", "Accuracy")?],
        ),
        Figure::new(
            "course",
            "The read-outs as they learn.",
            vec![data.lines(&courses, ("Samples (millions)", "Test accuracy (%)"), "Learning")?],
        ),
        Figure::new("random", "The first fields of the random layers.", fields(&layers[..3])?),
        Figure::new(
            "learned",
            "The first fields of the learned layers, in which ten units share a patch.",
            fields(&layers[3..])?,
        ),
    ])
}
