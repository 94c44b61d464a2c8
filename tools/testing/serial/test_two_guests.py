# SPDX-License-Identifier: GPL-2.0
"""Two guests, one on each stock kernel, whose UARTs are joined by a slow and noisy line."""
import contextlib
import json
import os
import random
import signal
import socket
import struct
import subprocess
import threading
import time
from pathlib import Path

import pytest

HERE = Path(__file__).resolve().parent
TOP = HERE.parents[2]
KERNELS = "6.1", "6.12"
PATIENCE = 900


class Cable:
    """Passes `speed` bit/s each way, and flips a bit about once in `spacing` octets."""

    def __init__(self, ends):
        self.speed, self.spacing, self.record = 115200, None, []
        self.flowing = threading.Event()
        self.flowing.set()
        for side in 0, 1:
            threading.Thread(target=self.copy, args=(side, ends[side], ends[1 - side]), daemon=True).start()

    def copy(self, side, source, target):
        dice, free_at, clean = random.Random(side), 0.0, 0
        with contextlib.suppress(OSError):
            while data := bytearray(source.recv(self.speed // 1000)):
                self.flowing.wait()
                clean += len(data)
                if self.spacing and clean > self.spacing * dice.uniform(0.8, 1.6):
                    data[dice.randrange(len(data))] ^= 1 << dice.randrange(8)
                    clean = 0
                self.record.append((side, data))
                free_at = max(free_at, time.monotonic() - 0.02) + len(data) * 10 / self.speed
                time.sleep(max(0, free_at - time.monotonic()))
                target.sendall(data)

    def pppdump(self):
        """The record, in the format of pppd's own `record` option."""
        return b"\7\0\0\0\0" + b"".join(struct.pack("!BH", 1 + side, len(data)) + data for side, data in self.record)


class Guests:
    def __init__(self, folder, stack, starts):
        """Each of `starts` is a kernel, and any words to put in front of the guest's command."""
        ports, self.programs = [], []
        for number, start in enumerate(starts, 1):
            words = ""
            for name in f"line{number}", f"orders{number}":
                ports.append(stack.enter_context(socket.socket(socket.AF_UNIX)))
                ports[-1].bind(str(folder / name))
                ports[-1].listen()
                ports[-1].settimeout(PATIENCE)
                words += f" -serial unix:{folder / name}"
            program = subprocess.Popen([TOP / "scripts/guest", f"--qemu={words}", *start, HERE / "end.py", str(number)],
                                       start_new_session=True)
            self.programs.append(program)
            stack.callback(self.kill, program)
        ends = [stack.enter_context(port.accept()[0]) for port in ports]
        self.cable, self.orders = Cable(ends[0::2]), ends[1::2]
        for end in self.orders:
            end.settimeout(PATIENCE)
        self.answers = [end.makefile("rb") for end in self.orders]
        for answers in self.answers:
            assert answers.readline(), "a guest did not start"

    @staticmethod
    def kill(program):
        if program.poll() is None:
            os.killpg(program.pid, signal.SIGKILL)
        program.wait()

    def each(self, *orders):
        """Gives each guest its order, if any, and waits for the answers."""
        for end, order in zip(self.orders, orders):
            if order:
                end.sendall(json.dumps(order).encode() + b"\n")
        return [order and json.loads(answers.readline()) for answers, order in zip(self.answers, orders)]

    def both(self, *order):
        return self.each(order, order)

    def assert_nothing_wrong(self):
        received = self.both("packets", False)
        for got, sent in zip(received, reversed(self.both("packets", True))):
            assert got and set(got) <= set(sent)


def boot(folder, starts):
    with contextlib.ExitStack() as stack:
        made = Guests(folder, stack, starts)
        yield made
        for end in made.orders:
            end.sendall(b"null\n")
        assert [program.wait(PATIENCE) for program in made.programs] == [0, 0]


@pytest.fixture(scope="module")
def booted(tmp_path_factory):
    yield from boot(tmp_path_factory.mktemp("serial"), [[kernel] for kernel in KERNELS])


@pytest.fixture
def guests(booted):
    booted.cable.speed = 115200
    booted.cable.record.clear()
    yield booted
    booted.cable.spacing = None
    booted.both("stop")


def exchange_clean_then_noisy(guests, size):
    assert guests.both("exchange", size) == [True, True]
    before = guests.both("show")
    for link in before:
        assert link["tx"]["drops"] == {} and set(link["rx"]["drops"]) <= {"link_error"}
        assert link["tx"]["compressed_bytes"] < link["tx"]["header_bytes"] / 2

    guests.cable.spacing = min(size // 2, 6000)
    assert guests.both("exchange", size) == [True, True]
    for earlier, link in zip(before, guests.both("show")):
        assert link["rx"]["drops"]["link_error"] > earlier["rx"]["drops"].get("link_error", 0)
    guests.assert_nothing_wrong()


@pytest.mark.parametrize("speed, size", [(9600, 3000), (115200, 30000)])
def test_bare_line(guests, speed, size):
    guests.cable.speed = speed
    guests.both("attach", speed)
    exchange_clean_then_noisy(guests, size)


@pytest.mark.parametrize("start", [("attach", 115200), ("dial", "")], ids=["bare", "ppp"])
def test_keystroke_overtakes_bulk(guests, start):
    guests.both(*start)
    order = [("queue_bulk_then_key", 20), None], [None, ("place_of_key", 20)]
    for way in 1, -1:
        guests.cable.flowing.clear()
        guests.each(*order[0][::way])
        guests.cable.flowing.set()
        # The UART's buffer alone would hold 16; the cable holds 2, and ppp0 one more.
        assert guests.each(*order[1][::way])[::way][1] <= 5


def test_negotiation_as_tshark_reads_it(guests, tmp_path):
    guests.each(("dial", "mru 1280 rohc-max-cid 7 rohc-profiles tcp,udp,v1-rtp rohc-max-header 100"),
                ("dial", "mru 1280 rohc-max-cid 500 rohc-mrru 2000"))
    (tmp_path / "line").write_bytes(guests.cable.pppdump())
    fields = [f"-eipcp.opt.{name}" for name in ("compress_proto", "max_cid", "mrru", "max_header", "rohc.profile")]
    for ncp in "ipcp", "ipv6cp":
        acks = subprocess.run(["tshark", "-r", tmp_path / "line", "-Y", f"{ncp} && ppp.code == 2 && !_ws.malformed",
                               "-Tfields", *fields], capture_output=True, text=True, check=True).stdout
        assert {" ".join(line.split()) for line in acks.splitlines()} == {
            "0x0003 7 0 100 0x0000,0x0001,0x0006,0x0102",
            "0x0003 500 2000 168 0x0000,0x0006,0x0101,0x0102,0x0103,0x0104,0x0107,0x0108"}
    exchange_clean_then_noisy(guests, 30000)
