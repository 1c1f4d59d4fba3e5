use serde::{Deserialize, Serialize};

/// Binary exponents that share one integer. A term then takes 85 bits, which leaves room for 2⁴².
const LIMB_BITS: u32 = 32;

/// A sum of floats with no rounding, so that the order of its terms cannot change it.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct ExactSum {
    /// In order of their exponents. There are seldom more than two.
    limbs: Vec<(u8, i128)>,
    /// A term was infinite or not a number.
    is_undefined: bool,
}

impl ExactSum {
    pub fn add(&mut self, term: f64) {
        self.is_undefined |= !term.is_finite();
        if term.is_normal() {
            let exponent = (term.abs().to_bits() >> 52) as u32;
            let size =
                i128::from(term.to_bits() & ((1 << 52) - 1) | 1 << 52) << (exponent % LIMB_BITS);
            self.add_to_limb((exponent / LIMB_BITS) as u8, if term < 0.0 { -size } else { size });
        }
    }

    pub fn merge(&mut self, other: &Self) {
        self.is_undefined |= other.is_undefined;
        other.limbs.iter().for_each(|(limb, value)| self.add_to_limb(*limb, *value));
    }

    fn add_to_limb(&mut self, limb: u8, value: i128) {
        let place = self.limbs.iter().take_while(|(other, _)| *other < limb).count();
        match self.limbs.get_mut(place) {
            Some((other, sum)) if *other == limb => *sum = sum.wrapping_add(value),
            _ => self.limbs.insert(place, (limb, value)),
        }
    }

    /// The sum, rounded; `None` if it or a term was not finite.
    pub fn value(&self) -> Option<f64> {
        let unit = |limb: u8| f64::from_bits((u64::from(limb) * u64::from(LIMB_BITS) + 1) << 52);
        let terms = self
            .limbs
            .iter()
            .map(|(limb, value)| *value as f64 * (f64::EPSILON / 2.0) * unit(*limb));
        Some(terms.fold(0.0, |sum, term| sum + term))
            .filter(|sum| sum.is_finite() && !self.is_undefined)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_small_term_survives_two_large_ones_that_cancel() {
        let mut sum = ExactSum::default();
        [1e300, 0.1, -1e300].into_iter().for_each(|term| sum.add(term));
        assert_eq!(sum.value(), Some(0.1));
        sum.add(f64::NEG_INFINITY);
        assert_eq!(sum.value(), None);
    }
}
