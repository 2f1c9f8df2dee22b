//! Recording a model while it learns.

use std::path::PathBuf;

use antihebb_core::{Annotations, Callback, Error as ModelError, Model, OUTPUT, Order, State};
use antihebb_rows::{Hint, Rows};
use ndarray::{ArrayD, Axis, s};

use super::recording::{Course, MOMENTS, Recording};
use super::{Glimpse, MONITOR_LIMIT, check_limit, check_names};
use crate::{Error, Fit, Result, Trained};

/// The evenly spaced moments of a record whose interval is left open, unless they would take over a quarter of the limit.
const MOMENTS_BY_DEFAULT: u64 = 100;

/// The most fields that are kept for a page, and the most values of them at one moment.
const FIELDS: usize = 36;
const FIELD_VALUES: usize = 1 << 18;

/// A [`Callback`] that records named values of a model as it learns. It changes nothing that the model learns.
///
/// A name is an array of the model, or any variable that it can [trace](Model::trace). Such a variable has the value
/// that ends the response to the sample which training shows next.
///
/// ```
/// use antihebb_core::Seed;
/// use antihebb_core::ndarray::Array2;
/// use antihebb_training::{Fit, Recorder, Registry};
///
/// let input = Array2::from_shape_fn((64, 9), |(row, column)| f32::from((row + column) % 5 == 0));
/// let input = input.view();
/// let fit = Fit::new(Registry::shipped().params("foldiak", &[])?, Seed::new(1)).with_samples(200);
/// let mut recorder = Recorder::new(&fit, &input, vec!["thresholds".into()], Some(50));
/// fit.run_watched(&input, &|_| true, Some(&mut recorder))?;
/// assert_eq!(recorder.recording().samples_seen, [0, 50, 100, 150, 200]);
/// assert_eq!(recorder.recording().arrays()[0].1.shape(), [5, 16]);
/// # Ok::<(), antihebb_training::Error>(())
/// ```
pub struct Recorder<'a> {
    fit: &'a Fit,
    inputs: &'a dyn Rows,
    names: Vec<String>,
    /// The samples between two moments, if the caller chose them.
    asked: Option<u64>,
    /// The record of the run so far, if it is resumed.
    earlier: Option<PathBuf>,
    every: u64,
    annotations: Annotations,
    recording: Recording,
}

impl<'a> Recorder<'a> {
    /// Records these `names` of a `fit` to `inputs`, at its start, at its end and after `every` so many samples.
    ///
    /// With no names, it records every array and the output. With no interval, it takes 100 even steps, and before the
    /// first of them the moments 1, 2, 4 and so on, since most changes early.
    pub fn new(fit: &'a Fit, inputs: &'a dyn Rows, names: Vec<String>, every: Option<u64>) -> Self {
        let asked = every.map(|every| every.max(1));
        let recording = Recording::default();
        Self {
            fit,
            inputs,
            names,
            asked,
            earlier: None,
            every: 1,
            annotations: Annotations::default(),
            recording,
        }
    }

    /// Continues the record that is saved at `path`, for a run that is resumed.
    #[must_use]
    pub fn continuing(self, path: PathBuf) -> Self {
        Self { earlier: Some(path), ..self }
    }

    /// What has been recorded so far. It outlasts a run that fails.
    pub fn recording(&self) -> &Recording {
        &self.recording
    }

    /// Ends the recording, and returns it.
    pub fn into_recording(self) -> Recording {
        self.recording
    }

    /// Whether the run has begun, and the record has its first moment.
    pub fn has_started(&self) -> bool {
        !self.recording.fields.is_empty()
    }

    /// Looks at the responses of a `trained` model to the run's input, for a page. A model whose response diverges gives
    /// an empty glimpse.
    pub fn glimpse(&self, trained: &Trained) -> Result<Glimpse> {
        match trained.glimpse(self.inputs, &self.annotations, &[]) {
            Err(Error::Model(cause)) if cause.is_divergence() => Ok(Glimpse::default()),
            glimpse => glimpse,
        }
    }

    /// The names to record, which are checked.
    fn chosen(&self, trained: &Trained, state: &State) -> Result<Vec<String>> {
        // Samples that wait for their batch, and a model's own counters, are nothing that it has learned.
        let is_learned = |name: &&str| {
            name.rsplit('.').next() != Some("waiting")
                && !["batch.", "noise.", "lesion.", "model.", "stored."]
                    .iter()
                    .any(|part| name.contains(part))
                && (trained.stack().is_none() || name.contains('.'))
        };
        let mut known = Vec::from_iter(state.arrays().map(|(name, _)| name).filter(is_learned));
        if self.names.is_empty() {
            let output =
                Some(OUTPUT).filter(|output| trained.model().can_encode() && !known.contains(output));
            return Ok(known.into_iter().chain(output).map(String::from).collect());
        }
        check_names(&self.names, MOMENTS)?;
        let traceable = trained.model().traceable();
        known.extend(traceable.iter().map(String::as_str).filter(|name| !state.contains(name)));
        match self.names.iter().find(|name| !known.contains(&name.as_str())) {
            Some(name) => Err(ModelError::unknown("array or variable", name, &known).into()),
            None => Ok(self.names.clone()),
        }
    }

