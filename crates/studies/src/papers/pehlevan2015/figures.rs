//! The figures of the study.

use antihebb_plot::{Figure, Mosaic, Panel, Result, Shading};
use ndarray::Ix2;

use crate::harness::figures::FigureData;

pub(super) fn figures(data: FigureData) -> Vec<Result<Figure>> {
    [race, products, clusters, fields].map(|draw| draw(data)).into()
}

fn race(data: FigureData) -> Result<Figure> {
    let race =
        [("psp-course", "PSP"), ("oja-course", "Oja's subspace rule"), ("sanger-course", "Sanger's rule")];
    Ok(Figure::new(
        "race",
        "Each rule at its best schedule, until its error is under 0.1.",
        vec![data.lines(&race, ("Samples", "Subspace error"), "The race")?],
    ))
}

fn products(data: FigureData) -> Result<Figure> {
    Ok(Figure::new(
        "products",
        "The products of PSP's filters with each other, from 0 in white to 1 in black.",
        vec![matrix(data, "default-products", "Filters", 250)?],
    ))
}

fn clusters(data: FigureData) -> Result<Figure> {
    let clusters = vec![
        matrix(data, "clusters-start", "Before learning", 400)?,
        matrix(data, "clusters-agreement", "After", 400)?,
    ];
    Ok(Figure::new(
        "clusters",
        "NSM's codes of ten samples of each cluster: a row for each unit, from 0 in white to 1 in black.",
        clusters,
    ))
}

fn fields(data: FigureData) -> Result<Figure> {
    Ok(Figure::new(
        "fields",
        "NSM's fields on scenes, and the shapes of the good fits.",
        vec![data.fields("nsm-fields", "Fields", 144, 465)?, data.shapes("nsm-shapes", "Shapes")?],
    ))
}

/// Draws an array whose values run from 0 in white to 1 in black.
fn matrix(data: FigureData, name: &str, title: &str, width: u32) -> Result<Panel> {
    Mosaic::single(data.array::<Ix2>(name)?, Shading::Between(1.0, 0.0))?.panel(title, width)
}
