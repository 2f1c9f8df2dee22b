//! The papers, in the order of the report. Each folder defines a [`Paper`] called `PAPER`, and its `mod` line makes it a
//! [`Study`].

mod foldiak1990;
mod sanger1989;
mod fomin1995;
mod wiltschut2009;
mod kermani2015;
mod olshausen1996;
mod zylberberg2011;
mod pehlevan2015;
mod krotov2019;
mod illing2019;
mod journe2023;

use crate::Paper;

macro_rules! studies {
    ($(($module:ident $variant:ident))*) => {
        /// The reproduction of one paper.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        #[non_exhaustive]
        pub enum Study {
            $(#[doc = concat!("The study `", stringify!($module), "`.")] $variant,)*
        }

        impl Study {
            /// Every study, in the order of the report.
            pub const ALL: &[Self] = &[$(Self::$variant),*];

            /// Returns the study's name on the command line and in results.
            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => stringify!($module),)*
                }
            }

            /// Returns the paper that the study reproduces.
            pub fn paper(self) -> &'static Paper {
                match self {
                    $(Self::$variant => &$module::PAPER,)*
                }
            }
        }
    };
}

antihebb_derive::for_modules!("src/papers/mod.rs", studies);

impl Study {
    /// The five studies that the command runs if none is named.
    pub const DEFAULT: &[Self] = Self::ALL.split_at(5).0;

    /// Returns the study with this `name`, if there is one.
    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|study| study.name() == name)
    }
}
