//! A pickle read as data. It knows the few constructors that tensors are made with, and calls none.

use std::collections::HashMap;
use std::io::{BufRead, Read};

use crate::files::scalar::Kind;
use crate::files::{Parsed, damaged};

/// The most instructions, and the most bytes of a text.
const MOST: usize = 1 << 23;

/// The most axes of a tensor.
const AXES: usize = 32;

/// An item's place among all. Items may hold each other, and even themselves, with no recursion in reading or dropping.
pub(super) type Id = usize;

pub(super) enum Item {
    None,
    Whole(i64),
    Number(f64),
    Text(String),
    /// Also a tuple.
    List(Vec<Id>),
    /// Keys and values in turn.
    Dict(Vec<Id>),
    Global(Global),
    Storage(Storage),
    Tensor(Box<Tensor>),
    /// Plain data that is of no use, such as bytes.
    Other,
}

/// A kind of number, and its bytes.
pub(super) type Type = (Kind, usize);

#[derive(Clone, Copy)]
pub(super) enum Global {
    OrderedDict,
    Size,
    Tensor,
    /// Its type follows its hooks.
    TypedTensor,
    Parameter,
    /// Of a storage, or a `dtype`.
    Type(Type),
}

#[derive(Clone, Copy)]
pub(super) struct Storage {
    pub(super) key: Id,
    pub(super) kind: Type,
}

pub(super) struct Tensor {
    pub(super) storage: Storage,
    pub(super) offset: usize,
    pub(super) shape: Vec<usize>,
    pub(super) strides: Vec<usize>,
}

fn global(module: &str, name: &str) -> Parsed<Global> {
    let kind = |kind, size| Ok(Global::Type((kind, size)));
    match (module, name) {
        ("collections", "OrderedDict") => Ok(Global::OrderedDict),
        ("torch", "Size") => Ok(Global::Size),
        ("torch._utils", "_rebuild_tensor" | "_rebuild_tensor_v2") => Ok(Global::Tensor),
        ("torch._utils", "_rebuild_tensor_v3") => Ok(Global::TypedTensor),
        ("torch._utils", "_rebuild_parameter" | "_rebuild_parameter_with_state") => Ok(Global::Parameter),
        ("torch", "DoubleStorage" | "float64") => kind(Kind::Float, 8),
        ("torch", "FloatStorage" | "float32") => kind(Kind::Float, 4),
        ("torch", "HalfStorage" | "float16") => kind(Kind::Float, 2),
        ("torch", "BFloat16Storage" | "bfloat16") => kind(Kind::BrainFloat, 2),
        ("torch", "LongStorage" | "int64") => kind(Kind::Signed, 8),
        ("torch", "IntStorage" | "int32") => kind(Kind::Signed, 4),
        ("torch", "ShortStorage" | "int16") => kind(Kind::Signed, 2),
        ("torch", "CharStorage" | "int8") => kind(Kind::Signed, 1),
        ("torch", "uint64") => kind(Kind::Unsigned, 8),
        ("torch", "uint32") => kind(Kind::Unsigned, 4),
        ("torch", "uint16") => kind(Kind::Unsigned, 2),
        ("torch", "ByteStorage" | "uint8") | ("torch.storage", "UntypedStorage") => kind(Kind::Unsigned, 1),
        ("torch", "BoolStorage" | "bool") => kind(Kind::Bool, 1),
        _ => Err(refusal(&format!("{:.200}", format!("{module}.{name}").escape_debug().to_string()))),
    }
}

fn refusal(what: &str) -> Box<dyn std::error::Error + Send + Sync> {
    format!(
        "its pickle asks for {what}, and only tensors of real numbers, and dicts and lists of them, are read, since anything \
         else could run code: save those with torch.save, such as a model's state_dict(), or use numpy.save or safetensors"
    )
    .into()
}

fn senseless<T>() -> Parsed<T> {
    Err(damaged("its pickle makes no sense").into())
}

pub(super) struct Pickle {
    pub(super) items: Vec<Item>,
    pub(super) root: Id,
}

struct Machine<'a> {
    input: &'a mut dyn BufRead,
    items: Vec<Item>,
    stack: Vec<Id>,
    marks: Vec<usize>,
    memo: HashMap<usize, Id>,
}

