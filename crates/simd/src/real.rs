//! Arithmetic that is written once, and runs on one path or on vectors of them.
//!
//! ```
//! use outlast_simd::real::{Lane, Real, View, groups};
//! use outlast_simd::{InstructionSet, LANES, Lanes, vectorize};
//!
//! #[inline(always)]
//! fn withdraw<V: View>(view: V, wealth: &mut Lanes) {
//!     view.write((view.read(wealth) - 4.0).max(view.all(0.0)), wealth);
//! }
//!
//! let mut wealth = [10.0; LANES];
//! vectorize!(InstructionSet::best(), simd => for group in groups::<_, 2>(simd) { withdraw(group, &mut wealth) });
//! withdraw(Lane(0), &mut wealth);
//! assert_eq!(wealth[..2], [2.0, 6.0]);
//! ```

use std::ops::{Add, BitAnd, BitOr, Div, Mul, Not, Sub};

use crate::wide::{Part, Simd, SimdBase, Wide};
use crate::{LANES, Lanes};

/// An `f64`, or one for each of some paths. Every kind gives the same bits.
pub trait Real:
    Copy
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Div<Output = Self>
    + Add<f64, Output = Self>
    + Sub<f64, Output = Self>
    + Mul<f64, Output = Self>
    + Div<f64, Output = Self>
{
    /// The answer to a comparison.
    type Condition: Condition<Self>;

    /// The smaller value. Processors differ on NaNs.
    fn min(self, other: Self) -> Self;
    /// The larger value. Processors differ on NaNs.
    fn max(self, other: Self) -> Self;
    /// `self * factor + term`, rounded once.
    fn mul_add(self, factor: f64, term: Self) -> Self;
    /// Where the value is below the other.
    fn below(self, other: Self) -> Self::Condition;
    /// Where the value is at most the other.
    fn at_most(self, other: Self) -> Self::Condition;
}

/// Whether something holds, on each path of a [`Real`].
pub trait Condition<N>:
    Copy + BitAnd<Output = Self> + BitOr<Output = Self> + Not<Output = Self>
{
    /// `met` where it holds, and `otherwise` elsewhere.
    fn select(self, met: N, otherwise: N) -> N;
    /// Whether it holds on any path.
    fn any(self) -> bool;
}

/// The lanes of a batch that a formula works on: one [`Lane`], or a [`Group`].
pub trait View: Copy {
    /// A value for each of those lanes.
    type Real: Real;

    /// One value in all of them.
    fn all(self, value: f64) -> Self::Real;
    /// Their values in a row.
    fn read(self, row: &Lanes) -> Self::Real;
    /// Sets their values in a row.
    fn write(self, values: Self::Real, row: &mut Lanes);
    /// Runs a formula with the view's instructions, from a function that was not inlined.
    fn enter<R>(self, formula: impl FnOnce() -> R) -> R;

    /// Applies a scalar function to each, which it is told. The compiler vectorises it if it can.
    fn each<const IN: usize, const OUT: usize>(
        self,
        inputs: [Self::Real; IN],
        function: impl Fn(usize, [f64; IN]) -> [f64; OUT],
    ) -> [Self::Real; OUT];
}

/// A view's [`Condition`].
pub type Where<V> = <<V as View>::Real as Real>::Condition;

/// One lane, by its index.
#[derive(Clone, Copy, Debug)]
pub struct Lane(pub usize);

/// As many lanes as `N` vectors hold. More vectors hide more of each operation's wait, and fewer
/// leave more of a formula's values in registers.
#[derive(Clone, Copy, Debug)]
pub struct Group<S, const N: usize>(Part<S>);

/// The groups that make up a row.
#[inline(always)]
pub fn groups<S: Simd, const N: usize>(simd: S) -> impl Iterator<Item = Group<S, N>> {
    (0..LANES / (N * S::f64s::LEN)).map(move |index| Group(Part { simd, index }))
}

/// The values of a [`Group`].
#[derive(Clone, Copy)]
pub struct Vectors<S: Simd, const N: usize>(pub Wide<S::f64s, N>);

/// A condition on a [`Group`].
#[derive(Clone, Copy)]
pub struct Masks<S: Simd, const N: usize>(Wide<S::mask64s, N>);

impl<S> From<Part<S>> for Group<S, 4> {
    #[inline(always)]
    fn from(part: Part<S>) -> Self {
        Self(part)
    }
}

impl Real for f64 {
    type Condition = bool;

    #[inline(always)]
    fn min(self, other: Self) -> Self {
        crate::min(self, other)
    }

    #[inline(always)]
    fn max(self, other: Self) -> Self {
        crate::max(self, other)
    }

