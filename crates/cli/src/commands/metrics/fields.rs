//! The measures of receptive fields, whose files have a row for each unit and a column for each pixel.

use std::path::{Path, PathBuf};

use antihebb_data::files::Matrix;
use antihebb_data::ndarray::Array2;
use antihebb_metrics::GaborParams;
use antihebb_metrics::analysis::{self, Analysis, GaborFits};
use antihebb_report::MeasuresPage;
use anyhow::{Result, ensure};
use clap::Args;
use serde_json::{Map, Value, json};

use super::session::{Session, answer, check_aligned};
use crate::args::fields::{FieldArgs, unflattened};
use crate::args::parsers::ending_in;
use crate::output::answer::CommandOutput;

/// The flag that asks for a page of plots.
#[derive(Args)]
pub(super) struct PageArgs {
    /// Also write a page with plots [default: metrics.html]
    #[arg(long, value_name = "PAGE.html", num_args = 0..=1, default_missing_value = "metrics.html", value_parser = ending_in(&["html"]))]
    pub(super) report: Option<PathBuf>,
}

/// Fits the fields in a `matrix`.
pub(super) fn fit(
    matrix: Matrix,
    args: &FieldArgs,
    params: GaborParams,
    session: &mut Session,
) -> Result<Analysis<GaborFits>> {
    let fields = unflattened(matrix)?;
    let layout = args.layout(&session.reader.args);
    session.measure("", |context| analysis::gabor(fields.view(), layout, params, context))
}

/// The values of `fits`. Each fit is a row with the same keys, and only the main ones unless it is `in_full`.
pub(super) fn fits_json(fits: &GaborFits, in_full: bool) -> Value {
    let brief = ["frequency", "orientation", "sigma_x", "sigma_y", "nx", "ny", "ssd", "explained"];
    let rest = ["x", "y", "phase", "amplitude", "converged", "baseline"];
    let mut all = json!(fits);
    all["fits"] = as_rows(&all["fits"], &[&brief[..], if in_full { &rest } else { &[] }].concat());
    all
}

/// A list of objects and nulls as rows that all have these `keys`.
fn as_rows(list: &Value, keys: &[&str]) -> Value {
    let row =
        |item: &Value| keys.iter().map(|&key| (key.to_owned(), item[key].clone())).collect::<Map<_, _>>();
    list.as_array().into_iter().flatten().map(row).collect()
}

/// Fit a Gabor function to each field: one picture, one field a row, a stack, or convolution kernels
#[derive(Args)]
pub(super) struct GaborArgs {
    file: PathBuf,
    #[command(flatten)]
    fields: FieldArgs,
    /// The largest amplitude, as a multiple of the field's peak
    #[arg(long, value_name = "TIMES", default_value_t = GaborParams::default().max_amplitude)]
    max_amplitude: f64,
    /// Fit each field as it stands, as the papers do, even if it lies on a constant
    #[arg(long)]
    no_baseline: bool,
    #[command(flatten)]
    page: PageArgs,
}

pub(super) fn gabor(args: &GaborArgs, session: &mut Session) -> Result<CommandOutput> {
    session.claim("metrics gabor", [&args.file], args.page.report.as_deref())?;
    let params =
        GaborParams::default().with_max_amplitude(args.max_amplitude).with_baseline(!args.no_baseline);
    let found = fit(session.reader.main(&args.file)?, &args.fields, params, session)?;
    if let Some(path) = &args.page.report {
        session.write_page(path, MeasuresPage { fields: Some(&found.values), ..MeasuresPage::default() })?;
    }
    let mut answer = answer(&found);
    answer.add(fits_json(&found.values, session.globals.json));
    Ok(answer)
}

/// The centre and radius of each local field, and whether lateral weights join neighbours
#[derive(Args)]
pub(super) struct GeometryArgs {
    file: PathBuf,
    #[command(flatten)]
    fields: FieldArgs,
    /// Lateral weights, units x units
    #[arg(long, value_name = "FILE")]
    lateral: Option<PathBuf>,
}

pub(super) fn geometry(args: &GeometryArgs, session: &mut Session) -> Result<CommandOutput> {
    let fields = unflattened(session.reader.main(&args.file)?)?;
    let layout = args.fields.layout(&session.reader.args);
    let lateral = args.lateral.as_ref().map(|file| session.reader.other(file)).transpose()?;
    let lateral = lateral.map(|matrix| matrix.values.into_f64());
    let lateral = lateral.as_ref().map(|weights| weights.view());
    let found = session.measure("", |context| analysis::geometry(fields.view(), layout, lateral, context))?;
    let mut answer = answer(&found);
    answer.add(json!({ "fields": as_rows(&json!(found.values.fields), &["x", "y", "radius"]) }));
    Ok(answer)
}

/// How much of the input is lost when it is rebuilt as codes times fields, at the best gain and offsets
#[derive(Args)]
pub(super) struct ReconstructionArgs {
    /// The codes, samples x units
    file: PathBuf,
    /// What was encoded, samples x pixels
    #[arg(long, value_name = "FILE")]
    inputs: PathBuf,
    /// The weights, units x pixels
    #[arg(long, value_name = "FILE")]
    fields: PathBuf,
    /// Add no offsets, and scale each sample to its input's mean magnitude, as Wiltschut and Hamker do
    #[arg(long)]
    as_published: bool,
}

pub(super) fn reconstruction(args: &ReconstructionArgs, session: &mut Session) -> Result<CommandOutput> {
    let reader = &mut session.reader;
    let mut codes = reader.main(&args.file)?;
    let inputs = reader.paired(&args.inputs, codes.dim().0, |_| true)?.into_matrix()?;
    let mut fields = reader.other(&args.fields)?;
    reader.align(&args.fields, &mut fields, inputs.names())?;
    codes.reorder(&fields.sample_names);
    check_aligned((&codes.dropped, &codes.sample_names), (&inputs.dropped, &inputs.sample_names))?;
    ensure!(fields.dropped.is_empty(), "a field holds invalid values, and cannot be dropped: mend it");
    let [codes, inputs, fields] = [codes, inputs, fields].map(|matrix| matrix.values.into_f64());
    Ok(answer(&session.measure("", |context| {
        analysis::reconstruction(inputs.view(), codes.view(), fields.view(), args.as_published, context)
    })?))
}

/// Two arrays, with their columns in the same order.
fn both(file: &Path, other: &Path, session: &mut Session) -> Result<[Array2<f64>; 2]> {
    let first = session.reader.main(file)?;
    let mut second = session.reader.main(other)?;
    session.reader.align(other, &mut second, first.names())?;
    Ok([first, second].map(|matrix| matrix.values.into_f64()))
}

pub(super) fn cloud_distance(file: &Path, other: &Path, session: &mut Session) -> Result<CommandOutput> {
    let [a, b] = both(file, other, session)?;
    Ok(answer(&session.measure("", |context| analysis::cloud_distance(a.view(), b.view(), context))?))
}

pub(super) fn subspace(file: &Path, other: &Path, session: &mut Session) -> Result<CommandOutput> {
    let [a, b] = both(file, other, session)?;
    Ok(answer(&session.measure("", |context| analysis::subspace(a.view(), b.view(), context))?))
}
