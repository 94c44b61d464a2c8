# SPDX-License-Identifier: GPL-2.0
"""analyze on captures as people make them. The right figure is that of the packets as the wire had them."""
import json
import re
import struct
import subprocess

import pytest

import pcapfile
from forge import (ACK, ETHERNET, HOSTS, MAC_A, MAC_B, PSH, SYN, Section, analyze, call, calls, ethernet, figures, ip,
                   noise, pcap, put16, rtp, run, share, tcp, text, timestamps, udp)
from forge_links import FROM_DS, TO_DS, ax25, cooked, cooked2, ppp, snap, wifi
from pcapfile import CAPTURES, TOP

# No address tells which side a host is on, and the last two calls share their hosts with others.
PAIRS = [(f"203.0.{n}.1", f"198.18.{n}.1") for n in range(10)] + [("203.0.0.1", "198.18.1.1")] * 2
CALLS = calls(PAIRS)
BACK = ip(HOSTS[4][::-1], 17, udp((7, 7), b"x"))


def simulated(packets, *words, **form):
    result = json.loads(run("simulate", "-", *words, "--json", data=pcap(packets, **form))[0])
    return result["wire_bytes"] + result["feedback_bytes"]


def sides(report):
    return [report["directions"][side]["packets"] for side in ("sent", "received")]


def flagged(flags, frame=lambda p, sent: p, link=101):
    s = Section(">")
    return lambda items: s.header() + s.interface(link) + b"".join(
        s.packet(frame(p, sent), 1000 * n, flags=flags(sent)) for n, (p, sent) in enumerate(items))


def framed(link, frame):
    return lambda items: pcap([frame(p, sent) for p, sent in items], link)


MARKED = framed(204, lambda p, sent: bytes([sent]) + ppp(p))
SPLITS = {
    "pcapng flags": ("marks", flagged(lambda sent: 2 if sent else 5)),
    "cooked": ("marks", framed(113, lambda p, sent: cooked(p, 4 * sent))),
    "cooked 2": ("marks", framed(276, lambda p, sent: cooked2(p, 4 * sent))),
    "ppp": ("marks", MARKED),
    "pppd": ("marks", framed(166, lambda p, sent: bytes([sent, 3]) + ppp(p))),
    "slip": ("marks", framed(8, lambda p, sent: bytes([sent]) + bytes(15) + p)),
    "802.11": ("marks", framed(105, lambda p, sent: wifi(snap(p), TO_DS if sent else FROM_DS))),
    "ethernet": ("link-addresses", framed(1, ethernet)),
    "a tap": ("link-addresses", flagged(lambda sent: 1, ethernet, ETHERNET)),
    "ax.25": ("link-addresses", framed(3, lambda p, sent: ax25(p, calls=(b"FAR   ", b"NEAR  ")[::2 * sent - 1]))),
}


@pytest.mark.parametrize("name", SPLITS)
def test_the_capture_tells_the_directions(name):
    method, form = SPLITS[name]
    # The local side sends more, so that halves which are mixed or swapped show.
    items = CALLS + [(p, True) for p in call(9, PAIRS[3])]
    report = analyze(form(items))
    assert report["split"] == method and figures(report) == figures(analyze(MARKED(items)))
    assert sides(report) == [489, 480] and report["local_host"] == "203.0.0.1"


@pytest.mark.parametrize("form", [
    framed(101, lambda p, sent: p), framed(1, lambda p, sent: ethernet(p)),
    framed(1, lambda p, sent: bytes(12) + b"\x08\0" + p), framed(113, lambda p, sent: cooked(p, 3)),
    framed(113, lambda p, sent: cooked(p, 0)),
], ids=["raw", "constant addresses", "no addresses", "mirror port", "all inbound"])
@pytest.mark.parametrize("pairs", [PAIRS, [HOSTS[6]] * 12, [("127.0.0.1",) * 2] * 12], ids=["many", "two", "one"])
def test_else_each_conversation_is_split(form, pairs):
    report = analyze(form(calls(pairs)))
    assert report["split"] == "conversations" and sides(report) == [480, 480]
    assert figures(report) == figures(analyze(MARKED(calls(pairs))))


