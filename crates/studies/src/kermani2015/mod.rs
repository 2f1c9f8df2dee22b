//! Kermani Kolankeh, Teichmann and Hamker (2015): competition makes a code robust against occlusion.

mod claims;
mod experiment;
mod fields;
mod output;

use antihebb_core::models::{AnyParams, Contrast, FastIcaParams, HnnParams, NmfscParams, PcbcParams};
use antihebb_core::ndarray::Array2;
use antihebb_core::{Count, Model, NetworkParams, Probability};
use antihebb_data::datasets::Dataset;
use serde::{Deserialize, Serialize};

use crate::results::{Claim, NoteKind, StudyRecord, median, row};
use crate::run::Run;
use crate::suites::ScenesParams;
use crate::suites::occlusion::{Occlusion, OcclusionParams};
use crate::suites::scenes::Patches;
use crate::{Event, Result, Scale, inputs};

/// A method, and how it is trained.
#[derive(Serialize)]
struct Method {
    name: &'static str,
    #[serde(flatten)]
    params: AnyParams,
    /// The pictures that it learns from, or is fitted to.
    samples: u64,
    repeats: usize,
    /// Whether it is one of the paper's four, whose fields are measured too.
    #[serde(skip)]
    is_main: bool,
}

#[derive(Serialize)]
struct Protocol {
    occlusion: OcclusionParams,
    methods: Vec<Method>,
    /// The repeats in which the 12x12 picture is occluded too.
    small_repeats: usize,
    /// Random-dot pictures for reverse correlation.
    dot_pictures: usize,
    scenes: ScenesParams,
    scene_repeats: usize,
}

impl Protocol {
    fn at(scale: Scale) -> Result<Self> {
        let (repeats, side_repeats, batch) =
            (scale.pick(1, 3, 10), scale.pick(1, 1, 3), scale.pick(1_000, 20_000, 60_000));
        let mut fastica = FastIcaParams::default();
        // The contrast that comes closest to the paper's sparseness.
        fastica.contrast = Contrast::Cube;
        fastica.iterations = Count::new(scale.pick(10, 100, 100))?;
        let nmfsc = |sparseness: Option<f32>| -> Result<AnyParams> {
            let mut params = NmfscParams::default();
            params.code_sparseness = sparseness.map(Probability::new).transpose()?;
            if scale == Scale::Smoke {
                (params.iterations, params.encoding_steps) = (Count::new(12)?, Count::new(15)?);
            }
            Ok(AnyParams::Nmfsc(params))
        };
        let main = |name, params, samples| Method { name, params, samples, repeats, is_main: true };
        let side =
            |name, params| Method { repeats: side_repeats, is_main: false, ..main(name, params, batch) };
        let (mut occlusion, mut scenes) = (OcclusionParams::at(scale), ScenesParams::at(scale));
        occlusion.small_levels =
            if scale == Scale::Smoke { vec![20, 40, 60] } else { occlusion.levels.clone() };
        scenes.samples = scale.pick(4_000, 100_000, 200_000);
        Ok(Self {
            occlusion,
            methods: vec![
                main("pcbc", AnyParams::Pcbc(PcbcParams::default()), scale.pick(4_000, 100_000, 100_000)),
                main("hnn", AnyParams::Hnn(HnnParams::default()), scale.pick(10_000, 200_000, 200_000)),
                main("nmfsc", nmfsc(Some(0.85))?, batch),
                main("fastica", AnyParams::FastIca(fastica), batch),
                side("nmfsc-0", nmfsc(None)?),
                side("nmfsc-0.75", nmfsc(Some(0.75))?),
                side("nmfsc-0.95", nmfsc(Some(0.95))?),
            ],
            small_repeats: side_repeats,
            dot_pictures: scale.pick(1_000, 20_000, 30_000),
            scenes,
            scene_repeats: side_repeats,
        })
    }
}

pub(crate) fn run(run: &Run, record: &mut StudyRecord) -> Result<Vec<Claim>> {
    let protocol = Protocol::at(run.scale())?;
    record.set_parameters(&protocol);
    let on_scenes = learn_scenes(run, &protocol, record)?;

    let (split, shortage) = inputs::pictures(run.settings, &|event| run.tell(event))?;
    let shortage = shortage.map(|warning| format!("Claims about digits are NOT TESTED. {warning}"));
    shortage.iter().for_each(|warning| run.tell(Event::Warning(warning.clone())));
    record.data.extend(split.hashes.iter().cloned());
    record.array("occluded-pictures", Occlusion::illustration(&split, run.seed())?.view());
    let occlusion = Occlusion::new(&split, &protocol.occlusion, run.seed())?;
    let arms = experiment::run(run, &protocol, &occlusion, &split.hashes)?;
    output::describe(record, &protocol, &occlusion, &arms);
    output::tabulate(record, &arms);

    if split.dataset != Dataset::Mnist {
        record.command += &format!(" --dataset {}", split.dataset.name());
        record.note(NoteKind::Warning, "The pictures are Fashion-MNIST, so the verdicts say whether the paper's findings carry over from digits to clothes.");
    }
    if let Some(shortage) = &shortage {
        record.note(NoteKind::Warning, shortage);
    }
    let mut claims: Vec<_> = claims::judge(&arms, run.too_small())
        .into_iter()
        .map(|claim| claim.withheld(shortage.as_ref().map(|_| "This needs the whole of MNIST.")))
        .collect();
    claims.push(claims::gabors(&on_scenes).withheld(run.too_small()));
    Ok(claims)
}

/// The HNN on natural scenes (Figure 3): each repeat's median SSD.
fn learn_scenes(run: &Run, protocol: &Protocol, record: &mut StudyRecord) -> Result<Vec<Option<f64>>> {
    #[derive(Serialize, Deserialize)]
    struct Learned {
        kernels: Array2<f32>,
        ssd: Option<f64>,
    }
    let (scenes, _) = inputs::scenes(run.settings, &|event| run.tell(event))?;
    let (patches, params, hash) =
        (Patches { scenes: &scenes, params: &protocol.scenes }, HnnParams::default(), scenes.hash());
    let seeds = run.seeds("scenes", protocol.scene_repeats);
    let learned =
        run.stage("natural scenes", &(&protocol.scenes, &params, &hash), &seeds, |&seed, meter| {
            let mut network = params.build(patches.inputs(), seed)?;
            patches.teach(&mut network, seed, meter, 1.0)?;
            let kernels = patches.signed(network.fields().view())?;
            Ok(Learned {
                ssd: median(patches.fit(kernels.view())?.iter().flatten().map(|fit| fit.ssd)),
                kernels,
            })
        })?;
    record.data.insert("scenes".into(), hash);
    record.add_file("--images", run.settings.images.as_ref());
    record.array("hnn-scene-kernels", learned[0].kernels.view());
    record.table(
        "scenes",
        &["repeat", "median_ssd"],
        learned.iter().enumerate().map(|(repeat, learned)| row![repeat, learned.ssd]),
    );
    Ok(learned.iter().map(|learned| learned.ssd).collect())
}
