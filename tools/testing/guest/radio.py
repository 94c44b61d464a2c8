# SPDX-License-Identifier: GPL-2.0
"""KISS modems for the tests: one played by the test, a channel of several, and direwolf."""
import os
import select
import subprocess
import tempfile
import threading
from pathlib import Path

from net import PATIENCE, wait_for
from wire import Wire

FEND = b"\xc0"


def kiss(frame, port=0):
    return FEND + (bytes([port << 4]) + frame).replace(b"\xdb", b"\xdb\xdd").replace(FEND, b"\xdb\xdc") + FEND


def address(station, bits):
    call, _, ssid = station.partition("-")
    return bytes(ord(letter) << 1 for letter in call.ljust(6)) + bytes([bits | 0x60 | int(ssid or 0) << 1])


def ui(destination, source):
    """A UI command up to its PID."""
    return address(destination, 0x80) + address(source, 1) + b"\3"


def attach(host, line, words="", number=1):
    """Returns the running rohcctl once rohc0 is up, as 192.0.2.NUMBER/24 and 2001:db8::NUMBER/64."""
    program = host.spawn(f"rohcctl attach {line} kiss {words}", stdout=subprocess.PIPE, stderr=subprocess.PIPE)
    assert program.stdout.readline() == "rohc0\n", program.stderr.read()
    host.ip(f"addr add 192.0.2.{number}/24 dev rohc0", f"addr add 2001:db8::{number}/64 dev rohc0 nodad",
            "link set rohc0 up")
    return program


class Modem(Wire):
    def frames(self):
        """Waits for input, and returns the data frames of port 0 that it completes."""
        assert select.select([self.fd], [], [], PATIENCE)[0], "no frame came"
        *whole, self.unread = (self.unread + os.read(self.fd, 65536)).split(FEND)
        frames = [raw.replace(b"\xdb\xdc", FEND).replace(b"\xdb\xdd", b"\xdb") for raw in whole if raw]
        assert all(frame[0] == 0 for frame in frames), frames
        return [frame[1:] for frame in frames]


class Channel:
    """Modems that all hear each other. All frames go in `log`."""

    def __init__(self, cleanup, count):
        self.modems = [Modem(cleanup) for _ in range(count)]
        self.names = [modem.name for modem in self.modems]
        self.log, self.closed = [], False
        self.thread = threading.Thread(target=self.carry, daemon=True)
        self.thread.start()
        cleanup(self.close)

    def carry(self):
        for modem in self.modems:
            os.set_blocking(modem.fd, False)
        while not self.closed:
            ready = select.select([modem.fd for modem in self.modems], [], [], 0.1)[0]
            for sender in (modem for modem in self.modems if modem.fd in ready):
                for frame in sender.frames():
                    self.log.append(frame)
                    self.broadcast(frame, sender)

    def broadcast(self, frame, sender=None):
        for modem in self.modems:
            data = b"" if modem is sender else kiss(frame)
            # A port that nobody has open fills up, and then loses the frame.
            while data and select.select([], [modem.fd], [], 1)[1]:
                data = data[os.write(modem.fd, data):]

    def close(self):
        self.closed = True
        self.thread.join()


class Direwolves:
    """A direwolf on each of two hosts, with KISS at localhost:8001. What one plays, the other hears."""

    CONFIG = "ADEVICE stdin speaker\nARATE {rate}\nMYCALL NOCALL\nMODEM {baud}\nAGWPORT 0\nKISSPORT 8001\n" \
             "TXDELAY 10\nSLOTTIME 1\n"
    SPEAKER = 'pcm.speaker {{ type file; slave.pcm null; file "{}"; format raw }}\n'

    def __init__(self, cleanup, hosts, baud):
        self.rate, self.closed = 48000 if baud > 1200 else 11025, False
        self.homes = [Path(tempfile.mkdtemp()) for _ in hosts]
        speakers, programs = zip(*(self.start(host, home, baud) for host, home in zip(hosts, self.homes)))
        self.threads = [threading.Thread(target=self.play, args=(speaker, listener), daemon=True)
                        for speaker, listener in zip(speakers, reversed(programs))]
        for thread in self.threads:
            thread.start()
        cleanup(self.close)
        for host in hosts:
            wait_for(lambda: ":8001" in host.run("ss -ltn").stdout, "direwolf")

    def start(self, host, home, baud):
        os.mkfifo(home / "audio")
        speaker = os.open(home / "audio", os.O_RDWR)
        (home / ".asoundrc").write_text(self.SPEAKER.format(home / "audio"))
        (home / "direwolf.conf").write_text(self.CONFIG.format(rate=self.rate, baud=baud))
        host.ip("link set lo up")
        with (home / "log").open("w") as log:
            return speaker, host.spawn(f"stdbuf -oL direwolf -t 0 -c {home}/direwolf.conf", stdin=subprocess.PIPE,
                                       stdout=log, stderr=log, env={**os.environ, "HOME": str(home)})

    def play(self, speaker, listener):
        """Silence follows each transmission, or the listener would go on taking the channel for busy."""
        silence = b""
        while not self.closed:
            if select.select([speaker], [], [], 0.2)[0]:
                sound, silence = os.read(speaker, 65536), bytes(self.rate // 10 * 2)
            else:
                sound, silence = silence, b""
            listener.stdin.buffer.write(sound)
            listener.stdin.flush()
        os.close(speaker)

    def log(self, n):
        return (self.homes[n] / "log").read_text(errors="replace")

    def close(self):
        self.closed = True
        for thread in self.threads:
            thread.join()
