//! How each benchmark's measures are named and written.

use antihebb_bench::compare::{Leaderboard, LeaderboardRow};

/// How a measure is written.
#[derive(Clone, Copy)]
pub(super) struct Format {
    pub(super) factor: f64,
    decimals: usize,
}

pub(super) const PERCENT: Format = Format { factor: 100.0, decimals: 1 };

const fn plain(decimals: usize) -> Format {
    Format { factor: 1.0, decimals }
}

impl Format {
    pub(super) fn text(self, value: f64) -> String {
        format!("{:.*}", self.decimals, self.factor * value)
    }

    pub(super) fn signed(self, value: f64) -> String {
        format!("{:+.*}", self.decimals, self.factor * value).replace('-', "−")
    }

    /// Returns the mean of `measure` in `row`, or a dash.
    pub(super) fn mean(self, row: &LeaderboardRow, measure: &str) -> String {
        row.value(measure).map_or("–".into(), |value| self.text(value))
    }

    /// Returns half the width of the interval of `measure` in `row`, or nothing.
    pub(super) fn margin(self, row: &LeaderboardRow, measure: &str) -> String {
        row.margin(measure).map_or(String::new(), |margin| format!(" ±{}", self.text(margin)))
    }
}

/// A measure that is shown and not ranked: its heading, its key and its format.
pub(super) type SideMeasure = (&'static str, &'static str, Format);

/// What a task is called, and what is shown of it.
pub(super) struct Column {
    name: &'static str,
    /// What its score is.
    pub(super) meaning: &'static str,
    /// The label of an axis of scores.
    pub(super) axis: &'static str,
    pub(super) format: Format,
    pub(super) beside: &'static [SideMeasure],
}

pub(super) const COSTS: [SideMeasure; 2] = [("Seconds", "seconds", plain(2)), ("MB", "megabytes", plain(1))];

const DIGITS: Column = Column {
    name: "MNIST",
    meaning: "Test accuracy of a logistic probe on the frozen code, in percent.",
    axis: "Accuracy (%)",
    format: PERCENT,
    beside: &[("1% labels", "accuracy_1", PERCENT)],
};

const MOVING_BARS: Column = Column {
    name: "Moving bars",
    meaning: "Invariance times selectivity of the code of bars that sweep in four orientations, from 0 to 1.",
    axis: "Invariance × selectivity",
    format: plain(2),
    beside: &[("Invariance", "invariance", plain(2)), ("Selectivity", "selectivity", plain(2))],
};

impl Column {
    /// Returns the column of the benchmark with the name `suite`.
    pub(super) fn of(suite: &str) -> Self {
        match suite.trim_end_matches("-small") {
            "bars" => Self {
                name: "Bars",
                meaning: "Lines found, of 16.",
                axis: "Lines found",
                format: plain(1),
                beside: &[],
            },
            "occlusion" => Self {
                name: "Occlusion",
                meaning: "Mean accuracy on digits that have lost 10 to 60% of their pixels, in percent.",
                beside: &[("Intact", "accuracy_0", PERCENT), ("At 60%", "accuracy_60", PERCENT)],
                ..DIGITS
            },
            "scenes" => Self {
                name: "Gabors",
                meaning: "Percent of the fields on natural scenes that a Gabor function fits. Beside it stands the \
                          distance of their shapes from macaque cells', if five or more fit.",
                axis: "Good fits (%)",
                format: Format { factor: 100.0, decimals: 0 },
                beside: &[("Macaque", "macaque", Format { factor: 1.0, decimals: 3 })],
            },
            "classify-fashion" => Self { name: "Fashion", ..DIGITS },
            "invariance" => MOVING_BARS,
            "invariance-scenes" => Self {
                name: "Drifting scenes",
                meaning: "Invariance times selectivity of the code of patches that drift over scenes, from 0 to 1.",
                ..MOVING_BARS
            },
            _ => DIGITS,
        }
    }

    /// Returns the name of `suite` with its number of units, such as "MNIST 100".
    pub(super) fn heading(leaderboard: &Leaderboard, suite: &str) -> String {
        let name = Self::of(suite).name;
        leaderboard.units(suite).map_or(name.into(), |units| format!("{name} {units}"))
    }
}
