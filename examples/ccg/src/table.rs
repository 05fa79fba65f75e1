//! A corner of Europe.

/// Each country, with those of its neighbours that come later in the list.
const COUNTRIES: [(&str, &[&str]); 8] = [
    ("Austria", &["Germany", "Italy", "Switzerland"]),
    ("Belgium", &["France", "Germany"]),
    ("France", &["Germany", "Italy", "Spain", "Switzerland"]),
    ("Germany", &["Switzerland"]),
    ("Italy", &["Switzerland"]),
    ("Portugal", &["Spain"]),
    ("Spain", &[]),
    ("Switzerland", &[]),
];

const RIVERS: [(&str, &[&str]); 5] = [
    ("Danube", &["Austria", "Germany"]),
    ("Meuse", &["Belgium", "France"]),
    ("Rhine", &["Austria", "France", "Germany", "Switzerland"]),
    ("Rhone", &["France", "Switzerland"]),
    ("Tagus", &["Portugal", "Spain"]),
];

pub fn things() -> impl Iterator<Item = &'static str> {
    COUNTRIES.iter().chain(&RIVERS).map(|row| row.0)
}

pub fn has(fact: &[&str]) -> bool {
    let lists = |rows: &[(&str, &[&str])], a, b| rows.iter().any(|row| row.0 == a && row.1.contains(&b));
    match *fact {
        ["country", a] => COUNTRIES.iter().any(|row| row.0 == a),
        ["river", a] => RIVERS.iter().any(|row| row.0 == a),
        ["borders", a, b] => lists(&COUNTRIES, a, b) || lists(&COUNTRIES, b, a),
        ["touches", a, b] => lists(&RIVERS, a, b),
        _ => false,
    }
}
