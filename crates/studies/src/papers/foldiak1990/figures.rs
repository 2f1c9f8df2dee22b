//! The figures of the study.

use antihebb_plot::{Axis, Chart, Colour, Figure, Mosaic, Panel, Result, Series, Shading, first};
use ndarray::{Array2, Ix2, Ix3};

use crate::harness::figures::{FigureData, points, texts};

pub(super) fn figures(data: FigureData) -> Vec<Result<Figure>> {
    [line_fields, line_course, letter_fields, code_table, letter_course].map(|draw| draw(data)).into()
}

/// A panel for each stage of learning, all on one grey scale.
fn stages(
    data: FigureData,
    example: &str,
    column: &str,
    tile: (usize, usize),
    width: u32,
) -> Result<Vec<Panel>> {
    let fields = data.array::<Ix3>(&format!("{example}-fields"))?;
    let mosaic =
        Mosaic { tile, across: 4, shading: Shading::Between(0.0, fields.fold(0.0, |a, b| b.max(a))) };
    let counts = texts(data.table(&format!("{example}-stages"))?, column)?;
    let panel = |(fields, count)| mosaic.draw(fields)?.panel(&format!("{count} {column}"), width);
    fields.outer_iter().zip(counts).map(panel).collect()
}

fn line_fields(data: FigureData) -> Result<Figure> {
    Ok(Figure::new(
        "lines-fields",
        "The forward weights of the 16 units as they learn lines, from black (zero) to white. Compare the \
         paper's Figure 3.",
        stages(data, "lines", "patterns", (8, 8), 140)?,
    ))
}

fn line_course(data: FigureData) -> Result<Figure> {
    let found = points(data.table("lines-course")?, "patterns", "lines_found", 1.0)?;
    let chart =
        Chart::new(Axis::new("Patterns seen"), Axis::new("Distinct lines found").including([0.0, 16.0]))
            .with([Series::over_repeats("", Colour::Blue, found)]);
    let rival = data.array::<Ix2>("lines-winner-take-all-fields")?;
    let mosaic = |white| Mosaic { tile: (8, 8), across: 4, shading: Shading::Between(0.0, white) };
    Ok(Figure::new(
        "lines-course",
        "Lines that have a detector: the median, in a band from the worst seed to the best. Beside it, some \
         input patterns (the paper's Figure 2) and the fields of the winner-take-all network, which can signal \
         only one of them at a time.",
        vec![
            chart.panel("The course of learning")?,
            mosaic(1.0).draw(first(data.array("lines-patterns")?, 16))?.panel("Input patterns", 140)?,
            mosaic(rival.fold(0.0, |a, b| b.max(a))).draw(rival)?.panel("Winner-take-all", 140)?,
        ],
    ))
}

fn letter_fields(data: FigureData) -> Result<Figure> {
    Ok(Figure::new(
        "letters-fields",
        "The forward weights as the network learns letters, from black (zero) to white. Compare the paper's \
         Figure 4.",
        stages(data, "letters", "letters", (15, 8), 175)?,
    ))
}

fn code_table(data: FigureData) -> Result<Figure> {
    const ROWS: usize = 24;
    let codes = data.array::<Ix2>("letters-codes")?;
    let mut labels = texts(data.table("letters")?, "character")?;
    for label in labels.iter_mut().filter(|label| *label == " ") {
        *label = "space".into();
    }
    // Each bit is a square of 4x4, and silent ones are pale so that the grid shows.
    let mosaic = Mosaic { tile: (4, 4), across: codes.ncols(), shading: Shading::Between(1.0, -0.1) };
    let mut panels = Vec::new();
    for (part, (codes, labels)) in
        codes.axis_chunks_iter(ndarray::Axis(0), ROWS).zip(labels.chunks(ROWS)).enumerate()
    {
        let bits = Array2::from_shape_fn((codes.len(), 16), |(bit, _)| {
            codes[(bit / codes.ncols(), bit % codes.ncols())]
        });
        let title = format!("Ranks {} to {}", part * ROWS + 1, part * ROWS + labels.len());
        panels.push(mosaic.draw(bits.view())?.labelled_panel(&title, 237, labels)?);
    }
    Ok(Figure::new(
        "letters-code",
        "The code of each character after training, from the most frequent to the rarest. Each column is a \
         unit, black where it fires. Compare the paper's Table 1.",
        panels,
    ))
}

fn letter_course(data: FigureData) -> Result<Figure> {
    let course = data.table("letters-course")?;
    let panel = |title, column, label, paper: f64| {
        let mut series = Vec::new();
        for (index, (input, rows)) in course.groups("input").iter().enumerate() {
            series.push(Series::over_repeats(
                input,
                Colour::nth(index),
                points(rows, "letters", column, 100.0)?,
            ));
        }
        series.push(Series::line("paper", Colour::Black, [(0.0, paper), (8_000.0, paper)]).dashed());
        Chart::new(Axis::new("Letters seen"), Axis::new(label).including([0.0])).with(series).panel(title)
    };
    Ok(Figure::new(
        "letters-course",
        "What the code keeps and how redundant it is, for letters scaled to unit length (which the claims use) \
         and unscaled: medians, in bands over all seeds. The dashed lines are the paper's final values.",
        vec![
            panel("Information", "entropy_kept", "Entropy kept (%)", 97.0)?,
            panel("Redundancy", "redundancy", "Redundancy (%)", 39.0)?,
        ],
    ))
}
