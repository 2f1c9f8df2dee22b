//! Lists of the units that are not silent.

/// Units listed at once. The list lives on the stack, so larger layers come in several parts.
const PART: usize = 512;

/// Calls `visit(first, active)` for consecutive parts of `rates`, where `first + active[n]` are the
/// units of that part with a rate other than zero.
#[inline(always)]
pub(crate) fn for_each_active(rates: &[f32], mut visit: impl FnMut(usize, &[u16])) {
    let mut active = [0; PART];
    for (part, rates) in rates.chunks(PART).enumerate() {
        let mut count = 0;
        let (groups, rest) = rates.as_chunks::<32>();
        for (group, rates) in groups.iter().enumerate() {
            // Compiles to a vector comparison, after which only the active units cost anything.
            let mut bits = (0..32).fold(0u32, |bits, unit| bits | u32::from(rates[unit] != 0.0) << unit);
            while bits != 0 {
                active[count % PART] = (32 * group) as u16 + bits.trailing_zeros() as u16;
                count += 1;
                bits &= bits - 1;
            }
        }
        for (unit, &rate) in rest.iter().enumerate() {
            active[count % PART] = (32 * groups.len() + unit) as u16;
            count += usize::from(rate != 0.0);
        }
        visit(part * PART, &active[..count]);
    }
}
