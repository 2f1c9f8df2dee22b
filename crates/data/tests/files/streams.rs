use std::fs;
use std::path::Path;

use antihebb_data::files::{ReadOptions, RowWriter, Stream, read_labels, read_matrix};
use antihebb_data::ndarray::{Array2, ArrayView2, Axis, s};
use antihebb_rows::Rows;
use proptest::prelude::*;

use crate::arrays::{GRIDS, named};
use crate::{assert_refused, fixture, grid, options, seeded, texts};

fn write(path: &Path, values: ArrayView2<f32>) {
    let mut writer = RowWriter::create(path, values.dim()).unwrap();
    for rows in values.axis_chunks_iter(Axis(0), 7) {
        writer.write(rows).unwrap();
    }
    writer.finish().unwrap();
}

fn numbers(rows: usize, units: usize) -> Array2<f32> {
    Array2::from_shape_fn((rows, units), |(row, unit)| {
        ((row * 7919 + unit * 104_729) % 1009) as f32 / 7.0 - 30.1
    })
}

/// With nothing held that could stay in its file.
fn open(path: &Path, options: &ReadOptions) -> antihebb_data::Result<Stream<'static>> {
    let mut options = options.clone();
    options.in_memory = 0;
    Stream::open(path, &options, |_, _| {})
}

fn all(stream: &Stream) -> Result<Array2<f64>, String> {
    stream
        .read(0..stream.dim().0)
        .map(|block| block.into_f64().into_owned())
        .map_err(|error| error.to_string())
}

#[test]
fn every_fixture_streams_what_it_holds_either_way_round() {
    let mut stayed = std::collections::BTreeSet::new();
    for (file, names) in GRIDS {
        for (name, transpose) in names.split(' ').flat_map(|name| [(name, false), (name, true)]) {
            let mut options = named(name);
            options.transpose = transpose;
            let whole = read_matrix(&fixture(file), &options).unwrap();
            let stream = open(&fixture(file), &options).unwrap();
            let expected = whole.values.clone().into_f64();
            let last = whole.dim().0 - 1;
            assert_eq!(
                stream.gather(&[last, 0, last]).unwrap().into_f64(),
                expected.select(Axis(0), &[last, 0, last])
            );
            if !stream.is_in_memory() {
                stayed.insert(file.rsplit('.').next().unwrap());
            }
            let streamed = stream.into_matrix().unwrap();
            assert_eq!(
                (streamed.values.into_f64(), streamed.description.names),
                (expected, whole.description.names),
                "{file} {name}"
            );
            assert_eq!(
                (streamed.description.sample_shape, streamed.sample_names),
                (whole.description.sample_shape, whole.sample_names),
                "{file}"
            );
        }
    }
    assert_eq!(
        Vec::from_iter(stayed),
        ["h5", "mat", "npy", "nwb", "parquet", "pt", "pth", "safetensors", "tif"]
    );
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn any_part_of_any_sharding_is_that_of_the_whole(
        shards in prop::collection::vec(2..40usize, 1..12),
        (units, format, transpose) in (6..12usize, 0..4usize, any::<bool>()),
        holes in prop::collection::vec((0..400usize, 0..6usize), 0..4),
        (is_lost, is_chosen) in (any::<bool>(), any::<bool>()),
        picks in prop::collection::vec(0..400usize, 2..30),
    ) {
        let (folder, ending) = (tempfile::tempdir().unwrap(), RowWriter::ENDINGS[format]);
        let (mut values, transpose) = (numbers(shards.iter().sum(), units), transpose && format < 2);
        let rows = values.nrows();
        // The first row stays, so that one does.
        holes.iter().for_each(|&(row, unit)| values[(1 + row % (rows - 1), unit)] = f32::NAN);
        if is_lost {
            values.column_mut(3).fill(f32::NAN);
        }
        let mut start = 0;
        for (number, length) in shards.iter().enumerate() {
            let part = values.slice(s![start..start + length, ..]);
            write(&folder.path().join(format!("part{number}.{ending}")), if transpose { part.reversed_axes() } else { part });
            start += length;
        }
        let options = options(|options| {
            (options.transpose, options.drop_invalid, options.skip_footer) = (transpose, true, Some(0));
            options.columns = if is_chosen { vec!["5".into(), "2-4".into()] } else { Vec::new() };
        });
        let mut columns = if is_chosen { vec![4, 1, 2, 3] } else { Vec::from_iter(0..units) };
        columns.retain(|column| !(is_lost && *column == 3));
        let values = values.select(Axis(1), &columns);
        let (kept, dropped): (Vec<_>, Vec<_>) = (0..rows).partition(|&row| values.row(row).iter().all(|x| x.is_finite()));
        let expected = values.select(Axis(0), &kept);

        let stream = open(folder.path(), &options).unwrap();
        prop_assert_eq!((stream.is_in_memory(), stream.dim(), stream.dropped()), (false, expected.dim(), &dropped[..]));
        let picks: Vec<_> = picks.iter().map(|pick| pick % kept.len()).collect();
        prop_assert_eq!(stream.gather(&picks).unwrap().into_f32(), expected.select(Axis(0), &picks));
        for pair in picks.windows(2) {
            let range = pair[0].min(pair[1])..pair[0].max(pair[1]) + 1;
            prop_assert_eq!(stream.read(range.clone()).unwrap().into_f32(), expected.slice(s![range, ..]));
        }
        let pattern = folder.path().join(format!("p*.{ending}"));
        prop_assert_eq!(read_matrix(&pattern, &options).unwrap().values.into_f32(), expected);
    }
}

