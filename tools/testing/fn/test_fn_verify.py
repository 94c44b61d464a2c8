# SPDX-License-Identifier: GPL-2.0
"""What rohc-fn verify refuses, and what it prints."""
import re
import zlib
from dataclasses import replace

import pytest

from fn_traffic import traffic
from rohc_fn.profiles import pcap
from rohc_fn.profiles.channel import Channel
from rohc_fn.profiles.pcap import Record
from rohc_fn.profiles.verify import verify


@pytest.fixture
def stream(rohcctl, tmp_path):
    """Our own frames for the start of some traffic."""
    def make(network, transport, count):
        packets = traffic(network, transport, count)
        pcap.write_packets(tmp_path / "ip.pcap", packets)
        assert rohcctl("compress", tmp_path / "ip.pcap", tmp_path / "rohc.pcap", "rtp-ports", 5002).status == 0
        return packets, pcap.read_frames(tmp_path / "rohc.pcap")
    return make


@pytest.fixture
def judge(fn, rfc_dir, tmp_path):
    def run(packets, frames, *arguments):
        pcap.write_packets(tmp_path / "ip.pcap", packets)
        pcap.write_frames(tmp_path / "rohc.pcap", frames)
        return fn("verify", "--rfc-dir", rfc_dir, tmp_path / "ip.pcap", tmp_path / "rohc.pcap", *arguments)
    return run


def flipped(frame, bit):
    data = bytearray(frame.data)
    data[bit // 8] ^= 0x80 >> bit % 8
    return frame._replace(data=bytes(data))


def fields_at(state, pieces):
    """For each bit of a header, the path of the innermost field that sends it."""
    uses = {use.target.c: use.fields for use in state.uses}

    def paths(field):
        if field.c not in uses:
            return [field.path()] * state.bits(field.c).length
        return [path for inner in uses[field.c] for path in paths(inner)]
    return [path for piece in pieces for path in paths(piece)]


# The compressor's own choices. The packet says nothing of them, or allows two.
FREE = re.compile(r"\b(msn|ecn_used|ack_stride|ip_id_behavior_innermost|ip_id_indicator|ttl_hopl_outer_flag"
                  r"|ps|xi_\d+)\b")


@pytest.mark.parametrize("network, transport", [
    ("ipv4", "tcp-timestamps"), ("gre", "tcp"), ("ipv6", "rtp"), ("ah", "udplite"), ("ipv4", "esp"),
])
def test_every_flip_of_a_determined_bit_is_refused(stream, rfc_dir, network, transport):
    packets, frames = stream(network, transport, 16)
    channel, tried = Channel(rfc_dir), 0
    for number, (packet, frame) in enumerate(zip(packets, frames)):
        before = dict(channel.contexts)
        good, = verify(channel, [packet], [frame])
        assert not good.error
        if number not in (0, 4, 15):
            continue
        paths = fields_at(good.solution, good.pieces) + ["payload"] * (8 * bool(good.solution.scene.payload))
        # An IR is long, and its CRC covers every bit, the free ones too.
        for bit in range(0, len(paths), 1 if number else 5):
            if number == 0 or not FREE.search(paths[bit]):
                verdicts = verify(replace(channel, contexts=dict(before)), [packet], [flipped(frame, bit)])
                assert any(each.error for each in verdicts), f"frame {number + 1}, {paths[bit]}"
                tried += 1
    assert tried > 60


@pytest.mark.parametrize("field", ["psh_flag", "header_crc", "checksum", "tsval"])
def test_the_frame_and_the_field_are_named(stream, judge, rfc_dir, field):
    packets, frames = stream("ipv4", "tcp-timestamps", 16)
    good = list(verify(Channel(rfc_dir), packets, frames))[13]
    bit = max(bit for bit, path in enumerate(fields_at(good.solution, good.pieces)) if field in path)
    frames[13] = flipped(frames[13], bit)
    status, out, err = judge(packets, frames)
    assert status == 1 and re.fullmatch(rf"frame 14, CID 0: [^:]*{field}[^:]*: .*\n", err)
    assert ", 1 break, " in out


def test_explain_shows_formats_bits_and_values(stream, judge):
    packets, frames = stream("ipv6", "rtp", 8)
    status, out, _ = judge(packets, frames, "--explain")
    assert status == 0 and out.endswith("8 frames bind, 0 break, 0 lack a context after a break\n")
    for line in (r"frame 1, CID 0", r"  static chain > ipv6 \(ipv6.ipv6_static\)",
                 r"    flow_label \(fl_enc.fl_non_zero\) = 0xabcde", r"    dst_port +0001001110001010 += 0x138a",
                 r"  base header \(rtp_baseheader.\w+\)", r" +\d rtp.rtp_dynamic"):
        assert re.search(f"^{line}$", out, re.M), line


def test_padding_feedback_and_segments_are_taken_off(stream, judge):
    packets, frames = stream("ipv4", "udp", 2)
    unit = frames[1].data + zlib.crc32(frames[1].data).to_bytes(4, "little")
    parts = [b"\xe0\xe0\xf1\x00" + frames[0].data, b"\xf0\x02\x01\x02", b"\xfe" + unit[:9], b"\xe0\xff" + unit[9:]]
    assert judge(packets, [Record(0, each) for each in parts]).status == 0
    parts[2] += b"\x00"
    assert "frame 4: segments: wrong CRC-32" in judge(packets, [Record(0, each) for each in parts]).err


def test_a_frame_that_is_cut_anywhere_is_refused(stream, rfc_dir):
    (packet, *_), (frame, *_) = stream("ipv4", "tcp-odd-options", 1)
    for length in range(len(frame.data)):
        assert any(each.error for each in verify(Channel(rfc_dir), [packet], [Record(0, frame.data[:length])]))


def test_frames_and_packets_must_pair_up(stream, judge):
    packets, frames = stream("ipv4", "udp", 8)
    assert "frame 7: missing, with 2 packets left" in judge(packets, frames[:6]).err
    assert "frame 7, CID 0: no packet is left" in judge(packets[:6], frames).err
    assert "frame 1, CID 0: CID: 0 has no context" in judge(packets[7:], frames[7:]).err
    assert "0x0002 has no formal notation" in judge(packets, frames, "profiles", "v1-udp").err


@pytest.mark.parametrize("files, words, message", [
    ("ip ip", "", "not ROHC over Ethernet"), ("text rohc", "", "not a classic pcap file"),
    ("cut rohc", "", "record 1 is cut short"), ("ip rohc", "", "rfc5225.txt: not found"),
    ("ip rohc", "max-cid", "max-cid: needs a value"), ("ip rohc", "max-cid 20000", "cannot be '20000'"),
    ("ip rohc", "scheme vj", "not a setting of ROHC"), ("ip rohc", "profiles sip", "cannot be 'sip'"),
])
def test_bad_input_is_explained(fn, stream, tmp_path, files, words, message):
    stream("ipv4", "udp", 1)
    (tmp_path / "text.pcap").write_text("text")
    (tmp_path / "cut.pcap").write_bytes((tmp_path / "ip.pcap").read_bytes()[:-1])
    paths = (tmp_path / f"{name}.pcap" for name in files.split())
    status, _, err = fn("verify", "--rfc-dir", tmp_path, *paths, *words.split())
    assert status == 2 and message in err
