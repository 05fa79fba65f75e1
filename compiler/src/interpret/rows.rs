//! Lays sparse rows over each other in one vector, as in Tarjan and Yao (1979), "Storing a Sparse Table".

use crate::base::{Collect, IdVec, Sort, define_id};

define_id!(pub(super) RowId);

/// Symbols in ascending order, each with its value.
pub(super) type Row = Vec<(u32, u32)>;

/// The cells, and where each row starts. No two rows start at one place, so a cell's symbol tells its row. The
/// empty row starts at 0, and every row has a cell for each of `symbols`, so a look-up needs no test.
pub(super) fn overlay(rows: &IdVec<RowId, Row>, symbols: usize) -> (Vec<[u32; 2]>, IdVec<RowId, u32>) {
    let mut order = rows.ids().filter(|&id| !rows[id].is_empty()).collect_vec();
    order.arrange_by_key(|&id| std::cmp::Reverse(rows[id].len()));
    let (mut cells, mut starts) = (vec![[0; 2]; symbols], IdVec::filled(rows.len(), 0));
    let (mut filled, mut started) = (Bits::default(), Bits::default());
    started.insert(0);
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
            if free != 0 {
                break from + free.trailing_zeros() as usize;
            }
            from += 64;
        };
        started.insert(start);
        starts[id] = start as u32;
        cells.resize(cells.len().max(start + symbols), [0; 2]);
        for &(symbol, value) in row {
            let index = start + symbol as usize;
            filled.insert(index);
            cells[index] = [symbol + 1, value];
        }
    }
    (cells, starts)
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
