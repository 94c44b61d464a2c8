# SPDX-License-Identifier: GPL-2.0
"""The commands of Documentation/serial-radio.rst, and their output, as they stand there."""
import re
import subprocess
import textwrap
from pathlib import Path

from net import Case
from radio import Channel

PAGE = Path("Documentation/serial-radio.rst").read_text()


def sessions(title):
    """The console blocks of a section, each as (command, output) pairs."""
    section = re.split(r"\n.+\n=+\n", PAGE.split(f"\n{title}\n{'=' * len(title)}\n")[1])[0]
    return [re.findall(r"^# (.*)\n((?:[^#].*\n)*)", textwrap.dedent(block).strip() + "\n", re.M)
            for block in re.findall(r"code-block:: console\n\n((?:   .*\n)+)", section)]


class SerialRadio(Case):
    slow = True

    def type(self, host, command, output):
        """In the page's output, ... stands for any text."""
        if command.endswith(" &"):
            said = host.spawn(command[:-2], stdout=subprocess.PIPE, stderr=subprocess.STDOUT).stdout.readline()
        else:
            said = host.run(command).stdout
        self.assertRegex(said, r"\A" + r"[\s\S]*".join(map(re.escape, output.split("..."))) + r"\Z")

    def follow(self, title, ports):
        setup, trial = sessions(title)
        for n, (host, port) in enumerate(zip(self.hosts, ports), 1):
            for command, output in setup:
                command = command.replace("/dev/ttyUSB0", port).replace(".1/", f".{n}/").replace("-1 ", f"-{n} ")
                self.type(host, command, output)
        for step in trial:
            self.type(self.a, *step)

    def test_transparent_modem(self):
        self.follow("A transparent modem", [port for _, port in self.cable()])

    def test_kiss_modem(self):
        self.follow("A KISS modem", Channel(self.addCleanup, 2).names)
        self.type(self.a, *sessions("Below 9600 bit/s")[0][0])
