//! A vector of eight `f32`.
//!
//! The compiler turns these loops into whatever vectors the instruction set has. The number of
//! lanes and the order of sums are the same on all of them, and so are the results.

use std::ops::{Add, Mul, Sub};

use bytemuck::{Pod, Zeroable};

pub const LANES: usize = 8;

#[derive(Clone, Copy, Debug, Pod, Zeroable)]
#[repr(C, align(32))]
pub struct Lanes(pub [f32; LANES]);

/// Lanes that each hold `$value`. A closure might not be inlined.
macro_rules! each {
    ($lane:ident => $value:expr) => {{
        let mut result = [0.0; LANES];
        let mut $lane = 0;
        while $lane < LANES {
            result[$lane] = $value;
            $lane += 1;
        }
        Lanes(result)
    }};
}

impl Lanes {
    pub const ZERO: Self = Self([0.0; LANES]);

    #[inline(always)]
    pub fn splat(value: f32) -> Self {
        Self([value; LANES])
    }

    #[inline(always)]
    pub fn abs(self) -> Self {
        each!(k => self.0[k].abs())
    }

    #[inline(always)]
    pub fn min(self, other: Self) -> Self {
        each!(k => if self.0[k] < other.0[k] { self.0[k] } else { other.0[k] })
    }

    #[inline(always)]
    pub fn max(self, other: Self) -> Self {
        each!(k => if self.0[k] > other.0[k] { self.0[k] } else { other.0[k] })
    }

    /// Takes `then` in the lanes where this is positive, and `otherwise` in the others.
    #[inline(always)]
    pub fn if_positive(self, then: Self, otherwise: Self) -> Self {
        each!(k => if self.0[k] > 0.0 { then.0[k] } else { otherwise.0[k] })
    }

    /// The Euclidean or rectilinear length of (x, y) in each lane.
    #[inline(always)]
    pub fn length<const EUCLIDEAN: bool>(x: Self, y: Self) -> Self {
        if EUCLIDEAN {
            let square = x * x + y * y;
            each!(k => square.0[k].sqrt())
        } else {
            x.abs() + y.abs()
        }
    }

    #[inline(always)]
    pub fn sum(self) -> f32 {
        // Without `black_box`, the compiler would give the loop that feeds this narrow vectors.
        let [a, b, c, d, e, f, g, h] = std::hint::black_box(self).0;
        ((a + e) + (c + g)) + ((b + f) + (d + h))
    }
}

macro_rules! operator {
    ($trait:ident, $method:ident) => {
        impl $trait for Lanes {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                each!(k => self.0[k].$method(other.0[k]))
            }
        }
    };
}
operator!(Add, add);
operator!(Sub, sub);
operator!(Mul, mul);

/// The floats of several vectors, end to end.
#[inline(always)]
pub fn floats_mut(vectors: &mut [Lanes]) -> &mut [f32] {
    bytemuck::cast_slice_mut(vectors)
}
