//! The experiments of the study, and what they record.

mod methods;
mod fields;
mod output;

use antihebb_bench::jobs::Run;
use antihebb_bench::suites::ScenesParams;
use antihebb_bench::suites::occlusion::{Occlusion, OcclusionParams, Workload};
use antihebb_bench::suites::scenes::Patches;
use antihebb_core::models::{
    AnyParams, Contrast, FASTICA, FastIcaParams, HNN, HnnParams, NMFSC, NmfscParams, PCBC, PcbcParams,
};
use antihebb_core::ndarray::Array2;
use antihebb_core::{Count, Model, NetworkParams};
use antihebb_data::datasets::{self, Dataset};
use antihebb_rows::statistics::median;
use serde::{Deserialize, Serialize};

use crate::harness::{Experiment, WHOLE_DATA_SET};
use crate::results::{NoteKind, StudyRecord};
use crate::row::row;
use crate::{Event, Result, Scale};

/// A method, and how it is trained.
#[derive(Clone, Serialize)]
struct Method {
    name: &'static str,
    #[serde(flatten)]
    params: AnyParams,
    /// The pictures that it learns from, or is fitted to.
    samples: u64,
    repeats: usize,
    /// Whether its fields are measured too.
    #[serde(skip)]
    is_main: bool,
}

/// The size of every layer in the paper.
const UNITS: usize = 288;

/// The paper's network, with the steps that it prints.
fn hnn() -> Result<HnnParams> {
    let mut params = HnnParams::default().with_units(UNITS)?;
    params.solver.fixed_step = true;
    Ok(params)
}

#[derive(Clone, Serialize)]
struct Protocol {
    occlusion: OcclusionParams,
    workload: Workload,
    methods: Vec<Method>,
    /// The repeats in which the 12x12 picture is occluded too.
    small_repeats: usize,
    /// Random-dot pictures for reverse correlation.
    dot_pictures: usize,
    /// The repeats of NMFSC and FastICA in which it is measured. No claim rests on theirs.
    batch_dot_repeats: usize,
    scenes: ScenesParams,
    scene_repeats: usize,
}

impl Protocol {
    fn at(scale: Scale) -> Result<Self> {
        // The paper repeats the online methods ten times, and calls the other two deterministic.
        let repeats = scale.pick(1, 3, 10);
        let batch_repeats = scale.pick(1, 3, 3);
        let batch = scale.pick(1_000, 10_000, 60_000);
        let fastica = FastIcaParams::default()
            .with_units(UNITS)?
            .with_contrast(Contrast::Cube)
            .with_iterations(scale.pick(10, 100, 300))?;
        // At the paper's scale the limits are so wide that the tolerance ends it.
        let nmfsc = |sparseness: Option<f32>| -> Result<AnyParams> {
            let params = NmfscParams::default()
                .with_units(UNITS)?
                .with_code_sparseness(sparseness)?
                .with_joint_encoding(true)
                .with_gradient_steps(true)
                .with_iterations(scale.pick(12, 60, 1_000))?
                .with_encoding_steps(scale.pick(15, 200, 1_000))?;
            Ok(NMFSC.with(params))
        };
        // The model's defaults are those of Spratling's own program.
        let pcbc = PcbcParams::default().with_units(UNITS)?;
        let main = |name, params, samples, repeats| Method { name, params, samples, repeats, is_main: true };
        let side = |name, params, samples, repeats| Method {
            is_main: false,
            ..main(name, params, samples, repeats)
        };
        let few = batch.min(10_000);
        let mut methods = vec![
            main("pcbc", PCBC.with(pcbc), scale.pick(4_000, 100_000, 100_000), repeats),
            main("hnn", HNN.with(hnn()?), scale.pick(10_000, 200_000, 200_000), repeats),
            main("nmfsc", nmfsc(Some(0.85))?, few, batch_repeats),
            main("fastica", FASTICA.with(fastica), batch, batch_repeats),
            side("nmfsc-0", nmfsc(None)?, few, batch_repeats),
            side("nmfsc-0.75", nmfsc(Some(0.75))?, few, batch_repeats),
            side("nmfsc-0.95", nmfsc(Some(0.95))?, few, batch_repeats),
        ];
        if scale == Scale::Paper {
            methods.push(side("whole-nmfsc", nmfsc(Some(0.85))?, batch, 1));
            methods.push(side("whole-nmfsc-0", nmfsc(None)?, batch, 1));
        }
        let mut occlusion = OcclusionParams::at(scale);
        let mut scenes = ScenesParams::at(scale);
        occlusion.small_levels =
            if scale == Scale::Smoke { vec![20, 40, 60] } else { occlusion.levels.clone() };
        scenes.samples = scale.pick(4_000, 100_000, 200_000);
        let mut workload = Workload::default();
        if scale == Scale::Standard {
            workload.classifier_pictures = Some(Count::new(20_000)?);
            workload.test_shares = Count::new(4)?;
        }
        Ok(Self {
            occlusion,
            workload,
            methods,
            small_repeats: 1,
            dot_pictures: scale.pick(1_000, 30_000, 30_000),
            batch_dot_repeats: scale.pick(1, 1, 3),
            scenes,
            scene_repeats: scale.pick(1, 3, 3),
        })
    }

