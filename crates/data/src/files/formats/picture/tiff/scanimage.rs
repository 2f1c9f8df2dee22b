//! ScanImage's settings, which state how channels and the planes of volumes take turns.

use antihebb_rows::Warning;

use super::decode::Plane;
use super::layout::{Layout, setting};
use crate::files::Parsed;

/// The layout of the `planes`, if ScanImage wrote them. Its settings are in the first page's `description` up to version
/// 5, and since then in place of the name of the `software`.
pub(super) fn layout(description: &str, software: &str, planes: &[Plane]) -> Parsed<Option<Layout>> {
    let text = format!("{software}\n{description}");
    let value =
        |endings: &[&str]| endings.iter().find_map(|ending| setting(&text, |key| key.ends_with(ending)));
    let count = |endings: &[&str]| {
        endings.iter().find_map(|ending| value(&[ending])?.parse::<usize>().ok().filter(|count| *count > 0))
    };
    let listed = value(&[".channelSave", ".channelsSave"])
        .map(|list| list.split(|c: char| !c.is_ascii_digit()).filter(|own| !own.is_empty()).count());
    let Some(channels) = listed.or_else(|| count(&[".numberOfChannelsSave"])).map(|count| count.max(1))
    else {
        return Ok(None);
    };

    let is_fast =
        value(&["hFastZ.enable", ".fastZEnable"]).is_some_and(|value| ["true", "1"].contains(&value));
    let slices = count(&["hStackManager.actualNumSlices", "hStackManager.numSlices", ".stackNumSlices"])
        .filter(|_| is_fast)
        .unwrap_or(1);
    // The frames after the last slice are scanned while the focus flies back.
    let flyback =
        count(&["hFastZ.numDiscardFlybackFrames", ".fastZNumDiscardFrames"]).filter(|_| is_fast).unwrap_or(0);
    let stated = count(&[".numFramesPerVolumeWithFlyback", "hFastZ.numFramesPerVolume"]).filter(|_| is_fast);
    let in_volume = stated.unwrap_or(slices.saturating_add(flyback)).max(slices);
    let repeats = count(&["hStackManager.framesPerSlice"])
        .filter(|repeats| repeats.saturating_mul(slices) <= in_volume)
        .unwrap_or(1);

    // A long recording is split into files, wherever in a volume that may be.
    let first_frame = count(&["frameNumbers", "Frame Number"]).unwrap_or(1) - 1;
    let skipped = ((in_volume - first_frame % in_volume) % in_volume).saturating_mul(channels);
    let volumes = planes.get(skipped..).unwrap_or_default().chunks_exact(in_volume.saturating_mul(channels));
    let times = volumes.len();
    if times == 0 {
        return Err(
            "it has fewer pages than one volume of all its channels has: give a longer recording".into()
        );
    }
    let mut notes = Vec::new();
    let left_out = planes.len() - times * in_volume * channels;
    if left_out > 0 {
        notes.push(Warning::file(format!("left out {left_out} pages of volumes that it holds only in part")));
    }
    let depth = slices * repeats;
    if in_volume > depth {
        notes
            .push(Warning::file(format!("left out the {} flyback frames of each volume", in_volume - depth)));
    }
    let rate = value(&[".scanFrameRate", ".frameRate"]).and_then(|rate| rate.parse::<f64>().ok());
    Ok(Some(Layout {
        axes: vec![('T', times), ('Z', depth), ('C', channels)],
        planes: volumes.flat_map(|volume| &volume[..depth * channels]).copied().collect(),
        step: rate.map(|rate| in_volume as f64 / rate),
        notes,
    }))
}
