//! Which kind of competition is most robust to occlusion.

use antihebb_bench::compare::{Leaderboard, LeaderboardRow};
use antihebb_core::Competition;
use antihebb_rows::statistics::median;
use maud::{Markup, html};

use super::table::COLUMNS;

/// Each kind, its name, and what it is.
pub(super) const KINDS: [(Option<Competition>, &str, &str); 6] = [
    (
        Some(Competition::ExplainingAway),
        "Explaining away",
        "Each unit is driven by what the others leave unexplained",
    ),
    (
        Some(Competition::Inhibition),
        "Lateral inhibition",
        "Active units inhibit others through learned weights",
    ),
    (Some(Competition::Winners), "Winners", "The units that match best win"),
    (Some(Competition::Linear), "Linear", "Learning keeps the units apart, and the code is a linear map"),
    (Some(Competition::Absent), "None", "Random codes, and the input itself"),
    (None, "Not stated", "A rule that names no kind"),
];

fn robustness(row: &LeaderboardRow) -> f64 {
    row.value("robustness").unwrap_or(0.0)
}

/// Empty unless two kinds have results.
pub(super) fn section(leaderboard: &Leaderboard) -> Markup {
    let mut rows: Vec<_> = leaderboard
        .rows
        .iter()
        .filter(|row| row.suite == "occlusion" && row.value("robustness").is_some())
        .collect();
    rows.sort_by(|a, b| robustness(b).total_cmp(&robustness(a)));
    let own = |kind| rows.iter().copied().filter(|row| row.competition == kind).collect::<Vec<_>>();
    let mut kinds: Vec<_> = KINDS
        .iter()
        .map(|(kind, name, what)| (*name, *what, own(*kind)))
        .filter(|kind| !kind.2.is_empty())
        .collect();
    kinds.sort_by(|a, b| robustness(b.2[0]).total_cmp(&robustness(a.2[0])));
    let [(name, _, first), (other, _, second), ..] = &kinds[..] else { return html! {} };
    let lead = robustness(first[0]) - robustness(second[0]);
    let margin = |row: &LeaderboardRow| row.margin("robustness").unwrap_or(f64::INFINITY);
    // Both intervals have two degrees of freedom, which errs toward doubt.
    let is_sure = lead > margin(first[0]).hypot(margin(second[0]));
    let percent = |row: &LeaderboardRow, measure| {
        row.value(measure).map_or("–".into(), |value| format!("{:.1}", 100.0 * value))
    };
    html! {
        h2 { "Which competition is most robust to occlusion?" }
        p {
            "The most robust model is " (first[0].model) " (" (name.to_lowercase()) "). It is " (format!("{:.1}", 100.0 * lead))
            " points above the best of any other kind, " (second[0].model) " (" (other.to_lowercase()) "), which is "
            (if is_sure { "more" } else { "no more" }) " than the seeds leave in doubt. Models of one kind differ in much else, so see the medians too."
        }
        div.scroll { table.numbers {
            thead { tr { @for heading in ["Kind", "Models", "Median", "Best model", "Its mean", "Intact", "At 60%"] { th { (heading) } } } }
            @for (name, what, rows) in &kinds { tr {
                td { (name) span.test { (what) } }
                td { (rows.len()) }
                td { (format!("{:.1}", 100.0 * median(rows.iter().map(|row| robustness(row))).unwrap_or(0.0))) }
                td { (rows[0].model) }
                @let (value, margin) = COLUMNS[1].text(Some(rows[0]));
                td { (value) small { (margin) } }
                td { (percent(rows[0], "accuracy_0")) }
                td { (percent(rows[0], "accuracy_60")) }
            } }
        } }
    }
}
