//! Tables with a row for each spike.

use antihebb_rows::{FileHint, Warning};

use super::{Events, Numbered, TRIAL_WORDS};
use crate::files::table::{Frame, Meaning, Name, find, find_one, has_word, ticks_per_second};
use crate::files::{Parsed, ReadOptions, refusal};

/// Words for the number of a unit, beside those that a table of samples knows.
pub(super) const UNIT_WORDS: &str = "sender gid nid node clu";

/// Words for where a unit lies. Units may be numbered anew in each such place.
const PLACE_WORDS: &str = "channel chan ch electrode tetrode shank probe population pop area region";

/// Words for what was shown in a trial. Trials may be numbered anew for each.
const CONDITION_WORDS: &str =
    "stimulus stim condition cond orientation direction angle contrast odor odour image";

/// The spikes in a table.
pub(super) fn read(frame: &Frame, options: &ReadOptions) -> Parsed<Events> {
    if let Some((name, _)) = frame.lists.iter().find(|(name, _)| has_word(name, "time timestamp")) {
        let fix = "save a row for each spike, as pandas' explode makes them";
        return Err(format!("each cell of {name:.40?} is a list of times: {fix}").into());
    }
    let skipped: Vec<_> =
        options.skip_columns.iter().filter(|item| frame.names.contains(item)).cloned().collect();
    let skipped: Vec<_> =
        skipped.iter().flat_map(|item| find_one(item, &frame.names, frame.width())).collect();
    let open: Vec<_> = (0..frame.width())
        .filter(|column| !skipped.contains(column) && !frame.margins.contains(column))
        .collect();
    let (unit_columns, time) = match options.pivot.as_deref().filter(|list| !list.is_empty()) {
        Some(list) => {
            let mut named = find(list, &frame.names, frame.width())?;
            named.retain(|&column| !is_trial(frame, column));
            named.pop().map(|time| (named, time))
        }
        None => units_and_time(frame, &open),
    }
    .ok_or_else(|| refusal("spikes need a column of units and one of times", FileHint::PivotSpikes))?;
    let others: Vec<_> =
        open.into_iter().filter(|column| !unit_columns.contains(column) && *column != time).collect();

    let units = numbered(frame, &unit_columns);
    check_names(frame, &unit_columns, &units, options)?;
    check_times(frame, time, options)?;
    check_places(frame, &unit_columns, time, &others, &units)?;
    let trial_columns = trial_columns(frame, time, &others, &units)?;
    let trials = (!trial_columns.is_empty()).then(|| numbered(frame, &trial_columns));
    if let Some(trials) = &trials {
        check_names(frame, &trial_columns, trials, options)?;
    }

    let mut events = Events::of_columns(frame.grid.column(time).into_iter().copied(), units, trials);
    events.ticks_per_second =
        if frame.in_seconds.contains(&time) { Some(1.0) } else { ticks_per_second(frame.name(time)) };
    events.column_names.clone_from(&frame.names);
    let roles = [(unit_columns.clone(), "units"), (vec![time], "times"), (trial_columns, "trials")];
    let roles = roles.iter().filter(|(columns, _)| !columns.is_empty());
    let roles: Vec<_> =
        roles.map(|(columns, role)| format!("{} as the {role}", frame.describe_all(columns))).collect();
    events.notes.push(Warning::file(format!("took {}", roles.join(", "))));
    if !unit_columns.is_empty() {
        drop_nameless(&mut events);
    }
    Ok(events)
}

fn is_trial(frame: &Frame, column: usize) -> bool {
    let name = frame.name(column);
    has_word(name, TRIAL_WORDS) && Name::of(name).meaning != Meaning::Time && frame.course(column).is_whole()
        // A trial's type or outcome is no trial.
        && !matches!(Name::of(name).meaning, Meaning::Label | Meaning::Property)
}

/// The columns of the units and that of the times, among the `open` ones. One column alone is the times of one unit.
fn units_and_time(frame: &Frame, open: &[usize]) -> Option<(Vec<usize>, usize)> {
    let open: Vec<_> = open.iter().copied().filter(|&column| !is_trial(frame, column)).collect();
    let only = |fits: &dyn Fn(usize) -> bool| {
        let mut those = open.iter().copied().filter(|&column| fits(column));
        those.next().filter(|_| those.next().is_none())
    };
    let name = |column: usize| frame.name(column);
    let meaning = |column: usize| Name::of(name(column)).meaning;
    let is_time = |column: usize| {
        let is_named_so = matches!(meaning(column), Meaning::Time | Meaning::Letter('t'));
        (is_named_so || frame.in_seconds.contains(&column)) && !frame.is_wordy(column)
    };
    let time = only(&is_time)
        .or_else(|| only(&|column| is_time(column) && has_word(name(column), "spike")))
        .or_else(|| only(&|column| !frame.course(column).is_whole() && open.len() <= 2))
        .or_else(|| only(&|column| !frame.is_wordy(column) && open.len() == 1))?;
    if open.len() == 1 {
        return Some((Vec::new(), time));
    }
    let names_units =
        |column: usize| meaning(column) == Meaning::Entity || has_word(name(column), UNIT_WORDS);
    let unit = only(&names_units)
        .or_else(|| only(&|column| names_units(column) && !has_word(name(column), PLACE_WORDS)))
        .or_else(|| only(&|column| column != time))
        .or_else(|| only(&|column| column != time && meaning(column) != Meaning::Blank))?;
    (unit != time && frame.course(unit).is_whole()).then(|| (vec![unit], time))
}

