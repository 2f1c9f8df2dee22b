//! Choosing one of the entries of a file.

use antihebb_rows::{FileHint, FileOption};

use super::COMPLEX;
use crate::files::table::has_word;
use crate::files::{Parsed, Variable, refusal};

/// The place of the entry with this `name`, or of the only one that can be meant.
pub(in crate::files) fn choose(entries: &[Variable], name: Option<&str>) -> Parsed<usize> {
    match (name, entries) {
        (_, []) => Err("it holds no array".into()),
        (Some(name), [only]) if only.name.is_empty() => Err(refusal(
            format!("it holds one array with no name, so {name:?} names nothing"),
            FileHint::Omit(FileOption::Array),
        )),
        (Some(name), _) => named(entries, name),
        (None, _) => {
            unnamed(entries).ok_or_else(|| refusal("it holds several arrays", choose_among(&listed(entries))))
        }
    }
}

/// Chooses a variable as [`choose`] does, but a name that is no variable's may be a column's, as `COLUMN` or
/// `SHEET:COLUMN`.
pub(super) fn with_column<'a>(
    entries: &[Variable],
    name: Option<&'a str>,
) -> Parsed<(usize, Option<&'a str>)> {
    choose(entries, name).map(|place| (place, None)).or_else(|error| {
        let in_sheet = name.and_then(|name| name.split_once(':')).and_then(|(sheet, column)| {
            let place = choose(entries, Some(sheet)).ok().filter(|&place| entries[place].is_table())?;
            Some((place, Some(column)))
        });
        let in_only_table = || Some((only(entries, Variable::is_table)?, Some(name?)));
        in_sheet.or_else(in_only_table).ok_or(error)
    })
}

/// The entry of spike times that is to be binned: the only one, or that with this `name`.
pub(super) fn spikes(entries: &[Variable], name: Option<&str>) -> Option<usize> {
    let name = name.map(|name| format!("/{}", name.trim_start_matches('/').trim_end_matches("/spike_times")));
    let is_meant = |entry: &Variable| {
        entry.kind == Variable::SPIKES
            && name.as_ref().is_none_or(|name| format!("/{}", entry.name).ends_with(name))
    };
    // The fields of a struct array may hold waveforms too.
    let is_named_so =
        |entry: &Variable| has_word(Variable::split_name(&entry.name).1, "time timestamp spike st ts");
    only(entries, is_meant).or_else(|| only(entries, |entry| is_meant(entry) && is_named_so(entry)))
}

fn only(entries: &[Variable], fits: impl Fn(&Variable) -> bool) -> Option<usize> {
    let mut those = (0..entries.len()).filter(|&place| fits(&entries[place]));
    those.next().filter(|_| those.next().is_none())
}

/// The only entry, or the only one of numbers, unless a neighbour that cannot be read may be the one that is meant.
fn unnamed(entries: &[Variable]) -> Option<usize> {
    // The tensors in an object are offered for choice in its place.
    let main = only(entries, |entry| !entry.is_auxiliary).filter(|&place| {
        entries[place].kind != Variable::OBJECT || !entries.iter().any(Variable::is_numeric)
    });
    let numeric = only(entries, |entry| entry.is_numeric() && !entry.is_auxiliary).filter(|&place| {
        let is_list = entries[place].list_length().is_some();
        let is_rival = |entry: &Variable| {
            entry.problem.as_deref() == Some(COMPLEX) || entry.kind == Variable::UNREAD_ARRAY && is_list
        };
        !entries.iter().any(is_rival)
    });
    main.or(numeric).or_else(|| {
        only(entries, Variable::is_numeric).filter(|_| entries.iter().all(|entry| entry.is_auxiliary))
    })
}

fn named(entries: &[Variable], name: &str) -> Parsed<usize> {
    if let Some(place) = entries.iter().position(|entry| entry.name == name.trim_start_matches('/')) {
        return Ok(place);
    }
    // An NWB series is a group that holds its values as `data`. A container, such as `Fluorescence`, stands for the
    // series in it.
    let ending = format!("/{}", name.trim_matches('/'));
    let with_ancestor = |levels: usize| {
        let fits = |entry: &Variable| {
            let path = format!("/{}", entry.name);
            path.ends_with("/data")
                && path.rsplitn(levels + 1, '/').nth(levels).is_some_and(|own| own.ends_with(&ending))
        };
        Vec::from_iter((0..entries.len()).filter(|&place| fits(&entries[place])))
    };
    match [1, 2].map(with_ancestor).into_iter().find(|those| !those.is_empty()).as_deref() {
        Some(&[only]) => Ok(only),
        Some(several) => {
            let all: String = several.iter().map(|&place| format!("\n  {}", entries[place])).collect();
            Err(refusal(format!("it has several series named {name:?}"), choose_among(&all)))
        }
        // A `UserDict`, such as the output of a tokenizer, keeps its items in the attribute `data`.
        None => only(entries, |entry| entry.name == format!("data.{name}") && entry.is_auxiliary)
            .ok_or_else(|| refusal(format!("it has no array {name:?}"), choose_among(&listed(entries)))),
    }
}

/// A line for each of the first entries. Those that only serve others come last.
fn listed(entries: &[Variable]) -> String {
    const MOST: usize = 40;
    let mut sorted = Vec::from_iter(entries);
    sorted.sort_by_key(|entry| entry.is_auxiliary);
    let more = if entries.len() > MOST { "\n  ... (`antihebb inspect` lists all)" } else { "" };
    sorted.iter().take(MOST).map(|entry| format!("\n  {entry}")).collect::<String>() + more
}

fn choose_among(listing: &str) -> FileHint {
    FileHint::Array { listing: format!(":{listing}") }
}
