//! `-v` and `RUST_LOG`.

use crate::Desk;

#[test]
fn spans_go_to_standard_error_on_request_and_change_no_result() {
    let desk = Desk::new();
    let line = "reproduce pehlevan2015 --scale smoke --json --quiet";
    let logged = desk.run(&format!("{line} -v"));
    let silent = desk.run(line);
    assert!(logged.out == silent.out && !silent.err.contains("INFO"));
    let is_job =
        |line: &&str| line.contains(r#"study{name="pehlevan2015"}:stage{"#) && line.contains(":job{index=0}");
    assert!(
        logged.err.lines().filter(is_job).any(|line| line.contains("close time.busy=")),
        "{}",
        logged.err
    );
    assert!(!logged.err.contains("DEBUG") && desk.run(&format!("{line} -vv")).err.contains("results.json"));

    desk.write("x.csv", "1.5,2.5\n3.5,5.5\n");
    let with = |filter: &str| {
        let done = desk.command("inspect x.csv").env("RUST_LOG", filter).output().unwrap();
        assert!(done.status.success());
        String::from_utf8(done.stderr).unwrap()
    };
    assert!(with("antihebb_data=info").contains(r#"read{path="x.csv"}"#));
    assert_eq!(with("antihebb_studies=trace"), "");
    assert!(with("antihebb=loud").contains("RUST_LOG is ignored"));
}
