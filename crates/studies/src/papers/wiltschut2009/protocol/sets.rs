//! Training and measuring the twenty sets, and FastICA.

use antihebb_bench::jobs::{Job, JobProgress, Run};
use antihebb_bench::suites::scenes::{Measured, Patches, good, is_blob, macaque_distance, median_frequency};
use antihebb_core::models::{FastIcaParams, Wiltschut, WiltschutParams};
use antihebb_core::ndarray::{Array2, ArrayView1, ArrayView2, Axis, s};
use antihebb_core::parameters::to_json;
use antihebb_core::{Learner, Model, NetworkParams, Seed, State, Training};
use antihebb_data::preprocess::on_off;
use antihebb_metrics::{
    self as metrics, Across, ConditionalHistogram, GaborFit, GaborParams, conditional_histogram,
};
use antihebb_rows::statistics::{mean, median};
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value, json};

use super::rebuild::Rebuilt;
use super::{Protocol, SHOWN};
use crate::Result;

pub(super) const ICA: &str = "ICA";

/// Measures by name.
#[derive(Clone, Default, Serialize, Deserialize)]
pub(super) struct Scores(Map<String, Value>);

impl Scores {
    pub(super) fn get(&self, name: &str) -> Option<f64> {
        self.0.get(name)?.as_f64()
    }

    pub(super) fn names(&self) -> impl Iterator<Item = &str> {
        self.0.keys().map(String::as_str)
    }

    fn add(&mut self, prefix: &str, measures: &impl Serialize) {
        let measures = to_json(measures).as_object().cloned().unwrap_or_default();
        self.0.extend(measures.into_iter().map(|(name, value)| (format!("{prefix}{name}"), value)));
    }
}

/// One set, or FastICA, from one seed.
#[derive(Serialize, Deserialize)]
pub(super) struct Set {
    pub(super) scores: Scores,
    pub(super) kernels: Array2<f32>,
    pub(super) fits: Vec<Option<GaborFit>>,
    /// The codes of the first patches.
    pub(super) examples: Array2<f32>,
    /// Conditional histograms by name, of the shown set and of FastICA.
    pub(super) histograms: Vec<(String, ConditionalHistogram)>,
    /// Only of the set that is shown.
    pub(super) detail: Option<Detail>,
}

#[derive(Serialize, Deserialize)]
pub(super) struct Detail {
    pub(super) state: State,
    pub(super) feedback: Array2<f32>,
    pub(super) rebuilt: Rebuilt,
}

#[derive(Serialize)]
struct Task<'a> {
    name: &'a str,
    /// `None` for FastICA.
    params: Option<&'a WiltschutParams>,
    seed: Seed,
}

impl Job for Task<'_> {
    fn cost(&self) -> f64 {
        if self.name == SHOWN { 2.0 } else { 1.0 }
    }
}

/// Each name with its result from every seed.
pub(super) type Sets = Vec<(String, Vec<Set>)>;

/// The sets in order, and then FastICA. Those of one seed share their start and their patches.
pub(super) fn run(run: &Run, protocol: &Protocol, patches: Patches, cells: ArrayView2<f64>) -> Result<Sets> {
    let networks = protocol.sets.iter().map(|(name, params)| (name.as_str(), Some(params)));
    let named: Vec<_> = networks.chain([(ICA, None)]).collect();
    let repeats =
        |name: &str| if [SHOWN, ICA].contains(&name) { protocol.compared_seeds } else { protocol.seeds };
    let mut tasks = Vec::new();
    for &(name, params) in &named {
        tasks.extend(run.seeds("sets", repeats(name)).into_iter().map(|seed| Task { name, params, seed }));
    }
    let context = (patches.params, &protocol.fastica, patches.scenes.hash(), cells);
    let sets = run.stage("twenty sets", &context, &tasks, |task, progress| match task.params {
        Some(params) => Set::of_network(params, patches, cells, task.name == SHOWN, task.seed, progress),
        None => Set::of_ica(&protocol.fastica, patches, cells, task.seed),
    })?;
    let mut sets = sets.into_iter();
    Ok(named.iter().map(|(name, _)| ((*name).into(), sets.by_ref().take(repeats(name)).collect())).collect())
}

impl Set {
    fn new(
        Measured { scores: own, kernels, fits, codes, .. }: &Measured,
        patches: Patches,
        cells: ArrayView2<f64>,
    ) -> Result<Self> {
        let side = patches.params.side.get();
        let mut scores = Scores::default();
        let distance = macaque_distance(good(fits), cells.view())?;
        let bare = GaborParams::published().fit(kernels.view(), (side, side))?;
        scores.add(
            "",
            &json!({ "macaque_distance": distance, "unfiltered_frequency": median_frequency(&bare) }),
        );
        scores.add("", own);
        let examples = codes.slice(s![..100, ..]).to_owned();
        Ok(Self {
            scores,
            kernels: kernels.clone(),
            fits: fits.clone(),
            examples,
            histograms: Vec::new(),
            detail: None,
        })
    }

