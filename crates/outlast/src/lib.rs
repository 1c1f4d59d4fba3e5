//! Will the money outlast the retiree, and which strategy is best?.
