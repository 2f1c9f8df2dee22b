//! The figures of the study.

use antihebb_plot::{Axis, Chart, Colour, Figure, Mosaic, Panel, Result, Series, Shading, first, graph};
use ndarray::Ix2;

use crate::harness::figures::{FigureData, numbers, points};

const NETWORKS: [(&str, &str, Colour); 2] =
    [("traditional", "Traditional", Colour::Blue), ("growth", "Growth", Colour::Vermilion)];

pub(super) fn figures(data: FigureData) -> Vec<Result<Figure>> {
    [one_filter, filters, geometry, uneven_rates, diagnostics, robustness].map(|draw| draw(data)).into()
}

/// A panel for each network under each of `conditions`, from the run's name and a title.
fn panels(conditions: &[(&str, u32)], draw: impl Fn(&str, &str) -> Result<Panel>) -> Result<Vec<Panel>> {
    let title = |label: &str, disturbance: &str, level: u32| {
        if level == 0 { label.into() } else { format!("{label}, {disturbance} ±{level}%") }
    };
    let runs =
        NETWORKS.iter().flat_map(|network| conditions.iter().map(move |condition| (network, condition)));
    runs.map(|((network, label, _), (disturbance, level))| {
        draw(&format!("{network}-{disturbance}-{level}"), &title(label, disturbance, *level))
    })
    .collect()
}

fn one_filter(data: FigureData) -> Result<Figure> {
    let mut all = panels(&[("none", 0)], |run, title| {
        let field = first(data.array::<Ix2>(&format!("{run}-forward"))?, 1);
        Mosaic::of_squares(400, 1, Shading::Between(0.0, field.fold(0.0, |peak, weight| weight.max(peak))))
            .draw(field)?
            .panel(title, 200)
    })?;
    let cut = both(
        "Through the peak",
        (Axis::new("Pixels from the peak"), Axis::new("Weight")),
        |network, label, colour| {
            let field = data.array::<Ix2>(&format!("{network}-none-0-forward"))?.row(0).to_vec();
            let peak = (0..field.len()).max_by(|&a, &b| field[a].total_cmp(&field[b])).unwrap_or(0);
            let row = field.iter().enumerate().skip(peak / 20 * 20).take(20);
            Ok(Series::line(
                label,
                colour,
                row.map(|(pixel, &weight)| (pixel as f64 - peak as f64, weight.into())),
            ))
        },
    );
    all.push(cut?);
    Ok(Figure::new(
        "one-filter",
        "The first unit's filter in each network. Compare the paper's Figure 3.",
        all,
    ))
}

fn filters(data: FigureData) -> Result<Figure> {
    let panel = |run: &str, title: &str| {
        let fields = data.array::<Ix2>(&format!("{run}-forward"))?;
        Mosaic::of_squares(400, 6, Shading::Between(0.0, fields.fold(0.0, |peak, weight| weight.max(peak))))
            .draw(fields)?
            .panel(title, 250)
    };
    let caption = "The 24 filters, from black (zero) to white, as the units' largest outputs grow uneven. The runs share their start and \
                   their discs. Compare the paper's Figures 4 and 5.";
    Ok(Figure::new(
        "filters",
        caption,
        panels(&[("none", 0), ("saturation", 20), ("saturation", 80)], panel)?,
    ))
}

/// A run's fields as circles, joined by its `weights`.
fn map(data: FigureData, run: &str, weights: &str, title: &str) -> Result<Panel> {
    let units = data.table("units")?.only("run", run);
    let weights = data.array::<Ix2>(&format!("{run}-{weights}"))?;
    let places = points(&units, "x", "y", 1.0)?.into_iter().zip(numbers(&units, "radius")?);
    let discs: Vec<_> = numbers(&units, "unit")?
        .into_iter()
        .zip(places)
        .map(|(unit, ((x, y), radius))| (unit as usize, [x, y, radius]))
        .collect();
    Ok(graph(title, &discs, weights, 20.0))
}

