//! Which kind of competition is most robust to occlusion.

use antihebb_bench::compare::{Leaderboard, Place, Standings};
use antihebb_core::Competition;
use antihebb_rows::statistics::median;
use maud::{Markup, html};

use super::columns::PERCENT;
use super::table::lead;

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

/// The ranked models of one kind, from the highest mean.
struct Kind<'a> {
    name: &'static str,
    meaning: &'static str,
    places: Vec<&'a Place>,
}

/// Returns the kinds that have ranked models, from the one with the best model.
fn kinds<'a>(leaderboard: &Leaderboard, standings: &'a Standings) -> Vec<Kind<'a>> {
    let competition =
        |place: &Place| leaderboard.get(&place.model, standings.suite).and_then(|row| row.competition);
    let mut kinds = Vec::new();
    for (kind, name, meaning) in KINDS {
        let places = Vec::from_iter(standings.ranked.iter().filter(|place| competition(place) == kind));
        if !places.is_empty() {
            kinds.push(Kind { name, meaning, places });
        }
    }
    kinds.sort_by(|a, b| b.places[0].score.value.total_cmp(&a.places[0].score.value));
    kinds
}

/// Returns the answer for one size of layer, in words. It is `None` unless two kinds are ranked.
fn answer(leaderboard: &Leaderboard, standings: &Standings) -> Option<String> {
    let kinds = kinds(leaderboard, standings);
    let (first, others) = kinds.split_first().filter(|(_, others)| !others.is_empty())?;
    let best = first.places[0];
    let mut rivals = Vec::new();
    for kind in others {
        if let Some(rival) = kind.places.iter().find(|place| !best.beats.contains(&place.model)) {
            rivals.push(format!("{} ({})", rival.model, kind.name.to_lowercase()));
        }
    }
    let units = leaderboard.units(standings.suite)?;
    let mut text = format!(
        "With {units} units the most robust model is {} ({}), at {}%. ",
        best.model,
        first.name.to_lowercase(),
        PERCENT.text(best.score.value)
    );
    if rivals.is_empty() {
        text += "It beats every model of every other kind.";
    } else {
        text += &format!("The seeds do not tell it from {}.", rivals.join(" or "));
    }
    let Some(control) = &standings.control else { return Some(text) };
    let all_above = |kind: &&Kind| kind.places.iter().all(|place| place.beats.contains(control));
    let whole_kinds = Vec::from_iter(kinds.iter().filter(all_above).map(|kind| kind.name.to_lowercase()));
    if whole_kinds.is_empty() {
        text += &format!(" In no kind do all models beat the control, {control}.");
    } else {
        text +=
            &format!(" All models beat the control, {control}, in these kinds: {}.", whole_kinds.join(", "));
    }
    Some(text)
}

/// Returns, for each size of layer, which kind of competition is most robust to occlusion.
pub fn occlusion_answers(leaderboard: &Leaderboard) -> Vec<String> {
    leaderboard.standings().iter().filter(is_occlusion).filter_map(|own| answer(leaderboard, own)).collect()
}

fn is_occlusion(standings: &&Standings) -> bool {
    standings.suite.starts_with("occlusion")
}

/// Empty unless two kinds have results.
pub(super) fn section(leaderboard: &Leaderboard, all: &[Standings]) -> Markup {
    let answers = all.iter().filter(is_occlusion).filter_map(|own| Some((own, answer(leaderboard, own)?)));
    html! { @for (number, (standings, answer)) in answers.enumerate() {
        @if number == 0 { h2 { "Which competition is most robust to occlusion?" } }
        p { (answer) }
        div.scroll { table.numbers {
            thead { tr {
                @for heading in ["Kind", "Median", "Above the control", "Best model", "Its score", "Its lead"] { th { (heading) } }
            } }
            @for Kind { name, meaning, places } in kinds(leaderboard, standings) { tr {
                @let above = places.iter().filter(|place| standings.control.iter().any(|control| place.beats.contains(control)));
                td { (name) span.test { (meaning) } }
                td { (PERCENT.text(median(places.iter().map(|place| place.score.value)).unwrap_or_default())) }
                td { (above.count()) " of " (places.len()) }
                td { (places[0].model) }
                td { (PERCENT.text(places[0].score.value)) }
                td { (lead(places[0], standings, PERCENT)) }
            } }
        } }
    } }
}
