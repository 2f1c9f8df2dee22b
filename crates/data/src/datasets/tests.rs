//! The search, on a one-file data set and servers on loopback.

use std::fs;
use std::io::{BufRead, BufReader, Write};
use std::net::TcpListener;
use std::path::Path;
use std::time::Duration;

use flate2::write::GzEncoder;

use super::catalogue::{CatalogueEntry, KnownFile};
use super::{DatasetEvent, Sources, mnist_excerpt, search};

const NAME: &str = "toy-idx1-ubyte";

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

/// The file's content if it was found, and the warnings.
fn find(sources: &Sources) -> (Option<Vec<u8>>, String) {
    find_in(None, sources)
}

fn find_in(archive: Option<&'static str>, sources: &Sources) -> (Option<Vec<u8>>, String) {
    // The hash is the example of FIPS 180-2.
    let sha256 = "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad";
    let entry = CatalogueEntry {
        name: "toy",
        other_folders: &["Toy/raw"],
        files: vec![KnownFile { name: NAME, size: 3, sha256 }],
        mirrors: &[""],
        archive,
    };
    let mut warnings = String::new();
    let found = search::find(&entry, sources, &mut |event| {
        if let DatasetEvent::Warning(warning) = event {
            warnings += &format!("{warning}\n");
        }
    });
    (found.ok().map(|found| fs::read(&found.paths[0]).unwrap()), warnings)
}

fn archive(content: &[u8]) -> Vec<u8> {
    let mut archive = tar::Builder::new(Vec::new());
    let mut header = tar::Header::new_gnu();
    header.set_size(content.len() as u64);
    archive.append_data(&mut header, format!("package/data/{NAME}"), content).unwrap();
    archive.into_inner().unwrap()
}

fn sources(root: &Path) -> Sources {
    Sources { cache_dir: Some(root.join("cache")), timeout: Duration::from_millis(500), ..Sources::none() }
}

fn put(path: &Path, bytes: &[u8]) {
    fs::create_dir_all(path.parent().unwrap()).unwrap();
    fs::write(path, bytes).unwrap();
}

/// Serves `body` under `folder`, promising `extra` more bytes than it sends, and then stalls.
fn serve(folder: &'static str, body: Vec<u8>, extra: usize) -> String {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let address = format!("http://{}", listener.local_addr().unwrap());
    std::thread::spawn(move || {
        let mut open = Vec::new();
        for mut stream in listener.incoming().take(4).flatten() {
            let request: Vec<_> = BufReader::new(&stream)
                .lines()
                .map_while(Result::ok)
                .take_while(|line| !line.is_empty())
                .collect();
            let status = if request[0].contains(&format!(" {folder}{NAME}.gz ")) { 200 } else { 404 };
            write!(stream, "HTTP/1.1 {status} X\r\nContent-Length: {}\r\n\r\n", body.len() + extra).unwrap();
            stream.write_all(&body).ok();
            open.push(stream);
        }
    });
    address
}

#[test]
fn every_layout_of_a_data_directory_is_read_and_left_alone() {
    for (name, bytes) in [
        ("toy/toy-idx1-ubyte", b"abc".to_vec()),
        ("toy/toy-idx1-ubyte.gz", gzip(b"abc")),
        ("toy-idx1-ubyte.gz", b"abc".to_vec()),
        ("toy.idx1-ubyte", b"abc".to_vec()),
        ("Toy/raw/toy-idx1-ubyte.gz", gzip(b"abc")),
    ] {
        let root = tempfile::tempdir().unwrap();
        let path = root.path().join("data").join(name);
        put(&path, &bytes);
        let sources = Sources { data_dir: Some(root.path().join("data")), ..sources(root.path()) };
        assert_eq!(find(&sources), (Some(b"abc".to_vec()), String::new()), "{name}");
        assert_eq!(fs::read_dir(path.parent().unwrap()).unwrap().count(), 1);
    }
}

#[test]
fn a_bad_file_is_named_and_never_used() {
    let cases = [
        (b"ab".to_vec(), "cut off"),
        (gzip(b"abc")[..15].to_vec(), "cut off"),
        (b"abd".to_vec(), "SHA-256"),
        (gzip(&[0; 99_999]), "another file"),
    ];
    for (bytes, problem) in cases {
        let root = tempfile::tempdir().unwrap();
        let path = root.path().join("cache").join("toy").join(NAME);
        put(&path, &bytes);
        let (found, warnings) = find(&sources(root.path()));
        assert_eq!(found, None);
        assert!(warnings.contains(path.to_str().unwrap()) && warnings.contains(problem), "{warnings}");
    }
}

