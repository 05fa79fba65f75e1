//! Each limit, under caps on memory and time.
