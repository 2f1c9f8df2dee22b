//! Whitened natural scenes, and random patches of them (Olshausen and Field 1996).

use std::path::Path;

use antihebb_rows::Warning;
use ndarray::{Array2, ArrayView2, s};
use rand::{Rng, RngExt};

use crate::datasets::sha256;
use crate::error::require;
use crate::files::{ReadOptions, read_pictures, shipped_picture};
use crate::preprocess::Whitening;
use crate::{Frames, Result};

/// Pixels along each edge from which no patch is cut, since the filter has seen past the edge there.
const MARGIN: usize = 4;

/// Pictures with a flat spectrum, each of mean 0 and variance 1.
#[derive(Clone, Debug)]
pub struct Scenes {
    pictures: Vec<Array2<f32>>,
    were_white: bool,
}

impl Scenes {
    /// The filter's cut-off in cycles a pixel: 200 cycles in 512 pixels.
    pub const CUTOFF: f64 = 200.0 / 512.0;

    /// The side of a patch in Wiltschut and Hamker (2009).
    pub const PATCH_SIDE: usize = 12;

    /// The root mean square of the input that the studies give to their networks.
    pub const INPUT_GAIN: f32 = 0.25;

    /// The frames for which a patch [drifts](Self::drifting) in one direction.
    pub const DRIFT: usize = 8;

    /// Reads the scenes in a picture file, a stack or a folder. `array` names the array in a file that holds several.
    /// What was skipped or inferred is reported to `warn`.
    ///
    /// # Errors
    ///
    /// If the path cannot be read as pictures, or they are no scenes.
    pub fn read(path: &Path, array: Option<&str>, warn: &mut dyn FnMut(Warning)) -> Result<Self> {
        let options = ReadOptions { var: array.map(String::from), ..ReadOptions::default() };
        let (pictures, notes) = read_pictures(path, &options)?;
        for note in notes {
            warn(note.about(path.display()));
        }
        Self::new(pictures)
    }

    /// The ten scenes of 512x512 that ship inside this crate.
    pub fn shipped() -> Self {
        Self::new(antihebb_assets::SCENES.map(shipped_picture).into())
            .expect("the shipped scenes are large and vary")
    }

    /// Whitens grey `pictures`, unless they are white already, as Olshausen and Field's `IMAGES.mat` is.
    pub fn new(pictures: Vec<Array2<f32>>) -> Result<Self> {
        Self::with_cutoff(pictures, Self::CUTOFF)
    }

    pub(crate) fn with_cutoff(mut pictures: Vec<Array2<f32>>, cutoff: f64) -> Result<Self> {
        require(!pictures.is_empty(), || "there are no scenes: give at least one picture".into())?;
        let mut white = 0;
        for (index, picture) in pictures.iter_mut().enumerate() {
            let (rows, columns) = picture.dim();
            require(rows.min(columns) >= 32, || {
                format!("scene {index} (from 0) is {rows}x{columns}: give at least 32x32")
            })?;
            let mean = standardise(picture);
            require(mean.is_finite(), || {
                format!("scene {index} (from 0) is blank or not finite: leave it out")
            })?;
            white += usize::from(is_white(picture.view()) || mean.abs() < 0.05 && is_fine(picture.view()));
        }
        let were_white = 2 * white > pictures.len();
        for picture in pictures.iter_mut().filter(|_| !were_white) {
            // Beside its mirror images, since a seam between sky and ground would outweigh a smooth scene.
            let (rows, columns) = picture.dim();
            let fold = |index: usize, length: usize| index.min(2 * length - 1 - index);
            let pixel = |(_, index): (usize, usize)| {
                picture[(fold(index / (2 * columns), rows), fold(index % (2 * columns), columns))]
            };
            let mirrored = Array2::from_shape_fn((1, 4 * rows * columns), pixel);
            let white = Whitening::new((2 * rows, 2 * columns), cutoff)?.apply(mirrored.view())?;
            *picture = Array2::from_shape_fn((rows, columns), |(row, column)| {
                white[(0, 2 * columns * row + column)]
            });
            standardise(picture);
        }
        Ok(Self { pictures, were_white })
    }

