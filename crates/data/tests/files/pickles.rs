use std::fs;
use std::path::Path;

use antihebb_data::Result;
use antihebb_data::files::{Inspection, ReadOptions, inspect, read_labels, read_matrix};
use proptest::prelude::*;

use crate::arrays::named;
use crate::{assert_refused, fixture, grid, saved, seeded};

/// A file in PyTorch's older format, whose object these instructions make.
fn pickled<T>(instructions: &[u8], read: impl FnOnce(&Path, &ReadOptions) -> Result<T>) -> Result<T> {
    let start =
        b"\x80\x02\x8a\x0a\x6c\xfc\x9c\x46\xf9\x20\x6a\xa8\x50\x19.\x80\x02M\xe9\x03.\x80\x02}.\x80\x02";
    saved([start, instructions, b".\x80\x02]."].concat(), |path| read(path, &named("")))
}

fn listed(instructions: &[u8]) -> Result<Inspection> {
    pickled(instructions, inspect)
}

#[test]
fn lists_are_labels_and_a_repeated_view_is_whole() {
    assert_eq!(read_labels(&fixture("tensors.pt"), 3, &named("words")).unwrap().0, ["é", "b", "é"]);
    assert_eq!(read_labels(&fixture("old.pth"), 3, &named("labels")).unwrap().0, ["2", "0", "2"]);
    let repeated = read_matrix(&fixture("tensors.pt"), &named("repeated")).unwrap().values.into_f64();
    assert_eq!(repeated, grid().row(0).broadcast((3, 4)).unwrap());
    assert_eq!(
        pickled(b"](K\x01J\xfe\xff\xff\xff\x8a\x01\xfde", read_matrix).unwrap().values.into_f64().sum(),
        -4.0
    );
}

#[test]
fn an_ordered_dict_of_python_2_is_a_list_of_pairs() {
    let found = listed(b"ccollections\nOrderedDict\n](](U\x01a]K\x07ae](U\x01b]K\x08aee\x85R").unwrap();
    assert_eq!(Vec::from_iter(found.entries.iter().map(|entry| entry.name.as_str())), ["a", "b"]);
}

#[test]
fn any_other_constructor_is_refused_by_name() {
    assert_refused(
        read_matrix(&fixture("module.pt"), &named("")),
        &["torch.nn.modules.linear.Linear", "state_dict"],
    );
    for call in [&b"cos\nsystem\n\x8c\x02ls\x85R"[..], b"\x8c\x02os\x8c\x06system\x93)R", b"(ios\nsystem\n"] {
        assert_refused(listed(call), &["os.system", "could run code"]);
    }
    assert_refused(listed(b"\x82\x01"), &["instruction 0x82"]);
    assert_refused(
        saved(b"\x80\x04]K\x01a.", |path| inspect(path, &named(""))),
        &["torch.save did not write"],
    );
}

#[test]
fn depth_and_size_are_bounded() {
    let deep = [&b"N"[..], &[0x85; 200_000]].concat();
    let circle = b"]q\x00h\x00a".to_vec();
    let doubling = [&b"Nq\x00"[..], &b"h\x00\x86q\x00".repeat(30)].concat();
    for instructions in [deep, circle, doubling] {
        assert_refused(listed(&instructions), &["too many or too deep"]);
    }
    assert_refused(listed(b"\x8d\xff\xff\xff\xff\xff\xff\xff\x7f"), &["damaged"]);
    assert_refused(listed(&[b'('; 9 << 20]), &["too many objects"]);
}

proptest! {
    #![proptest_config(seeded(1500))]

    #[test]
    fn changed_bytes_give_an_array_or_an_error_and_no_panic(
        file in 0..3usize,
        changes in prop::collection::vec((0.0..1.0f64, any::<u8>()), 1..4),
    ) {
        let (file, name) = [("old.pth", "view"), ("tensors.pt", "turned"), ("torch.pt", "")][file];
        let mut bytes = fs::read(fixture(file)).unwrap();
        let half = bytes.len() as f64 / 2.0;
        changes.iter().for_each(|&(share, byte)| bytes[(share * half) as usize] = byte);
        std::sync::LazyLock::force(&PANICS);
        drop(saved(bytes, |path| read_matrix(path, &named(name))));
        prop_assert!(!PANICS.lock().unwrap().contains(&std::thread::current().id()));
    }
}

/// The threads that have panicked, since the readers catch that.
static PANICS: std::sync::LazyLock<std::sync::Mutex<Vec<std::thread::ThreadId>>> =
    std::sync::LazyLock::new(|| {
        let earlier = std::panic::take_hook();
        std::panic::set_hook(Box::new(move |about| {
            PANICS.lock().unwrap().push(std::thread::current().id());
            earlier(about);
        }));
        std::sync::Mutex::default()
    });
