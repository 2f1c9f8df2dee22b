//! Opening the files of a stream, and joining their arrays and what they state.

use std::collections::BTreeSet;
use std::path::Path;
use std::sync::Arc;

use antihebb_rows::{AxisRole, Description, FileHint, Groups, Time, Warning};

use super::part::{Part, Reopened, are_stated};
use super::parts::Parts;
use super::selection::Selection;
use super::units::Units;
use crate::files::array::{Arrangement, AxisKind, OpenArray};
use crate::files::content::Content;
use crate::files::folder::{Files, FilesKind};
use crate::files::source::Stamp;
use crate::files::table::{listed, names_groups};
use crate::files::{Column, Empty, Line, Parsed, ReadOptions, Role, events, in_file, refusal, with_path};
use crate::{Error, Result};

/// All rows of some arrays, before any is masked, dropped or pooled.
#[derive(Default)]
pub(in crate::files) struct Joined {
    pub(super) parts: Parts,
    /// The description, whose groups and time are those of all rows.
    pub(super) description: Description,
    pub(super) width: usize,
    /// The rows that are neither padding nor in invalid time.
    pub(super) recorded: Selection,
    /// The first row of each sequence, map or trial. There is none unless the rows come in such.
    pub(super) sequences: Vec<usize>,
    /// The trial of each row of a table of spikes.
    pub(super) trials_of_spikes: Vec<u32>,
    pub(super) columns: Vec<Column>,
    pub(super) lines: Vec<Line>,
    pub(super) notes: Vec<Warning>,
    /// The bytes of all files, and of the values that lie in memory.
    pub(super) file_bytes: u64,
    bytes_in_memory: f64,
}

impl Joined {
    /// Opens all `files`. `progress` is called with the bytes that have been read, and those of all.
    pub(in crate::files) fn open(
        files: &Files,
        options: &ReadOptions,
        progress: &dyn Fn(u64, u64),
    ) -> Result<Self> {
        if options.bin.is_some() || files.kind == FilesKind::Sorter {
            return in_file(&files.given, || {
                Self::of_array(events::read(files, options)?, &files.given, options)
            });
        }
        let file_bytes =
            files.paths.iter().filter_map(|path| path.metadata().ok()).map(|about| about.len()).sum();
        let mut joined = Self { notes: files.notes.clone(), file_bytes, ..Self::default() };
        let mut options = Arc::new(ReadOptions { is_shard: !files.is_single(), ..options.clone() });
        let mut done = 0;
        for path in &files.paths {
            let is_first = joined.parts.all.is_empty();
            let stamp = Stamp::of(path).unwrap_or_default();
            in_file(path, || {
                match joined
                    .add_file(files, path, stamp, &options, &|bytes| progress(done + bytes, file_bytes))
                {
                    Err(problem) if problem.is::<Empty>() && options.is_shard => Ok(()),
                    outcome => outcome.and_then(|()| stamp.check(path)),
                }
            })?;
            if is_first && !joined.parts.all.is_empty() {
                options = Arc::new(joined.options_for_others(&options));
            }
            done += stamp.length;
            if options.is_shard {
                progress(done, file_bytes);
            }
        }
        with_path(&files.given, || joined.finish(&options))
    }

    /// The rows of one `array`, which is named by a `path` but does not depend on that file.
    pub(super) fn of_array(array: OpenArray, path: &Path, options: &ReadOptions) -> Parsed<Self> {
        let mut joined = Self::default();
        joined.add(array, path, Stamp::default(), options)?;
        joined.finish(options)
    }

    fn add_file(
        &mut self,
        files: &Files,
        path: &Path,
        stamp: Stamp,
        options: &Arc<ReadOptions>,
        progress: &dyn Fn(u64),
    ) -> Parsed<()> {
        let content = files.content(path, options)?.parsed(options, progress)?;
        if let (Content::Table(table), false) = (&content, self.parts.all.is_empty()) {
            self.check_columns(table.names(), options)?;
        }
        let arrays = content.into_arrays(options)?;
        let is_batched = arrays.len() > 1;
        for (batch, mut array) in arrays.into_iter().enumerate() {
            let shape = array.source.shape().to_vec();
            if is_batched && shape.contains(&0) {
                continue;
            }
            if array.source.is_in_memory() {
                self.bytes_in_memory += shape.iter().fold(8.0, |bytes, &length| bytes * length as f64);
                if options.is_shard && self.bytes_in_memory > options.most_loaded() {
                    let options = options.clone();
                    array.source = Box::new(Reopened { path: path.into(), options, batch, shape });
                }
            }
            if !options.skip_groups {
                let steps = array.source.shape().first().copied().unwrap_or(1);
                array.groups.extend(files.partitions(path).into_iter().map(|(name, value)| Groups {
                    is_certain: names_groups(&name),
                    name,
                    ids: vec![Groups::id(value); steps],
                }));
            }
            self.add(array, path, stamp, options)?;
        }
        Ok(())
    }

