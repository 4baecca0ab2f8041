//! The number types of costs, and small helpers for numbers.

use std::cmp::Ordering;
use std::fmt::Debug;
use std::ops::{Add, AddAssign, Mul, Sub};

use bytemuck::Pod;

/// The number type of a problem: `i64` for exact costs, or `f64`.
pub trait Value:
    Pod
    + Debug
    + Default
    + PartialOrd
    + Send
    + Sync
    + Add<Output = Self>
    + AddAssign
    + Sub<Output = Self>
    + Mul<Output = Self>
    + 'static
{
    const ZERO: Self;
    const EXACT: bool;
    fn magnitude(self) -> Self;
    fn to_f64(self) -> f64;
    fn to_i64(self) -> i64;
    fn from_f64(value: f64) -> Self;
    fn from_i64(value: i64) -> Self;
}

macro_rules! value {
    ($type:ty, exact: $exact:expr) => {
        impl Value for $type {
            const ZERO: Self = 0 as $type;
            const EXACT: bool = $exact;
            #[inline(always)]
            fn magnitude(self) -> Self {
                self.abs()
            }
            #[inline(always)]
            fn to_f64(self) -> f64 {
                self as f64
            }
            #[inline(always)]
            fn to_i64(self) -> i64 {
                self as i64
            }
            #[inline(always)]
            fn from_f64(value: f64) -> Self {
                value as $type
            }
            #[inline(always)]
            fn from_i64(value: i64) -> Self {
                value as $type
            }
        }
    };
}
value!(i64, exact: true);
value!(f64, exact: false);

/// The order of values that are known not to be NaN.
pub fn ascending<T: PartialOrd>(left: &T, right: &T) -> Ordering {
    left.partial_cmp(right).unwrap_or(Ordering::Equal)
}

/// The lesser of two numbers. Unlike `f64::min`, it compiles to a single instruction.
#[inline(always)]
pub(crate) fn lesser<T: PartialOrd>(a: T, b: T) -> T {
    if a < b { a } else { b }
}

/// The least and the largest of the values and of two more.
pub(crate) fn range<T: Value>(values: impl Iterator<Item = T>, ends: (T, T)) -> (T, T) {
    values.fold(ends, |(low, high), x| (lesser(x, low), if x > high { x } else { high }))
}

/// Whether two sums agree up to rounding, for debug assertions.
pub(crate) fn is_close(a: f64, b: f64, tolerance: f64) -> bool {
    (a - b).abs() <= tolerance * (1.0 + a.abs() + b.abs())
}

pub fn gcd(a: i64, b: i64) -> i64 {
    if b == 0 { a } else { gcd(b, a % b) }
}

/// The numbers of the bits that are set, from the lowest.
#[inline(always)]
pub(crate) fn members(mut set: usize) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let member = (set != 0).then(|| set.trailing_zeros() as usize);
        set &= set.wrapping_sub(1);
        member
    })
}
