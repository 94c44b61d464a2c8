# SPDX-License-Identifier: GPL-2.0
"""Protocol headers that change now and then, for made-up traffic.

A layer's wrap() puts its next header in front of a payload, whose protocol it
is told. sibling() turns it into the same layer of another connection.
"""
import struct


def checksum(data):
    total = sum(struct.unpack(f"!{(len(data) + 1) // 2}H",
                              data + bytes(len(data) % 2)))
    return 0xFFFF - (total % 0xFFFF or 0xFFFF)


def with_checksum(header, at, covered=b""):
    return (header[:at] + struct.pack("!H", checksum(header + covered))
            + header[at + 2:])


class Layer:
    def start(self, chance):
        self.chance = chance

    def sometimes(self, odds=0.01):
        return self.chance.random() < odds

    def sibling(self):
        pass

    def pause(self):
        """How many ticks of 20 ms passed before the latest packet."""
        return 200 if self.sometimes(0.02) else 1


class IPv4(Layer):
    protocol = 4

    def __init__(self, *behaviors):
        """The IP-ID takes each behaviour in turn."""
        self.behaviors = list(behaviors or ["sequential"])
        self.tos, self.ttl, self.df, self.count = 0, 64, 1, 0

    def start(self, chance):
        super().start(chance)
        self.counter = chance.randrange(0xFF00, 0x10000)
        self.addresses = chance.randbytes(8)

    def ip_id(self):
        self.count += 1
        behavior = self.behaviors[self.count // 40 % len(self.behaviors)]
        self.counter += 1
        if behavior == "uneven" and self.sometimes(0.4):
            self.counter += self.chance.choice([1, 1, 2, 3, 9])
        if self.sometimes():
            self.counter += self.chance.choice([10, 40, 150, 5000])
        order = "little" if behavior == "swapped" else "big"
        return {"zero": bytes(2), "random": self.chance.randbytes(2)}.get(
            behavior, (self.counter % 65536).to_bytes(2, order))

    def drift(self):
        if self.sometimes():
            self.tos ^= self.chance.choice([1, 2, 0x20, 0xB8])
        if self.sometimes():
            self.ttl = self.chance.choice([63, 64, 65, 200])

    def wrap(self, protocol, payload):
        self.drift()
        self.df ^= self.sometimes(0.005)
        return with_checksum(struct.pack(
            "!BBH2sHBB2x", 0x45, self.tos, 20 + len(payload), self.ip_id(),
            self.df << 14, self.ttl, protocol) + self.addresses, 10) + payload

    def sibling(self):
        self.ttl += self.sometimes(0.3)


class IPv6(IPv4):
    protocol = 41

    def __init__(self, label=0):
        super().__init__()
        self.label = label

    def start(self, chance):
        super().start(chance)
        self.addresses = chance.randbytes(32)

    def wrap(self, protocol, payload):
        self.drift()
        return struct.pack("!IHBB", 6 << 28 | self.tos << 20 | self.label,
                           len(payload), protocol,
                           self.ttl) + self.addresses + payload

    def sibling(self):
        self.label += bool(self.label)


class Extension(Layer):
    HOP_BY_HOP, ROUTING, DESTINATION = 0, 43, 60

    def __init__(self, protocol):
        self.protocol, self.value = protocol, bytes([1, 4, 0, 0, 0, 0])

    def wrap(self, protocol, payload):
        if self.sometimes(0.005):
            self.value = self.value[:-1] + self.chance.randbytes(1)
        return bytes([protocol, len(self.value) // 8]) + self.value + payload

    def sibling(self):
        if self.sometimes(0.25):
            self.value = bytes([30, 12, 0, 0]) + self.chance.randbytes(10)


class Numbered(Layer):
    """A tunnel or IPsec header with a key and a 32-bit sequence number."""
    key, number = 0x1234, 2**32 - 50

    def count(self):
        self.number += 1
        if self.sometimes(0.03):
            self.number += self.chance.choice([3, 20, 70, 300, 2**15, 2**22,
                                               2**29])
        return struct.pack("!I", self.number % 2**32)

    def sibling(self):
        self.key += self.sometimes(0.25)


class GRE(Numbered):
    protocol = 47

    def __init__(self, flags=""):
        self.flags = flags

    def wrap(self, protocol, payload):
        c, k, s = (flag in self.flags for flag in "cks")
        header = (struct.pack("!BxH", c << 7 | k << 5 | s << 4,
                              0x0800 if protocol == 4 else 0x86DD)
                  + bytes(4) * c + struct.pack("!I", self.key) * k
                  + self.count() * s)
        return (with_checksum(header, 4, payload) if c else header) + payload


class AH(Numbered):
    protocol = 51

    def wrap(self, protocol, payload):
        return (struct.pack("!BB2xI", protocol, 4, self.key) + self.count()
                + self.chance.randbytes(12) + payload)


class MINE(Numbered):
    protocol = 55

    def __init__(self, with_source):
        self.with_source = with_source

    def wrap(self, protocol, payload):
        header = struct.pack("!BB2xI", protocol, self.with_source << 7, self.key)
        return with_checksum(header + b"from" * self.with_source, 2) + payload