    pub(super) fn of_network(
        params: &WiltschutParams,
        patches: Patches,
        cells: ArrayView2<f64>,
        is_shown: bool,
        seed: Seed,
        progress: &JobProgress,
    ) -> Result<Self> {
        let mut network = params.build(patches.inputs(), seed)?;
        patches.train(&mut network, seed, progress, 0.7)?;
        let measured = patches.measure(&network, seed)?;
        let mut set = Self::new(&measured, patches, cells)?;
        let feedback = patches.signed(network.feedback())?;
        let drive = antihebb_linalg::product(measured.inputs.view(), network.fields().t());
        let units = 0..feedback.nrows();
        let likeness = metrics::cosine_matrix(set.kernels.view(), set.kernels.view())?;
        let nearest = |unit: usize| {
            let others = units.clone().filter(|other| *other != unit);
            others.max_by(|&a, &b| likeness[(unit, a)].total_cmp(&likeness[(unit, b)])).unwrap_or(unit)
        };
        let against = |partner: &dyn Fn(usize) -> usize| {
            median(units.clone().map(|unit| ssd(set.kernels.row(unit), feedback.row(partner(unit)))))
        };
        let dispersal = metrics::dispersal(drive.view())?.variance_distribution;
        let more = json!({
            "feedback_ssd": against(&|unit| unit),
            "other_ssd": against(&nearest),
            "linear_dispersal": dispersal,
        });
        set.scores.add("", &more);
        if is_shown {
            set.add_detail(&network, feedback, (drive.view(), measured.codes.view()), patches)?;
        }
        Ok(set)
    }

    fn add_detail(
        &mut self,
        network: &Wiltschut,
        feedback: Array2<f32>,
        (drive, rates): (ArrayView2<f32>, ArrayView2<f32>),
        patches: Patches,
    ) -> Result<()> {
        let mut all = Vec::from_iter(drive.iter().copied());
        let active = rates.iter().filter(|rate| **rate != 0.0).count();
        let threshold = *all.select_nth_unstable_by(drive.len().saturating_sub(active + 1), f32::total_cmp).1;
        self.scores.add("linear_", &patches.dependence(drive)?);
        self.scores.add(
            "thresholded_",
            &patches.dependence(drive.mapv(|drive| (drive - threshold).max(0.0)).view())?,
        );
        let rebuilt = Rebuilt::new(network, self.kernels.view(), patches)?;
        self.scores.add(
            "",
            &json!({
                "high_power": rebuilt.power_ratio(1.0 / 3.0..0.5),
                "low_power": rebuilt.power_ratio(0.0..1.0 / 6.0),
            }),
        );
        self.add_free_blobs(patches)?;
        let pairs = dependent_pairs(drive)?;
        for (name, codes) in [("linear", drive), ("rates", rates)] {
            self.histograms.push((name.into(), conditional_histogram(codes, 31)?));
            self.add_pairs(name, codes, &pairs)?;
        }
        self.detail = Some(Detail { state: network.state(), feedback, rebuilt });
        Ok(())
    }

    /// On signed patches, as Hoyer and Hyvärinen (2000) run it. Its sources are split into ON and OFF, which makes
    /// them rates as the network's are; the measures of their magnitudes are kept beside.
    fn of_ica(params: &FastIcaParams, patches: Patches, cells: ArrayView2<f64>, seed: Seed) -> Result<Self> {
        let mut protocol = patches.params.clone();
        protocol.on_off = false;
        protocol.unit_channels = false;
        let patches = Patches { params: &protocol, ..patches };
        let pool = patches.draw(protocol.training_patches.get(), &mut seed.stream("training patches"))?;
        let fitted = params.fit(pool.view(), &Training::new(0, seed))?;
        let measured = patches.measure(&fitted.model, seed)?;
        let mut set = Self::new(&measured, patches, cells)?;
        let sources = measured.codes.view();
        for (prefix, rates) in [("", on_off(sources)), ("absolute_", sources.abs())] {
            let sparseness = metrics::hoyer_sparseness(rates.view(), Across::Units)?.mean;
            let template_match = metrics::template_match(&rates.view(), metrics::Signs::Dropped)?.normalised;
            set.scores.add(prefix, &json!({ "sparseness": sparseness, "template_match": template_match }));
            set.scores.add(prefix, &patches.dependence(rates.view())?);
        }
        set.scores.add("", &json!({ "unconverged": fitted.convergence.unconverged }));
        set.add_free_blobs(patches)?;
        set.add_pairs("ica", sources, &dependent_pairs(sources.abs().view())?)?;
        Ok(set)
    }

    fn add_free_blobs(&mut self, patches: Patches) -> Result<()> {
        let side = patches.params.side.get();
        let mut free = GaborParams::published();
        free.max_amplitude = 1e3;
        let fits = free.fit(patches.behind_filter(self.kernels.view())?.view(), (side, side))?;
        self.scores.add("", &json!({ "free_blobs": mean(good(&fits).map(|fit| f64::from(is_blob(fit)))) }));
        Ok(())
    }

    fn add_pairs(&mut self, name: &str, codes: ArrayView2<f32>, pairs: &[[usize; 2]]) -> Result<()> {
        for (pair, number) in pairs.iter().zip(1..) {
            self.histograms.push((
                format!("{name}-{number}"),
                conditional_histogram(codes.select(Axis(1), pair).view(), 21)?,
            ));
        }
        Ok(())
    }
}

/// Returns the sum of squared differences of two kernels, each scaled to a peak of 1.
fn ssd(a: ArrayView1<f32>, b: ArrayView1<f32>) -> f64 {
    let scaled = |kernel: ArrayView1<f32>| {
        &kernel / kernel.fold(f32::MIN_POSITIVE, |peak, weight| weight.abs().max(peak))
    };
    (scaled(a) - scaled(b)).pow2().sum().into()
}

/// The pairs of units that rank 1st, 100th and 1,000th by the size of their correlation.
fn dependent_pairs(codes: ArrayView2<f32>) -> Result<Vec<[usize; 2]>> {
    let matrix = metrics::correlation_matrix(codes)?;
    let mut pairs: Vec<_> = matrix
        .indexed_iter()
        .filter(|((i, j), _)| i < j)
        .map(|((i, j), r)| (r.unwrap_or(0.0).abs(), [i, j]))
        .collect();
    pairs.sort_by(|a, b| b.0.total_cmp(&a.0));
    Ok([0, 99, 999].iter().filter_map(|&rank| Some(pairs.get(rank)?.1)).collect())
}