/// Over 4 MiB, so that its head is not all of it.
fn long_table(change: impl Fn(usize, String) -> String) -> String {
    let row = |row: usize| {
        let units = numbers(1, 6)
            .map(|value| format!("{}", value + (row * 31 % 97) as f32))
            .into_iter()
            .collect::<Vec<_>>();
        change(
            row,
            format!(
                "s{row},{},{},{}\r\n",
                row as f64 / 10.0,
                units.join(","),
                ["left", "right"][row % 3 / 2]
            ),
        )
    };
    "A title\r\nname,time,c1,c2,c3,c4,c5,c6,label\r\n".to_owned() + &(0..60_000).map(row).collect::<String>()
}

#[test]
fn a_long_table_streams_as_it_reads_with_its_titles_comments_footer_and_faults() {
    let file = tempfile::NamedTempFile::new().unwrap();
    let text = long_table(|row, line| match row {
        51_000 => format!("# a comment\r\n\r\n,,\r\n{line}"),
        52_000 => line.replace("left", "\"le\nft\""),
        59_999 => line + "Mean,,1,1,1,1,1,1,",
        _ => line,
    });
    assert!(text.len() > 4 << 20);
    fs::write(&file, text).unwrap();
    let whole = read_matrix(file.path(), &named("")).unwrap();
    let stream = open(file.path(), &named("")).unwrap();
    assert!(!stream.is_in_memory() && whole.dim() == (60_000, 6) && texts(stream.notes()).contains("footer"));
    let streamed = stream.into_matrix().unwrap();
    assert!(
        (streamed.values, streamed.description.names, streamed.sample_names)
            == (whole.values, whole.description.names, whole.sample_names)
    );
    let mut column = named("label");
    let labels = read_labels(file.path(), 60_000, &column).unwrap().0;
    column.in_memory = 0;
    assert!(read_labels(file.path(), 60_000, &column).unwrap().0 == labels);

    fs::write(
        &file,
        long_table(|row, line| if row == 58_000 { "s,time,1,2,3,4,5,6,left\r\n".into() } else { line }),
    )
    .unwrap();
    let message = all(&open(file.path(), &named("")).unwrap()).unwrap_err();
    assert!(message.contains("row 58003 of the file, column 2 (\"time\")"), "{message}");
}

