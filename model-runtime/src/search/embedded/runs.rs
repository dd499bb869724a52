//! Many short lists in one allocation.

pub(super) struct Runs<T> {
    items: Vec<T>,
    /// Where each list starts, and where the last one ends.
    bounds: Vec<u32>,
}

impl<T> Default for Runs<T> {
    fn default() -> Self {
        Self::with_capacity(0, 0)
    }
}

impl<T> Runs<T> {
    pub(super) fn with_capacity(lists: usize, items: usize) -> Self {
        let mut bounds = Vec::with_capacity(lists + 1);
        bounds.push(0);
        Self { items: Vec::with_capacity(items), bounds }
    }

    pub(super) fn len(&self) -> usize {
        self.bounds.len() - 1
    }

    pub(super) fn get(&self, number: usize) -> &[T] {
        &self.items[self.bounds[number] as usize..self.bounds[number + 1] as usize]
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = &[T]> {
        (0..self.len()).map(|number| self.get(number))
    }

    pub(super) fn get_mut(&mut self, number: usize) -> &mut [T] {
        &mut self.items[self.bounds[number] as usize..self.bounds[number + 1] as usize]
    }

    pub(super) fn items_mut(&mut self) -> &mut [T] {
        &mut self.items
    }

    pub(super) fn add(&mut self, list: &[T])
    where
        T: Copy,
    {
        self.add_joined([list]);
    }

    pub(super) fn add_joined<const N: usize>(&mut self, parts: [&[T]; N])
    where
        T: Copy,
    {
        for part in parts {
            self.items.extend_from_slice(part);
        }
        self.close();
    }

    /// Adds to the list that is open.
    pub(super) fn push(&mut self, item: T) {
        self.items.push(item);
    }

    /// Closes the list that is open, and opens the next.
    pub(super) fn close(&mut self) {
        self.bounds.push(self.items.len().try_into().unwrap_or(u32::MAX));
    }

    /// The number of the first list for which `is_before` does not hold, among sorted lists.
    pub(super) fn partition_point(&self, is_before: impl Fn(&[T]) -> bool) -> usize {
        let (mut low, mut high) = (0, self.len());
        while low < high {
            let middle = low.midpoint(high);
            (low, high) = if is_before(self.get(middle)) { (middle + 1, high) } else { (low, middle) };
        }
        low
    }
}

impl Runs<u8> {
    /// The first 16 bytes of a list, filled up with zeros, as a number that sorts as they do.
    #[inline]
    pub(super) fn head(&self, number: usize) -> u128 {
        let rest = &self.items[self.bounds[number] as usize..];
        // Reading on into the next lists is quicker than copying a length that varies.
        let bytes = rest.first_chunk().copied();
        let bytes = bytes.unwrap_or_else(|| std::array::from_fn(|at| rest.get(at).copied().unwrap_or(0)));
        let length = self.bounds[number + 1] - self.bounds[number];
        u128::from_be_bytes(bytes) & !u128::MAX.unbounded_shr(length.saturating_mul(8))
    }
}

impl Runs<u32> {
    /// For each number below `count`, a label for each place that it has: the number of a list, and a position in it.
    pub(super) fn inverted<L: Copy + Default>(&self, count: usize, label: impl Fn(u32, u32) -> L) -> Runs<L> {
        let mut bounds = vec![0; count + 1];
        self.items.iter().for_each(|item| bounds[*item as usize + 1] += 1);
        (0..count).for_each(|number| bounds[number + 1] += bounds[number]);
        let (mut items, mut next) = (vec![L::default(); self.items.len()], bounds.clone());
        for (list, number) in self.iter().zip(0..) {
            for (item, position) in list.iter().zip(0..) {
                let place = &mut next[*item as usize];
                items[*place as usize] = label(number, position);
                *place += 1;
            }
        }
        Runs { items, bounds }
    }
}
