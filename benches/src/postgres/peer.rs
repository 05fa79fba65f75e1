//! libpg_query's raw parser: PostgreSQL's own lexer and bison parser, with nothing serialised.

use std::ffi::{CStr, c_char, c_int, c_void};

#[repr(C)]
struct Parsed {
    tree: *mut c_void,
    messages: *mut c_char,
    error: *mut c_void,
}

/// `RAW_PARSE_DEFAULT`: a list of statements.
const STATEMENTS: c_int = 0;

unsafe extern "C" {
    fn pg_query_enter_memory_context() -> *mut c_void;
    fn pg_query_exit_memory_context(context: *mut c_void);
    fn pg_query_raw_parse(text: *const c_char) -> Parsed;
    fn pg_query_free_error(error: *mut c_void);
    fn raw_parser(text: *const c_char, mode: c_int) -> *mut c_void;
    fn MemoryContextReset(context: *mut c_void);
    fn free(pointer: *mut c_void);
}

/// A text that the peer is known to accept.
pub struct Accepted(Box<CStr>);

impl Accepted {
    pub fn new(text: &str) -> Option<Self> {
        let text = std::ffi::CString::new(text).ok()?.into_boxed_c_str();
        // SAFETY: this is how the library's own `pg_query_parse` calls these, and what it leaves to be freed.
        unsafe {
            let context = pg_query_enter_memory_context();
            let Parsed { tree, messages, error } = pg_query_raw_parse(text.as_ptr());
            pg_query_exit_memory_context(context);
            free(messages.cast());
            if !error.is_null() {
                pg_query_free_error(error);
            }
            (!tree.is_null()).then_some(Self(text))
        }
    }
}

/// Builds and frees the tree of each text, and counts them. It skips the library's handler for errors, and keeps one
/// arena throughout, which is the least that the peer can do.
pub fn parse_all(texts: &[Accepted]) -> usize {
    let mut trees = 0;
    // SAFETY: no text raises an error, so nothing jumps out of the parser, and no tree is used after its arena is reset.
    unsafe {
        let context = pg_query_enter_memory_context();
        for Accepted(text) in texts {
            trees += usize::from(!raw_parser(text.as_ptr(), STATEMENTS).is_null());
            MemoryContextReset(context);
        }
        pg_query_exit_memory_context(context);
    }
    trees
}
