//! A trained model as the bytes of a safetensors file.

use std::borrow::Cow;
use std::collections::HashMap;

use ndarray::ArrayD;
use safetensors::tensor::TensorView;
use safetensors::{Dtype, SafeTensors};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::checks::check_format;
use crate::models::AnyParams;
use crate::{Error, FindModel, LESIONED, Learner, Result, Seed, State};

/// The entry of the safetensors metadata that holds our JSON.
const KEY: &str = "antihebb";

/// Everything that is needed to use a model again, or to train it further.
///
/// Its bytes are a safetensors file with one `float32` tensor for each array of the state. The metadata entry
/// `antihebb` holds the rest as JSON.
///
/// ```
/// use antihebb_core::models::GhaParams;
/// use antihebb_core::{Model, ModelFile, NetworkParams, Seed};
///
/// let (params, seed) = (GhaParams::default(), Seed::new(1));
/// let model = params.build(20, seed)?;
/// let bytes = ModelFile::new("gha", &params, model.state(), seed)?.to_bytes()?;
/// let restored = ModelFile::from_bytes(&bytes)?.restore::<GhaParams>()?;
/// assert_eq!(restored.fields(), model.fields());
/// # Ok::<(), antihebb_core::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct ModelFile {
    /// The name of the model.
    pub model: String,
    /// The model's parameters.
    pub params: Value,
    /// What it has learned.
    pub state: State,
    /// The seed of training. With the number of samples seen, it is the whole random state of [`train`](crate::train).
    pub seed: Seed,
    /// What is done to input before the model sees it, or `null`.
    pub preprocessing: Value,
    /// What the trainer wants to remember, or `null`.
    pub training: Value,
}

#[derive(Serialize, Deserialize)]
struct Header {
    format: u64,
    /// The version of the release that wrote the file.
    version: String,
    model: String,
    params: Value,
    inputs: usize,
    samples_seen: u64,
    seed: Seed,
    preprocessing: Value,
    training: Value,
}

impl ModelFile {
    /// The version of the format that this release writes. It reads this one and all before it.
    pub const FORMAT: u64 = 1;

    /// Creates the file of a model of any kind, with no preprocessing.
    pub fn new(model: &str, params: &impl Serialize, state: State, seed: Seed) -> Result<Self> {
        // By way of text, so that an `f32` of 0.1 does not become 0.10000000149.
        let params =
            serde_json::to_string(params).and_then(|text| serde_json::from_str(&text)).map_err(unwritable)?;
        Ok(Self {
            model: model.into(),
            params,
            state,
            seed,
            preprocessing: Value::Null,
            training: Value::Null,
        })
    }

    /// The model, given the type of its parameters.
    ///
    /// # Errors
    /// If the file holds another model, or one with a lesion. Restore that from [`params_among`](Self::params_among).
    pub fn restore<L: Learner + DeserializeOwned>(&self) -> Result<L::Model> {
        if self.state.contains(LESIONED) {
            return Err(Error::File("its model has a lesion: restore it from `params_among`".into()));
        }
        L::deserialize(&self.params).map_err(|error| self.unknown(&error))?.restore(&self.state)
    }

    /// The parameters, of a model that `find` knows by its name.
    pub fn params_among(&self, find: &FindModel) -> Result<AnyParams> {
        let known = find(&self.model).ok_or_else(|| self.unknown(&"this program does not have it"))?;
        known.with_json_among(&self.params, find).map_err(|error| self.unknown(&error))
    }

