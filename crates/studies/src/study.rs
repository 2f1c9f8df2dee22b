//! The list of studies, and the loop that runs them.

use crate::results::{Results, StudyRecord};
use crate::run::{Observer, Run};
use crate::{Result, Settings, foldiak1990, fomin1995, kermani2015, sanger1989, wiltschut2009};

/// The reproduction of one paper.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Study {
    /// Földiák (1990): sparse binary codes of lines and letters.
    Foldiak1990,
    /// Sanger (1989): principal components by the Generalized Hebbian Algorithm.
    Sanger1989,
    /// Fomin and Lőrincz (1995): the geometry of a plane, learned with uneven parts.
    Fomin1995,
    /// Wiltschut and Hamker (2009): efficient codes and the fields of V1.
    Wiltschut2009,
    /// Kermani Kolankeh, Teichmann and Hamker (2015): competition and occluded digits.
    Kermani2015,
}

impl Study {
    /// Every study, in the order of the report.
    pub const ALL: &[Self] =
        &[Self::Foldiak1990, Self::Sanger1989, Self::Fomin1995, Self::Wiltschut2009, Self::Kermani2015];

    /// Its name on the command line and in results.
    pub fn name(self) -> &'static str {
        match self {
            Self::Foldiak1990 => "foldiak1990",
            Self::Sanger1989 => "sanger1989",
            Self::Fomin1995 => "fomin1995",
            Self::Wiltschut2009 => "wiltschut2009",
            Self::Kermani2015 => "kermani2015",
        }
    }
}

/// Runs each of `studies` once, on rayon's current pool, and judges their claims.
///
/// The results depend on the settings and the data alone: not on the number of threads, on which other
/// studies run, or on whether kept parts were used.
pub fn reproduce(studies: &[Study], settings: &Settings, observe: &Observer) -> Result<Results> {
    let mut results = Results::new(settings);
    for &study in Study::ALL.iter().filter(|study| studies.contains(study)) {
        let run = Run::new(study.name(), settings, observe);
        let mut record = StudyRecord::new(study.name(), settings);
        let claims = match study {
            Study::Foldiak1990 => foldiak1990::run(&run, &mut record)?,
            Study::Sanger1989 => sanger1989::run(&run, &mut record)?,
            Study::Fomin1995 => fomin1995::run(&run, &mut record)?,
            Study::Wiltschut2009 => wiltschut2009::run(&run, &mut record)?,
            Study::Kermani2015 => kermani2015::run(&run, &mut record)?,
        };
        results.claims.extend(claims.into_iter().map(|claim| claim.of_study(study.name())));
        results.studies.push(record);
    }
    Ok(results)
}
