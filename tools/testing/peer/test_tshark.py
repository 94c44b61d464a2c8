# SPDX-License-Identifier: GPL-2.0
"""tshark's ROHC dissector, which knows RFC 3095's RTP and UDP profiles, reads our frames."""
import struct
import subprocess

import pytest

import pcapfile
from pcapfile import CAPTURES, TOP

RTP = [c for c in CAPTURES if c.stem.startswith("rtp-")]
UDP = [c for c in CAPTURES if c.stem.startswith("udp-")]


def dissect(folder, capture, *fields):
    frames = folder / "frames.pcap"
    subprocess.run([TOP / "build/rohcctl", "compress", capture, frames, "profiles", "v1-rtp,v1-udp",
                    "rtp-ports", "5002", "refresh-packets", "50"], check=True)
    options = [word for field in fields for word in ("-e", field)]
    text = subprocess.run(["tshark", "-nr", frames, "-T", "fields", *options],
                          capture_output=True, text=True, check=True).stdout
    rows = [line.split("\t") for line in text.splitlines()]
    assert len(rows) == len(pcapfile.packets(capture))
    return rows


def udp_of(packet):
    return packet[20 if packet[0] >> 4 == 4 else 40:]


@pytest.mark.parametrize("capture", RTP + UDP, ids=lambda c: c.stem)
def test_no_frame_is_malformed(tmp_path, capture):
    for protocols, malformed in dissect(tmp_path, capture, "frame.protocols", "_ws.malformed"):
        assert "rohc" in protocols and not malformed


@pytest.mark.parametrize("capture", RTP + UDP, ids=lambda c: c.stem)
def test_an_ir_names_the_ports(tmp_path, capture):
    rows = dissect(tmp_path, capture, "rohc.udp_src_port", "rohc.udp_dst_port")
    assert all(rows[0])
    for row, packet in zip(rows, pcapfile.packets(capture)):
        assert not any(row) or tuple(map(int, row)) == struct.unpack_from(">HH", udp_of(packet))


# The dissector does not read IPv6's dynamic part, and so does not learn that there is a checksum.
@pytest.mark.parametrize("capture", [c for c in RTP if c.stem.endswith("v4")], ids=lambda c: c.stem)
def test_rtp_headers_end_where_we_end_them(tmp_path, capture):
    rows = dissect(tmp_path, capture, "rohc.udp_checksum", "rohc.dynamic.udp.checksum")
    for row, packet in zip(rows, pcapfile.packets(capture)):
        assert int("".join(row), 0) == struct.unpack_from(">H", udp_of(packet), 6)[0]
