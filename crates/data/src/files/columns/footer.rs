//! Rows of statistics or notes below the samples.

use ndarray::s;

use super::frame::Frame;
use super::names::summary;
use crate::Error;

/// A footer is never longer.
const LONGEST: usize = 30;

impl Frame {
    /// The rows at the end that say in words that they are no samples.
    pub(in crate::files) fn named_footer(&self) -> usize {
        let (height, width) = self.grid.dim();
        let words = |row: usize| (0..width).filter_map(move |column| Some((column, self.word(row, column)?)));
        // The rows of a note, and those named like a statistic; whether that is sure.
        let judge = |row: usize| {
            let is_misplaced = |column: usize| !self.is_wordy(column);
            if self.grid.row(row).iter().all(|value| value.is_nan()) {
                let mut sentences = words(row).filter(|(_, word)| word.starts_with(char::is_alphabetic));
                if sentences.any(|(column, word)| is_misplaced(column) || word.contains(' ')) {
                    return Some(true);
                }
            }
            let is_new = |column: usize, word: &str| {
                self.words[column].iter().filter(|other| other.1 == word).count() == 1
            };
            let named = words(row).filter(|&(column, word)| is_new(column, word));
            named.filter_map(|(column, word)| Some(summary(word)? || is_misplaced(column))).max()
        };
        let run: Vec<_> = (1..height).rev().take(LONGEST).map_while(judge).collect();
        let is_footer = |&rows: &usize| {
            run[rows - 1] || run[..rows].contains(&true) || self.statistic_at(height - rows, true).is_some()
        };
        // A table whose rows are all statistics has no footer.
        let is_whole_table = run.len() + 1 == height && height > 2 && judge(0).is_some();
        (1..=run.len()).rev().find(is_footer).filter(|_| !is_whole_table).unwrap_or(0)
    }

    /// Refuses a last row, or one of the last few, that holds a statistic of those above it.
    pub(super) fn check_unnamed_footer(&self) -> Result<(), Error> {
        for rows in (1..=4).rev().filter(|rows| rows + 5 <= self.height()) {
            if let Some(statistic) = self.statistic_at(self.height() - rows, false) {
                let line = self.line(self.height() - rows);
                return Err(Error::Doubt {
                    problem: format!("row {line} holds the {statistic} of the rows above it"),
                    fix: format!("pass --skip-footer {rows} to leave it out, or --skip-footer 0 to keep it"),
                });
            }
        }
        Ok(())
    }

    /// The statistic that a row holds too exactly for chance. Samples hold extremes too, so those need a name.
    fn statistic_at(&self, row: usize, with_extremes: bool) -> Option<&'static str> {
        const NAMES: [&str; 6] = ["means", "sums", "deviations", "deviations", "minima", "maxima"];
        let mut misses: Vec<_> =
            NAMES[..if with_extremes { 6 } else { 4 }].iter().map(|_| Some(Vec::new())).collect();
        for column in (0..self.width()).filter(|&column| self.grid[(row, column)].is_finite()) {
            let above = self.grid.slice(s![..row, column]);
            let (above, own) =
                (above.iter().copied().filter(|value| value.is_finite()), self.grid[(row, column)]);
            let (count, sum) = (above.clone().count() as f64, above.clone().sum::<f64>());
            let squares: f64 = above.clone().map(|value| (value - sum / count).powi(2)).sum();
            let scale = above.clone().map(|value| (value - sum / count).abs()).sum::<f64>() / count;
            if scale.is_nan() || scale <= 1e-12 * own.abs() || self.course(column).ticks() {
                continue;
            }
            let [low, high] = [f64::min, f64::max].map(|extreme| above.clone().fold(f64::NAN, extreme));
            let statistics =
                [sum / count, sum, (squares / (count - 1.0)).sqrt(), (squares / count).sqrt(), low, high];
            for (index, (misses, statistic)) in misses.iter_mut().zip(statistics).enumerate() {
                let miss = (own - statistic).abs() / scale;
                // A value that samples have too, such as zero, is no evidence.
                let is_common = index < 4 && above.clone().any(|value| value == own);
                match misses {
                    Some(misses) if miss <= 0.02 => misses.push(if is_common { 1.0 } else { miss.max(1e-9) }),
                    _ => *misses = None,
                }
            }
            if misses.iter().all(Option::is_none) {
                return None;
            }
        }
        let is_beyond_chance = |misses: &Vec<f64>| misses.iter().product::<f64>() < 1e-6;
        misses
            .iter()
            .position(|misses| misses.as_ref().is_some_and(is_beyond_chance))
            .map(|index| NAMES[index])
    }
}
