//! How long a couple's money must last: `cargo run -p outlast-household --example couple`.

use outlast_household::{Error, Household, LifeTable, Person};

fn main() -> Result<(), Error> {
    // A made-up Gompertz table: 1.2% die at 65, and the rate doubles every seven years.
    let rates = (0..50).map(|years| (0.012 * (f64::from(years) / 7.0).exp2()).min(1.0));
    let table = LifeTable::new(65, rates.collect())?;
    let (older, younger) = (Person::new(68, &table)?, Person::new(65, &table)?);
    println!(
        "Life expectancy: {:.1} and {:.1} years",
        older.life_expectancy(0),
        younger.life_expectancy(0)
    );

    let couple = Household::couple(older, younger);
    for years in [10, 20, 30] {
        println!(
            "After {years} years, somebody is alive with probability {:.3}",
            couple.survival(years)
        );
    }
    Ok(())
}
