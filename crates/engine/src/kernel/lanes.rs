//! Moves one path's values in and out of columns. Copies that change nothing are compiled away.

use outlast_simd::Lanes;

use crate::step::{Request, State, Terms};

macro_rules! by_lane {
    ($name:ident { $($field:ident),* }) => {
        impl $name<Lanes> {
            #[inline(always)]
            pub fn get(&self, lane: usize) -> $name {
                $name { $($field: self.$field[lane]),* }
            }

            #[inline(always)]
            pub fn set(&mut self, lane: usize, values: $name) {
                $(self.$field[lane] = values.$field;)*
            }
        }
    };
}

by_lane!(Request { spending, before_drop });
by_lane!(Terms { initial_wealth, floor, ceiling, planned, first_year });
by_lane!(State {
    wealth,
    lowest_wealth,
    growth,
    previous,
    memory,
    unpaid_years,
    failure_year,
    paid,
    spent,
    lowest_spent
});
