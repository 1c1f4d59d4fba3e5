//! Plans that several benchmarks share.

/// The returns of Smith and Gould, and of `benches/baseline.py`.
pub const LOGNORMAL: &str = "
[returns]
model = 'lognormal'
assets = [{ name = 'stocks', mean = '9.2%', sd = '20.4%' }, { name = 'bonds', mean = '2.8%', sd = '10.4%' }]
correlation = 0.2
";

/// Numbers of strategies, with the mixes that make them.
pub const MIXES: [(u32, &str); 3] = [(1, "50%"), (11, "0%..100%:10%"), (101, "0%..100%:1%")];
