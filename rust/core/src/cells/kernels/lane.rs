//! The number types of SIMD lanes, in which the tables are stored.
//!
//! Integer lanes wrap around on overflow. A delta is still exact whenever its true value fits the
//! lane, even if the table entries that it is computed from have overflowed.

use bytemuck::Pod;
use pulp::Simd;

use crate::common::value::Value;

pub trait Lane: Pod + PartialOrd + Send + Sync {
    /// The type that deltas are summed in.
    type Wide: Value;
    type Vector<S: Simd>: Pod;
    const ZERO: Self;
    const MIN: Self;
    const MAX: Self;

    fn narrow<T: Value>(value: T) -> Self;
    fn wide(self) -> Self::Wide;
    fn plus(self, other: Self) -> Self;
    fn minus(self, other: Self) -> Self;
    fn times(self, other: Self) -> Self;

    fn splat<S: Simd>(self, simd: S) -> Self::Vector<S>;
    fn add<S: Simd>(simd: S, a: Self::Vector<S>, b: Self::Vector<S>) -> Self::Vector<S>;
    fn sub<S: Simd>(simd: S, a: Self::Vector<S>, b: Self::Vector<S>) -> Self::Vector<S>;
    fn min<S: Simd>(simd: S, a: Self::Vector<S>, b: Self::Vector<S>) -> Self::Vector<S>;
    fn max<S: Simd>(simd: S, a: Self::Vector<S>, b: Self::Vector<S>) -> Self::Vector<S>;
    /// `a * b + c`
    fn mul_add<S: Simd>(
        simd: S,
        a: Self::Vector<S>,
        b: Self::Vector<S>,
        c: Self::Vector<S>,
    ) -> Self::Vector<S>;
}

/// The number of lanes in one vector.
pub const fn width<S: Simd, L: Lane>() -> usize {
    size_of::<L::Vector<S>>() / size_of::<L>()
}

macro_rules! lane {
    ($lane:ty => $wide:ty, $vector:ident, $splat:ident, [$($name:ident: $vector_op:ident),*],
     [$($scalar_name:ident: $scalar_op:path),*], |$simd:ident, $a:ident, $b:ident, $c:ident| $mul_add:expr) => {
        impl Lane for $lane {
            type Wide = $wide;
            type Vector<S: Simd> = S::$vector;
            const ZERO: Self = 0 as $lane;
            const MIN: Self = <$lane>::MIN;
            const MAX: Self = <$lane>::MAX;

            #[inline(always)]
            fn narrow<T: Value>(value: T) -> Self {
                if T::EXACT { value.to_i64() as $lane } else { value.to_f64() as $lane }
            }
            #[inline(always)]
            fn wide(self) -> $wide {
                self as $wide
            }
            #[inline(always)]
            fn splat<S: Simd>(self, simd: S) -> S::$vector {
                simd.$splat(self)
            }
            #[inline(always)]
            fn mul_add<S: Simd>($simd: S, $a: S::$vector, $b: S::$vector, $c: S::$vector) -> S::$vector {
                $mul_add
            }
            $(#[inline(always)]
            fn $name<S: Simd>(simd: S, a: S::$vector, b: S::$vector) -> S::$vector {
                simd.$vector_op(a, b)
            })*
            $(#[inline(always)]
            fn $scalar_name(self, other: Self) -> Self {
                $scalar_op(self, other)
            })*
        }
    };
}

lane!(i16 => i64, i16s, splat_i16s,
    [add: add_i16s, sub: sub_i16s, min: min_i16s, max: max_i16s],
    [plus: i16::wrapping_add, minus: i16::wrapping_sub, times: i16::wrapping_mul],
    |simd, a, b, c| simd.add_i16s(simd.mul_i16s(a, b), c));
lane!(i32 => i64, i32s, splat_i32s,
    [add: add_i32s, sub: sub_i32s, min: min_i32s, max: max_i32s],
    [plus: i32::wrapping_add, minus: i32::wrapping_sub, times: i32::wrapping_mul],
    |simd, a, b, c| simd.add_i32s(simd.mul_i32s(a, b), c));
lane!(i64 => i64, i64s, splat_i64s,
    [add: add_i64s, sub: sub_i64s, min: min_i64s, max: max_i64s],
    [plus: i64::wrapping_add, minus: i64::wrapping_sub, times: i64::wrapping_mul],
    |simd, a, b, c| simd.add_i64s(simd.mul_i64s(a, b), c));
lane!(f32 => f64, f32s, splat_f32s,
    [add: add_f32s, sub: sub_f32s, min: min_f32s, max: max_f32s],
    [plus: std::ops::Add::add, minus: std::ops::Sub::sub, times: std::ops::Mul::mul],
    |simd, a, b, c| simd.mul_add_e_f32s(a, b, c));
lane!(f64 => f64, f64s, splat_f64s,
    [add: add_f64s, sub: sub_f64s, min: min_f64s, max: max_f64s],
    [plus: std::ops::Add::add, minus: std::ops::Sub::sub, times: std::ops::Mul::mul],
    |simd, a, b, c| simd.mul_add_e_f64s(a, b, c));
