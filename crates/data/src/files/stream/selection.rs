//! The rows that are kept of a source.

use std::ops::Range;

/// Some rows of a source, in its order, as runs of neighbours. The kept rows are numbered from 0 without gaps.
#[derive(Clone, Debug, Hash)]
pub(super) struct Selection {
    runs: Vec<Range<usize>>,
    /// The number of kept rows before each run, and then that of all.
    starts: Vec<usize>,
}

impl Default for Selection {
    fn default() -> Self {
        Self { runs: Vec::new(), starts: vec![0] }
    }
}

impl FromIterator<Range<usize>> for Selection {
    fn from_iter<I: IntoIterator<Item = Range<usize>>>(runs: I) -> Self {
        let mut selection = Self::default();
        runs.into_iter().for_each(|run| selection.push(run));
        selection
    }
}

impl Selection {
    /// Keeps these rows of the source too, which follow all that are kept so far.
    pub(super) fn push(&mut self, run: Range<usize>) {
        let total = self.len() + run.len();
        match self.runs.last_mut() {
            _ if run.is_empty() => return,
            Some(last) if last.end == run.start => {
                last.end = run.end;
                self.starts.pop();
            }
            _ => self.runs.push(run),
        }
        self.starts.push(total);
    }

    /// The number of kept rows.
    pub(super) fn len(&self) -> usize {
        self.starts[self.runs.len()]
    }

    /// Where a kept `row` lies in the source.
    pub(super) fn source(&self, row: usize) -> usize {
        let run = self.run_of(row);
        self.runs[run].start + row - self.starts[run]
    }

    /// Where each kept row lies in the source.
    pub(super) fn sources(&self) -> impl Iterator<Item = usize> {
        self.runs.iter().cloned().flatten()
    }

    /// The runs of the source that hold these kept `rows`.
    pub(super) fn runs(&self, rows: Range<usize>) -> impl Iterator<Item = Range<usize>> {
        (self.run_of(rows.start)..self.runs.len()).map_while(move |run| {
            let own = rows.start.max(self.starts[run])..rows.end.min(self.starts[run + 1]);
            let first = self.runs[run].start + own.start - self.starts[run];
            (!own.is_empty()).then(|| first..first + own.len())
        })
    }

    /// The number of kept rows before this row of the source.
    pub(super) fn kept_before(&self, source: usize) -> usize {
        let run = self.runs.partition_point(|run| run.end <= source);
        self.starts[run] + self.runs.get(run).map_or(0, |run| source.saturating_sub(run.start))
    }

    /// The rows that both keep.
    pub(super) fn intersection(&self, other: &Self) -> Self {
        let within =
            |run: &Range<usize>| other.runs(other.kept_before(run.start)..other.kept_before(run.end));
        self.runs.iter().flat_map(within).collect()
    }

    fn run_of(&self, row: usize) -> usize {
        self.starts.partition_point(|start| *start <= row) - 1
    }
}
