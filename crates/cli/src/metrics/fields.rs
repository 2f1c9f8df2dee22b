//! The measures of receptive fields, whose files have a row for each unit and a column for each pixel.

use std::path::{Path, PathBuf};

use antihebb_data::files::Matrix;
use antihebb_data::ndarray::Array2;
use antihebb_metrics::{self as metrics, GaborFit, GaborParams};
use antihebb_report::Fields;
use anyhow::{Result, ensure};
use clap::Args;
use serde_json::{Value, json};

use super::page::PageArgs;
use super::{Context, answer, check_aligned};
use crate::command_output::CommandOutput;
use crate::field_args::FieldArgs;

/// Kernels with their fits.
pub(super) struct Fitted {
    kernels: Array2<f64>,
    shape: (usize, usize),
    fits: Vec<Option<GaborFit>>,
}

impl Fitted {
    pub(super) fn new(
        matrix: Matrix,
        args: &FieldArgs,
        params: GaborParams,
        context: &mut Context,
    ) -> Result<Self> {
        let (kernels, shape) = args.kernels(matrix, &mut context.reader.warnings)?;
        context.before_long_work();
        let fits = params.fit(kernels.view(), shape)?;
        context.warn(GaborFit::warnings(&fits));
        Ok(Self { kernels, shape, fits })
    }

    pub(super) fn for_page(&self) -> Fields<'_> {
        Fields::new(self.kernels.view(), self.shape, &self.fits)
    }

    pub(super) fn json(&self, in_full: bool) -> Value {
        let brief = ["frequency", "orientation", "sigma_x", "sigma_y", "nx", "ny", "ssd", "explained"];
        let rest = ["x", "y", "phase", "amplitude", "converged", "baseline"];
        let keys = || brief.iter().chain(rest.iter().filter(|_| in_full));
        let fit = |fit: Value| {
            keys().map(|&key| (key.to_owned(), fit[key].clone())).collect::<serde_json::Map<_, _>>()
        };
        let median = |key: &str| {
            let values = self.fits.iter().flatten().map(|fit| json!(fit)[key].as_f64());
            (
                key.to_owned(),
                json!(antihebb_studies::results::Estimate::median(values).map(|median| median.value)),
            )
        };
        let medians: serde_json::Map<_, _> =
            ["frequency", "nx", "ny", "ssd", "explained"].map(median).into_iter().collect();
        let fits: Vec<_> = self.fits.iter().map(|found| fit(json!(found))).collect();
        json!({ "shape": self.shape, "median": medians, "fits": fits })
    }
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

pub(super) fn gabor(args: &GaborArgs, context: &mut Context) -> Result<CommandOutput> {
    let matrix = context.reader.main(&args.file)?;
    let params =
        GaborParams::default().with_max_amplitude(args.max_amplitude).with_baseline(!args.no_baseline);
    let read = matrix.dim();
    let fitted = Fitted::new(matrix, &args.fields, params, context)?;
    args.page.write(&[], Some(fitted.for_page()), context)?;
    Ok(answer(read, fitted.json(context.globals.json)))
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

pub(super) fn geometry(args: &GeometryArgs, context: &mut Context) -> Result<CommandOutput> {
    let matrix = context.reader.main(&args.file)?;
    let read = matrix.dim();
    let (kernels, shape) = args.fields.kernels(matrix, &mut context.reader.warnings)?;
    let discs = metrics::field_geometry(kernels.view(), shape)?;
    let disc = |disc: &Option<metrics::Disc>| {
        disc.map_or(json!({ "x": null, "y": null, "radius": null }), |disc| json!(disc))
    };
    let mut answer = answer(
        read,
        json!({ "live": discs.iter().flatten().count(), "fields": discs.iter().map(disc).collect::<Vec<_>>() }),
    );
    if let Some(lateral) = &args.lateral {
        let lateral = context.reader.other(lateral)?.values.into_f64();
        answer.add(json!({ "lateral": metrics::neighbourhood(&discs, lateral.view())? }));
    }
    Ok(answer)
}

/// How much of the input is lost when it is rebuilt as codes times fields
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
}

pub(super) fn reconstruction(args: &ReconstructionArgs, context: &mut Context) -> Result<CommandOutput> {
    let reader = &mut context.reader;
    let (mut codes, inputs, mut fields) =
        (reader.main(&args.file)?, reader.other(&args.inputs)?, reader.other(&args.fields)?);
    reader.align(&args.fields, &mut fields, &inputs.names);
    codes.reorder(&fields.sample_names);
    check_aligned((&codes.dropped, &codes.sample_names), (&inputs.dropped, &inputs.sample_names))?;
    ensure!(fields.dropped.is_empty(), "a field holds invalid values, and cannot be dropped: mend it");
    let [codes, inputs, fields] = [codes, inputs, fields].map(|matrix| matrix.values.into_f64());
    Ok(answer(
        codes.dim(),
        json!({ "error": metrics::reconstruction_error(inputs.view(), codes.view(), fields.view())? }),
    ))
}

fn both(file: &Path, other: &Path, context: &mut Context) -> Result<[Array2<f64>; 2]> {
    let (first, mut second) = (context.reader.main(file)?, context.reader.main(other)?);
    context.reader.align(other, &mut second, &first.names);
    Ok([first, second].map(|matrix| matrix.values.into_f64()))
}

pub(super) fn cloud_distance(file: &Path, other: &Path, context: &mut Context) -> Result<CommandOutput> {
    let [a, b] = both(file, other, context)?;
    Ok(answer(
        a.dim(),
        json!({ "other_samples": b.nrows(), "distance": metrics::cloud_distance(a.view(), b.view())? }),
    ))
}

pub(super) fn subspace(file: &Path, other: &Path, context: &mut Context) -> Result<CommandOutput> {
    let [a, b] = both(file, other, context)?;
    Ok(answer(
        a.dim(),
        json!({ "other_samples": b.nrows(), "overlap": metrics::subspace_overlap(a.view(), b.view())? }),
    ))
}
