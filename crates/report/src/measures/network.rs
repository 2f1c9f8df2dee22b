//! The figures of several codes together: each measure against depth, and their similarity.

use antihebb_data::files::natural_order;
use antihebb_metrics::analysis::Similarity;
use antihebb_plot::{Axis, Chart, Colour, Figure, Series, matrix_panel};

use super::names::short_names;
use super::table::{MEASURES, NamedSummary, Reading};
use crate::Result;

/// A measure that spans more than this factor is drawn on a logarithmic axis.
const WIDE_RANGE: f64 = 100.0;

/// The layers of one model, from the first.
struct Network<'a> {
    name: &'a str,
    layers: Vec<&'a NamedSummary>,
}

/// Splits the name of a code into its model and its layer: an archive and its array, or a folder and its file.
fn model_and_layer(name: &str) -> (&str, &str) {
    name.trim_end_matches('/').rsplit_once(['/', '\\', ':']).unwrap_or(("", name))
}

/// Groups `codes` by their models. If no model has two layers, the codes are the layers of one.
fn networks(codes: &[NamedSummary]) -> Vec<Network<'_>> {
    let mut networks: Vec<Network> = Vec::new();
    for code in codes {
        let name = model_and_layer(&code.0).0;
        match networks.iter_mut().find(|network| network.name == name) {
            Some(network) => network.layers.push(code),
            None => networks.push(Network { name, layers: vec![code] }),
        }
    }
    if networks.len() == codes.len() {
        networks = vec![Network { name: "", layers: codes.iter().collect() }];
    }
    // A shell's pattern puts layer10 before layer2.
    for network in networks.iter_mut().filter(|network| network.layers.is_sorted_by_key(|code| &code.0)) {
        network.layers.sort_by(|a, b| natural_order(&a.0, &b.0));
    }
    networks
}

pub(super) fn depth_figure(codes: &[NamedSummary]) -> Result<Figure> {
    let networks = networks(codes);
    let names = short_names(&Vec::from_iter(networks.iter().map(|network| network.name)));
    let deepest = networks.iter().map(|network| network.layers.len()).max().unwrap_or(1);
    let depths = Axis::named("Layer", (1..=deepest).map(|depth| depth.to_string()).collect());
    let mut panels = Vec::new();
    for (title, value, chance) in MEASURES {
        let points = |network: &Network, reading: Reading| {
            let layers =
                network.layers.iter().enumerate().filter(|(_, (_, code))| value(&code.values).is_some());
            Vec::from_iter(
                layers.filter_map(|(depth, (_, code))| Some((depth as f64, reading(&code.values)?))),
            )
        };
        let all = Vec::from_iter(
            networks.iter().flat_map(|own| [points(own, value), points(own, chance)].concat()),
        );
        if all.is_empty() {
            continue;
        }
        let lowest = all.iter().map(|point| point.1).fold(f64::INFINITY, f64::min);
        let is_logarithmic = lowest > 0.0 && all.iter().any(|point| point.1 > WIDE_RANGE * lowest);
        let placed = |(depth, value): (f64, f64)| (depth, if is_logarithmic { value.log10() } else { value });
        let mut series = Vec::new();
        for (number, (network, name)) in networks.iter().zip(&names).enumerate() {
            let colour = Colour::nth(number);
            let [values, levels] = [value, chance]
                .map(|reading| Vec::from_iter(points(network, reading).into_iter().map(placed)));
            let name = if networks.len() > 1 { name.as_str() } else { "" };
            series.push(Series::level(colour, levels));
            series.push(Series::dots("", colour, values.clone()));
            series.push(Series::line(name, colour, values));
        }
        let axis = if is_logarithmic { Axis::logarithmic("") } else { Axis::new("") };
        panels.push(Chart::new(depths.clone(), axis).small(210).with(series).panel(title)?);
    }

    let mut caption = String::from(
        "Each measure against depth. Dashes are its chance level: the same measure once each unit is shuffled over the \
         samples or, for measures of single units and the cosine, each sample over the units. Layers in order",
    );
    for (network, name) in networks.iter().zip(&names) {
        let layers = short_names(&Vec::from_iter(network.layers.iter().map(|(name, _)| name.as_str())));
        let model = if networks.len() > 1 { format!("; {name}") } else { String::new() };
        caption += &format!("{model}: {}", layers.join(", "));
    }
    Ok(Figure::new("depth", caption + ".", panels))
}

pub(super) fn similarity_figure(found: &Similarity) -> Result<Figure> {
    let names = short_names(&Vec::from_iter(found.codes.iter().map(String::as_str)));
    let mut panels = Vec::new();
    for (title, values) in [("CKA", &found.cka), ("RSA", &found.rsa), ("Procrustes", &found.procrustes)] {
        if values.iter().enumerate().any(|(own, row)| row[..own].iter().any(Option::is_some)) {
            panels.push(matrix_panel(title, &names, values)?);
        }
    }
    let caption = "How alike every two codes are. CKA is linear and debiased, and RSA correlates the squared distances \
                   between samples: both are 0 by chance. The Procrustes similarity is shown only where the samples are \
                   enough to estimate it.";
    Ok(Figure::new("similarity", caption, panels))
}
