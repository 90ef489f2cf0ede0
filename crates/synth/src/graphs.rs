//! Classic graph families.
