use antihebb_data::files::{LineRole, Role, inspect, read_labels, read_matrix};
use antihebb_data::ndarray::{Array2, Axis, array};
use antihebb_rows::Rows;
use proptest::prelude::*;
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::tables::{read, read_with};
use crate::{assert_refused, options, saved, seeded};

fn list(items: &str) -> Vec<String> {
    items.split(',').map(String::from).collect()
}

/// Twelve rows below `header`, each made by `row` from its number and two rates.
fn table(header: &str, row: impl Fn(usize, &str) -> String) -> String {
    let rates = |n: usize| format!("{}.25,{}.5", n * 7 % 5, n * 5 % 11);
    (0..12).fold(format!("{header}\n"), |text, n| text + &row(n, &rates(n)) + "\n")
}

#[test]
fn every_column_and_row_is_given_its_role() {
    let text = table("Rig 2\nSubject,u1,u2,Elapsed [ms],stim_angle,pupil\n,Hz,Hz,ms,deg,mm", |n, rates| {
        format!("m{},{rates},{},{},{}.1", n / 6, n * n, n % 2 * 45, n * 3 % 7)
    }) + "Average,1.5,2.5,,,\n";
    let found = saved(text, |path| inspect(path, &options(|own| own.skip_columns = list("pupil"))));
    let array = found.unwrap().samples.unwrap();
    let roles: Vec<_> = array.columns().iter().map(|column| column.role).collect();
    assert_eq!(roles, [Role::Id, Role::Unit, Role::Unit, Role::Time, Role::Label, Role::Metadata]);
    let lines: Vec<_> = array.lines().iter().map(|line| (line.number, line.role)).collect();
    assert_eq!(
        lines,
        [(1, LineRole::Title), (2, LineRole::Header), (3, LineRole::Units), (16, LineRole::Footer)]
    );
    assert_eq!(array.dim(), (12, 2));
}

#[test]
fn a_plain_table_loses_nothing_and_a_clean_one_has_no_note() {
    for header in ["a,b,c", "x,y,z", "trial1,trial2,trial3", "V1,V4,MT", "cell_a,spike_count,rate"] {
        let matrix = read(table(header, |n, rates| format!("{rates},{}.5", n * n))).unwrap();
        assert_eq!((matrix.dim(), matrix.notes), ((12, 3), vec![]), "{header}");
    }
    assert_refused(
        read(table("a,b,c", |n, rates| format!("{rates},{}.5", 2 * n))),
        &["\"c\"", "KeepColumn(3)"],
    );
    assert_eq!(read(table("time", |n, _| format!("{n}.5"))).unwrap().dim(), (12, 1));
}

#[test]
fn what_is_not_sure_names_its_column_and_the_flag() {
    let counter = table("a,b,q", |n, rates| format!("{rates},{n}"));
    assert_refused(read(&counter), &["\"q\"", "SkipOrKeepColumn(3)"]);
    assert_eq!(read_with(&counter, |own| own.keep_columns = list("q")).unwrap().dim(), (12, 3));
    assert_refused(
        read(table("a,b,speed", |n, rates| format!("{rates},{}.5", n % 5))),
        &["speed", "File(Skip"],
    );
    let summed = table("a,b", |_, rates| rates.into()) + "25,61\n";
    assert_refused(read(&summed), &["row 14", "sums", "SkipFooter(1)"]);
    assert_eq!(read_with(&summed, |own| own.skip_footer = Some(0)).unwrap().dim(), (13, 2));
    assert_refused(read(table("310,95,1200", |n, _| format!("{},{},{}", n % 3, n % 4, n % 2))), &["Header"]);
    let again = table("time,a,b", |n, rates| {
        format!("{},{rates}", if n == 5 { "pause".into() } else { n.to_string() })
    });
    assert_refused(read(again), &["row 7", "pause", "DropRows"]);
}

