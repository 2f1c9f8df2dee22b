//! Wiltschut and Hamker (2009): the more efficient a Hebbian network's code, the more its fields resemble V1.

mod claims;
mod macaque;
mod output;
mod rebuild;
mod sets;
mod variants;

use antihebb_core::Count;
use antihebb_core::models::{FastIcaParams, WiltschutParams};
use serde::Serialize;

use crate::results::{Claim, StudyRecord};
use crate::run::Run;
use crate::suites::ScenesParams;
use crate::suites::scenes::Patches;
use crate::{Result, inputs};

/// The set that the paper shows in detail.
const SHOWN: &str = "AH.5.1";
/// The set that the paper leaves out of its comparisons, for its poor fits.
const EXCLUDED: &str = "AH.1.4";

#[derive(Serialize)]
struct Protocol {
    scenes: ScenesParams,
    sets: Vec<(String, WiltschutParams)>,
    fastica: FastIcaParams,
    /// The smaller protocol of the variants.
    variants: ScenesParams,
}

pub(crate) fn run(run: &Run, record: &mut StudyRecord) -> Result<Vec<Claim>> {
    let scale = run.scale();
    let mut protocol = Protocol {
        scenes: ScenesParams::at(scale),
        sets: WiltschutParams::sets(),
        fastica: FastIcaParams::default(),
        variants: ScenesParams::at(scale),
    };
    protocol.fastica.iterations = Count::new(scale.pick(20, 200, 200))?;
    protocol.variants.samples = scale.pick(500, 40_000, 60_000);
    (protocol.variants.test_patches, protocol.variants.paired_units) =
        (Count::new(scale.pick(200, 4_000, 4_000))?, Count::new(16)?);
    record.set_parameters(&protocol);

    // Read first, so that a wrong file costs no time.
    let cells = macaque::read(run)?;
    let (scenes, source) = inputs::scenes(run.settings, &|event| run.tell(event))?;
    record.data.insert("scenes".into(), scenes.hash());
    record.add_file("--images", run.settings.images.as_ref());
    record.add_file("--macaque", run.settings.macaque.as_ref());

    let measured = sets::run(run, &protocol, Patches { scenes: &scenes, params: &protocol.scenes })?;
    let variants = variants::run(run, &protocol.variants, &scenes)?;
    let comparison = claims::Comparison::new(&measured, cells.as_ref().map(|cells| cells.view()))?;
    output::describe(record, &protocol, &source, cells.is_some());
    output::tabulate(record, &comparison, &variants);
    if let Some(cells) = &cells {
        record.data.insert(
            "macaque".into(),
            antihebb_data::datasets::sha256(format!("{:?}", cells.iter().collect::<Vec<_>>()).as_bytes()),
        );
        record.array("macaque", cells.mapv(|value| value as f32).view());
    }
    Ok(comparison.claims()?.into_iter().map(|claim| claim.withheld(run.too_small())).collect())
}
