//! Spike times, counted in bins.

use std::ops::Range;

use ndarray::Array2;

use super::stored::Slab;
use super::{Array, Parsed, ReadOptions, Values};

/// Each unit's name, and its times in seconds.
pub(super) type Trains = Vec<(String, Vec<f64>)>;

/// The most bins: eleven days at a millisecond each.
const MOST_BINS: f64 = 1e9;

/// `bins x units`, of which only the spikes are held.
pub(super) struct Spikes {
    shape: [usize; 2],
    names: Vec<String>,
    /// The bin of each spike of each unit, in order.
    bins: Vec<Vec<usize>>,
    notes: Vec<String>,
}

impl Spikes {
    pub(super) fn new(trains: Trains, mut notes: Vec<String>, options: &ReadOptions) -> Parsed<Self> {
        let width = options.bin.ok_or("it holds spike times: pass --bin SECONDS to count them in bins")?;
        if !(width.is_finite() && width > 0.0) || options.transpose {
            return Err("--bin takes a number of seconds above 0, and no --transpose".into());
        }
        check_silences(&trains, width)?;
        let (mut names, mut bins, mut early, mut invalid) = (Vec::new(), Vec::new(), 0, 0);
        for (name, times) in trains {
            let mut own = Vec::with_capacity(times.len());
            for time in times {
                // A spike on an edge starts the later bin, even if the division falls just short, as 0.3/0.1 does.
                match time / width * (1.0 + 4.0 * f64::EPSILON) {
                    _ if !time.is_finite() && options.drop_invalid => invalid += 1,
                    _ if !time.is_finite() => {
                        let fix = "mend it, or pass --drop-invalid to drop such spikes";
                        return Err(format!("unit {name:.40?} has a spike at {time}: {fix}").into());
                    }
                    ..0.0 => early += 1,
                    bin @ ..MOST_BINS => own.push(bin as usize),
                    _ => {
                        let fix =
                            "remove it if it is a stray, count the times from the start, or raise --bin";
                        let place = format!("over {MOST_BINS:e} bins from time zero");
                        return Err(
                            format!("unit {name:.40?} has a spike at {time} s, {place}: {fix}").into()
                        );
                    }
                }
            }
            own.sort_unstable();
            names.push(name);
            bins.push(own);
        }
        let ends = bins.iter().filter_map(|own| Some((*own.first()?, *own.last()?)));
        let (first, last) = ends
            .reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)))
            .ok_or("it holds no spike from time zero on: give times in seconds from the start")?;
        let count: usize = bins.iter().map(Vec::len).sum();
        notes.push(format!(
            "counted {count} spikes of {} units in {} bins of {width} s from time zero",
            names.len(),
            last + 1
        ));
        notes.extend((early > 0).then(|| format!("left out {early} spikes before time zero")));
        notes.extend((invalid > 0).then(|| format!("dropped {invalid} spikes with no valid time")));
        notes.extend((first >= 10 && 10 * first > last).then(|| {
            format!("the first {first} bins are empty, and count as silence: shift the times if the recording began later")
        }));
        Ok(Self { shape: [last + 1, names.len()], names, bins, notes })
    }
}

/// Refuses spikes whose bins would nearly all lie in one silence of over an hour, as a stray time or a date makes.
fn check_silences(trains: &Trains, width: f64) -> Parsed<()> {
    const HOUR: f64 = 3600.0;
    const SLOTS: usize = 100;
    /// Fewer bins are what a few spikes in a long recording look like.
    const FEWEST_BINS: f64 = 1e4;
    let spikes = || {
        let all = trains.iter().flat_map(|(name, times)| times.iter().map(move |&time| (time, name)));
        all.filter(|(time, _)| time.is_finite() && *time >= 0.0)
    };
    let end = spikes().fold(0.0, |end, (time, _)| time.max(end));
    // A silence that long spans many slots, so the first and the last spike of each slot are enough to find it.
    let mut slots: [Option<(f64, &String, f64)>; SLOTS + 1] = [None; SLOTS + 1];
    for (time, name) in spikes() {
        let (first, owner, last) =
            slots[(time / end * SLOTS as f64) as usize].get_or_insert((time, name, time));
        if time < *first {
            (*first, *owner) = (time, name);
        }
        *last = last.max(time);
    }
    let mut before = 0.0;
    for (first, name, last) in slots.into_iter().flatten() {
        if first - before > HOUR.max(0.9 * end).max(FEWEST_BINS * width) {
            return Err(format!(
                "unit {name:.40?} has a spike at {first} s, after a silence since {before} s that would fill nearly \
                 all bins: remove it if it is a stray, or count the times in seconds from the start"
            )
            .into());
        }
        before = last;
    }
    Ok(())
}

impl Slab for Spikes {
    fn shape(&self) -> &[usize] {
        &self.shape
    }

    fn read(&self, _: usize, range: Range<usize>) -> Parsed<Array> {
        let mut counts = Array2::<f32>::zeros((range.len(), self.names.len()));
        for (unit, bins) in self.bins.iter().enumerate() {
            let [start, end] = [range.start, range.end].map(|edge| bins.partition_point(|bin| *bin < edge));
            for same in bins[start..end].chunk_by(|a, b| a == b) {
                counts[(same[0] - range.start, unit)] = same.len() as f32;
            }
        }
        let array = Values::from(counts.into_dyn()).into();
        Ok(if range.start == 0 {
            Array { names: self.names.clone(), notes: self.notes.clone(), ..array }
        } else {
            array
        })
    }

    fn grain(&self, _: usize) -> usize {
        1
    }
}
