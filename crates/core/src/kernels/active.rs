//! Lists of the units that are not silent.

/// Units listed at once. The list lives on the stack, so larger layers come in several parts.
const PART: usize = 512;

/// Calls `visit(first, active)` for consecutive parts of `rates`, where `first + active[n]` are the
/// units of that part with a rate other than zero.
#[inline(always)]
pub(super) fn for_each_active(rates: &[f32], mut visit: impl FnMut(usize, &[u16])) {
    let mut active = [0; PART];
    for (part, rates) in rates.chunks(PART).enumerate() {
        let mut flags = [0; PART];
        flags.iter_mut().zip(rates).for_each(|(flag, rate)| *flag = u8::from(*rate != 0.0));
        let mut count = 0;
        for (group, flags) in flags.as_chunks::<64>().0[..rates.len().div_ceil(64)].iter().enumerate() {
            let mut bits = 0;
            for (byte, flags) in flags.as_chunks::<8>().0.iter().enumerate() {
                // The product gathers the low bits of eight bytes in its top byte.
                bits |= u64::from_le_bytes(*flags).wrapping_mul(0x0102_0408_1020_4080) >> 56 << (8 * byte);
            }
            while bits != 0 {
                active[count % PART] = (64 * group) as u16 + bits.trailing_zeros() as u16;
                count += 1;
                bits &= bits - 1;
            }
        }
        visit(part * PART, &active[..count]);
    }
}

/// The places and values of those of `values` that are not zero.
pub(crate) fn terms(values: &[f32]) -> Vec<(u32, f32)> {
    let mut terms = Vec::new();
    antihebb_linalg::vectorised(
        #[inline(always)]
        || {
            for_each_active(values, |first, active| {
                let places = active.iter().map(|&place| first + usize::from(place));
                terms.extend(places.map(|place| (place as u32, values[place])));
            });
        },
    );
    terms
}
