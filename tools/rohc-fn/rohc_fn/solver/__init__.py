# SPDX-License-Identifier: GPL-2.0
"""Evaluates a specification, in either direction or in both at once."""
