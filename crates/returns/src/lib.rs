//! Histories of real returns, and models that draw from them.
