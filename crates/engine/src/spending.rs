use std::sync::Arc;

use outlast_spending::*;

use crate::kernel::{Compiled, compile, compile_copy};

/// A spending rule with its [`Limits`], compiled into the engine's vector loop.
///
/// The rules of `outlast-spending` convert with `into`, and any other with [`custom`](Self::custom).
///
/// ```
/// use outlast_engine::Spending;
/// use outlast_spending::{Bound, Limits, Percent};
///
/// let mut limits = Limits::default();
/// limits.floor = Some(Bound::Amount(30_000.0));
/// let spending = Spending::from(Percent::new(0.05)).with_limits(limits);
/// assert!(!spending.is_fixed());
/// ```
#[derive(Clone)]
pub struct Spending {
    pub(crate) rule: Arc<dyn SpendingRule>,
    pub(crate) kernel: Compiled,
    limits: Limits,
    is_fixed: bool,
}

impl Spending {
    /// A rule of your own, without floor or ceiling.
    pub fn custom(rule: impl SpendingRule + 'static) -> Self {
        let rule = Arc::new(rule);
        Self::new(rule.clone(), compile(rule))
    }

    fn new(rule: Arc<dyn SpendingRule>, kernel: Compiled) -> Self {
        Self { rule, kernel, limits: Limits::default(), is_fixed: false }
    }

    /// Sets the floor, the ceiling and the survivor's drop.
    pub fn with_limits(self, limits: Limits) -> Self {
        Self { limits, ..self }
    }

    /// The rule.
    pub fn rule(&self) -> &dyn SpendingRule {
        &*self.rule
    }

    /// The floor, the ceiling and the survivor's drop.
    pub fn limits(&self) -> &Limits {
        &self.limits
    }

    /// Whether this is the rule [`Fixed`].
    #[doc(hidden)]
    pub fn is_fixed(&self) -> bool {
        self.is_fixed
    }
}

impl From<Fixed> for Spending {
    #[inline(never)]
    fn from(rule: Fixed) -> Self {
        Self { is_fixed: true, ..Self::new(Arc::new(rule), compile_copy(rule)) }
    }
}

/// Conversions that are not generic, so that these rules' kernels are compiled once, in this crate.
macro_rules! compile_here {
    ($($rule:ty),*) => {$(
        impl From<$rule> for Spending {
            #[inline(never)]
            fn from(rule: $rule) -> Self {
                Self::new(Arc::new(rule), compile_copy(rule))
            }
        }
    )*};
}

compile_here!(
    Elastic,
    Guardrails,
    Ratchet,
    Percent,
    Vanguard,
    Clyatt,
    Endowment,
    Cape,
    OneOverN,
    Vpw,
    LifeExpectancy
);

impl std::fmt::Debug for Spending {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.debug_struct("Spending").field("limits", &self.limits).finish_non_exhaustive()
    }
}