    /// The value of each of `names` now.
    fn values(&self, trained: &Trained, names: &[String]) -> Result<Vec<ArrayD<f32>>> {
        let mut state = trained.model().state();
        let variables = Vec::from_iter(names.iter().filter(|name| !state.contains(name)).cloned());
        let mut responses = self.next_response(trained, &variables)?.into_iter();
        Ok(names.iter().filter_map(|name| state.remove(name).or_else(|| responses.next())).collect())
    }

    /// The values of some `variables` at the end of the response to the sample that training shows next.
    fn next_response(&self, trained: &Trained, variables: &[String]) -> Result<Vec<ArrayD<f32>>> {
        if variables.is_empty() {
            return Ok(Vec::new());
        }
        let model = trained.model();
        let training = trained.training();
        let order = model.as_online().map_or(Order::Random, |model| model.order());
        let row = Vec::from_iter(training.rows(order, self.inputs.dim().0, trained.samples_seen()).take(1));
        let sample = trained.preparation().apply(self.inputs.gather(&row)?)?;
        let annotations = self.annotations.drawn(&row, training.is_sequence(order));
        let mut cursor = model.as_online().map(|model| model.cursor()).unwrap_or_default();
        let traces = model.trace(sample.row(0), variables, &annotations, &mut cursor)?;
        Ok(traces
            .iter()
            .map(|trace| trace.values.index_axis(Axis(0), trace.values.nrows() - 1).to_owned().into_dyn())
            .collect())
    }

    /// Chooses the interval for a run of this `length`, and checks that the record will fit.
    fn plan(&mut self, length: u64) -> Result<()> {
        let size = self.recording.courses.iter().map(Course::size).sum::<usize>().max(1) as u64;
        let most = MONITOR_LIMIT / 4 / size;
        // The start and the end, and a run that starts between two multiples of the interval.
        let mut extra = 3;
        self.every =
            self.asked.unwrap_or_else(|| length.div_ceil((most / 4).clamp(1, MOMENTS_BY_DEFAULT)).max(1));
        if self.asked.is_none() {
            extra += u64::from(self.every.ilog2()) + 1;
        }
        let moments = (length / self.every).saturating_add(extra + self.recording.samples_seen.len() as u64);
        let hint = most
            .checked_sub(4)
            .filter(|steps| *steps > 0)
            .map(|steps| Hint::RecordEvery(length.div_ceil(steps)));
        check_limit("the record", moments as f64 * size as f64, hint)?;
        for course in &mut self.recording.courses {
            course.values.reserve_exact(moments as usize * course.size() - course.values.len());
        }
        Ok(())
    }

    fn record(&mut self, trained: &Trained) -> Result<()> {
        let names = Vec::from_iter(self.recording.courses.iter().map(|course| course.name.clone()));
        let values = match self.values(trained, &names) {
            // Training meets the same response next, and reports it.
            Err(Error::Model(cause)) if cause.is_divergence() => return Ok(()),
            values => values?,
        };
        let Recording { samples_seen, courses, fields, .. } = &mut self.recording;
        for (course, array) in courses.iter_mut().zip(values) {
            course.values.extend(&array);
        }
        samples_seen.push(trained.samples_seen());
        // The fields are kept at the latest moment, and at 0, 1, 2, 4 and so on.
        let earlier_moments = samples_seen.len() - 1;
        if fields.len() > 1 && !(earlier_moments - 1).is_power_of_two() {
            fields.pop();
        }
        let all = trained.signed_fields()?;
        let shown = all.nrows().min(FIELDS).min(FIELD_VALUES.div_ceil(all.ncols()));
        fields.push((trained.samples_seen(), all.slice(s![..shown, ..]).to_owned()));
        Ok(())
    }
}

impl Callback<Trained> for Recorder<'_> {
    fn on_start(&mut self, trained: &mut Trained) -> Result<()> {
        self.annotations = self.fit.annotations(&mut trained.record.classes.clone());
        let names = self.chosen(trained, &trained.model().state())?;
        let values = self.values(trained, &names)?;
        let course = |(name, array): (String, ArrayD<f32>)| Course {
            name,
            shape: array.shape().into(),
            values: Vec::new(),
        };
        let courses = names.into_iter().zip(values).map(course).collect();
        self.recording = Recording { courses, field_shape: trained.field_shape(), ..Recording::default() };
        let seen = trained.samples_seen();
        if let Some(path) = &self.earlier {
            self.recording.take_earlier(path, seen)?;
        }
        self.plan(trained.record.goal.saturating_sub(self.fit.first_sample()))?;
        self.record(trained)
    }

    fn next_stop(&self, seen: u64) -> Option<u64> {
        let first = self.fit.first_sample();
        let done = seen - first;
        let even = (done / self.every + 1).checked_mul(self.every)?;
        let early = (done + 1)
            .checked_next_power_of_two()
            .filter(|early| self.asked.is_none() && *early < self.every);
        first.checked_add(early.unwrap_or(even))
    }

    fn after_stage(&mut self, trained: &mut Trained, seen: u64, goal: u64) -> Result<()> {
        if seen == goal || self.next_stop(seen - 1) == Some(seen) { self.record(trained) } else { Ok(()) }
    }
}
