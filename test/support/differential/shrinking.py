"""Cuts a failing query or update down to one that a person can read."""

from dataclasses import fields, is_dataclass, replace

from support.differential.patterns import Group

MAY_BE_EMPTY = {"elements", "group_by", "having", "order_by"}


def within(node, kind):
    """Yields the nodes of a class that lie below a node."""
    if is_dataclass(node):
        node = tuple(getattr(node, field.name) for field in fields(node))
    if type(node) is tuple:
        for child in node:
            if isinstance(child, kind):
                yield child
            yield from within(child, kind)


def _smaller(node):
    """Yields the node with one part left out. Not all of these are valid SPARQL."""
    if isinstance(node, Group):
        yield from within(node, Group)
    if type(node) is tuple:
        for index, child in enumerate(node):
            if is_dataclass(child) or type(child) is tuple:
                yield node[:index] + node[index + 1 :]
            for variant in _smaller(child):
                yield (*node[:index], variant, *node[index + 1 :])
    elif is_dataclass(node):
        for field in fields(node):
            for variant in _smaller(getattr(node, field.name)):
                if variant or field.name in MAY_BE_EMPTY:
                    yield replace(node, **{field.name: variant})


def shrink(node, still_fails):
    while smaller := next(filter(still_fails, _smaller(node)), None):
        node = smaller
    return node
