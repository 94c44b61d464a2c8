# SPDX-License-Identifier: GPL-2.0
"""The notation judges our compressor, and writes for our decompressor."""
import re
from pathlib import Path

import pytest

from fn_traffic import NETWORKS, traffic
from fn_transports import RTP_PORT
from rohc_fn.profiles import pcap
from rohc_fn.profiles.programs import load_program

CAPTURES = sorted((Path(__file__).parents[1] / "captures").glob("*.pcap"))

# Packet types of the other RFC.
FOREIGN = {6846: r"packet_type\.co_repair", 5225: r"packet_type\.(ir_dyn|ir_cr)|base_context\..*"}

# Legal, but our compressor does without them.
NEVER_SENT = {
    6846: {
        "ah.ah_1_replicate", "gre.gre_1_replicate", "ip_rout_opt.rout_opt_1_replicate", "mine.mine_1_replicate",
        "base_context.own", "tcp_opt_generic.generic_static_irregular",
    },
    5225: {"field_scaling.no_scaling", "sdvl_scaled_ts_lsb.lsb32"},
}

LOSSY = "loss 5 burst 6 delay 30"

# The arguments of traffic(), and words for simulate.
SENT = {
    6846: [
        *((network, "tcp", 130, 30, "") for network in NETWORKS),
        ("ipv4", "tcp", 500, 0, "feedback off"),
        ("ipv6", "tcp", 400, 0, "repetitions 2"),
        ("ip-id", "tcp-timestamps", 400, 10, LOSSY),
        ("ipv4", "tcp-sack", 400, 140, "max-cid 16383"),
        ("extensions", "tcp-odd-options", 250, 20, "max-cid 1"),
    ],
    5225: [
        *((network, transport, 40, 1, "") for network in NETWORKS for transport in ("rtp", "udplite")),
        *((network, transport, 160, 1, words)
          for transport in ("udp", "udplite", "esp", "ip")
          for network, words in (("ip-id", "feedback off reorder three-quarters"), ("nested", LOSSY))),
        *((network, transport, 300, 0, words)
          for transport in ("rtp", "rtp-udplite")
          for network, words in (("ipv4", "feedback off"), ("ip-id", "clock-resolution 1 reorder quarter"),
                                 ("ipv6", f"{LOSSY} reorder half"))),
        *(("steady", transport, 150, 0, 0, (15, 17), "repetitions 8 reorder three-quarters feedback off")
          for transport in ("video", "video-udplite", "udp", "udplite", "esp", "ip")),
        ("ipv6", "ip", 40, 0, ""),
        ("ipv4", "rtp-strides", 300, 0, "refresh-packets 20 feedback off max-cid 300"),
        ("gre", "rtp-long-stride", 300, 0, "refresh-packets 20 feedback off"),
    ],
}

# The arguments of traffic(), and max-cid.
GENERATED = {
    6846: [
        *((network, "tcp", 50, 25, 15) for network in NETWORKS),
        ("ipv4", "tcp", 200, 20, 16383),
        ("ip-id", "tcp-timestamps", 250, 5, 0),
        ("ipv6", "tcp-sack", 250, 5, 15),
        ("ipv4", "tcp-odd-options", 120, 10, 1),
    ],
    5225: [
        *((network, transport, 25, 1, 15) for network in NETWORKS for transport in ("rtp", "ip")),
        *(("ip-id", transport, 150, 1, 300) for transport in ("udp", "udplite", "esp", "ip")),
        *(("ip-id", transport, 250, 0, 15) for transport in ("rtp", "rtp-strides", "rtp-udplite")),
        ("ipv6", "rtp-long-stride", 100, 0, 0),
    ],
}


def all_formats(rfc_dir, rfc):
    names = {f"{method.name}.{each.name}" for method in load_program(rfc_dir, rfc).methods.values()
             for each in method.lists if each.kind == "COMPRESSED" and each.name}
    return {name for name in names if not re.fullmatch(FOREIGN[rfc], name)}


def formats_in(report):
    return set(re.findall(r"^ +\d+ (\S+)$", report, re.M))


@pytest.fixture
def files(tmp_path):
    return tmp_path / "ip.pcap", tmp_path / "rohc.pcap"


@pytest.mark.parametrize("rfc", SENT)
def test_every_format_that_we_send_binds(fn, rohcctl, rfc_dir, files, record_property, rfc):
    reached = set()
    for *source, words in SENT[rfc]:
        pcap.write_packets(files[0], traffic(*source))
        # Frames are saved before the link loses any. Status 1 counts drops after a loss.
        sent = rohcctl("simulate", files[0], "save", files[1], "rtp-ports", RTP_PORT, *words.split())
        assert sent.status <= (LOSSY in words), (source, sent.err)
        status, out, err = fn("verify", "--rfc-dir", rfc_dir, *files, *words.replace(LOSSY, "").split())
        assert status == 0, (source, err)
        reached |= formats_in(out)
    formats = all_formats(rfc_dir, rfc)
    assert not (missed := formats - reached - NEVER_SENT[rfc]), f"no traffic reaches {sorted(missed)}"
    record_property("formats", f"RFC {rfc}: our streams reach {len(formats & reached)} of {len(formats)} formats, "
                    f"all but {', '.join(sorted(formats - reached))}")


@pytest.mark.parametrize("capture", CAPTURES, ids=lambda path: path.stem)
def test_our_frames_of_real_traffic_bind(fn, rohcctl, rfc_dir, files, capture):
    assert rohcctl("compress", capture, files[1]).status == 0
    status, _, err = fn("verify", "--rfc-dir", rfc_dir, capture, files[1])
    assert status == 0, err


@pytest.mark.parametrize("rfc", GENERATED)
def test_every_legal_format_is_restored(fn, rohcctl, rfc_dir, files, tmp_path, record_property, rfc):
    reached = set()
    for seed, (*source, max_cid) in enumerate(GENERATED[rfc]):
        packets = traffic(*source)
        pcap.write_packets(files[0], packets)
        status, out, err = fn("generate", "--rfc-dir", rfc_dir, "--seed", seed, *files, "max-cid", max_cid)
        assert status == 0, err
        reached |= formats_in(out)
        restored = rohcctl("decompress", files[1], tmp_path / "out.pcap", "max-cid", max_cid)
        assert restored.status == 0, (source, restored.err)
        assert pcap.read_packets(tmp_path / "out.pcap") == packets, source
    formats = all_formats(rfc_dir, rfc)
    assert not (missed := formats - reached), f"never generated: {sorted(missed)}"
    record_property("formats", f"RFC {rfc}: all {len(formats)} formats are generated and restored")