    /// Whether most `pictures` have a flat spectrum already, under any offset and scale.
    pub fn look_white<'a>(pictures: impl ExactSizeIterator<Item = ArrayView2<'a, f32>>) -> bool {
        let count = pictures.len();
        let is_white = |picture: &ArrayView2<f32>| {
            let mut picture = picture.to_owned();
            standardise(&mut picture).is_finite() && is_white(picture.view())
        };
        2 * pictures.filter(is_white).count() > count
    }

    /// Some of the scenes. `None` if `range` holds none.
    pub fn part(&self, range: std::ops::Range<usize>) -> Option<Self> {
        let pictures = self.pictures.get(range).filter(|pictures| !pictures.is_empty())?;
        Some(Self { pictures: pictures.to_vec(), ..*self })
    }

    /// Whether the pictures came whitened, and were not filtered again.
    pub fn were_white(&self) -> bool {
        self.were_white
    }

    /// The whitened pictures.
    pub fn pictures(&self) -> impl ExactSizeIterator<Item = ArrayView2<'_, f32>> {
        self.pictures.iter().map(|picture| picture.view())
    }

    /// The SHA-256 of their pixels.
    pub fn hash(&self) -> String {
        let of = |picture: &Array2<f32>| {
            sha256(&picture.iter().flat_map(|pixel| pixel.to_le_bytes()).collect::<Vec<_>>())
        };
        sha256(self.pictures.iter().map(of).collect::<String>().as_bytes())
    }

    /// `count` patches of `side x side` pixels, each from a random place of a random scene.
    pub fn patches(&self, count: usize, side: usize, rng: &mut impl Rng) -> Result<Array2<f32>> {
        random_patches(&self.pictures, 1, count, side, MARGIN, rng)
    }

    /// Draws `count` frames of `side x side` pixels. Each sweep starts at a random place of a random scene, and moves by
    /// one pixel a frame in one of eight directions. It is a stimulus of its own.
    pub fn drifting(&self, count: usize, side: usize, rng: &mut impl Rng) -> Result<Frames> {
        const DIRECTIONS: [(isize, isize); 8] =
            [(0, 1), (1, 1), (1, 0), (1, -1), (0, -1), (-1, -1), (-1, 0), (-1, 1)];
        let margin = MARGIN + Self::DRIFT - 1;
        check_side(&self.pictures, side, margin)?;
        let mut values = Array2::zeros((count, side * side));
        for mut sweep in values.axis_chunks_iter_mut(ndarray::Axis(0), Self::DRIFT) {
            let picture = &self.pictures[rng.random_range(0..self.pictures.len())];
            let [mut top, mut left] = [picture.nrows(), picture.ncols()]
                .map(|length| rng.random_range(margin..=length - margin - side));
            let (down, across) = DIRECTIONS[rng.random_range(0..DIRECTIONS.len())];
            for mut frame in sweep.rows_mut() {
                frame.assign(&picture.slice(s![top..top + side, left..left + side]).flatten());
                top = top.wrapping_add_signed(down);
                left = left.wrapping_add_signed(across);
            }
        }
        let sweeps: Vec<_> = (0..count).map(|frame| frame / Self::DRIFT).collect();
        Ok(Frames { values, stimuli: sweeps.clone(), sweeps })
    }
}

/// Checks that every picture holds a patch inside its `margin`.
pub(crate) fn check_side(pictures: &[Array2<f32>], side: usize, margin: usize) -> Result<()> {
    let shortest = pictures.iter().map(|picture| picture.nrows().min(picture.ncols())).min().unwrap_or(0);
    let most = shortest.saturating_sub(2 * margin);
    require((1..=most).contains(&side), || {
        format!("these pictures hold patches with sides from 1 to {most}, not {side}")
    })
}

pub(crate) fn random_patches(
    pictures: &[Array2<f32>],
    channels: usize,
    count: usize,
    side: usize,
    margin: usize,
    rng: &mut impl Rng,
) -> Result<Array2<f32>> {
    check_side(pictures, side, margin)?;
    let is_whole = |planes: &[Array2<f32>]| {
        planes.len() == channels && planes.iter().all(|plane| plane.dim() == planes[0].dim())
    };
    require(pictures.chunks(channels).all(is_whole), || {
        format!("give each picture {channels} channels of one size")
    })?;
    let mut patches = Array2::zeros((count, channels * side * side));
    for patch in patches.rows_mut() {
        let planes = &pictures[rng.random_range(0..pictures.len() / channels) * channels..];
        let [top, left] = [planes[0].nrows(), planes[0].ncols()]
            .map(|length| rng.random_range(margin..=length - margin - side));
        let mut patch = patch.into_shape_with_order((channels, side, side)).expect("a whole row");
        for (mut own, plane) in patch.outer_iter_mut().zip(planes) {
            own.assign(&plane.slice(s![top..top + side, left..left + side]));
        }
    }
    Ok(patches)
}

/// Returns whether a standardised picture is white already. Even in a photograph of grass, pixels that lie two apart
/// correlate at 0.45; in Olshausen and Field's whitened scenes, at 0.29 or less.
fn is_white(picture: ArrayView2<f32>) -> bool {
    let apart = |picture: ArrayView2<f32>| {
        (picture.nrows() >= 8).then(|| (&picture.slice(s![2.., ..]) * &picture.slice(s![..-2, ..])).mean())?
    };
    apart(picture).zip(apart(picture.t())).is_some_and(|(down, across)| down + across < 0.7)
        && is_fine(picture)
}

/// Whether a standardised picture lacks the coarse structure that holds most of a photograph's variance.
fn is_fine(picture: ArrayView2<f32>) -> bool {
    let blocks: ndarray::Array1<f32> =
        picture.exact_chunks((16, 16)).into_iter().filter_map(|block| block.mean()).collect();
    blocks.is_empty() || blocks.var(0.0) < 0.2
}

/// Returns the mean that the picture had, in standard deviations.
fn standardise(picture: &mut Array2<f32>) -> f64 {
    let wide = picture.mapv(f64::from);
    let mean = wide.mean().unwrap_or(0.0);
    let deviation = wide.std(0.0);
    picture.mapv_inplace(|pixel| ((f64::from(pixel) - mean) / deviation) as f32);
    mean / deviation
}

/// nx and ny of 93 simple cells in macaque V1 (Ringach 2002), as Lian et al. (2019) plot them.
pub fn macaque_cells() -> Array2<f64> {
    let cell = |line: &str| {
        let (nx, ny) = line.split_once(',')?;
        Some([nx.parse().ok()?, ny.parse().ok()?])
    };
    Array2::from(antihebb_assets::MACAQUE_CELLS.lines().filter_map(cell).collect::<Vec<_>>())
}

/// The shipped photographs for image coding, by name, with grey levels from 0 to 1.
pub fn photos() -> Vec<(&'static str, Array2<f32>)> {
    antihebb_assets::PHOTOS.iter().map(|&(name, bytes)| (name, shipped_picture(bytes))).collect()
}
