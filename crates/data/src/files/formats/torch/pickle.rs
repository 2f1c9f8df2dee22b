//! A pickle read as data. It knows the few constructors that tensors are made with, and calls none.
//! Any other call is kept as a record of what was asked for.

use std::collections::HashMap;
use std::io::{self, BufRead, Read};

use crate::files::array::Kind;
use crate::files::formats::COMPLEX;
use crate::files::{Parsed, damaged};

/// The most instructions, and the most bytes of a text that is kept.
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
    List(Vec<Id>),
    Tuple(Vec<Id>),
    /// Keys and values in turn.
    Dict(Vec<Id>),
    Global(Global),
    Storage(Storage),
    Tensor(Box<Tensor>),
    /// The name of a class or a function that is not known.
    Unknown(String),
    Object(Box<Object>),
    /// Plain data that is of no use, such as bytes.
    Other,
}

/// What a call of something unknown would have made.
pub(super) struct Object {
    /// What was to be called.
    pub(super) class: Id,
    /// The keys and values that were to be put into it, in turn.
    pub(super) items: Vec<Id>,
    /// The object's attributes, or the fields of a named tuple.
    pub(super) state: Option<Id>,
}

/// A kind of number or why it is not read, and its bytes.
pub(super) type Type = (Result<Kind, &'static str>, usize);

const OTHER_TYPE: &str = "its type is not supported: save it as float32";

#[derive(Clone, Copy)]
pub(super) enum Global {
    OrderedDict,
    /// A `defaultdict`, whose argument makes missing values.
    DefaultDict,
    Size,
    Tensor,
    /// A tensor whose type follows its hooks.
    TypedTensor,
    Parameter,
    /// Wraps the call that makes a tensor of a subclass.
    Subclass,
    /// The type of a storage, or a `dtype`.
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

fn global(module: &str, name: &str) -> Item {
    let kind = |kind, size| Global::Type((Ok(kind), size));
    Item::Global(match (module, name) {
        ("collections", "OrderedDict") => Global::OrderedDict,
        ("collections", "defaultdict") => Global::DefaultDict,
        ("torch._tensor" | "torch.tensor", "_rebuild_from_type" | "_rebuild_from_type_v2") => {
            Global::Subclass
        }
        ("torch", "Size") => Global::Size,
        ("torch._utils", "_rebuild_tensor" | "_rebuild_tensor_v2") => Global::Tensor,
        ("torch._utils", "_rebuild_tensor_v3") => Global::TypedTensor,
        ("torch._utils", "_rebuild_parameter" | "_rebuild_parameter_with_state") => Global::Parameter,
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
        ("torch", "ComplexFloatStorage" | "complex64") => Global::Type((Err(COMPLEX), 8)),
        ("torch", "ComplexDoubleStorage" | "complex128") => Global::Type((Err(COMPLEX), 16)),
        ("torch", "QInt8Storage" | "QUInt8Storage") => Global::Type((Err(OTHER_TYPE), 1)),
        ("torch", "QInt32Storage") => Global::Type((Err(OTHER_TYPE), 4)),
        _ => return Item::Unknown(format!("{module:.100}.{name:.100}").escape_debug().to_string()),
    })
}

/// Why `what` a pickle asks for is not done.
pub(super) fn unsupported(what: &str) -> String {
    format!(
        "its pickle asks for {what}, and only tensors of real numbers, and dicts and lists of them, are read, since anything \
         else could run code: save those with torch.save, such as a model's state_dict(), or use numpy.save or safetensors"
    )
}

fn malformed<T>() -> Parsed<T> {
    Err(damaged("its pickle makes no sense").into())
}

fn object(class: Id, state: Option<Id>) -> Item {
    Item::Object(Box::new(Object { class, items: Vec::new(), state }))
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
        if let Item::Text(text) = &self.items[id] { Ok(text) } else { malformed() }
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

    /// Bytes that follow their number. Very many are passed over.
    fn counted(&mut self, width: usize) -> Parsed<Option<Vec<u8>>> {
        let count = self.count(width)? as u64;
        let mut bytes = Vec::new();
        let out: &mut dyn io::Write = if count > MOST as u64 { &mut io::sink() } else { &mut bytes };
        if io::copy(&mut self.input.take(count), out)? < count {
            return malformed();
        }
        Ok((count <= MOST as u64).then_some(bytes))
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
        start.map_or_else(malformed, |start| Ok(self.stack.split_off(start)))
    }

    fn pop(&mut self) -> Parsed<Id> {
        Ok(self.last(1)?[0])
    }

    fn top(&self) -> Parsed<Id> {
        self.stack.last().copied().map_or_else(malformed, Ok)
    }

    fn marked(&mut self) -> Parsed<Vec<Id>> {
        self.marks.pop().map_or_else(malformed, |mark| Ok(self.stack.split_off(mark)))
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
                    .map_or_else(malformed, |&id| Ok(id))
                    .map(|id| self.stack.push(id));
            }
            b'a' | b'e' | b's' | b'u' | 0x90 => {
                let more = if b"eu\x90".contains(&code) {
                    self.marked()
                } else {
                    self.last(1 + usize::from(code == b's'))
                }?;
                let top = self.top()?;
                match (&mut self.items[top], code) {
                    (Item::List(own), b'a' | b'e') => own.extend(more),
                    (Item::Dict(own), b's' | b'u') if more.len() % 2 == 0 => own.extend(more),
                    (Item::Object(own), b's' | b'u') if more.len() % 2 == 0 => own.items.extend(more),
                    (Item::Object(_), b'a' | b'e') | (Item::Other, 0x90) => {}
                    _ => return malformed(),
                }
                return Ok(());
            }
            b'b' => {
                let state = self.pop()?;
                let top = self.top()?;
                // The attributes of a state dict or of a tensor are of no use.
                if let Item::Object(object) = &mut self.items[top] {
                    object.state = Some(state);
                }
                return Ok(());
            }
            b'0' => return self.pop().map(drop),
            b'1' => return self.marked().map(drop),
            b'N' => Item::None,
            0x88 | 0x89 => Item::Whole((code == 0x88).into()),
            b'K' | b'M' => Item::Whole(self.count(1 + usize::from(code == b'M'))? as i64),
            b'J' => Item::Whole(i32::from_le_bytes(self.fixed()?).into()),
            0x8a | 0x8b => match self.counted(width(b"\x8a\x8b"))?.filter(|bytes| bytes.len() <= 8) {
                Some(bytes) => {
                    let sign = -i64::from(bytes.last().is_some_and(|last| *last > 127));
                    Item::Whole(bytes.iter().rfold(sign, |number, &byte| number << 8 | i64::from(byte)))
                }
                None => Item::Other,
            },
            b'G' => Item::Number(f64::from_be_bytes(self.fixed()?)),
            0x8c | b'X' | 0x8d | b'U' | b'T' => match self.counted(width(b"\x8cX\x8dUT"))? {
                Some(bytes) => Item::Text(String::from_utf8_lossy(&bytes).into()),
                None => Item::Other,
            },
            b'C' | b'B' | 0x8e => self.counted(width(b"CB\x8e")).map(|_| Item::Other)?,
            0x96 => self.counted(8).map(|_| Item::Other)?,
            // Sets.
            0x8f => Item::Other,
            0x91 => self.marked().map(|_| Item::Other)?,
            b']' => Item::List(Vec::new()),
            b')' => Item::Tuple(Vec::new()),
            0x85..=0x87 => Item::Tuple(self.last(usize::from(code - 0x84))?),
            b't' => Item::Tuple(self.marked()?),
            b'}' => Item::Dict(Vec::new()),
            b'c' => global(&self.line()?, &self.line()?),
            0x93 => match self.last(2)?.iter().map(|&id| &self.items[id]).collect::<Vec<_>>()[..] {
                [Item::Text(module), Item::Text(name)] => global(module, name),
                _ => return malformed(),
            },
            b'Q' => self.pop().and_then(|id| self.storage(id))?,
            b'R' => {
                return self
                    .last(2)
                    .and_then(|both| self.construct(both[0], both[1]))
                    .map(|id| self.stack.push(id));
            }
            0x81 | 0x92 => {
                let parts = self.last(if code == 0x81 { 2 } else { 3 })?;
                object(parts[0], Some(parts[1]))
            }
            b'o' => self.marked()?.first().map_or_else(malformed, |&class| Ok(object(class, None)))?,
            b'i' => {
                return Err(unsupported(
                    &format!("{}.{}", self.line()?, self.line()?).escape_debug().to_string(),
                )
                .into());
            }
            _ => return Err(unsupported(&format!("the instruction {code:#04x}")).into()),
        };
        self.stack.push(self.items.len());
        self.items.push(item);
        Ok(())
    }

    fn list(&self, id: Id) -> Parsed<&[Id]> {
        if let Item::List(items) | Item::Tuple(items) = &self.items[id] { Ok(items) } else { malformed() }
    }

    fn size(&self, id: Id) -> Parsed<usize> {
        if let Item::Whole(number @ 0..) = self.items[id] {
            Ok(usize::try_from(number)?)
        } else {
            malformed()
        }
    }

    /// From its word, type, key, device and length, and in old files what it is a view of.
    fn storage(&self, id: Id) -> Parsed<Item> {
        let &[_, kind, key, _, _, ref view @ ..] = self.list(id)? else {
            // Old files name the source of a module's class in the same way.
            return self.list(id)?.get(1).map_or_else(malformed, |&class| Ok(object(class, None)));
        };
        match (&self.items[kind], view.first().map(|&view| &self.items[view])) {
            (&Item::Global(Global::Type(kind)), None | Some(Item::None)) => {
                Ok(Item::Storage(Storage { key, kind }))
            }
            (Item::Unknown(_), _) => Ok(Item::Storage(Storage { key, kind: (Err(OTHER_TYPE), 1) })),
            _ => malformed(),
        }
    }

    /// What a call of `function` stands for.
    fn construct(&mut self, mut function: Id, mut arguments: Id) -> Parsed<Id> {
        if let (Item::Global(Global::Subclass), &[inner, _, own, ..]) =
            (&self.items[function], self.list(arguments)?)
        {
            function = inner;
            arguments = own;
        }
        let Item::Global(function) = self.items[function] else {
            self.items.push(object(function, None));
            return Ok(self.items.len() - 1);
        };
        let item = match (function, self.list(arguments)?) {
            (Global::OrderedDict, []) | (Global::DefaultDict, _) => Item::Dict(Vec::new()),
            // Python 2 gave it a list of pairs. That is taken, so that it cannot be copied over and over.
            (Global::OrderedDict, &[pairs]) => {
                let Item::List(pairs) = std::mem::replace(&mut self.items[pairs], Item::Other) else {
                    return malformed();
                };
                let pair = |&id: &Id| <[Id; 2]>::try_from(self.list(id)?).or_else(|_| malformed());
                Item::Dict(pairs.iter().map(pair).collect::<Parsed<Vec<_>>>()?.into_flattened())
            }
            (Global::Size | Global::Parameter, &[own, ..]) => return Ok(own),
            (Global::Tensor | Global::TypedTensor, &[storage, offset, shape, strides, ref rest @ ..]) => {
                let Item::Storage(mut storage) = self.items[storage] else { return malformed() };
                // After whether it needs a gradient, and its hooks.
                let mut rest = rest.iter().skip(2).map(|&id| &self.items[id]);
                if let Global::TypedTensor = function {
                    storage.kind = match rest.next() {
                        Some(&Item::Global(Global::Type(kind))) => kind,
                        _ => (Err(OTHER_TYPE), 1),
                    };
                }
                if rest.any(|flags| matches!(flags, Item::Dict(flags) if !flags.is_empty())) {
                    storage.kind.0 =
                        storage.kind.0.and(Err("it is a negated or conjugated view: save a clone of it"));
                }
                let sizes = |id| match self.list(id)? {
                    axes if axes.len() > AXES => malformed(),
                    axes => axes.iter().map(|&id| self.size(id)).collect(),
                };
                Item::Tensor(Box::new(Tensor {
                    storage,
                    offset: self.size(offset)?,
                    shape: sizes(shape)?,
                    strides: sizes(strides)?,
                }))
            }
            _ => return malformed(),
        };
        self.items.push(item);
        Ok(self.items.len() - 1)
    }
}
