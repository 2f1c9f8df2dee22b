//! safetensors: the length of a JSON header, the header, then packed tensors.

use std::io::Read;

use safetensors::Dtype;
use safetensors::tensor::Metadata;

use super::{COMPLEX, Visitor};
use crate::files::array::{Kind, OpenArray, Packing, Scalar, Strided};
use crate::files::source::Source;
use crate::files::{CUT_OFF, Parsed, Variable, damaged};

pub(super) fn visit(source: &Source, visitor: &mut Visitor) -> Parsed<()> {
    let mut length = [0; 8];
    source.reader()?.read_exact(&mut length)?;
    let start = 8 + u64::from_le_bytes(length);
    if start > source.len() {
        return Err(CUT_OFF.into());
    }
    let header: Metadata = serde_json::from_slice(&source.bytes_at(8, start - 8)?).map_err(damaged)?;
    let mut tensors: Vec<_> = header.tensors().into_iter().collect();
    tensors.sort_by(|a, b| a.0.cmp(&b.0));
    for (name, tensor) in tensors {
        let kind = match tensor.dtype {
            Dtype::BOOL => Some(Kind::Bool),
            Dtype::I8 | Dtype::I16 | Dtype::I32 | Dtype::I64 => Some(Kind::Signed),
            Dtype::U8 | Dtype::U16 | Dtype::U32 | Dtype::U64 => Some(Kind::Unsigned),
            Dtype::F16 | Dtype::F32 | Dtype::F64 => Some(Kind::Float),
            Dtype::BF16 => Some(Kind::BrainFloat),
            _ => None,
        };
        let Some(scalar) = kind.and_then(|kind| Scalar::new(kind, tensor.dtype.bitsize() / 8, false)) else {
            let problem = if tensor.dtype == Dtype::C64 {
                COMPLEX
            } else {
                "its type is not supported: save it as float32"
            };
            visitor.refuse(Variable::new(&name, &tensor.shape, tensor.dtype.to_string()), problem)?;
            continue;
        };
        let offset = start.saturating_add(tensor.data_offsets.0 as u64);
        visitor.offer(Variable::new(&name, &tensor.shape, scalar.name()), || {
            let packing = Packing { shape: &tensor.shape, column_major: false };
            let layout = Strided::packed(scalar, packing, offset..source.len())?;
            Ok(OpenArray::new(layout.in_source(source)).into())
        })?;
    }
    Ok(())
}
