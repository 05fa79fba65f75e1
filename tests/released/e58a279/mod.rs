//! The first release, 0.1.0.

mod api;
mod library;
mod macros;
mod parsers;

const CHECKSUMS: &[(&str, u64)] = &[
    ("attach.pcfg", 0xa19615a8d0301d18),
    ("attach.rs", 0x0bdadb445068f671),
    ("attach.txt", 0xfdcb05ac39d56242),
    ("behind.cfg", 0xce292c8558a9dd97),
    ("behind.rs", 0xd73afca779938f7e),
    ("behind.txt", 0xe41bed67940db953),
    ("bytes.mal", 0x12e13de335ca7ba0),
    ("bytes.rs", 0x1eb3fa16c909f4cb),
    ("commands.txt", 0x9e36ec48583548d4),
    ("cycle.cfg", 0xc883bf0e84df3f9e),
    ("cycle.rs", 0xe3dc6d8c91ebf647),
    ("cycle.txt", 0xc54b7c9994d849fd),
    ("derived.mal", 0x2401c872a7316243),
    ("derived.rs", 0x135d4fb138f8209d),
    ("external.mal", 0x955d749cf6aa225e),
    ("external.rs", 0x0f64490ed8f5afb1),
    ("four.cfg", 0x5542f17da8a80761),
    ("four.rs", 0xff77f6eb9f190f3e),
    ("garden.cfg", 0x0504abf8366fe05d),
    ("garden.learned", 0x252ffcedfc938b7e),
    ("garden.rs", 0x882775efed77cb0d),
    ("garden.txt", 0x2455554053feb619),
    ("meanings.ccg", 0xff8d501b093f92a9),
    ("meanings.rs", 0x2333c6dcfee5e797),
    ("meanings.txt", 0x635b7e2501d99e56),
    ("rules.mal", 0x4041a6e4bec6d946),
    ("rules.rs", 0x39137e63babbb7d3),
    ("script.mal", 0x640425d316d08c16),
    ("script_direct.rs", 0x51e203c2a38d8ca9),
    ("script_tables.rs", 0x359033af3cd4c57a),
    ("tokens.mal", 0xde02e2c08a786c95),
    ("tokens.rs", 0x5969ee77cf25b6aa),
];

#[test]
fn no_generated_file_has_changed() {
    crate::assert_unchanged("e58a279", CHECKSUMS);
}
