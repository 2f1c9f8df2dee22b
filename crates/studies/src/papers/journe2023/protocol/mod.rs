//! The experiments of the study, and what they record.

mod networks;
mod single;

use antihebb_bench::inputs::{self, Pictures};
use antihebb_bench::jobs::JobProgress;
use antihebb_bench::suites::head::Head;
use antihebb_core::ndarray::Axis;
use antihebb_core::{Model, Seed};
use antihebb_data::datasets::{Dataset, Split};
use antihebb_training::memory::require;
use serde::Serialize;

use crate::harness::{Experiment, SEEDS, Trial, fraction};
use crate::results::NoteKind;
use crate::{Error, Result, Scale};
use networks::{Kind, Network};

const KINDS: [(&str, Kind); 4] =
    [("soft", Kind::Soft), ("hard", Kind::Hard), ("start", Kind::Start), ("fair", Kind::Fair)];

/// Flags among the measures: whether the run had CIFAR-10 in any form, and whether that was a copy in a folder.
pub(super) const HAS_CIFAR: &str = "has CIFAR-10";
pub(super) const IS_COPY: &str = "CIFAR-10 is a copy";

/// The values in the code of each of the full networks on CIFAR-10.
const WIDTH: usize = 24_576;

#[derive(Serialize)]
struct Protocol {
    /// What the layers' units are divided by.
    narrowing: usize,
    training_pictures: usize,
    test_pictures: usize,
    head: Head,
}

pub(super) fn run(experiment: &mut Experiment) -> Result<()> {
    let run = experiment.run;
    let scale = experiment.run.scale();
    let protocol = Protocol {
        narrowing: scale.pick(24, 4, 1),
        training_pictures: scale.pick(300, 20_000, 60_000),
        test_pictures: scale.pick(100, 10_000, 10_000),
        head: Head { epochs: scale.pick(5, 20, 50), dropout: true },
    };
    let values_in_memory = (protocol.training_pictures * WIDTH / protocol.narrowing) as f64;
    require(
        "one network's codes for each thread",
        2.0 * values_in_memory * rayon::current_num_threads().min(12 * SEEDS) as f64,
    )?;
    experiment.record.set_parameters(&protocol);
    experiment.record.summary = format!(
        "Up to three convolutional layers of {}, {} and {} units learn for one epoch, without labels. A linear head then learns to \
         classify from their code for {} epochs. Each network has {SEEDS} seeds; pictures show the first.",
        96 / protocol.narrowing,
        384 / protocol.narrowing,
        1_536 / protocol.narrowing,
        protocol.head.epochs,
    );
    experiment.record.note(NoteKind::FilledIn, "The constants are those of the authors' program, in which all layers learn at once. It has none for the deep network on MNIST, which takes those for CIFAR-10 unchanged.");
    experiment.record.note(NoteKind::Changed, "The codes of learned and of random networks differ in scale. So every head's rate is chosen on held-out training pictures, starting from the authors' 0.001. Codes are rounded to eight significant bits.");

    // Before any work, so that a bad folder is reported at once.
    let photographs = cifar(experiment)?;
    let digits = experiment.digits()?;
    single::run(&protocol, experiment, &digits)?;
    let networks = |names: &[(String, Kind, usize)]| -> Result<Vec<_>> {
        names.iter().map(|(_, kind, depth)| Network::new(*kind, *depth, protocol.narrowing)).collect()
    };
    let on_digits = vec![("mnist-soft".into(), Kind::Soft, 3), ("mnist-fair".into(), Kind::Fair, 3)];
    let at_depth = |depth: usize| KINDS.map(|(name, kind)| (format!("{name}{depth}"), kind, depth));
    for (stage, split, names) in [
        ("digits", Some(&digits), on_digits),
        ("photographs", photographs.as_ref(), [3, 2, 1].map(at_depth).concat()),
    ] {
        let conditions: Vec<_> =
            names.iter().map(|(name, ..)| name.as_str()).zip(networks(&names)?).collect();
        let Some(split) = split else {
            for (name, _) in conditions.iter() {
                experiment.measures.set(&format!("{name} accuracy"), [f64::NAN; SEEDS])
            }
            continue;
        };
        experiment.record.data.extend(split.hashes.iter().cloned());
        let pictures = protocol.pictures(split, false);
        experiment.repeat(stage, &protocol, &conditions, |network, seed, trial, progress| {
            protocol.deep(network, &pictures, seed, trial, progress)
        })?;
    }
    experiment.measures.set_flag(HAS_CIFAR, photographs.is_some());
    experiment.measures.set_flag(IS_COPY, run.settings.cifar.is_some());
    Ok(())
}

/// The official files or the user's copy, if either is at hand.
fn cifar(experiment: &mut Experiment) -> Result<Option<Split>> {
    let run = experiment.run;
    let mut settings = experiment.run.settings.clone().with_dataset(Dataset::Cifar10);
    // A trial run is not worth 170 MB.
    settings.sources.offline |= run.scale() == Scale::Smoke;
    if let Some(folder) = &run.settings.cifar {
        settings = settings.with_dataset(Dataset::Folder).with_folder(folder.clone()).with_colour(true);
        experiment.record.add_file("--cifar", Some(&(folder.clone(), None)));
        experiment.record.note(NoteKind::Warning, "Every figure for CIFAR-10 is from a copy in a folder, and not from the official files. A lossy copy can rank networks, but cannot confirm or refute a published accuracy.");
    }
    match inputs::pictures(&settings, &|event| run.emit(event)) {
        Ok(split) if split.shape == [3, 32, 32] => Ok(Some(split)),
        Ok(_) => Err(Error::Setting(
            "the copy of CIFAR-10 does not hold pictures of 32x32 pixels: give another folder".into(),
        )),
        Err(Error::Data(error @ antihebb_data::Error::Unavailable { .. })) => {
            experiment.warn_untested("CIFAR-10", error.into_warning());
            Ok(None)
        }
        Err(error) => Err(error),
    }
}

impl Protocol {
    fn pictures(&self, split: &Split, hold_out: bool) -> Pictures {
        Pictures::new(split, hold_out, self.training_pictures, self.test_pictures)
    }

    fn deep(
        &self,
        network: &Network,
        pictures: &Pictures,
        seed: Seed,
        trial: &mut Trial,
        progress: &JobProgress,
    ) -> Result<()> {
        let model = network.fit(pictures, seed, &progress.between(0.0, 0.5))?;
        trial.array("kernels", model.kernels().unwrap_or_default().0.view());
        for (layer, (_, rows)) in
            (1..).zip(model.state().arrays().filter(|(name, _)| name.ends_with("forward")))
        {
            let lengths = rows.pow2().sum_axis(Axis(1)).sqrt();
            trial.value(
                &format!("settled-{layer}"),
                fraction(lengths.iter().map(|length| (length - 1.0).abs() < 0.05)),
            );
        }
        let (accuracy, rate) = self.head.test(&model, pictures, seed, &progress.between(0.5, 1.0))?;
        trial.value("accuracy", accuracy);
        trial.value("rate", antihebb_core::parameters::to_json(&rate).as_f64());
        Ok(())
    }
}
