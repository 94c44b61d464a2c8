# SPDX-License-Identifier: GPL-2.0
"""The innermost headers of made-up traffic. Each makes its own payload."""
import struct

from fn_layers import Layer, Numbered, checksum

RTP_PORT = 5002


def transport_checksum(addresses, protocol, segment, coverage=None):
    pseudo = addresses + struct.pack("!HH", protocol, len(segment))
    return struct.pack("!H", checksum(pseudo + segment[:coverage]) or 0xFFFF)


class ICMP(Layer):
    protocol = 1

    def make(self, _addresses):
        return b"\x08\x00\xf7\xff" + bytes(4)


class ESP(Numbered):
    protocol = 50

    def make(self, _addresses):
        return struct.pack("!I", self.key) + self.count() + b"ciphertext"


class UDP(Layer):
    protocol = 17

    def __init__(self, rtp=None):
        self.rtp, self.checked, self.source = rtp, True, 40000

    def start(self, chance):
        super().start(chance)
        if self.rtp:
            self.rtp.start(chance)

    def datagram(self):
        data = self.rtp.make() if self.rtp else b""
        data += bytes(self.chance.randrange(4, 9))
        return bytearray(struct.pack(
            "!HHH2x", self.source, RTP_PORT if self.rtp else 7, 8 + len(data))
            + data)

    def make(self, addresses):
        datagram = self.datagram()
        self.checked ^= self.sometimes()
        if self.checked:
            datagram[6:8] = transport_checksum(addresses, 17, datagram)
        return bytes(datagram)

    def sibling(self):
        self.source += 2

    def pause(self):
        return self.rtp.ticks if self.rtp else super().pause()


