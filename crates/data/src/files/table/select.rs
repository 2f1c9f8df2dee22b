//! Columns by name, number, range or pattern.

use std::collections::BTreeMap;

use crate::files::Parsed;

/// The columns that `wanted` stands for, in its order. `names` has one for each of the `width` columns, or none.
pub(in crate::files) fn find(wanted: &[String], names: &[String], width: usize) -> Parsed<Vec<usize>> {
    let mut columns = Vec::new();
    for item in wanted {
        let found = find_one(item, names, width);
        if found.is_empty() {
            let known = if names.is_empty() {
                String::new()
            } else {
                format!(", or a name or pattern from {:?}", &names[..names.len().min(20)])
            };
            return Err(format!(
                "it has no column {item:?}: give a number or range from 1 to {width}{known}"
            )
            .into());
        }
        columns.extend(found);
    }
    Ok(columns)
}

/// A name wins over a number, a number over a range, and a range over a pattern. The name of a list stands for its items.
pub(in crate::files) fn find_one(item: &str, names: &[String], width: usize) -> Vec<usize> {
    let those = |fits: &dyn Fn(&str) -> bool| -> Vec<_> {
        (0..names.len()).filter(|&column| fits(&names[column])).collect()
    };
    let named = those(&|name| name == item || name == item.trim() && !name.is_empty());
    if !named.is_empty() {
        return named;
    }
    let is_item = |name: &str| {
        name.strip_prefix(item)
            .and_then(|rest| rest.strip_prefix('_'))
            .is_some_and(|rest| rest.parse::<usize>().is_ok())
    };
    if names.iter().any(|name| is_item(name) && name.ends_with("_0")) {
        return those(&is_item);
    }
    let number = |text: &str| text.parse().ok().filter(|number| (1..=width).contains(number)).map(|n| n - 1);
    let end = |text: &str, open: usize| match text.trim() {
        "" => Some(open),
        text => names.iter().position(|name| name == text).or_else(|| number(text)),
    };
    let range = |(at, mark): (usize, &str)| {
        Some(end(&item[..at], 0)?..=end(&item[at + mark.len()..], width.checked_sub(1)?)?)
    };
    let mut marks = ["..", ":", "-"].into_iter().flat_map(|mark| item.match_indices(mark));
    match (number(item.trim()), marks.find_map(range)) {
        (Some(column), _) => vec![column],
        (_, Some(range)) => range.collect(),
        _ => {
            let pattern: Vec<_> = item.chars().collect();
            those(&|name| matches(&pattern, name))
        }
    }
}

/// `*` stands for any text, and `?` for one character.
fn matches(pattern: &[char], name: &str) -> bool {
    // Which beginnings of the pattern fit what has been read of the name.
    let mut fits: Vec<_> = (0..=pattern.len()).map(|end| pattern[..end].iter().all(|c| *c == '*')).collect();
    for letter in name.chars() {
        let mut before = std::mem::replace(&mut fits[0], false);
        for (at, &wanted) in pattern.iter().enumerate() {
            let now = if wanted == '*' {
                fits[at] || fits[at + 1]
            } else {
                before && [letter, '?'].contains(&wanted)
            };
            before = std::mem::replace(&mut fits[at + 1], now);
        }
    }
    fits[pattern.len()]
}

/// Where each of `wanted` stands in `own`, or else those that do not stand once in both.
pub(in crate::files) fn match_names(own: &[String], wanted: &[String]) -> Result<Vec<usize>, Vec<String>> {
    let mut places = BTreeMap::new();
    for (place, name) in own.iter().enumerate() {
        places.entry(name).and_modify(|only| *only = None).or_insert(Some(place));
    }
    let found: Vec<_> = wanted.iter().map(|name| places.remove(name).flatten()).collect();
    let missing =
        || wanted.iter().zip(&found).filter(|(_, place)| place.is_none()).map(|(name, _)| name.clone());
    found.iter().copied().collect::<Option<_>>().ok_or_else(|| missing().collect())
}
