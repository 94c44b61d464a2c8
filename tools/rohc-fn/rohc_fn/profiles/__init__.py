# SPDX-License-Identifier: GPL-2.0
"""What RFC 6846 and RFC 5225 say in English around their notation."""
