//! The experiments of the study, and what they record.

mod output;
mod readings;
mod rebuild;
mod sets;

use antihebb_bench::estimate::Estimate;
use antihebb_bench::suites::ScenesParams;
use antihebb_bench::suites::scenes::Patches;
use antihebb_core::Count;
use antihebb_core::models::{FastIcaParams, WiltschutParams};
use antihebb_data::datasets::sha256;
use serde::Serialize;

use crate::claims::Measures;
use crate::harness::Experiment;
use crate::{Result, Scale};
use sets::{ICA, Set, Sets};

/// The set that the paper shows in detail.
const SHOWN: &str = "AH.5.1";
/// The set that the paper leaves out of its comparisons, for its poor fits.
const EXCLUDED: &str = "AH.1.4";

#[derive(Serialize)]
struct Protocol {
    scenes: ScenesParams,
    sets: Vec<(String, WiltschutParams)>,
    fastica: FastIcaParams,
    seeds: usize,
    /// The seeds of the shown set and of FastICA, whose differences are small beside their noise.
    compared_seeds: usize,
}

pub(super) fn run(experiment: &mut Experiment) -> Result<()> {
    let run = experiment.run;
    let scale = run.scale();
    let set = |(name, set)| Ok((name, readings::CHOSEN.apply(scale, set)?.1));
    let mut protocol = Protocol {
        scenes: readings::CHOSEN.apply(scale, WiltschutParams::default())?.0,
        sets: WiltschutParams::sets().into_iter().map(set).collect::<Result<_>>()?,
        fastica: FastIcaParams::default(),
        seeds: scale.pick(1, 3, 3),
        compared_seeds: scale.pick(1, 3, 10),
    };
    protocol.scenes.samples = protocol.scenes.samples.max(2_000);
    // Their 4,560 pairs give the mean, at a ninth of the cost of all.
    protocol.scenes.paired_units = Count::new(protocol.scenes.paired_units.get().min(96))?;
    protocol.fastica.iterations = Count::new(scale.pick(20, 200, 200))?;
    experiment.record.set_parameters(&protocol);

    let (scenes, source) = experiment.scenes()?;
    let cells = experiment.macaque_cells()?;
    let Experiment { record, measures, .. } = experiment;
    let cells_as_text = format!("{:?}", Vec::from_iter(&cells));
    record.data.insert("macaque".into(), sha256(cells_as_text.as_bytes()));
    record.array("macaque", cells.mapv(|value| value as f32).view());

    if scale == Scale::Standard {
        readings::take_shipped(record, measures);
    } else {
        let tried = readings::run(run, &scenes, cells.view())?;
        output::tabulate_readings(record, &tried);
        readings::measure(measures, &tried);
    }
    let sets =
        sets::run(run, &protocol, Patches { scenes: &scenes, params: &protocol.scenes }, cells.view())?;
    output::describe(record, &protocol, &source, run);
    output::tabulate(record, &sets);

    measure(measures, &sets);
    Ok(())
}

fn over_seeds(seeds: &[Set], name: &str) -> Option<f64> {
    Estimate::median(seeds.iter().map(|set| set.scores.get(name))).map(|all| all.value)
}

fn measure(measures: &mut Measures, sets: &Sets) {
    let compared = || sets.iter().filter(|set| set.0 != EXCLUDED && set.0 != ICA);
    for name in sets[0].1[0].scores.names() {
        measures.set(&format!("sets {name}"), compared().map(|(_, seeds)| over_seeds(seeds, name)));
        let typical = |seed: usize| {
            Estimate::median(compared().map(|(_, seeds)| seeds[seed].scores.get(name))).map(|all| all.value)
        };
        measures.set(&format!("median set {name}"), (0..sets[0].1.len()).map(typical));
    }
    for (prefix, (_, seeds)) in sets
        .iter()
        .filter_map(|set| Some(([("shown", SHOWN), ("ica", ICA)].iter().find(|own| own.1 == set.0)?.0, set)))
    {
        for name in seeds[0].scores.names() {
            measures.set(&format!("{prefix} {name}"), seeds.iter().map(|set| set.scores.get(name)));
        }
    }
}
