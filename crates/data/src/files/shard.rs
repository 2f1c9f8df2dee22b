//! One file of a stream: its units, and the way to its samples.

use std::collections::BTreeSet;
use std::io::Write;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};

use antihebb_rows::internal::rows_in;
use ndarray::{Axis, Ix2};

use super::array::Origin;
use super::columns::listed;
use super::content::Content;
use super::scalar::{Kind, Packing, Scalar};
use super::source::{Source, Stamp};
use super::stored::{Body, Samples};
use super::strided::Strided;
use super::{Array, GroupColumn, Matrix, Parsed, ReadOptions, Role, Values, read_content, with_path};
use crate::with_values;

pub(super) struct Shard {
    pub(super) path: PathBuf,
    pub(super) stamp: Stamp,
    pub(super) rows: usize,
    pub(super) units: Origin,
    pub(super) body: Box<dyn Body>,
    /// The names of the samples, if they are at hand.
    pub(super) sample_names: Vec<String>,
    /// Its groups. The cells are those of the first rows only, if `units` has the columns from which to read all.
    pub(super) groups: Vec<GroupColumn>,
}

/// What all shards must agree in.
pub(super) struct Outline {
    /// The first samples.
    pub(super) head: Matrix,
    /// The names of all columns of a table, and of those that are no units.
    columns: Vec<String>,
    others: Vec<String>,
}

impl Shard {
    /// `content` is what the file held when it had this `stamp`.
    pub(super) fn new(
        (path, stamp): (&Path, Stamp),
        content: Content,
        options: &ReadOptions,
        progress: &dyn Fn(u64),
    ) -> Parsed<(Self, Outline)> {
        let (mut array, mut body) = match content {
            Content::Stored(head, body) => (head.into_array(options)?, Some(body)),
            whole => (whole.into_array(options)?, None),
        };
        let mut rows = body.as_mut().map(|body| body.count(progress, &mut array.notes)).transpose()?;
        let is_turned = options.transpose && !array.columns.is_empty();
        let named = array.columns.iter().filter(|column| !is_turned && !column.name.is_empty());
        let columns = named.clone().map(|column| column.name.clone()).collect();
        let others =
            named.filter(|column| column.role != Role::Unit).map(|column| column.name.clone()).collect();
        if let (true, Some(table), Some(height)) = (is_turned, &body, rows) {
            let samples = turn(&mut array, table.as_ref(), height, options)?;
            rows = Some(array.origin.columns.len());
            body = Some(Box::new(samples));
        }
        let (mut head, units) = array.arranged(options)?;
        let is_at_hand = body.is_none() || is_turned;
        let sample_names =
            Some(std::mem::take(&mut head.sample_names)).filter(|_| is_at_hand).unwrap_or_default();
        let groups = std::mem::take(&mut head.groups);
        let rows = rows.unwrap_or(head.dim().0);
        let (units, body) = match body {
            Some(body) => (units, body),
            None => (
                Origin::all(head.dim().1),
                Box::new(Whole { path: path.into(), options: options.clone(), rows }) as _,
            ),
        };
        stamp.check(path)?;
        Ok((
            Self { path: path.into(), stamp, rows, units, body, sample_names, groups },
            Outline { head, columns, others },
        ))
    }

    /// A change of the file is the likeliest cause of any other error, and spoils any success.
    pub(super) fn reading<T>(&self, read: impl FnOnce() -> Parsed<T>) -> crate::Result<T> {
        let outcome = with_path(&self.path, read);
        with_path(&self.path, || self.stamp.check(&self.path)).and(outcome)
    }

