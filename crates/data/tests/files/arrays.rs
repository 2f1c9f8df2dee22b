use std::fs;

use antihebb_data::Result;
use antihebb_data::files::{Matrix, ReadOptions, inspect, read_labels, read_matrix, read_pictures};
use antihebb_data::ndarray::{Array3, Axis};
use proptest::prelude::*;

use crate::{assert_refused, fixture, grid, options, saved, seeded};

/// Every one of these holds the grid.
pub(crate) const GRIDS: [(&str, &str); 32] = [
    ("torch.pt", ""),
    ("state.pt", "weight"),
    (
        "tensors.pt",
        "view float16 bfloat16 float32 float64 int8 uint8 int16 uint16 int32 int64 turned parameter nested.list.1.0",
    ),
    ("old.pth", "view float16 bfloat16 int64 turned parameter nested.list.1.0"),
    ("snappy.parquet", ""),
    ("zstd.parquet", ""),
    ("gzip.parquet", ""),
    ("lz4.parquet", ""),
    ("lists.parquet", ""),
    ("table.feather", ""),
    ("spikes.nwb", "Voltage acquisition/Voltage acquisition/Voltage/data"),
    ("grid.npy", ""),
    ("grid.npy.gz", ""),
    ("types.npz", "i1 u1 li2 bu2 bi4 lu4 li8 bu8 lf2 bf2 bf4 lf8 lf16 fortran cube"),
    ("v4.mat", "grid sparse"),
    ("v5.mat", "grid sparse whole cube db.inner.grid"),
    ("v7.mat", "grid sparse whole cube db.inner.grid"),
    ("v73.mat", "grid sparse cube db.grid"),
    ("data.h5", "run/grid /run/grid half"),
    ("model.safetensors", "grid brain"),
    ("book.xlsx", "pandas"),
    ("book.xlsx", "offset"),
    ("book.xls", ""),
    ("awkward.h5", "roomy real/grid alias/grid series/data"),
    ("csr.npz", ""),
    ("csc.npz", ""),
    ("coo.npz", ""),
    ("dense.mtx", ""),
    ("records.json", ""),
    ("int16.tif", ""),
    ("imagej.tif", ""),
    ("sparse.mtx", ""),
];

pub(crate) fn named(name: &str) -> ReadOptions {
    options(|options| options.var = Some(name.to_owned()).filter(|name| !name.is_empty()))
}

fn read(file: &str, name: &str) -> Result<Matrix> {
    read_matrix(&fixture(file), &named(name))
}

#[test]
fn every_format_type_and_order_gives_the_same_numbers() {
    for (file, names) in GRIDS {
        for name in names.split(' ') {
            assert_eq!(read(file, name).unwrap().values.into_f64(), grid(), "{file} {name}");
        }
    }
    for file in ["odd.npz", "v7.mat", "data.h5"] {
        assert_eq!(read(file, "bits").unwrap().values.into_f64(), grid().mapv(|x| f64::from(x > 5.0)));
        assert_eq!(read_labels(&fixture(file), 3, &named("words")).unwrap().0, ["é", "b", "é"]);
    }
    for file in ["snappy.parquet", "table.feather"] {
        let table = read(file, "").unwrap();
        assert_eq!(
            [table.description.names, table.sample_names],
            [&["a", "b", "c", "d"][..], &["30", "10", "20"]]
        );
        let mut kind = named("kind");
        kind.sample_names = ["10", "20", "30"].map(String::from).into();
        assert_eq!(read_labels(&fixture(file), 3, &kind).unwrap().0, ["b", "é", "é"]);
    }
    assert_eq!(read("lists.parquet", "").unwrap().description.names, ["x_0", "x_1", "z_0", "z_1"]);
    assert_eq!(read("v7.mat", "cells.ny").unwrap().values.into_f64().column(0), grid().column(1));
    assert_eq!(read("awkward.h5", "real/lzf").unwrap().values.into_f64().row(149), grid().row(2));
    assert_eq!(read("pages.tif", "").unwrap().description.sample_shape, [3, 4]);
    let transposed = read_matrix(&fixture("grid.npy"), &options(|options| options.transpose = true));
    assert_eq!(transposed.unwrap().values.into_f64(), grid().t());
}

