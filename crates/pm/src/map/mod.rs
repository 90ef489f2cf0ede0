//! MAP inference on pairwise Markov random fields.
