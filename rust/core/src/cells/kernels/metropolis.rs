//! The Metropolis rule, as the paper's annealing applies it in every kernel.

/// A delta above this many times the temperature has less than a one in a billion chance, and is
/// rejected without a random draw.
pub const MAX_DELTA_RATIO: f64 = 21.0;

/// Whether a uniform `draw` in `[0, 1)` is below `exp(-ratio)`, with `ratio = delta / temperature`.
#[inline(always)]
pub fn accepts(draw: f64, ratio: f64) -> bool {
    // Taylor polynomials bound the exponential on both sides, and decide most draws more cheaply.
    let below_inverse = 1.0 + ratio * (1.0 + ratio * (0.5 + ratio * (1.0 / 6.0)));
    let below = 1.0 - ratio * (1.0 - ratio * (0.5 - ratio * (1.0 / 6.0)));
    draw * below_inverse < 1.0 + 1e-9 && (draw < below - 1e-9 || draw < (-ratio).exp())
}
