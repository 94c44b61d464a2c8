# SPDX-License-Identifier: GPL-2.0
"""The ROHC formal notation (RFC 4997): parser, checker and evaluator."""
