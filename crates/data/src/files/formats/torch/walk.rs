//! The entries in the dicts, lists and objects of a pickle.

use std::collections::HashMap;
use std::fmt::Display;
use std::ops::Range;

use antihebb_rows::{FileHint, Warning};
use ndarray::Array1;

use super::pickle::{Id, Item, Object, Pickle, Tensor, unsupported};
use crate::files::array::{OpenArray, Scalar, Strided};
use crate::files::content::Content;
use crate::files::formats::Visitor;
use crate::files::source::Source;
use crate::files::table::has_word;
use crate::files::{DAMAGED, Parsed, ReadOptions, Values, Variable};

/// How deep dicts and lists may lie in each other.
const DEEPEST: usize = 32;

/// The most items that are looked at.
const MOST: usize = 1 << 23;

/// The longest name of an entry.
const LONGEST: usize = 1000;

/// The names of lists whose tensors have other units each, and so are no batches.
const LAYER_WORDS: &str = "layer hidden attention block stage level param weight bias head";

/// Where an item lies among the others.
#[derive(Clone, Default)]
struct Place {
    name: String,
    depth: usize,
}

impl Place {
    fn inner(&self, key: &dyn Display) -> Self {
        let name = if self.name.is_empty() { key.to_string() } else { format!("{}.{key}", self.name) };
        Self { name, depth: self.depth + 1 }
    }
}

pub(super) struct Walk<'a> {
    source: &'a Source,
    pickle: &'a Pickle,
    /// The bytes of each storage in the file, by its key.
    storages: HashMap<&'a str, Range<u64>>,
    big_endian: bool,
    /// What may still be looked at. A short pickle can name one item any number of times.
    left: usize,
    /// The unknown objects that hold the present item. Such objects often refer to each other.
    open_objects: Vec<Id>,
}

impl<'a> Walk<'a> {
    pub(super) fn new(
        source: &'a Source,
        pickle: &'a Pickle,
        storages: HashMap<&'a str, Range<u64>>,
        big_endian: bool,
    ) -> Self {
        Self { source, pickle, storages, big_endian, left: MOST, open_objects: Vec::new() }
    }

    pub(super) fn visit(mut self, visitor: &mut Visitor) -> Parsed<()> {
        self.item(self.pickle.root, &Place::default(), visitor)
    }

    fn item(&mut self, id: Id, place: &Place, visitor: &mut Visitor) -> Parsed<()> {
        /// An entry costs as much as so many numbers.
        const COST: usize = 100;
        let item = &self.pickle.items[id];
        let members = match item {
            Item::List(members) | Item::Tuple(members) | Item::Dict(members) => members.len(),
            Item::Object(object) => object.items.len(),
            Item::Tensor(_) => 0,
            _ => return Ok(()),
        };
        let left = self
            .left
            .checked_sub(COST + members)
            .filter(|_| place.depth <= DEEPEST && place.name.len() <= LONGEST);
        self.left =
            left.ok_or("its dicts and lists are too many or too deep: save the tensors in one plain dict")?;
        match item {
            Item::Tensor(tensor) => self.tensor(tensor, &place.name, visitor),
            Item::List(members) => self.list(members, true, place, visitor),
            Item::Tuple(members) => self.list(members, false, place, visitor),
            Item::Dict(members) => self.dict(members, place, visitor),
            Item::Object(object) if !self.open_objects.contains(&id) => {
                self.open_objects.push(id);
                self.object(object, place, visitor)?;
                self.open_objects.pop();
                Ok(())
            }
            _ => Ok(()),
        }
    }

    fn dict(&mut self, members: &[Id], place: &Place, visitor: &mut Visitor) -> Parsed<()> {
        for (number, &[key, id]) in members.as_chunks().0.iter().enumerate() {
            let inner = match &self.pickle.items[key] {
                Item::Text(key) => place.inner(key),
                Item::Whole(key) => place.inner(key),
                Item::Number(key) => place.inner(key),
                _ => place.inner(&format!("#{number}")),
            };
            self.item(id, &inner, visitor)?;
        }
        Ok(())
    }

