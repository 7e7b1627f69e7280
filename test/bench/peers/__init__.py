"""The systems that the benchmarks measure beside the extension."""