    /// The options under which later shards get the roles and the order of the first one's columns.
    fn options_for_others(&self, options: &ReadOptions) -> ReadOptions {
        let mut others = options.clone();
        let no_units =
            self.columns.iter().filter(|column| column.role != Role::Unit && !column.name.is_empty());
        if !options.transpose {
            others.roles = no_units.map(|column| (column.name.clone(), column.role)).collect();
        }
        if self.parts.all[0].units.is_none() || !self.columns.is_empty() {
            others.units.clone_from(&self.description.names);
        }
        others
    }

    /// Refuses a table with other `names` than those of the first shard.
    fn check_columns(&self, names: &[String], options: &ReadOptions) -> Parsed<()> {
        let own: BTreeSet<_> = names.iter().filter(|name| !name.is_empty()).collect();
        let first: BTreeSet<_> =
            self.columns.iter().map(|column| &column.name).filter(|name| !name.is_empty()).collect();
        if own == first || options.transpose || options.pivot.is_some() {
            return Ok(());
        }
        let differences =
            [("has", &own, &first), ("lacks", &first, &own)].into_iter().filter_map(|(verb, a, b)| {
                let names: Vec<_> = a.difference(b).map(|name| format!("{name:.40?}")).collect();
                (!names.is_empty()).then(|| format!("{verb} {}", listed(names.into_iter())))
            });
        Err(other_columns(&differences.collect::<Vec<_>>().join(" and ")).into())
    }

    fn add(&mut self, mut array: OpenArray, path: &Path, stamp: Stamp, options: &ReadOptions) -> Parsed<()> {
        let (arrangement, units) = array.arrange(options)?;
        let sample_shape =
            if units.chosen.is_some() { vec![units.count] } else { arrangement.lengths(&arrangement.units) };
        let sample_shape = if sample_shape.is_empty() { vec![1] } else { sample_shape };
        let groups = if options.skip_groups {
            Vec::new()
        } else {
            self.groups_of(&array, &arrangement, path, options)?
        };
        if self.parts.all.is_empty() {
            self.describe_first(&mut array, &arrangement, &units, options);
            self.description.sample_shape = sample_shape;
            self.description.groups = groups;
        } else {
            self.check_shape(&sample_shape)?;
            if (arrangement.samples.len() > 1) == self.sequences.is_empty() && !options.is_list {
                return Err("it has another number of axes than the first shard: save them alike".into());
            }
            self.extend_description(&arrangement, groups);
        }
        let first = self.parts.rows();
        match (array.trials, &arrangement.samples[..]) {
            (Some(trials), _) => {
                self.sequences = trials.starts;
                self.trials_of_spikes = trials.of_spikes;
            }
            (None, [outer, inner @ ..]) if !inner.is_empty() && !options.is_list => {
                options.admit_piece(&[arrangement.shape[*outer]], 8)?;
                let length = arrangement.count(inner);
                self.sequences.extend((0..arrangement.shape[*outer]).map(|step| first + step * length));
            }
            _ => {}
        }
        match array.recorded {
            Some(recorded) => recorded
                .rows
                .into_iter()
                .for_each(|run| self.recorded.push(first + run.start..first + run.end)),
            None => self.recorded.push(first..first.saturating_add(arrangement.rows())),
        }
        self.parts.push(Part { units: units.chosen, ..Part::new(path, stamp, array.source, arrangement) });
        Ok(())
    }

    fn describe_first(
        &mut self,
        array: &mut OpenArray,
        arrangement: &Arrangement,
        units: &Units,
        options: &ReadOptions,
    ) {
        let are_chosen =
            !options.columns.is_empty() || !options.keep_columns.is_empty() || options.index == Some(false);
        let stated_time = array.time.take().filter(|(axis, _)| arrangement.samples.last() == Some(axis));
        let is_pivoted = options.pivot.is_some();
        self.description = Description {
            axes: arrangement.describe(&array.axes, options.pool.is_some()),
            names: units.names.clone(),
            time: stated_time.map(|(_, time)| time).or_else(|| arrangement.is_in_time.then(Time::default)),
            rows_are_samples: arrangement.is_stated || is_pivoted,
            columns_are_units: are_chosen
                || is_pivoted
                || arrangement.shape.len() > 2
                || are_stated(&array.axes, &arrangement.units),
            ..Description::default()
        };
        self.width = units.count;
        self.columns = std::mem::take(&mut array.columns);
        self.lines = std::mem::take(&mut array.lines);
        self.notes.append(&mut array.notes);
    }