    /// An object is never made. The tensors among its items and its attributes can still be read by their names.
    fn object(&mut self, object: &Object, place: &Place, visitor: &mut Visitor) -> Parsed<()> {
        /// Objects within so many others are not opened.
        const MOST_NESTED: usize = 3;
        if !object.items.is_empty() {
            return self.dict(&object.items, place, visitor);
        }
        let class = match &self.pickle.items[object.class] {
            Item::Unknown(name) => name.as_str(),
            _ => "an object",
        };
        let is_array = class.ends_with("._reconstruct")
            || class.ends_with("._frombuffer")
            || class.contains("._rebuild_");
        let is_outermost = self.open_objects.len() == 1;
        if is_array || is_outermost {
            let kind = if is_array { Variable::UNREAD_ARRAY } else { Variable::OBJECT };
            visitor.refuse(Variable::unsized_as(&place.name, kind), unsupported(class))?;
        }
        let is_opened =
            |&state: &Id| !is_array && !self.is_module(state) && self.open_objects.len() <= MOST_NESTED;
        match object.state.filter(is_opened) {
            Some(state) => visitor.auxiliary_if(true, |visitor| self.item(state, place, visitor)),
            None => Ok(()),
        }
    }

    /// Whether an object with this `state` is a network.
    fn is_module(&self, state: Id) -> bool {
        let is_key = |key: &Id| self.pickle.text(*key).is_ok_and(|key| key == "_parameters");
        matches!(&self.pickle.items[state], Item::Dict(members) if members.iter().step_by(2).take(8).any(is_key))
    }

    /// A list may hold batches, while a tuple holds things of several kinds.
    fn list(
        &mut self,
        members: &[Id],
        may_be_batches: bool,
        place: &Place,
        visitor: &mut Visitor,
    ) -> Parsed<()> {
        let pickle = self.pickle;
        let options = visitor.options;
        let name = &place.name;
        let number = |id: &Id| match pickle.items[*id] {
            Item::Whole(number) => Some(number as f64),
            Item::Number(number) => Some(number),
            _ => None,
        };
        if members.is_empty() {
            return Ok(());
        }
        if members.iter().all(|id| number(id).is_some()) {
            let values = || Values::F64(Array1::from_iter(members.iter().filter_map(number)).into_dyn());
            return visitor.offer(Variable::new(name, &[members.len()], "list"), || Ok(values().into()));
        }
        if members.iter().all(|&id| matches!(pickle.items[id], Item::Text(_))) {
            return visitor.offer(Variable::new(name, &[members.len()], Variable::TEXT), || {
                let texts = members.iter().map(|&id| pickle.text(id)).collect::<Parsed<Vec<_>>>()?;
                options.admit(&[texts.iter().map(|text| text.len()).sum()], 1)?;
                Ok(Content::Words(texts.into_iter().map(String::from).collect()))
            });
        }
        let may_join =
            may_be_batches && options.bin.is_none() && !has_word(Variable::split_name(name).1, LAYER_WORDS);
        let batches = self.batches(members).filter(|_| may_join);
        if let Some(batches) = &batches {
            self.join(batches, name, visitor)?;
        }
        visitor.auxiliary_if(batches.is_some(), |visitor| {
            members
                .iter()
                .enumerate()
                .try_for_each(|(number, &id)| self.item(id, &place.inner(&number), visitor))
        })
    }

