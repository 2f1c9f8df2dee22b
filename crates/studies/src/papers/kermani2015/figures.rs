//! The figures of the study.

use antihebb_plot::{Axis, Chart, Colour, Error, Figure, Mosaic, Panel, Result, Series, Shading, first};
use antihebb_training::Table;
use ndarray::{ArrayView1, ArrayView2, Axis as Along, Ix2, Ix3};

use crate::harness::figures::{FigureData, points, texts};

const METHODS: [&str; 4] = ["pcbc", "hnn", "nmfsc", "fastica"];

pub(super) fn figures(data: FigureData) -> Vec<Result<Figure>> {
    let all = [pictures, accuracy, competition, fields, forming, activity, stability, inhibition, scenes];
    all.iter().map(|draw| draw(data)).chain(data.has("accuracy-clothes").then(|| clothes(data))).collect()
}

fn clothes(data: FigureData) -> Result<Figure> {
    let panel = accuracy_panel(
        data.table("accuracy-clothes")?,
        &[&METHODS[..], &["raw"]].concat(),
        "28x28",
        "Fashion-MNIST",
    )?;
    Ok(Figure::new(
        "clothes",
        "The same methods and protocol on pictures of clothes. No claim rests on this.",
        vec![panel],
    ))
}

/// A method's name for the reader, and its colour in every chart.
fn style(method: &str) -> (&'static str, Colour) {
    match method {
        "pcbc" => ("PC/BC", Colour::Vermilion),
        "pcbc-off" => ("PC/BC, one iteration", Colour::Vermilion),
        "hnn" => ("HNN", Colour::Blue),
        "hnn-off" => ("HNN, no inhibition", Colour::Blue),
        "nmfsc" => ("NMFSC 0.85", Colour::Green),
        "nmfsc-0" => ("No constraint", Colour::Orange),
        "nmfsc-0.75" => ("0.75", Colour::Sky),
        "nmfsc-0.95" => ("0.95", Colour::Purple),
        "fastica" => ("FastICA", Colour::Orange),
        _ => ("Raw input", Colour::Black),
    }
}

fn kernels(across: usize) -> Mosaic {
    Mosaic::of_squares(144, across, Shading::Signed)
}

fn pictures(data: FigureData) -> Result<Figure> {
    let levels = data.array::<Ix3>("occluded-pictures")?;
    let mosaic = Mosaic::of_squares(784, 5, Shading::Between(0.0, 1.0));
    let mut panels = Vec::new();
    for (part, levels) in levels.axis_chunks_iter(Along(0), 5).enumerate() {
        let tiles = levels.permuted_axes([1, 0, 2]);
        let tiles =
            tiles.to_shape((tiles.len() / 784, 784)).map_err(|_| Error::missing("occluded-pictures"))?;
        panels.push(mosaic.draw(tiles.view())?.panel(&format!("{} to {}%", 25 * part, 25 * part + 20), 160)?);
    }
    let caption =
        "Test pictures as they lose their lit pixels, in steps of 5%. Compare the paper's Figure 1.";
    Ok(Figure::new("occluded-pictures", caption, panels))
}

fn forming(data: FigureData) -> Result<Figure> {
    let stages = data.array::<Ix3>("hnn-kernels")?;
    let counts = texts(data.table("hnn-stages")?, "samples")?;
    let panel = |(stage, count)| kernels(5).draw(first(stage, 25))?.panel(&format!("{count} pictures"), 190);
    let panels = stages.outer_iter().zip(counts).map(panel).collect::<Result<_>>()?;
    Ok(Figure::new(
        "hnn-forming",
        "The first 25 fields of the HNN as they form: ON weights minus OFF weights, with zero in grey and each \
         field scaled to its own peak.",
        panels,
    ))
}

fn accuracy_panel(table: &Table, methods: &[&str], place: &str, title: &str) -> Result<Panel> {
    let mut series = Vec::new();
    for method in methods {
        let rows = table.only("method", method);
        let mut shown = points(&rows.only("place", place), "occlusion_percent", "accuracy", 100.0)?;
        shown.extend(points(&rows.only("occlusion_percent", "0"), "occlusion_percent", "accuracy", 100.0)?);
        let (name, colour) = style(method);
        let line = Series::over_repeats(name, colour, shown);
        series.push(if method.ends_with("-off") || *method == "raw" { line.dashed() } else { line });
    }
    Chart::new(Axis::new("Occlusion (%)"), Axis::new("Accuracy (%)")).with(series).panel(title)
}

fn accuracy(data: FigureData) -> Result<Figure> {
    let methods = [&METHODS[..], &["raw"]].concat();
    Ok(Figure::new(
        "accuracy",
        "Accuracy of a linear classifier against occlusion: medians, in bands over all repeats, most of which are thinner \
         than their line. FastICA lies under raw input. Compare the paper's Figure 5.",
        vec![
            accuracy_panel(data.table("accuracy")?, &methods, "28x28", "Pixels lost at 28x28")?,
            accuracy_panel(data.table("accuracy")?, &methods, "12x12", "Pixels lost at 12x12")?,
        ],
    ))
}

fn competition(data: FigureData) -> Result<Figure> {
    Ok(Figure::new(
        "competition",
        "The same with competition switched off after training, and for NMFSC at four levels of sparseness. Compare the \
         paper's Figures 6 and 2.",
        vec![
            accuracy_panel(
                data.table("accuracy")?,
                &["pcbc", "pcbc-off", "hnn", "hnn-off", "raw"],
                "28x28",
                "With and without competition",
            )?,
            accuracy_panel(
                data.table("accuracy")?,
                &["nmfsc-0", "nmfsc-0.75", "nmfsc", "nmfsc-0.95", "raw"],
                "28x28",
                "NMFSC's sparseness",
            )?,
        ],
    ))
}

