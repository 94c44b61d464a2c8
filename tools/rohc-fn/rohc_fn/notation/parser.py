# SPDX-License-Identifier: GPL-2.0
"""Parses the notation into a syntax tree."""
from functools import cache
from pathlib import Path
from typing import Any

from lark import (Lark, Token, Transformer, UnexpectedCharacters,
                  UnexpectedToken, v_args)

from ..errors import NotationError
from .syntax import (Binary, Constant, Definition, Encoding, Enforce,
                     Expression, FieldList, Method, Number, Place, Reference,
                     Specification)

Body = tuple[Definition | Enforce, ...]
Expressions = tuple[Expression, ...]


@v_args(inline=True)
class _Builder(Transformer[Token, Specification]):
    """One method for each rule of grammar.lark."""

    def __init__(self, file: str) -> None:
        super().__init__()
        self._file = file

    def _at(self, token: Token) -> Place:
        return Place(self._file, token.line or 0, token.column or 0)

    def start(self, *parts: Any) -> Specification:
        none = FieldList("CONTROL", "", (), (), Place(self._file, 1, 1))
        return Specification(
            tuple(p for p in parts if isinstance(p, Constant)),
            next((p for p in parts if isinstance(p, FieldList)), none),
            tuple(p for p in parts if isinstance(p, Method)))

    def constant(self, name: Token, value: Expression) -> Constant:
        return Constant(str(name), value, self._at(name))

    def formal_method(self, name: Token, parameters: tuple[Token, ...] | None,
                      *lists: FieldList) -> Method:
        return Method(str(name), tuple(map(str, parameters or ())), lists,
                      self._at(name))

    def prose_method(self, name: Token, parameters: tuple[Token, ...] | None,
                     _where: Token) -> Method:
        return self.formal_method(name, parameters)

    def named_list(self, kind: Token, name: Token | None,
                   body: Body) -> FieldList:
        return FieldList(
            str(kind), str(name or ""),
            tuple(line for line in body if isinstance(line, Definition)),
            tuple(line for line in body if isinstance(line, Enforce)),
            self._at(kind))

    def plain_list(self, kind: Token, body: Body) -> FieldList:
        return self.named_list(kind, None, body)

    global_control = plain_list

    def sequence(self, *items: object) -> tuple[object, ...]:
        return items

    body = group = parameters = sequence

    def definition(self, group: tuple[Token, ...], encoding: Encoding | None,
                   lengths: Expressions | None) -> Definition:
        return Definition(tuple(map(str, group)), encoding, lengths or (),
                          self._at(group[0]))

    def bit_string(self, quoted: Token) -> Encoding:
        bits = quoted.strip("'")
        return Encoding("compressed_value",
                        (Number(len(bits)), Number(int(bits or "0", 2))),
                        self._at(quoted))

    def call(self, name: Token, arguments: Expressions | None) -> Encoding:
        return Encoding(str(name), arguments or (), self._at(name))

    def enforce(self, keyword: Token, condition: Expression) -> Enforce:
        return Enforce(condition, self._at(keyword))

    def binary(self, left: Expression, operator: Token,
               right: Expression) -> Binary:
        return Binary(str(operator), left, right)

    def logical_not(self, operand: Expression) -> Binary:
        return Binary("==", operand, Number(0))

    def reference(self, name: Token, attribute: str = "") -> Reference:
        return Reference(str(name), str(attribute), self._at(name))

    def number(self, minus: Token | None, digits: Token) -> Number:
        value = int(digits, 10 if digits.isdigit() else 0)
        return Number(-value if minus else value)

    def boolean(self, word: Token) -> Number:
        return Number(int(word == "true"))


@cache
def _lark() -> Lark:
    grammar = Path(__file__).with_name("grammar.lark").read_text()
    return Lark(grammar, parser="lalr", maybe_placeholders=True)


def _describe(terminal: str) -> str:
    if terminal == "$END":
        return "the end"
    pattern = _lark().get_terminal(terminal).pattern
    return f"'{pattern.value}'" if pattern.type == "str" else terminal.lower()


def parse(text: str, file: str) -> Specification:
    try:
        return _Builder(file).transform(_lark().parse(text))
    except UnexpectedCharacters as error:
        raise NotationError(Place(file, error.line, error.column),
                            f"unexpected character {error.char!r}") from None
    except UnexpectedToken as error:
        found = f"'{error.token}'" if error.token else "the end"
        wanted = sorted(map(_describe, error.accepts or error.expected))
        raise NotationError(
            Place(file, error.line, error.column),
            f"expected {' or '.join(wanted)}, found {found}") from None
