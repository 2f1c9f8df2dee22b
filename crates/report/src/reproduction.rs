//! The page of a reproduction: a row for each paper, the table of claims, then each study.

use antihebb_bench::Scale;
use antihebb_plot::{Figure, Panel};
use antihebb_studies::claims::{Check, Claim};
use antihebb_studies::results::{NoteKind, StudyRecord};
use antihebb_studies::{Measurements, Paper, Results, ShownTable, Study, Verdict};
use maud::{Markup, PreEscaped, html};
use serde_json::Value;

use crate::{Error, File, Result, page};

/// The title of the page of a reproduction, by which an earlier one is recognised.
pub const REPRODUCTION_TITLE: &str = "Hebbian and anti-Hebbian learning, claim by claim";

/// The title of the page of the shipped measurements, by which an earlier one is recognised.
pub const SHIPPED_TITLE: &str = "Shipped measurements: Hebbian and anti-Hebbian learning";

/// A figure as the page shows it.
struct Drawn {
    name: String,
    caption: Markup,
    panels: Vec<Markup>,
}

impl Drawn {
    fn new(figure: &Figure) -> Self {
        let panels = figure.panels.iter().map(Panel::svg).collect();
        Self { name: figure.name.clone(), caption: html! { (figure.caption) }, panels }
    }

    /// Takes a file that [`Figure::svg`] wrote and that is compiled in, as one panel.
    fn of_shipped((name, svg): (&str, &'static str)) -> Self {
        let caption = svg.split_once("<desc>").and_then(|(_, rest)| rest.split_once("</desc>"));
        let caption = PreEscaped(caption.map_or("", |(caption, _)| caption).into());
        Self { name: name.into(), caption, panels: vec![PreEscaped(svg.into())] }
    }
}

/// A study with its claims and its figures.
struct Chapter<'a> {
    paper: &'static Paper,
    study: &'a StudyRecord,
    claims: Vec<&'a Claim>,
    figures: Vec<Drawn>,
    /// The name of the figure, and the index of its panel, that stand for the study.
    cover: (&'static str, usize),
    /// Where its measurements come from, unless that is the run of the page.
    origin: Option<String>,
    /// The number of its first figure.
    first: usize,
}

impl Chapter<'_> {
    fn anchor(&self, figure: &Drawn) -> String {
        format!("{}-{}", self.study.name, figure.name)
    }

    /// With its number.
    fn figure(&self, name: &str) -> Option<(usize, &Drawn)> {
        (self.first..).zip(&self.figures).find(|(_, figure)| figure.name == name)
    }

    fn figure_of(&self, claim: &Claim) -> Option<(usize, &Drawn)> {
        self.paper.figures_of(&claim.id).find_map(|name| self.figure(name))
    }
}

/// Draws each study's figures, and then `report.html`.
pub fn reproduction(results: &Results) -> Result<Vec<File>> {
    reproduction_so_far(results, &[])
}

/// Draws the [`reproduction`] of a run in which the `rest` of the studies are still to come.
pub fn reproduction_so_far(results: &Results, rest: &[Study]) -> Result<Vec<File>> {
    let mut files = Vec::new();
    let mut chapters = Vec::new();
    for study in &results.studies {
        let unknown =
            || Error::new(format!("this release does not know the study {:?}: upgrade antihebb", study.name));
        let paper = Study::named(&study.name).ok_or_else(unknown)?.paper();
        let figures = paper.draw(study)?;
        let first = files.len() + 1;
        let file = |figure: &Figure| File {
            path: format!("{}/{}.svg", study.name, figure.name),
            content: figure.svg(),
        };
        files.extend(figures.iter().map(file));
        let claims = results.claims.iter().filter(|claim| claim.study == study.name).collect();
        let figures = figures.iter().map(Drawn::new).collect();
        chapters.push(Chapter { paper, study, claims, figures, cover: paper.cover, origin: None, first });
    }
    let introduction = html! {
        p.soft { "antihebb " (results.version) " · " (results.scale.name()) " scale · seed " (results.seed) }
        @if !rest.is_empty() {
            p.warning { "This run has not ended. Still to come: " (Vec::from_iter(rest.iter().map(|study| study.name())).join(", ")) "." }
        }
        @if results.scale == Scale::Smoke {
            p.soft { "The smoke scale is a trial run. Most networks have no time to learn, so most claims are not tested." }
        }
    };
    files.push(File {
        path: "report.html".into(),
        content: whole_page(REPRODUCTION_TITLE, &introduction, &chapters),
    });
    Ok(files)
}

