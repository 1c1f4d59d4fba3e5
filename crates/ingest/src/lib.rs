//! Reads return histories and life tables from users' files, and writes tables.
