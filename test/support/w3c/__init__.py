"""Readers for the W3C test suites."""
