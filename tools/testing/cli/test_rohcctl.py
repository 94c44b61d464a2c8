# SPDX-License-Identifier: GPL-2.0
"""rohcctl on files: captures as people save them, words, and errors."""
import gzip
import json
import resource
import struct
import subprocess

import pytest

import pcapfile
from pcapfile import CAPTURES, TOP

ROHCCTL = TOP / "build/rohcctl"
KEYSTROKES = TOP / "tools/testing/captures/tcp-keystrokes-v4.pcap"
PACKETS = pcapfile.packets(KEYSTROKES)[:30] + pcapfile.packets(KEYSTROKES.with_name("icmp-v6.pcap"))[:10]


def rohcctl(*words, status=0, **options):
    done = subprocess.run([ROHCCTL, *map(str, words)], capture_output=True, **options)
    assert done.returncode == status, done.stderr
    return done.stdout, done.stderr.decode()


def simulate(*words, status=0):
    return json.loads(rohcctl("simulate", *words, "--json", status=status)[0])


def pcap(frames, link=101, order="<", nano=False, wire=len):
    head = struct.pack(order + "IHHiIII", 0xA1B23C4D if nano else 0xA1B2C3D4, 2, 4, 0, 0, 262144, link)
    return head + b"".join(struct.pack(order + "IIII", 7, n * (10**6 if nano else 1000), len(f), wire(f)) + f
                           for n, f in enumerate(frames))


def pcapng(frames):
    def block(kind, body):
        body += bytes(-len(body) % 4)
        return struct.pack("<II", kind, len(body) + 12) + body + struct.pack("<I", len(body) + 12)

    return block(0x0A0D0D0A, struct.pack("<IHHq", 0x1A2B3C4D, 1, 0, -1)) + block(1, struct.pack("<HHI", 101, 0, 0)) + \
        b"".join(block(6, struct.pack("<5I", 0, 0, 7 * 10**6 + n * 1000, len(f), len(f)) + f)
                 for n, f in enumerate(frames))


def framed(link, header, trailer=b""):
    """`header` has %s where the type for IPv4 or IPv6 goes."""
    types = (b"\0\x21", b"\0\x57") if link in (9, 50) else (b"\x08\0", b"\x86\xdd")
    return pcap([header.replace(b"%s", types[p[0] >> 4 == 6]) + p + trailer for p in PACKETS], link)


