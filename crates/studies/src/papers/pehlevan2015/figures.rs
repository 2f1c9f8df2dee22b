//! The figures of the study.

use antihebb_plot::{Figure, Mosaic, Result, Shading};
use ndarray::Ix2;

use crate::harness::figures::FigureData;

pub(super) fn figures(data: FigureData) -> Result<Vec<Figure>> {
    let race =
        [("psp-course", "PSP"), ("oja-course", "Oja's subspace rule"), ("sanger-course", "Sanger's rule")];
    let matrix = |name, title, width| {
        Mosaic::single(data.array::<Ix2>(name)?, Shading::Between(1.0, 0.0))?.panel(title, width)
    };
    let clusters =
        vec![matrix("clusters-start", "Before learning", 400)?, matrix("clusters-agreement", "After", 400)?];
    Ok(vec![
        Figure::new(
            "race",
            "Each rule at its best schedule, until its error is under 0.1.",
            vec![data.lines(&race, ("Samples", "Subspace error"), "The race")?],
        ),
        Figure::new(
            "products",
            "The products of PSP's filters with each other, from 0 in white to 1 in black.",
            vec![matrix("default-products", "Filters", 250)?],
        ),
        Figure::new(
            "clusters",
            "NSM's codes of ten samples of each cluster: a row for each unit, from 0 in white to 1 in black.",
            clusters,
        ),
        Figure::new(
            "fields",
            "NSM's fields on scenes, and the shapes of the good fits.",
            vec![data.fields("nsm-fields", "Fields", 144, 465)?, data.shapes("nsm-shapes", "Shapes")?],
        ),
    ])
}
