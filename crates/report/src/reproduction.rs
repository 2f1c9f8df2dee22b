//! The page of a reproduction: the table of claims, then each study.

use antihebb_studies::results::{Check, Claim, NoteKind, StudyRecord};
use antihebb_studies::{Results, Verdict};
use maud::{Markup, html};
use serde_json::Value;

use crate::draw::Figure;
use crate::{File, Result, figures, page};

/// Each study's figures, then `report.html`.
pub fn reproduction(results: &Results) -> Result<Vec<File>> {
    let (mut files, mut sections) = (Vec::new(), Vec::new());
    for study in &results.studies {
        let figures = figures::of(study)?;
        sections.push(section(study, &figures, files.len()));
        let file = |figure: &Figure| File {
            path: format!("{}/{}.svg", study.name, figure.name),
            content: figure.svg(),
        };
        files.extend(figures.iter().map(file));
    }
    let title = "Hebbian and anti-Hebbian learning, claim by claim";
    let body = html! {
        h1 { (title) }
        p.soft { "antihebb " (results.version) " · " (results.scale.name()) " scale · seed " (results.seed) }
        (overview(results))
        @for section in sections { (section) }
    };
    files.push(File { path: "report.html".into(), content: page::page(title, &body) });
    Ok(files)
}

fn overview(results: &Results) -> Markup {
    let counts = |calibrated: bool| {
        html! { @for (verdict, count) in results.counts(calibrated) { (badge(verdict, &format!("{count} {}", verdict.label()))) " " } }
    };
    html! {
        @for study in &results.studies {
            @for warning in notes(study, NoteKind::Warning) { p.warning { b { (study.title) ". " } (warning) } }
        }
        p {
            "Each verdict is computed from the measurements. A value is the median over n seeds, with their range, "
            "unless it is marked as having a 95% confidence interval (CI). A check does not hold if its null passes "
            "it too. Where a test was changed after results were known, its claim says how and why."
        }
        p { (counts(false)) }
        @if results.claims.iter().any(|claim| claim.calibrated) {
            p { "Counted apart, since a value was chosen to meet them:" br; (counts(true)) }
        }
        table.claims {
            thead { tr { th { "The paper says" } th { "We measure" } th { "Verdict" } } }
            @for study in &results.studies {
                tbody {
                    tr.study { th colspan="3" { a href={ "#" (study.name) } { (study.title) } } }
                    @for claim in results.claims.iter().filter(|claim| claim.study == study.name) { (claim_row(claim)) }
                }
            }
        }
    }
}

fn badge(verdict: Verdict, text: &str) -> Markup {
    html! { span class={ "verdict " (verdict.label().replace(' ', "-")) } { (text) } }
}

fn claim_row(claim: &Claim) -> Markup {
    let mark = |check: &Check| match check.holds {
        Some(true) => ("✓", "holds"),
        Some(false) => ("✗", "fails"),
        None => ("–", "not tested"),
    };
    html! {
        tr {
            td { (claim.paper) code { (claim.id) } }
            td {
                ul {
                    @for check in &claim.checks {
                        @let (value, spread) = check.measured.split_once(" (").unwrap_or((&check.measured, ""));
                        @let spread = spread.trim_end_matches(')');
                        li {
                            span.mark role="img" aria-label=(mark(check).1) { (mark(check).0) }
                            (check.what) ": " b { (value) } " "
                            span.test { (spread) @if !spread.is_empty() { " · " } "test: " (check.test) }
                            @if let Some(null) = &check.null {
                                span.test { "null, " (null.what) ": " (null.measured) @if null.passes { ", which passes too" } }
                            }
                        }
                    }
                }
                @if let Some(note) = &claim.note { p.note { (note) } }
                @for reading in &claim.readings {
                    p.note { b { (reading.name) ": " (reading.verdict.label()) ". " } (reading.measured) }
                }
                @if let Some(what) = &claim.calibration { p.note { b { "Calibrated. " } (what) } }
                @if let Some(why) = &claim.tightened { p.note { b { "Test changed. " } (why) } }
            }
            td { (badge(claim.verdict, claim.verdict.label())) @if claim.calibrated { span.test { "calibrated" } } }
        }
    }
}

