//! The figures of the study.

use antihebb_plot::{Figure, Result};

use crate::harness::figures::FigureData;

pub(super) fn figures(data: FigureData) -> Vec<Result<Figure>> {
    [fields, norms, example, head].map(|draw| draw(data)).into()
}

fn fields(data: FigureData) -> Result<Figure> {
    Ok(Figure::new(
        "fields",
        "The first rows of the large layer. Negative weights are dark, and zero is grey.",
        vec![data.fields("network-fields", "Rows", 100, 578)?],
    ))
}

fn norms(data: FigureData) -> Result<Figure> {
    Ok(Figure::new(
        "norms",
        "The norms of its rows, which start near 11.",
        vec![data.histogram("network-norms", "3-norm", "Norms")?],
    ))
}

fn example(data: FigureData) -> Result<Figure> {
    let example = vec![
        data.fields("repelled-fields", "With the anti-Hebbian term", 49, 404)?,
        data.fields("unrepelled-fields", "Without it", 49, 404)?,
    ];
    Ok(Figure::new("example", "The authors' small example.", example))
}

fn head(data: FigureData) -> Result<Figure> {
    let heads = [("learned-course", "Learned rows"), ("random-course", "Random rows")];
    Ok(Figure::new(
        "head",
        "The head's accuracy as it learns.",
        vec![data.lines(&heads, ("Epoch", "Test accuracy (%)"), "Head")?],
    ))
}
