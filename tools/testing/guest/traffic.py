# SPDX-License-Identifier: GPL-2.0
"""Traffic with checked content."""
import contextlib
import random
import socket
import struct
import threading
import time
from concurrent.futures import ThreadPoolExecutor

from net import ETH_P_IP, ETH_P_IPV6


def family(address):
    return socket.AF_INET6 if ":" in address else socket.AF_INET


@contextlib.contextmanager
def connection(client, server, address):
    with server.socket(family(address)) as listener, client.socket(family(address)) as near:
        listener.bind((address, 0))
        listener.listen()
        near.connect(listener.getsockname()[:2])
        with listener.accept()[0] as far:
            far.settimeout(near.gettimeout())
            for end in near, far:
                end.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            yield near, far


def receive(end, size):
    got = bytearray()
    while len(got) < size:
        part = end.recv(size - len(got))
        assert part, "the connection ended early"
        got += part
    return bytes(got)


def pump(near, far, size, midway=None):
    """Sends `size` bytes, and calls `midway` when a third has arrived."""
    data = random.Random(size).randbytes(size)
    with ThreadPoolExecutor(1) as pool:
        sending = pool.submit(near.sendall, data)
        got = receive(far, size // 3)
        if midway:
            midway()
        got += receive(far, size - size // 3)
        sending.result()
    assert got == data, "the data changed on its way"


def transfer(client, server, address, size=40000, midway=None):
    with connection(client, server, address) as (near, far):
        pump(near, far, size, midway)


def keystrokes(near, far, count, pause=0.0):
    for n in range(count):
        key = bytes([97 + n % 26])
        near.sendall(key)
        far.sendall(receive(far, 1))
        assert receive(near, 1) == key
        time.sleep(pause)


def ping(host, address, size=56, count=1):
    host.run(f"ping -q -A -M do -c {count} -w 60 -s {size} {address}")


def checksum(data):
    data += bytes(len(data) % 2)
    return struct.pack("!H", 0xFFFF - (sum(struct.unpack(f"!{len(data) // 2}H", data)) % 0xFFFF or 0xFFFF))


def ipv4(protocol, body, ident=1, flags=0x4000, options=b"", length=None):
    """A packet between two addresses that no host has, so that none answers."""
    size = 20 + len(options)
    head = struct.pack("!BBHHHBB", 0x40 + size // 4, 0, length or size + len(body), ident & 0xFFFF, flags, 64, protocol)
    tail = bytes([198, 51, 100, 1, 198, 51, 100, 2]) + options
    return head + checksum(head + tail) + tail + body


def udp(port, payload, ident=1, source=4000):
    return ipv4(17, struct.pack("!HHHH", source, port, 8 + len(payload), 0) + payload, ident)


def rtp(n, ssrc=7, size=160):
    return struct.pack("!BBHII", 0x80, 0, n & 0xFFFF, n * 160 & 0xFFFFFFFF, ssrc) + bytes([n % 251]) * size


def inject(tap, packet):
    tap.sendto(packet, (tap.getsockname()[0], ETH_P_IPV6 if packet[0] >> 4 == 6 else ETH_P_IP))


def incoming(tap):
    while True:
        packet, address = tap.recvfrom(70000)
        if address[2] != socket.PACKET_OUTGOING:
            return packet


def drain(tap):
    """What the tap has seen so far, as (outgoing, bytes)."""
    seen = []
    tap.setblocking(False)
    with contextlib.suppress(BlockingIOError):
        while True:
            packet, address = tap.recvfrom(70000)
            seen.append((address[2] == socket.PACKET_OUTGOING, packet))
    return seen


def source(packet):
    return packet[8:24] if packet[0] >> 4 == 6 else packet[12:16]


def replay(sender, receiver, packets, dev="rohc0"):
    """Sends the packets into one end's device, and expects exactly them out of the other's.

    One may pass another. PPP and SLIP get one at a time, since there a frame can pass all IRs of its flow.
    """
    sender.send_in_order(dev)
    burst = 1 if receiver.arrivals else 16
    sources = set(map(source, packets))  # the hosts may have traffic of their own
    with sender.tap(dev, 0) as near, receiver.tap(dev) as far:
        for start in range(0, len(packets), burst):
            missing = list(packets[start:start + burst])
            for packet in missing:
                inject(near, packet)
            while missing:
                got = incoming(far)
                if source(got) in sources:
                    assert got in missing, f"from packet {start} on: got {got[:80].hex()}, not {missing[0][:80].hex()}"
                    missing.remove(got)


@contextlib.contextmanager
def background(*steps):
    """Repeats each step in a thread of its own. A link that is gone is no error."""
    stop = threading.Event()

    def repeat(step):
        while not stop.is_set():
            with contextlib.suppress(OSError):
                step()

    with ThreadPoolExecutor(len(steps)) as pool:
        running = [pool.submit(repeat, step) for step in steps]
        try:
            yield
        finally:
            stop.set()
        for future in running:
            future.result()
