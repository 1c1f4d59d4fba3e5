//! Life tables, and the lifetimes of one person or a couple.
