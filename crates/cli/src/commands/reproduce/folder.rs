//! What becomes of the results that a folder holds already.

use antihebb_bench::{Scale, Settings};
use antihebb_report::REPRODUCTION_TITLE;
use antihebb_studies::{Results, Study};
use anyhow::{Result, bail};

use super::ReproduceArgs;
use crate::output::{Claim, IfExists, Outputs, holds_text};

/// Claims the folder for these `studies`. Also gives its earlier results, if they are to be merged with the new ones.
pub(super) fn claim(
    args: &ReproduceArgs,
    studies: &[Study],
    settings: &Settings,
) -> Result<(Claim, Option<Results>)> {
    let [file, page] = ["results.json", "report.html"].map(|name| args.out.join(name));
    Results::check_destination(&args.out)?;
    let for_page = if holds_text(&page, REPRODUCTION_TITLE) { IfExists::Replace } else { IfExists::Refuse };
    let mut outputs = Outputs::new(args.force)
        .reading(args.data.inputs())
        .reading([&args.macaque, &args.photo, &args.cifar].into_iter().flatten())
        .writing([&file], IfExists::Replace)
        .writing([&page], for_page);
    for name in studies.iter().map(|study| study.name()) {
        let is_own = args.out.join("parts").join(name).is_dir() || holds_text(&file, &format!("\"{name}\""));
        outputs =
            outputs.filling(args.out.join(name), if is_own { IfExists::Replace } else { IfExists::Refuse });
    }
    // They are read under the claim, so that no other run can add to them in between.
    let claim = outputs.claim()?;
    let earlier = match file.exists().then(|| Results::load(&args.out)) {
        Some(Ok(earlier)) => earlier,
        Some(Err(error)) if !args.force => bail!("{error} (--force replaces these results)"),
        _ => return Ok((claim, None)),
    };
    if let Some(loss) = loss(&earlier, args, studies, settings).filter(|_| !args.force) {
        bail!("{} holds results {loss}: give another --out, or pass --force to replace them", file.display());
    }
    Ok((claim, Some(earlier).filter(|earlier| can_merge(earlier, settings))))
}

fn can_merge(earlier: &Results, settings: &Settings) -> bool {
    (earlier.scale, earlier.seed) == (settings.scale, settings.seed)
}

/// Describes the `earlier` results that this run would lose, if there are any.
fn loss(earlier: &Results, args: &ReproduceArgs, studies: &[Study], settings: &Settings) -> Option<String> {
    let is_repeated = |name: &str| studies.iter().any(|study| study.name() == name);
    let repeated: Vec<_> = earlier.studies.iter().filter(|study| is_repeated(&study.name)).collect();
    let size = |scale| Scale::ALL.iter().position(|own| *own == scale);
    let is_superseded = earlier.seed == settings.seed
        && size(earlier.scale) < size(settings.scale)
        && repeated.len() == earlier.studies.len();
    if !can_merge(earlier, settings) && !is_superseded {
        return Some(format!("at the {} scale with seed {}", earlier.scale.name(), earlier.seed));
    }
    let shown = |path: Option<&std::path::Path>| path.map(|path| format!("'{}'", path.display()));
    let dataset = settings.dataset.name();
    let given = [
        ("--images", shown(args.data.images())),
        ("--macaque", shown(args.macaque.as_deref())),
        ("--photo", shown(args.photo.as_deref())),
        ("--cifar", shown(args.cifar.as_deref())),
        ("--dataset", (dataset != "mnist").then(|| dataset.replace("folder", "FOLDER"))),
    ];
    // Each study's command names the data that it took from the user.
    let was_given = |words: &str| repeated.iter().any(|study| study.command.contains(words));
    let differs = |(flag, value): &&(&str, Option<String>)| match value {
        Some(value) => !repeated.is_empty() && !was_given(&format!(" {flag} {value}")),
        None => was_given(&format!(" {flag} ")),
    };
    given.iter().find(differs).map(|(flag, _)| format!("from another {flag}"))
}
