//! Partition-Merge across machines, on timely dataflow.
