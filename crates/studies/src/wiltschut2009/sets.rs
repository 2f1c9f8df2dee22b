//! Training and measuring the twenty sets, and FastICA.

use std::f64::consts::TAU;

use antihebb_core::models::{Wiltschut, WiltschutParams};
use antihebb_core::ndarray::{Array2, s};
use antihebb_core::{Learner, Model, NetworkParams, Seed, State, Training};
use antihebb_metrics::{ConditionalHistogram, GaborFit, GaborParams, code_stability, conditional_histogram};
use serde::{Deserialize, Serialize};

use super::rebuild::Rebuilt;
use super::{Protocol, SHOWN};
use crate::Result;
use crate::results::mean;
use crate::run::{Job, Run};
use crate::suites::scenes::{Dependence, Measured, Patches, SceneScores, good};

pub(super) const ICA: &str = "ICA";

#[derive(Serialize, Deserialize)]
pub(super) struct Set {
    pub(super) name: String,
    pub(super) scores: SceneScores,
    pub(super) kernels: Array2<f32>,
    pub(super) fits: Vec<Option<GaborFit>>,
    /// The mean frequency of fits to the bare kernels, and of fits whose amplitude is at most the kernel's peak.
    pub(super) other_frequencies: [Option<f64>; 2],
    /// The codes of the first patches.
    pub(super) examples: Array2<f32>,
    pub(super) converged: bool,
    /// Only of the set that is shown.
    pub(super) detail: Option<Detail>,
}

#[derive(Serialize, Deserialize)]
pub(super) struct Detail {
    pub(super) state: State,
    pub(super) feedback: Array2<f32>,
    /// Of each unit's forward and feedback kernel.
    pub(super) cosines: Vec<Option<f64>>,
    /// Of `Σ_i w_ij x_i`.
    pub(super) linear: Dependence,
    /// Of that drive, and of the rates.
    pub(super) histograms: [ConditionalHistogram; 2],
    pub(super) rebuilt: Rebuilt,
}

#[derive(Serialize)]
struct Task<'a> {
    name: &'a str,
    /// `None` for FastICA.
    params: Option<&'a WiltschutParams>,
}

impl Job for Task<'_> {
    fn cost(&self) -> f64 {
        if self.name == SHOWN { 2.0 } else { 1.0 }
    }
}

/// The sets in order, and then FastICA. All share their start and their patches.
pub(super) fn run(run: &Run, protocol: &Protocol, patches: Patches) -> Result<Vec<Set>> {
    let mut tasks: Vec<_> =
        protocol.sets.iter().map(|(name, params)| Task { name, params: Some(params) }).collect();
    tasks.push(Task { name: ICA, params: None });
    let seed = run.seed();
    run.stage(
        "twenty sets",
        &(patches.params, &protocol.fastica, patches.scenes.hash(), seed),
        &tasks,
        |task, meter| {
            let Some(params) = task.params else { return fastica(protocol, patches, seed) };
            let mut network = params.build(patches.inputs(), seed)?;
            patches.teach(&mut network, seed, meter, 0.7)?;
            let measured = patches.measure(&network, seed)?;
            let detail = (task.name == SHOWN).then(|| detail(&network, &measured, patches)).transpose()?;
            Ok(Set { detail, ..Set::new(task.name, measured, patches)? })
        },
    )
}

/// On signed patches, as Hoyer and Hyvärinen (2000) run it.
fn fastica(protocol: &Protocol, patches: Patches, seed: Seed) -> Result<Set> {
    let mut params = patches.params.clone();
    params.on_off = false;
    let patches = Patches { params: &params, ..patches };
    let pool = patches.draw(params.training_patches.get(), &mut seed.stream("training patches"))?;
    let fitted = protocol.fastica.fit(pool.view(), &Training::new(0, seed))?;
    Ok(Set {
        converged: fitted.convergence.unconverged == 0,
        ..Set::new(ICA, patches.measure(&fitted.model, seed)?, patches)?
    })
}

impl Set {
    fn new(
        name: &str,
        Measured { scores, kernels, fits, codes, .. }: Measured,
        patches: Patches,
    ) -> Result<Self> {
        let (side, mut printed) = (patches.params.side.get(), GaborParams::default());
        printed.max_amplitude = 1.0;
        let others = [
            GaborParams::default().fit(kernels.view(), (side, side))?,
            printed.fit(patches.behind_filter(kernels.view())?.view(), (side, side))?,
        ];
        let frequency = |fits: Vec<_>| {
            Some(mean(good(&fits).map(|fit| TAU * fit.gabor.frequency))).filter(|mean| mean.is_finite())
        };
        let examples = codes.slice(s![..100, ..]).to_owned();
        Ok(Self {
            name: name.into(),
            scores,
            kernels,
            fits,
            other_frequencies: others.map(frequency),
            examples,
            converged: true,
            detail: None,
        })
    }
}

fn detail(network: &Wiltschut, measured: &Measured, patches: Patches) -> Result<Detail> {
    let (drive, feedback) = (measured.inputs.dot(&network.fields().t()), patches.signed(network.feedback())?);
    Ok(Detail {
        state: network.state(),
        cosines: code_stability(measured.kernels.view(), feedback.view())?.values,
        feedback,
        linear: patches.dependence(drive.view())?,
        histograms: [
            conditional_histogram(drive.view(), 31)?,
            conditional_histogram(measured.codes.view(), 31)?,
        ],
        rebuilt: Rebuilt::new(network, measured.kernels.view(), patches)?,
    })
}
