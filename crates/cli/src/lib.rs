//! The outlast command.