#[test]
fn columns_are_chosen_by_name_number_range_or_pattern_in_arrays_too() {
    let text = "a1,b1,a2,b-2\n1.5,2.5,3.5,4.5\n";
    for (columns, names) in [
        ("a*", "a1,a2"),
        ("2-3", "b1,a2"),
        ("b1:", "b1,a2,b-2"),
        ("b-2,1", "b-2,a1"),
        ("?1", "a1,b1"),
        ("a1-a2", "a1,b1,a2"),
    ] {
        assert_eq!(
            read_with(text, |own| own.columns = list(columns)).unwrap().description.names,
            list(names)
        );
    }
    assert_refused(read_with(text, |own| own.columns = list("c*")), &["\"c*\"", "1 to 4"]);
    let holes = "[[1, null, 3, 4], [5, null, 7, NaN], [9, null, 1, 2]]";
    assert_eq!(
        read_with(holes, |own| own.columns = list("3,1")).unwrap().values.into_f64().row(1),
        array![7.0, 5.0]
    );
    let dropped = read_with(holes, |own| own.drop_invalid = true).unwrap();
    assert_eq!(dropped.values.into_f64(), array![[1.0, 3.0, 4.0], [9.0, 1.0, 2.0]]);
}

#[test]
fn names_travel_with_units_and_samples() {
    let like = |names: &str| read_with("b,c,a\n1.5,2.5,3.5\n", |own| own.units = list(names));
    assert_eq!(like("a,b,c").unwrap().values.into_f64(), array![[3.5, 1.5, 2.5]]);
    assert_refused(like("a,b,d"), &["\"d\"", "ByPosition"]);
    let turned = read_with("cell,f1,f2,f3\ntime,0.1,0.2,0.4\nx,1.5,0.5,2.5\nz,3.5,0.5,1.5\n", |own| {
        own.transpose = true
    });
    assert_eq!(turned.unwrap().description.names, ["x", "z"]);
    let wanted = options(|own| own.sample_names = list("s2,s3,s1"));
    assert_eq!(
        saved("id,kind\ns1,a\ns2,b\ns3,c\n", |path| read_labels(path, 3, &wanted)).unwrap().0,
        ["b", "c", "a"]
    );
}

#[test]
fn a_long_table_is_recognised_and_pivoted_with_its_labels() {
    let text = "t,name,stimulus,dff\n0.2,p,on,1.5\n0.2,q,on,2.5\n0.1,q,off,3.5\n0.1,p,off,4.5\n0.3,p,on,5.5\n0.3,q,on,6.5\n";
    let text = &text.replacen("t,", "time,", 1);
    assert_refused(read(text), &["long table", "PivotBy", "name,time,stimulus,dff"]);
    for columns in [vec![], list("name,time,dff")] {
        let mut options = options(|own| own.pivot = Some(columns));
        let matrix = saved(text, |path| read_matrix(path, &options)).unwrap();
        assert_eq!(
            (matrix.description.names, matrix.values.into_f64()),
            (list("p,q"), array![[4.5, 3.5], [1.5, 2.5], [5.5, 6.5]])
        );
        options.var = Some("stimulus".into());
        assert_eq!(saved(text, |path| read_labels(path, 3, &options)).unwrap().0, ["off", "on", "on"]);
    }
    assert_refused(read_with(text, |own| own.pivot = Some(list("name,stimulus,dff"))), &["several values"]);
}

