//! Work on any model, whose name and parameters stand in `model.json`, and the probe.

use std::fs;

use antihebb_core::models::AnyParams;
use antihebb_core::ndarray::{Array2, s};
use antihebb_core::{Learner, Model, ModelFile, Training};
use antihebb_metrics::{ProbeParams, Readout};
use antihebb_training::Registry;
use anyhow::{Context, Result};
use serde_json::Value;

use crate::{Folder, SEED, time};

fn settings(folder: &Folder) -> Result<Value> {
    Ok(serde_json::from_slice(&fs::read(folder.0.join("model.json"))?)?)
}

fn params(folder: &Folder) -> Result<AnyParams> {
    let settings = settings(folder)?;
    let changes = Vec::from_iter(settings["params"].as_object().cloned().unwrap_or_default());
    Ok(Registry::shipped().params(settings["model"].as_str().context("give a model")?, &changes)?)
}

/// Trains on `samples` of the input, and keeps the state for the other works and for the peer.
pub(crate) fn start(folder: &Folder) -> Result<()> {
    let params = params(folder)?;
    let input = folder.read("input")?;
    let training = Training::new(settings(folder)?["samples"].as_u64().context("give samples")?, SEED);
    let state = time(|| params.fit(input.view(), &training))?.model.state();
    folder.write_state("before", &state)?;
    Ok(fs::write(folder.0.join("state"), ModelFile::new(params.name(), &(), state, SEED)?.to_bytes()?)?)
}

fn started(folder: &Folder) -> Result<antihebb_core::models::AnyModel> {
    Ok(params(folder)?.restore(&ModelFile::from_bytes(&fs::read(folder.0.join("state"))?)?.state)?)
}

/// Goes on with the shared rows, in order.
pub(crate) fn learn(folder: &Folder) -> Result<()> {
    let mut model = started(folder)?;
    let shared = folder.read("shared")?;
    let online = model.online().context("give a model that learns online")?;
    time(|| online.learn(shared.view()))?;
    folder.write_state("after", &model.state())
}

pub(crate) fn encode(folder: &Folder) -> Result<()> {
    let model = started(folder)?;
    let shared = folder.read("shared")?;
    folder.write("output", time(|| model.encode(shared.view()))?.codes)
}

/// Learns from all rows that have a label, and classifies the rest.
pub(crate) fn probe(folder: &Folder) -> Result<()> {
    let codes = folder.read("input")?;
    let settings = settings(folder)?;
    let labels: Vec<_> = folder.read("labels")?.iter().map(|&label| label as usize).collect();
    let readout = if settings["readout"] == "ridge" { Readout::Ridge } else { Readout::Logistic };
    let params = ProbeParams::default().with_readout(readout).with_penalty(settings["penalty"].as_f64());
    let params = params.with_tolerance(settings["tolerance"].as_f64().unwrap_or(params.tolerance));
    let probe = time(|| params.fit(codes.slice(s![..labels.len(), ..]), &labels))?;
    fs::write(folder.0.join("penalty"), probe.penalty().to_string())?;
    let found = probe.predict(codes.slice(s![labels.len().., ..]))?;
    folder.write("output", Array2::from_shape_fn((1, found.len()), |(_, row)| found[row] as f32))
}
