use antihebb_data::Result;
use antihebb_data::files::{Decimal, Matrix, ReadOptions, read_labels, read_matrix};
use antihebb_data::ndarray::{Array2, array};
use antihebb_rows::FileHint;
use proptest::prelude::*;

use crate::{assert_refused, options, saved, seeded};

pub(crate) fn read_with(content: impl AsRef<[u8]>, change: impl FnOnce(&mut ReadOptions)) -> Result<Matrix> {
    saved(content, |path| read_matrix(path, &options(change)))
}

pub(crate) fn read(content: impl AsRef<[u8]>) -> Result<Matrix> {
    read_with(content, |_| {})
}

#[test]
fn tables_as_people_save_them_give_the_clean_numbers() {
    let utf16 =
        |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect::<Vec<u8>>();
    let texts = [
        "0.5,-2.0\n1500.25,0.0\n7.0,0.125",
        "a,b\r\n0.5,-2\r\n1500.25,0\r\n7,0.125\r\n",
        "\u{feff}a;b;\r0,5;-2;\r1.500,25;0;\r7;0,125;\r",
        "sep=|\na|b\n0.5|−2\n1,500.25|0\n7|0.125\n",
        "  5e-1   -2\n1.50025D+03 \t 0\n\n   7  .125  \n",
        "0,5 -2\n1500,25 0\n7 0,125\n",
        ",0,1\n0,0.5,-2.0\n1,1500.25,0.0\n2,7.0,0.125\n",
        "0,1\n0.5,-2.0\n1500.25,0.0\n7.0,0.125\n",
        ",Unnamed: 0,a,b\n0,0,0.5,-2\n1,4,1500.25,0\n2,9,7,0.125\n",
        "\"V 1\" \"V 2\"\n\"1\" 0.5 -2\n\"2\" 1500.25 0\n\"3\" 7 0.125\n",
        "\"\",\"a\",\"b\"\n\"x\",\"0,5\",\"-2\"\n\"y\",\"1500,25\",\"0\"\n\"z\",\"7\",\"0,125\"\n",
        "Recording of 2024,,\n# it's \"raw\n,,\ntime,a,b\n0.1,0.5,-2\n0.2,1500.25,0\n,,\n0.3,7,0.125\n% end\n",
        "\"first\nunit\",b\n0.5,-2\n1500.25,0\n7,0.125\n",
        "P1 P2\n0.5 -2\n1500.25 0\n7 0.125\n",
    ];
    let encoded = [
        utf16("\u{feff}µ\tb\n0.5\t-2\n1500.25\t0\n7\t0.125", u16::to_le_bytes),
        utf16("\u{feff}0.5\t-2\n1500.25\t0\n7\t0.125", u16::to_be_bytes),
        b"\xb5V;b\n0.5;-2\n1500.25;0\n7;0.125".to_vec(),
    ];
    for content in texts.map(Vec::from).into_iter().chain(encoded) {
        let matrix =
            read(&content).unwrap_or_else(|error| panic!("{error}: {}", String::from_utf8_lossy(&content)));
        assert_eq!(
            matrix.values.into_f64(),
            array![[0.5, -2.0], [1500.25, 0.0], [7.0, 0.125]],
            "{}",
            String::from_utf8_lossy(&content)
        );
    }
    let unmarked = utf16("0.5\t-2\n1500.25\t0\n", u16::to_be_bytes);
    assert_refused(read(&unmarked), &["File(Encoding)"]);
    assert_eq!(
        read_with(unmarked, |options| options.encoding = Some("utf-16be".into())).unwrap().dim(),
        (2, 2)
    );
    assert_eq!(read("0,05\n2\n1,5\n").unwrap().values.into_f64(), array![[0.05], [2.0], [1.5]]);
    assert_eq!(read("0\n0.5\n0\n").unwrap().dim(), (3, 1));
    assert_eq!(read("0,0,0\n0.5,0.25,1.5\n0.1,0.2,0.3\n1.5,2.5,3.5\n").unwrap().dim(), (4, 3));
    assert_eq!(read("3,5\n2,25\n").unwrap().notes[0].hint, Some(FileHint::DecimalComma.into()));
}

