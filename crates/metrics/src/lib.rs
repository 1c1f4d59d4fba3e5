//! Scores for retirement outcomes: failure rate, shortfall years, risk-adjusted success, coverage and utility.
