//! Charts and tables of Nacre's results.
