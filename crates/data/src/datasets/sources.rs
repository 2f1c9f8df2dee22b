//! Where to look for a data set, and what is reported on the way.

use std::env;
use std::path::PathBuf;
use std::time::Duration;

use antihebb_rows::Warning;

/// The places to try, in the order of the fields.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Sources {
    /// A folder that holds the files, plain or gzipped: in a folder named after the data set, directly,
    /// or for MNIST and Fashion-MNIST as torchvision lays them out. It is only read.
    pub data_dir: Option<PathBuf>,
    /// The folder in which unpacked and downloaded files are kept.
    pub cache_dir: Option<PathBuf>,
    /// The folder `data` of a checkout of this project, which holds MNIST.
    pub checkout_dir: Option<PathBuf>,
    /// The folder in which the operating system's packages put data sets.
    pub system_dir: Option<PathBuf>,
    /// Base addresses that replace the public mirrors.
    pub mirrors: Option<Vec<String>>,
    /// Use no mirror.
    pub offline: bool,
    /// How long a mirror may stay silent.
    pub timeout: Duration,
}

impl Sources {
    /// No place at all; set the fields that you want.
    pub fn none() -> Self {
        Self {
            data_dir: None,
            cache_dir: None,
            checkout_dir: None,
            system_dir: None,
            mirrors: Some(Vec::new()),
            offline: false,
            timeout: Duration::from_secs(8),
        }
    }

    /// The usual places, as changed by `ANTIHEBB_DATA`, `ANTIHEBB_CACHE` and `ANTIHEBB_MIRROR` (addresses
    /// separated by commas). Within a checkout, Cargo sets `ANTIHEBB_CHECKOUT_DATA`.
    pub fn from_env() -> Self {
        let variable = |name| env::var_os(name).filter(|value| !value.is_empty());
        let list = |text: &str| {
            text.split(',').map(str::trim).filter(|url| !url.is_empty()).map(String::from).collect()
        };
        Self {
            data_dir: variable("ANTIHEBB_DATA").map(PathBuf::from),
            cache_dir: variable("ANTIHEBB_CACHE")
                .map(PathBuf::from)
                .or_else(|| Some(dirs::cache_dir()?.join("antihebb"))),
            checkout_dir: variable("ANTIHEBB_CHECKOUT_DATA").map(PathBuf::from),
            system_dir: cfg!(target_os = "linux").then(|| "/usr/share/datasets".into()),
            mirrors: variable("ANTIHEBB_MIRROR").map(|text| list(&text.to_string_lossy())),
            ..Self::none()
        }
    }
}

/// Something that the user may want to know while a data set is looked for.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum DatasetEvent {
    /// A slow step begins.
    Notice(String),
    /// A file is damaged or a source failed. The search continues.
    Warning(Warning),
    /// More of a download has arrived.
    Download {
        /// The address of the download.
        url: String,
        /// Bytes so far.
        received: u64,
        /// Bytes in all, if the server said.
        total: Option<u64>,
    },
}
