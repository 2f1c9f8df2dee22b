//! Arrays as pictures, pixel for pixel.

use base64::prelude::{BASE64_STANDARD, Engine};
use maud::{Markup, html};
use ndarray::{Array2, ArrayView, ArrayView2, Dimension, s};

use crate::figure::{FONT, text_width};
use crate::{Error, Panel, Result, Shading};

const GAP: [u8; 3] = [96, 150, 190];

/// Red, green and blue levels.
pub struct Picture(pub(crate) Array2<[u8; 3]>);

/// How to lay out the rows of an array as small pictures.
#[derive(Clone, Copy)]
pub struct Mosaic {
    /// Rows and columns of a tile.
    pub tile: (usize, usize),
    /// Tiles side by side.
    pub across: usize,
    /// How values become grey levels.
    pub shading: Shading,
}

impl Mosaic {
    /// Creates a mosaic of square tiles with this many `pixels`.
    pub fn of_squares(pixels: usize, across: usize, shading: Shading) -> Self {
        Self { tile: (pixels.isqrt(), pixels.isqrt()), across, shading }
    }

    /// Creates a mosaic of `count` tiles that is about as wide as it is high.
    pub fn compact(tile: (usize, usize), count: usize, shading: Shading) -> Self {
        let across = (count as f64 * (tile.0 + 1) as f64 / (tile.1 + 1) as f64).sqrt().ceil() as usize;
        Self { tile, across, shading }
    }

    /// The tile for channels, rows and columns: three channels are colours, and any others stand one below the other.
    pub fn tile([channels, rows, columns]: [usize; 3]) -> (usize, usize) {
        (if channels == 3 { rows } else { channels * rows }, columns)
    }

    /// One picture on its own.
    pub fn single(picture: ArrayView2<f32>, shading: Shading) -> Result<Picture> {
        Self { tile: picture.dim(), across: 1, shading }
            .draw(picture.flatten().insert_axis(ndarray::Axis(0)).view())
    }

    /// A row with three times a tile's pixels holds its red, green and blue.
    pub fn draw(&self, tiles: ArrayView2<f32>) -> Result<Picture> {
        let (height, width) = self.tile;
        if tiles.is_empty() || ![1, 3].map(|planes| planes * height * width).contains(&tiles.ncols()) {
            return Err(Error::new(format!(
                "an array of {:?} does not hold {height}x{width} pictures",
                tiles.dim()
            )));
        }
        let across = self.across.clamp(1, tiles.nrows());
        let size = (tiles.nrows().div_ceil(across) * (height + 1) - 1, across * (width + 1) - 1);
        // Where white means something, a white gap would merge with it.
        let gap = match self.shading {
            Shading::Between(black, white) if black < white => GAP,
            Shading::Signed if tiles.iter().all(|value| *value >= 0.0) => GAP,
            _ => [255; 3],
        };
        let mut picture = Array2::from_elem(size, gap);
        for (index, tile) in tiles.rows().into_iter().enumerate() {
            let top = index / across * (height + 1);
            let left = index % across * (width + 1);
            let (black, white) = self.shading.ends(tile.iter());
            for (at, pixel) in
                picture.slice_mut(s![top..top + height, left..left + width]).iter_mut().enumerate()
            {
                let value = |plane: usize| tile[(plane * height * width + at) % tile.len()];
                *pixel =
                    [0, 1, 2].map(|plane| (255.0 * ((value(plane) - black) / (white - black))).round() as u8);
            }
        }
        Ok(Picture(picture))
    }
}

impl Picture {
    /// The picture in greys, as places in a palette, and that palette. The gaps' colour takes the place of one grey.
    pub fn indexed(&self) -> (Array2<u8>, Vec<u8>) {
        let palette = (0..=255).flat_map(|level| if level == 1 { GAP } else { [level; 3] }).collect();
        let place = |pixel: [u8; 3]| match pixel.iter().map(|&level| u16::from(level)).sum::<u16>() / 3 {
            _ if pixel == GAP => 1,
            1 => 0,
            grey => grey as u8,
        };
        (self.0.mapv(place), palette)
    }

    /// The picture as a panel, enlarged to about `width`.
    pub fn panel(&self, title: &str, width: u32) -> Result<Panel> {
        self.labelled_panel(title, width, &[])
    }

    /// Draws the picture as a [`panel`](Self::panel), with `labels` at even steps down its left side.
    pub fn labelled_panel(&self, title: &str, width: u32, labels: &[String]) -> Result<Panel> {
        let rows = self.0.nrows() as f64;
        let columns = self.0.ncols() as f64;
        let zoom = f64::from(width) / columns;
        // A whole zoom keeps all pixels the same size.
        let zoom = if zoom >= 2.0 { zoom.round() } else { zoom };
        let width = (zoom * columns).round() as u32;
        let height = (zoom * rows).round() as u32;
        let left = labels.iter().map(|label| text_width(label, 12) + 12).max().unwrap_or(0);
        let step = (f64::from(height) + zoom) / labels.len().max(1) as f64;
        let body = html! {
            @for (index, label) in labels.iter().enumerate() {
                text x=(left - 6) y=(format!("{:.1}", (index as f64 + 0.5) * step - zoom / 2.0 + 4.0))
                    text-anchor="end" font-family=(FONT) font-size="12" { (label) }
            }
            (self.element((left as i32, 0), (width, height))?)
        };
        Ok(Panel::new(title, left + width, height, body))
    }

    pub(crate) fn element(&self, (x, y): (i32, i32), (width, height): (u32, u32)) -> Result<Markup> {
        let source = self.address()?;
        Ok(html! {
            image x=(x) y=(y) width=(width) height=(height) preserveAspectRatio="none"
                image-rendering="optimizeSpeed" style="image-rendering:pixelated" href=(source) {}
        })
    }

    /// Returns the picture as an `img` element, for a page.
    pub fn image(&self, description: &str) -> Result<Markup> {
        Ok(html! { img src=(self.address()?) alt=(description); })
    }

    fn address(&self) -> Result<String> {
        Ok(format!("data:image/png;base64,{}", BASE64_STANDARD.encode(self.png()?)))
    }

    fn png(&self) -> Result<Vec<u8>> {
        let mut bytes = Vec::new();
        let mut encoder = png::Encoder::new(&mut bytes, self.0.ncols() as u32, self.0.nrows() as u32);
        encoder.set_color(png::ColorType::Rgb);
        let pixels: Vec<u8> = self.0.iter().flatten().copied().collect();
        let written = encoder.write_header().and_then(|mut writer| writer.write_image_data(&pixels));
        written.map_err(|error| Error::new(error.to_string()))?;
        Ok(bytes)
    }
}

/// Returns the first `count` entries along the first axis of `array`, or all if there are fewer.
pub fn first<T, D: Dimension>(array: ArrayView<T, D>, count: usize) -> ArrayView<T, D> {
    let count = count.min(array.len_of(ndarray::Axis(0)));
    array.slice_axis_move(ndarray::Axis(0), (..count).into())
}