    /// Whether the first bytes of a file are those of a model file, and not of any other safetensors file.
    pub fn recognises(head: &[u8]) -> bool {
        head.get(8..)
            .is_some_and(|header| header.starts_with(format!(r#"{{"__metadata__":{{"{KEY}":"#).as_bytes()))
    }

    /// The content of the file. Equal models give equal bytes.
    pub fn to_bytes(&self) -> Result<Vec<u8>> {
        let Self { model, params, state, seed, preprocessing, training } = self;
        let header = Header {
            format: Self::FORMAT,
            version: env!("CARGO_PKG_VERSION").into(),
            model: model.clone(),
            params: params.clone(),
            inputs: state.inputs(),
            samples_seen: state.samples_seen(),
            seed: *seed,
            preprocessing: preprocessing.clone(),
            training: training.clone(),
        };
        let text = serde_json::to_string(&header).map_err(unwritable)?;
        // The arrays' own bytes where they can be, so that saving makes one copy less.
        let packed = state.arrays().map(|(_, array)| {
            match array.to_slice().filter(|_| cfg!(target_endian = "little")) {
                Some(values) => Cow::Borrowed(bytemuck::cast_slice(values)),
                None => array.iter().flat_map(|value| value.to_le_bytes()).collect(),
            }
        });
        let packed: Vec<Cow<[u8]>> = packed.collect();
        let sum = checksum(&text[1..], packed.iter().map(AsRef::as_ref));
        let metadata = HashMap::from([(KEY.to_owned(), format!(r#"{{"crc32":{sum},{}"#, &text[1..]))]);
        let tensors = state.arrays().zip(&packed).map(|((name, array), bytes)| {
            Ok((name, TensorView::new(Dtype::F32, array.shape().into(), bytes).map_err(unwritable)?))
        });
        safetensors::serialize(tensors.collect::<Result<Vec<_>>>()?, Some(metadata)).map_err(unwritable)
    }

    /// Reads what this release or an earlier one wrote.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self> {
        let foreign =
            || Error::File("it is not a model file of antihebb: give one that `train` wrote".into());
        let (_, layout) = SafeTensors::read_metadata(bytes)
            .map_err(|error| if Self::recognises(bytes) { damaged(error) } else { foreign() })?;
        let text = layout.metadata().as_ref().and_then(|entries| entries.get(KEY)).ok_or_else(foreign)?;
        let json: Value = serde_json::from_str(text).map_err(damaged)?;
        check_format(json["format"].as_u64(), Self::FORMAT)?;
        let mut tensors = SafeTensors::deserialize(bytes).map_err(damaged)?.tensors();
        tensors.sort_by(|a, b| a.0.cmp(&b.0));
        let rest = text.split_once(',').map_or("", |(_, rest)| rest);
        if json
            .get("crc32")
            .is_some_and(|sum| *sum != checksum(rest, tensors.iter().map(|(_, tensor)| tensor.data())))
        {
            return Err(damaged(
                "its checksum is wrong; if you changed it on purpose, remove the key `crc32`",
            ));
        }
        let Header { model, params, inputs, samples_seen, seed, preprocessing, training, .. } =
            Header::deserialize(json).map_err(damaged)?;
        let mut state = State::new(inputs, samples_seen);
        for (name, tensor) in tensors {
            if tensor.dtype() != Dtype::F32 {
                return Err(Error::File(format!(
                    "its tensor {name:?} is {}: save it as float32",
                    tensor.dtype()
                )));
            }
            let values = tensor.data().as_chunks().0.iter().map(|bytes| f32::from_le_bytes(*bytes)).collect();
            state = state.with(&name, &ArrayD::from_shape_vec(tensor.shape(), values).map_err(damaged)?);
        }
        Ok(Self { model, params, state, seed, preprocessing, training })
    }

    fn unknown(&self, error: &dyn std::fmt::Display) -> Error {
        Error::File(format!(
            "its model {:?} cannot be read here ({error}): open it with the program that wrote it",
            self.model
        ))
    }
}

/// Computes the CRC-32 of the JSON after its first comma, and then of the tensors in the order of their names.
fn checksum<'a>(text: &str, tensors: impl Iterator<Item = &'a [u8]>) -> u32 {
    let mut sum = crc32fast::Hasher::new();
    sum.update(text.as_bytes());
    tensors.for_each(|bytes| sum.update(bytes));
    sum.finalize()
}

fn damaged(cause: impl std::fmt::Display) -> Error {
    Error::File(format!("the model file is cut off or damaged ({cause}): copy it again, or train anew"))
}

fn unwritable(cause: impl std::fmt::Display) -> Error {
    Error::File(format!("the model cannot be written: {cause}"))
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::models::FoldiakParams;
    use crate::{Model, NetworkParams};

    fn file() -> ModelFile {
        let params = FoldiakParams::default();
        let seed = Seed::new(u64::MAX);
        ModelFile::new("foldiak", &params, params.build(5, seed).unwrap().state(), seed).unwrap()
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: proptest::test_runner::RngSeed::Fixed(1), cases: 2000, ..Default::default() })]

        #[test]
        fn a_flipped_bit_or_a_cut_never_gives_another_model(place: prop::sample::Index, bit in 0..8u8) {
            let mut bytes = file().to_bytes().unwrap();
            let place = place.index(bytes.len());
            prop_assert!(ModelFile::from_bytes(&bytes[..place]).is_err());
            bytes[place] ^= 1u8 << bit;
            if let Ok(read) = ModelFile::from_bytes(&bytes).and_then(|read| read.restore::<FoldiakParams>().map(|_| read)) {
                prop_assert_eq!(read, file());
            }
        }
    }
}
