"""The manual, the packages, and compatibility with the released versions."""
