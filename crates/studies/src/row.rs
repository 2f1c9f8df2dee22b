//! Rows of tables.

/// Makes a row of a [`Table`](antihebb_training::Table) from anything that JSON can hold.
macro_rules! row {
    ($($cell:expr),* $(,)?) => { vec![$(serde_json::json!($cell)),*] };
}
pub(crate) use row;