#[test]
fn tables_in_other_dress_are_read() {
    for text in [
        "```\n| a | b |\n|---|--:|\n| 0.5 | 2 |\n| 1.5 | 4 |\n```\n",
        "# a,b\n0.5,2\n1.5,4\n",
        r#"{"a": [0.5, 1.5], "b": [2, 4]}"#,
        r#"{"a": {"0": 0.5, "1": 1.5}, "b": {"0": 2, "1": 4}}"#,
        r#"{"columns": ["a", "b"], "index": [0, 1], "data": [[0.5, 2], [1.5, 4]]}"#,
        "{\"a\": 0.5, \"b\": 2}\n{\"b\": 4, \"a\": 1.5}\n",
    ] {
        let matrix = read(text).unwrap_or_else(|error| panic!("{error}: {text}"));
        assert_eq!(
            (matrix.description.names, matrix.values.into_f64()),
            (list("a,b"), array![[0.5, 2.0], [1.5, 4.0]]),
            "{text}"
        );
    }
    assert_eq!(read(r#"[["0.5", "2"], ["1.5", "4"]]"#).unwrap().dim(), (2, 2));
    let unclocked = table("time,a,b", |n, rates| {
        format!("{},{rates}", if n == 0 { "NaN".into() } else { n.to_string() })
    });
    assert_eq!(read(unclocked).unwrap().dim(), (12, 2));
    assert_refused(read("[[1, 2], [3]]"), &["ragged"]);
    for header in ["0,1,2\n", ",0,1\n", "time,12,47\n"] {
        assert_refused(read(header), &["header"]);
    }
}

/// A clean table, and the text of it with columns and rows that are no part of it.
fn decorated(rng: &mut ChaCha8Rng) -> (Array2<f64>, String) {
    let rows = rng.random_range(12..60);
    let units = rng.random_range(2..7);
    let are_counts = rng.random_bool(0.3);
    let value = |_| {
        if are_counts { rng.random_range(0..9).into() } else { f64::from(rng.random_range(1..99_999)) / 1e3 }
    };
    let clean = Array2::from_shape_fn((rows, units), value);
    let pick = |rng: &mut ChaCha8Rng, items: &str| {
        (*items.split('|').collect::<Vec<_>>().choose(rng).unwrap()).to_owned()
    };
    let stem = pick(rng, "u|cell_|ROI |C|");
    let status = pick(rng, "accepted|Hz|a.u.|V1|number");
    let statistics = [
        ("Mean", clean.mean_axis(Axis(0)).unwrap()),
        ("sd", clean.std_axis(Axis(0), 1.0)),
        ("TOTAL", clean.sum_axis(Axis(0))),
    ];
    let footers = &statistics[rng.random_range(0..3)..][..rng.random_range(0..2)];
    // Each is its name, its cell in a second header, and its other cells.
    let unit = |unit: usize| {
        let name =
            if stem.is_empty() { char::from(b'a' + unit as u8).into() } else { format!("{stem}{unit}") };
        let second = if status == "number" { (400 + 37 * unit).to_string() } else { status.clone() };
        let cells = clean.column(unit).into_iter().chain(footers.iter().map(|footer| &footer.1[unit]));
        (name, second, cells.map(f64::to_string).collect::<Vec<_>>())
    };
    let mut columns: Vec<_> = (0..units).map(unit).collect();
    for _ in 0..rng.random_range(0..4) {
        let kind = rng.random_range(0..6);
        let start = rng.random_range(0..2);
        let name = pick(
            rng,
            [
                "time|Time (s)|t|timestamp|time_ms|Seconds|frameTime",
                "frame|FrameNo|idx||Unnamed: 0|#|sample_id|whatever",
                "trial|trial_id|Session|mouse",
                "label|Condition|class|orientation",
                "file|who|date",
                "speed|pupil size|reaction_time",
            ][kind],
        );
        let mut cell = |row: usize| match kind {
            0 => format!("{:.3}", 0.1 * (row + row / 30) as f64 + rng.random_range(0.0..0.02)),
            1 => (row + start).to_string(),
            2 => (row / 5 + 100 * start).to_string(),
            3 => (rng.random_range(0..3) * 45).to_string(),
            4 => format!("s{row}"),
            _ => format!("{:.2}", rng.random_range(0.0..9.0)),
        };
        let mut cells: Vec<_> = (0..rows).map(&mut cell).collect();
        let is_named = rng.random_bool(0.7);
        cells.extend(footers.iter().map(|footer| if is_named { footer.0 } else { "" }.to_owned()));
        columns.insert(rng.random_range(0..=columns.len()), (name, String::new(), cells));
    }
    let mark = pick(rng, ",|;|\t");
    type Column = (String, String, Vec<String>);
    let line =
        |cell: &dyn Fn(&Column) -> &str| columns.iter().map(cell).collect::<Vec<_>>().join(&mark) + "\n";
    let mut text = pick(rng, "||Exported traces\n\n") + &line(&|column| &column.0);
    if rng.random_bool(0.3) {
        text += &line(&|column| &column.1);
    }
    text.extend((0..rows + footers.len()).map(|row| line(&|column| &column.2[row])));
    (clean, text + &pick(rng, "|||\nSaved by the rig\n"))
}

proptest! {
    #![proptest_config(seeded(4))]

    #[test]
    fn a_decorated_table_gives_the_clean_one_or_gives_a_hint(seed in any::<u64>()) {
        let (mut rng, mut refused) = (ChaCha8Rng::seed_from_u64(seed), 0);
        for _ in 0..1000 {
            let (clean, text) = decorated(&mut rng);
            match read(&text) {
                Ok(matrix) => prop_assert!(matrix.values.into_f64() == clean, "{:?}\n{}", matrix.notes, text),
                Err(error) => {
                    prop_assert!(error.hint().is_some(), "{}\n{}", error, text);
                    refused += 1;
                }
            }
        }
        prop_assert!(refused < 450, "{} of 1000 were refused", refused);
    }
}
