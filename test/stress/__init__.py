"""Many connections reading and writing at once, with every answer checked uncached."""
