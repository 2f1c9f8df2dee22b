//! Signs in their names that files are not the parts of one recording.

use std::collections::{BTreeMap, BTreeSet};

use antihebb_rows::FileHint;

use super::{Files, FilesKind, ends_in};
use crate::files::{Parsed, refusal};

/// Words whose number stands for other units, and not other samples of the same ones.
const OTHER_UNITS: &str =
    "layer layers lyr conv fc stage blocks head checkpoint ckpt plane channel chan ch probe shank imec";

/// The stains and filters after which microscopes name their channels.
const STAINS: &str =
    "dapi hoechst gfp egfp gcamp yfp cfp rfp mcherry tdtomato fitc tritc cy brightfield dic green red";

/// Folders that hold the classes of a data set, and are none themselves.
const SPLITS: [&str; 4] = ["test", "val", "valid", "validation"];

/// Refuses files that are plainly of two families. Files of `spikes` may each hold other units.
pub(super) fn check(files: &Files, are_spikes: bool) -> Parsed<()> {
    let names: Vec<_> = files.paths.iter().map(|path| files.relative(path)).collect();
    let has_class =
        |wanted: &str| names.iter().any(|name| name.split_once('/').is_some_and(|own| own.0 == wanted));
    if has_class("train") && SPLITS.into_iter().any(has_class) {
        return Err(refusal("it is a data set with several parts", FileHint::JoinSplits));
    }
    let pair = match files.kind {
        _ if are_spikes => None,
        FilesKind::Pictures => {
            let are_tiffs = files.paths.iter().all(|path| ends_in(path, "tif tiff"));
            with_other_units(&names, is_in_microscopy)
                .or_else(|| with_masks(&names))
                .or_else(|| are_tiffs.then(|| with_channels_or_planes(&names)).flatten())
        }
        _ => with_other_units(&names, |_| true)
            .or_else(|| ["l", "h"].into_iter().find_map(|letter| with_numbers_after(letter, &names, 0)))
            .or_else(|| named_unlike(&names)),
    };
    match pair {
        Some([first, second]) => Err(refusal(
            format!("its files are of several families, such as {first:?} and {second:?}"),
            FileHint::Join,
        )),
        None => Ok(()),
    }
}

/// Pictures of planes and of heads are numbered too, and so are the planes of one volume.
fn is_in_microscopy(word: &str) -> bool {
    ["channel", "chan", "ch"].contains(&word)
}

/// Two names that differ in the number after a word such as `layer`, of those words that `count`.
fn with_other_units(names: &[String], counts: fn(&str) -> bool) -> Option<[&String; 2]> {
    let mut first_seen = BTreeMap::new();
    for name in names {
        let lower = name.to_lowercase();
        let tokens = tokens(&lower);
        for (place, token) in tokens.iter().enumerate() {
            // ThorLabs names its channels ChanA and ChanB.
            let (word, value) = match (token.strip_prefix("chan"), tokens.get(place + 1)) {
                (Some(letter), _) if letter.len() == 1 => ("chan", letter),
                (_, Some(number)) if is_number(number) => (*token, number.trim_start_matches('0')),
                _ => continue,
            };
            if counts(word) && OTHER_UNITS.split(' ').any(|known| known == word) {
                let before = tokens[..place].iter().filter(|earlier| *earlier == token).count();
                let (first_value, first) =
                    first_seen.entry((word.to_owned(), before)).or_insert((value.to_owned(), name));
                if first_value != value {
                    return Some([first, name]);
                }
            }
        }
    }
    None
}

/// Two frames of other channels or planes, as ImageJ, MetaMorph and Micro-Manager name them: `t001_c002`, `t001_z002`,
/// `C2-movie`, `w2_t1` or `img_000_GFP`.
fn with_channels_or_planes(names: &[String]) -> Option<[&String; 2]> {
    const MOST_CHANNELS: usize = 8;
    let stain = |name: &String| {
        let lower = name.to_lowercase();
        let tokens = tokens(&lower);
        STAINS.split(' ').rfind(|stain| tokens.contains(stain))
    };
    let with_stains = || {
        let stains: Vec<_> = names.iter().map(stain).collect::<Option<_>>()?;
        Some([&names[0], &names[stains.iter().position(|own| *own != stains[0])?]])
    };
    with_numbers_after("c", names, MOST_CHANNELS)
        .or_else(|| with_numbers_after("w", names, MOST_CHANNELS))
        .or_else(|| with_numbers_after("z", names, 0))
        .or_else(with_stains)
}