#[test]
fn what_is_in_doubt_names_the_flag_that_settles_it() {
    let counts = "0,1,2\n3,0,1\n1,1,0\n";
    assert_refused(read(counts), &["File(Header)"]);
    assert_eq!(read_with(counts, |options| options.header = Some(true)).unwrap().dim(), (2, 3));
    assert_eq!(read_with(counts, |options| options.header = Some(false)).unwrap().dim(), (3, 3));
    assert_refused(read("450,500\n0.5,0.1\n0.2,0.3\n0.7,0.6\n"), &["Header"]);
    assert_refused(read("0.5,O.2,0.1\n0.2,0.3,0.4\n0.7,0.6,0.1\n"), &["line 1"]);

    let numbered = "1,0.5\n2,0.1\n3,0.2\n4,0.9\n5,0.3\n";
    assert_refused(read(numbered), &["File(Index)"]);
    assert_eq!(read_with(numbered, |options| options.index = Some(true)).unwrap().dim(), (5, 1));

    let grouped = "1,234;5\n7;8\n";
    assert_refused(read(grouped), &["1,234", "File(Decimal)"]);
    assert_eq!(
        read_with(grouped, |options| options.decimal = Some(Decimal::Point)).unwrap().values.into_f64()
            [(0, 0)],
        1234.0
    );

    let spoilt = "a,b,c\n0.5,0.1,3 mV\n0.2,0.3,4 mV\n";
    assert_refused(read(spoilt), &["\"c\"", "SkipColumn(3)"]);
    assert_eq!(
        read_with(spoilt, |options| options.skip_columns = vec!["c".into()]).unwrap().description.names,
        ["a", "b"]
    );
}

#[test]
fn a_bad_cell_is_placed_by_row_and_column_or_dropped_on_request() {
    let faults = [
        ("0.4,", "is empty"),
        ("NaN,0.4", "NaN"),
        ("0.4,inf", "inf"),
        ("#N/A,0.4", "#N/A"),
        ("0.4", "ragged"),
        ("0.4,1,2", "ragged"),
        ("a,b", "\"a\""),
    ];
    for (row, word) in faults {
        let text = format!("a,b\n\n0.5,0.1\n{row}\n0.2,0.3\n0.7,0.6\n");
        assert_refused(read(&text), &["row 4", word, "DropRows"]);
        let matrix = read_with(&text, |options| options.drop_invalid = true).unwrap();
        assert_eq!((matrix.dim(), &matrix.dropped[..]), ((3, 2), &[1][..]));
    }
    assert_refused(read("a,b\n"), &["no numbers"]);
    assert_refused(read(""), &["empty"]);
}

#[test]
fn labels_are_numbers_or_words_in_a_row_or_a_column() {
    let labels =
        |text: &str| saved(text, |path| read_labels(path, 3, &options(|_| {}))).map(|(labels, _)| labels);
    for text in ["1\n0\n1\n", "1.0 0.0 1e0", "label\n1\n0\n1", "0\n1\n0\n1\n", ",0\n0,1\n1,0\n2,1\n"] {
        assert_eq!(labels(text).unwrap(), ["1", "0", "1"], "{text}");
    }
    for text in ["a cat\nb\na cat\n", "a cat,b,a cat", "kind\na cat\nb\na cat"] {
        assert_eq!(labels(text).unwrap(), ["a cat", "b", "a cat"], "{text}");
    }
    for text in ["My study\nexported today\n\nlabel\na\nb\na\n", "label,Remarks\na,moved\nb,\na,\n"] {
        assert_eq!(labels(text).unwrap(), ["a", "b", "a"], "{text}");
    }
    assert_eq!(labels("e\u{301}\nb\né\n").unwrap(), ["é", "b", "é"]);
    assert_refused(labels("1\n0.5\n1\n"), &["0.5", "whole"]);
    assert_refused(labels("1\n0\n1\n0\n"), &["4 labels", "3 samples"]);
}

proptest! {
    #![proptest_config(seeded(500))]

    #[test]
    fn any_dialect_reads_back_exactly(
        values in prop::collection::vec(prop_oneof![Just(0.0), -1e6..1e6f64], 24),
        columns in prop::sample::select(vec![2, 3, 6]),
        delimiter in prop::sample::select(vec![",", ";", "\t", "  "]),
        end in prop::sample::select(vec!["\n", "\r\n", "\r"]),
        [comma, header, index, title] in any::<[bool; 4]>(),
    ) {
        let table = Array2::from_shape_vec((24 / columns, columns), values).unwrap();
        let cell = |value: &f64| format!("{value:?}").replace('.', if comma && delimiter != "," { "," } else { "." });
        let line = |name: String, cells: Vec<String>| index.then_some(name).into_iter().chain(cells).collect::<Vec<_>>().join(delimiter);
        let mut lines: Vec<String> = title.then(|| "Rates".into()).into_iter().collect();
        lines.extend(header.then(|| line("name".into(), (0..columns).map(|unit| format!("u{unit}")).collect())));
        lines.extend(table.rows().into_iter().zip(0..).map(|(row, n)| line(format!("s{n}"), row.iter().map(cell).collect())));
        prop_assert_eq!(read(lines.join(end)).unwrap().values.into_f64(), table);
    }
}
