//! The shipped files of equations.

macro_rules! library {
    ($($name:literal),*) => {
        /// The name and the text of each.
        pub(crate) const LIBRARY: &[(&str, &str)] = &[$(($name, include_str!(concat!("library/", $name, ".toml")))),*];
    };
}

library!(
    "hebb",
    "oja-equations",
    "oja-subspace",
    "gha-equations",
    "rubner-tavan",
    "foldiak-equations",
    "bcm",
    "bcm-law-cooper",
    "brito-quadratic",
    "brito-linear",
    "brito-l0",
    "brito-cauchy",
    "brito-sigmoid",
    "kohonen",
    "eghr",
    "ei-net",
    "trace",
    "bio-sfa",
    "lpl",
    "reward-hebb"
);

pub(crate) const FOLDIAK: &str = include_str!("library/foldiak-equations.toml");
