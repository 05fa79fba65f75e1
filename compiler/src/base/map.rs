//! A hash map and set that keep their order of insertion, and are cheap to compile.
//!
//! Every user's build compiles this crate unoptimised, and each use of a standard map with new types adds
//! thousands of instructions to that. Here entries lie in a vector, and the table that finds them is not generic.

use std::borrow::Borrow;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::ops::Index;

use rustc_hash::FxHasher;

use super::Sort;

#[derive(Clone)]
pub(crate) struct Map<K, V> {
    entries: Vec<(K, V)>,
    table: Table,
}

/// A key's place in a map, taken or not.
pub(crate) struct Entry<'a, K, V> {
    map: &'a mut Map<K, V>,
    key: K,
    found: Result<usize, Search>,
}

impl<K, V> Map<K, V> {
    pub const fn new() -> Self {
        const { Self { entries: Vec::new(), table: Table { slots: Vec::new(), len: 0 } } }
    }

    pub fn len(&self) -> usize {
        self.table.len
    }

    pub fn is_empty(&self) -> bool {
        self.table.len == 0
    }

    /// Takes time for the entries that it holds, and not for the most that it ever held.
    pub fn clear(&mut self) {
        if self.table.slots.len() > 256 + 16 * self.entries.len() {
            self.table.slots = Vec::new();
        }
        self.entries.clear();
        self.table.len = 0;
        self.table.slots.fill(Slot::FREE);
    }

    pub fn iter(&self) -> std::slice::Iter<'_, (K, V)> {
        self.entries.iter()
    }

    pub fn keys(&self) -> impl Iterator<Item = &K> {
        self.entries.iter().map(|entry| &entry.0)
    }

    pub fn values(&self) -> impl Iterator<Item = &V> {
        self.entries.iter().map(|entry| &entry.1)
    }

    pub fn values_mut(&mut self) -> impl Iterator<Item = &mut V> {
        self.entries.iter_mut().map(|entry| &mut entry.1)
    }

    pub fn into_sorted(mut self) -> Vec<(K, V)>
    where
        K: Ord,
    {
        self.entries.arrange_by(|a, b| a.0.cmp(&b.0));
        self.entries
    }
}

impl<K: Eq + Hash, V> Map<K, V> {
    /// The index of the entry, or where its slot would go.
    #[inline]
    fn find<Q: Eq + Hash + ?Sized>(&self, key: &Q) -> Result<usize, Search>
    where
        K: Borrow<Q>,
    {
        let mut hasher = FxHasher::default();
        key.hash(&mut hasher);
        let (mut search, entries) = (Search::new(hasher.finish()), self.entries.as_slice());
        while let Some(index) = self.table.next(&mut search) {
            if Q::eq(entries[index].0.borrow(), key) {
                return Ok(index);
            }
        }
        Err(search)
    }

    #[inline]
    pub fn get<Q: Eq + Hash + ?Sized>(&self, key: &Q) -> Option<&V>
    where
        K: Borrow<Q>,
    {
        let Ok(index) = self.find(key) else { return None };
        Some(&self.entries.as_slice()[index].1)
    }

    pub fn contains_key<Q: Eq + Hash + ?Sized>(&self, key: &Q) -> bool
    where
        K: Borrow<Q>,
    {
        self.find(key).is_ok()
    }

    /// Returns the value that it replaces.
    #[inline]
    pub fn insert(&mut self, key: K, value: V) -> Option<V> {
        match self.find(&key) {
            Ok(index) => return Some(std::mem::replace(&mut self.entries.as_mut_slice()[index].1, value)),
            Err(search) => self.push(search, key, value),
        };
        None
    }

    #[inline]
    pub fn entry(&mut self, key: K) -> Entry<'_, K, V> {
        Entry { found: self.find(&key), map: self, key }
    }

    #[inline]
    fn push(&mut self, search: Search, key: K, value: V) -> usize {
        self.entries.push((key, value));
        self.table.insert(search)
    }
}

impl<'a, K: Eq + Hash, V> Entry<'a, K, V> {
    #[inline]
    pub fn or_insert_with_key(self, make: impl FnOnce(&K) -> V) -> &'a mut V {
        let index = match self.found {
            Ok(index) => index,
            Err(search) => {
                let value = make(&self.key);
                self.map.push(search, self.key, value)
            }
        };
        &mut self.map.entries.as_mut_slice()[index].1
    }

    #[inline]
    pub fn or_insert_with(self, make: impl FnOnce() -> V) -> &'a mut V {
        self.or_insert_with_key(|_| make())
    }

    /// Written out, since a closure would be one more instance for each kind of map.
    #[inline]
    pub fn or_insert(self, value: V) -> &'a mut V {
        let index = match self.found {
            Ok(index) => index,
            Err(search) => self.map.push(search, self.key, value),
        };
        &mut self.map.entries.as_mut_slice()[index].1
    }

    #[inline]
    pub fn or_default(self) -> &'a mut V
    where
        V: Default,
    {
        self.or_insert_with_key(|_| V::default())
    }
}

impl<K, V> Default for Map<K, V> {
    fn default() -> Self {
        Self::new()
    }
}

impl<K: fmt::Debug, V: fmt::Debug> fmt::Debug for Map<K, V> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(&self.entries).finish()
    }
}

impl<K: Eq + Hash + Borrow<Q>, Q: Eq + Hash + ?Sized, V> Index<&Q> for Map<K, V> {
    type Output = V;

    fn index(&self, key: &Q) -> &V {
        self.get(key).expect("the key is in the map")
    }
}

impl<K: Eq + Hash, V> FromIterator<(K, V)> for Map<K, V> {
    fn from_iter<Entries: IntoIterator<Item = (K, V)>>(entries: Entries) -> Self {
        let mut map = Self::new();
        map.extend(entries);
        map
    }
}

