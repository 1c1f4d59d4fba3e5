//! Several vectors that go through each operation together.
//!
//! A processor looks too few instructions ahead to overlap one long formula with the next. Taking
//! each operation across a few vectors hides its wait, and the formula still reads as one of scalars.
//!
//! A debug build does not inline the basic operations, whose temporaries would fill a thread's stack.
//!
//! ```
//! use outlast_simd::wide::parts;
//! use outlast_simd::{InstructionSet, LANES, vectorize};
//!
//! let mut wealth = [100.0; LANES];
//! vectorize!(InstructionSet::best(), simd => for part in parts(simd) {
//!     part.store((part.doubles(&wealth) - 4.0) * 1.25, &mut wealth);
//! });
//! assert_eq!(wealth, [120.0; LANES]);
//! ```

use std::ops::{Add, BitAnd, BitOr, Div, Mul, Sub};

pub use fearless_simd::prelude::*;

use crate::{Aligned, LANES, Lanes};

/// `N` vectors, which hold one [`Part`] of a row.
#[derive(Clone, Copy, Debug)]
pub struct Wide<V, const N: usize>(pub [V; N]);

/// A part of a row of `f32`.
pub type Singles<S> = Wide<<S as Simd>::f32s, 2>;
/// A part of a row of `u32`.
pub type Words<S> = Wide<<S as Simd>::u32s, 2>;
/// A part of a row of `f64`.
pub type Doubles<S> = Wide<<S as Simd>::f64s, 4>;
/// Which lanes of a [`Doubles`] meet a condition.
pub type Mask<S> = Wide<<S as Simd>::mask64s, 4>;

/// A row of `f64` folded to the lanes of the widest vector, whatever this processor's width.
pub type Folded = [f64; LANES / 4];

/// As many lanes of a row as a [`Wide`] holds: all of them with AVX-512, and half with AVX2.
///
/// Its vectors are spread evenly along the row, so that folding them joins the same lanes on every
/// processor.
#[derive(Clone, Copy, Debug)]
pub struct Part<S> {
    pub(crate) simd: S,
    pub(crate) index: usize,
}

/// The parts that make up a row.
#[inline(always)]
pub fn parts<S: Simd>(simd: S) -> impl Iterator<Item = Part<S>> {
    (0..LANES / (4 * S::f64s::LEN)).map(move |index| Part { simd, index })
}

impl<S: Simd> Part<S> {
    #[inline(always)]
    fn lanes<V: SimdBase<S>, const N: usize>(self, vector: usize) -> std::ops::Range<usize> {
        let first = vector * (LANES / N) + self.index * V::LEN;
        first..first + V::LEN
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn load<V: SimdBase<S>, const N: usize>(
        self,
        row: &Lanes<V::Element>,
    ) -> Wide<V, N> {
        let mut vectors = [V::splat(self.simd, row[0]); N];
        for vector in 0..N {
            vectors[vector] = V::from_slice(self.simd, &row[self.lanes::<V, N>(vector)]);
        }
        Wide(vectors)
    }

    /// This part of a row of `f32`.
    #[inline(always)]
    pub fn singles(self, row: &Lanes<f32>) -> Singles<S> {
        self.load(row)
    }

    /// This part of a row of `u32`.
    #[inline(always)]
    pub fn words(self, row: &Lanes<u32>) -> Words<S> {
        self.load(row)
    }

    /// This part of a row of `f64`.
    #[inline(always)]
    pub fn doubles(self, row: &Lanes) -> Doubles<S> {
        self.load(row)
    }

    /// One value in every lane.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn splat(self, value: f64) -> Doubles<S> {
        Wide([S::f64s::splat(self.simd, value); 4])
    }

