//! The comparison's one table.

use antihebb_bench::compare::{Leaderboard, LeaderboardRow};
use maud::{Markup, html};
use serde_json::{Value, json};

pub(super) struct Column {
    pub(super) heading: &'static str,
    pub(super) suite: &'static str,
    pub(super) measure: &'static str,
    pub(super) meaning: &'static str,
    pub(super) axis: &'static str,
    pub(super) factor: f64,
    decimals: usize,
    is_gain: bool,
}

const fn percent(
    heading: &'static str,
    suite: &'static str,
    measure: &'static str,
    meaning: &'static str,
) -> Column {
    Column {
        heading,
        suite,
        measure,
        meaning,
        axis: "Accuracy (%)",
        factor: 100.0,
        decimals: 1,
        is_gain: true,
    }
}

const fn cost(
    heading: &'static str,
    measure: &'static str,
    meaning: &'static str,
    decimals: usize,
) -> Column {
    Column { factor: 1.0, decimals, is_gain: false, ..percent(heading, "classify", measure, meaning) }
}

pub(super) const COLUMNS: &[Column] = &[
    Column {
        axis: "Lines found",
        factor: 1.0,
        ..percent("Bars", "bars", "found", "Lines found, of 16. Ranked.")
    },
    percent(
        "Occlusion",
        "occlusion",
        "robustness",
        "Mean accuracy on digits that have lost 10 to 60% of their pixels. Ranked.",
    ),
    Column {
        decimals: 0,
        ..percent(
            "Gabors",
            "scenes",
            "good_fits",
            "Percent of the fields on scenes that a Gabor function fits.",
        )
    },
    Column {
        suite: "scenes",
        axis: "Distance (less is nearer)",
        ..cost(
            "Macaque",
            "macaque",
            "The distance of their shapes from macaque cells', if there are five or more. Ranked.",
            3,
        )
    },
    percent("MNIST", "classify", "accuracy", "Test accuracy of a logistic probe on the frozen code. Ranked."),
    percent("1% labels", "classify", "accuracy_1", "The same with a hundredth of the labels."),
    percent("Fashion", "classify-fashion", "accuracy", "The same with all labels on Fashion-MNIST. Ranked."),
    cost("Seconds", "seconds", "Training on MNIST, on one thread.", 2),
    cost("MB", "megabytes", "The most memory that this held beside its input.", 1),
];

impl Column {
    /// The mean and its margin, which a cost does without.
    pub(super) fn text(&self, row: Option<&LeaderboardRow>) -> (String, String) {
        let written = |value: f64| format!("{:.*}", self.decimals, self.factor * value);
        let is_cost = ["seconds", "megabytes"].contains(&self.measure);
        let margin = row.and_then(|row| row.margin(self.measure)).filter(|_| !is_cost);
        let mark = if row.is_some_and(LeaderboardRow::is_unsettled) && !is_cost { "†" } else { "" };
        (
            row.and_then(|row| row.value(self.measure)).map_or("–".into(), |value| written(value) + mark),
            margin.map_or(String::new(), |margin| format!(" ±{}", written(margin))),
        )
    }
}

fn rank(rank: f64) -> String {
    if rank.is_finite() { format!("{rank:.1}") } else { "–".into() }
}

/// The headings, and then a row for each model from the best.
pub fn compare_table(leaderboard: &Leaderboard) -> Vec<Vec<String>> {
    let headings = ["Model", "Mean rank"].into_iter().chain(COLUMNS.iter().map(|column| column.heading));
    let row = |(model, mean): (&str, f64)| {
        let cells = COLUMNS.iter().map(|column| column.text(leaderboard.get(model, column.suite)).0);
        [model.into(), rank(mean)].into_iter().chain(cells).collect()
    };
    [headings.map(String::from).collect()]
        .into_iter()
        .chain(leaderboard.ranking().into_iter().map(row))
        .collect()
}

/// With the rows that were measured here marked, if it `has_shipped` ones.
pub(super) fn sortable(leaderboard: &Leaderboard, has_shipped: bool) -> Markup {
    let keys = |model: &str, mean: f64, place: usize| {
        let values = COLUMNS.iter().map(|column| {
            json!(leaderboard.get(model, column.suite).and_then(|row| row.value(column.measure)))
        });
        [json!(place), json!(model), json!(mean)].into_iter().chain(values).collect::<Value>().to_string()
    };
    let is_own =
        |model: &str| leaderboard.rows.iter().any(|row| row.model == model && row.shipped_with.is_none());
    let headings = [("#", false), ("Model", false), ("Mean rank", false)];
    html! { div.scroll { table.leaderboard {
        thead { tr {
            @for (heading, is_gain) in headings.into_iter().chain(COLUMNS.iter().map(|column| (column.heading, column.is_gain))) {
                th data-best=(if is_gain { "descending" } else { "ascending" }) { button { (heading) } }
            }
        } }
        tbody { @for ((model, mean), place) in leaderboard.ranking().into_iter().zip(1..) {
            tr.own[has_shipped && is_own(model)] data-keys=(keys(model, mean, place)) {
                td { (place) } th { (model) } td { (rank(mean)) }
                @for columns in COLUMNS.chunk_by(|a, b| a.suite == b.suite) {
                    @let row = leaderboard.get(model, columns[0].suite);
                    @if let Some(error) = row.and_then(|row| row.error.as_ref()).filter(|_| columns[0].measure != "seconds") {
                        td.why colspan=(columns.len()) { (error) }
                    } @else {
                        @for (value, margin) in columns.iter().map(|column| column.text(row)) { td { (value) small { (margin) } } }
                    }
                }
            }
        } }
    } } }
}
