//! A vectorised, reproducible simulator of retirement strategies.
