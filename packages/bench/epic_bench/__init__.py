"""The benchmark of EPIC against other eigensolvers. docs/performance.md describes it."""
