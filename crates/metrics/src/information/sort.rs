//! A radix sort, since sorting by comparison would take longer than the search for neighbours.

/// Bits of a digit. Three digits cover the sign, the exponent and 21 bits of the mantissa.
const DIGIT: usize = 11;
const INDEX_BITS: usize = 64 - 3 * DIGIT;

/// The values in rising order, and the index that each had.
pub(super) fn sort(values: Vec<f64>) -> (Vec<f64>, Vec<u32>) {
    // The leading bits of an integer that sorts as the value does, and then its index.
    let entry = |(value, index): (&f64, u64)| {
        let bits = value.to_bits();
        (bits ^ ((bits as i64 >> 63) as u64 | 1 << 63)) >> INDEX_BITS << INDEX_BITS | index
    };
    // A sparse code's zeros need no sorting.
    let is_zero = |(value, _): &(&f64, u64)| **value == 0.0;
    let mut entries = Vec::with_capacity(values.len());
    entries.extend(values.iter().zip(0..).filter(|pair| !is_zero(pair)).map(entry));
    let digit = |entry: u64, place: usize| (entry >> (INDEX_BITS + place * DIGIT)) as usize % (1 << DIGIT);
    let mut starts = [[0u32; 1 << DIGIT]; 3];
    entries.iter().for_each(|&entry| (0..3).for_each(|place| starts[place][digit(entry, place)] += 1));
    let mut spare = vec![0; entries.len()];
    for (place, starts) in starts.iter_mut().enumerate() {
        starts.iter_mut().fold(0, |total, start| total + std::mem::replace(start, total));
        for &entry in &entries {
            let start = &mut starts[digit(entry, place)];
            spare[*start as usize] = entry;
            *start += 1;
        }
        std::mem::swap(&mut entries, &mut spare);
    }
    drop(spare);
    let index = |entry: &u64| (entry % (1 << INDEX_BITS)) as u32;
    for close in entries.chunk_by_mut(|a, b| (a ^ b) >> INDEX_BITS == 0).filter(|close| close.len() > 1) {
        close.sort_unstable_by(|a, b| values[index(a) as usize].total_cmp(&values[index(b) as usize]));
    }
    let (negative, positive) = entries.split_at(entries.partition_point(|entry| entry >> 63 == 0));
    let mut order = Vec::with_capacity(values.len());
    order.extend(negative.iter().map(index));
    order.extend(values.iter().zip(0..).filter(is_zero).map(|(_, index)| index as u32));
    order.extend(positive.iter().map(index));
    drop(entries);
    (order.iter().map(|&index| values[index as usize]).collect(), order)
}

/// For each place under `count`, its index in `places`, or their number if it is not among them.
pub(super) fn inverted(places: &[u32], count: usize) -> Vec<u32> {
    let mut indices = vec![places.len() as u32; count + 1];
    places.iter().zip(0..).for_each(|(&place, index)| indices[count.min(place as usize)] = index);
    indices.truncate(count);
    indices
}
