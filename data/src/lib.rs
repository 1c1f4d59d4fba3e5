//! US returns and life tables bundled with Outlast.
