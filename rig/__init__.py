"""What tests, benchmarks and the docs' pictures share: real processes, and independent oracles."""
