use std::borrow::{Borrow, BorrowMut};
use std::ops::{Deref, DerefMut};

/// A value that starts on a cache line, so that no vector load from it straddles two.
///
/// ```
/// assert_eq!(std::mem::align_of::<outlast_simd::Aligned<outlast_simd::Lanes>>(), 64);
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[repr(align(64))]
pub struct Aligned<T>(pub T);

impl<T> Deref for Aligned<T> {
    type Target = T;

    #[inline(always)]
    fn deref(&self) -> &T {
        &self.0
    }
}

impl<T> DerefMut for Aligned<T> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut T {
        &mut self.0
    }
}

impl<T> Borrow<T> for Aligned<T> {
    #[inline(always)]
    fn borrow(&self) -> &T {
        &self.0
    }
}

impl<T> BorrowMut<T> for Aligned<T> {
    #[inline(always)]
    fn borrow_mut(&mut self) -> &mut T {
        &mut self.0
    }
}
