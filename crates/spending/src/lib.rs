//! Retirement spending rules, incomes and expenses.
