# SPDX-License-Identifier: GPL-2.0
"""Finds what is wrong with a specification without running it."""
