//! The measurements that ship with each study. The manual's verdicts and tables are computed from them.

use antihebb_plot::Figure;
use serde::{Deserialize, Serialize};

use crate::Scale;
use crate::claims::{Claim, Measures};
use crate::harness::MEASURES;
use crate::harness::figures::FigureData;
use crate::papers::Study;
use crate::results::{Results, StudyRecord};

/// What one run of a study measured, without its arrays and without its verdicts.
///
/// ```
/// use antihebb_studies::{Measurements, Study, Verdict};
///
/// let claims = Measurements::shipped(Study::Foldiak1990).claims();
/// assert_eq!((claims[0].id.as_str(), claims[0].verdict), ("lines.detectors", Verdict::Reproduced));
/// ```
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Measurements {
    #[serde(skip)]
    study: Study,
    #[serde(flatten)]
    stored: Stored,
}

/// The content of a file `measurements.json` in a paper's folder.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
struct Stored {
    version: String,
    commit: String,
    scale: Scale,
    seed: u64,
    record: StudyRecord,
}

impl Measurements {
    /// The measurements of `study` that ship with this release.
    pub fn shipped(study: Study) -> Self {
        let stored =
            serde_json::from_str(study.paper().measurements).expect("a test reads every shipped file");
        Self { study, stored }
    }

    /// The measurements of `study` in `results`, which a build of `commit` made. `None` if the run lacks that study.
    pub fn of_run(study: Study, results: &Results, commit: &str) -> Option<Self> {
        let record = results.studies.iter().find(|record| record.name == study.name())?;
        let stored = Stored {
            version: results.version.clone(),
            commit: commit.into(),
            scale: results.scale,
            seed: results.seed,
            record: StudyRecord { arrays: Default::default(), ..record.clone() },
        };
        Some(Self { study, stored })
    }

    /// The study's claims, as this release judges them by these measurements.
    ///
    /// # Panics
    ///
    /// If a test needs a measure that the run did not take. The shipped measurements have them all.
    pub fn claims(&self) -> Vec<Claim> {
        self.study.paper().judge(&self.stored.record, self.stored.scale)
    }

    /// Draws the figures that need no arrays, which shipped measurements lack.
    pub fn figures(&self) -> Vec<Figure> {
        (self.study.paper().figures)(FigureData(self.record())).into_iter().flatten().collect()
    }

    /// Returns the name and the SVG of the one figure that ships with the study's measurements.
    pub fn picture(&self) -> (&'static str, &'static str) {
        self.study.paper().picture
    }

    /// The study that was run.
    pub fn study(&self) -> Study {
        self.study
    }

    pub(crate) fn measures(&self) -> Measures {
        Measures::from_table(&self.record().tables[MEASURES])
    }

    /// The version of antihebb that made them, and the commit that it was built from.
    pub fn made_by(&self) -> (&str, &str) {
        (&self.stored.version, &self.stored.commit)
    }

    /// The scale of the run.
    pub fn scale(&self) -> Scale {
        self.stored.scale
    }

    /// The run's command, parameters, hashes of data and tables.
    pub fn record(&self) -> &StudyRecord {
        &self.stored.record
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_tables_that_the_report_shows_have_all_their_columns() {
        let mut shown_columns = 0;
        for &study in Study::ALL {
            for table in study.paper().tables {
                let name = table.name.trim_start_matches("shipped-");
                let measured = Measurements::shipped(study).record().tables[name].columns.clone();
                for (column, _) in table.columns {
                    assert!(measured.iter().any(|name| name == column), "{} lacks {column}", table.name);
                    shown_columns += 1;
                }
            }
        }
        assert!(shown_columns >= 20);
    }
}