    /// The `members` of a list, if they are tensors of one type that may have the same units.
    fn batches(&self, members: &[Id]) -> Option<Vec<&'a Tensor>> {
        let tensor =
            |&id: &Id| if let Item::Tensor(tensor) = &self.pickle.items[id] { Some(&**tensor) } else { None };
        let tensors: Vec<_> = members.iter().map(tensor).collect::<Option<_>>()?;
        let first = tensors[0];
        let fits = |other: &&Tensor| match (&first.shape[..], &other.shape[..]) {
            ([], []) | ([_], [_]) => true,
            // Sequences may differ in their lengths, and maps in their heights and widths.
            ([_, _, units], [_, _, own]) | ([_, units, _, _], [_, own, _, _]) => units == own,
            (shape, own) => shape.get(1..) == own.get(1..),
        };
        let has_same_type = |other: &&Tensor| other.storage.kind == first.storage.kind;
        (first.storage.kind.0.is_ok() && tensors.iter().all(fits) && tensors.iter().all(has_same_type))
            .then_some(tensors)
    }

    /// Offers `batches` as one entry. Vectors of one length are a sample each.
    fn join(&self, batches: &[&Tensor], name: &str, visitor: &mut Visitor) -> Parsed<()> {
        let options = visitor.options;
        let first = batches[0];
        let are_samples = batches.len() > 1
            && first.shape.len() < 2
            && batches.iter().all(|batch| batch.shape == first.shape);
        let mut shape = first.shape.clone();
        if are_samples {
            shape.insert(0, batches.len());
        } else if let Some(rows) = shape.first_mut() {
            *rows = batches.iter().fold(0, |rows, batch| batch.shape[0].saturating_add(rows));
        }
        let kind = format!("{} in {} tensors", self.scalar(first)?.name(), batches.len());
        visitor.offer(Variable::new(name, &shape, kind), || {
            let mut arrays = batches
                .iter()
                .map(|batch| self.array(batch, are_samples, options))
                .collect::<Parsed<Vec<_>>>()?;
            if batches.len() > 1 {
                let one = Place { name: name.into(), depth: 0 }.inner(&0).name;
                arrays[0].notes.push(
                    Warning::file(format!("joined the {} tensors of its list as samples", batches.len()))
                        .with_hint(FileHint::OneTensor(one).into()),
                );
            }
            Ok(Content::Arrays(arrays))
        })
    }

    fn tensor(&self, tensor: &Tensor, name: &str, visitor: &mut Visitor) -> Parsed<()> {
        let options = visitor.options;
        match self.scalar(tensor) {
            Ok(scalar) => visitor.offer(Variable::new(name, &tensor.shape, scalar.name()), || {
                Ok(self.array(tensor, false, options)?.into())
            }),
            Err(problem) => {
                visitor.refuse(Variable::new(name, &tensor.shape, Variable::UNREAD_ARRAY), problem)
            }
        }
    }

    fn scalar(&self, tensor: &Tensor) -> Parsed<Scalar> {
        let (kind, size) = tensor.storage.kind;
        Ok(Scalar::new(kind?, size, self.big_endian).ok_or(DAMAGED)?)
    }

    /// If it `is_sample`, it gets a first axis of one step.
    fn array(&self, tensor: &Tensor, is_sample: bool, options: &ReadOptions) -> Parsed<OpenArray> {
        let scalar = self.scalar(tensor)?;
        let bytes = self.storages.get(self.pickle.text(tensor.storage.key)?).ok_or(DAMAGED)?;
        let start = (tensor.offset as u64).saturating_mul(scalar.size as u64).saturating_add(bytes.start);
        let first: &[usize] = if is_sample { &[1] } else { &[] };
        let layout = Strided::new(
            scalar,
            &[first, &tensor.shape].concat(),
            &[first, &tensor.strides].concat(),
            start..bytes.end,
        )?;
        // A view may repeat its values any number of times, so the size of the file is no limit to it.
        if tensor.shape.iter().map(|&length| length as f64).product::<f64>() > self.source.len() as f64 {
            options.within_limit(&tensor.shape, scalar.size.max(4))?;
        }
        Ok(OpenArray::new(layout.in_source(self.source)))
    }
}
