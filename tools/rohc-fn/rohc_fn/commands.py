# SPDX-License-Identifier: GPL-2.0
"""What each command does. Each returns its exit status."""
import re
import sys
from argparse import Namespace
from collections import Counter

from .checks.run import check as find_faults
from .checks.run import errors
from .checks.scopes import check_scopes
from .errors import InputError, NotationError
from .notation.source import defines_profile, load
from .notation.syntax import Method, Specification
from .profiles import pcap
from .profiles.channel import formats_of
from .profiles.explain import explain
from .profiles.generate import Generator
from .profiles.inferred import derived
from .profiles.verify import Verdict
from .profiles.verify import verify as verify_stream
from .solver.flow import Flow
from .solver.program import Program
from .solver.state import Bits, Mismatch
from .words import channel_from


def check(options: Namespace) -> int:
    specification = load(options.file, options.section, options.literal)
    findings = find_faults(specification, defines_profile(options.file))
    for finding in findings:
        print(finding, file=sys.stderr)
    count = len(errors(findings))
    print(f"{len(specification.methods)} encoding methods, {count} errors, "
          f"{len(findings) - count} warnings")
    return int(count > 0)


def _outermost(specification: Specification, name: str | None) -> Method:
    """The named method, or the only one that no other uses."""
    used = {line.encoding.method for method in specification.methods
            for each in method.lists for line in each.definitions
            if line.encoding and line.encoding.method != method.name}
    methods = [method for method in specification.methods if method.lists
               and (method.name == name if name else method.name not in used)]
    if len(methods) != 1:
        raise InputError(f"no encoding method {name}" if name
                         else "choose an encoding method with --method")
    return methods[0]


def _flow(options: Namespace) -> Flow:
    specification = load(options.file, options.section, options.literal)
    if faults := errors(sorted(check_scopes(specification))):
        raise NotationError(faults[0].place, faults[0].message)
    method = _outermost(specification, options.method)
    given = dict(options.set)
    if unknown := given.keys() - method.parameters:
        raise InputError(f"{method.name} has no parameter {unknown.pop()}")
    return Flow(Program(specification, {"derived": derived}), method.name,
                [given.get(name) for name in method.parameters])


def _bits(text: str) -> Bits:
    digits = re.sub(r"[\s_]", "", text)
    if not re.fullmatch("[01]*", digits):
        raise InputError(f"{text.strip()!r} is not a string of bits")
    return Bits(int(digits or "0", 2), len(digits))


def translate(options: Namespace) -> int:
    """encode and decode."""
    flow, status = _flow(options), 0
    direction = flow.encode if options.command == "encode" else flow.decode
    for number, text in enumerate(options.bits or sys.stdin, 1):
        try:
            results = direction(_bits(text))
        except Mismatch as failure:
            print(f"header {number}: {failure}", file=sys.stderr)
            status = 1
            continue
        print(" ; ".join(
            f"{each.bits} ({each.format})" if options.names else str(each.bits)
            for each in results))
    return status


def _print_formats(reached: Counter[str]) -> None:
    for name in sorted(reached):
        print(f"{reached[name]:8} {name}")


def _report(verdict: Verdict, in_full: bool) -> None:
    title = f"frame {verdict.number}"
    if verdict.cid is not None:
        title += f", CID {verdict.cid}"
    if verdict.error and not verdict.skipped:
        print(f"{title}: {verdict.error}", file=sys.stderr)
    elif in_full and verdict.solution:
        print(title, *explain(verdict.solution, verdict.pieces), sep="\n")
    elif in_full and not verdict.error:
        print(f"{title}: uncompressed")


def verify(options: Namespace) -> int:
    channel = channel_from(options.rfc_dir, options.words)
    reached: Counter[str] = Counter()
    bound = broken = skipped = 0
    for verdict in verify_stream(channel, pcap.read_packets(options.packets),
                                 pcap.read_frames(options.frames)):
        _report(verdict, options.explain)
        bound += not verdict.error
        broken += bool(verdict.error) and not verdict.skipped
        skipped += verdict.skipped
        if verdict.solution:
            reached.update(formats_of(verdict.solution))
    _print_formats(reached)
    print(f"{bound} frames bind, {broken} break, "
          f"{skipped} lack a context after a break")
    return int(broken > 0)


def generate(options: Namespace) -> int:
    generator = Generator(channel_from(options.rfc_dir, options.words),
                          options.seed)
    frames = [generator.frame(each)
              for each in pcap.read_packets(options.packets)]
    pcap.write_frames(options.frames, frames)
    _print_formats(generator.reached)
    return 0