/// A method's kernels at the end of training.
fn learned<'a>(data: FigureData<'a>, method: &str) -> Result<ArrayView2<'a, f32>> {
    let stages = data.array::<Ix3>(&format!("{method}-kernels"))?;
    Ok(stages.index_axis_move(Along(0), stages.len_of(Along(0)) - 1))
}

fn fields(data: FigureData) -> Result<Figure> {
    let mut panels = Vec::new();
    for method in METHODS {
        let name = style(method).0;
        let by_dots = data.array(&format!("{method}-reverse-correlation"))?;
        panels.push(
            kernels(10).draw(first(learned(data, method)?, 100))?.panel(&format!("{name}: weights"), 387)?,
        );
        panels.push(
            kernels(10).draw(first(by_dots, 100))?.panel(&format!("{name}: reverse correlation"), 387)?,
        );
    }
    let caption = "The first 100 units of each method: ON weights minus OFF weights, and the mean of random-dot pictures weighted \
                   by the unit's response. Zero is grey, and each field is scaled to its own peak. Compare the paper's Figure 4.";
    Ok(Figure::new("fields", caption, panels))
}

fn activity(data: FigureData) -> Result<Figure> {
    let mut panels = Vec::new();
    for method in METHODS {
        let codes = data.array::<Ix3>(&format!("{method}-codes"))?;
        let (name, _) = style(method);
        let codes = codes.slice_axis(Along(1), (..codes.len_of(Along(1)).min(3)).into());
        for (picture, codes) in codes.axis_iter(Along(1)).enumerate() {
            // The three levels stand one above another, each scaled by the same peak.
            let peak = f64::from(codes.fold(f32::MIN_POSITIVE, |peak, rate| rate.abs().max(peak)));
            let trace = |(code, level): (ArrayView1<f32>, usize)| {
                let rates = code.iter().zip(0..).map(|(&rate, unit)| {
                    (f64::from(unit), 20.0 * level as f64 + 17.0 * f64::from(rate) / peak)
                });
                Series::line("", Colour::nth(level), rates).thin()
            };
            let chart = Chart::new(
                Axis::new("Unit"),
                Axis::new("Rate, at each occlusion (%)").including([0.0, 57.0]),
            )
            .small(215);
            panels.push(
                chart
                    .with(codes.outer_iter().zip(0..).map(trace))
                    .panel(&format!("{name}, picture {}", picture + 1))?,
            );
        }
    }
    let caption = "The codes of three test pictures at 0, 20 and 40% occlusion, drawn upward from those levels on one scale. \
                   Compare the paper's Figures 7 to 10.";
    Ok(Figure::new("activity", caption, panels))
}

fn stability(data: FigureData) -> Result<Figure> {
    let mut series = Vec::new();
    for method in METHODS {
        let (name, colour) = style(method);
        series.push(Series::over_repeats(
            name,
            colour,
            points(&data.table("stability")?.only("method", method), "occlusion_percent", "cosine", 1.0)?,
        ));
    }
    let chart =
        Chart::new(Axis::new("Occlusion (%)"), Axis::new("Mean cosine with the intact code")).with(series);
    let caption =
        "How far each code turns as its picture is occluded. The paper's Table 1 gives this at 20 and 40%.";
    Ok(Figure::new("stability", caption, vec![chart.panel("Stability of the code")?]))
}

fn scenes(data: FigureData) -> Result<Figure> {
    let panel = kernels(10)
        .draw(first(data.array("hnn-scene-kernels")?, 100))?
        .panel("HNN on natural scenes", 387)?;
    Ok(Figure::new(
        "hnn-scenes",
        "The first 100 fields that the HNN learns from natural scenes. Compare the paper's Figure 3.",
        vec![panel],
    ))
}

fn inhibition(data: FigureData) -> Result<Figure> {
    let fields = learned(data, "hnn")?;
    let lateral = data.array::<Ix2>("hnn-lateral")?;
    if lateral.dim() != (fields.nrows(), fields.nrows()) || fields.nrows() <= 10 {
        return Err(Error::missing("hnn-lateral"));
    }
    let mut shown = Vec::new();
    for (sender, weights) in first(lateral, 10).outer_iter().enumerate() {
        let mut receivers: Vec<_> = (0..weights.len()).filter(|&unit| unit != sender).collect();
        receivers.sort_by(|&a, &b| weights[b].total_cmp(&weights[a]));
        // Ranks that double, since the first few weights hold most of the inhibition.
        let ranks = [1, 2, 3, 4, 8, 16, 32, 64, 128, 256];
        shown.extend(ranks.map(|rank| receivers[receivers.len().min(rank) - 1]));
    }
    let profile = data.table("inhibition")?;
    let profile =
        Series::over_repeats("", Colour::Blue, points(profile, "field_cosine", "lateral_weight", 1.0)?);
    let chart =
        Chart::new(Axis::new("Cosine of the two fields"), Axis::new("Mean lateral weight")).small(262);
    Ok(Figure::new(
        "selective-inhibition",
        "The first ten units of the HNN, and in the same row the units that each inhibits most: ranks 1, 2, 3, \
         4, 8, 16, 32, 64, 128 and 256. The chart covers all pairs. Compare the paper's Figure 11.",
        vec![
            kernels(1).draw(first(fields, 10))?.panel("Unit", 24)?,
            kernels(10)
                .draw(fields.select(Along(0), &shown).view())?
                .panel("Its targets, strongest first", 258)?,
            chart.with([profile]).panel("Inhibition and similarity")?,
        ],
    ))
}
