//! The paper's claims, and their tests.

use super::NETWORKS;
use super::trial::{Disturbance, Task, Trial};
use crate::results::{Bound, Check, Claim, Estimate, Unit, mean};

const TWO_DECIMALS: Unit = Unit::Plain(2);
const TOLERATED: Bound = Bound::Within { target: 1.0, margin: 0.1 };

struct Runs<'a>(&'a [(&'a Task<'a>, &'a Trial)]);

impl Runs<'_> {
    /// Seed by seed.
    fn of(&self, network: &str, disturbance: Disturbance, level: u32) -> impl Iterator<Item = &Trial> {
        self.0
            .iter()
            .filter(move |(task, _)| {
                (task.network, task.disturbance, task.level) == (network, disturbance, level)
            })
            .map(|(_, trial)| *trial)
    }

    fn undisturbed(&self, network: &str) -> impl Iterator<Item = &Trial> {
        self.of(network, Disturbance::None, 0)
    }

    /// Each seed's quality over that of its undisturbed twin.
    fn kept(&self, network: &str, disturbance: Disturbance, level: u32) -> Vec<f64> {
        let twins = self.of(network, disturbance, level).zip(self.undisturbed(network));
        twins.map(|(disturbed, twin)| disturbed.lateral.quality / twin.lateral.quality).collect()
    }

    fn both(&self, what: &str, unit: Unit, bound: Bound, measure: fn(&Trial) -> f64) -> [Check; 2] {
        NETWORKS.map(|network| {
            Check::new(
                format!("{what}, {network}"),
                Estimate::median(self.undisturbed(network).map(measure)),
                unit,
                bound,
            )
        })
    }

    /// A run in which a unit dies counts as having kept nothing.
    fn tolerance(&self, disturbance: Disturbance, level: u32, bound: Bound) -> [Check; 2] {
        NETWORKS.map(|network| {
            let runs =
                self.kept(network, disturbance, level).into_iter().zip(self.of(network, disturbance, level));
            let kept = Estimate::median(
                runs.map(|(kept, trial)| if trial.live() == trial.discs.len() { kept } else { 0.0 }),
            );
            Check::new(format!("Quality kept at ±{level}%, {network}"), kept, Unit::Percent, bound)
        })
    }

    fn extra_loss_of_growth(&self, what: &str, disturbance: Disturbance) -> Check {
        let levels = [20, 45, 80].map(|level| NETWORKS.map(|network| self.kept(network, disturbance, level)));
        let extra =
            |seed: usize| mean(levels.iter().map(|[traditional, growth]| traditional[seed] - growth[seed]));
        Check::new(
            format!("Growth's extra loss, {what}"),
            Estimate::median((0..levels[0][0].len()).map(extra)),
            Unit::Points,
            Bound::Above(0.0),
        )
    }
}

pub(super) fn judge(all: &[(&Task, &Trial)]) -> Vec<Claim> {
    let runs = Runs(all);
    let live = runs.both("Live units", Unit::Plain(0), Bound::AtLeast(24.0), |trial| trial.live() as f64);
    let radii = runs.both("Deviation of the radii", Unit::Percent, Bound::Under(0.1), Trial::radius_spread);
    let overlap = Estimate::median(runs.undisturbed("traditional").map(|trial| trial.overlap_correlation));
    let narrower = runs
        .undisturbed("growth")
        .zip(runs.undisturbed("traditional"))
        .map(|(growth, other)| growth.radius_spread() < other.radius_spread());
    let lower = NETWORKS.map(|network| {
        let pairs = runs.kept(network, Disturbance::Saturation, 80).into_iter().zip(runs.kept(
            network,
            Disturbance::Saturation,
            20,
        ));
        Check::new(
            format!("At ±80% less at ±20%, {network}"),
            Estimate::median(pairs.map(|(far, near)| far - near)),
            Unit::Points,
            Bound::Under(0.0),
        )
    });
    vec![
        Claim::new("filters.local", "Local filters of one size tile the plane", [live, radii].concat()),
        Claim::new(
            "geometry.sparse",
            "75% of the lateral weights are near zero",
            runs.both("Under a tenth of the largest", Unit::Percent, Bound::AtLeast(0.7), |trial| {
                trial.lateral.weak
            }),
        ),
        Claim::new(
            "geometry.neighbours",
            "Inhibition joins neighbours",
            runs.both("Quality", TWO_DECIMALS, Bound::AtLeast(0.85), |trial| trial.lateral.quality),
        ),
        Claim::new(
            "geometry.overlap",
            "In the traditional network, lateral weight is linear in the fields' overlap",
            [Check::new("Correlation", overlap, TWO_DECIMALS, Bound::AtLeast(0.9))],
        ),
        Claim::new(
            "growth.narrower",
            "Growth gives more even fields",
            [Check::new(
                "Seeds with a smaller spread of radii",
                Estimate::share(narrower),
                Unit::Percent,
                Bound::Above(0.5),
            )],
        ).unless_reproduced("Radii vary by only 2 to 3% in either network. The growth network's forward weights learn four times as fast, and so are noisier."),
        Claim::new(
            "robust.saturation",
            "Saturations that differ by ±20% change little, and ±80% more",
            [runs.tolerance(Disturbance::Saturation, 20, TOLERATED), lower].concat(),
        ),
        Claim::new(
            "robust.noise",
            "Input noise of ±10% is harmless, and ±20% hurts",
            [
                runs.tolerance(Disturbance::Noise, 10, TOLERATED),
                runs.tolerance(Disturbance::Noise, 20, Bound::Under(0.9)),
            ]
            .concat(),
        ).unless_reproduced("The traditional network bears more noise than the paper's. The paper does not give the size of its object, which sets the signal."),
        Claim::new(
            "robust.threshold",
            "The thresholds' rates may differ by ±80%",
            runs.tolerance(Disturbance::Threshold, 80, TOLERATED),
        ),
        Claim::new(
            "robust.rates",
            "Growth is more sensitive to uneven learning rates",
            [
                runs.extra_loss_of_growth("lateral", Disturbance::Lateral),
                runs.extra_loss_of_growth("forward", Disturbance::Forward),
            ],
        ),
    ]
}
