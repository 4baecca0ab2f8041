//! Vectors of `f64` with the usual operators, for running one independent case in each lane.
//!
//! No operations are fused or reordered, so a lane's result equals that of scalar code exactly.

use std::ops::{Add, Div, Mul, Sub};

use bytemuck::{cast_slice, cast_slice_mut, try_cast};
use pulp::Simd;

/// `K` vectors. Two of them hide the latency of each other's instructions.
#[derive(Clone, Copy)]
pub(crate) struct Floats<S: Simd, const K: usize> {
    simd: S,
    vectors: [S::f64s; K],
}

/// `$floats` with each vector replaced by `$value`. A closure might not be inlined.
macro_rules! each {
    ($floats:ident, $k:ident => $value:expr) => {{
        let mut result = $floats;
        for $k in 0..K {
            result.vectors[$k] = $value;
        }
        result
    }};
}

impl<S: Simd, const K: usize> Floats<S, K> {
    #[inline(always)]
    pub fn splat(simd: S, value: f64) -> Self {
        Self { simd, vectors: [simd.splat_f64s(value); K] }
    }

    #[inline(always)]
    pub fn lanes(&self) -> &[f64] {
        cast_slice(&self.vectors)
    }

    #[inline(always)]
    pub fn lanes_mut(&mut self) -> &mut [f64] {
        cast_slice_mut(&mut self.vectors)
    }

    #[inline(always)]
    pub fn sqrt(self) -> Self {
        each!(self, k => self.simd.sqrt_f64s(self.vectors[k]))
    }

    #[inline(always)]
    pub fn abs(self) -> Self {
        each!(self, k => self.simd.abs_f64s(self.vectors[k]))
    }

    #[inline(always)]
    pub fn min(self, other: Self) -> Self {
        each!(self, k => self.simd.min_f64s(self.vectors[k], other.vectors[k]))
    }

    #[inline(always)]
    pub fn max(self, other: Self) -> Self {
        each!(self, k => self.simd.max_f64s(self.vectors[k], other.vectors[k]))
    }

    /// Keeps the lanes where `value` is greater than `limit`, and sets the others to zero.
    #[inline(always)]
    pub fn where_above(self, value: Self, limit: Self) -> Self {
        let simd = self.simd;
        each!(self, k => {
            let is_above = simd.greater_than_f64s(value.vectors[k], limit.vectors[k]);
            // Where a mask is a vector, a bitwise and saves an instruction.
            match try_cast(is_above) {
                Ok(bits) => simd.and_f64s(bits, self.vectors[k]),
                Err(_) => simd.select_f64s(is_above, self.vectors[k], simd.splat_f64s(0.0)),
            }
        })
    }
}

/// A point in each lane.
#[derive(Clone, Copy)]
#[repr(align(32))]
pub(crate) struct Points<S: Simd, const K: usize> {
    pub x: Floats<S, K>,
    pub y: Floats<S, K>,
}

impl<S: Simd, const K: usize> Points<S, K> {
    #[inline(always)]
    pub fn splat(simd: S, [x, y]: [f64; 2]) -> Self {
        Self { x: Floats::splat(simd, x), y: Floats::splat(simd, y) }
    }

    #[inline(always)]
    pub fn lane(&self, lane: usize) -> [f64; 2] {
        [self.x.lanes()[lane], self.y.lanes()[lane]]
    }

    #[inline(always)]
    pub fn set_lane(&mut self, lane: usize, [x, y]: [f64; 2]) {
        (self.x.lanes_mut()[lane], self.y.lanes_mut()[lane]) = (x, y);
    }

    #[inline(always)]
    pub fn squared_length(self) -> Floats<S, K> {
        self.x * self.x + self.y * self.y
    }

    #[inline(always)]
    pub fn times(self, factor: Floats<S, K>) -> Self {
        Self { x: self.x * factor, y: self.y * factor }
    }
}

macro_rules! operator {
    ($trait:ident, $method:ident, $vector_method:ident) => {
        impl<S: Simd, const K: usize> $trait for Floats<S, K> {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                each!(self, k => self.simd.$vector_method(self.vectors[k], other.vectors[k]))
            }
        }

        impl<S: Simd, const K: usize> $trait for Points<S, K> {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                Self { x: self.x.$method(other.x), y: self.y.$method(other.y) }
            }
        }
    };
}
operator!(Add, add, add_f64s);
operator!(Sub, sub, sub_f64s);
operator!(Mul, mul, mul_f64s);
operator!(Div, div, div_f64s);
