#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""One of two guests: the line is ttyS1, and the test gives its orders on ttyS2."""
import json
import os
import random
import socket
import sys
import threading
import time
import tty
import zlib
from pathlib import Path

sys.path.append(str(Path(__file__).parent.parent / "guest"))
from arrivals import Arrivals  # noqa: E402
from net import Host, load_module, run, unexplained_drops  # noqa: E402
from traffic import drain, receive  # noqa: E402
from wire import Pppd, attach  # noqa: E402

SO_NO_CHECK, INTERACTIVE = 11, 6


class End:
    def __init__(self, number):
        run("modprobe ppp_generic", check=False)
        load_module()
        self.number, self.host, self.peer = number, Host(), f"192.0.2.{3 - number}"
        self.listener, self.udp = self.host.socket(), self.host.socket(socket.AF_INET, socket.SOCK_DGRAM)
        self.udp.setsockopt(socket.SOL_SOCKET, SO_NO_CHECK, 1)
        for end in self.listener, self.udp:
            end.bind(("", 7000))
        self.listener.listen()
        self.sink = self.host.socket(socket.AF_INET, socket.SOCK_DGRAM)
        self.sink.bind(("", 7001))
        self.seen = []

    def attach(self, speed):
        self.program, self.dev = attach(self.host, "/dev/ttyS1", f"speed {speed}", self.number), "rohc0"
        self.host.ip("link set rohc0 mtu 296")
        self.watch()

    def dial(self, options):
        pppd = Pppd(self.host, "/dev/ttyS1", f"plugin {os.environ['IP_LIB_DIR']}/rohc.so {options}", self.number)
        pppd.wait_up()
        self.program, self.dev = pppd.program, "ppp0"
        self.watch()

    def stack(self, lower, words):
        """Makes rohc0 on the ppp0 of a stock pppd, or on an eth0 that is tunnelled through that."""
        here, there = f"10.0.0.{self.number}", f"10.0.0.{3 - self.number}"
        run("modprobe -a ppp_async ip_gre")
        pppd = Pppd(self.host, "/dev/ttyS1", f"noccp {here}:{there}", self.number)
        pppd.wait_up()
        self.program, self.dev = pppd.program, "rohc0"
        if lower == "eth0":
            self.host.ip(f"link add eth0 up type gretap local {here} remote {there}")
        self.host.arrivals = Arrivals(self.host, lower)
        self.host.ip(f"link add rohc0 link {lower} up type rohc {words}")
        self.watch()

    def receive_on_one_cpu(self):
        self.host.sysfs("ppp0/queues/rx-0/rps_cpus", 1)

    def address(self):
        self.host.ip(f"addr add 192.0.2.{self.number} peer {self.peer} dev rohc0")

    def watch(self):
        self.host.ip(f"link set {self.dev} txqueuelen 100")
        self.host.run(f"tc qdisc replace dev {self.dev} root pfifo_fast")
        self.tap, self.seen = self.host.tap(self.dev), []

    def stop(self):
        self.program.terminate()
        self.program.wait()
        if self.host.arrivals:
            self.host.arrivals.close()
            self.host.arrivals = None
        self.host.run("ip link del eth0", check=False)

    def exchange(self, size):
        """Datagrams without a checksum, which nothing above could catch, then TCP both ways at once."""
        for n in range(20):
            self.udp.sendto(bytes([n]) * 30, (self.peer, 7000))
        if self.number == 1:
            end = self.host.socket()
            end.connect((self.peer, 7000))
        else:
            end = self.listener.accept()[0]
            end.settimeout(self.listener.gettimeout())
        with end:
            sender = threading.Thread(target=end.sendall, args=(random.Random(self.number).randbytes(size),))
            sender.start()
            intact = receive(end, size) == random.Random(3 - self.number).randbytes(size)
            sender.join()
        return intact

    def packets(self, outgoing):
        self.seen += drain(self.tap)
        return [zlib.crc32(packet) for way, packet in self.seen if way == outgoing]

    def show(self):
        return self.host.show(self.dev)

    def unexplained_drops(self):
        return unexplained_drops(self.host, self.show())

    def queue_bulk_then_key(self, count):
        for _ in range(count):
            self.udp.sendto(bytes(250), (self.peer, 7001))
            time.sleep(0.02)
        with self.host.socket(socket.AF_INET, socket.SOCK_DGRAM) as keys:
            keys.setsockopt(socket.SOL_SOCKET, socket.SO_PRIORITY, INTERACTIVE)
            keys.sendto(b"k", (self.peer, 7001))

    def place_of_key(self, count):
        return [self.sink.recv(300) for _ in range(count + 1)].index(b"k")


with open("/dev/ttyS2", "r+b", buffering=0) as orders:
    tty.setraw(orders)
    me = End(int(sys.argv[1]))
    orders.write(b"null\n")
    while order := json.loads(orders.readline()):
        answer = json.dumps(getattr(me, order[0])(*order[1:])).encode() + b"\n"
        while answer:
            answer = answer[orders.write(answer):]