FORMS = {
    "big-endian": pcap(PACKETS, order=">"), "nanoseconds": pcap(PACKETS, nano=True), "pcapng": pcapng(PACKETS),
    "gzip": gzip.compress(pcap(PACKETS)), "gzip pcapng": gzip.compress(pcapng(PACKETS)),
    "ethernet": framed(1, bytes(12) + b"%s"), "padding": framed(1, bytes(12) + b"%s", bytes(9)),
    "vlans": framed(1, bytes(12) + b"\x88\xa8\0\1\x81\0\0\2%s"), "cooked": framed(113, bytes(14) + b"%s"),
    "cooked 2": framed(276, b"%s" + bytes(18)), "loopback": framed(0, b"\2\0\0\0"),
    "ppp": framed(9, b"\xff\3%s"), "bare ppp": framed(9, b"%s"), "hdlc": framed(50, b"\xff\3%s"),
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_of_a_capture_gives_the_same(form, tmp_path):
    (tmp_path / "in").write_bytes(FORMS[form])
    for words in ("compress", "%s", "-"), ("analyze", "%s"):
        wanted = rohcctl(*(w.replace("%s", "-") for w in words), input=pcap(PACKETS))
        assert rohcctl(*(w.replace("%s", "-") for w in words), input=FORMS[form]) == wanted
        assert rohcctl(*(w.replace("%s", str(tmp_path / "in")) for w in words)) == wanted


def roundtrip(data, *words):
    return rohcctl("decompress", "-", "-", *words, input=rohcctl("compress", "-", "-", *words, input=data)[0])[0]


@pytest.mark.parametrize("capture", CAPTURES, ids=lambda path: path.stem)
def test_packets_and_timestamps_come_back(capture, tmp_path):
    for words in (), ("max-cid", 16383, "repetitions", 1):
        (tmp_path / "out").write_bytes(roundtrip(capture.read_bytes(), *words))
        assert pcapfile.read(tmp_path / "out") == pcapfile.read(capture)


def test_offloaded_packets_and_unfinished_checksums_come_back():
    plain = PACKETS[5]
    huge = plain[:2] + bytes(2) + plain[4:] + bytes(100000)
    long6 = struct.pack("!IHBB32x", 6 << 28, 65535, 59, 64) + bytes(65535)
    packets = [plain[:36] + bytes([n, n]) + plain[38:] for n in range(9)] + [plain[:10] + bytes(2) + plain[12:]]
    packets += [huge, long6] * 5
    data = pcap([bytes(12) + b"\x08\0" + packet for packet in packets], 1)
    assert roundtrip(data)[24:] == pcap(packets)[24:]


def test_foreign_and_cut_packets_are_skipped_and_counted():
    frames = [bytes(12) + b"\x08\0" + PACKETS[0], bytes(12) + b"\x08\x06" + bytes(28), bytes(5),
              bytes(12) + b"\x08\0" + PACKETS[0][:30]]
    out, said = rohcctl("analyze", "-", "--json", input=pcap(frames, 1, wire=lambda f: 74 if len(f) == 44 else len(f)),
                        status=1)
    assert json.loads(out)["packets"] == 1
    assert "2 (not IP)" in said and "1 (cut short by the snap length)" in said


def test_frames_that_do_not_decode_are_skipped_and_counted(tmp_path):
    rohcctl("compress", KEYSTROKES, tmp_path / "all")
    frames = pcapfile.packets(tmp_path / "all")
    pcapfile.write(tmp_path / "some", [frames[40], frames[0][:20]] + frames, 1)
    said = rohcctl("decompress", tmp_path / "some", tmp_path / "out", status=1)[1]
    assert "1 (no_context)" in said and "1 (malformed)" in said
    assert pcapfile.packets(tmp_path / "out") == pcapfile.packets(KEYSTROKES)


@pytest.mark.parametrize("data, cause", [
    (b"", "empty"), (b"name,value\n" * 9, "not a pcap"), (pcap(PACKETS)[:10], "cut off"),
    (pcap(PACKETS)[:-9], "cut off after packet 39"), (gzip.compress(pcap(PACKETS))[:-30], "gzip file is cut off"),
    (pcap(PACKETS, 231), "D-Bus is not supported"), (None, "No such file"),
], ids=range(7))
def test_a_bad_file_is_named_and_harms_no_output(data, cause, tmp_path):
    if data is not None:
        (tmp_path / "in").write_bytes(data)
    (tmp_path / "out").write_text("precious")
    assert cause in rohcctl("compress", tmp_path / "in", tmp_path / "out", status=2)[1]
    assert (tmp_path / "out").read_text() == "precious"
    assert {path.name for path in tmp_path.iterdir()} <= {"in", "out"}


def test_the_input_and_a_full_disk_are_guarded(tmp_path):
    (tmp_path / "in").write_bytes(pcap(PACKETS))
    assert "replace the input" in rohcctl("compress", tmp_path / "in", tmp_path / "in", status=2)[1]
    rohcctl("compress", KEYSTROKES, tmp_path / "in", status=2,
            preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100)))
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [pcap(PACKETS)]


@pytest.mark.parametrize("words, said", [
    ("analyse x", 'did you mean "analyze"'), ("simulate x max_cid 3", 'did you mean "max-cid"'),
    ("simulate x los 3", 'did you mean "loss"'), ("simulate x profiles tcp,rpt", '"rpt"; did you mean "rtp"'),
    ("simulate x reorder halve", 'did you mean "half"'), ("simulate x max-cid 16384", "from 0 to 16383"),
    ("simulate x profiles rtp,0x0001", "two versions"), ("simulate x rtp-ports 9-8", "rtp-ports must"),
    ("simulate x loss 101", "from 0 to 100"), ("simulate x mrru", "needs a value"), ("compress x", "is missing"),
    ("simulate x repetitions -1", "from 1 to 16"), ("simulate x --jsno", "unknown option"),
])
def test_a_bad_word_is_named(words, said):
    assert said in rohcctl(*words.split(), status=2)[1]


