//! The values of flags.

use std::ffi::OsStr;
use std::path::{Path, PathBuf};

use antihebb_data::files::{ReadOptions, files_of};
use antihebb_data::named::DATASETS;
use clap::builder::{PathBufValueParser, PossibleValue, PossibleValuesParser, TypedValueParser};
use clap::{Arg, Command};

/// Takes one of its names, or any text that its function allows.
#[derive(Clone)]
pub(crate) struct NameOr<F>(pub(crate) Vec<&'static str>, pub(crate) F);

impl<F: Fn(&str) -> bool + Clone + Send + Sync + 'static> TypedValueParser for NameOr<F> {
    type Value = String;

    fn parse_ref(&self, command: &Command, arg: Option<&Arg>, value: &OsStr) -> Result<String, clap::Error> {
        match value.to_str().filter(|text| self.1(text)) {
            Some(path) => Ok(path.into()),
            None => PossibleValuesParser::new(&self.0).parse_ref(command, arg, value),
        }
    }

    fn possible_values(&self) -> Option<Box<dyn Iterator<Item = PossibleValue> + '_>> {
        Some(Box::new(self.0.iter().map(PossibleValue::new)))
    }
}

pub(crate) fn dataset_name() -> PossibleValuesParser {
    PossibleValuesParser::new(DATASETS.iter().map(|(name, _)| *name))
}

pub(crate) fn name_or_folder(
    names: impl Iterator<Item = &'static str>,
) -> impl TypedValueParser<Value = String> {
    NameOr(names.collect(), |text: &str| Path::new(text).is_dir())
}

pub(crate) fn dataset() -> impl TypedValueParser<Value = String> {
    name_or_folder(DATASETS.iter().map(|(name, _)| *name))
}

/// Parses the name of one of `all`.
pub(crate) fn one_of<T: Copy + Send + Sync + 'static>(
    all: &'static [T],
    name: fn(T) -> &'static str,
) -> impl TypedValueParser<Value = T> {
    PossibleValuesParser::new(all.iter().map(|&item| name(item)))
        .map(move |text| *all.iter().find(|&&item| name(item) == text).expect("clap has checked the name"))
}

/// Parses the path of an output. Its ending keeps a slip of the hand from overwriting an input.
pub(crate) fn ending_in(extensions: &'static [&'static str]) -> impl TypedValueParser<Value = PathBuf> {
    PathBufValueParser::new().try_map(move |path| match path.extension() {
        Some(own) if extensions.iter().any(|extension| own.eq_ignore_ascii_case(extension)) => Ok(path),
        _ => Err(format!("give a path that ends in .{}", extensions.join(" or ."))),
    })
}

pub(crate) fn positive(text: &str) -> Result<f64, &'static str> {
    text.parse().ok().filter(|value: &f64| value.is_finite() && *value > 0.0).ok_or("give a number above 0")
}

pub(crate) fn shape(text: &str) -> Result<(usize, usize), &'static str> {
    let side = |text: &str| text.parse::<u16>().ok().filter(|side| *side > 0).map(usize::from);
    let (rows, columns) = text.split_once(['x', 'X', ',']).unwrap_or((text, text));
    side(rows).zip(side(columns)).ok_or("give rows and columns, such as 12x12")
}

/// Splits `FILE:NAME`, unless a file has that whole name.
pub(crate) fn named(given: &Path) -> (PathBuf, ReadOptions) {
    let mut options = ReadOptions::default();
    let text = given.to_str().filter(|_| !given.exists()).unwrap_or("");
    let mut splits = text.rmatch_indices(':').map(|(at, _)| (&text[..at], &text[at + 1..]));
    let Some((file, name)) = splits
        .find(|(file, _)| *file == "-" || Path::new(file).exists() || !files_of(Path::new(file)).is_empty())
    else {
        return (given.into(), options);
    };
    options.var = Some(name.into());
    (file.into(), options)
}

/// `FILE` or `FILE:NAME`, for the settings.
pub(crate) fn file_and_name(given: &Path) -> (PathBuf, Option<String>) {
    let (path, options) = named(given);
    (path, options.var)
}
