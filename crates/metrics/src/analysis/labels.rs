//! The classes of samples, and the label that marks a sample without one.

use std::collections::HashMap;

use antihebb_rows::{Hint, Warning, WarningKind};
use unicode_normalization::UnicodeNormalization;

use super::context::Measuring;
use crate::Result;
use crate::error::{check_size, refuse, require};
use crate::input::{counts, distinct};

/// The class of each sample.
#[derive(Clone, Copy, Debug)]
pub struct Labels<'a> {
    /// The name of each class.
    pub classes: &'a [String],
    /// The index of each sample's class among the names.
    pub numbers: &'a [usize],
}

/// The label that marks the samples that have no class, and are left out.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub enum IgnoredLabel {
    /// PyTorch's -100, unless it is one of several negative classes. A -1 or 255 beside classes that count from 0 is
    /// refused, since it is often such a mark but not always.
    #[default]
    Auto,
    /// Every label is a class.
    None,
    /// This one.
    Named(String),
}

/// The distinct `labels`, with numbers in their order and before words; and the place of each label among them.
pub fn number_labels(labels: &[String]) -> (Vec<String>, Vec<usize>) {
    let mut classes: Vec<_> = distinct(labels).into_iter().cloned().collect();
    let value = |label: &str| number(label).unwrap_or(f64::INFINITY);
    classes.sort_by(|a, b| value(a).total_cmp(&value(b)).then(a.cmp(b)));
    let places: HashMap<_, _> = classes.iter().zip(0..).collect();
    let numbers = labels.iter().map(|label| places[label]).collect();
    (classes, numbers)
}

fn number(label: &str) -> Option<f64> {
    label.parse().ok().filter(|number: &f64| number.is_finite())
}

impl IgnoredLabel {
    /// The place of the label among these `classes`, if it is one of them.
    fn place(&self, classes: &[String]) -> Result<Option<usize>> {
        let place_of = |value: f64| classes.iter().position(|class| number(class) == Some(value));
        let values = match self {
            Self::None => return Ok(None),
            Self::Named(name) => {
                return Ok(classes
                    .iter()
                    .position(|class| class == name)
                    .or_else(|| place_of(number(name)?)));
            }
            Self::Auto => classes.iter().map(|class| number(class)).collect::<Option<Vec<_>>>(),
        };
        let Some(values) = values else { return Ok(None) };
        let others = |mark: f64| values.iter().copied().filter(move |value| *value != mark);
        let is_symmetric = values.len() <= 3 && values.contains(&100.0);
        if values.contains(&-100.0) && others(-100.0).all(|value| value >= 0.0) && !is_symmetric {
            return Ok(place_of(-100.0));
        }
        // -1, 0 and 1 are classes, and so are 0 and 255.
        for (mark, fewest) in [(-1.0, 3), (255.0, 2)] {
            let count = values.len().saturating_sub(1);
            let are_counted =
                others(mark).all(|value| value.fract() == 0.0 && (0.0..count as f64).contains(&value));
            if values.contains(&mark) && are_counted && count >= fewest && count as f64 != mark {
                return refuse(
                    format!(
                        "the label {mark} stands beside the classes 0 to {}, and often marks samples without a class",
                        count - 1
                    ),
                    Hint::IgnoreLabel(mark.to_string()),
                );
            }
        }
        Ok(None)
    }
}

impl Labels<'_> {
    /// Refuses a rare word that differs from a frequent one only in case, in the form of its letters or by a full stop.
    /// Letters and genotypes, such as `Aa`, may differ so.
    fn check_spelling(&self) -> Result<()> {
        const RARER: usize = 10;
        let sizes = counts(self.numbers);
        let mut commonest_first: Vec<_> =
            self.classes.iter().zip(sizes).filter(|(_, size)| *size > 0).collect();
        commonest_first.sort_by_key(|(_, size)| std::cmp::Reverse(*size));
        let mut usual_forms = HashMap::new();
        for (name, size) in commonest_first.into_iter().filter(|(name, _)| name.chars().count() > 2) {
            let word = name.trim_end_matches('.').nfkc().collect::<String>().to_lowercase();
            let (usual, usual_size) = *usual_forms.entry(word).or_insert((name, size));
            require(RARER * size > usual_size, || {
                format!(
                    "the label {name:.40?} ({size} samples) looks like a misspelling of {usual:.40?} ({usual_size}): \
                     spell them alike, or rename one"
                )
            })?;
        }
        Ok(())
    }

    /// The rows, of so many, that have a class, unless all have. Reports the others.
    pub(super) fn kept_rows(
        &self,
        rows: usize,
        ignored: &IgnoredLabel,
        work: &mut Measuring,
    ) -> Result<Option<Vec<usize>>> {
        check_size("labels, one for each sample", rows, self.numbers.len())?;
        require(counts(self.numbers).len() <= self.classes.len(), || {
            "a label has no name among the classes".into()
        })?;
        self.check_spelling()?;
        let Some(mark) = ignored.place(self.classes)? else { return Ok(None) };
        let kept: Vec<_> = (0..rows).filter(|&row| self.numbers[row] != mark).collect();
        if kept.len() == rows {
            return Ok(None);
        }
        let name = &self.classes[mark];
        require(!kept.is_empty(), || format!("every sample has the ignored label {name}"))?;
        if *ignored == IgnoredLabel::Auto {
            let text = format!(
                "left out the {} samples with the label {name}, which PyTorch ignores",
                rows - kept.len()
            );
            work.report(Warning::new(WarningKind::Labels, text).with_hint(Hint::IgnoreNoLabel));
        }
        Ok(Some(kept))
    }
}

/// The `values` in these `rows`.
pub(super) fn pick(values: &[usize], rows: &[usize]) -> Vec<usize> {
    rows.iter().map(|&row| values[row]).collect()
}
