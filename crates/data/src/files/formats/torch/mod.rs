//! What `torch.save` writes: a pickle that describes tensors, and the storages that they are views of.

mod pickle;
mod walk;

use std::collections::HashMap;
use std::io::{Read, Seek};
use std::ops::Range;

use zip::{CompressionMethod, ZipArchive};

use super::Visitor;
use crate::files::source::Source;
use crate::files::{CUT_OFF, DAMAGED, Parsed, damaged};
use pickle::{Item, Pickle};
use walk::Walk;

/// The zip archive of PyTorch 1.6 and later. It compresses nothing.
pub(super) fn visit(source: &Source, visitor: &mut Visitor) -> Parsed<()> {
    let mut archive = ZipArchive::new(source.reader()?).map_err(damaged)?;
    let mut members = HashMap::new();
    for index in 0..archive.len() {
        let member = archive.by_index_raw(index).map_err(damaged)?;
        let name = String::from_utf8_lossy(member.name_raw());
        let start = member.data_start().ok_or(DAMAGED)?;
        if name.contains("/code/") || name.ends_with("constants.pkl") {
            return Err(
                "it is a TorchScript program, which is never run: save its state_dict() with torch.save"
                    .into(),
            );
        } else if member.compression() != CompressionMethod::Stored {
            return Err(
                "it is a PyTorch file that was packed anew: load it and save it again with torch.save".into(),
            );
        }
        let end = start.checked_add(member.size()).filter(|end| *end <= source.len()).ok_or(CUT_OFF)?;
        members.insert(name.split_once('/').map_or(&*name, |(_, rest)| rest).to_owned(), start..end);
    }
    let open =
        |bytes: &Range<u64>| source.reader_at(bytes.start).map(|input| input.take(bytes.end - bytes.start));
    let pickle = Pickle::read(&mut open(members.get("data.pkl").ok_or(DAMAGED)?)?)?;
    let big_endian = members.get("byteorder").map(|bytes| source.bytes_at(bytes.start, 3)).transpose()?
        == Some(b"big".into());
    let storages = members
        .iter()
        .filter_map(|(name, bytes)| Some((name.strip_prefix("data/")?, bytes.clone())))
        .collect();
    Walk::new(source, &pickle, storages, big_endian).visit(visitor)
}

/// The older format: five pickles, of which the fourth is the object and the fifth the order of the storages that follow.
pub(super) fn visit_old(source: &Source, visitor: &mut Visitor) -> Parsed<()> {
    let mut input = source.reader()?;
    Pickle::read(&mut input)?;
    if source.bytes_at(0, 32)?.windows(10).all(|bytes| bytes != b"\x6c\xfc\x9c\x46\xf9\x20\x6a\xa8\x50\x19") {
        return Err(
            "it is a pickle that torch.save did not write: save the numbers with that, or with numpy.save"
                .into(),
        );
    }
    let mut next = || Pickle::read(&mut input);
    let [_, _, pickle, order] = [next()?, next()?, next()?, next()?];
    let storages =
        pickle.items.iter().filter_map(|item| if let Item::Storage(own) = item { Some(own) } else { None });
    let sizes = storages
        .map(|own| Ok((pickle.text(own.key)?, own.kind.1 as u64)))
        .collect::<Parsed<HashMap<_, _>>>()?;
    let Item::List(keys) = &order.items[order.root] else { return Err(DAMAGED.into()) };
    let mut storages = HashMap::new();
    let mut start = input.stream_position()?;
    for &key in keys {
        let key = order.text(key)?;
        let count = source.bytes_at(start, 8)?.try_into().map_err(|_| CUT_OFF)?;
        let bytes = u64::from_le_bytes(count).saturating_mul(*sizes.get(key).ok_or(DAMAGED)?);
        let end = (start + 8).checked_add(bytes).filter(|end| *end <= source.len()).ok_or(CUT_OFF)?;
        storages.insert(key, start + 8..end);
        start = end;
    }
    Walk::new(source, &pickle, storages, false).visit(visitor)
}
