//! Packed numbers of any width and byte order.

use std::io::Read;

use half::{bf16, f16};
use ndarray::{ArrayD, IxDyn, ShapeBuilder};

use crate::files::{CUT_OFF, Parsed, ReadOptions, Values};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::files) enum Kind {
    Bool,
    Signed,
    Unsigned,
    Float,
    BrainFloat,
}

#[derive(Clone, Copy, Debug)]
pub(in crate::files) struct Scalar {
    kind: Kind,
    /// In bytes.
    pub(in crate::files) size: usize,
    big_endian: bool,
}

/// The shape and order of stored values.
#[derive(Clone, Copy)]
pub(in crate::files) struct Packing<'a> {
    pub(in crate::files) shape: &'a [usize],
    /// The first axis runs fastest, as in Fortran and MATLAB.
    pub(in crate::files) column_major: bool,
}

impl Scalar {
    pub(in crate::files) fn new(kind: Kind, size: usize, big_endian: bool) -> Option<Self> {
        let exists = match kind {
            Kind::Bool => size == 1,
            Kind::Signed | Kind::Unsigned => matches!(size, 1 | 2 | 4 | 8),
            Kind::Float => matches!(size, 2 | 4 | 8 | 16),
            Kind::BrainFloat => size == 2,
        };
        exists.then_some(Self { kind, size, big_endian })
    }

    pub(in crate::files) fn name(self) -> String {
        let bits = 8 * self.size;
        match self.kind {
            Kind::Bool => "bool".into(),
            Kind::Signed => format!("int{bits}"),
            Kind::Unsigned => format!("uint{bits}"),
            Kind::Float => format!("float{bits}"),
            Kind::BrainFloat => "bfloat16".into(),
        }
    }

    /// Reads an array from a stream that holds `available` bytes. Sizes are checked before anything is allocated.
    pub(in crate::files) fn read(
        self,
        stream: &mut dyn Read,
        available: u64,
        packing: Packing,
        options: &ReadOptions,
    ) -> Parsed<Values> {
        if packing.shape.iter().fold(self.size as f64, |bytes, &length| bytes * length as f64)
            > available as f64
        {
            return Err(CUT_OFF.into());
        }
        let is_narrow = self.size <= if self.kind == Kind::Float { 4 } else { 2 };
        options.admit(packing.shape, if is_narrow { 4 } else { 8 })?;
        macro_rules! read {
            ($stored:ty, $convert:expr) => {
                self.unpack(stream, packing, |bytes| $convert(<$stored>::from_le_bytes(bytes)))?.into()
            };
        }
        Ok(match (self.kind, self.size) {
            (Kind::Bool, _) => read!(u8, |byte| f32::from(byte != 0)),
            (Kind::BrainFloat, _) => read!(bf16, f32::from),
            (Kind::Signed, 1) => read!(i8, f32::from),
            (Kind::Signed, 2) => read!(i16, f32::from),
            (Kind::Signed, 4) => read!(i32, f64::from),
            (Kind::Signed, _) => read!(i64, |value| value as f64),
            (Kind::Unsigned, 1) => read!(u8, f32::from),
            (Kind::Unsigned, 2) => read!(u16, f32::from),
            (Kind::Unsigned, 4) => read!(u32, f64::from),
            (Kind::Unsigned, _) => read!(u64, |value| value as f64),
            (Kind::Float, 2) => read!(f16, f32::from),
            // The commonest case needs no copy.
            (Kind::Float, 4) if self.big_endian == cfg!(target_endian = "big") => {
                let count = packing.shape.iter().product();
                let mut values = reserve::<f32>(count)?;
                values.resize(count, 0.0);
                stream.read_exact(bytemuck::cast_slice_mut(&mut values))?;
                ArrayD::from_shape_vec(IxDyn(packing.shape).set_f(packing.column_major), values)?.into()
            }
            (Kind::Float, 4) => read!(f32, |value: f32| value),
            (Kind::Float, 8) => read!(f64, |value: f64| value),
            (Kind::Float, _) => {
                let values = self.unpack(stream, packing, |bytes| extended(u128::from_le_bytes(bytes)))?;
                if values.iter().any(Option::is_none) {
                    return Err("its long doubles are not those of x86: save them as float64".into());
                }
                values.mapv(Option::unwrap_or_default).into()
            }
        })
    }

    fn unpack<const N: usize, T>(
        self,
        stream: &mut dyn Read,
        packing: Packing,
        convert: impl Fn([u8; N]) -> T,
    ) -> Parsed<ArrayD<T>> {
        let count: usize = packing.shape.iter().product();
        let mut values = reserve(count)?;
        let mut buffer = vec![[0; N]; count.min(1 << 14)];
        while values.len() < count {
            let part = &mut buffer[..(count - values.len()).min(1 << 14)];
            stream.read_exact(part.as_flattened_mut())?;
            if self.big_endian {
                part.iter_mut().for_each(|bytes| bytes.reverse());
            }
            values.extend(part.iter().map(|&bytes| convert(bytes)));
        }
        Ok(ArrayD::from_shape_vec(IxDyn(packing.shape).set_f(packing.column_major), values)?)
    }
}

pub(in crate::files) fn reserve<T>(count: usize) -> Parsed<Vec<T>> {
    let mut values = Vec::new();
    values
        .try_reserve_exact(count)
        .map_err(|_| format!("its {count} values do not fit in memory: save a part of them"))?;
    Ok(values)
}

/// The 80-bit float of x86, whose leading 1 is stored. The same type code means another format on ARM.
fn extended(bits: u128) -> Option<f64> {
    let mantissa = bits as u64;
    let exponent = (bits >> 64) as i32 & 0x7fff;
    let size = match (exponent, mantissa >> 63) {
        (0, 0) if mantissa == 0 && bits >> 112 != 0x3fff => 0.0,
        (0, _) | (_, 0) => return None,
        (0x7fff, _) if mantissa << 1 != 0 => f64::NAN,
        _ => mantissa as f64 / 2f64.powi(63) * 2f64.powi(exponent - 16383),
    };
    Some(if bits >> 79 & 1 == 1 { -size } else { size })
}