class UDPLite(UDP):
    protocol = 136
    count = 0

    def make(self, addresses):
        datagram = self.datagram()
        self.count += 1
        coverage = [len(datagram), 8, self.chance.randrange(8, 12),
                    0][self.count // 35 % 4]
        datagram[4:6] = struct.pack("!H", coverage)
        datagram[6:8] = transport_checksum(addresses, 136, datagram,
                                           coverage or None)
        return bytes(datagram)


class RTP(Layer):
    def __init__(self, *strides, video=False):
        """The timestamp takes each stride in turn. Video marks many packets."""
        self.video = video
        self.strides, self.count = strides or [160], 0
        self.number, self.timestamp = 65500, 2**32 - 9000
        self.flags, self.payload_type, self.sources = 0x80, 8, []

    def make(self):
        chance = self.chance
        self.count += 1
        stride = self.strides[self.count // 50 % len(self.strides)]
        step = 1
        if self.sometimes(0.06):
            step = chance.choice([2, 9, 16, 18, 25, 50, 100, 3000, 20000])
        self.number += step
        silence = self.sometimes(0.05)
        if silence:
            step += chance.choice([1, 3, 9, 20, 40, 70, 900, 2**15, 2**22, 2**29])
        self.timestamp += step * stride
        self.ticks = step if step < 1000 else 1
        if self.sometimes():
            self.timestamp += chance.choice([1, 999, 2**17, 2**24, 2**31 + 1])
        self.flags ^= 0x20 * self.sometimes(0.004) | 0x10 * self.sometimes(0.004)
        self.payload_type ^= self.sometimes(0.005)
        if self.sometimes(0.015):
            self.sources = chance.sample(range(1, 19),
                                         chance.choice([0, 1, 2, 3, 9, 15]))
        return struct.pack(
            f"!BBHII{len(self.sources)}I", self.flags | len(self.sources),
            (silence or self.video and self.sometimes(0.6)) << 7 | self.payload_type,
            self.number % 2**16,
            self.timestamp % 2**32, 0xC0FFEE, *self.sources
        ) + bytes(4 * bool(self.flags & 0x10))


class TCP(Layer):
    protocol = 6
    # Payload size, step of the acknowledgment number and step of the window.
    PHASES = [([100], [0], [0]), ([0], [200], [0]), ([1, 30, 77], [0], [0]),
              ([0], [13, 700], [0]), ([100], [5, 90], [0]),
              ([0], [9, 500], [-70, 64]), ([3, 50], [8, 41], [0])]

    def __init__(self, options=""):
        """Options: t timestamps, s SACK, g generic ones, e EOL."""
        self.uses, self.ports, self.count = options, [40000, 80], 0
        self.window, self.urgent, self.ecn = 30000, 0, 0
        self.clocks, self.blocks, self.generic = [2**32 - 99, 7], [], b""

    def start(self, chance):
        super().start(chance)
        self.opening = True
        self.seq, self.ack = chance.getrandbits(32), 2**32 - 3000

    def sibling(self):
        self.opening = self.sometimes(0.6)
        self.seq = self.chance.getrandbits(32)
        self.ports[self.sometimes(0.3)] += self.chance.choice([1, 2, 1000])

    def jump(self, odds, *sizes):
        return self.chance.choice(sizes) if self.sometimes(odds) else 0

    def sack(self):
        if self.sometimes(0.15):
            edge, self.blocks = self.ack, []
            for _ in range(2 * self.chance.randrange(4 if "t" in self.uses else 5)):
                edge += self.chance.choice([100, 100, 2**16, 2**23, -5000])
                self.blocks.append(edge % 2**32)
        count = len(self.blocks)
        return struct.pack(f"!4B{count}I", 1, 1, 5, 2 + 4 * count,
                           *self.blocks) if count else b""

    def options(self):
        options = b""
        if "t" in self.uses:
            self.clocks = [(clock + self.chance.choice([0, 1, 3, 9])
                            + self.jump(0.03, 500, 2**16, -9, 2**24, 2**30)) % 2**32
                           for clock in self.clocks]
            options = struct.pack("!4BII", 1, 1, 8, 10, *self.clocks)
        if self.opening or "e" in self.uses and self.count % 100 < 20:
            options += bytes([2, 4, 5, 180, 4, 2, 3, 3, 7])
        elif "s" in self.uses:
            options += self.sack()
        if "g" in self.uses:
            if not self.generic or self.sometimes(0.2):
                self.generic = self.chance.randbytes(4 + 4 * self.sometimes(0.1))
            options += bytes([30, 2 + len(self.generic)]) + self.generic
            options += bytes([254, 4, 0xAB, 0xCD, 76, 2])
        if "e" in self.uses:
            return options + bytes(4 - len(options) % 4 + self.count // 70 % 3 * 4)
        return options + b"\x01" * (-len(options) % 4)

    def flags(self):
        if self.opening:
            return 0x02
        self.ecn ^= self.jump(0.01, 0x40, 0x80, 0x100)
        return (0x10 ^ self.jump(0.02, 1, 1, 2, 4, 4, 5, 0x10, 0x20) | self.ecn
                | 8 * self.sometimes(0.3))

    def make(self, addresses):
        self.count += 1
        size, ack, window = map(self.chance.choice,
                                self.PHASES[self.count // 18 % len(self.PHASES)])
        self.seq += self.jump(0.015, -300, 20000, 10**5, 2**30)
        self.ack += ack + self.jump(0.015, -300, 20000, 10**5, 2**30)
        self.window += window + self.jump(0.005, 20000)
        self.urgent += self.jump(0.005, 17)
        options = self.options()
        segment = bytearray(struct.pack(
            "!HHIIHH2xH", *(port % 2**16 for port in self.ports), self.seq % 2**32,
            0 if self.opening else self.ack % 2**32,
            5 + len(options) // 4 << 12 | self.flags(), self.window % 2**16,
            self.urgent) + options + bytes(size))
        segment[16:18] = transport_checksum(addresses, 6, segment)
        self.seq += size
        self.opening = False
        return bytes(segment)
