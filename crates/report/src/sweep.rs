//! The plot of a sweep.

use std::collections::BTreeMap;

use antihebb_bench::sweep::Sweep;
use antihebb_plot::{Axis, Chart, Colour, Figure, Panel, Series};
use antihebb_training::Table;

use crate::Result;
use crate::columns::{numbers, texts};

/// The most lines that colours can tell apart.
const NAMED_LINES: usize = 7;

/// An SVG file of the suite's two main measures against each parameter, from the `table` of [`Sweep::run`].
pub fn sweep_picture(sweep: &Sweep, table: &Table) -> Result<String> {
    let seed = ["seed".into()];
    let keys = if sweep.keys().is_empty() { &seed } else { sweep.keys() };
    let mut panels = Vec::new();
    for key in keys {
        for measure in sweep.suite().headlines() {
            panels.push(panel(table, keys, key, measure)?);
        }
    }
    let caption = "Along each line one parameter changes and the others stay. Lines are medians over seeds, in bands that span them all.";
    Ok(Figure::new("sweep", caption, panels).svg())
}

fn panel(table: &Table, keys: &[String], key: &String, measure: &str) -> Result<Panel> {
    let column = |key: &String| -> Result<Vec<String>> {
        Ok(texts(table, key)?
            .into_iter()
            .map(|text| if text.is_empty() { "none".into() } else { text })
            .collect())
    };
    let settings = column(key)?;
    let mut steps: Vec<&String> = Vec::new();
    for setting in &settings {
        if !steps.contains(&setting) {
            steps.push(setting);
        }
    }
    let size = |step: &String| step.parse().unwrap_or(f64::NEG_INFINITY);
    steps.sort_by(|a, b| size(a).total_cmp(&size(b)));

    let others = keys
        .iter()
        .filter(|other| *other != key)
        .map(|other| Ok((other, column(other)?)))
        .collect::<Result<Vec<_>>>()?;
    let mut lines: BTreeMap<Vec<String>, Vec<_>> = BTreeMap::new();
    for (row, (setting, value)) in settings.iter().zip(numbers(table, measure)?).enumerate() {
        let step = steps.iter().position(|step| *step == setting).unwrap_or_default();
        let fixed = others.iter().map(|(other, values)| format!("{other} {}", values[row])).collect();
        lines.entry(fixed).or_default().push((step as f64, value));
    }
    lines.retain(|_, points| steps.len() == 1 || points.iter().any(|point| point.0 != points[0].0));
    let series = lines.iter().enumerate().map(|(index, (fixed, points))| {
        if lines.len() > NAMED_LINES {
            return Series::over_repeats("", Colour::Blue, points.clone()).thin();
        }
        let telling = fixed.iter().filter(|setting| lines.keys().any(|other| !other.contains(setting)));
        Series::over_repeats(
            &telling.cloned().collect::<Vec<_>>().join(", "),
            Colour::nth(index),
            points.clone(),
        )
    });
    let chart = Chart::new(Axis::named(key, steps.into_iter().cloned().collect()), Axis::new(measure));
    chart.with(series).panel(&format!("{measure} against {key}"))
}
