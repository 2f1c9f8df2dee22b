//! The procedural macros of antihebb's crates.
//!
//! This crate is internal: its items may change in any release.

mod parameters;
mod sources;

use proc_macro2::TokenStream;
use quote::quote;
use syn::DeriveInput;
use syn::parse::Parser;

use parameters::{builders, describe};

/// Implements `Parameters` for a struct with named fields or an enum of plain variants, from its doc comments.
///
/// Each field also gets a builder, `with_FIELD`. For a `Count`, `Rate`, `Positive` or `Probability` it takes the
/// plain number, and checks it.
#[proc_macro_derive(Parameters)]
pub fn parameters(input: proc_macro::TokenStream) -> proc_macro::TokenStream {
    expand(input, |input| describe(input, &quote!(::antihebb_core)))
}

/// Implements `Parameters` for a struct with named fields or an enum of plain variants, from its doc comments, and
/// gives each field a builder, `with_FIELD`.
#[proc_macro_derive(FacadeParameters)]
pub fn facade_parameters(input: proc_macro::TokenStream) -> proc_macro::TokenStream {
    expand(input, |input| describe(input, &quote!(::antihebb)))
}

/// Gives each field of a struct a builder, `with_FIELD`.
#[proc_macro_derive(Builders)]
pub fn only_builders(input: proc_macro::TokenStream) -> proc_macro::TokenStream {
    expand(input, |input| builders(input, &quote!(::antihebb_core)))
}

/// `for_modules!("src/models/mod.rs", callback)` calls the macro `callback` with the modules that this file declares, in
/// their order. Each is given as `(its_name ItsName)`.
///
/// So one `mod` line registers a model, a measure or a paper, and rustfmt still finds its files.
#[proc_macro]
pub fn for_modules(input: proc_macro::TokenStream) -> proc_macro::TokenStream {
    sources::for_modules.parse(input).unwrap_or_else(syn::Error::into_compile_error).into()
}

/// `source_hash!("src", "../core/src")` is a hash of the Rust and TOML files in these folders, as a string. Folders that
/// do not exist, such as the siblings of a published crate, are left out.
///
/// Name only the crate's own source and that of its dependencies, since nothing else makes Cargo expand it again.
#[proc_macro]
pub fn source_hash(input: proc_macro::TokenStream) -> proc_macro::TokenStream {
    sources::source_hash.parse(input).unwrap_or_else(syn::Error::into_compile_error).into()
}

fn expand(
    input: proc_macro::TokenStream,
    make: impl Fn(&DeriveInput) -> syn::Result<TokenStream>,
) -> proc_macro::TokenStream {
    syn::parse(input).and_then(|input| make(&input)).unwrap_or_else(syn::Error::into_compile_error).into()
}
