//! The page that compares all models.

mod competition;
mod table;

use antihebb_bench::compare::{Discipline, Standing, Standings};
use antihebb_plot::{Axis, Chart, Colour, Figure, Mosaic, Series, Shading};
use maud::{Markup, PreEscaped, html};

use crate::{Result, page};
use competition::KINDS;
use table::COLUMNS;

pub use table::compare_table;

/// A self-contained HTML page of the comparison.
pub fn compare_page(standings: &Standings) -> Result<String> {
    let (title, ranking) = ("Local learning rules, compared", standings.ranking());
    let release = standings.rows.iter().find_map(|row| row.shipped_with.as_ref());
    let units = standings.protocol.get("classify").map(|terms| &terms["sizes"]["units"]).unwrap_or_default();
    let body = html! {
        h1 { (title) }
        p.soft { "antihebb " (standings.version) " · " (standings.scale.name()) " scale · seed " (standings.seed) }
        @for warning in &standings.warnings { p.warning { (warning) } }
        p {
            "Every model has " (units) " units, or 16 on the bars, and the same data and tuning. Each figure is the mean of three "
            "seeds, ± its 95% interval. Ranks take the means alone, so near ranks may be chance. Choose a heading to sort by it."
            @if let Some(release) = release {
                " The marked rows were measured here. The others came with release " (release) ", and were timed on another machine."
            }
        }
        (table::sortable(standings, release.is_some()))
        dl.key { @for column in COLUMNS { dt { (column.heading) } dd { (column.meaning) } } dt { "†" } dd { (Standing::UNSETTLED) } }
        h2 { "Quality against cost" }
        (page::figure(&costs(standings, &ranking)?, "cost", 1))
        (competition::section(standings))
        h2 { "Fields" }
        p { "The first fields of the first seed, each scaled to its own peak with zero in grey. Below them stands what tuning chose, unless it kept the defaults." }
        (fields(standings, &ranking)?)
        details { summary { "Sizes and data" } pre { (format!("{:#}", serde_json::json!(standings.protocol))) } }
        script { (PreEscaped(include_str!("sort.js"))) }
    };
    Ok(page::page(title, &body))
}

fn costs(standings: &Standings, ranking: &[(&str, f64)]) -> Result<Figure> {
    let panel = |discipline: &Discipline| {
        let column = COLUMNS
            .iter()
            .find(|column| (column.suite, column.measure) == (discipline.name, discipline.measure))?;
        // One model's distance may be thirty times the others'.
        let (axis, place_of): (_, fn(f64) -> f64) = match discipline.is_gain {
            true => (Axis::new(column.axis), |value| value),
            false => (Axis::logarithmic(column.axis).including([-2.0, 0.0]), |value| value.max(1e-4).log10()),
        };
        let point = |((model, _), place): (&(&str, f64), usize)| {
            let row = standings.get(model, discipline.name)?;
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
    Ok(Figure::new("cost", caption, Discipline::ALL.iter().filter_map(panel).collect::<Result<_>>()?))
}

fn choice(row: &Standing) -> String {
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

fn fields(standings: &Standings, ranking: &[(&str, f64)]) -> Result<Markup> {
    let picture = |row: &Standing| {
        let fields = row.fields.as_ref()?.to_array()?;
        Some(
            Mosaic::of_squares(fields.ncols(), 3, Shading::Signed)
                .draw(fields.view())
                .and_then(|picture| picture.image(&format!("Fields of {} on {}", row.model, row.suite))),
        )
    };
    Ok(html! { div.scroll { table.fields {
        thead { tr { th {} @for discipline in Discipline::ALL { th { (discipline.name) } } } }
        @for (model, _) in ranking.iter().filter(|(model, _)| standings.rows.iter().any(|row| row.model == *model && row.fields.is_some())) { tr {
            th { (model) }
            @for row in Discipline::ALL.iter().map(|discipline| standings.get(model, discipline.name)) { td {
                @if let Some(image) = row.and_then(picture) { (image?) }
                span.test { (row.map(choice).unwrap_or_default()) }
            } }
        } }
    } } })
}
