"""An owlapy ontology and reasoner, and an Ontolearn knowledge base, that live in PostgreSQL."""

from .expressions import render
from .learning import KnowledgeBase
from .ontology import Ontology
from .reasoner import Reasoner
from .sets import Instances

__all__ = ["Instances", "KnowledgeBase", "Ontology", "Reasoner", "render"]
