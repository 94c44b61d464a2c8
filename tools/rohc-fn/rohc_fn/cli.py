# SPDX-License-Identifier: GPL-2.0
"""The command line."""
import sys
from argparse import ArgumentParser, Namespace, RawDescriptionHelpFormatter
from pathlib import Path
from typing import Callable, Sequence

from . import commands
from .errors import InputError, NotationError


def assignment(text: str) -> tuple[str, int]:
    name, _, value = text.partition("=")
    return name, int(value, 0)


def _specification(parser: ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", type=Path,
                        help="a specification, or the text of an RFC")
    parser.add_argument("--section", help="of the RFC, such as B.7")
    parser.add_argument("--literal", action="store_true",
                        help="leave the RFC's notation uncorrected")


def _headers(parser: ArgumentParser) -> None:
    _specification(parser)
    parser.add_argument("bits", metavar="BITS", nargs="*", default=[],
                        help="one header each; else each line of input is one")
    parser.add_argument("--method", help="the encoding method to apply")
    parser.add_argument("--set", metavar="PARAMETER=N", type=assignment,
                        action="append", default=[],
                        help="bind one of the method's parameters")
    parser.add_argument("--names", action="store_true",
                        help="name each result's format")


def _streams(parser: ArgumentParser) -> None:
    parser.add_argument("--rfc-dir", metavar="DIR", type=Path, required=True,
                        help="holds rfc6846.txt and rfc5225.txt")
    parser.add_argument("packets", metavar="IP.pcap", type=Path)
    parser.add_argument("frames", metavar="ROHC.pcap", type=Path)
    parser.add_argument("words", nargs="*", default=[],
                        help="as for rohcctl: max-cid N, profiles LIST")


def _verify(parser: ArgumentParser) -> None:
    _streams(parser)
    parser.add_argument("--explain", action="store_true",
                        help="print each frame field by field")


def _generate(parser: ArgumentParser) -> None:
    _streams(parser)
    parser.add_argument("--seed", type=int, default=1)


_COMMANDS: dict[str, tuple[Callable[[ArgumentParser], None],
                           Callable[[Namespace], int], str]] = {
    "check": (_specification, commands.check,
              "check syntax, scopes, lengths and discriminators"),
    "encode": (_headers, commands.translate,
               "list every encoding of each header"),
    "decode": (_headers, commands.translate, "restore each compressed header"),
    "verify": (_verify, commands.verify,
               "bind each frame of a ROHC stream to its packet"),
    "generate": (_generate, commands.generate,
                 "write a ROHC stream that uses as many formats as it can"),
}


def _parse(arguments: Sequence[str]) -> Namespace:
    """Each command has its own parser, so options may stand anywhere."""
    top = ArgumentParser(
        prog="rohc-fn", formatter_class=RawDescriptionHelpFormatter,
        description="The ROHC formal notation (RFC 4997).",
        epilog="\n".join(f"{name:10}{text}"
                         for name, (_, _, text) in _COMMANDS.items()))
    top.add_argument("command", choices=_COMMANDS)
    options = top.parse_args(arguments[:1])
    describe, _, text = _COMMANDS[options.command]
    parser = ArgumentParser(prog=f"rohc-fn {options.command}", description=text)
    describe(parser)
    return parser.parse_intermixed_args(arguments[1:], options)


def main(arguments: Sequence[str]) -> int:
    options = _parse(arguments)
    try:
        return _COMMANDS[options.command][1](options)
    except NotationError as error:
        print(error, file=sys.stderr)
        return 1
    except (InputError, OSError) as error:
        print(f"rohc-fn: {error}", file=sys.stderr)
        return 2
