//! What `torch.save` writes: a pickle that describes tensors, and the storages that they are views of.

mod pickle;

use std::collections::HashMap;
use std::io::{Read, Seek};
use std::ops::Range;

use ndarray::Array1;
use zip::{CompressionMethod, ZipArchive};

use super::Visitor;
use crate::files::content::Content;
use crate::files::scalar::Scalar;
use crate::files::source::Source;
use crate::files::strided::Strided;
use crate::files::{CUT_OFF, DAMAGED, Entry, Parsed, Values, damaged};
use pickle::{Id, Item, Pickle, Tensor};

/// How deep dicts and lists may lie in each other, the most items that are looked at, and the longest name.
const DEEPEST: usize = 32;
const MOST: usize = 1 << 23;
const LONGEST: usize = 1000;

/// The zip archive of PyTorch 1.6 and later. It compresses nothing.
pub(super) fn visit(source: &Source, visitor: &mut Visitor) -> Parsed<()> {
    let (mut archive, mut members) = (ZipArchive::new(source.reader()?).map_err(damaged)?, HashMap::new());
    for index in 0..archive.len() {
        let member = archive.by_index_raw(index).map_err(damaged)?;
        let (name, start) = (String::from_utf8_lossy(member.name_raw()), member.data_start().ok_or(DAMAGED)?);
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
    Walk { source, pickle: &pickle, storages, big_endian, left: MOST }.item(pickle.root, "", 0, visitor)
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
    let (mut storages, mut start) = (HashMap::new(), input.stream_position()?);
    for &key in keys {
        let (key, count) = (order.text(key)?, source.bytes_at(start, 8)?.try_into().map_err(|_| CUT_OFF)?);
        let bytes = u64::from_le_bytes(count).saturating_mul(*sizes.get(key).ok_or(DAMAGED)?);
        let end = (start + 8).checked_add(bytes).filter(|end| *end <= source.len()).ok_or(CUT_OFF)?;
        storages.insert(key, start + 8..end);
        start = end;
    }
    Walk { source, pickle: &pickle, storages, big_endian: false, left: MOST }.item(
        pickle.root,
        "",
        0,
        visitor,
    )
}

struct Walk<'a> {
    source: &'a Source,
    pickle: &'a Pickle,
    storages: HashMap<&'a str, Range<u64>>,
    big_endian: bool,
    /// What may still be looked at. A short pickle can name one item any number of times.
    left: usize,
}

impl Walk<'_> {
    fn item(&mut self, id: Id, name: &str, depth: usize, visitor: &mut Visitor) -> Parsed<()> {
        let (pickle, options) = (self.pickle, visitor.options);
        let members = match &pickle.items[id] {
            Item::List(members) | Item::Dict(members) => &members[..],
            _ => &[],
        };
        // An entry costs as much as a hundred numbers.
        let left =
            self.left.checked_sub(100 + members.len()).filter(|_| depth <= DEEPEST && name.len() <= LONGEST);
        self.left =
            left.ok_or("its dicts and lists are too many or too deep: save the tensors in one plain dict")?;
        let inner = |key: &dyn std::fmt::Display| {
            if name.is_empty() { key.to_string() } else { format!("{name}.{key}") }
        };
        let number = |id: &Id| match pickle.items[*id] {
            Item::Whole(number) => Some(number as f64),
            Item::Number(number) => Some(number),
            _ => None,
        };
        match &pickle.items[id] {
            Item::Tensor(tensor) => self.tensor(tensor, name, visitor),
            Item::List(_) if members.is_empty() => Ok(()),
            Item::List(_) if members.iter().all(|id| number(id).is_some()) => visitor
                .offer(Entry::new(name, &[members.len()], "list"), || {
                    Ok(Values::F64(Array1::from_iter(members.iter().filter_map(number)).into_dyn()).into())
                }),
            Item::List(_) if members.iter().all(|&id| matches!(pickle.items[id], Item::Text(_))) => visitor
                .offer(Entry::new(name, &[members.len()], Entry::TEXT), || {
                    let texts = members.iter().map(|&id| pickle.text(id)).collect::<Parsed<Vec<_>>>()?;
                    options.admit(&[texts.iter().map(|text| text.len()).sum()], 1)?;
                    Ok(Content::Text(texts.into_iter().map(String::from).collect()))
                }),
            Item::List(_) => {
                (0..).zip(members).try_for_each(|(key, &id)| self.item(id, &inner(&key), depth + 1, visitor))
            }
            Item::Dict(_) => (0..).zip(members.as_chunks().0).try_for_each(|(place, &[key, id])| {
                let name = match &pickle.items[key] {
                    Item::Text(key) => inner(key),
                    Item::Whole(key) => inner(key),
                    Item::Number(key) => inner(key),
                    _ => inner(&format!("#{place}")),
                };
                self.item(id, &name, depth + 1, visitor)
            }),
            _ => Ok(()),
        }
    }

    fn tensor(&self, tensor: &Tensor, name: &str, visitor: &mut Visitor) -> Parsed<()> {
        let (kind, size) = tensor.storage.kind;
        let (scalar, options) = (Scalar::new(kind, size, self.big_endian).ok_or(DAMAGED)?, visitor.options);
        visitor.offer(Entry::new(name, &tensor.shape, scalar.name()), || {
            let bytes = self.storages.get(self.pickle.text(tensor.storage.key)?).ok_or(DAMAGED)?;
            let start = (tensor.offset as u64).saturating_mul(size as u64).saturating_add(bytes.start);
            let layout = Strided::new(scalar, &tensor.shape, &tensor.strides, start..bytes.end)?;
            // A view may repeat its values any number of times, and reading those has no end unless they are held.
            let values: f64 = tensor.shape.iter().map(|&length| length as f64).product();
            if self.source.keeps(&tensor.shape, options) && values <= self.source.len() as f64 {
                return Content::stored(layout.in_file(self.source, options), options);
            }
            Ok(layout.read(self.source, options)?.into())
        })
    }
}