    /// A shard after the `first`, whose columns it must have.
    pub(super) fn following(
        path: &Path,
        first: &Outline,
        options: &ReadOptions,
        progress: &dyn Fn(u64),
    ) -> Parsed<Self> {
        let (stamp, mut options) = (Stamp::of(path)?, options.clone());
        let content = read_content(path, &options)?;
        // Roles are decided once, by the first.
        let names = content.names(&options)?;
        let [own, expected] = [&names, &first.columns]
            .map(|names| BTreeSet::from_iter(names.iter().filter(|name| !name.is_empty())));
        if own != expected && !options.transpose {
            let only = |a: &BTreeSet<&String>, b| {
                listed(Vec::from_iter(a.difference(b).map(|name| format!("{name:.40?}"))).into_iter())
            };
            let (more, fewer) = (only(&own, &expected), only(&expected, &own));
            let parts = [("has", more), ("lacks", fewer)]
                .map(|(verb, names)| (!names.is_empty()).then(|| format!("{verb} {names}")));
            return Err(other_columns(&Vec::from_iter(parts.into_iter().flatten()).join(" and ")));
        }
        options.label_columns.extend(first.others.iter().cloned());
        if !first.columns.is_empty() || options.transpose {
            options.units.clone_from(&first.head.names);
        }
        let (shard, Outline { head, .. }) = Self::new((path, stamp), content, &options, progress)?;
        if head.sample_shape != first.head.sample_shape {
            let (own, expected) = (&head.sample_shape, &first.head.sample_shape);
            return Err(other_columns(&format!("has samples of {own:?} and not {expected:?}")));
        }
        Ok(shard)
    }
}

fn other_columns(how: &str) -> Box<dyn std::error::Error + Send + Sync> {
    format!("it has other columns than the first shard, since it {how}: save them alike, or leave it out with a pattern").into()
}

/// A table with a unit in each row can be parsed only unit by unit, so its numbers are copied to a temporary file.
/// `head` becomes the first samples of all units.
fn turn(head: &mut Array, table: &dyn Body, height: usize, options: &ReadOptions) -> Parsed<Samples> {
    let no_room = |cause| {
        format!("cannot keep a turned copy of it in {} ({cause}): set TMPDIR", std::env::temp_dir().display())
    };
    let (mut file, width, mut start) = (tempfile::tempfile().map_err(no_room)?, head.origin.columns.len(), 0);
    while start < height {
        let rows = table.widen(start..height.min(start + rows_in(1 << 21, width)));
        let values = table.read(start..rows.end, &head.origin)?.into_f64();
        let bytes: Vec<_> = values.iter().map(|value| value.to_le_bytes()).collect();
        file.write_all(bytes.as_flattened()).map_err(no_room)?;
        start = rows.end;
    }
    let length = file.metadata()?.len();
    let source = Source::Unnamed(Arc::new(Mutex::new(file)), length);
    let scalar = Scalar::new(Kind::Float, 8, false).expect("f64");
    let layout =
        Strided::packed(scalar, Packing { shape: &[height, width], column_major: false }, 0..source.len())?;
    let (first, samples) = Samples::of(layout.in_file(&source, options), options)?;
    head.row_names = head.origin.ids.map(|column| table.texts(column)).transpose()?.unwrap_or_default();
    head.values = first.values;
    Ok(samples)
}

/// A shard that can only be read whole, which is then done each time.
struct Whole {
    path: PathBuf,
    options: ReadOptions,
    rows: usize,
}

impl Whole {
    fn load(&self) -> Parsed<Array> {
        read_content(&self.path, &self.options)?.into_array(&self.options)
    }
}

impl Body for Whole {
    fn count(&mut self, _: &dyn Fn(u64), _: &mut Vec<String>) -> Parsed<usize> {
        Ok(self.rows)
    }

    fn read(&self, rows: Range<usize>, units: &Origin) -> Parsed<Values<Ix2>> {
        let mut values =
            super::stored::selected(self.load()?.arranged(&self.options)?.0.values, &units.columns);
        with_values!(&mut values, values => values.slice_axis_inplace(Axis(0), rows.into()));
        Ok(values)
    }

    fn grain(&self) -> usize {
        self.rows.max(2)
    }

    fn widen(&self, _: Range<usize>) -> Range<usize> {
        0..self.rows
    }

    fn fault(&self, _: usize, _: &Origin) -> Option<String> {
        self.load().ok()?.fault
    }
}
