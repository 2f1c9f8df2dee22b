//! The files of each data set, and how to know them.

use std::io::{self, BufRead, BufReader, Read};

use flate2::read::MultiGzDecoder;

use super::sha256;

/// A data set of labelled images.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dataset {
    /// Handwritten digits (LeCun, Cortes and Burges).
    Mnist,
    /// Photographs of clothes (Xiao, Rasul and Vollgraf 2017).
    FashionMnist,
    /// Colour photographs of animals and vehicles, of 32x32 pixels (Krizhevsky 2009).
    Cifar10,
    /// The user's own, which [`load_folder`](super::load_folder) reads.
    Folder,
}

impl Dataset {
    /// The data sets that have a name, and can be downloaded.
    pub const STORED: &[Self] = &[Self::Mnist, Self::FashionMnist, Self::Cifar10];

    /// Returns the stored data set with this `name`, if there is one.
    pub fn named(name: &str) -> Option<Self> {
        Self::STORED.iter().copied().find(|dataset| dataset.name() == name)
    }

    /// Returns the data set's name on the command line, which is also the name of its folder.
    pub fn name(self) -> &'static str {
        self.entry().name
    }

    /// How to get the whole set without this program's help.
    pub fn advice(self) -> String {
        self.entry().advice()
    }

    pub(super) fn entry(self) -> CatalogueEntry {
        match self {
            Self::Mnist => CatalogueEntry {
                name: "mnist",
                other_folders: &["MNIST/raw"],
                files: idx_files([
                    "ba891046e6505d7aadcbbe25680a0738ad16aec93bde7f9b65e87a2fc25776db",
                    "65a50cbbf4e906d70832878ad85ccda5333a97f0f4c3dd2ef09a8a9eef7101c5",
                    "0fa7898d509279e482958e8ce81c8e77db3f2f8254e26661ceb7762c4d494ce7",
                    "ff7bcfd416de33731a308c3f266cc351222c34898ecbeaf847f06e48f7ec33f2",
                ]),
                mirrors: &[
                    "https://storage.googleapis.com/cvdf-datasets/mnist",
                    "https://ossci-datasets.s3.amazonaws.com/mnist",
                ],
                archive: None,
            },
            Self::FashionMnist => CatalogueEntry {
                name: "fashion-mnist",
                other_folders: &["FashionMNIST/raw"],
                files: idx_files([
                    "c59f468a2f672dc815687fe0f83887768d799fd8a3f3276145d20f83aa44d888",
                    "bad3541b69d912435c50bb6ba87bec294ff4f6a2e1246121d8633921760443d9",
                    "5b4141f0afbad91edebe8549f8fcffe087ea10ca49f1dbef5c9a5cd8815ce37b",
                    "0402a96d92fd2663957122ceb108a494c5af83dab82d92729df917d7dec38c34",
                ]),
                mirrors: &[
                    "https://storage.googleapis.com/tensorflow/tf-keras-datasets",
                    "http://fashion-mnist.s3-website.eu-central-1.amazonaws.com",
                ],
                archive: None,
            },
            Self::Cifar10 => CatalogueEntry {
                name: "cifar10",
                other_folders: &["cifar-10-batches-bin", "cifar10/cifar-10-batches-bin"],
                files: CIFAR10.map(|(name, sha256)| KnownFile { name, size: 30_730_000, sha256 }).into(),
                mirrors: &["https://www.cs.toronto.edu/~kriz"],
                archive: Some("cifar-10-binary.tar.gz"),
            },
            Self::Folder => CatalogueEntry { name: "folder", ..CatalogueEntry::default() },
        }
    }
}

/// The five files for training, and that for testing.
const CIFAR10: [(&str, &str); 6] = [
    ("data_batch_1.bin", "cee916563c9f80d84e3cc88e17fdc0941787f1244f00a67874d45b261883ada5"),
    ("data_batch_2.bin", "a591ca11fa1708a91ee40f54b3da4784ccd871ecf2137de63f51ada8b3fa57ed"),
    ("data_batch_3.bin", "bbe8596564c0f86427f876058170b84dac6670ddf06d79402899d93ceea26f67"),
    ("data_batch_4.bin", "014e562d6e23c72197cc727519169a60359f5eccd8945ad5a09d710285ff4e48"),
    ("data_batch_5.bin", "755304fc0b379caeae8c14f0dac912fbc7d6cd469eb67a1029a08a39453a9add"),
    ("test_batch.bin", "8e2eb146ae340b09e24670f29cabc6326dba54da8789dab6768acf480273f65b"),
];