fn geometry(data: FigureData) -> Result<Figure> {
    let conditions = [("none", 0), ("saturation", 20), ("saturation", 45), ("saturation", 80)];
    let mut all = panels(&conditions, |run, title| map(data, run, "lateral", title))?;
    if data.has("growth-none-0-effects") {
        all.push(map(data, "growth-none-0", "effects", "Growth, by effect S2(w)")?);
    }
    let caption = "Each field as a circle at its centre, joined to others by the lateral weights above a tenth of the largest. Thicker is \
                   stronger. Compare the paper's Figures 6 and 7.";
    Ok(Figure::new("geometry", caption, all))
}

fn uneven_rates(data: FigureData) -> Result<Figure> {
    let all = panels(&[("lateral", 20), ("lateral", 45), ("lateral", 80)], |run, title| {
        map(data, run, "lateral", title)
    })?;
    Ok(Figure::new(
        "uneven-rates",
        "The same as the lateral learning rates grow uneven. Compare the paper's Figure 10.",
        all,
    ))
}

/// A chart with a series for each network.
fn both(
    title: &str,
    (x, y): (Axis, Axis),
    series: impl Fn(&str, &str, Colour) -> Result<Series>,
) -> Result<Panel> {
    let series = NETWORKS
        .iter()
        .map(|(network, label, colour)| series(network, label, *colour))
        .collect::<Result<Vec<_>>>()?;
    Chart::new(x, y).small(230).with(series).panel(title)
}

fn diagnostics(data: FigureData) -> Result<Figure> {
    let ranked = |mut values: Vec<f64>| {
        values.sort_by(f64::total_cmp);
        (1..).map(f64::from).zip(values)
    };
    let units = data.table("units")?;
    let pairs = data.table("pairs")?;
    let axes = |x, y| (Axis::new(x), Axis::new(y));
    let against_weight = |column| {
        move |network: &str, label: &str, colour| {
            Ok(Series::dots(label, colour, points(&pairs.only("network", network), "weight", column, 1.0)?))
        }
    };
    Ok(Figure::new(
        "diagnostics",
        "The undisturbed networks: their radii and lateral weights in order, and each pair's overlap and distance against its weight. \
         Compare the paper's Figures 8 and 9.",
        vec![
            both("Radii", axes("Rank", "Radius (pixels)"), |network, label, colour| {
                Ok(Series::line(
                    label,
                    colour,
                    ranked(numbers(&units.only("run", &format!("{network}-none-0")), "radius")?),
                ))
            })?,
            both("Lateral weights", axes("Rank", "Weight"), |network, label, colour| {
                Ok(Series::line(label, colour, ranked(numbers(&pairs.only("network", network), "weight")?)))
            })?,
            both("Overlap", axes("Lateral weight", "Overlap of the fields"), against_weight("overlap"))?,
            both("Distance", axes("Lateral weight", "Distance (pixels)"), against_weight("distance"))?,
        ],
    ))
}

fn robustness(data: FigureData) -> Result<Figure> {
    let runs = data.table("runs")?;
    let panel = |(disturbance, title): (&str, &str)| {
        both(
            title,
            (Axis::new("Disturbance (± %)"), Axis::new("Quality").including([0.5, 1.0])),
            |network, label, colour| {
                let of = |disturbance| {
                    points(
                        &runs.only("network", network).only("disturbance", disturbance),
                        "percent",
                        "quality",
                        1.0,
                    )
                };
                Ok(Series::over_repeats(label, colour, [of("none")?, of(disturbance)?].concat()))
            },
        )
    };
    let all = [
        ("saturation", "Saturation"),
        ("noise", "Input noise"),
        ("threshold", "Thresholds"),
        ("lateral", "Lateral rate, β"),
        ("forward", "Forward rate, α"),
    ];
    Ok(Figure::new(
        "robustness",
        "Quality against each disturbance: medians, in bands over all seeds.",
        all.into_iter().map(panel).collect::<Result<_>>()?,
    ))
}
