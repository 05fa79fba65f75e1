//! Lays sparse rows over each other in one vector, as in Tarjan and Yao (1979), "Storing a Sparse Table".

use crate::base::{IdVec, define_id};

define_id!(pub(super) RowId);

/// Symbols in ascending order, each with its value.
pub(super) type Row = Vec<(u32, u32)>;

/// Rows in the form of `Tables::cells`.
pub(super) struct Overlay {
    pub cells: Vec<u32>,
    pub value_bits: u32,
    pub starts: IdVec<RowId, u32>,
}

/// The empty row starts at 0, and every row has a cell for each of `symbols`, so a look-up needs no test.
///
/// A cell is one word, since the machine's speed follows the size of its tables. Its symbol tells its row, as no
/// two rows start at one place. If the word has room for only part of the symbol, rows that overlap must also
/// start at places that differ in that part.
pub(super) fn overlay(rows: &IdVec<RowId, Row>, symbols: usize) -> Overlay {
    let greatest = rows.values().iter().flatten().fold(1, |greatest, cell| cell.1.max(greatest));
    let value_bits = greatest.ilog2() + 1;
    let period = 1usize << (u32::BITS - value_bits);
    let mut order: Vec<_> = rows.ids().filter(|&id| !rows[id].is_empty()).collect();
    order.sort_by_key(|&id| std::cmp::Reverse(rows[id].len()));
    let (mut cells, mut starts) = (vec![0; symbols], IdVec::filled(rows.len(), 0));
    let (mut filled, mut started) = (Bits::default(), Bits::default());
    let start_at = |started: &mut Bits, start: usize| {
        for distance in (0..symbols).step_by(period) {
            started.insert(start + distance);
            started.insert(start.saturating_sub(distance));
        }
    };
    start_at(&mut started, 0);
    let (mut from, mut last_len) = (0usize, 0);
    for id in order {
        let row = &rows[id];
        // Where the last row of this length found no room, this one is unlikely to. Not looking keeps it quick.
        from = if row.len() == last_len { from.saturating_sub(2048) } else { 0 };
        last_len = row.len();
        let start = loop {
            let mut free = !started.window(from);
            for &(symbol, _) in row {
                free &= !filled.window(from + symbol as usize);
                if free == 0 {
                    break;
                }
            }
            let start = from + free.trailing_zeros() as usize;
            if free == 0 {
                from += 64;
            } else if (start + 1).is_multiple_of(period) {
                // Kept for the owner of the unused cells.
                started.insert(start);
            } else {
                break start;
            }
        };
        start_at(&mut started, start);
        starts[id] = start as u32;
        cells.resize(cells.len().max(start + symbols), 0);
        for &(symbol, value) in row {
            filled.insert(start + symbol as usize);
            cells[start + symbol as usize] = (symbol + 1) << value_bits | value;
        }
    }
    // Zero would pass for some symbol's cell, so unused cells belong to a row that starts at -1.
    if symbols >= period {
        for index in (0..cells.len()).filter(|&index| filled.window(index) & 1 == 0) {
            cells[index] = (index as u32 + 2) << value_bits;
        }
    }
    Overlay { cells, value_bits, starts }
}

/// A set of numbers with no bound.
#[derive(Default)]
struct Bits(Vec<u64>);

impl Bits {
    fn insert(&mut self, index: usize) {
        self.0.resize(self.0.len().max(index / 64 + 1), 0);
        self.0[index / 64] |= 1 << (index % 64);
    }

    /// The 64 bits from `index` on.
    fn window(&self, index: usize) -> u64 {
        let word = |at: usize| u128::from(self.0.get(at).copied().unwrap_or(0));
        ((word(index / 64 + 1) << 64 | word(index / 64)) >> (index % 64)) as u64
    }
}

#[test]
fn every_row_reads_back_however_few_bits_the_values_leave() {
    let mut random = fastrand::Rng::with_seed(1);
    for (symbols, bits) in [(40, 8), (63, 26), (64, 26), (65, 26), (200, 27), (30, 30), (9, 31)] {
        let mut row = |_| {
            let density = random.u32(1..30);
            let cell = |symbol| (random.u32(..density) == 0).then(|| (symbol, random.u32(..1 << bits)));
            Row::from_iter((0..symbols).filter_map(cell))
        };
        let rows: IdVec<RowId, _> = (0..150).map(&mut row).chain([Row::new()]).collect();
        let Overlay { cells, value_bits, starts } = overlay(&rows, symbols as usize);
        assert_eq!(value_bits, bits);
        for (id, row) in rows.iter() {
            let cell = |symbol: u32| (symbol, cells[(starts[id] + symbol) as usize] ^ ((symbol + 1) << bits));
            assert_eq!(&Row::from_iter((0..symbols).map(cell).filter(|cell| cell.1 >> bits == 0)), row);
        }
    }
}
