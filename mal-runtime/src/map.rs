//! A small hash map from pairs of numbers, since `alloc` has none.

use alloc::vec;
use alloc::vec::Vec;

/// Open addressing, at most half full. Emptying it takes constant time.
#[derive(Clone, Debug)]
pub(crate) struct PairMap {
    slots: Vec<Slot>,
    len: usize,
    /// Slots of any other age are empty.
    age: u32,
}

#[derive(Clone, Copy, Debug, Default)]
struct Slot {
    key: (u32, u32),
    value: u32,
    age: u32,
}

impl Default for PairMap {
    fn default() -> Self {
        Self::new()
    }
}

impl PairMap {
    pub fn new() -> Self {
        Self::with_capacity(32)
    }

    /// Holds `keys` keys, a power of two, before it must grow.
    pub fn with_capacity(keys: usize) -> Self {
        Self { slots: vec![Slot::default(); 2 * keys], len: 0, age: 1 }
    }

    #[inline]
    pub fn clear(&mut self) {
        if self.age == u32::MAX {
            *self = Self::new();
        }
        self.len = 0;
        self.age += 1;
    }

    #[inline]
    pub fn get(&self, key: (u32, u32)) -> Option<u32> {
        let slot = self.slots[self.find(key)];
        (slot.age == self.age).then_some(slot.value)
    }

    #[inline]
    fn find(&self, key: (u32, u32)) -> usize {
        let hash = (u64::from(key.0) << 32 | u64::from(key.1)).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        let mut index = (hash >> (64 - self.slots.len().trailing_zeros())) as usize;
        while self.slots[index].age == self.age && self.slots[index].key != key {
            index = (index + 1) & (self.slots.len() - 1);
        }
        index
    }

    /// The value of `key`, which becomes `value` if it has none.
    #[inline]
    pub fn get_or_insert(&mut self, key: (u32, u32), value: u32) -> u32 {
        if self.len * 2 >= self.slots.len() {
            self.grow();
        }
        let index = self.find(key);
        if self.slots[index].age != self.age {
            self.slots[index] = Slot { key, value, age: self.age };
            self.len += 1;
        }
        self.slots[index].value
    }

    #[cold]
    fn grow(&mut self) {
        let larger = vec![Slot::default(); self.slots.len() * 2];
        for slot in core::mem::replace(&mut self.slots, larger) {
            if slot.age == self.age {
                let index = self.find(slot.key);
                self.slots[index] = slot;
            }
        }
    }
}
