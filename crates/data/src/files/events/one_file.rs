//! The spikes in one entry of one file.

use super::{Events, arrays};
use crate::files::content::Content;
use crate::files::{Parsed, ReadOptions};

/// The spikes in some `content`, which holds events, a table or an array.
pub(super) fn read(content: Content, options: &ReadOptions) -> Parsed<Events> {
    // The columns of spikes are no units, so their roles are never in doubt.
    let plain = &ReadOptions { pivot: None, tolerate_doubts: true, ..options.clone() };
    match content.parsed(plain, &|_| {})? {
        Content::Events(events) => Ok(events),
        Content::Table(table) => {
            let table = table.into_samples(plain)?;
            let mut events = super::table::read(&*table.load(options)?, options)?;
            events.notes.splice(..0, table.notes);
            Ok(events)
        }
        other => arrays::of_one(&other.into_array(plain)?, options),
    }
}