def test_each_direction_has_a_compressor_of_its_own():
    report = analyze(pcap([p for p, _ in calls([HOSTS[4]] * 12)], step=0), "feedback", "off")
    for side, sent in ("sent", True), ("received", False):
        alone = [p for p, way in calls([HOSTS[4]] * 12) if way == sent]
        wanted = simulated(alone, "feedback", "off", step=0)
        assert report["directions"][side]["schemes"]["rohc"]["wire_bytes"] == wanted


def test_one_way_flows_share_a_compressor():
    flows = [call(20, (f"203.0.{n}.1", "198.18.0.1")) for n in range(24)]
    assert sides(analyze(pcap([p for turn in zip(*flows) for p in turn]))) == [480, 0]


def test_private_addresses_are_taken_for_the_local_side():
    assert sides(analyze(pcap(call(5, ("198.18.0.1", "192.168.1.7"))))) == [0, 5]


@pytest.mark.parametrize("name", ["198.51.100.1", "198.51.96.0/20", "2001:DB8::/32,198.0.0.0/8", "02:00:00:00:00:02"])
def test_a_word_names_the_local_side(name):
    data = pcap([ethernet(p) for p in call(5)] + [ethernet(BACK, False)], ETHERNET)
    report = analyze(data, "local-side", name)
    assert report["split"] == "local-side" and sides(report) == [1, 5]
    assert "split by local-side, with 198.51.100.1 on the local side" in text(data, "local-side", name)
    assert "no packet passes" in run("analyze", "-", "local-side", "198.51.104.0/21", data=data)[1]


def test_a_word_picks_an_interface():
    data = pcap([cooked2(p, 4, 7) for p in call(5)] + [cooked2(BACK, 0, 3)], 276)
    assert "Interfaces 7, 3 count as one link" in text(data)
    assert sides(analyze(data, "interface", 3)) == [0, 1]
    assert "no IP packets on interface 4" in run("analyze", "-", "interface", 4, data=data, status=2)[1]


@pytest.mark.parametrize("capture", CAPTURES, ids=lambda path: path.stem)
def test_headers_and_lengths_are_enough(capture):
    packets = pcapfile.packets(capture)
    whole, cut = analyze(pcap(packets)), analyze(pcap(packets, snap=114))
    assert figures(cut)[:2] == figures(whole)[:2]
    assert cut["capture"]["cut"] == sum(len(p) > 114 for p in packets)
    for scheme in "rohc", "rohcv1", "vj":
        assert cut["schemes"][scheme] == whole["schemes"][scheme]
    assert share(cut, "ghc") <= share(whole, "ghc") + 0.1


@pytest.mark.parametrize("name, snaps", [("tcp-bulk-v4", range(34, 52)), ("tcp-bulk-v6", range(54, 72)),
                                         ("tcp-sack-v4", range(40, 80, 3)), ("rtp-g711-v4", range(32, 40))])
def test_a_header_that_is_cut_gives_an_estimate(name, snaps):
    packets = pcapfile.packets(CAPTURES[0].with_stem(name))
    whole = analyze(pcap(packets))
    for size in snaps:
        cut = analyze(pcap(packets, snap=size))
        assert figures(cut)[:2] == figures(whole)[:2]
        assert cut["schemes"]["rohc"]["bytes_saved"] == pytest.approx(whole["schemes"]["rohc"]["bytes_saved"], rel=0.15)
    assert "the figures are estimates" in text(pcap(packets, snap=snaps[0]))


@pytest.mark.parametrize("packets, size", [
    (call(options=b"\7\x27\4" + bytes(37)), 30), (call(size=1400, flags=0x2000), 60), (call(size=900, flags=185), 24),
], ids=["ip options", "first fragments", "later fragments"])
def test_irregular_ip_may_be_cut(packets, size):
    assert figures(analyze(pcap(packets, snap=size))) == figures(analyze(pcap(packets)))


def test_the_filling_earns_ghc_nothing():
    packets = call(hosts=HOSTS[6], size=500)
    assert share(analyze(pcap(packets, snap=60)), "ghc") == pytest.approx(share(analyze(pcap(packets)), "ghc"), abs=0.3)


def test_a_tap_may_cut_without_saying_so():
    assert figures(analyze(pcap([p[:64] for p in call(size=160)]))) == figures(analyze(pcap(call(size=160))))


