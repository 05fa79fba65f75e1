//! Warnings about trees that are left out. A treebank can have thousands, so only the first are shown.

use crate::base::{Diagnostic, Diagnostics};

const MOST_SHOWN: usize = 20;

#[derive(Default)]
pub(crate) struct Faults {
    shown: Vec<Diagnostic>,
    count: usize,
}

impl Faults {
    pub fn push(&mut self, fault: Diagnostic) {
        self.count += 1;
        if self.shown.len() < MOST_SHOWN {
            self.shown.push(fault);
        }
    }

    pub fn report(self, diagnostics: &mut Diagnostics) {
        diagnostics.extend(self.shown);
        if self.count > MOST_SHOWN {
            diagnostics.push(Diagnostic::warning(format!("{} trees are left out in all", self.count)));
        }
    }
}
