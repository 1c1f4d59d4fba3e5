//! Moves one path's values in and out of columns. Copies that nothing reads are compiled away.

use outlast_simd::Lanes;

use crate::step::{State, Terms};

macro_rules! get_by_lane {
    ($name:ident { $($field:ident),* }) => {
        impl $name<Lanes> {
            #[inline(always)]
            pub fn get(&self, lane: usize) -> $name {
                $name { $($field: self.$field[lane]),* }
            }
        }
    };
}

get_by_lane!(Terms { initial_wealth, floor, ceiling, planned, first_year });
get_by_lane!(State {
    wealth,
    lowest_wealth,
    growth,
    previous,
    memory,
    unpaid_years,
    failure_year,
    spent,
    uncredited,
    lowest_spent
});

impl Terms<Lanes> {
    /// Writes what follows from a lane's initial wealth.
    #[inline(always)]
    pub fn set(&mut self, lane: usize, terms: Terms) {
        (self.floor[lane], self.ceiling[lane]) = (terms.floor, terms.ceiling);
        (self.planned[lane], self.first_year[lane]) = (terms.planned, terms.first_year);
    }
}
