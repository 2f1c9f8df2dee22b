//! Numbers as people read them.

/// A number to four significant digits, or a dash if it is undefined.
pub fn number(value: Option<f64>) -> String {
    match value.filter(|value| value.is_finite()) {
        None => "–".into(),
        Some(value) if value.fract() == 0.0 && value.abs() < 1e12 => format!("{}", value + 0.0),
        Some(value) if (1e-4..1e7).contains(&value.abs()) => {
            format!("{value:.*}", (3.0 - value.abs().log10().floor()).max(0.0) as usize)
        }
        Some(value) => format!("{value:.3e}"),
    }
}
