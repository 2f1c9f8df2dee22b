//! The page of a reproduction: the table of claims, then each study.

use antihebb_studies::results::{Check, Claim, NoteKind, StudyRecord};
use antihebb_studies::{Results, Verdict};
use maud::{Markup, html};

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
    let count = |verdict| results.claims.iter().filter(|claim| claim.verdict == verdict).count();
    html! {
        @for study in &results.studies {
            @for warning in notes(study, NoteKind::Warning) { p.warning { b { (study.title) ". " } (warning) } }
        }
        p {
            "Each claim has a test that was fixed before any run, and its verdict is computed from the "
            "measurements. A value is the median over n seeds, with their range, unless it is marked as having "
            "a 95% confidence interval (CI)."
        }
        p { @for verdict in Verdict::ALL { (badge(verdict, &format!("{} {}", count(verdict), verdict.label()))) " " } }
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
                        }
                    }
                }
                @if let Some(note) = &claim.note { p.note { (note) } }
            }
            td { (badge(claim.verdict, claim.verdict.label())) }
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