#[test]
fn bad_mirrors_are_passed_over_and_the_good_one_fills_the_cache() {
    let root = tempfile::tempdir().unwrap();
    let closed = format!("http://{}", TcpListener::bind("127.0.0.1:0").unwrap().local_addr().unwrap());
    let silent = TcpListener::bind("127.0.0.1:0").unwrap();
    let bad = [
        closed,
        format!("http://{}", silent.local_addr().unwrap()),
        serve("/", gzip(b"abd"), 0),
        serve("/", gzip(b"abc"), 5),
    ];
    let mirrors = [bad.as_slice(), &[serve("/toy/", gzip(b"abc"), 0) + "/"]].concat();
    put(&root.path().join("cache/toy").join(NAME), b"a");

    let online = Sources { mirrors: Some(mirrors), ..sources(root.path()) };
    assert_eq!(find(&Sources { offline: true, ..online.clone() }).0, None);
    let (found, warnings) = find(&online);
    assert_eq!(found.unwrap(), b"abc");
    assert!(bad.iter().all(|mirror| warnings.contains(mirror)), "{warnings}");
    assert_eq!(find(&sources(root.path())), (Some(b"abc".to_vec()), String::new()));
}

#[test]
fn a_busy_server_and_a_cut_connection_are_tried_again() {
    let root = tempfile::tempdir().unwrap();
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let mirrors = Some(vec![format!("http://{}", listener.local_addr().unwrap())]);
    std::thread::spawn(move || {
        for (stream, (status, sent)) in
            listener.incoming().flatten().zip([(503, 3), (200, 1), (0, 0), (200, 3)])
        {
            BufReader::new(&stream).lines().map_while(Result::ok).find(String::is_empty);
            if status > 0 {
                write!(&stream, "HTTP/1.1 {status} X\r\nContent-Length: 3\r\n\r\n{}", &"abc"[..sent])
                    .unwrap();
            }
        }
    });
    assert_eq!(find(&Sources { mirrors, ..sources(root.path()) }), (Some(b"abc".to_vec()), String::new()));
}

#[test]
fn an_unwritable_cache_costs_a_warning_only() {
    let root = tempfile::tempdir().unwrap();
    put(&root.path().join("cache"), b"a file, where a folder should be");
    let (found, warnings) =
        find(&Sources { mirrors: Some(vec![serve("/", gzip(b"abc"), 0)]), ..sources(root.path()) });
    assert_eq!(found.unwrap(), b"abc");
    assert!(warnings.contains("ANTIHEBB_CACHE"), "{warnings}");
}

#[test]
fn an_archive_is_downloaded_or_found_and_each_of_its_files_is_checked() {
    let name = Some("toy-idx1-ubyte.gz");
    let good = gzip(&archive(b"abc"));
    let root = tempfile::tempdir().unwrap();
    let bodies =
        [gzip(&archive(b"abd")), good[..good.len() / 2].to_vec(), b"<html>".repeat(200), good.clone()];
    let mirrors = bodies.map(|body| serve("/toy/", body, 0));
    let (found, warnings) =
        find_in(name, &Sources { mirrors: Some(mirrors.to_vec()), ..sources(root.path()) });
    assert_eq!(found.unwrap(), b"abc");
    assert!(
        warnings.contains("SHA-256") && mirrors[..3].iter().all(|bad| warnings.contains(bad)),
        "{warnings}"
    );
    assert_eq!(find_in(name, &sources(root.path())), (Some(b"abc".to_vec()), String::new()));

    for bytes in [good, archive(b"abc")] {
        let root = tempfile::tempdir().unwrap();
        put(&root.path().join("data/all.tar.gz"), &bytes);
        let sources = Sources { data_dir: Some(root.path().join("data")), ..sources(root.path()) };
        assert_eq!(find_in(Some("all.tar.gz"), &sources), (Some(b"abc".to_vec()), String::new()));
    }
}

#[test]
fn cifars_records_follow_each_other_through_its_files() {
    let root = tempfile::tempdir().unwrap();
    let record =
        |label: u8| [vec![label], vec![10 + label; 1024], vec![20; 1024], vec![30; 1023], vec![31]].concat();
    let paths = ["a", "b"].map(|name| root.path().join(name));
    put(&paths[0], &[record(6), record(9)].concat());
    put(&paths[1], &record(4));
    let read = super::records(&paths).unwrap();
    assert_eq!((read.images.dim(), &read.labels[..]), ((3, 3072), &[6, 9, 4][..]));
    assert_eq!([0, 1023, 1024, 3071].map(|at| read.images[(2, at)]), [14, 14, 20, 31]);
}

#[test]
fn the_excerpt_starts_like_mnist() {
    let excerpt = mnist_excerpt();
    assert_eq!((excerpt.train.images.dim(), excerpt.test.images.dim()), ((3_000, 784), (1_000, 784)));
    assert_eq!(excerpt.train.labels[..5], [5, 0, 4, 1, 9]);
    assert_eq!(excerpt.test.labels[..5], [7, 2, 1, 0, 4]);
}
