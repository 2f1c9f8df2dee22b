//! One module for each paper, and the loop that runs them.

mod foldiak1990;
mod fomin1995;
mod illing2019;
mod kermani2015;
mod krotov2019;
mod macaque;
mod notebook;
mod olshausen1996;
mod pehlevan2015;
mod sanger1989;
mod wiltschut2009;
mod zylberberg2011;

use crate::results::{Claim, Results, StudyRecord};
use crate::run::{Observer, Run};
use crate::{Result, Settings};

/// Makes [`Study`] from lines of `Variant = module`. The module's name is the study's.
macro_rules! studies {
    ($($(#[$doc:meta])* $variant:ident = $module:ident,)*) => {
        /// The reproduction of one paper.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        #[non_exhaustive]
        pub enum Study {
            $($(#[$doc])* $variant,)*
        }

        impl Study {
            /// Every study, in the order of the report.
            pub const ALL: &[Self] = &[$(Self::$variant),*];

            /// Its name on the command line and in results.
            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => stringify!($module),)*
                }
            }

            fn run(self, run: &Run, record: &mut StudyRecord) -> Result<Vec<Claim>> {
                match self {
                    $(Self::$variant => $module::run(run, record),)*
                }
            }
        }
    };
}

studies! {
    /// Földiák (1990): sparse binary codes of lines and letters.
    Foldiak1990 = foldiak1990,
    /// Sanger (1989): principal components by the Generalized Hebbian Algorithm.
    Sanger1989 = sanger1989,
    /// Fomin and Lőrincz (1995): the geometry of a plane, learned with uneven parts.
    Fomin1995 = fomin1995,
    /// Wiltschut and Hamker (2009): efficient codes and the fields of V1.
    Wiltschut2009 = wiltschut2009,
    /// Kermani Kolankeh, Teichmann and Hamker (2015): competition and occluded digits.
    Kermani2015 = kermani2015,
    /// Olshausen and Field (1996): sparse coding of natural scenes.
    Olshausen1996 = olshausen1996,
    /// Zylberberg, Murphy and DeWeese (2011): the same with spikes and local rules.
    Zylberberg2011 = zylberberg2011,
    /// Pehlevan, Hu and Chklovskii (2015): similarity matching.
    Pehlevan2015 = pehlevan2015,
    /// Krotov and Hopfield (2019): competing hidden units.
    Krotov2019 = krotov2019,
    /// Illing, Gerstner and Brea (2019): how far random features go.
    Illing2019 = illing2019,
}

impl Study {
    /// The five that the command runs if none is named.
    pub const DEFAULT: &[Self] = Self::ALL.split_at(5).0;
}

/// Runs each of `studies` once, on rayon's current pool, and judges their claims.
///
/// The results depend on the settings and the data alone: not on the number of threads, on which other
/// studies run, or on whether kept parts were used.
pub fn reproduce(studies: &[Study], settings: &Settings, observe: &Observer) -> Result<Results> {
    let mut results = Results::new(settings);
    for &study in Study::ALL.iter().filter(|study| studies.contains(study)) {
        let _span = tracing::info_span!("study", name = study.name()).entered();
        let mut record = StudyRecord::new(study.name(), settings);
        let claims = study.run(&Run::new(study.name(), settings, observe), &mut record)?;
        results.claims.extend(claims.into_iter().map(|claim| claim.of_study(study.name())));
        results.studies.push(record);
    }
    Ok(results)
}