    /// Writes this part of a row.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn store<V: SimdBase<S>, const N: usize>(
        self,
        values: Wide<V, N>,
        row: &mut Lanes<V::Element>,
    ) {
        for vector in 0..N {
            values.0[vector].store_slice(&mut row[self.lanes::<V, N>(vector)]);
        }
    }

    /// Writes this part of a row of `f32` to a row of `f64`, each value combined with that of `other`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn widen(
        self,
        values: Singles<S>,
        other: &Lanes,
        row: &mut Lanes,
        combine: impl Fn(S::f64s, S::f64s) -> S::f64s,
    ) {
        for vector in 0..2 {
            let (lanes, (low, high)) = (self.lanes::<S::f32s, 2>(vector), values.0[vector].widen());
            let middle = lanes.start + S::f64s::LEN;
            for (half, lanes) in [(low, lanes.start..middle), (high, middle..lanes.end)] {
                let other = S::f64s::from_slice(self.simd, &other[lanes.clone()]);
                combine(half, other).store_slice(&mut row[lanes]);
            }
        }
    }

    /// Applies a scalar function to each lane, which it is told. The compiler vectorises it if it can.
    #[inline(always)]
    pub fn each_lane<const IN: usize, const OUT: usize>(
        self,
        inputs: [Doubles<S>; IN],
        function: impl Fn(usize, [f64; IN]) -> [f64; OUT],
    ) -> [Doubles<S>; OUT] {
        self.each_lane_of(inputs, function)
    }

    #[inline(always)]
    pub(crate) fn each_lane_of<const N: usize, const IN: usize, const OUT: usize>(
        self,
        inputs: [Wide<S::f64s, N>; IN],
        function: impl Fn(usize, [f64; IN]) -> [f64; OUT],
    ) -> [Wide<S::f64s, N>; OUT] {
        let width = S::f64s::LEN;
        let (Aligned(from), Aligned(to)) =
            (&mut Aligned([[0.0; LANES]; IN]), &mut Aligned([[0.0; LANES]; OUT]));
        for input in 0..IN {
            for vector in 0..N {
                inputs[input].0[vector].store_slice(&mut from[input][vector * width..][..width]);
            }
        }
        for at in 0..N * width {
            let mut values = [0.0; IN];
            for input in 0..IN {
                values[input] = from[input][at];
            }
            let results = function(self.lanes::<S::f64s, N>(at / width).start + at % width, values);
            for output in 0..OUT {
                to[output][at] = results[output];
            }
        }
        let mut outputs = [Wide([S::f64s::splat(self.simd, 0.0); N]); OUT];
        for output in 0..OUT {
            for vector in 0..N {
                outputs[output].0[vector] =
                    S::f64s::from_slice(self.simd, &to[output][vector * width..][..width]);
            }
        }
        outputs
    }

    /// Adds the values to this part of a folded row, in an order that no processor changes.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn fold(self, Wide([a, b, c, d]): Doubles<S>, sums: &mut Folded) {
        let sums = &mut sums[self.lanes::<S::f64s, 4>(0)];
        (S::f64s::from_slice(self.simd, sums) + ((a + b) + (c + d))).store_slice(sums);
    }

    /// As [`fold`](Self::fold), for the products of two sets of values.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn fold_products(self, one: Doubles<S>, other: Doubles<S>, sums: &mut Folded) {
        let sums = &mut sums[self.lanes::<S::f64s, 4>(0)];
        let mut sum = S::f64s::from_slice(self.simd, sums);
        for vector in 0..4 {
            sum = one.0[vector].mul_add_precise(other.0[vector], sum);
        }
        sum.store_slice(sums);
    }
}

impl<V: Copy, const N: usize> Wide<V, N> {
    /// Applies an operation to each vector.
    #[inline(always)]
    pub fn map<U: Copy>(self, operation: impl Fn(V) -> U) -> Wide<U, N> {
        self.zip(
            self,
            #[inline(always)]
            |vector, _| operation(vector),
        )
    }

    /// Applies an operation to each pair of vectors.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn zip<W: Copy, U: Copy>(
        self,
        other: Wide<W, N>,
        operation: impl Fn(V, W) -> U,
    ) -> Wide<U, N> {
        let mut results = [operation(self.0[0], other.0[0]); N];
        for vector in 1..N {
            results[vector] = operation(self.0[vector], other.0[vector]);
        }
        Wide(results)
    }
}

/// The right-hand side of an operation: as many vectors, or one number for every lane.
pub trait Operand<V, const N: usize>: Copy {
    /// As vectors of the same instruction set as `like`.
    fn spread(self, like: Wide<V, N>) -> Wide<V, N>;
}

