//! The tables that span all benchmarks.

use antihebb_bench::compare::{CONTROLS, Leaderboard, LeaderboardRow, Place, Standings};
use maud::{Markup, html};
use serde_json::{Value, json};

use super::columns::{Column, Format};

/// The most models that the summary names for one benchmark.
const NAMED: usize = 4;

/// Returns the score of `model` without its interval, and with a mark if it did not settle.
fn score(leaderboard: &Leaderboard, model: &str, standings: &Standings) -> String {
    let row = leaderboard.get(model, standings.suite);
    let Some(value) = row.and_then(|row| row.value(standings.measure)) else { return "–".into() };
    let mark = if row.is_some_and(LeaderboardRow::is_unsettled) { "†" } else { "" };
    Column::of(standings.suite).format.text(value) + mark
}

fn is_leading(model: &str, standings: &Standings) -> bool {
    standings.leaders().iter().any(|place| place.model == model)
}

/// Returns the name of `model`, with its other names.
pub(super) fn full_name(leaderboard: &Leaderboard, model: &str) -> String {
    match leaderboard.rows.iter().find(|row| row.model == model && !row.aliases.is_empty()) {
        Some(row) => format!("{model} ({})", row.aliases.join(", ")),
        None => model.into(),
    }
}

/// Returns the ranks that a model may have, such as "3–7".
pub(super) fn ranks(place: &Place) -> String {
    let [highest, lowest] = place.ranks;
    if highest == lowest { highest.to_string() } else { format!("{highest}–{lowest}") }
}

/// Returns a model's lead over the control, with half the width of its interval.
pub(super) fn lead(place: &Place, standings: &Standings, format: Format) -> String {
    match place.lead {
        _ if standings.control.as_ref() == Some(&place.model) => "control".into(),
        Some(lead) => format!("{} ±{}", format.signed(lead.value), format.text(lead.high - lead.value)),
        None => "–".into(),
    }
}

/// Returns the headings, and a row of scores for each model in alphabetical order. A star marks the
/// [leaders](Standings::leaders).
pub fn compare_table(leaderboard: &Leaderboard) -> Vec<Vec<String>> {
    let all = leaderboard.standings();
    let headings = all.iter().map(|standings| Column::heading(leaderboard, standings.suite));
    let mut rows = vec![["Model".to_owned()].into_iter().chain(headings).collect()];
    for model in leaderboard.models() {
        let mut row = vec![full_name(leaderboard, model)];
        for standings in &all {
            row.push(
                score(leaderboard, model, standings) + if is_leading(model, standings) { "*" } else { "" },
            );
        }
        rows.push(row);
    }
    rows
}

/// Returns the headings, and a row for each benchmark that ranks any model: which lead, and how the best stands to
/// the control.
pub fn compare_summary(leaderboard: &Leaderboard) -> Vec<Vec<String>> {
    let headings = [
        "Suite and units",
        "Leading, and not told apart",
        "Best score",
        "Its lead",
        "Better control",
        "Models above the control",
    ];
    let mut rows = vec![headings.map(String::from).into()];
    for standings in leaderboard.standings() {
        let Some(best) = standings.ranked.first() else { continue };
        let format = Column::of(standings.suite).format;
        let leaders = Vec::from_iter(standings.leaders().iter().map(|place| place.model.as_str()));
        let names = match leaders.split_at_checked(NAMED) {
            Some((named, others)) if others.len() > 1 => {
                format!("{} and {} more", named.join(", "), others.len())
            }
            _ => leaders.join(", "),
        };
        let control = standings.control_place();
        let models =
            Vec::from_iter(standings.ranked.iter().filter(|place| !CONTROLS.contains(&&*place.model)));
        let above =
            |control: &Place| models.iter().filter(|place| place.beats.contains(&control.model)).count();
        rows.push(vec![
            Column::heading(leaderboard, standings.suite),
            names,
            format.text(best.score.value),
            lead(best, &standings, format),
            control.map_or("–".into(), |control| {
                format!("{} {}", control.model, format.text(control.score.value))
            }),
            control.map_or("–".into(), |control| format!("{} of {}", above(control), models.len())),
        ]);
    }
    rows
}

/// Returns the headings, and a row for each benchmark with the score, the lead and the ranks of `model`.
pub fn compare_places(leaderboard: &Leaderboard, model: &str) -> Vec<Vec<String>> {
    let mut rows = vec![[model, "Score", "Lead over the control", "Rank"].map(String::from).into()];
    for standings in leaderboard.standings() {
        let place = standings.place(model);
        rows.push(vec![
            Column::heading(leaderboard, standings.suite),
            score(leaderboard, model, &standings),
            place.map_or("–".into(), |place| lead(place, &standings, Column::of(standings.suite).format)),
            place.map_or("–".into(), |place| format!("{} of {}", ranks(place), standings.ranked.len())),
        ]);
    }
    rows
}

/// Returns the table of all scores, which sorts by any column.
pub(super) fn sortable(leaderboard: &Leaderboard, all: &[Standings]) -> Markup {
    let own_models = leaderboard.own_models();
    let keys = |model: &str| {
        let key = |standings: &Standings| {
            let row = leaderboard.get(model, standings.suite).filter(|row| !row.is_unsettled());
            json!(row.and_then(|row| row.value(standings.measure)))
        };
        [json!(model)].into_iter().chain(all.iter().map(key)).collect::<Value>().to_string()
    };
    html! { div.scroll { table.leaderboard {
        thead { tr {
            th data-best="ascending" aria-sort="ascending" { button { "Model" } }
            @for standings in all {
                th data-best="descending" { button { (Column::heading(leaderboard, standings.suite)) } }
            }
        } }
        tbody { @for model in leaderboard.models() {
            tr.own[own_models.contains(&model)] data-keys=(keys(model)) {
                th { (full_name(leaderboard, model)) }
                @for standings in all {
                    td.leading[is_leading(model, standings)] { (score(leaderboard, model, standings)) }
                }
            }
        } }
    } } }
}