fn notes(study: &StudyRecord, kind: NoteKind) -> Vec<&str> {
    study.notes.iter().filter(|note| note.kind == kind).map(|note| note.text.as_str()).collect()
}

fn section(study: &StudyRecord, figures: &[Figure], figures_before: usize) -> Markup {
    let lists = [("What the paper leaves open", NoteKind::FilledIn), ("What we changed", NoteKind::Changed)];
    html! {
        section id=(study.name) {
            h2 { (study.title) }
            p.soft { (study.citation) }
            p { (study.summary) }
            @for (index, figure) in figures.iter().enumerate() {
                (page::figure(figure, &format!("{}-{}", study.name, figure.name), figures_before + index + 1))
            }
            (tables(study))
            @for (heading, kind) in lists {
                @if !notes(study, kind).is_empty() {
                    h3 { (heading) }
                    ul { @for note in notes(study, kind) { li { (note) } } }
                }
            }
            h3 { "To repeat it" }
            pre { (study.command) }
            details {
                summary { "Parameters and data" }
                pre { (format!("{:#}", study.parameters)) }
                pre { @for (name, hash) in &study.data { (hash) "  " (name) "\n" } }
            }
        }
    }
}

type Columns = &'static [(&'static str, &'static str)];

/// The tables that are read as they stand: the name, the heading, and the columns with their labels.
const TABLES: [(&str, &str, Columns); 2] = [
    (
        "table-2",
        "The code of the letters (the paper's Table 2; medians over seeds)",
        &[
            ("letters", "Letters"),
            ("layer", "Layer"),
            ("units", "Units"),
            ("entropy_bits", "Entropy"),
            ("bit_entropies", "Sum of bit entropies"),
            ("redundancy", "Redundancy"),
        ],
    ),
    (
        "variants",
        "Every reading tried, and how far it misses the printed figures",
        &[
            ("variant", "Reading"),
            ("miss", "Miss"),
            ("lowest_sparseness", "Sparseness from 0.72"),
            ("highest_sparseness", "to 0.92"),
            ("lowest_kurtosis", "Kurtosis from 21"),
            ("highest_kurtosis", "to 196"),
            ("lowest_median_frequency", "Frequency from 0.80"),
            ("highest_median_frequency", "to 1.11"),
            ("lowest_feedback_ssd", "Feedback SSD from 0.067"),
            ("highest_feedback_ssd", "to 0.343"),
            ("median_ssd", "SSD 1.93"),
            ("rise_frequency", "From AH.1.3 to AH.5.1, gain in frequency"),
            ("rise_macaque", "in closeness to the macaque"),
            ("rise_reconstruction", "in reconstruction"),
        ],
    ),
];

fn tables(study: &StudyRecord) -> Markup {
    let cell = |value: &Value| match value {
        Value::String(text) => text.clone(),
        Value::Number(number) if number.is_f64() => format!("{:.2}", number.as_f64().unwrap_or_default()),
        Value::Null => "–".into(),
        other => other.to_string(),
    };
    let those = TABLES.iter().filter_map(|(name, heading, columns)| {
        let rows = study
            .tables
            .get(*name)
            .filter(|table| table.columns.iter().any(|own| own == columns[1].0))?
            .records();
        let columns: Vec<_> =
            columns.iter().filter(|column| rows.iter().any(|row| !row[column.0].is_null())).collect();
        Some((heading, columns, rows))
    });
    html! {
        @for (heading, columns, rows) in those {
            h3 { (heading) }
            div.scroll { table.numbers {
                thead { tr { @for (_, label) in &columns { th { (label) } } } }
                @for row in &rows { tr { @for (column, _) in &columns { td { (cell(&row[*column])) } } } }
            } }
        }
    }
}