#[test]
fn an_unnamed_row_of_sums_is_refused_in_a_table_of_any_size() {
    let file = tempfile::NamedTempFile::new().unwrap();
    for rows in [50, 60_000] {
        let mut values = numbers(rows, 6).mapv(f64::from).abs();
        values.push_row(values.sum_axis(Axis(0)).view()).unwrap();
        let line = |row: &[f64]| row.iter().map(f64::to_string).collect::<Vec<_>>().join(",") + "\n";
        let lines: String = values.as_slice().unwrap().chunks(6).map(line).collect();
        fs::write(&file, format!("a,b,c,d,e,f\n{lines}")).unwrap();
        assert_refused(open(file.path(), &named("")), &["sum", "SkipFooter"]);
        let without_footer = options(|options| options.skip_footer = Some(1));
        assert_eq!(open(file.path(), &without_footer).unwrap().dim(), (rows, 6));
    }
}

#[test]
fn shards_are_matched_by_name_and_one_with_other_columns_is_named() {
    let folder = tempfile::tempdir().unwrap();
    let save = |name: &str, text: &str| fs::write(folder.path().join(name), text).unwrap();
    save("part10.csv", "d,c,b,a,label\n11,10,9,8,x\n");
    save("part9.csv", "a,b,c,d,label\n0,1,2,3,x\n4,5,6,7,y\n");
    save("_SUCCESS", "");
    save("notes.txt", "");
    let found = read_matrix(folder.path(), &named("")).unwrap();
    assert!(
        texts(&found.notes).contains("\"part9.csv\" to \"part10.csv\"skipped \"notes.txt\""),
        "{:?}",
        found.notes
    );
    assert_eq!(found.values.into_f64(), grid());
    assert_eq!(read_labels(folder.path(), 3, &named("label")).unwrap().0, ["x", "y", "x"]);
    for (text, words) in
        [("a,b,c,d,e,label\n1,2,3,4,5,x\n", "has \"e\""), ("a,b,c,label\n1,2,3,x\n", "lacks \"d\"")]
    {
        save("part11.csv", text);
        assert_refused(read_matrix(folder.path(), &named("")), &["part11.csv", "other columns", words]);
    }
    for (name, units) in [("a.npy", 4), ("b.npy", 5)].iter() {
        write(&folder.path().join(name), numbers(3, *units).view());
    }
    assert_refused(read_matrix(&folder.path().join("*.npy"), &named("")), &["b.npy", "[5] and not [4]"]);
    assert_refused(read_matrix(&folder.path().join("*.h5"), &named("")), &["*.h5", "none matches"]);
}

#[test]
fn a_file_that_changes_or_is_cut_once_it_is_open_is_named() {
    let folder = tempfile::tempdir().unwrap();
    for (ending, is_cut) in
        RowWriter::ENDINGS.into_iter().flat_map(|ending| [(ending, false), (ending, true)])
    {
        let path = folder.path().join(format!("codes.{ending}"));
        write(&path, numbers(500, 8).view());
        let stream = open(&path, &named("")).unwrap();
        let file = fs::File::options().write(true).open(&path).unwrap();
        match is_cut {
            true => file.set_len(1000).unwrap(),
            false => file.set_modified(std::time::UNIX_EPOCH).unwrap(),
        }
        let message = all(&stream).unwrap_err();
        assert!(message.contains(&format!("codes.{ending}: the file changed or was cut")), "{message}");
    }
}

#[test]
fn the_limit_holds_for_what_is_held_and_an_unfinished_file_is_not_left() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("codes.npy");
    let mut writer = RowWriter::create(&path, (500, 8)).unwrap();
    writer.write(numbers(499, 8).view()).unwrap();
    assert_refused(writer.finish(), &["1 samples are missing"]);
    assert_eq!(folder.path().read_dir().unwrap().count(), 0);
    write(&path, numbers(500, 8).view());
    let stream = Stream::open(&path, &options(|options| options.max_size = 1000), |_, _| {}).unwrap();
    assert!(all(&stream).is_ok() && !stream.fits());
    assert_refused(stream.into_matrix(), &["codes.npy", "SizeLimit"]);
}