/// Returns the page of the `shipped` measurements of some studies.
pub fn shipped_page(shipped: &[Measurements]) -> String {
    let claims = Vec::from_iter(shipped.iter().map(Measurements::claims));
    let mut chapters = Vec::new();
    let mut first = 1;
    for (measurements, claims) in shipped.iter().zip(&claims) {
        let paper = measurements.study().paper();
        let (picture, _) = measurements.picture();
        let mut figures = Vec::from_iter(measurements.figures().iter().map(Drawn::new));
        if figures.iter().all(|figure| figure.name != picture) {
            figures.insert(0, Drawn::of_shipped(measurements.picture()));
        }
        let (version, commit) = measurements.made_by();
        let scale = measurements.scale().name();
        let origin =
            Some(format!("Shipped: measured at the {scale} scale by antihebb {version} ({commit})."));
        let count = figures.len();
        let claims = claims.iter().collect();
        chapters.push(Chapter {
            paper,
            study: measurements.record(),
            claims,
            figures,
            cover: (picture, 0),
            origin,
            first,
        });
        first += count;
    }
    let introduction = html! {
        p.warning {
            b { "These measurements were shipped with antihebb. Nothing was trained on this machine. " }
            "To measure for yourself, and to get every figure of weights and codes, run " code { "antihebb reproduce" } "."
        }
    };
    whole_page(SHIPPED_TITLE, &introduction, &chapters)
}

fn whole_page(title: &str, introduction: &Markup, chapters: &[Chapter]) -> String {
    let body = html! {
        h1 #top { (title) }
        (introduction)
        nav.contents aria-label="Contents" {
            a href="#claims" { "All claims" }
            @for chapter in chapters { " " a href={ "#" (chapter.study.name) } { (chapter.study.title) } }
        }
        @for chapter in chapters { (paper_row(chapter)) }
        (claims(chapters))
        @for chapter in chapters { (section(chapter)) }
        a.up href="#top" { "↑ Contents" }
    };
    page::page(title, &body)
}

/// A badge for each verdict that some of `claims` have. Calibrated ones are counted apart.
fn counts(claims: &[&Claim]) -> Markup {
    let badges = |calibrated: bool| {
        let count = |verdict| {
            claims.iter().filter(|claim| (claim.verdict, claim.calibrated) == (verdict, calibrated)).count()
        };
        html! {
            @for verdict in Verdict::ALL.into_iter().filter(|verdict| count(*verdict) > 0) {
                (badge(verdict, &format!("{} {}", count(verdict), verdict.label()))) " "
            }
        }
    };
    html! {
        p.counts { (badges(false)) }
        @if claims.iter().any(|claim| claim.calibrated) {
            p.counts.apart { "Counted apart, since a value was chosen to meet them: " (badges(true)) }
        }
    }
}

fn paper_row(chapter: &Chapter) -> Markup {
    let study = chapter.study;
    let (name, panel) = chapter.cover;
    let emblem = chapter.figure(name).and_then(|(_, figure)| {
        Some((chapter.anchor(figure), figure.panels.get(panel).or(figure.panels.last())?))
    });
    html! {
        article.paper {
            @if let Some((anchor, panel)) = emblem { a.emblem href={ "#" (anchor) } { (panel) } }
            div {
                h3 { a href={ "#" (study.name) } { (study.title) } }
                p { span.soft { "The paper says: " } (chapter.paper.thesis) }
                (counts(&chapter.claims))
                @if let Some(origin) = &chapter.origin { p.soft { (origin) } }
                @for warning in notes(study, NoteKind::Warning) { p.warning { (warning) } }
                a.onward href={ "#claims-" (study.name) } { "Its claims" }
            }
        }
    }
}