/// The rows, numbered by their cells in some `columns`. A name is empty if one of its cells is.
fn numbered(frame: &Frame, columns: &[usize]) -> Numbered {
    let cell =
        |row: usize, column: usize| (frame.word(row, column), (frame.grid[(row, column)] + 0.0).to_bits());
    let name = |row: usize| {
        let cells: Vec<_> = columns.iter().map(|&column| frame.text(row, column)).collect();
        if cells.contains(&String::new()) { String::new() } else { cells.join("/") }
    };
    let rows = 0..frame.height();
    match *columns {
        [only] => Numbered::of(rows.map(|row| cell(row, only)), name),
        _ => Numbered::of(
            rows.map(|row| Vec::from_iter(columns.iter().map(|&column| cell(row, column)))),
            name,
        ),
    }
}

/// Refuses keys in some `columns` that are missing, or that have lost letters and so may have been merged.
fn check_names(frame: &Frame, columns: &[usize], keys: &Numbered, options: &ReadOptions) -> Parsed<()> {
    let described = frame.describe_all(columns);
    if keys.names.iter().any(|name| name.contains(char::REPLACEMENT_CHARACTER)) {
        return Err(refusal(format!("the names in {described} are not UTF-8"), FileHint::Encoding));
    }
    let nameless = keys.of_rows.iter().position(|&key| keys.names[key as usize].is_empty());
    match nameless.filter(|_| !columns.is_empty() && !options.drop_invalid) {
        Some(row) => {
            Err(refusal(format!("row {} has nothing in {described}", frame.line(row)), FileHint::DropSpikes))
        }
        None => Ok(()),
    }
}

/// Refuses a cell in the `column` of times that holds no finite number, unless such spikes are to be dropped.
fn check_times(frame: &Frame, column: usize, options: &ReadOptions) -> Parsed<()> {
    match frame.grid.column(column).iter().position(|time| !time.is_finite()) {
        Some(row) if !options.drop_invalid => Err(refusal(
            format!("row {} has no valid time in {}", frame.line(row), frame.describe(column)),
            FileHint::DropSpikes,
        )),
        _ => Ok(()),
    }
}

/// Refuses units whose numbers recur in several places, such as channels, and so may be several units.
fn check_places(
    frame: &Frame,
    unit_columns: &[usize],
    time: usize,
    others: &[usize],
    units: &Numbered,
) -> Parsed<()> {
    let is_place =
        |column: usize| has_word(frame.name(column), PLACE_WORDS) && frame.course(column).is_whole();
    let Some(&place) =
        others.iter().find(|&&column| is_place(column) && !numbered(frame, &[column]).follows_from(units))
    else {
        return Ok(());
    };
    let names: Vec<_> =
        [&[place], unit_columns, &[time]].concat().iter().map(|&column| frame.name(column)).collect();
    Err(refusal(
        format!("one unit's number occurs with several values of {}", frame.describe(place)),
        FileHint::UnitColumns { pivot: names.join(","), column: frame.name(place).into() },
    ))
}

/// Returns the columns among `others` that together identify the trial of a spike.
fn trial_columns(frame: &Frame, time: usize, others: &[usize], units: &Numbered) -> Parsed<Vec<usize>> {
    let mut columns = Vec::new();
    for &column in others.iter().filter(|&&column| is_trial(frame, column)) {
        let own = numbered(frame, &[column]);
        if own.names.len() > 1 && own.follows_from(units) && frame.height() >= 10 * units.names.len() {
            return Err(refusal(
                format!(
                    "each unit has spikes in only one value of {}, so the units were not recorded together",
                    frame.describe(column)
                ),
                FileHint::RecordedTogether(frame.name(column).into()),
            ));
        }
        columns.push(column);
    }
    for &column in others.iter().filter(|&&column| has_word(frame.name(column), CONDITION_WORDS)) {
        let own = numbered(frame, &[column]);
        let may_be_condition = 2 * own.names.len() <= frame.height() && !own.follows_from(units);
        if may_be_condition && take_turns(&own, &numbered(frame, &columns), frame, time) {
            columns.insert(0, column);
        }
    }
    Ok(columns)
}

/// Whether the `conditions` keep changing from one spike of a trial to the next. Each then has a clock of its own.
fn take_turns(conditions: &Numbered, trials: &Numbered, frame: &Frame, time: usize) -> bool {
    let mut order: Vec<_> = (0..frame.height()).collect();
    let key = |row: usize| (trials.of_rows[row], frame.grid[(row, time)]);
    order.sort_by(|&a, &b| key(a).0.cmp(&key(b).0).then(key(a).1.total_cmp(&key(b).1)));
    let changes = order.windows(2).filter(|pair| {
        trials.of_rows[pair[0]] == trials.of_rows[pair[1]]
            && conditions.of_rows[pair[0]] != conditions.of_rows[pair[1]]
    });
    5 * changes.count() > order.len()
}

/// Drops the spikes whose unit or trial is missing.
fn drop_nameless(events: &mut Events) {
    let before = events.spikes.len();
    let named: Vec<_> = (0..events.units.len()).filter(|&unit| !events.units[unit].is_empty()).collect();
    events.keep_units(&named);
    let trials = &events.trials;
    events.spikes.retain(|spike| trials.get(spike.trial as usize).is_none_or(|name| !name.is_empty()));
    if events.spikes.len() < before {
        events.are_rows = false;
        events.notes.push(Warning::file(format!(
            "dropped {} spikes with no unit or no trial",
            before - events.spikes.len()
        )));
    }
}
