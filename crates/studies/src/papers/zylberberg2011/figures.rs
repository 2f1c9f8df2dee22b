//! The figures of the study.

use antihebb_plot::gabors::shape_plane_to;
use antihebb_plot::{Axis, Chart, Figure, Result, Series};

use crate::harness::figures::FigureData;

pub(super) fn figures(data: FigureData) -> Vec<Result<Figure>> {
    [fields, shapes, rates, inhibition].map(|draw| draw(data)).into()
}

fn fields(data: FigureData) -> Result<Figure> {
    let fields = vec![
        data.fields("sailnet-fields", "SAILnet", 169, 440)?,
        data.fields("fastica-fields", "FastICA", 169, 440)?,
    ];
    Ok(Figure::new("fields", "The first fields, each scaled to its own peak with zero in grey.", fields))
}

fn shapes(data: FigureData) -> Result<Figure> {
    let shapes =
        [("macaque-shapes", "Macaque"), ("sailnet-shapes", "SAILnet"), ("fastica-shapes", "FastICA")];
    let mut reach = [1.0; 2];
    for ((name, _), axis) in shapes.iter().flat_map(|shapes| [(shapes, 0), (shapes, 1)]) {
        reach[axis] = data.column(name, axis)?.into_iter().fold(reach[axis], f64::max);
    }
    let plane = |&(name, title): &(&str, &str)| {
        shape_plane_to(reach).with(data.series(&[(name, "")], Series::dots)?).panel(title)
    };
    Ok(Figure::new(
        "shapes",
        "The shapes of the good fits. Blobs lie near the origin, and edges near the upright axis.",
        shapes.iter().map(plane).collect::<Result<_>>()?,
    ))
}

fn rates(data: FigureData) -> Result<Figure> {
    let mut rates = Vec::new();
    if data.has("sailnet-learning-rates") {
        rates.push(data.histogram("sailnet-learning-rates", "Spikes for a patch", "While learning")?);
    }
    rates.push(data.histogram("sailnet-rates", "Spikes for a patch", "After learning has stopped")?);
    Ok(Figure::new("rates", "Each unit's mean count on fresh patches. The goal is 0.05.", rates))
}

fn inhibition(data: FigureData) -> Result<Figure> {
    let inhibition = Chart::new(Axis::new("Product of the two fields"), Axis::new("Lateral weight"))
        .with(data.series(&[("sailnet-inhibition", "")], Series::dots)?);
    Ok(Figure::new(
        "inhibition",
        "About 2,000 of the pairs whose fields overlap positively.",
        vec![inhibition.panel("Inhibition and overlap")?],
    ))
}
