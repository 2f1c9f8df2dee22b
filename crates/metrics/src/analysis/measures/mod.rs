//! The measures that take one code and plain options. A measure's `mod` line registers the `DEFINITION` of its file.

mod dead;
mod dimensionality;
mod dispersal;
mod redundancy;
mod template_match;

use super::definition::MeasureDefinition;

macro_rules! measures {
    ($(($module:ident $_type_name:ident))*) => {
        $(pub use $module::*;)*

        /// The measures that the command and Python offer from their definitions alone.
        pub const MEASURES: &[MeasureDefinition] = &[$($module::DEFINITION),*];
    };
}

antihebb_derive::for_modules!("src/analysis/measures/mod.rs", measures);

impl MeasureDefinition {
    /// Returns the one of [`MEASURES`] with this `name`, if there is one.
    pub fn named(name: &str) -> Option<&'static Self> {
        MEASURES.iter().find(|measure| measure.name == name)
    }
}
