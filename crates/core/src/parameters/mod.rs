//! Parameters that describe themselves, so that `--set`, sweeps and Python's classes need no list of them.
//!
//! ```
//! use antihebb_core::parameters::Kind;
//! use antihebb_core::{Count, Parameters, Rate};
//!
//! #[derive(serde::Serialize, Parameters)]
//! struct Rule {
//!     /// The size of the layer.
//!     units: Count,
//!     /// The learning rate.
//!     rate: Rate,
//! }
//!
//! let rule = Rule { units: Count::preset(8), rate: Rate::preset(0.1) }.with_units(16)?;
//! assert_eq!(rule.in_full().to_string(), r#"{"units":16,"rate":0.1}"#);
//! assert!(matches!(Rule::kind(), Kind::Group(members) if members[1].doc == "The learning rate."));
//! assert!(rule.with_rate(-1.0).is_err_and(|error| error.to_string().starts_with("rate cannot be -1")));
//! # Ok::<(), antihebb_core::Error>(())
//! ```

pub(crate) mod quantity;
pub(crate) mod seed;

use serde::Serialize;

use crate::{Count, Positive, Probability, Rate};

pub use serde_json::Value as Json;

/// A parameter's value, or a group of them. Derive it. A field is stored under its own name.
pub trait Parameters: Serialize + Sized {
    /// What values it takes.
    fn kind() -> Kind;

    /// Returns the parameters as JSON, with every key that can be set. Unlike [`to_json`], it includes those that are
    /// stored only once they are set.
    fn in_full(&self) -> Json {
        to_json(self)
    }
}

/// The values that a parameter takes.
#[derive(Clone, Debug, PartialEq)]
pub enum Kind {
    /// True or false.
    Flag,
    /// An integer.
    Integer,
    /// A real number.
    Number,
    /// Any text.
    Text,
    /// One of these.
    Choice(Vec<Json>),
    /// This, or none.
    Optional(Box<Kind>),
    /// Any number of this.
    List(Box<Kind>),
    /// Named parameters.
    Group(Vec<Parameter>),
}

/// One member of a [`Kind::Group`].
#[derive(Clone, Debug, PartialEq)]
pub struct Parameter {
    /// The parameter's key.
    pub name: &'static str,
    /// The parameter's doc comment, as one line.
    pub doc: &'static str,
    /// What values it takes.
    pub kind: Kind,
}

impl Parameter {
    /// A member of the type `T`.
    pub fn of<T: Parameters>(name: &'static str, doc: &'static str) -> Self {
        Self { name, doc, kind: T::kind() }
    }
}

/// Parameters as JSON. By way of text, so that an `f32` of 0.1 does not become 0.10000000149.
pub fn to_json(params: &impl Serialize) -> Json {
    serde_json::from_str(&serde_json::to_string(params).expect("parameters are plain data"))
        .expect("just written")
}

macro_rules! kinds {
    ($($kind:ident: $($type:ty),*;)*) => {
        $($(impl Parameters for $type {
            fn kind() -> Kind {
                Kind::$kind
            }
        })*)*
    };
}

kinds! {
    Flag: bool;
    Integer: Count, u8, u16, u32, u64, usize, i32, i64;
    Number: Rate, Positive, Probability, f32, f64;
    Text: String;
}

impl<T: Parameters> Parameters for Option<T> {
    fn kind() -> Kind {
        Kind::Optional(Box::new(T::kind()))
    }

    fn in_full(&self) -> Json {
        self.as_ref().map_or(Json::Null, T::in_full)
    }
}

impl<T: Parameters> Parameters for Vec<T> {
    fn kind() -> Kind {
        Kind::List(Box::new(T::kind()))
    }
}