    fn check_shape(&self, sample_shape: &[usize]) -> Parsed<()> {
        let first = &self.description.sample_shape;
        if sample_shape == first {
            return Ok(());
        }
        let are_sequences =
            first.len() > 1 && first.len() == sample_shape.len() && first.last() == sample_shape.last();
        let problem = other_columns(&format!("has samples of {sample_shape:?} and not {first:?}"));
        Err(if are_sequences { refusal(problem, FileHint::LastAxis) } else { problem.into() })
    }

    /// Adds the lengths and the `groups` of a later part. Only the groups that every part has are kept.
    fn extend_description(&mut self, arrangement: &Arrangement, mut groups: Vec<Groups>) {
        let description = &mut self.description;
        if description.axes.len() == arrangement.shape.len() {
            for (place, axis) in description.axes.iter_mut().enumerate() {
                axis.length = match arrangement.samples.first() {
                    Some(&outer) if outer == place => axis.length.saturating_add(arrangement.shape[place]),
                    _ => axis.length.max(arrangement.shape[place]),
                };
            }
        }
        if let Some(time) = &mut description.time {
            time.order = None;
        }
        description.groups.retain_mut(|all| {
            let own = groups.iter_mut().find(|own| own.name == all.name);
            own.map(|own| all.ids.append(&mut own.ids)).is_some()
        });
    }

    /// The groups of each row of an `array`: those that its file states, and its sequences.
    fn groups_of(
        &self,
        array: &OpenArray,
        arrangement: &Arrangement,
        path: &Path,
        options: &ReadOptions,
    ) -> Parsed<Vec<Groups>> {
        let rows = arrangement.rows();
        let samples = &arrangement.samples;
        if array.groups.is_empty() && samples.len() < 2 {
            return Ok(Vec::new());
        }
        options.require_memory(8.0 * rows as f64 * (1 + array.groups.len()) as f64)?;
        // The step of each row along one of the axes of samples.
        let steps = |place: usize| {
            let rows_in_step = arrangement.count(&samples[place + 1..]);
            (0..rows).map(move |row| row / rows_in_step % arrangement.shape[samples[place]])
        };
        let stated = |groups: &Groups| match samples.iter().position(|axis| *axis == 0) {
            Some(place) => groups.select(steps(place)),
            // Only a partition gives such an array groups, which are then the same throughout.
            None => groups.select(std::iter::repeat_n(0, rows)),
        };
        let mut all: Vec<_> = array.groups.iter().map(stated).collect();
        if samples.len() > 1 {
            let kind = |place: usize| array.axes[samples[place]].kind;
            let place = usize::from(kind(0) == AxisKind::Time && kind(1) == AxisKind::Samples);
            let name = Some(array.axes[samples[place]].name.as_str()).filter(|name| !name.is_empty());
            // The sequences of a test set are others, though they are numbered alike.
            let part = Groups::id((path, &options.var, self.parts.all.len()));
            let ids = steps(place).map(|step| Groups::id((part, step))).collect();
            all.push(Groups { name: name.unwrap_or("sequence").into(), is_certain: true, ids });
        }
        Ok(all)
    }

    /// Checks what only all parts together can show.
    fn finish(mut self, options: &ReadOptions) -> Parsed<Self> {
        let parts = &self.parts.all;
        let first = &parts.first().ok_or("none of its files holds a sample")?.arrangement;
        let are_equal_lists =
            parts.len() > 1 && parts.iter().all(|part| part.arrangement.shape == first.shape);
        if let ([length @ (2..)], true, false) = (&first.shape[..], are_equal_lists, first.is_stated) {
            let problem = format!("each of its {} files holds a list of {length} numbers", parts.len());
            options.settle::<()>(Err(Error::refused(problem, FileHint::VectorFiles)), &mut self.notes)?;
        }
        if first.samples.is_empty() && parts.len() > 1 {
            let files = antihebb_rows::Axis {
                name: "file".into(),
                length: self.parts.rows(),
                role: AxisRole::Samples,
            };
            self.description.axes.insert(0, files);
        }
        Ok(self)
    }

    /// For each row, what `cell` gives for the path of its file.
    pub(in crate::files) fn cells_by_path(
        &self,
        cell: impl Fn(&Path) -> Option<String>,
    ) -> Option<Vec<String>> {
        let mut cells = Vec::new();
        for part in &self.parts.all {
            cells.extend(std::iter::repeat_n(cell(&part.path)?, part.rows()));
        }
        Some(cells)
    }
}

fn other_columns(how: &str) -> String {
    format!(
        "it has other columns than the first shard, since it {how}: save them alike, or leave it out with a pattern"
    )
}
