//! What a name says of its column or row.

/// Words for each meaning, in lower case and without a plural's "s".
const TIME: &str = "time timestamp timepoint timecode tstamp datetime date clock elapsed onset sec second ms msec \
                    millisecond minute hour zeit temps tiempo tempo";
const ID: &str = "id idx index uid uuid key name frame framenumber framenum frameno row rowid sample trial step \
                  timestep bin epoch sweep slice tick iteration iter counter number num no nr subject participant \
                  patient mouse animal session run block day fold split batch repeat rep file filename path \
                  recording experiment episode clip rat monkey donor speaker writer litter cage";
/// The ids that count the steps within a group of samples, or that name no group at all.
const POSITION: &str = "frame framenumber framenum frameno row rowid step timestep bin slice tick iteration iter \
                        counter split";
/// The ids that say nothing of what they count.
const COUNT: &str = "idx index number num no nr sample";
const ENTITY: &str = "cell unit neuron roi channel cluster electrode component feature voxel variable";
const LABEL: &str =
    "label class classe target category condition cond stimulus stim genotype treatment specie";
const PROPERTY: &str = "group orientation ori direction angle contrast choice outcome digit type kind state";
const METADATA: &str = "speed velocity pupil position pos running lick reward temperature background bg neuropil \
                        note comment area stddev intden err error mean average avg total sum std sd sem min max";
/// Words that qualify another without changing what it means.
const FILLER: &str =
    "s in of the true raw stamp point abs absolute rel relative unnamed level diameter size x y";
const SUMMARY: &str = "mean average avg total subtotal sum std stdev stddev sd sem stderr median variance \
                       deviation overall summary mittelwert summe moyenne";
const MINOR_SUMMARY: &str = "min max minimum maximum count n se cv var range all error";
const MEASURE_OR_STATUS: &str = "s ms us µs sec min hz khz v mv uv µv pa na a.u. au df/f dff % spikes/s spk/s um µm \
                                 mm px deg counts - accepted rejected undecided good bad noise mua float int double";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::files) enum Meaning {
    Blank,
    Time,
    Id,
    /// Says which unit a row is about.
    Entity,
    Label,
    /// A label if it takes few values.
    Property,
    Metadata,
    /// `t`, `n` or `y`: only the values can decide.
    Letter(char),
    Unknown,
}

/// A column's name, understood.
#[derive(Clone, Debug)]
pub(in crate::files) struct Name {
    pub(in crate::files) meaning: Meaning,
    /// Whether it has no word that might mean something else, as `time (s)` and unlike `rise time`.
    pub(super) is_plain: bool,
    /// With `*` for each run of digits, if it has any.
    pub(super) family: Option<String>,
}

impl Name {
    pub(in crate::files) fn of(name: &str) -> Self {
        let words = words(name);
        let has = |list: &str| words.iter().any(|word| is_in(list, word));
        let only = |lists: &[&str]| words.iter().all(|word| lists.iter().any(|list| is_in(list, word)));
        let family = family(name);
        let (meaning, is_plain) = match words.iter().map(String::as_str).collect::<Vec<_>>()[..] {
            _ if name.is_empty() || name == "#" => (Meaning::Blank, true),
            ["unnamed", ..] => return Self { meaning: Meaning::Blank, is_plain: true, family: None },
            [] => (Meaning::Unknown, false),
            ["t" | "ts" | "s" | "x"] | ["t", "s"] => (Meaning::Letter('t'), false),
            ["n" | "i" | "k"] if family.is_none() => (Meaning::Letter('n'), false),
            ["y"] | ["y", "true" | "train" | "test"] => (Meaning::Letter('y'), false),
            _ if has(TIME) => (Meaning::Time, only(&[TIME, ID, FILLER])),
            _ if has(ENTITY) && family.is_some() => (Meaning::Unknown, false),
            _ if has(ENTITY) && only(&[ENTITY, ID, "specimen"]) => (Meaning::Entity, true),
            _ if has(LABEL) => (Meaning::Label, only(&[LABEL, ID, FILLER])),
            _ if has(PROPERTY) => (Meaning::Property, only(&[PROPERTY, ID, FILLER])),
            [.., "id" | "idx"] => (Meaning::Id, true),
            _ if has(ID) => (Meaning::Id, only(&[ID, FILLER])),
            _ if has(METADATA) => (Meaning::Metadata, only(&[METADATA, FILLER])),
            _ => (Meaning::Unknown, false),
        };
        Self { meaning, is_plain, family }
    }
}

/// Whether the corner of a header may hold this.
pub(in crate::files) fn names_rows(name: &str) -> bool {
    let Name { meaning, is_plain, family } = Name::of(name);
    is_plain
        && family.is_none()
        && matches!(meaning, Meaning::Blank | Meaning::Time | Meaning::Id | Meaning::Entity)
}