def test_simulate_is_seeded_and_adds_up():
    clean = simulate(KEYSTROKES)
    assert list(clean) == ["packets", "ip_bytes", "wire_bytes", "feedback_bytes", "lost", "dropped", "wrong",
                           "wrong_headers"]
    assert clean["ip_bytes"] == sum(map(len, pcapfile.packets(KEYSTROKES))) > 3 * clean["wire_bytes"]
    assert clean["feedback_bytes"] > 0 == clean["lost"] + clean["dropped"] + clean["wrong"]
    assert simulate(KEYSTROKES, "feedback", "off")["feedback_bytes"] == 0
    assert simulate(KEYSTROKES, "delay", 500)["wire_bytes"] > clean["wire_bytes"]

    def faulty(*words):
        done = subprocess.run([ROHCCTL, "simulate", KEYSTROKES, "--json", *words], capture_output=True)
        return json.loads(done.stdout)

    assert faulty("loss", "30") == faulty("loss", "30", "seed", "1") != faulty("loss", "30", "seed", "2")
    assert 0.2 < faulty("loss", "30")["lost"] / clean["packets"] < 0.4
    assert faulty("loss", "100")["lost"] == clean["packets"]
    assert faulty("loss", "20", "burst", "7")["lost"] > 7
    assert faulty("ber", "0.01")["dropped"] and faulty("shuffle", "40")["dropped"]


def test_analyze_agrees_with_simulate_on_one_direction(tmp_path):
    pcapfile.write(tmp_path / "in", [p for p in pcapfile.packets(KEYSTROKES) if p[12:16] == PACKETS[0][12:16]])
    report = json.loads(rohcctl("analyze", tmp_path / "in", "rate", "9.6k", "--json")[0])
    alone = simulate(tmp_path / "in")
    rohc = report["schemes"]["rohc"]
    assert list(report["schemes"]) == ["rohc", "rohcv1", "vj", "ghc"]
    assert rohc["wire_bytes"] == alone["wire_bytes"] + alone["feedback_bytes"]
    assert rohc["seconds_saved"] == pytest.approx(rohc["bytes_saved"] * 8 / 9600, abs=0.001)
    assert sum(flow["packets"] for flow in report["flows"]) == sum(report["header_sizes"].values()) == alone["packets"]
    text = rohcctl("analyze", KEYSTROKES)[0].decode()
    assert "tcp 192.0.2.1:45108 > 198.51.100.1:7" in text and "#" * 40 in text


def test_analyze_weighs_rohcv1_by_its_own_profiles():
    voice = KEYSTROKES.with_name("rtp-video-v4.pcap")
    schemes = json.loads(rohcctl("analyze", voice, "--json")[0])["schemes"]
    alone = simulate(voice, "profiles", "tcp,v1-rtp,v1-udp,v1-esp,v1-ip,v1-rtp-udplite,v1-udplite")
    assert schemes["rohcv1"]["wire_bytes"] == alone["wire_bytes"] + alone["feedback_bytes"]
    assert schemes["rohcv1"]["wire_bytes"] != schemes["rohc"]["wire_bytes"]


@pytest.mark.parametrize("words, limit", [(["max-cid", 15], 12 << 20), ([], 48 << 20)])
def test_analyze_streams_many_flows_in_bounded_memory(words, limit):
    """By default, each end of each trial keeps up to 2048 contexts."""
    one = PACKETS[5]
    data = pcap([one[:20] + struct.pack("!I", n) + one[24:] for n in range(400000)])
    out = rohcctl("analyze", "-", *words, "--json", input=data,
                  preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_DATA, (limit, limit)))[0]
    assert json.loads(out)["packets"] == 400000


def test_bench_reports_both_directions():
    report = json.loads(rohcctl("bench", KEYSTROKES, "passes", 2, "--json")[0])
    assert report["compress_ns"] > 0 < report["decompress_ns"]