/// The filter needs no script: the style hides the rows that its choice leaves out.
fn claims(chapters: &[Chapter]) -> Markup {
    let all = Vec::from_iter(chapters.iter().flat_map(|chapter| chapter.claims.iter().copied()));
    let having = |verdict| all.iter().filter(|claim| claim.verdict == verdict).count();
    html! {
        section #claims {
            h2 { "Claims" }
            p {
                "Each verdict is computed from the measurements. A value is the median over n seeds, with their range, "
                "unless it is marked as having a 95% confidence interval (CI). A check does not hold if its null passes "
                "it too, and a difference whose interval includes zero is undecided. Where the paper allows a second reading with "
                "another verdict, the claim holds partly. Where a test was changed after results were known, its claim says how and why."
            }
            (counts(&all))
            fieldset.filter {
                legend { "Show" }
                label { input type="radio" name="verdict" value="all" checked; "all" }
                @for verdict in Verdict::ALL {
                    label {
                        input type="radio" name="verdict" value=(class(verdict)) disabled[having(verdict) == 0];
                        (verdict.label())
                    }
                }
            }
            table.claims {
                thead { tr { th { "The paper says" } th { "We measure" } th { "Verdict" } } }
                @for chapter in chapters {
                    @let study = chapter.study;
                    tbody id={ "claims-" (study.name) } {
                        tr.study { th colspan="3" { a href={ "#" (study.name) } { (study.title) } } }
                        @for claim in &chapter.claims { (claim_row(claim, chapter)) }
                    }
                }
            }
        }
    }
}

fn class(verdict: Verdict) -> String {
    verdict.label().replace(' ', "-")
}

fn badge(verdict: Verdict, text: &str) -> Markup {
    html! { span class={ "verdict " (class(verdict)) } { (text) } }
}

fn claim_row(claim: &Claim, chapter: &Chapter) -> Markup {
    let mark = |check: &Check| match check.holds {
        Some(true) => ("✓", "holds"),
        Some(false) => ("✗", "fails"),
        None => ("–", "undecided"),
    };
    html! {
        tr data-verdict=(class(claim.verdict)) {
            td {
                (claim.paper) code { (claim.id) }
                @if let Some((number, figure)) = chapter.figure_of(claim) {
                    a.onward href={ "#" (chapter.anchor(figure)) } { "Figure " (number) }
                }
            }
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
                @for shown in &claim.context { p.note { (shown.what) ": " b { (shown.measured) } } }
                @if let Some(note) = &claim.note { p.note { (note) } }
                @for reading in &claim.readings {
                    @let kind = if reading.counts { "Second reading" } else { "Variant, not counted" };
                    p.note { b { (kind) ". " (reading.name) ": " (reading.verdict.label()) ". " } (reading.measured) }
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

fn section(chapter: &Chapter) -> Markup {
    let study = chapter.study;
    let lists = [("What the paper leaves open", NoteKind::FilledIn), ("What we changed", NoteKind::Changed)];
    html! {
        section id=(study.name) {
            h2 { (study.title) }
            p.soft { (study.citation) }
            @if let Some(origin) = &chapter.origin { p.soft { (origin) } }
            p { (study.summary) " " a.onward href={ "#claims-" (study.name) } { "Its claims" } }
            @for (number, figure) in (chapter.first..).zip(&chapter.figures) {
                (page::drawn_figure(&figure.panels, &figure.caption, &chapter.anchor(figure), number))
            }
            (tables(chapter))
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

fn tables(Chapter { paper, study, .. }: &Chapter) -> Markup {
    let cell = |value: &Value| match value {
        Value::String(text) => text.clone(),
        Value::Number(number) if number.is_f64() => format!("{:.2}", number.as_f64().unwrap_or_default()),
        Value::Null => "–".into(),
        other => other.to_string(),
    };
    let those = paper.tables.iter().filter_map(|ShownTable { name, heading, columns }| {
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