/// Whether a column of this name identifies the trial, animal or recording of each row.
pub fn names_groups(name: &str) -> bool {
    let words = words(name);
    let Name { meaning, family, .. } = Name::of(name);
    matches!(meaning, Meaning::Id | Meaning::Entity)
        && family.is_none()
        && !words.iter().any(|word| is_in(POSITION, word))
        && !words.iter().all(|word| is_in(COUNT, word))
}

/// Whether a column of this name may do so, or may as well hold a condition.
pub(super) fn may_name_groups(name: &str) -> bool {
    Name::of(name).meaning == Meaning::Unknown || words(name).iter().any(|word| is_in("group id", word))
}

/// Whether a header's cell is a unit of measure or a status, and so no name.
pub(in crate::files) fn is_measure_or_status(cell: &str) -> bool {
    let cell = cell.trim_matches(['(', ')', '[', ']']).to_lowercase();
    MEASURE_OR_STATUS.split_whitespace().any(|word| word == cell)
}

/// Whether a row's name calls it a statistic, and if so whether it could mean nothing else.
pub(super) fn summary(cell: &str) -> Option<bool> {
    let words = words(cell);
    let is_quantile = cell.strip_suffix('%').is_some_and(|number| number.parse::<f64>().is_ok());
    match &words[..] {
        _ if is_quantile => Some(false),
        _ if cell.ends_with(|c: char| c.is_ascii_digit()) => None,
        _ if words.iter().any(|word| is_in(SUMMARY, word)) => Some(true),
        [word] | [_, word] => is_in(MINOR_SUMMARY, word).then_some(false),
        _ => None,
    }
}

/// Whether a row's name is that of a cell, such as `ROI 12`.
pub(super) fn is_numbered_unit(name: &str) -> bool {
    family(name).is_some() && words(name).iter().any(|word| is_in(ENTITY, word))
}

/// How many steps of a column of times make a second, if its name says so.
pub(in crate::files) fn ticks_per_second(name: &str) -> Option<f64> {
    let measures = [
        ("s sec second", 1.0),
        ("ms msec millisecond", 1e3),
        ("us µs usec microsecond", 1e6),
        ("ns nanosecond", 1e9),
        ("min minute", 1.0 / 60.0),
    ];
    let name = name.replace(['(', ')', '[', ']'], " ");
    measures.into_iter().find(|(list, _)| has_word(&name, list)).map(|(_, ticks)| ticks)
}

/// Whether a `name` has one of the words in `list`, in any case and in the singular or the plural.
pub(in crate::files) fn has_word(name: &str, list: &str) -> bool {
    words(name).iter().any(|word| is_in(list, word) || word == "ids" && is_in(list, "id"))
}

/// Orders names with their numbers by size, so that `part9` comes before `part10`.
pub fn natural_order(a: &str, b: &str) -> std::cmp::Ordering {
    fn key(name: &str) -> impl Iterator<Item = (usize, &[u8])> {
        name.as_bytes().chunk_by(|a, b| a.is_ascii_digit() && b.is_ascii_digit()).map(|run| {
            let digits = &run[run.iter().take_while(|byte| **byte == b'0').count()..];
            if run[0].is_ascii_digit() { (1 + digits.len(), digits) } else { (0, run) }
        })
    }
    key(a).cmp(key(b)).then(a.cmp(b))
}

fn is_in(list: &str, word: &str) -> bool {
    let singular = word.strip_suffix('s').filter(|singular| singular.len() > 2);
    list.split_whitespace().any(|known| known == word || Some(known) == singular)
}

/// Runs of letters, split where a capital follows a small letter, and without what stands in brackets.
fn words(name: &str) -> Vec<String> {
    let mut spaced = String::new();
    let mut depth = 0u32;
    let mut last = ' ';
    for letter in name.chars() {
        depth += u32::from("([".contains(letter));
        if letter.is_uppercase() && last.is_lowercase() {
            spaced.push(' ');
        }
        spaced.push(if depth == 0 && letter.is_alphabetic() { letter } else { ' ' });
        depth = depth.saturating_sub(")]".contains(letter).into());
        last = letter;
    }
    spaced.split_whitespace().map(str::to_lowercase).collect()
}

fn family(name: &str) -> Option<String> {
    let mut pattern = String::new();
    for letter in name.chars() {
        if !letter.is_ascii_digit() {
            pattern.push(letter);
        } else if !pattern.ends_with('*') {
            pattern.push('*');
        }
    }
    (pattern != name).then_some(pattern)
}
