# SPDX-License-Identifier: GPL-2.0
"""File formats, compressions and link types: each must give the packets that went into it."""
import gzip
import lzma
import os
import random
import struct
import subprocess

import pytest

from forge import HOSTS, RAW, ROHCCTL, Section, analyze, call, ethernet, figures, ip, noise, pcap, run, tcp, timestamps
from forge_links import LINKS, PROTECTED, QOS, RETRY, TO_DS, a_msdu, radiotap, snap, wifi, with_fcs
from pcapfile import TOP

PACKETS = call(12, size=21) + call(12, HOSTS[6])
PLAIN = pcap(PACKETS)
LITTLE, BIG = Section("<"), Section(">")


def restored(data, status=0):
    """The packets and their times, which compress must keep exactly."""
    return run("decompress", "-", "-", data=run("compress", "-", "-", data=data, status=status)[0])[0]


def pcapng(frames, link=RAW, s=LITTLE):
    return s.header() + s.interface(link) + b"".join(s.packet(f, 7 * 10**6 + 1000 * n) for n, f in enumerate(frames))


def mixed_sections():
    """Two byte orders, and interfaces that differ in link type, snap length and clock."""
    data = b""
    for s, numbers in (BIG, range(12)), (LITTLE, range(12, 24)):
        kinds = [(RAW, 300, b"", lambda p, us: (p, us)),
                 (1, 0, s.option(9, b"\x09"), lambda p, us: (ethernet(p), us * 1000 + 999)),
                 (228, 9000, s.option(9, b"\x03") + s.option(14, s.pack("q", 7)), lambda p, us: (p, us // 1000 - 7000)),
                 (RAW, 0, s.option(9, b"\xb0"), lambda p, us: (p, (us << 48) // 10**6 + 10**5))]
        kinds = kinds[::-1] if s is BIG else kinds
        data += s.header() + b"".join(s.interface(*kind[:3]) for kind in kinds) + s.block(0xBAD, bytes(9))
        data += b"".join(s.packet(*kinds[n % 4][3](PACKETS[n], 7 * 10**6 + 1000 * n), n % 4) for n in numbers)
    return data


def command(*words):
    return lambda data: subprocess.run(words, input=data, capture_output=True, check=True).stdout


PACKERS = {"gzip": gzip.compress, "xz": lzma.compress, "zstd": command("zstd", "-c"),
           "lz4": command("lz4", "-c", "-B4")}


@pytest.mark.parametrize("name", LINKS)
def test_a_link_type_gives_its_packets(name):
    link, frame = LINKS[name]
    packets = PACKETS[:12] if "ax.25" in name or "kiss" in name else PACKETS
    frames = list(map(frame, packets))
    for data in pcap(frames, link), pcap(frames, link, order=">", nano=True), pcapng(frames, link, BIG):
        assert restored(data) == pcap(packets)
    assert figures(analyze(pcap(frames, link))) == figures(analyze(pcap(packets)))


@pytest.mark.parametrize("name", LINKS)
def test_a_link_type_may_be_cut_by_the_snap_length(name):
    link, frame = LINKS[name]
    packets = call(12, size=160)
    frames = list(map(frame, packets))
    assert figures(analyze(pcap(frames, link, snap=len(frames[0]) - 100))) == figures(analyze(pcap(packets)))


def test_pcapng_with_sections_and_interfaces_that_differ():
    assert restored(mixed_sections()) == PLAIN


def test_pcapng_with_simple_and_obsolete_packet_blocks():
    s = BIG
    simple = b"".join(s.block(3, s.pack("I", len(p)) + p[:61]) for p in PACKETS)
    old = b"".join(s.block(2, s.pack("HH4I", 0, 9, 0, 0, len(p), len(p)) + p) for p in PACKETS)
    report = analyze(s.header() + s.interface(snap=61) + simple + old)
    assert (report["packets"], report["capture"]["cut"]) == (48, 12)
    assert report["ip_bytes"] == 2 * sum(map(len, PACKETS))


def test_an_interface_of_an_unknown_link_type_is_skipped_and_counted():
    data = pcapng(PACKETS) + LITTLE.interface(147) + LITTLE.packet(bytes(30), 0, 1)
    assert "1 (of a link type that is not supported)" in run("analyze", "-", data=data, status=1)[1]
    assert "is not supported" in run("analyze", "-", data=pcapng(PACKETS, 147), status=2)[1]


def test_an_a_msdu_gives_each_of_its_packets():
    frames = [with_fcs(wifi(a_msdu(PACKETS[n:n + 4]), TO_DS | QOS, b"\x80\0")) for n in range(0, 24, 4)]
    for data in pcap(frames, 105, step=0), pcap([radiotap(f, 0x10) for f in frames], 127, step=0):
        assert restored(data) == pcap(PACKETS, step=0)


def test_wifi_frames_that_ip_never_sees_are_skipped_and_counted():
    one, other = snap(PACKETS[0]), snap(PACKETS[1])
    frames = [radiotap(wifi(one)), radiotap(wifi(one, TO_DS | RETRY)), radiotap(wifi(other, TO_DS | RETRY)),
              radiotap(wifi(noise(90), TO_DS | PROTECTED)), radiotap(with_fcs(wifi(one)), 0x50),
              radiotap(b"\x80\0" + bytes(40)), radiotap(wifi(b"", TO_DS | 0x40))]
    assert analyze(pcap(frames, 127), status=1)["packets"] == 2
    said = run("analyze", "-", data=pcap(frames, 127), status=1)[1]
    for part in "2 (not IP)", "1 (encrypted", "1 (received with a wrong FCS)", "1 (retransmitted":
        assert part in said


def test_a_packet_in_wifi_fragments_counts_once_and_is_never_converted():
    body = snap(call(1, size=400)[0])
    data = pcap([wifi(body[:200], TO_DS | 0x400), wifi(body[200:], sequence=1)], 105)
    assert figures(analyze(data, status=1))[:2] == (1, 440)
    assert restored(data, status=1) == pcap([])


@pytest.mark.parametrize("name", PACKERS)
def test_a_compressed_file_reads_as_the_plain_one(name, tmp_path):
    pack, packets = PACKERS[name], call(300, size=1000)
    for data in pcap(packets), pcapng(packets):
        assert restored(pack(data)) == restored(pack(data[:1001]) + pack(data[1001:])) == pcap(packets)
    (tmp_path / "in").write_bytes(pack(PLAIN))
    assert run("analyze", tmp_path / "in") == run("analyze", "-", data=PLAIN)


@pytest.mark.parametrize("name", PACKERS)
def test_a_compressed_file_that_is_cut_off_or_damaged_is_named(name):
    data = PACKERS[name](pcap(call(300, size=1000)))
    assert 100 < analyze(data[:-9000], status=1)["packets"] < 300
    assert f"the {name} file is cut off after packet" in run("analyze", "-", data=data[:-2], status=1)[1]
    assert f"the {name} file is cut off" in run("analyze", "-", data=data[:7], status=2)[1]
    damaged = data[:-9000] + bytes(8) + data[-8992:]
    assert f"the {name} file is damaged" in run("analyze", "-", data=damaged, status=2)[1]


@pytest.mark.parametrize("form", [pcap, pcapng])
def test_a_last_packet_that_is_cut_off_leaves_the_figures_so_far(form):
    before = form(PACKETS[:-1])
    for size in len(before) + 1, len(before) + 14, len(form(PACKETS)) - 1:
        data = form(PACKETS)[:size]
        out, said = run("analyze", "-", data=data, status=1)
        assert out == run("analyze", "-", data=before)[0] and "cut off after packet 23" in said
        assert "cut off after packet 23" in run("compress", "-", "-", data=data, status=2)[1]


@pytest.fixture(scope="module")
def build(tmp_path_factory):
    """Builds rohcctl's own files anew with `flags`, and takes the codecs as they were built."""
    def with_flags(*flags):
        tool = tmp_path_factory.mktemp("build") / "rohcctl"
        recipe = subprocess.run(["make", "-n", "-W", "tools/words.c", "build/rohcctl"], cwd=TOP, text=True,
                                capture_output=True, check=True).stdout
        objects = {word for word in recipe.split() if word.endswith(".o") and "/rohcctl/" not in word}
        subprocess.run(["cc", "-D_GNU_SOURCE", '-DVERSION="0"', "-Iinclude", "-Itools/compat", "-o", tool,
                        *TOP.glob("tools/rohcctl/*.c"), *objects, *flags, "-lpcap", "-lmnl", "-lm"],
                       cwd=TOP, check=True)
        return tool
    return with_flags


@pytest.fixture(scope="module")
def checked_tool(build):
    """Under the sanitizers, and with none of the decompression libraries."""
    return build("-g", "-fsanitize=address,undefined", "-fno-sanitize-recover=all")


@pytest.mark.parametrize("name", PACKERS)
def test_a_build_without_a_library_says_what_to_do(name, checked_tool):
    done = subprocess.run([checked_tool, "analyze", "-"], input=PACKERS[name](PLAIN), capture_output=True,
                          env={"ASAN_OPTIONS": "detect_leaks=0"})
    assert done.returncode == 2
    assert f'cannot read {name}; pipe the file through "{name} -dc"' in done.stderr.decode()


def mutated(data, rng, within):
    data = bytearray(data)
    for _ in range(rng.randint(1, 3)):
        data[rng.randrange(min(within, len(data)))] = rng.choice([0, 1, 0x80, 0xFF, rng.randrange(256)])
    return bytes(data)


def test_no_damage_upsets_the_reader(checked_tool):
    rng = random.Random(int(os.environ.get("ROHC_SEED", 1)))
    inner = ip(HOSTS[4], 6, tcp((1, 2), 1, 1, 0x12, noise(3000), b"\2\4\5\0" + timestamps(1)))
    vxlan = ip(HOSTS[6], 17, struct.pack("!HHHH8x", 1, 4789, 0, 0) + ethernet(inner))
    packets = [PACKETS[0], PACKETS[-1], inner, vxlan, ip(HOSTS[4], 47, b"\x80\0\x08\0\0\0\0\0" + inner)]
    # Each packet has a block of its own size, so that the sanitizer sees a read far past its end.
    frames = LITTLE.header()
    for n, (link, frame) in enumerate(LINKS.values()):
        frames += LITTLE.interface(link)
        frames += b"".join(LITTLE.packet(frame(inner), 0, n, snap=size) for size in range(0, 230))
        frames += b"".join(LITTLE.packet(mutated(frame(rng.choice(packets)), rng, 160), 0, n,
                                         snap=rng.choice([None, rng.randrange(200)])) for _ in range(100))
    whole = [mixed_sections(), PLAIN]
    files = [mutated(rng.choice(whole), rng, 500)[:rng.choice([None, rng.randrange(500)])] for _ in range(80)]
    for data in [frames, *files]:
        done = subprocess.run([checked_tool, "analyze", "-"], input=data, capture_output=True,
                              env={"ASAN_OPTIONS": "detect_leaks=0:exitcode=99", "UBSAN_OPTIONS": "exitcode=99"})
        assert done.returncode in (0, 1, 2), done.stderr.decode()
        assert done.returncode == subprocess.run([ROHCCTL, "analyze", "-"], input=data, capture_output=True).returncode
