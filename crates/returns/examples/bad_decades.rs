//! How often ten years of stocks lose money: `cargo run -p outlast-returns --example bad_decades`.

use outlast_returns::{Error, LANES, Lognormal, Moments, Random, ReturnModel, Scenarios, StudentT};

fn main() -> Result<(), Error> {
    let moments = Moments::new([("stocks", 0.07, 0.18)])?;
    let models: [(&str, &dyn ReturnModel); 2] =
        [("lognormal", &Lognormal::new(&moments)?), ("Student-t", &StudentT::new(&moments, 5.0)?)];
    let (batches, mut scenarios) = (3_000, Scenarios::new(1, 10));
    for (name, model) in models {
        let mut losses = 0;
        for batch in 0..batches {
            model.draw(&mut Random::new(1, batch), &mut scenarios);
            let growth = |lane: usize| {
                (0..10).map(|year| 1.0 + scenarios.returns(year, 0)[lane]).product::<f64>()
            };
            losses += (0..LANES).filter(|lane| growth(*lane) < 1.0).count();
        }
        println!(
            "{name}: {:.1}% of decades",
            100.0 * losses as f64 / (batches as f64 * LANES as f64)
        );
    }
    Ok(())
}