@pytest.mark.parametrize("version", HOSTS)
def test_checksums_left_to_the_nic_count_as_finished(version):
    left = call(hosts=HOSTS[version], offload=True)
    mixed = call(20, HOSTS[version]) + left[20:]
    for packets, count in (left, 40), (mixed, 20):
        report = analyze(pcap(packets))
        assert figures(report) == figures(analyze(pcap(call(hosts=HOSTS[version]))))
        assert report["capture"]["unfinished_checksums"] == count
    assert "40 packets had checksums left to the NIC" in text(pcap(left))
    assert run("decompress", "-", "-", data=run("compress", "-", "-", data=pcap(left))[0])[0] == pcap(left)


def test_other_transport_checksums_stay_as_they_are():
    for value in 0, 0x1234:
        packets = [put16(p, 26, value) for p in call()]
        report = analyze(pcap(packets))
        assert report["schemes"]["rohc"]["wire_bytes"] == simulated(packets)
        assert report["capture"]["unfinished_checksums"] == 0


def transfer(version, size, bursts, merged, mss=None, ids=lambda n, burst: n + 1, wrap=lambda p, n, merged: p):
    """Sends bursts of so many segments of `size`, as the wire has them or as offload merges them."""
    hosts, packets, at, n = HOSTS[version], [], 0, 0
    if mss:
        packets = [ip(hosts, 6, tcp((1, 2), 0, 0, SYN, options=struct.pack("!BBH", 2, 4, 8960))),
                   ip(hosts[::-1], 6, tcp((2, 1), 0, 1, SYN | ACK, options=struct.pack("!BBH", 2, 4, mss)))]
    for burst, count in enumerate(bursts):
        payload = noise(round(count * size), burst)
        parts = [payload[i:i + size] for i in range(0, len(payload), size)]
        for i, part in enumerate([payload] if merged else parts):
            flags = ACK | PSH * (merged or i == len(parts) - 1)
            body = tcp((1, 2), 1 + at + i * size, 1, flags, part, timestamps(burst))
            packets.append(wrap(ip(hosts, 6, body, ids(n + i, burst), offload=merged), n + i, merged))
        at, n = at + len(payload), n + len(parts)
    return packets


def same_as_on_the_wire(merged, wire, *words, **form):
    report = analyze(pcap(merged, step=0, **form), *words)
    assert figures(report)[:2] == (len(wire), sum(map(len, wire)))
    wanted = analyze(pcap(wire, step=0), *words)
    assert wanted["capture"]["merged"] == 0
    for scheme in "rohc", "vj":
        assert report["schemes"][scheme] == wanted["schemes"][scheme]
    return report


@pytest.mark.parametrize("version, size, bursts, mss", [
    (4, 1448, [10, 44, 1, 2.5], None), (6, 1428, [3.2, 10, 45], None), (4, 1368, [4, 7.7, 2], None),
    (4, 1100, [1, 5, 3.5], None), (4, 1223, [2.5, 9], 1235), (4, 524, [2, 2, 8], 536), (6, 1208, [5.5], 1220),
    (4, 8948, [1, 3, 0.4], 8960), (4, 8948, [1, 0.4, 2], None), (4, 1448, [100, 130], None), (6, 1428, [100], None),
], ids=str)
def test_merged_tcp_counts_as_its_segments(version, size, bursts, mss):
    merged, wire = (transfer(version, size, bursts, form, mss) for form in (True, False))
    report = same_as_on_the_wire(merged, wire)
    assert report["capture"]["merged"] == sum(count > 1 for count in bursts)
    same_as_on_the_wire(merged, wire, snap=96)


def test_tso_with_length_0_and_big_tcp():
    for count in 10, 0.5:
        merged, wire = (transfer(4, 1448, [count] * 3, form) for form in (True, False))
        same_as_on_the_wire([ethernet(put16(p, 2, 0)) for p in merged], wire, link=ETHERNET)
    merged, wire = (transfer(6, 1428, [60, 300], form) for form in (True, False))
    jumbo = [p[:6] + b"\0" + p[7:40] + b"\6\0\xc2\4" + struct.pack("!I", len(p) - 32) + p[40:] for p in merged]
    same_as_on_the_wire([ethernet(p) for p in jumbo], wire, link=ETHERNET)
    assert "has merged 360 packets on the wire into 2" in text(pcap(jumbo))


def test_segments_get_the_ip_ids_that_the_wire_has():
    same_as_on_the_wire(*(transfer(4, 1448, [9] * 4, form, ids=lambda n, burst: 0) for form in (True, False)))
    same_as_on_the_wire(transfer(4, 1448, [9] * 4, True, ids=lambda n, burst: burst + 1),
                        transfer(4, 1448, [9] * 4, False))


