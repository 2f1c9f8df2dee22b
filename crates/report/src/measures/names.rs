//! Short names for codes that stand side by side.

/// Returns several `names` without the folders that all of them share, and without an extension that they all have.
pub fn short_names(names: &[&str]) -> Vec<String> {
    let [first, _, ..] = names else { return names.iter().map(|name| name.to_string()).collect() };
    let folders = first.rmatch_indices(['/', '\\', ':']).map(|(at, _)| &first[..=at]);
    let mut shared = folders
        .filter(|folder| names.iter().all(|name| name.len() > folder.len() && name.starts_with(folder)));
    let start = shared.next().map_or(0, str::len);
    let extension = first.rfind('.').map_or("", |at| &first[at..]);
    let is_extension = extension.chars().skip(1).all(|letter| letter.is_ascii_alphabetic())
        && names.iter().all(|name| name[start..].len() > extension.len() && name.ends_with(extension));
    names
        .iter()
        .map(|name| name[start..name.len() - if is_extension { extension.len() } else { 0 }].into())
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn short_names_keep_what_tells_codes_apart() {
        assert_eq!(short_names(&["run/a/1.npy", "run/b/1.npy"]), ["a/1", "b/1"]);
        assert_eq!(short_names(&["net.npz:layer1.0", "net.npz:layer2.0"]), ["layer1.0", "layer2.0"]);
        assert_eq!(short_names(&["é.npy", "é.csv", ""]), ["é.npy", "é.csv", ""]);
    }
}
