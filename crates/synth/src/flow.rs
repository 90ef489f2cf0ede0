//! Flow networks.
