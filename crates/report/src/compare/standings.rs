//! The table of one benchmark: each model's score, lead, ranks and groups.

use antihebb_bench::compare::{Leaderboard, LeaderboardRow, Standings};
use maud::{Markup, html};

use super::columns::{COSTS, Column};
use super::table::{full_name, lead, ranks};

pub(super) fn section(leaderboard: &Leaderboard, standings: &Standings) -> Markup {
    let column = Column::of(standings.suite);
    let beside = Vec::from_iter(column.beside.iter().chain(&COSTS));
    let own_models = leaderboard.own_models();
    let sizes = leaderboard.sizes(standings.suite);
    let row_of = |model: &str| leaderboard.get(model, standings.suite);
    let score = |row: &LeaderboardRow| {
        html! { td { (column.format.mean(row, standings.measure)) small { (column.format.margin(row, standings.measure)) } } }
    };
    let side_measures = |row: &LeaderboardRow| {
        html! { @for (_, measure, format) in &beside { td.soft { (format.mean(row, measure)) } } }
    };
    html! { details id=(standings.suite) {
        summary { (Column::heading(leaderboard, standings.suite)) " units" }
        p {
            (column.meaning) " " (sizes["seeds"]) " seeds, of " (sizes["test"]["samples"]) " samples each."
        }
        div.scroll { table.standings {
            thead { tr {
                th { "Model" } th { "Score" } th { "Lead" } th { "Rank" } th { "Groups" }
                @for (heading, ..) in &beside { th { (heading) } }
            } }
            @for place in &standings.ranked { @if let Some(row) = row_of(&place.model) {
                tr.own[own_models.contains(&&*place.model)] {
                    th { (full_name(leaderboard, &place.model)) }
                    (score(row))
                    td { (lead(place, standings, column.format)) }
                    td { (ranks(place)) }
                    td.groups { @for (group, number) in standings.groups.iter().zip(1..) {
                        @let is_member = group.contains(&place.model);
                        i.member[is_member] title=[is_member.then(|| format!("Group {number}"))] {}
                    } }
                    (side_measures(row))
                }
            } }
            @for unranked in &standings.unranked { @if let Some(row) = row_of(&unranked.model) {
                tr.own[own_models.contains(&&*unranked.model)] {
                    th { (full_name(leaderboard, &unranked.model)) }
                    (score(row))
                    td.why colspan="3" { "Not ranked: " (unranked.reason) }
                    (side_measures(row))
                }
            } }
        } }
    } }
}
