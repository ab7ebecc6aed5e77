"""Cut a view's own text, to read the values inside it. Nothing is worked out a second time."""

from functools import cache
from itertools import pairwise

from sqlglot import Dialect
from sqlglot.tokenizer_core import Token, TokenType


@cache
def _outermost(text: str) -> list[Token]:
    """The tokens that have no brackets around them."""
    tokens, depth = [], 0
    for token in Dialect.get_or_raise("duckdb").tokenize(text):
        depth -= token.token_type == TokenType.R_PAREN
        if depth == 0:
            tokens.append(token)
        depth += token.token_type == TokenType.L_PAREN
    return tokens


def exposing(text: str, columns: str) -> str:
    """A query with more columns at the end of its SELECT."""
    if not columns:
        return text
    for before, token in pairwise(_outermost(text)):
        if token.token_type == TokenType.FROM and before.token_type != TokenType.DISTINCT:
            return f"{text[: token.start]}\n, {columns}\n{text[token.start :]}"
    raise LookupError("the query has no FROM")


def on_parts(text: str, sql: str) -> str:
    """Another query on the WITH clause of this one."""
    last = next(token for token in _outermost(text) if token.token_type == TokenType.SELECT)
    return text[: last.start] + sql


def part(text: str, name: str, columns: str) -> str:
    """One query of a WITH clause, with more columns."""
    tokens = _outermost(text)
    for place, (token, after) in enumerate(pairwise(tokens)):
        if token.token_type == TokenType.SELECT:
            break
        if token.text == name and after.token_type == TokenType.ALIAS:
            opening, closing, *_ = (each for each in tokens[place:] if each.text in "()")
            body = exposing(text[opening.end + 1 : closing.start], columns)
            return f"{text[: opening.end + 1]}{body}) FROM {name}"
    raise LookupError(f"it has no part named {name}")
