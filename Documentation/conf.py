# SPDX-License-Identifier: GPL-2.0
from pathlib import Path

project = "rohc"
release = (Path(__file__).parent.parent / "VERSION").read_text().strip()
highlight_language = "none"
html_show_copyright = False
