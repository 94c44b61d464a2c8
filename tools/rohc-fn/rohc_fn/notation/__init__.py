# SPDX-License-Identifier: GPL-2.0
"""From text to a syntax tree."""