impl<K: Eq + Hash, V> Extend<(K, V)> for Map<K, V> {
    fn extend<Entries: IntoIterator<Item = (K, V)>>(&mut self, entries: Entries) {
        for (key, value) in entries {
            self.insert(key, value);
        }
    }
}

impl<K, V> IntoIterator for Map<K, V> {
    type Item = (K, V);
    type IntoIter = std::vec::IntoIter<(K, V)>;

    fn into_iter(self) -> Self::IntoIter {
        self.entries.into_iter()
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Set<K>(Map<K, ()>);

impl<K: Eq + Hash> Set<K> {
    pub fn new() -> Self {
        Self(Map::new())
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn iter(&self) -> impl Iterator<Item = &K> {
        self.0.keys()
    }

    pub fn contains<Q: Eq + Hash + ?Sized>(&self, key: &Q) -> bool
    where
        K: Borrow<Q>,
    {
        self.0.contains_key(key)
    }

    /// The place of `key` in the order of insertion. It is added if it is new.
    #[inline]
    pub fn place(&mut self, key: K) -> usize {
        match self.0.find(&key) {
            Ok(index) => index,
            Err(search) => self.0.push(search, key, ()),
        }
    }

    #[inline]
    pub fn at(&self, place: usize) -> &K {
        &self.0.entries.as_slice()[place].0
    }

    pub fn into_iter(self) -> impl Iterator<Item = K> {
        self.0.entries.into_iter().map(|entry| entry.0)
    }

    /// Whether it is new.
    #[inline]
    pub fn insert(&mut self, key: K) -> bool {
        let Err(search) = self.0.find(&key) else { return false };
        self.0.push(search, key, ());
        true
    }
}

impl<K> Default for Set<K> {
    fn default() -> Self {
        Self(Map::new())
    }
}

impl<K: Eq + Hash> Extend<K> for Set<K> {
    fn extend<Keys: IntoIterator<Item = K>>(&mut self, keys: Keys) {
        for key in keys {
            self.insert(key);
        }
    }
}

impl<K: Eq + Hash> FromIterator<K> for Set<K> {
    fn from_iter<Keys: IntoIterator<Item = K>>(keys: Keys) -> Self {
        let mut set = Self::new();
        set.extend(keys);
        set
    }
}

/// Open addressing with linear probing, at most half full.
#[derive(Clone)]
struct Table {
    slots: Vec<Slot>,
    /// The number of entries, kept here so that counting them is not generic.
    len: usize,
}

#[derive(Clone, Copy)]
struct Slot {
    hash: u32,
    index: u32,
}

impl Slot {
    const FREE: Self = Self { hash: 0, index: u32::MAX };
}

#[derive(Clone, Copy)]
struct Search {
    hash: u32,
    /// The next slot to look at, before wrapping round.
    slot: usize,
}

impl Search {
    #[inline]
    fn new(hash: u64) -> Self {
        // Linear probing needs better mixing than the hasher gives to small numbers.
        let hash = (hash.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 32) as u32;
        Self { hash, slot: hash as usize }
    }
}

impl Table {
    /// The next entry that has the hash. With none, `search` stays at a free slot.
    #[inline]
    fn next(&self, search: &mut Search) -> Option<usize> {
        let slots = self.slots.as_slice();
        while !slots.is_empty() {
            let slot = slots[search.slot & (slots.len() - 1)];
            if slot.index == Slot::FREE.index {
                break;
            }
            search.slot += 1;
            if slot.hash == search.hash {
                return Some(slot.index as usize);
            }
        }
        None
    }

    /// Adds the next entry, which `search` failed to find, and gives its index.
    #[inline]
    fn insert(&mut self, search: Search) -> usize {
        let index = self.len;
        self.len += 1;
        let slot = Slot { hash: search.hash, index: index as u32 };
        if 2 * index < self.slots.len() {
            self.place(slot, search.slot);
        } else {
            self.grow(slot);
        }
        index
    }

    #[inline]
    fn place(&mut self, slot: Slot, mut at: usize) {
        let mask = self.slots.len() - 1;
        while self.slots[at & mask].index != Slot::FREE.index {
            at += 1;
        }
        self.slots[at & mask] = slot;
    }

    #[cold]
    fn grow(&mut self, new: Slot) {
        assert!(new.index < 1 << 31, "a map holds fewer than 2^31 entries");
        let slots = vec![Slot::FREE; (2 * self.slots.len()).max(8)];
        for slot in std::mem::replace(&mut self.slots, slots).into_iter().chain([new]) {
            if slot.index != Slot::FREE.index {
                self.place(slot, slot.hash as usize);
            }
        }
    }
}

#[test]
fn it_agrees_with_the_standard_map_and_keeps_its_order() {
    let mut random = fastrand::Rng::with_seed(1);
    let (mut ours, mut standard, mut order) = (Map::new(), std::collections::BTreeMap::new(), Vec::new());
    for step in 0..20_000 {
        let key = random.u64(..700) << (random.u8(..4) * 16);
        assert_eq!(ours.get(&key), standard.get(&key));
        order.extend((!standard.contains_key(&key)).then_some(key));
        if random.bool() {
            assert_eq!(ours.insert(key, step), standard.insert(key, step));
        } else {
            assert_eq!(ours.entry(key).or_insert(step), standard.entry(key).or_insert(step));
        }
        if step == 5_000 {
            ours.clear();
            (standard, order) = Default::default();
        }
    }
    assert!(ours.keys().eq(&order));
    assert_eq!(ours.into_sorted(), Vec::from_iter(standard));
}
