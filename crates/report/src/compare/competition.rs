//! Which kind of competition is most robust to occlusion.

use antihebb_bench::compare::{CONTROLS, Leaderboard, Place, Standings};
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
    let mut kinds = kinds(leaderboard, standings);
    for kind in &mut kinds {
        kind.places.retain(|place| !CONTROLS.contains(&place.model.as_str()));
    }
    kinds.retain(|kind| !kind.places.is_empty());
    kinds.sort_by(|a, b| b.places[0].score.value.total_cmp(&a.places[0].score.value));
    let (first, others) = kinds.split_first().filter(|(_, others)| !others.is_empty())?;
    let best = first.places[0];
    let described = |place: &Place, kind: &Kind| {
        let margin = PERCENT.text(place.score.high - place.score.value);
        format!(
            "{} ({}, {} ±{margin}%)",
            place.model,
            kind.name.to_lowercase(),
            PERCENT.text(place.score.value)
        )
    };
    let units = leaderboard.units(standings.suite)?;
    let mut text = format!("With {units} units the most robust model is {}. ", described(best, first));

    let rival =
        |kind: &Kind| Some(described(kind.places.iter().find(|own| !best.beats.contains(&own.model))?, kind));
    let rivals = Vec::from_iter(others.iter().filter_map(rival));
    if rivals.is_empty() {
        text += "It beats every model of every other kind.";
    } else {
        text += &format!("Of other kinds, the seeds do not tell it from {}.", rivals.join(" or "));
    }

    let Some(control) = standings.control_place() else {
        return Some(text);
    };
    let mut winners = Vec::new();
    for kind in &kinds {
        let above = kind.places.iter().filter(|place| place.beats.contains(&control.model)).count();
        if above > 0 {
            winners.push(format!(
                "{above} of the {} models of the kind {}",
                kind.places.len(),
                kind.name.to_lowercase()
            ));
        }
    }
    let winners =
        if winners.is_empty() { "no model".into() } else { winners.join(" and ") + ", and by no other" };
    let score = PERCENT.text(control.score.value);
    Some(format!("{text} The better control, {} at {score}%, is beaten by {winners}.", control.model))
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
        div.scroll { table.numbers.kinds {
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