    #[inline(always)]
    fn mul_add(self, factor: f64, term: Self) -> Self {
        f64::mul_add(self, factor, term)
    }

    #[inline(always)]
    fn below(self, other: Self) -> bool {
        self < other
    }

    #[inline(always)]
    fn at_most(self, other: Self) -> bool {
        self <= other
    }
}

impl Condition<f64> for bool {
    #[inline(always)]
    fn select(self, met: f64, otherwise: f64) -> f64 {
        if self { met } else { otherwise }
    }

    #[inline(always)]
    fn any(self) -> bool {
        self
    }
}

impl View for Lane {
    type Real = f64;

    #[inline(always)]
    fn enter<R>(self, formula: impl FnOnce() -> R) -> R {
        formula()
    }

    #[inline(always)]
    fn all(self, value: f64) -> f64 {
        value
    }

    #[inline(always)]
    fn read(self, row: &Lanes) -> f64 {
        row[self.0]
    }

    #[inline(always)]
    fn write(self, value: f64, row: &mut Lanes) {
        row[self.0] = value;
    }

    #[inline(always)]
    fn each<const IN: usize, const OUT: usize>(
        self,
        inputs: [f64; IN],
        function: impl Fn(usize, [f64; IN]) -> [f64; OUT],
    ) -> [f64; OUT] {
        function(self.0, inputs)
    }
}

macro_rules! operators {
    ($type:ident: $($operator:ident $method:ident),*) => {$(
        impl<S: Simd, const N: usize> $operator for $type<S, N> {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                Self(self.0.$method(other.0))
            }
        }
    )*};
    ($($operator:ident $method:ident),*) => {
        operators!(Vectors: $($operator $method),*);
        $(impl<S: Simd, const N: usize> $operator<f64> for Vectors<S, N> {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: f64) -> Self {
                Self(self.0.$method(other))
            }
        })*
    };
}

operators!(Add add, Sub sub, Mul mul, Div div);
operators!(Masks: BitAnd bitand, BitOr bitor);

impl<S: Simd, const N: usize> Not for Masks<S, N> {
    type Output = Self;

    #[inline(always)]
    fn not(self) -> Self {
        Self(self.0.map(Not::not))
    }
}

impl<S: Simd, const N: usize> Real for Vectors<S, N> {
    type Condition = Masks<S, N>;

    #[inline(always)]
    fn min(self, other: Self) -> Self {
        Self(self.0.min(other.0))
    }

    #[inline(always)]
    fn max(self, other: Self) -> Self {
        Self(self.0.max(other.0))
    }

    #[inline(always)]
    fn mul_add(self, factor: f64, term: Self) -> Self {
        Self(self.0.mul_add(factor, term.0))
    }

    #[inline(always)]
    fn below(self, other: Self) -> Masks<S, N> {
        Masks(self.0.below(other.0))
    }

    #[inline(always)]
    fn at_most(self, other: Self) -> Masks<S, N> {
        Masks(self.0.at_most(other.0))
    }
}

impl<S: Simd, const N: usize> Condition<Vectors<S, N>> for Masks<S, N> {
    #[inline(always)]
    fn select(self, met: Vectors<S, N>, otherwise: Vectors<S, N>) -> Vectors<S, N> {
        Vectors(self.0.select(met.0, otherwise.0))
    }

    #[inline(always)]
    fn any(self) -> bool {
        self.0.any()
    }
}

impl<S: Simd, const N: usize> View for Group<S, N> {
    type Real = Vectors<S, N>;

    #[inline(always)]
    fn enter<R>(self, formula: impl FnOnce() -> R) -> R {
        self.0.simd.vectorize(formula)
    }

    #[inline(always)]
    fn all(self, value: f64) -> Vectors<S, N> {
        Vectors(Wide([S::f64s::splat(self.0.simd, value); N]))
    }

    #[inline(always)]
    fn read(self, row: &Lanes) -> Vectors<S, N> {
        Vectors(self.0.load(row))
    }

    #[inline(always)]
    fn write(self, values: Vectors<S, N>, row: &mut Lanes) {
        self.0.store(values.0, row);
    }

    #[inline(always)]
    fn each<const IN: usize, const OUT: usize>(
        self,
        inputs: [Vectors<S, N>; IN],
        function: impl Fn(usize, [f64; IN]) -> [f64; OUT],
    ) -> [Vectors<S, N>; OUT] {
        // `array::map` is not sure to be inlined.
        let (mut plain, mut outputs) = ([self.all(0.0).0; IN], [self.all(0.0); OUT]);
        for input in 0..IN {
            plain[input] = inputs[input].0;
        }
        let results = self.0.each_lane_of(plain, function);
        for output in 0..OUT {
            outputs[output].0 = results[output];
        }
        outputs
    }
}
