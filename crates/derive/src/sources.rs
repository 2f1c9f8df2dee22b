//! Macros that read the source files of the crate that is being compiled.

use std::hash::{DefaultHasher, Hasher};
use std::path::{Path, PathBuf};
use std::{env, fs, io};

use proc_macro2::TokenStream;
use quote::{format_ident, quote};
use syn::parse::ParseStream;
use syn::punctuated::Punctuated;
use syn::{Ident, LitStr, Token};

pub(crate) fn for_modules(input: ParseStream) -> syn::Result<TokenStream> {
    let file: LitStr = input.parse()?;
    input.parse::<Token![,]>()?;
    let callback: Ident = input.parse()?;

    let source = fs::read_to_string(in_crate(&file)).map_err(|error| syn::Error::new(file.span(), error))?;
    let names = source.lines().filter_map(|line| line.strip_prefix("mod ")?.strip_suffix(';'));
    let modules = names.map(|name| {
        let module = format_ident!("{name}");
        let type_name = format_ident!("{}", camel_case(name));
        quote!((#module #type_name))
    });
    Ok(quote!(#callback! { #(#modules)* }))
}

pub(crate) fn source_hash(input: ParseStream) -> syn::Result<TokenStream> {
    let mut hasher = DefaultHasher::new();
    for folder in Punctuated::<LitStr, Token![,]>::parse_terminated(input)? {
        hash_sources(&in_crate(&folder), &mut hasher)
            .map_err(|error| syn::Error::new(folder.span(), error))?;
    }
    let hash = format!("{:016x}", hasher.finish());
    Ok(quote!(#hash))
}

fn in_crate(path: &LitStr) -> PathBuf {
    PathBuf::from(env::var_os("CARGO_MANIFEST_DIR").unwrap_or_default()).join(path.value())
}

fn camel_case(name: &str) -> String {
    let capitalised = |word: &str| {
        word.chars().take(1).flat_map(char::to_uppercase).chain(word.chars().skip(1)).collect::<String>()
    };
    name.split('_').map(capitalised).collect()
}

fn hash_sources(path: &Path, hasher: &mut DefaultHasher) -> io::Result<()> {
    if path.is_dir() {
        let mut children =
            fs::read_dir(path)?.map(|entry| Ok(entry?.path())).collect::<io::Result<Vec<_>>>()?;
        children.sort();
        for child in children {
            hash_sources(&child, hasher)?;
        }
    } else if path.extension().is_some_and(|extension| extension == "rs" || extension == "toml") {
        hasher.write(&fs::read(path)?);
    }
    Ok(())
}
