"""Coverage-guided fuzzers for the parsers. Run them with `make fuzz`."""
