//! What the learner decides.
