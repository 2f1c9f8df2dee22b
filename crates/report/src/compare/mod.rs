//! The page that compares all models.

mod competition;
mod table;

use antihebb_bench::compare::{Benchmark, Leaderboard, LeaderboardRow};
use antihebb_plot::{Axis, Chart, Colour, Figure, Mosaic, Series, Shading};
use maud::{Markup, PreEscaped, html};

use crate::{Result, page};
use competition::KINDS;
use table::COLUMNS;

pub use table::compare_table;

/// A self-contained HTML page of the comparison.
pub fn compare_page(leaderboard: &Leaderboard) -> Result<String> {
    let title = "Local learning rules, compared";
    let ranking = leaderboard.ranking();
    let release = leaderboard.rows.iter().find_map(|row| row.shipped_with.as_ref());
    let units =
        leaderboard.protocol.get("classify").map(|terms| &terms["sizes"]["units"]).unwrap_or_default();
    let body = html! {
        h1 { (title) }
        p.soft { "antihebb " (leaderboard.version) " · " (leaderboard.scale.name()) " scale · seed " (leaderboard.seed) }
        @for warning in &leaderboard.warnings { p.warning { (warning) } }
        p {
            "Every model has " (units) " units, or 16 on the bars, and the same data and tuning. Each figure is the mean of three "
            "seeds, ± its 95% interval. Ranks take the means alone, so near ranks may be chance. Choose a heading to sort by it."
            @if let Some(release) = release {
                " The marked rows were measured here. The others came with release " (release) ", and were timed on another machine."
            }
        }
        (table::sortable(leaderboard, release.is_some()))
        dl.key { @for column in COLUMNS { dt { (column.heading) } dd { (column.meaning) } } dt { "†" } dd { (LeaderboardRow::UNSETTLED) } }
        h2 { "Quality against cost" }
        (page::figure(&costs(leaderboard, &ranking)?, "cost", 1))
        (competition::section(leaderboard))
        h2 { "Fields" }
        p { "The first fields of the first seed, each scaled to its own peak with zero in grey. Below them stands what tuning chose, unless it kept the defaults." }
        (fields(leaderboard, &ranking)?)
        details { summary { "Sizes and data" } pre { (format!("{:#}", serde_json::json!(leaderboard.protocol))) } }
        script { (PreEscaped(include_str!("sort.js"))) }
    };
    Ok(page::page(title, &body))
}

fn costs(leaderboard: &Leaderboard, ranking: &[(&str, f64)]) -> Result<Figure> {
    let panel = |benchmark: &Benchmark| {
        let column = COLUMNS
            .iter()
            .find(|column| (column.suite, column.measure) == (benchmark.name, benchmark.measure))?;
        // One model's distance may be thirty times the others'.
        let (axis, place_of): (_, fn(f64) -> f64) = match benchmark.is_gain {
            true => (Axis::new(column.axis), |value| value),
            false => (Axis::logarithmic(column.axis).including([-2.0, 0.0]), |value| value.max(1e-4).log10()),
        };
        let point = |((model, _), place): (&(&str, f64), usize)| {
            let row = leaderboard.get(model, benchmark.name)?;
            Some((
                row.competition,
                place.to_string(),
                (
                    row.value("seconds")?.max(1e-4).log10(),
                    place_of(column.factor * row.value(column.measure)?),
                ),
            ))
        };
        let points: Vec<_> = ranking.iter().zip(1..).filter_map(point).collect();
        let series = KINDS.iter().enumerate().filter_map(|(index, (kind, name, _))| {
            let own: Vec<_> = points.iter().filter(|point| point.0 == *kind).map(|point| point.2).collect();
            (!own.is_empty()).then(|| Series::dots(name, Colour::nth(index), own))
        });
        let chart =
            Chart::new(Axis::logarithmic("Seconds of training").including([-2.0, 0.0]), axis).with(series);
        let labels: Vec<_> = points.into_iter().map(|(_, label, point)| (label, point)).collect();
        (!labels.is_empty()).then(|| chart.labelled_panel(column.heading, &labels))
    };
    let key: Vec<_> =
        ranking.iter().zip(1..).map(|((model, _), place)| format!("{place}\u{a0}{model}")).collect();
    let caption = format!(
        "Each model's result against its training time on one thread, marked by its kind of competition. The numbers are its place in the table: {}.",
        key.join(", ")
    );
    Ok(Figure::new("cost", caption, Benchmark::ALL.iter().filter_map(panel).collect::<Result<_>>()?))
}

fn choice(row: &LeaderboardRow) -> String {
    let Some(choice) = row.choice else { return String::new() };
    let factor = |what: &str, factor: f64| match factor {
        1.0 => None,
        ..1.0 => Some(format!("{what} ÷{:.0}", factor.recip())),
        _ => Some(format!("{what} ×{factor:.0}")),
    };
    let parts =
        [choice.signed.then(|| "signed".into()), factor("input", choice.gain), factor("rates", choice.rates)];
    parts.into_iter().flatten().collect::<Vec<_>>().join(", ")
}

fn fields(leaderboard: &Leaderboard, ranking: &[(&str, f64)]) -> Result<Markup> {
    let picture = |row: &LeaderboardRow| {
        let fields = row.fields.as_ref()?.to_array()?;
        Some(
            Mosaic::of_squares(fields.ncols(), 3, Shading::Signed)
                .draw(fields.view())
                .and_then(|picture| picture.image(&format!("Fields of {} on {}", row.model, row.suite))),
        )
    };
    Ok(html! { div.scroll { table.fields {
        thead { tr { th {} @for benchmark in Benchmark::ALL { th { (benchmark.name) } } } }
        @for (model, _) in ranking.iter().filter(|(model, _)| leaderboard.rows.iter().any(|row| row.model == *model && row.fields.is_some())) { tr {
            th { (model) }
            @for row in Benchmark::ALL.iter().map(|benchmark| leaderboard.get(model, benchmark.name)) { td {
                @if let Some(image) = row.and_then(picture) { (image?) }
                span.test { (row.map(choice).unwrap_or_default()) }
            } }
        } }
    } } })
}
