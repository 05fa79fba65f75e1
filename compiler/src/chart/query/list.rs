//! Lists trees one at a time.

use super::rank::Ranked;
use crate::chart::{Forest, NodeId};
use crate::grammar::{Derivation, Step};

impl Forest {
    /// Every tree, once, in the order of the rules. With a cycle they have no end, and the smallest come first.
    pub(crate) fn derivations(&self) -> impl Iterator<Item = Derivation> + '_ {
        let components = self.components();
        let has_cycle = components.iter().any(|component| self.is_cycle(component));
        let mut ranked = has_cycle.then(|| Ranked::new(self, None, &components));
        let mut choices = Some(Vec::new());
        std::iter::from_fn(move || match &mut ranked {
            Some(ranked) => ranked.next(),
            None => self.next_in_order(&mut choices),
        })
    }

    /// Counts like an odometer, so memory is that of one tree. `choices` holds, for each ambiguous node of the
    /// tree in the order met, the family taken and how many there are.
    fn next_in_order(&self, state: &mut Option<Vec<(usize, usize)>>) -> Option<Derivation> {
        let choices = state.as_mut()?;
        let mut met = 0;
        let derivation = self.unfold((), |node, ()| {
            let count = self.families(node).len();
            if count == 1 {
                return (0, [(); 2]);
            }
            if met == choices.len() {
                choices.push((0, count));
            }
            met += 1;
            (choices[met - 1].0, [(); 2])
        });
        while choices.pop_if(|(taken, count)| *taken + 1 == *count).is_some() {}
        match choices.last_mut() {
            Some((taken, _)) => *taken += 1,
            None => *state = None,
        }
        Some(derivation)
    }

    /// The tree in which `choose` picks each node's family, and a value to hand to each of its two children.
    pub(super) fn unfold<T>(
        &self,
        root: T,
        mut choose: impl FnMut(NodeId, T) -> (usize, [T; 2]),
    ) -> Derivation {
        // Parents first and right before left is post-order backwards.
        let (mut steps, mut pending) = (Vec::new(), vec![(self.root, root)]);
        while let Some((node, value)) = pending.pop() {
            let families = self.families(node);
            if families.is_empty() {
                steps.push(Step::Shift);
                continue;
            }
            let (index, [left, right]) = choose(node, value);
            let family = families[index];
            steps.extend(family.rule.map(Step::Reduce));
            pending.extend(family.left.map(|node| (node, left)));
            pending.extend(family.right.map(|node| (node, right)));
        }
        steps.reverse();
        Derivation(steps)
    }
}
