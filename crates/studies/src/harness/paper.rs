//! The description of a paper's study.

use antihebb_bench::jobs::Run;
use antihebb_plot::Figure;

use super::Experiment;
use super::figures::FigureData;
use crate::claims::{Claim, Measures};
use crate::results::StudyRecord;
use crate::{Result, Scale};

/// The table of a record from which its verdicts are computed.
pub(crate) const MEASURES: &str = "measures";

/// A paper, with the protocol that reproduces it, the tests of its claims, and its figures.
#[derive(Debug)]
pub struct Paper {
    /// The authors and the year.
    pub title: &'static str,
    /// The full reference.
    pub citation: &'static str,
    /// What the paper says, in one sentence.
    pub thesis: &'static str,
    /// The name of the figure, and the index of its panel, that stand for the paper in an overview.
    pub cover: (&'static str, usize),
    /// The tables of its record that the report shows.
    pub tables: &'static [ShownTable],
    /// Runs the experiments, and records what they measure.
    pub(crate) protocol: fn(&mut Experiment) -> Result<()>,
    /// Judges the claims from the measures alone.
    pub(crate) verdicts: fn(&Measures, Scale) -> Vec<Claim>,
    /// Draws the figures from the record alone.
    pub(crate) figures: fn(FigureData) -> Vec<antihebb_plot::Result<Figure>>,
    /// Pairs of the start of a claim's id and the name of a figure that shows such claims.
    pub(crate) claim_figures: &'static [(&'static str, &'static str)],
    /// The JSON of the shipped [`Measurements`](crate::Measurements).
    pub(crate) measurements: &'static str,
    /// The name and the SVG of the one figure that is shipped with them, since their arrays are not.
    pub(crate) picture: (&'static str, &'static str),
    /// The stages that take time, from which the time left of a run is estimated.
    pub(crate) stages: &'static [Stage],
}

/// A stage of a study, and roughly how many seconds it takes on one core.
#[derive(Debug)]
pub(crate) struct Stage {
    pub(crate) name: &'static str,
    standard_seconds: u32,
    paper_seconds: u32,
}

impl Stage {
    pub(crate) const fn new(name: &'static str, standard_seconds: u32, paper_seconds: u32) -> Self {
        Self { name, standard_seconds, paper_seconds }
    }

    /// Returns its work at this `scale`, to be compared with that of other stages.
    pub(crate) fn work(&self, scale: Scale) -> f64 {
        // At the smoke scale every stage is short.
        scale.pick(1, self.standard_seconds, self.paper_seconds).into()
    }
}

/// A table of a study's record that the report shows.
#[derive(Debug)]
pub struct ShownTable {
    /// The table's name in the record.
    pub name: &'static str,
    /// The heading above it.
    pub heading: &'static str,
    /// The name and the label of each column that is shown.
    pub columns: &'static [(&'static str, &'static str)],
}

impl Paper {
    /// Draws the figures of a run from its `record`.
    ///
    /// # Errors
    ///
    /// If the record lacks a table or an array that a figure needs.
    pub fn draw(&self, record: &StudyRecord) -> antihebb_plot::Result<Vec<Figure>> {
        (self.figures)(FigureData(record)).into_iter().collect()
    }

    /// Returns the names of the figures that may show the `claim` with this id, the best first. A run without some data
    /// lacks some of them.
    pub fn figures_of(&self, claim: &str) -> impl Iterator<Item = &'static str> {
        self.claim_figures
            .iter()
            .filter(move |(start, _)| claim.starts_with(start))
            .map(|(_, figure)| *figure)
    }

    /// Runs the protocol of the study with this `name`.
    pub(crate) fn run(&self, name: &str, run: &Run) -> Result<StudyRecord> {
        let record = StudyRecord {
            title: self.title.into(),
            citation: self.citation.into(),
            ..StudyRecord::new(name, run.settings)
        };
        let mut experiment = Experiment::new(run, record);
        (self.protocol)(&mut experiment)?;
        let Experiment { mut record, measures, .. } = experiment;
        record.tables.insert(MEASURES.into(), measures.to_table());
        Ok(record)
    }

    /// Judges the claims by the measures that a run at this `scale` left in `record`.
    pub(crate) fn judge(&self, record: &StudyRecord, scale: Scale) -> Vec<Claim> {
        let measures = Measures::from_table(&record.tables[MEASURES]);
        (self.verdicts)(&measures, scale).into_iter().map(|claim| claim.of_study(&record.name)).collect()
    }
}