#[derive(Default)]
pub(super) struct CatalogueEntry {
    pub(super) name: &'static str,
    /// Where torchvision or the archive puts the same files, within a data directory.
    pub(super) other_folders: &'static [&'static str],
    pub(super) files: Vec<KnownFile>,
    pub(super) mirrors: &'static [&'static str],
    /// The gzipped tar file that holds them all, if the mirrors do not have them one by one.
    pub(super) archive: Option<&'static str>,
}

impl CatalogueEntry {
    pub(super) fn advice(&self) -> String {
        let Some(mirror) = self.mirrors.first() else { return "Give the path of its folder.".into() };
        let each = || self.files.iter().map(|file| format!("{}.gz", file.name)).collect();
        let names: Vec<_> = self.archive.map_or_else(each, |archive| vec![archive.into()]);
        format!(
            "Download {} from {}/ into the folder {} of a data directory (ANTIHEBB_DATA), or set ANTIHEBB_MIRROR to a \
             server that has them",
            names.join(", "),
            mirror,
            self.name
        )
    }
}

/// Size and hash are those of the unpacked file, since mirrors compress differently.
#[derive(Clone, Copy)]
pub(super) struct KnownFile {
    pub(super) name: &'static str,
    pub(super) size: usize,
    pub(super) sha256: &'static str,
}

fn idx_files(hashes: [&'static str; 4]) -> Vec<KnownFile> {
    let files = [
        ("train-images-idx3-ubyte", 47_040_016),
        ("train-labels-idx1-ubyte", 60_008),
        ("t10k-images-idx3-ubyte", 7_840_016),
        ("t10k-labels-idx1-ubyte", 10_008),
    ];
    files.into_iter().zip(hashes).map(|((name, size), sha256)| KnownFile { name, size, sha256 }).collect()
}

/// The content of a [`KnownFile`], with the right hash.
pub(super) struct Verified {
    pub(super) bytes: Vec<u8>,
    pub(super) was_packed: bool,
}

impl KnownFile {
    /// Reads a plain or gzipped copy, or says what is wrong with it. Never reads far past the right size.
    pub(super) fn verify(&self, source: impl Read) -> Result<Verified, String> {
        let read = |source: &mut dyn Read, limit: usize| {
            let mut bytes = Vec::new();
            source.take(limit as u64).read_to_end(&mut bytes).map(|_| bytes)
        };
        let mut bytes =
            read(&mut { source }, self.size + 4096).map_err(|error| format!("reading it failed: {error}"))?;
        // By content, because browsers unpack a download and keep its name.
        let was_packed = bytes.starts_with(&[0x1f, 0x8b]);
        if was_packed {
            bytes = read(&mut MultiGzDecoder::new(bytes.as_slice()), self.size + 1)
                .map_err(|error| format!("it is cut off or damaged ({error})"))?;
        }
        match bytes.len() {
            size if size < self.size => {
                Err(format!("it is cut off or another file: {size} bytes of {}", self.size))
            }
            size if size > self.size => Err(format!("it is another file: over {} bytes", self.size)),
            _ if sha256(&bytes) != self.sha256 => {
                Err("it is damaged or another file: its SHA-256 is wrong".to_owned())
            }
            _ => Ok(Verified { bytes, was_packed }),
        }
    }
}

/// The number of each file that an archive holds, and its content or what is wrong with it.
pub(super) type Members = Vec<(usize, Result<Verified, String>)>;

/// Checks those of `wanted` that a plain or gzipped tar `archive` holds. Never reads far past their sizes.
pub(super) fn members(
    archive: impl Read,
    wanted: &[(usize, KnownFile)],
    all: &[KnownFile],
) -> io::Result<Members> {
    let mut archive = BufReader::new(archive);
    let mut checked = Vec::new();
    let unpacked: Box<dyn Read> = match archive.fill_buf()?.starts_with(&[0x1f, 0x8b]) {
        true => Box::new(MultiGzDecoder::new(archive)),
        false => Box::new(archive),
    };
    let limit = all.iter().map(|file| 2 * file.size as u64).sum::<u64>() + (1 << 26);
    for member in tar::Archive::new(unpacked.take(limit)).entries()? {
        let member = member?;
        let path = member.path()?.into_owned();
        if let Some((index, file)) = wanted.iter().find(|(_, file)| path.ends_with(file.name)) {
            checked.push((*index, file.verify(member)));
        }
    }
    Ok(checked)
}
