//! The Metropolis rule, as the paper's annealing applies it in every kernel.

/// A rise of more than this many temperatures has less than a chance in a billion, and is refused
/// without a draw.
pub const HOPELESS: f64 = 21.0;

/// Whether a draw in `[0, 1)` accepts a swap that costs `ratio` times the temperature.
#[inline(always)]
pub fn accepts(draw: f64, ratio: f64) -> bool {
    // Truncated series bracket the exponential, and settle most draws without it.
    let below_inverse = 1.0 + ratio * (1.0 + ratio * (0.5 + ratio * (1.0 / 6.0)));
    let below = 1.0 - ratio * (1.0 - ratio * (0.5 - ratio * (1.0 / 6.0)));
    draw * below_inverse < 1.0 + 1e-9 && (draw < below - 1e-9 || draw < (-ratio).exp())
}
