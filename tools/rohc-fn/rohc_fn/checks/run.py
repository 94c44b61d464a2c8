# SPDX-License-Identifier: GPL-2.0
"""Runs the checks in order, since the later ones need every name to resolve."""
from ..notation.syntax import Specification
from .discriminators import check_discriminators
from .finding import Finding
from .lengths import check_lengths
from .scopes import check_scopes
from .sizes import Sizes


def errors(findings: list[Finding]) -> list[Finding]:
    return [each for each in findings if each.severity == "error"]


def check(specification: Specification, chains: bool = False) -> list[Finding]:
    """With chains, formats are compared only within the same chain."""
    findings = list(check_scopes(specification))
    if not errors(findings):
        sizes, shared = Sizes(specification), specification.control.names
        for method in specification.methods:
            findings += check_lengths(sizes, method, shared)
            findings += check_discriminators(sizes, method, shared, chains)
    return sorted(set(findings))
