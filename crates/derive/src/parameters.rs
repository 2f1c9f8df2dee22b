//! Descriptions and builders of parameters.

use proc_macro2::TokenStream;
use quote::{format_ident, quote};
use syn::ext::IdentExt;
use syn::{Attribute, Data, DeriveInput, Expr, ExprLit, Field, GenericArgument, Lit, PathArguments, Type};

fn fields(input: &DeriveInput) -> syn::Result<Vec<(&syn::Ident, &Field)>> {
    let named = match &input.data {
        Data::Struct(data) => data.fields.iter().map(|field| Some((field.ident.as_ref()?, field))).collect(),
        _ => None,
    };
    named.ok_or_else(|| syn::Error::new_spanned(&input.ident, "give a struct whose fields have names"))
}

/// `root` is the crate through which the caller reaches the trait.
pub(crate) fn describe(input: &DeriveInput, root: &TokenStream) -> syn::Result<TokenStream> {
    let name = &input.ident;
    let module = quote!(#root::parameters);
    if let Data::Enum(data) = &input.data {
        let variants = data.variants.iter().map(|variant| &variant.ident);
        return Ok(quote! {
            impl #module::Parameters for #name {
                fn kind() -> #module::Kind {
                    #module::Kind::Choice(vec![#(#module::to_json(&Self::#variants)),*])
                }
            }
        });
    }
    let fields = fields(input)?;
    let builders = builders(input, root)?;
    let members = fields.iter().map(|(ident, field)| {
        let key = ident.unraw().to_string();
        let text = doc(&field.attrs);
        let kind = &field.ty;
        quote!(#module::Parameter::of::<#kind>(#key, #text))
    });
    let values = fields.iter().map(|(ident, _)| {
        let key = ident.unraw().to_string();
        quote!(json[#key] = #module::Parameters::in_full(&self.#ident);)
    });
    Ok(quote! {
        impl #module::Parameters for #name {
            fn kind() -> #module::Kind {
                #module::Kind::Group(vec![#(#members),*])
            }

            fn in_full(&self) -> #module::Json {
                let mut json = #module::to_json(self);
                #(#values)*
                json
            }
        }

        #builders
    })
}

pub(crate) fn builders(input: &DeriveInput, root: &TokenStream) -> syn::Result<TokenStream> {
    let methods = fields(input)?.into_iter().map(|(ident, field)| {
        let key = ident.unraw().to_string();
        let method = format_ident!("with_{ident}");
        let visibility = &field.vis;
        let optional = optional(&field.ty);
        let own = optional.unwrap_or(&field.ty);
        let plain = plain(own);
        let given = plain.clone().unwrap_or_else(|| quote!(#own));
        let (given, mut value) = match optional {
            Some(_) => (quote!(impl Into<Option<#given>>), quote!(#ident.into())),
            None => (given, quote!(#ident)),
        };
        let (mut output, mut result, mut must_use) = (quote!(Self), quote!(self), quote!(#[must_use]));
        if plain.is_some() {
            value = match optional {
                Some(_) => quote!(#value.map(<#own>::new).transpose()),
                None => quote!(<#own>::new(#value)),
            };
            value = quote!(#value.map_err(|error| error.of_parameter(#key))?);
            output = quote!(#root::Result<Self>);
            result = quote!(Ok(self));
            must_use = quote!();
        }
        let text = format!("Sets [`{key}`](Self::{key}).");
        quote! {
            #[doc = #text]
            #must_use
            #visibility fn #method(mut self, #ident: #given) -> #output {
                self.#ident = #value;
                #result
            }
        }
    });
    let name = &input.ident;
    Ok(quote!(impl #name { #(#methods)* }))
}

fn last_segment(kind: &Type) -> Option<&syn::PathSegment> {
    if let Type::Path(path) = kind { path.path.segments.last() } else { None }
}

/// The `T` of an `Option<T>`.
fn optional(kind: &Type) -> Option<&Type> {
    let segment = last_segment(kind).filter(|segment| segment.ident == "Option")?;
    let PathArguments::AngleBracketed(arguments) = &segment.arguments else { return None };
    if let GenericArgument::Type(inner) = arguments.args.first()? { Some(inner) } else { None }
}

/// The number inside a checked quantity.
fn plain(kind: &Type) -> Option<TokenStream> {
    match last_segment(kind)?.ident.to_string().as_str() {
        "Count" => Some(quote!(usize)),
        "Rate" | "Positive" | "Probability" => Some(quote!(f32)),
        _ => None,
    }
}

/// A doc comment as one line.
fn doc(attributes: &[Attribute]) -> String {
    let line = |attribute: &Attribute| match &attribute.meta.require_name_value().ok()?.value {
        Expr::Lit(ExprLit { lit: Lit::Str(text), .. }) if attribute.path().is_ident("doc") => {
            Some(text.value().trim().to_owned())
        }
        _ => None,
    };
    attributes.iter().filter_map(line).collect::<Vec<_>>().join(" ")
}
