//! Three rules meet the same bad start: `cargo run -p outlast-spending --example a_bad_start`.

use outlast_spending::{Elastic, Fixed, Guardrails, SpendingRule, Start, Year};

fn main() {
    let start = Start::Rate(0.04);
    let rules: [(&str, &dyn SpendingRule); 3] = [
        ("fixed", &Fixed::new(start)),
        ("elastic", &Elastic::new(start)),
        ("guardrails", &Guardrails::new(start)),
    ];
    for (name, rule) in rules {
        let (mut year, mut memory) = (Year::first(1_000_000.0, 30), 0.0);
        print!("{name:>10}:");
        for growth in [0.8, 0.9, 1.0, 1.2, 1.1] {
            let amount = rule.amount(&year, &mut memory);
            print!(" {amount:>6.0}");
            (year.wealth, year.previous, year.growth) =
                ((year.wealth - amount) * growth, amount, growth);
            (year.index, year.years_left) = (year.index + 1, year.years_left - 1);
        }
        println!();
    }
}
