//! Conflict messages and reports.
