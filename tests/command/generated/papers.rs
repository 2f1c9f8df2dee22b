//! The papers' pages and the README's counts agree with the shipped measurements.

use std::fs;
use std::path::Path;

use antihebb_bench::Scale;
use antihebb_studies::claims::{Check, Claim};
use antihebb_studies::{Measurements, Results, Study, Verdict};

use super::paper_tables::{self, markdown};
use super::{in_repository, keep_between_marks};

/// How a page may account for a claim that falls short.
const CAUSES: [&str; 3] = ["Cause: the paper.", "Cause: missing data.", "Cause: unknown."];

fn page_path(study: Study) -> String {
    format!("docs/papers/{}.md", study.name())
}

fn picture_path(study: Study) -> String {
    format!("crates/studies/src/papers/{}/picture.svg", study.name())
}

fn page(study: Study) -> String {
    fs::read_to_string(in_repository(&page_path(study))).unwrap().replace("\r\n", "\n")
}

/// The path of the picture that a page opens with, relative to the page.
fn picture(page: &str) -> &str {
    let (_, rest) = page.split_once("\n![").expect("a page opens with a picture");
    rest.split_once("](").unwrap().1.split_once(')').unwrap().0
}

/// Writes the measurements of each study in `folder` into the repository, with the picture that its page shows.
fn ship(folder: &Path, commit: &str) {
    let results = Results::load(folder).unwrap();
    let figures = antihebb_report::reproduction(&results).unwrap();
    for &study in Study::ALL {
        let Some(measurements) = Measurements::of_run(study, &results, commit) else { continue };
        let file = in_repository(&format!("crates/studies/src/papers/{}/measurements.json", study.name()));
        fs::write(file, serde_json::to_string(&measurements).unwrap() + "\n").unwrap();

        let wanted = format!("{}/{}.svg", study.name(), measurements.picture().0);
        let figure = figures.iter().find(|figure| figure.path == wanted).expect("the run has this figure");
        fs::write(in_repository(&picture_path(study)), &figure.content).unwrap();
    }
}

#[test]
fn every_study_ships_measurements_that_name_their_source() {
    if let Some(folder) = std::env::var_os("ANTIHEBB_SHIP") {
        return ship(folder.as_ref(), &std::env::var("ANTIHEBB_SHIP_COMMIT").unwrap());
    }
    for &study in Study::ALL {
        let shipped = Measurements::shipped(study);
        let record = shipped.record();
        let (_, commit) = shipped.made_by();
        assert_eq!(record.name, study.name());
        assert!(record.arrays.is_empty() && shipped.scale() != Scale::Smoke, "{}", record.name);
        assert!(commit.len() >= 7 && commit.chars().all(|c| c.is_ascii_hexdigit()), "{commit}");
        assert!(!record.command.contains('/'), "{} names a folder of one machine", record.command);
    }
}

fn check_line(check: &Check) -> String {
    let mark = match check.holds {
        Some(true) => "✓",
        Some(false) => "✗",
        None => "–",
    };
    let null = check.null.as_ref().map(|null| format!("; null, {}: {}", null.what, null.measured));
    format!("{mark} {}: {}; test: {}{}", check.what, check.measured, check.test, null.unwrap_or_default())
}

fn claim_row(claim: &Claim) -> Vec<String> {
    let mut measured = Vec::from_iter(claim.checks.iter().map(check_line));
    measured.extend(claim.context.iter().map(|shown| format!("{}: {}", shown.what, shown.measured)));
    let mut verdict = vec![claim.verdict.label().to_owned()];
    if claim.calibrated {
        verdict[0] += " (calibrated)";
    }
    for reading in &claim.readings {
        let label = reading.verdict.label();
        // A second reading is shown in full where it can have moved the verdict.
        if reading.counts && claim.verdict == Verdict::Partly {
            measured.push(format!("*{}* ({label}): {}", reading.name, reading.measured));
        } else if reading.verdict != claim.verdict {
            verdict.push(format!("*{}: {label}*", reading.name));
        }
    }
    vec![format!("`{}`", claim.id), claim.paper.clone(), measured.join("<br>"), verdict.join("<br>")]
}

/// A list of the `remark`s of the claims under `heading`, with the claims that share one together.
fn remarks(claims: &[Claim], heading: &str, remark: fn(&Claim) -> &Option<String>) -> String {
    let mut groups: Vec<(&String, Vec<String>)> = Vec::new();
    for claim in claims {
        let Some(text) = remark(claim) else { continue };
        let id = format!("`{}`", claim.id);
        match groups.iter_mut().find(|(known, _)| *known == text) {
            Some((_, ids)) => ids.push(id),
            None => groups.push((text, vec![id])),
        }
    }
    let lines: String = groups.iter().map(|(text, ids)| format!("- {}: {text}\n", ids.join(", "))).collect();
    if lines.is_empty() { lines } else { format!("\n{heading}\n\n{lines}") }
}

