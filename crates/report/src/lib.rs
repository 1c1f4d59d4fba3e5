//! Outlast's results as tables, charts and pages.
