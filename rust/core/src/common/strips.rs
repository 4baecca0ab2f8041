//! Rows of floats in strips of sixteen. Loops over a strip become vector code under
//! `Level::run`, and add in the same order on every instruction set.

pub const WIDTH: usize = 16;
pub type Strip = [f32; WIDTH];

/// Reduces a strip pairwise, so that the steps can run in parallel.
#[inline(always)]
pub fn reduce(strip: Strip, join: impl Fn(f32, f32) -> f32) -> f32 {
    let eight: [f32; 8] = std::array::from_fn(|k| join(strip[k], strip[k + 8]));
    let four: [f32; 4] = std::array::from_fn(|k| join(eight[k], eight[k + 4]));
    join(join(four[0], four[2]), join(four[1], four[3]))
}

#[inline(always)]
pub fn dot(left: &[f32], right: &[f32]) -> f32 {
    let mut sums = [0.0; WIDTH];
    for (a, b) in left.as_chunks::<WIDTH>().0.iter().zip(right.as_chunks::<WIDTH>().0) {
        for k in 0..WIDTH {
            sums[k] += a[k] * b[k];
        }
    }
    // Without `black_box`, the compiler would give the loop above narrow vectors.
    reduce(std::hint::black_box(sums), |a, b| a + b)
}

#[inline(always)]
pub fn add_multiple(sum: &mut [f32], factor: f32, term: &[f32]) {
    for (sum, term) in sum.iter_mut().zip(term) {
        *sum += factor * term;
    }
}
