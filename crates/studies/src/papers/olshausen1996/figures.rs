//! The figures of the study.

use antihebb_plot::{Figure, Result};

use crate::harness::figures::FigureData;

pub(super) fn figures(data: FigureData) -> Vec<Result<Figure>> {
    [planted, atoms, code, lca].map(|draw| draw(data)).into()
}

fn planted(data: FigureData) -> Result<Figure> {
    let row = |suffix: &'static str, word: &'static str| {
        ["pixels", "gratings", "gabors"]
            .map(move |kind| data.fields(&format!("{kind}-{suffix}"), &format!("{word} {kind}"), 64, 284))
    };
    let planted =
        row("planted", "Planted").into_iter().chain(row("fields", "Learned from")).collect::<Result<_>>()?;
    Ok(Figure::new(
        "planted",
        "Known atoms, and those that Sparsenet learns from their mixtures, in any order and with any sign.",
        planted,
    ))
}

fn atoms(data: FigureData) -> Result<Figure> {
    let atoms = vec![
        data.fields("sparsenet-fields", "Sparsenet", 169, 440)?,
        data.fields("pca-fields", "Principal components", 169, 440)?,
    ];
    Ok(Figure::new(
        "atoms",
        "The atoms that are learned from scenes, beside the null. Each is scaled to its own peak, with zero in grey.",
        atoms,
    ))
}

fn code(data: FigureData) -> Result<Figure> {
    let histograms = [("sparsenet-histogram", "Learned"), ("sparsenet-start-histogram", "Random start")];
    let code = vec![
        data.lines(&histograms, ("Coefficient", "Log₁₀ of the share in a bin"), "Coefficients")?,
        data.shapes("sparsenet-shapes", "Shapes of the good fits")?,
    ];
    Ok(Figure::new(
        "code",
        "The coefficients of fresh patches before and after learning, at equal variance, and the atoms' shapes.",
        code,
    ))
}

fn lca(data: FigureData) -> Result<Figure> {
    Ok(Figure::new(
        "lca",
        "The first atoms of the dictionary on which LCA's dynamics are checked.",
        vec![data.fields("lca-fields", "LCA", 169, 440)?],
    ))
}
