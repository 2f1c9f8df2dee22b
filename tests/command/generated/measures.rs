//! The Python functions of the measures that have a definition.

use antihebb_metrics::analysis::{Compute, MEASURES, MeasureDefinition, MeasureOption, OptionKind};

use super::{keep_current, wrapped};

#[test]
fn python_has_a_documented_function_for_every_defined_measure() {
    let names: String =
        MEASURES.iter().map(|measure| format!("    \"{}\",\n", python_name(measure))).collect();
    let functions: String = MEASURES.iter().map(function).collect();
    keep_current("crates/python/python/antihebb/_measures.py", |_| {
        format!(
            r#""""Measures of one code. `cargo xtask generate` writes this file from their Rust definitions."""

import json
from collections.abc import Iterable
from typing import Any, Unpack

from numpy.typing import ArrayLike

from . import _native
from ._accumulator import one_pass
from ._codes import Layout, code_of
from ._display import Measures

__all__ = [
{names}]
{functions}"#
        )
    });
}

fn python_name(measure: &MeasureDefinition) -> String {
    measure.name.replace('-', "_")
}

/// Returns the Python type of an option, and its default.
fn type_and_default(option: &MeasureOption) -> (&'static str, String) {
    match option.kind {
        OptionKind::Off => ("bool", "False".into()),
        OptionKind::On { .. } => ("bool", "True".into()),
        OptionKind::Integer(default) => ("int", default.to_string()),
        OptionKind::Number(default) => ("float", format!("{default:?}")),
    }
}

fn function(measure: &MeasureDefinition) -> String {
    let mut keywords = String::new();
    let mut docs = String::new();
    let mut values = Vec::new();
    for option in measure.options {
        let (kind, default) = type_and_default(option);
        let name = option.name;
        let mut help = format!("{}.", option.help);
        if let OptionKind::On { opposite_help, .. } = option.kind {
            help += &format!(" If False: {opposite_help}.");
        }
        keywords += &format!("    {name}: {kind} = {default},\n");
        docs += &format!("    {name} : {kind}, default={default}\n{}", wrapped(&help, 8));
        // NumPy's scalars are no JSON. An integer is not converted by `int`, which would round a fraction.
        let converted = if kind == "int" { format!("{name}.__index__()") } else { format!("{kind}({name})") };
        values.push(format!("\"{name}\": {converted}"));
    }
    if !measure.options.is_empty() {
        keywords.insert_str(0, "    *,\n");
        docs.insert_str(0, "\n    Parameters\n    ----------\n");
    }
    let source = match measure.compute {
        Compute::FromSamples(_) => "code_of(codes, layout)",
        Compute::FromSums { repeats: false, .. } => "one_pass(codes, layout)",
        Compute::FromSums { repeats: true, .. } => "one_pass(codes, layout, repeats=True)",
    };
    format!(
        r#"

def {}(
    codes: ArrayLike | Iterable[Any],
{keywords}    **layout: Unpack[Layout],
) -> Measures:
    """{}.

{}{docs}    """
    options = json.dumps({{{}}})
    return _native.measure("{}", {source}, options)
"#,
        python_name(measure),
        measure.summary,
        wrapped(measure.description, 4),
        values.join(", "),
        measure.name,
    )
}
