"""Random SPARQL, and a naive evaluator written from the standard's text to judge its answers.

A node of the syntax tree prints itself as SPARQL and evaluates itself. Section numbers refer to
SPARQL 1.1 Query Language, and in updates.py to SPARQL 1.1 Update.
"""
