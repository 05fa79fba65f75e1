//! The generated Lua parser: recovery always ends, and first reports what the plain parser does.
#![no_main]

use mal_runtime::ErrorExt;

mal_runtime::include_parser!(lua);

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let recovered = lua::parse_recovering(bytes);
    let tree = recovered.value.map(|tree| tree.to_string());
    match lua::parse(bytes) {
        Ok(plain) => assert_eq!((tree, recovered.errors.len()), (Some(plain.to_string()), 0)),
        Err(error) => assert_eq!(recovered.errors[0], error),
    }
    for error in &recovered.errors {
        assert!(!error.located(bytes).to_string().is_empty());
    }
});
