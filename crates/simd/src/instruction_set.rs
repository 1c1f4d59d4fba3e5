use fearless_simd::Level;

/// A set of vector instructions that this processor has.
///
/// ```
/// use outlast_simd::InstructionSet;
///
/// assert_eq!(InstructionSet::available()[0], InstructionSet::best());
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct InstructionSet(Kind);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Kind {
    Avx512,
    Avx2,
    /// What the compiler may always use: SSE2 on x86-64 and NEON on AArch64.
    Baseline,
}

impl InstructionSet {
    /// The widest set that this processor has.
    pub fn best() -> Self {
        Self::supported().next().unwrap_or(Self(Kind::Baseline))
    }

    /// Every set that this processor has, widest first.
    pub fn available() -> Vec<Self> {
        Self::supported().collect()
    }

    fn supported() -> impl Iterator<Item = Self> {
        #[cfg(target_arch = "x86_64")]
        let wide = [Level::new().as_avx512().is_some(), Level::new().as_avx2().is_some()];
        #[cfg(not(target_arch = "x86_64"))]
        let wide = [false, false];
        [(Kind::Avx512, wide[0]), (Kind::Avx2, wide[1]), (Kind::Baseline, true)]
            .into_iter()
            .filter_map(|(kind, present)| present.then_some(Self(kind)))
    }

    /// The set's usual name, such as `AVX2`.
    pub fn name(self) -> &'static str {
        match self.0 {
            Kind::Avx512 => "AVX-512",
            Kind::Avx2 => "AVX2",
            Kind::Baseline if cfg!(target_arch = "x86_64") => "SSE2",
            Kind::Baseline if cfg!(target_arch = "aarch64") => "NEON",
            Kind::Baseline => "portable",
        }
    }

    /// For [`vectorize!`](crate::vectorize). It is no part of the stable interface.
    #[doc(hidden)]
    #[inline]
    pub fn level(self) -> Level {
        #[cfg(target_arch = "x86_64")]
        match (self.0, Level::new().as_avx2()) {
            (Kind::Avx512, _) => return Level::new(),
            (Kind::Avx2, Some(avx2)) => return Level::Avx2(avx2),
            _ => {}
        }
        Level::baseline()
    }

    /// Use [`vectorize!`](crate::vectorize), which sees to it that `kernel` is inlined.
    #[doc(hidden)]
    #[inline(always)]
    pub fn run<R>(self, kernel: impl FnOnce() -> R) -> R {
        #[cfg(target_arch = "x86_64")]
        {
            use fearless_simd::Simd;
            let level = Level::new();
            match (self.0, level.as_avx512(), level.as_avx2()) {
                (Kind::Avx512, Some(avx512), _) => return avx512.vectorize(kernel),
                (Kind::Avx2, _, Some(avx2)) => return avx2.vectorize(kernel),
                _ => {}
            }
        }
        kernel()
    }
}

/// Evaluates an expression with the instructions of an [`InstructionSet`].
///
/// Only inlined code is compiled for the set, so mark what it calls `#[inline(always)]`. See the
/// [crate's example](crate). With `simd =>`, the expression can use [`wide`](crate::wide) vectors.
#[macro_export]
macro_rules! vectorize {
    ($instructions:expr, $simd:ident => $kernel:expr) => {
        $crate::dispatch!($crate::InstructionSet::level($instructions), $simd => $kernel)
    };
    ($instructions:expr, $kernel:expr) => {
        $crate::InstructionSet::run(
            $instructions,
            #[inline(always)]
            || $kernel,
        )
    };
}
