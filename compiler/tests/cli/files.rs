//! Files as people save them, and output that loses nothing.