@pytest.mark.parametrize("size, protocol, header", [
    (1428, 4, lambda p: p), (1424, 47, lambda p: b"\0\0\x08\0" + p),
    (1398, 17, lambda p: udp((5, 4789), b"\x08\0\0\0\0\0\1\0" + ethernet(p))),
], ids=["ipip", "gre", "vxlan"])
def test_merged_tcp_in_a_tunnel(size, protocol, header):
    def wrap(p, n, merged):
        return ip(("10.0.0.1", "10.0.0.2"), protocol, header(p), 100 + n, offload=merged)

    same_as_on_the_wire(*(transfer(4, size, [5, 8.5], form, wrap=wrap) for form in (True, False)))


def test_a_word_gives_the_mtu():
    same_as_on_the_wire(transfer(4, 244, [6, 20.5], True, 1460), transfer(4, 244, [6, 20.5], False, 1460), "mtu", 296)


@pytest.mark.parametrize("version", HOSTS)
@pytest.mark.parametrize("datagrams", [
    [rtp(n, size=160) for n in range(40)],
    [b"\x41" + noise(8) + noise(1343 if n % 20 < 19 else 500, n + 1) for n in range(40)],
    [noise(1200, n) for n in range(40)],
], ids=["rtp", "quic", "opaque"])
def test_merged_udp_counts_as_its_datagrams(version, datagrams):
    count = 20 if len(datagrams[0]) != 1200 else 10
    wire = [ip(HOSTS[version], 17, udp((4, 6), d), n + 1) for n, d in enumerate(datagrams)]
    merged = [ip(HOSTS[version], 17, udp((4, 6), b"".join(datagrams[n:n + count])), n + 1, offload=True)
              for n in range(0, 40, count)]
    same_as_on_the_wire(merged, wire)


def test_a_large_datagram_stays_one():
    assert analyze(pcap([ip(HOSTS[4], 17, udp((4, 6), noise(4000)), flags=0)]))["packets"] == 1


def test_delay_is_that_of_simulate():
    packets = pcapfile.packets(CAPTURES[0].with_stem("tcp-keystrokes-v4"))
    packets = [p for p in packets if p[12:16] == packets[0][12:16]]
    wire = {delay: analyze(pcap(packets), "delay", delay)["schemes"]["rohc"]["wire_bytes"] for delay in (0, 300)}
    assert simulated(packets) == wire[0] < wire[300] == simulated(packets, "delay", 300)
    assert "The round trip is 600 ms" in text(pcap(packets), "delay", 300)


def test_time_runs_on_in_captures_that_were_joined():
    first, second = call(99), call(99, ports=(2, 4))
    joined = pcap(first, step=20000) + pcap(second, step=20000)[24:]
    assert figures(analyze(joined, "delay", 10)) == figures(analyze(pcap(first + second, step=20000), "delay", 10))


@pytest.mark.parametrize("carrier, bits, cost", [
    ("IP", 8, len), ("Ethernet", 8, lambda f: 18 + max(len(f), 46)),
    ("serial", 10, lambda f: 4 + len(f) + f.count(0x7E) + f.count(0x7D)),
    ("PPP", 10, lambda f: 4 + len(f) + f.count(0x7E) + f.count(0x7D)),
    ("slip", 10, lambda f: 2 + len(f) + f.count(0xC0) + f.count(0xDB)),
    ("kiss", 8, lambda f: 3 + max(len(f) + (f not in call()), 15)), ("ax25", 8, lambda f: 19 + len(f)),
])
def test_a_carrier_adds_its_framing(carrier, bits, cost, tmp_path):
    run("compress", "-", tmp_path / "frames", data=pcap(call()))
    report = analyze(pcap(call()), "carrier", carrier, "feedback", "off", "rate", "1K")
    rohc = report["schemes"]["rohc"]
    assert report["plain_bytes"] == sum(map(cost, call()))
    assert rohc["wire_bytes"] == sum(cost(frame[14:]) for frame in pcapfile.packets(tmp_path / "frames"))
    assert rohc["seconds_saved"] == (report["plain_bytes"] - rohc["wire_bytes"]) * bits / 1000