impl<V: Copy, const N: usize> Operand<V, N> for Wide<V, N> {
    #[inline(always)]
    fn spread(self, _: Self) -> Self {
        self
    }
}

macro_rules! spread_numbers {
    ($($number:ty),*) => {$(
        impl<V, const N: usize> Operand<V, N> for $number
        where
            V: Copy + ExtractToken + SimdFrom<$number, V::S>,
        {
            #[inline(always)]
            fn spread(self, like: Wide<V, N>) -> Wide<V, N> {
                Wide([V::simd_from(like.0[0].token(), self); N])
            }
        }
    )*};
}

spread_numbers!(f32, f64);

macro_rules! operators {
    ($($operator:ident $method:ident),*) => {$(
        impl<V: Copy + $operator<Output = V>, R: Operand<V, N>, const N: usize> $operator<R> for Wide<V, N> {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: R) -> Self {
                self.zip(other.spread(self), V::$method)
            }
        }
    )*};
}

operators!(Add add, Sub sub, Mul mul, Div div, BitAnd bitand, BitOr bitor);

macro_rules! methods {
    ($($(#[$doc:meta])* $method:ident = $inner:ident -> $output:ty;)*) => {
        impl<V: Copy, const N: usize> Wide<V, N> {$(
            $(#[$doc])*
            #[inline(always)]
            pub fn $method<S: Simd>(self, other: impl Operand<V, N>) -> Wide<$output, N>
            where
                V: SimdBase<S>,
            {
                self.zip(other.spread(self), V::$inner)
            }
        )*}
    };
}

methods! {
    /// The smaller value. Processors differ on NaNs.
    min = min -> V;
    /// The larger value. Processors differ on NaNs.
    max = max -> V;
    /// Where the value is below the other.
    below = simd_lt -> V::Mask;
    /// Where the value is at most the other.
    at_most = simd_le -> V::Mask;
    /// Where the value is above the other.
    above = simd_gt -> V::Mask;
}

impl<V: Copy, const N: usize> Wide<V, N> {
    /// `self * factor + term`, rounded once. A processor that cannot fuse them takes far longer, and
    /// gives the same bits.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn mul_add<S: Simd>(self, factor: impl Operand<V, N>, term: impl Operand<V, N>) -> Self
    where
        V: SimdFloat<S>,
    {
        let (factor, mut sum) = (factor.spread(self), term.spread(self));
        for vector in 0..N {
            sum.0[vector] = self.0[vector].mul_add_precise(factor.0[vector], sum.0[vector]);
        }
        sum
    }

    /// The highest value in any lane.
    #[inline(always)]
    pub fn highest<S: Simd>(self) -> V::Element
    where
        V: SimdFloat<S>,
    {
        let mut highest = self.0[0];
        for vector in 1..N {
            highest = highest.max(self.0[vector]);
        }
        highest.reduce_max()
    }

    /// The polynomial with these coefficients, lowest power first, of which there are at least two.
    #[inline(always)]
    pub fn polynomial<S: Simd, C: Operand<V, N>>(self, coefficients: &[C]) -> Self
    where
        V: SimdFloat<S>,
    {
        let mut sum = coefficients[coefficients.len() - 1].spread(self);
        for power in (0..coefficients.len() - 1).rev() {
            sum = sum.mul_add(self, coefficients[power]);
        }
        sum
    }
}

impl<M: Copy, const N: usize> Wide<M, N> {
    /// Whether any lane meets this condition.
    #[inline(always)]
    pub fn any<S: Simd>(self) -> bool
    where
        M: SimdMask<S>,
    {
        let mut any = self.0[0];
        for vector in 1..N {
            any |= self.0[vector];
        }
        any.any_true()
    }

    /// `met` where this condition is met, and `otherwise` elsewhere.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn select<S: Simd, V: SimdBase<S>>(
        self,
        met: Wide<V, N>,
        otherwise: impl Operand<V, N>,
    ) -> Wide<V, N>
    where
        M: Select<V>,
    {
        let mut chosen = otherwise.spread(met);
        for vector in 0..N {
            chosen.0[vector] = self.0[vector].select(met.0[vector], chosen.0[vector]);
        }
        chosen
    }
}