    /// The four methods alone, once each, for a third of other pictures.
    fn shortened(&self) -> Self {
        let mut short = Self { small_repeats: 0, ..self.clone() };
        short.methods.truncate(4);
        for method in &mut short.methods {
            method.repeats = 1;
            method.is_main = false;
        }
        short.occlusion.small_levels.clear();
        short.occlusion.training_pictures = 20_000;
        short.occlusion.test_pictures = 3_000;
        short
    }
}

pub(super) fn run(experiment: &mut Experiment) -> Result<()> {
    let run = experiment.run;
    let protocol = Protocol::at(run.scale())?;
    experiment.record.set_parameters(&protocol);
    let on_scenes = learn_scenes(experiment, &protocol)?;

    let split = experiment.pictures(run.settings)?;
    let Experiment { record, measures, .. } = experiment;
    record.array("occluded-pictures", Occlusion::illustration(&split, run.seed())?.view());
    let occlusion =
        Occlusion::new(&split, &protocol.occlusion, run.seed())?.with_workload(protocol.workload)?;
    let arms = methods::run(run, &protocol, &occlusion, &split.hashes)?;
    output::describe(record, &protocol, &occlusion, &arms);
    output::tabulate(record, &arms);

    if split.dataset != Dataset::Mnist {
        record.command += &format!(" --dataset {}", split.dataset.name().replace("folder", "FOLDER"));
        record.note(NoteKind::Warning, "The pictures are Fashion-MNIST, so the verdicts say whether the paper's findings carry over from digits to clothes.");
    }

    if split.dataset == Dataset::Mnist && measures.flag(WHOLE_DATA_SET) && run.scale() == Scale::Paper {
        on_clothes(run, &protocol.shortened(), record)?;
    }

    methods::measure(measures, &arms);
    measures.set("scenes ssd", on_scenes);
    measures
        .set("null likeness", [occlusion.centred_likeness(fields::blurs(&occlusion, run.seed())?.view())?]);
    Ok(())
}

/// The occlusion curves on Fashion-MNIST, which show whether the result is about digits. No claim rests on them.
fn on_clothes(run: &Run, protocol: &Protocol, record: &mut StudyRecord) -> Result<()> {
    let Ok(split) = datasets::load(Dataset::FashionMnist, &run.settings.sources, &mut |event| {
        // Nobody asked for this data set, and the report says if it is missing.
        run.emit(Event::Data(match event {
            datasets::DatasetEvent::Warning(warning) => {
                datasets::DatasetEvent::Notice(format!("Fashion-MNIST: {warning}"))
            }
            other => other,
        }))
    }) else {
        record.note(NoteKind::Changed, "Fashion-MNIST was not found, so the curves on clothes are left out.");
        return Ok(());
    };
    let occlusion = Occlusion::new(&split, &protocol.occlusion, run.seed())?;
    output::tabulate_accuracy(
        record,
        "accuracy-clothes",
        &methods::run(run, protocol, &occlusion, &split.hashes)?,
    );
    Ok(())
}

/// The HNN on natural scenes (Figure 3): each repeat's median SSD.
fn learn_scenes(experiment: &mut Experiment, protocol: &Protocol) -> Result<Vec<Option<f64>>> {
    #[derive(Serialize, Deserialize)]
    struct Learned {
        kernels: Array2<f32>,
        ssd: Option<f64>,
    }
    let (scenes, _) = experiment.scenes()?;
    let Experiment { run, record, .. } = experiment;
    let patches = Patches { scenes: &scenes, params: &protocol.scenes };
    let params = hnn()?;
    let hash = scenes.hash();
    let seeds = run.seeds("scenes", protocol.scene_repeats);
    let learned =
        run.stage("natural scenes", &(&protocol.scenes, &params, &hash), &seeds, |&seed, progress| {
            let mut network = params.build(patches.inputs(), seed)?;
            patches.train(&mut network, seed, progress, 1.0)?;
            let kernels = patches.signed(network.fields().view())?;
            Ok(Learned {
                ssd: median(patches.fit(kernels.view())?.iter().flatten().map(|fit| fit.ssd)),
                kernels,
            })
        })?;

    record.array("hnn-scene-kernels", learned[0].kernels.view());
    record.table(
        "scenes",
        &["repeat", "median_ssd"],
        learned.iter().enumerate().map(|(repeat, learned)| row![repeat, learned.ssd]),
    );
    Ok(learned.iter().map(|learned| learned.ssd).collect())
}
