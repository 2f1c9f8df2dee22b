use antihebb_data::Result;
use antihebb_data::files::{Matrix, ReadOptions, Stream, read_matrix};
use antihebb_data::ndarray::{array, s};
use antihebb_rows::Rows;

use crate::{assert_refused, fixture, grid, options, saved, texts};

fn binned(width: f64) -> ReadOptions {
    options(|options| options.bin = Some(width))
}

fn table(text: &str, options: &ReadOptions) -> Result<Matrix> {
    saved(text, |path| read_matrix(path, options))
}

#[test]
fn an_nwb_table_of_units_is_counted_from_time_zero_with_its_silent_unit() {
    for (name, in_memory) in [(None, u64::MAX), (Some("units"), 0), (Some("/units/spike_times"), 0)] {
        let mut options = binned(0.1);
        options.var = name.map(String::from);
        options.in_memory = in_memory;
        let stream = Stream::open(&fixture("spikes.nwb"), &options, |_, _| {}).unwrap();
        assert_eq!(stream.is_in_memory(), in_memory > 0);
        assert_eq!(stream.names(), ["10", "11", "12", "13", "14"]);
        assert_eq!(stream.read(1..3).unwrap().into_f64().slice(s![.., ..4]), grid().slice(s![1.., ..]));
        assert_eq!(stream.read(0..3).unwrap().into_f64().sum(), 66.0);
    }
    let units = options(|options| options.var = Some("units".into()));
    assert_refused(read_matrix(&fixture("spikes.nwb"), &units), &["spike times", "File(Bin)"]);
    assert_refused(read_matrix(&fixture("spikes.nwb"), &binned(1e-10)), &["1e9 bins", "WiderBins"]);
}

#[test]
fn a_table_of_unit_and_time_is_counted_however_it_names_them() {
    let rows = |line: fn(&str, f64) -> String| {
        [("10", 0.3), ("9", 0.05), ("10", 0.39), ("9", -1.0), ("9", 0.1)].map(|(u, t)| line(u, t)).concat()
    };
    for text in [
        format!("unit,time\n{}", rows(|unit, time| format!("{unit},{time}\n"))),
        format!(
            "Spike time (ms),amplitude,cluster_id\n{}",
            rows(|unit, time| format!("{},1.5,{unit}\n", time * 1000.0))
        ),
        rows(|unit, time| format!("{time} {unit}\n")),
    ] {
        let found = table(&text, &binned(0.1)).unwrap();
        assert_eq!(found.description.names, ["9", "10"], "{text}");
        assert!(texts(&found.notes).contains("left out 1 spikes before time zero"));
        assert_eq!(found.values.into_f64(), array![[1.0, 0.0], [1.0, 0.0], [0.0, 0.0], [0.0, 2.0]]);
    }
    let unclear = "a,b,c\nx,0.5,1\ny,1.5,1\nx,0.7,2\n";
    let mut named = binned(1.0);
    assert_refused(table(unclear, &named), &["PivotSpikes"]);
    named.pivot = Some(vec!["a".into(), "b".into()]);
    assert_eq!(table(unclear, &named).unwrap().values.into_f64(), array![[2.0, 0.0], [0.0, 1.0]]);
    assert_refused(table("unit,time\n1,0.5\n2,nan\n1,0.6\n", &binned(1.0)), &["row 3", "time", "DropSpikes"]);
}