/// Two names with other numbers after a `letter`, if every name has such a number. A number that no two names share may
/// only count the files, and is passed over unless those are at most so `few`.
fn with_numbers_after<'a>(letter: &str, names: &'a [String], few: usize) -> Option<[&'a String; 2]> {
    let number = |name: &String| {
        let lower = name.to_lowercase();
        let tokens = tokens(&lower);
        tokens.windows(2).find(|pair| pair[0] == letter && is_number(pair[1]))?[1].parse::<u64>().ok()
    };
    let numbers: Vec<_> = names.iter().map(number).collect::<Option<_>>()?;
    let other = numbers.iter().position(|own| *own != numbers[0])?;
    let counts_files = BTreeSet::from_iter(&numbers).len() == names.len() && names.len() > few;
    (!counts_files).then_some([&names[0], &names[other]])
}

/// A picture, and the mask of a picture.
fn with_masks(names: &[String]) -> Option<[&String; 2]> {
    let is_mask = |name: &&String| {
        let own = name.split_once('/').map_or(name.as_str(), |(_, rest)| rest).to_lowercase();
        // A class may be called so, and its files after it.
        let is_class = name.split_once('/').is_some_and(|(class, _)| class.to_lowercase().contains("mask"));
        !is_class && tokens(&own).iter().any(|token| ["mask", "masks"].contains(token))
    };
    Some([names.iter().find(|name| !is_mask(name))?, names.iter().find(is_mask)?])
}

/// One of a series of numbered names, and a name that is not of that series.
fn named_unlike(names: &[String]) -> Option<[&String; 2]> {
    /// Among names that are random letters, a few are alike by chance.
    const LARGEST_SERIES_HAS_ONE_IN: usize = 8;
    let mut series = BTreeMap::<_, Vec<_>>::new();
    for name in names {
        series.entry(template(name)).or_default().push(name);
    }
    let (template, largest) = series.iter().max_by_key(|(_, members)| members.len())?;
    let other = series.iter().find(|(own, _)| *own != template)?.1[0];
    let is_series = largest.len() > 1 && LARGEST_SERIES_HAS_ONE_IN * largest.len() >= names.len();
    is_series.then_some([largest[0], other])
}

/// A name without its numbers, its hashes, the values of its partitions and its ending.
fn template(name: &str) -> Vec<String> {
    let lower = name.to_lowercase();
    let stem = lower.trim_end_matches(".gz");
    let stem = stem.rsplit_once('.').map_or(stem, |(stem, _)| stem);
    let is_hash = |part: &str| part.len() >= 4 && part.chars().all(|letter| letter.is_ascii_hexdigit());
    let components =
        stem.split('/').map(|component| component.split_once('=').map_or(component, |(key, _)| key));
    let parts = components.flat_map(|component| component.split(|letter: char| !letter.is_alphanumeric()));
    let words = parts.filter(|part| !is_hash(part)).flat_map(tokens).filter(|token| !is_number(token));
    words.map(String::from).collect()
}

/// The runs of letters and the runs of digits in a name.
fn tokens(name: &str) -> Vec<&str> {
    let mut tokens = Vec::new();
    let mut rest = name;
    while let Some(start) = rest.find(char::is_alphanumeric) {
        rest = &rest[start..];
        let are_digits = is_number(rest);
        let end =
            rest.find(|letter: char| !letter.is_alphanumeric() || letter.is_ascii_digit() != are_digits);
        let token;
        (token, rest) = rest.split_at(end.unwrap_or(rest.len()));
        tokens.push(token);
    }
    tokens
}

fn is_number(token: &str) -> bool {
    token.starts_with(|letter: char| letter.is_ascii_digit())
}
