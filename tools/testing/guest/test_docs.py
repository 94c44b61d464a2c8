# SPDX-License-Identifier: GPL-2.0
"""The commands of the README and of the getting-started page, as they stand there."""
import os
import re
import tempfile
import textwrap
from pathlib import Path

from net import Case, run, wait_for
from traffic import transfer

TOP = Path.cwd()


def script(blocks):
    """Without the lines of make and apt, which tools/testing/cli and install cover on the host."""
    lines = [line for block in blocks for line in textwrap.dedent(block).splitlines()]
    return "\n".join(line for line in lines if not re.match(r"(sudo )?(make|apt)\b", line))


class Docs(Case):
    def follow(self, host, commands):
        run("rmmod rohc")
        with tempfile.TemporaryDirectory() as folder:
            Path(folder, "rohc.ko").symlink_to(os.environ["ROHC_MODULE"])
            for name in "build", "tools":
                Path(folder, name).symlink_to(TOP / name)
            return host.run(["bash", "-ec", commands], cwd=folder).stdout

    def test_readme(self):
        self.ppp()
        self.follow(self.a, script(re.findall(r"```sh\n(.*?)```", (TOP / "README.md").read_text(), re.S)))
        self.add_transparent(self.b)
        wait_for(lambda: transfer(self.a, self.b, "10.0.0.2", 9000) or "tcp" in self.b.show()["rx"]["profiles"],
                 "compression")

    def test_getting_started(self):
        page = (TOP / "Documentation/getting-started.rst").read_text()
        said = self.follow(self.a, script(re.findall(r"code-block:: sh\n\n((?:   .*\n|\n)+)", page)))
        self.assertRegex(said, r" 0% packet loss[\s\S]*profile ip[\s\S]*full-context[\s\S]*Van Jacobson")