def test_feedback_has_a_frame_only_if_no_packet_carries_it():
    def extra(packets, **form):
        on, off = (analyze(pcap(packets, **form), "carrier", "ethernet", "feedback", value)["directions"]["received"]
                   for value in ("on", "off"))
        return on["schemes"]["rohc"]["wire_bytes"] - off["schemes"]["rohc"]["wire_bytes"]

    assert extra(call()) >= 64
    assert extra([p for pair in zip(call(), call(hosts=HOSTS[4][::-1])) for p in pair]) < 64


@pytest.mark.parametrize("packets, words, wanted", [
    (call(), "repetitions 2 slots 9", "scheme rohc repetitions 2"),
    (call(), "max-cid 15 refresh-ms 10000", "scheme rohc max-cid 15 refresh-ms 10000"),
    ([p for p, _ in calls([HOSTS[4]] * 40, 20)], "", "scheme rohc"),
    ([p for p, _ in calls([HOSTS[4]] * 40, 20)], "announce off", "scheme rohc max-cid 127 announce off"),
    ([p for p, _ in calls([HOSTS[4]] * 200, 12)], "announce off", "scheme rohc max-cid 1023 announce off"),
    ([ip(HOSTS[6], 17, udp((n + 1, 5683), bytes(60))) for n in range(50)], "", "scheme ghc ghc on"),
], ids=range(6))
def test_the_advice_names_words_that_keep_its_promise(packets, words, wanted):
    advice = analyze(pcap(packets), *words.split())["advice"]
    assert advice["pays"] and advice["words"] == wanted
    assert analyze(pcap(packets), *wanted.split())["schemes"][wanted.split()[1]]["wire_bytes"] == advice["wire_bytes"]
    assert text(pcap(packets), *words.split()).splitlines()[-1].startswith(f'Advice: use "{wanted}"')


@pytest.mark.parametrize("packets, words", [
    ([ip(HOSTS[4], 50, struct.pack("!II", 1, n) + noise(1400)) for n in range(40)], []),
    ([ip(HOSTS[4], 17, udp((1, 2), b"12345678"), n) for n in range(40)], ["carrier", "ethernet"]),
])
def test_the_advice_says_when_compression_will_not_pay(packets, words):
    assert not analyze(pcap(packets), *words)["advice"]["pays"]
    assert "will not pay here" in text(pcap(packets), *words).splitlines()[-1]


def test_a_direction_of_little_but_feedback_gets_no_percentage():
    flows = [p for n in range(15) for p in call(9, ports=(2 * n + 2, 2))]
    line = next(line for line in text(pcap(flows + [BACK])).splitlines() if line.endswith("received"))
    assert line.split()[-2] == "-"


def test_values_are_taken_in_any_letter_case():
    words = "profiles TCP,RTP,V1-Udp rtp-ports AUTO peer Broadcast prefixes NONE scheme ROHC feedback Off carrier SLIP"
    assert analyze(pcap(call()), *words.split()) == analyze(pcap(call()), *words.lower().split())


@pytest.mark.parametrize("words, said", [
    ("carrier ethrnet", 'did you mean "ethernet"'), ("local-side 10.0.0.0/33", "local-side must be"),
    ("local-side host", "local-side must be"), ("local-side " + MAC_A.hex(":") + MAC_B.hex(":"), "local-side must be"),
    ("mtu 67", "from 68 to 65535"), ("delay -1", "from 0 to"),
])
def test_a_bad_word_is_named(words, said):
    assert said in run("analyze", "x", *words.split(), status=2)[1]


def test_the_manual_shows_what_analyze_prints():
    def shape(output):
        return re.sub(r"[\d.#]+|Ki|\s", "", output)

    page = (TOP / "Documentation/rohcctl.rst").read_text()
    capture, words, shown = re.search(r"\$ rohcctl analyze (\S+)(.*)\n((?:    .*\n|\n)+)", page).groups()
    assert shape(shown) == shape(text((TOP / capture).read_bytes(), *words.split()))


@pytest.mark.parametrize("words, offers", [(["local-s"], "local-side"), (["carrier", "s"], "serial slip")])
def test_completion(words, offers):
    script = '. tools/rohcctl/completion.bash; COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1));' \
             '_rohcctl "$1"; echo ${COMPREPLY[*]}'
    assert subprocess.check_output(["bash", "-c", script, "-", "build/rohcctl", "analyze", "x", *words],
                                   cwd=TOP, text=True).strip() == offers
