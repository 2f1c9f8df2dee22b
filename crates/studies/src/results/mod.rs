//! What a run leaves behind: claims with their verdicts, and each study's tables and arrays.

mod store;

use std::collections::BTreeMap;
use std::path::PathBuf;

use antihebb_core::kernels::Kernels;
use antihebb_core::ndarray::{ArrayD, ArrayView, Dimension};
use antihebb_core::parameters::to_json;
use antihebb_training::Table;
use serde::{Deserialize, Serialize};

use crate::claims::{Claim, Verdict};
use crate::{Scale, Settings};

/// The version of `results.json` that this release writes. It reads this one and all before it.
pub const FORMAT: u32 = 1;

/// Everything that a run measured. It holds no times, so equal runs give equal files.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Results {
    /// The [`FORMAT`] that it was written in.
    pub format: u32,
    /// The version of antihebb that measured it.
    pub version: String,
    /// How much work was done.
    pub scale: Scale,
    /// The root of every random draw.
    pub seed: u64,
    /// The claims of all studies.
    pub claims: Vec<Claim>,
    /// What lies behind the claims.
    pub studies: Vec<StudyRecord>,
}

impl Results {
    pub(crate) fn new(settings: &Settings) -> Self {
        Self {
            format: FORMAT,
            version: env!("CARGO_PKG_VERSION").into(),
            scale: settings.scale,
            seed: settings.seed,
            claims: Vec::new(),
            studies: Vec::new(),
        }
    }

    /// How many claims have each verdict, among those that are `calibrated` or those that are not.
    pub fn counts(&self, calibrated: bool) -> impl Iterator<Item = (Verdict, usize)> {
        Verdict::counts(&self.claims, calibrated)
    }
}

/// What one study did and measured.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct StudyRecord {
    /// The study's name, which is also the name of its folder.
    pub name: String,
    /// The paper's authors and year.
    pub title: String,
    /// The paper's full reference.
    pub citation: String,
    /// What was done, in a few sentences.
    pub summary: String,
    /// The command that repeats it.
    pub command: String,
    /// What a reader should know beside the paper.
    pub notes: Vec<Note>,
    /// Every parameter.
    pub parameters: serde_json::Value,
    /// The SHA-256 of each piece of data.
    pub data: BTreeMap<String, String>,
    /// Measurements, each also saved as CSV. The verdicts are computed from the table `measures` alone.
    pub tables: BTreeMap<String, Table>,
    /// Weights, activations and images, each saved as NPY. The JSON holds only their shapes.
    #[serde(with = "store::shapes")]
    pub arrays: BTreeMap<String, ArrayD<f32>>,
}

impl StudyRecord {
    pub(crate) fn new(name: &str, settings: &Settings) -> Self {
        let scale = settings.scale.name();
        let seed = settings.seed;
        let kernels = if Kernels::default() == Kernels::Plain { " --kernels plain" } else { "" };
        let command = format!("cargo xtask reproduce {name} --scale {scale} --seed {seed}{kernels}");
        Self { name: name.into(), command, ..Self::default() }
    }

    /// Adds a flag that names one of the user's files to the command.
    pub(crate) fn add_file(&mut self, flag: &str, file: Option<&(PathBuf, Option<String>)>) {
        if let Some((path, var)) = file {
            let given = var.iter().fold(path.display().to_string(), |path, var| format!("{path}:{var}"));
            self.command += &format!(" {flag} '{}'", given.replace('\'', r"'\''"));
        }
    }

    pub(crate) fn set_parameters(&mut self, parameters: &impl Serialize) {
        self.parameters = to_json(parameters);
    }

    pub(crate) fn note(&mut self, kind: NoteKind, text: impl Into<String>) {
        self.notes.push(Note { kind, text: text.into() });
    }

    pub(crate) fn table(
        &mut self,
        name: &str,
        columns: &[&str],
        rows: impl IntoIterator<Item = Vec<serde_json::Value>>,
    ) {
        self.tables.insert(name.into(), Table::new(columns, rows));
    }

    pub(crate) fn array<D: Dimension>(&mut self, name: &str, array: ArrayView<f32, D>) {
        self.arrays.insert(name.into(), array.as_standard_layout().into_owned().into_dyn());
    }
}

/// A remark on a study.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Note {
    /// What sort of remark it is.
    pub kind: NoteKind,
    /// The remark, with its reason.
    pub text: String,
}

/// The sorts of [`Note`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum NoteKind {
    /// The results are weaker than they look, for instance because data was missing.
    Warning,
    /// The paper leaves this open.
    FilledIn,
    /// This departs from the paper.
    Changed,
}
