//! What a death does to a couple's Social Security and to their tax.

use outlast_tax::{Claim, Error, Filing, TaxSystem, Taxpayer, Us};

fn main() -> Result<(), Error> {
    let (hers, his) = (Claim::new(12_000.0, 1954, 66)?, Claim::new(40_000.0, 1952, 70)?);
    let together = his.own_benefit() + hers.own_benefit() + hers.spousal_benefit(&his, 68);
    let alone = hers.own_benefit().max(hers.survivor_benefit(&his, 74, 72));
    for (name, benefits, spouse) in
        [("together", together, Some(Taxpayer::aged(74))), ("alone", alone, None)]
    {
        let mut woman = Taxpayer::aged(72);
        woman.social_security = benefits;
        woman.pension_withdrawal = 50_000.0;
        let tax = Us::latest().tax(&Filing::new(2026, [woman].into_iter().chain(spouse)))?;
        println!("{name}: {benefits:.0} of benefits, and {tax:.0} of tax");
    }
    Ok(())
}
