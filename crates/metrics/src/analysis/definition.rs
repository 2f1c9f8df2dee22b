//! The description from which the command and Python offer a measure.

use serde::Serialize;
use serde_json::{Map, Value};

use super::codes::Source;
use super::context::{Analysis, Context, Samples};
use crate::{Error, Result};

/// A measure of one code. The command makes a subcommand of it, and the Python package a function.
#[derive(Debug)]
pub struct MeasureDefinition {
    /// The name of the subcommand. The Python function has underscores for its hyphens.
    pub name: &'static str,
    /// Other names of the subcommand.
    pub aliases: &'static [&'static str],
    /// What it measures, in one line without a full stop.
    pub summary: &'static str,
    /// The keys of its result, and its source, in a few sentences.
    pub description: &'static str,
    /// The measure's options, which become flags and keywords.
    pub options: &'static [MeasureOption],
    /// The function that computes it.
    pub compute: Compute,
}

/// The function behind a [`MeasureDefinition`], by the input that it needs.
#[derive(Clone, Copy, Debug)]
pub enum Compute {
    /// A function that reads the samples as often as it likes.
    FromSamples(fn(Samples, &OptionValues, &Context) -> Result<Analysis<Value>>),
    /// A function that needs only the sums of an [`Accumulator`](crate::Accumulator), and so also takes batches that
    /// are seen once.
    FromSums {
        /// Whether the sums must count [repeated samples](crate::AccumulatorParams::repeats).
        repeats: bool,
        /// Computes the measure.
        function: fn(Source, &OptionValues, &Context) -> Result<Analysis<Value>>,
    },
}

/// An option of a [`MeasureDefinition`].
#[derive(Debug)]
pub struct MeasureOption {
    /// The Python keyword. The flag has hyphens for its underscores.
    pub name: &'static str,
    /// What it does, in one line without a full stop.
    pub help: &'static str,
    /// The option's type and default.
    pub kind: OptionKind,
}

/// The type of a [`MeasureOption`], with its default.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum OptionKind {
    /// A switch that is off by default.
    Off,
    /// A switch that is on by default.
    On {
        /// The name of the command's flag that turns it off.
        opposite: &'static str,
        /// What that flag does.
        opposite_help: &'static str,
    },
    /// An integer of 0 or more.
    Integer(usize),
    /// A finite number.
    Number(f64),
}

/// A value for each option of a measure.
#[derive(Clone, Debug, PartialEq)]
pub struct OptionValues(Map<String, Value>);

impl OptionValues {
    /// Returns whether the switch with this `name` is on.
    ///
    /// # Panics
    ///
    /// If the measure defines no such switch. The other methods panic likewise.
    pub fn is_on(&self, name: &str) -> bool {
        self.0[name].as_bool().expect("the option is defined as a switch")
    }

    /// Returns the value of the integer option with this `name`.
    pub fn integer(&self, name: &str) -> usize {
        self.0[name].as_u64().expect("the option is defined as an integer") as usize
    }

    /// Returns the value of the numeric option with this `name`.
    pub fn number(&self, name: &str) -> f64 {
        self.0[name].as_f64().expect("the option is defined as a number")
    }
}

impl MeasureDefinition {
    /// Takes the measure of `source`. Options that are not `given` have their defaults.
    ///
    /// # Errors
    ///
    /// If an option is unknown or has the wrong type, or the measure refuses the data.
    pub fn run(
        &self,
        source: Source,
        given: &Map<String, Value>,
        context: &Context,
    ) -> Result<Analysis<Value>> {
        let options = self.option_values(given)?;
        match (self.compute, source) {
            (Compute::FromSums { function, .. }, _) => function(source, &options, context),
            (Compute::FromSamples(function), Source::Samples(samples)) => {
                function(samples, &options, context)
            }
            (Compute::FromSamples(_), Source::Sums(..)) => {
                Err(Error::Invalid(format!("{} needs the samples, and not their sums", self.name)))
            }
        }
    }

    fn option_values(&self, given: &Map<String, Value>) -> Result<OptionValues> {
        if let Some(unknown) =
            given.keys().find(|name| self.options.iter().all(|option| option.name != *name))
        {
            return Err(Error::Invalid(format!("{} has no option {unknown:?}", self.name)));
        }
        let mut values = Map::new();
        for option in self.options {
            let (default, is_valid, expected): (Value, fn(&Value) -> bool, _) = match option.kind {
                OptionKind::Off => (false.into(), Value::is_boolean, "true or false"),
                OptionKind::On { .. } => (true.into(), Value::is_boolean, "true or false"),
                OptionKind::Integer(default) => (default.into(), Value::is_u64, "an integer of 0 or more"),
                OptionKind::Number(default) => (default.into(), Value::is_number, "a finite number"),
            };
            let value = given.get(option.name).cloned().unwrap_or(default);
            if !is_valid(&value) {
                return Err(Error::Invalid(format!("{} must be {expected}", option.name)));
            }
            values.insert(option.name.into(), value);
        }
        Ok(OptionValues(values))
    }
}

impl<T: Serialize> Analysis<T> {
    /// Converts the values to JSON, as a [`MeasureDefinition`] returns them.
    pub fn into_json(self) -> Analysis<Value> {
        let values = serde_json::json!(self.values);
        Analysis { samples: self.samples, units: self.units, values, warnings: self.warnings }
    }
}

#[cfg(test)]
mod tests {
    use ndarray::array;
    use serde_json::json;

    use super::*;

    const SCALED_WIDTH: MeasureDefinition = MeasureDefinition {
        name: "scaled-width",
        aliases: &[],
        summary: "",
        description: "",
        options: &[
            MeasureOption { name: "gain", help: "", kind: OptionKind::Number(0.5) },
            MeasureOption { name: "extra", help: "", kind: OptionKind::Integer(1) },
        ],
        compute: Compute::FromSamples(|samples, options, _| {
            let (samples, units) = samples.rows.dim();
            let width = options.number("gain") * (units + options.integer("extra")) as f64;
            Ok(Analysis { samples, units, values: json!(width), warnings: Vec::new() })
        }),
    };

    fn run(options: Value) -> Result<Value> {
        let codes = array![[1.0, 2.0, 3.0]];
        let found = SCALED_WIDTH.run(
            Samples::new(&codes.view()).into(),
            options.as_object().unwrap(),
            &Context::default(),
        )?;
        Ok(found.values)
    }

    #[test]
    fn options_take_their_defaults_and_refuse_other_names_and_types() {
        assert_eq!(run(json!({})), Ok(json!(2.0)));
        assert_eq!(run(json!({ "gain": 3, "extra": 0 })), Ok(json!(9.0)));
        for (options, words) in [
            (json!({ "gian": 3 }), "no option"),
            (json!({ "extra": -1 }), "integer"),
            (json!({ "gain": null }), "finite"),
        ] {
            assert!(run(options).unwrap_err().to_string().contains(words));
        }
    }
}