impl Pickle {
    /// Reads up to the end of one pickle.
    pub(super) fn read(input: &mut dyn BufRead) -> Parsed<Self> {
        let mut machine =
            Machine { input, items: Vec::new(), stack: Vec::new(), marks: Vec::new(), memo: HashMap::new() };
        for _ in 0..MOST {
            match machine.fixed()? {
                [b'.'] => return Ok(Self { root: machine.pop()?, items: machine.items }),
                [code] => machine.step(code)?,
            }
        }
        Err("its pickle holds too many objects: save numbers as tensors, and not as lists".into())
    }

    pub(super) fn text(&self, id: Id) -> Parsed<&str> {
        if let Item::Text(text) = &self.items[id] { Ok(text) } else { senseless() }
    }
}

impl Machine<'_> {
    fn fixed<const N: usize>(&mut self) -> Parsed<[u8; N]> {
        let mut bytes = [0; N];
        self.input.read_exact(&mut bytes)?;
        Ok(bytes)
    }

    /// Unsigned, of so many bytes.
    fn count(&mut self, width: usize) -> Parsed<usize> {
        let mut bytes = [0; 8];
        self.input.read_exact(&mut bytes[..width])?;
        Ok(usize::try_from(u64::from_le_bytes(bytes))?)
    }

    /// Bytes that follow their number.
    fn counted(&mut self, width: usize) -> Parsed<Vec<u8>> {
        let (count, mut bytes) = (self.count(width)?, Vec::new());
        if count > MOST || self.input.take(count as u64).read_to_end(&mut bytes)? < count {
            return senseless();
        }
        Ok(bytes)
    }

    fn line(&mut self) -> Parsed<String> {
        let mut bytes = Vec::new();
        self.input.take(1000).read_until(b'\n', &mut bytes)?;
        Ok(String::from_utf8_lossy(bytes.trim_ascii_end()).into())
    }

    fn last(&mut self, count: usize) -> Parsed<Vec<Id>> {
        let start = self
            .stack
            .len()
            .checked_sub(count)
            .filter(|start| self.marks.last().is_none_or(|mark| mark <= start));
        start.map_or_else(senseless, |start| Ok(self.stack.split_off(start)))
    }

    fn pop(&mut self) -> Parsed<Id> {
        Ok(self.last(1)?[0])
    }

    fn top(&self) -> Parsed<Id> {
        self.stack.last().copied().map_or_else(senseless, Ok)
    }

    fn marked(&mut self) -> Parsed<Vec<Id>> {
        self.marks.pop().map_or_else(senseless, |mark| Ok(self.stack.split_off(mark)))
    }

    /// The instructions of protocols 2 to 5, which `pickletools` describes.
    fn step(&mut self, code: u8) -> Parsed<()> {
        let width =
            |codes: &[u8]| codes.iter().position(|own| *own == code).map_or(0, |place| [1, 4, 8][place % 3]);
        let item = match code {
            0x80 => return self.count(1).map(drop),
            0x95 => return self.count(8).map(drop),
            b'(' => {
                self.marks.push(self.stack.len());
                return Ok(());
            }
            b'q' | b'r' | 0x94 => {
                let key = if code == 0x94 { self.memo.len() } else { self.count(width(b"qr"))? };
                self.memo.insert(key, self.top()?);
                return Ok(());
            }
            b'h' | b'j' => {
                let key = self.count(width(b"hj"))?;
                return self
                    .memo
                    .get(&key)
                    .map_or_else(senseless, |&id| Ok(id))
                    .map(|id| self.stack.push(id));
            }
            b'a' | b'e' | b's' | b'u' => {
                let more = if b"eu".contains(&code) {
                    self.marked()
                } else {
                    self.last(1 + usize::from(code == b's'))
                }?;
                let top = self.top()?;
                match (&mut self.items[top], code) {
                    (Item::List(own), b'a' | b'e') => own.extend(more),
                    (Item::Dict(own), b's' | b'u') if more.len() % 2 == 0 => own.extend(more),
                    _ => return senseless(),
                }
                return Ok(());
            }
            // The attributes of a state dict.
            b'b' => {
                self.pop()?;
                return if let Item::Dict(_) = self.items[self.top()?] { Ok(()) } else { senseless() };
            }
            b'N' => Item::None,
            0x88 | 0x89 => Item::Whole((code == 0x88).into()),
            b'K' | b'M' => Item::Whole(self.count(1 + usize::from(code == b'M'))? as i64),
            b'J' => Item::Whole(i32::from_le_bytes(self.fixed()?).into()),
            0x8a => match &self.counted(1)?[..] {
                bytes if bytes.len() > 8 => Item::Other,
                bytes => {
                    let sign = -i64::from(bytes.last().is_some_and(|last| *last > 127));
                    Item::Whole(bytes.iter().rfold(sign, |number, &byte| number << 8 | i64::from(byte)))
                }
            },
            b'G' => Item::Number(f64::from_be_bytes(self.fixed()?)),
            0x8c | b'X' | 0x8d | b'U' | b'T' => {
                Item::Text(String::from_utf8_lossy(&self.counted(width(b"\x8cX\x8dUT"))?).into())
            }
            b'C' | b'B' | 0x8e => self.counted(width(b"CB\x8e")).map(|_| Item::Other)?,
            b']' | b')' => Item::List(Vec::new()),
            0x85..=0x87 => Item::List(self.last(usize::from(code - 0x84))?),
            b't' => Item::List(self.marked()?),
            b'}' => Item::Dict(Vec::new()),
            b'c' | b'i' => Item::Global(global(&self.line()?, &self.line()?)?),
            0x93 => match self.last(2)?.iter().map(|&id| &self.items[id]).collect::<Vec<_>>()[..] {
                [Item::Text(module), Item::Text(name)] => Item::Global(global(module, name)?),
                _ => return senseless(),
            },
            b'Q' => self.pop().and_then(|id| self.storage(id))?,
            b'R' => {
                return self
                    .last(2)
                    .and_then(|both| self.construct(both[0], both[1]))
                    .map(|id| self.stack.push(id));
            }
            _ => return Err(refusal(&format!("the instruction {code:#04x}"))),
        };
        self.stack.push(self.items.len());
        self.items.push(item);
        Ok(())
    }

    fn list(&self, id: Id) -> Parsed<&[Id]> {
        if let Item::List(items) = &self.items[id] { Ok(items) } else { senseless() }
    }

    fn size(&self, id: Id) -> Parsed<usize> {
        if let Item::Whole(number @ 0..) = self.items[id] {
            Ok(usize::try_from(number)?)
        } else {
            senseless()
        }
    }

    /// From its word, type, key, device and length, and in old files what it is a view of.
    fn storage(&self, id: Id) -> Parsed<Item> {
        let &[_, kind, key, _, _, ref view @ ..] = self.list(id)? else { return senseless() };
        match (&self.items[kind], view.first().map(|&view| &self.items[view])) {
            (&Item::Global(Global::Type(kind)), None | Some(Item::None)) => {
                Ok(Item::Storage(Storage { key, kind }))
            }
            _ => senseless(),
        }
    }

    fn construct(&mut self, function: Id, arguments: Id) -> Parsed<Id> {
        let Item::Global(function) = self.items[function] else { return senseless() };
        let item = match (function, self.list(arguments)?) {
            (Global::OrderedDict, []) => Item::Dict(Vec::new()),
            // Python 2 gave it a list of pairs. That is taken, so that it cannot be copied over and over.
            (Global::OrderedDict, &[pairs]) => {
                let Item::List(pairs) = std::mem::replace(&mut self.items[pairs], Item::Other) else {
                    return senseless();
                };
                let pair = |&id: &Id| <[Id; 2]>::try_from(self.list(id)?).or_else(|_| senseless());
                Item::Dict(pairs.iter().map(pair).collect::<Parsed<Vec<_>>>()?.into_flattened())
            }
            (Global::Size | Global::Parameter, &[own, ..]) => return Ok(own),
            (Global::Tensor | Global::TypedTensor, &[storage, offset, shape, strides, ref rest @ ..]) => {
                let Item::Storage(mut storage) = self.items[storage] else { return senseless() };
                // After whether it needs a gradient, and its hooks.
                let mut rest = rest.iter().skip(2).map(|&id| &self.items[id]);
                if let Global::TypedTensor = function {
                    let Some(&Item::Global(Global::Type(kind))) = rest.next() else { return senseless() };
                    storage.kind = kind;
                }
                if rest.any(|flags| matches!(flags, Item::Dict(flags) if !flags.is_empty())) {
                    return Err("a tensor is a negated or conjugated view: save a clone of it".into());
                }
                let sizes = |id| match self.list(id)? {
                    axes if axes.len() > AXES => senseless(),
                    axes => axes.iter().map(|&id| self.size(id)).collect(),
                };
                Item::Tensor(Box::new(Tensor {
                    storage,
                    offset: self.size(offset)?,
                    shape: sizes(shape)?,
                    strides: sizes(strides)?,
                }))
            }
            _ => return senseless(),
        };
        self.items.push(item);
        Ok(self.items.len() - 1)
    }
}
