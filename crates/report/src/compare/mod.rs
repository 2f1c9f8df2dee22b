//! The page that compares all models.

mod columns;
mod competition;
mod standings;
mod table;

use antihebb_bench::compare::{FALSE_DISCOVERY_RATE, Leaderboard, LeaderboardRow, Standings};
use antihebb_plot::{Axis, Chart, Colour, Figure, Mosaic, Series, Shading};
use maud::{Markup, PreEscaped, html};

use crate::{Result, page};
use columns::Column;
use competition::KINDS;

pub use competition::occlusion_answers;
pub use table::{compare_places, compare_summary, compare_table};

/// A self-contained HTML page of the comparison.
pub fn compare_page(leaderboard: &Leaderboard) -> Result<String> {
    let title = "Local learning rules, compared";
    let all = leaderboard.standings();
    let release = leaderboard.rows.iter().find_map(|row| row.shipped_with.as_ref());
    let body = html! {
        h1 { (title) }
        p.soft { "antihebb " (leaderboard.version) " · " (leaderboard.scale.name()) " scale · seed " (leaderboard.seed) }
        @for warning in &leaderboard.warnings { p.warning { (warning) } }
        @if leaderboard.format == 1 {
            p.warning {
                "These results are of format 1, whose seeds shared one tuning and whose models saw unequal numbers of "
                "samples. They are shown, but not ranked: run the comparison again for ranks."
            }
        } @else {
            (method(leaderboard))
            @for model in leaderboard.own_models() { (page::table(&compare_places(leaderboard, model))) }
            h2 { "What holds" }
            (page::table(&compare_summary(leaderboard)))
        }
        h2 { "All scores" }
        p {
            "The number in a heading is the layer's units. Bold marks the leading models: the best, and the next for as long as none of them beats another. Choose a heading to sort by it. † "
            (LeaderboardRow::UNSETTLED)
            @if let Some(release) = release {
                " The marked rows and the controls were measured here. The others came with release " (release)
                ", and were timed on another machine."
            }
        }
        (table::sortable(leaderboard, &all))
        h2 { "Suite by suite" }
        p {
            "Each score and lead has its 95% interval. Models that share a bar under Groups cannot be told apart, and any "
            "two that share none can. Seconds and MB are those of training once, on one thread."
        }
        @for standings in &all { (standings::section(leaderboard, standings)) }
        (competition::section(leaderboard, &all))
        h2 { "Quality against cost" }
        (page::figure(&costs(leaderboard, &all)?, "cost", 1))
        h2 { "Fields" }
        p { "The first fields of the first seed, each scaled to its own peak with zero in grey. Below them stands what its tuning chose, unless it kept the defaults." }
        (fields(leaderboard, &all)?)
        details { summary { "Sizes and data" } pre { (format!("{:#}", serde_json::json!(leaderboard.protocol))) } }
        script { (PreEscaped(include_str!("sort.js"))) }
    };
    Ok(page::page(title, &body))
}

fn method(leaderboard: &Leaderboard) -> Markup {
    let sizes = leaderboard.sizes("classify");
    html! { p {
        "On each suite all models are shown the same samples, equally often. Each "
        "seed has its own data, and tries up to " (sizes["search"]["trials"]) " settings for itself. One model beats another "
        "if a paired test of the seeds says so, at a false discovery rate of " (100.0 * FALSE_DISCOVERY_RATE) "% within the "
        "suite. A lead is over the better of two controls: the input itself (raw), and a random code of the same size."
    } }
}

/// Returns the standings of each task at its first size.
fn one_size(all: &[Standings]) -> impl Iterator<Item = &Standings> {
    all.iter().filter(|standings| !standings.suite.ends_with("-small"))
}

fn costs(leaderboard: &Leaderboard, all: &[Standings]) -> Result<Figure> {
    let models = leaderboard.models();
    let panel = |standings: &Standings| {
        let column = Column::of(standings.suite);
        let point = |(model, number): (&&str, usize)| {
            let row = leaderboard.get(model, standings.suite).filter(|row| !row.is_unsettled())?;
            let cost = row.value("seconds")?.max(1e-3).log10();
            Some((
                row.competition,
                number.to_string(),
                (cost, column.format.factor * row.value(standings.measure)?),
            ))
        };
        let points: Vec<_> = models.iter().zip(1..).filter_map(point).collect();
        let series = KINDS.iter().enumerate().filter_map(|(index, (kind, name, _))| {
            let own: Vec<_> = points.iter().filter(|point| point.0 == *kind).map(|point| point.2).collect();
            (!own.is_empty()).then(|| Series::dots(name, Colour::nth(index), own))
        });
        let seconds = Axis::logarithmic("Seconds of training").including([-2.0, 0.0]);
        let chart = Chart::new(seconds, Axis::new(column.axis)).with(series);
        let labels: Vec<_> = points.into_iter().map(|(_, label, point)| (label, point)).collect();
        (!labels.is_empty())
            .then(|| chart.labelled_panel(&Column::heading(leaderboard, standings.suite), &labels))
    };
    let key: Vec<_> =
        models.iter().zip(1..).map(|(model, number)| format!("{number}\u{a0}{model}")).collect();
    let caption = format!(
        "Each model's score against its training time on one thread, marked by its kind of competition. The models are numbered alphabetically: {}.",
        key.join(", ")
    );
    Ok(Figure::new("cost", caption, one_size(all).filter_map(panel).collect::<Result<_>>()?))
}

/// Returns what the first seed's tuning changed, in words.
fn choice(row: &LeaderboardRow) -> String {
    let Some(choice) = &row.choice else { return String::new() };
    let mut parts = Vec::new();
    if choice.signed {
        parts.push("signed".to_owned());
    }
    let factors = choice.factors.iter().map(|(key, factor)| (key.as_str(), *factor));
    for (what, factor) in
        [("input", choice.gain)].into_iter().chain(factors).filter(|(_, factor)| *factor != 1.0)
    {
        parts.push(format!("{what}\u{a0}×{}", (100.0 * factor).round() / 100.0));
    }
    parts.join(", ")
}

fn fields(leaderboard: &Leaderboard, all: &[Standings]) -> Result<Markup> {
    let is_pictured =
        |suite: &&str| leaderboard.rows.iter().any(|row| row.suite == *suite && row.fields.is_some());
    let suites = Vec::from_iter(all.iter().map(|standings| standings.suite).filter(is_pictured));
    let picture = |row: &LeaderboardRow| {
        let fields = row.fields.as_ref()?.to_array()?;
        Some(
            Mosaic::of_squares(fields.ncols(), 3, Shading::Signed)
                .draw(fields.view())
                .and_then(|picture| picture.image(&format!("Fields of {} on {}", row.model, row.suite))),
        )
    };
    let has_fields =
        |model: &&str| leaderboard.rows.iter().any(|row| row.model == *model && row.fields.is_some());
    Ok(html! { div.scroll { table.fields {
        thead { tr { th {} @for suite in &suites { th { (Column::heading(leaderboard, suite)) } } } }
        @for model in leaderboard.models().into_iter().filter(has_fields) { tr {
            th { (model) }
            @for row in suites.iter().map(|suite| leaderboard.get(model, suite)) { td {
                @if let Some(image) = row.and_then(picture) { (image?) }
                span.test { (row.map(choice).unwrap_or_default()) }
            } }
        } }
    } } })
}