fn verdicts(shipped: &Measurements) -> String {
    let claims = shipped.claims();
    let (version, commit) = shipped.made_by();
    [
        format!("From `{}`, with antihebb {version} at `{commit}`:\n\n", shipped.record().command),
        markdown(&["Claim", "The paper says", "We measure", "Verdict"], claims.iter().map(claim_row)),
        remarks(&claims, "Notes:", |claim| &claim.note),
        remarks(&claims, "Calibrated, and so counted apart:", |claim| &claim.calibration),
        remarks(&claims, "Tests that were changed after results were known:", |claim| &claim.tightened),
    ]
    .concat()
}

#[test]
fn each_page_shows_its_measurements_and_opens_with_figures_from_them() {
    for &study in Study::ALL {
        let shipped = Measurements::shipped(study);
        let mut tables = paper_tables::of(study, &shipped);
        tables.push(("verdicts", verdicts(&shipped)));
        for (mark, text) in &tables {
            keep_between_marks(&page_path(study), mark, text);
        }

        let page = page(study);
        let finding = page.split("\n\n").nth(1).unwrap();
        let computed: Vec<_> = tables.iter().flat_map(|(_, text)| decimals(text)).collect();
        assert!(decimals(finding).next().is_some(), "{}: the finding has no figure", study.name());
        for figure in decimals(finding) {
            assert!(computed.contains(&figure), "{}: the finding's {figure} is in no table", study.name());
        }
        assert!(page.find(picture(&page)) < page.find("\n|"), "{}: a table comes first", study.name());
        assert_eq!(picture(&page), format!("../../{}", picture_path(study)));
    }
}

/// The numbers in `text` that have a decimal point.
fn decimals(text: &str) -> impl Iterator<Item = &str> {
    let words = text.split(|c: char| !c.is_alphanumeric() && c != '.').map(|word| word.trim_matches('.'));
    words.filter(|word| word.contains('.') && word.parse::<f64>().is_ok())
}

#[test]
fn each_page_gives_a_cause_for_exactly_the_claims_that_fall_short() {
    for &study in Study::ALL {
        let page = page(study);
        let accounts = Vec::from_iter(page.split("\n\n").filter(|paragraph| paragraph.starts_with("**`")));
        for claim in Measurements::shipped(study).claims() {
            let id = format!("`{}`", claim.id);
            // An account opens with its claims, in bold.
            let account = accounts.iter().find(|account| account.split("**").nth(1).unwrap().contains(&id));
            let falls_short = claim.verdict != Verdict::Reproduced;
            assert_eq!(account.is_some(), falls_short, "{} {id}: {}", study.name(), claim.verdict.label());
            let names_cause =
                |account: &&str| CAUSES.iter().any(|cause| account.replace('\n', " ").contains(cause));
            assert!(account.is_none_or(names_cause), "{} {id} has none of {CAUSES:?}", study.name());
        }
    }
}

#[test]
fn the_readme_counts_the_verdicts() {
    let row = |&study: &Study| {
        let shipped = Measurements::shipped(study);
        let (apart, counted): (Vec<_>, Vec<_>) =
            shipped.claims().into_iter().partition(|claim| claim.calibrated);
        let count =
            |claims: &[Claim], verdict| claims.iter().filter(|claim| claim.verdict == verdict).count();
        let mut cells = vec![format!("[{}]({})", shipped.record().title, page_path(study))];
        if shipped.scale() != Scale::Paper {
            cells[0] += &format!(", at the {} scale", shipped.scale().name());
        }
        cells.extend(Verdict::ALL.map(|verdict| count(&counted, verdict).to_string()));
        let holding = format!("{} of {} hold", count(&apart, Verdict::Reproduced), apart.len());
        cells.push(if apart.is_empty() { String::new() } else { holding });
        cells
    };
    let header = ["Paper", "Reproduced", "Partly", "Not reproduced", "Not tested", "Calibrated"];
    keep_between_marks("README.md", "verdicts", &markdown(&header, Study::ALL.iter().map(row)));
}

#[test]
fn the_citation_file_lists_every_paper() {
    let listed = fs::read_to_string(in_repository("CITATION.cff")).unwrap();
    let titles = Vec::from_iter(listed.lines().filter_map(|line| line.strip_prefix("    title: ")));
    for &study in Study::ALL {
        let shipped = Measurements::shipped(study);
        let citation = &shipped.record().citation;
        assert!(titles.iter().any(|title| citation.contains(title.trim_matches('"'))), "{citation}");
    }
}
