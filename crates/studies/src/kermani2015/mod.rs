//! Kermani Kolankeh, Teichmann and Hamker (2015): competition makes a code robust against occlusion.

mod claims;
mod experiment;
mod fields;
mod output;

use antihebb_core::models::HnnParams;
use antihebb_data::datasets::{self, Dataset, Split};
use serde::Serialize;

use crate::results::{Claim, NoteKind, StudyRecord};
use crate::run::{Event, Run};
use crate::suites::occlusion::{LEVELS, Occlusion, OcclusionParams};
use crate::{Result, Scale};

#[derive(Serialize)]
struct Protocol {
    repeats: usize,
    occlusion: OcclusionParams,
    hnn: HnnParams,
    hnn_samples: u64,
    /// Random-dot pictures for reverse correlation.
    dot_pictures: usize,
}

impl Protocol {
    fn at(scale: Scale) -> Self {
        Self {
            repeats: scale.pick(2, 3, 10),
            occlusion: OcclusionParams {
                cutoff: 0.4,
                input_peak: 1.0,
                training_pictures: scale.pick(3_000, 60_000, 60_000),
                test_pictures: scale.pick(300, 10_000, 10_000),
                small_levels: scale.pick(vec![20, 40, 60], vec![20, 40, 60], LEVELS.to_vec()),
            },
            hnn: HnnParams::default(),
            hnn_samples: scale.pick(10_000, 200_000, 200_000),
            dot_pictures: scale.pick(2_000, 30_000, 100_000),
        }
    }
}

pub(crate) fn run(run: &Run, record: &mut StudyRecord) -> Result<Vec<Claim>> {
    let (split, shortage) = load(run)?;
    let protocol = Protocol::at(run.scale());
    record.set_parameters(&protocol);
    record.data.extend(split.hashes.iter().cloned());
    record.array("occluded-pictures", Occlusion::illustration(&split, run.seed())?.view());
    let occlusion = Occlusion::new(&split, &protocol.occlusion, run.seed())?;
    let arms = experiment::run(run, &protocol, &occlusion, &split.hashes)?;

    output::describe(record, &protocol, &occlusion);
    output::tabulate(record, &arms);
    let too_small =
        (run.scale() == Scale::Smoke).then_some("The smoke scale is too small: use --scale standard.");
    if let Some(shortage) = &shortage {
        record.note(NoteKind::Warning, shortage);
    }
    let claims = claims::judge(&arms, too_small).into_iter();
    Ok(claims
        .map(|claim| claim.withheld(shortage.as_ref().map(|_| "This needs the whole of MNIST.")))
        .collect())
}

/// The whole data set or, with a warning, the shipped excerpt.
fn load(run: &Run) -> Result<(Split, Option<String>)> {
    match datasets::load(Dataset::Mnist, &run.settings.sources, &mut |event| run.tell(Event::Data(event))) {
        Ok(split) => Ok((split, None)),
        Err(error @ antihebb_data::Error::Unavailable { .. }) => {
            let warning = format!(
                "This study ran on a small excerpt of MNIST, so its claims about digits are NOT TESTED. {error}"
            );
            run.tell(Event::Warning(warning.clone()));
            Ok((datasets::mnist_excerpt(), Some(warning)))
        }
        Err(error) => Err(error.into()),
    }
}
