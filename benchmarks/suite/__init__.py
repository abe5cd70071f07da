"""The benchmarks behind docs/performance.md and docs/verification.md."""