#[test]
fn what_cannot_be_read_is_named_with_its_remedy() {
    assert_refused(read("v7.mat", ""), &["File(Array", "db.inner.grid (3 x 4 float64)", "note"]);
    assert_refused(read("v7.mat", "gird"), &["\"gird\"", "grid (3 x 4"]);
    assert_refused(read("v7.mat", "complex"), &["complex", "real parts"]);
    assert_refused(read("odd.npz", "complex"), &["complex"]);
    assert_refused(read("odd.npz", "objects"), &["pickled", "numpy.save"]);
    assert_refused(read("odd.npz", "records"), &["structured"]);
    assert_refused(read("odd.npz", "words"), &["text"]);
    assert_refused(read("odd.npz", "holes"), &["row 1, column 2", "NaN", "DropRows"]);
    assert_refused(read("awkward.h5", "virtual"), &["virtual data set"]);
    assert_refused(read("awkward.h5", "far"), &["link", "b.h5"]);
    assert_refused(read("formulas.xlsx", ""), &["row 2, column 2", "formula"]);
    let jpeg = fs::read(fixture("pictures/e.jpg")).unwrap();
    assert_refused(saved(&jpeg[..jpeg.len() - 9], |path| read_matrix(path, &named(""))), &["cut off"]);
    assert_refused(read("absent.npy", ""), &["absent.npy"]);
    assert_eq!(inspect(&fixture("data.h5"), &named("")).unwrap().entries.len(), 4);
}

#[test]
fn sizes_are_checked_before_anything_is_allocated() {
    let header = |shape: &str| {
        let text = format!("{{'descr': '<f8', 'fortran_order': False, 'shape': {shape}}}\n");
        [b"\x93NUMPY\x01\x00", &(text.len() as u16).to_le_bytes()[..], text.as_bytes(), &[0; 64]].concat()
    };
    for shape in ["(9L, 1L)", "(1000000, 1000000)", "(18446744073709551615, 18446744073709551615)"] {
        assert_refused(saved(header(shape), |path| read_matrix(path, &named(""))), &["cut off"]);
    }
    for (file, names) in GRIDS {
        let mut small = named(names.split(' ').next().unwrap());
        small.max_size = 40;
        assert_refused(read_matrix(&fixture(file), &small), &["SizeLimit"]);
    }
}

#[test]
fn pictures_of_every_kind_and_stacks_either_way_round_are_grey_levels() {
    let (pictures, _) = read_pictures(&fixture("pictures"), &named("")).unwrap();
    assert_eq!(pictures.len(), 5);
    for picture in pictures {
        assert!((picture.mapv(f64::from) * 255.0 - grid() * 20.0).abs().iter().all(|error| *error < 1.5));
    }
    let stack =
        Array3::from_shape_fn((2, 5, 5), |(picture, row, column)| (100 * picture + 10 * row + column) as f32);
    for axes in [[0, 1, 2], [1, 2, 0]] {
        let read = saved("", |path| {
            antihebb_data::npy::write(path, stack.view().permuted_axes(axes).into_dyn()).unwrap();
            read_pictures(path, &named("")).unwrap().0
        });
        assert_eq!((read.len(), read[1].view()), (2, stack.index_axis(Axis(0), 1)));
    }
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn a_cut_off_file_gives_an_error_or_the_whole_array(file in 0..GRIDS.len(), share in 0.0..1.0f64) {
        // Text that is cut in its last number is still whole.
        prop_assume!(!GRIDS[file].0.ends_with("mtx") || share < 0.9);
        let ((file, names), bytes) = (GRIDS[file], fs::read(fixture(GRIDS[file].0)).unwrap());
        let name = named(names.split(' ').next().unwrap());
        if let Ok(matrix) = saved(&bytes[..(share * bytes.len() as f64) as usize], |path| read_matrix(path, &name)) {
            prop_assert_eq!(matrix.values.into_f64(), grid(), "{}", file);
        }
    }

    #[test]
    fn a_changed_byte_in_a_compressed_file_never_changes_the_numbers(file in 0..3usize, share in 0.0..1.0f64, flip in 1..=255u8) {
        let (file, name) = [("grid.npy.gz", ""), ("types.npz", "lf8"), ("v7.mat", "grid")][file];
        let mut bytes = fs::read(fixture(file)).unwrap();
        let place = (share * bytes.len() as f64) as usize;
        bytes[place] ^= flip;
        if let Ok(matrix) = saved(bytes, |path| read_matrix(path, &named(name))) {
            prop_assert_eq!(matrix.values.into_f64(), grid());
        }
    }
}
