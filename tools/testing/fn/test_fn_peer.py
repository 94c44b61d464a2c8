# SPDX-License-Identifier: GPL-2.0
"""rohc-fn verify, on the streams of other compressors.

It takes the start of each stream, or with ROHC_FN_ALL=1 all of it.
"""
import csv
import os

from rohc_fn.profiles import pcap
from rohc_fn.profiles.verify import verify
from rohc_fn.words import channel_from

FRAMES = None if os.environ.get("ROHC_FN_ALL") else 20

STALE_OFFSET = "co_common.ip_id > short.ip_id > nbo.ip_id_offset"

# Where librohc departs from the notation: the first frame that breaks, and how.
EXCEPTIONS = {
    # RFC 5225 6.8.2.4 binds ip_id_offset only while the IP-ID is sequential.
    # Coming from random, librohc sends 8 bits of it against the last header.
    "linux/udplite-v4/librohc-v2-small.pcap": (393, STALE_OFFSET),
    "rfc3095/ipv4_icmp_bug580491/librohc-v2-small.pcap": (82, STALE_OFFSET),
    # RFC 6846 8.2 gives seq_8 the default of ACK set. librohc sends a bare RST in it.
    "rfc6846/ipv4_tcp_changing-multipath-option/librohc-tcp-small.pcap": (251, "seq_8.ack_flag"),
}


def test_streams_bind_but_for_the_known_departures(rfc_dir, captures, record_property):
    with open(captures / "vectors.tsv") as table:
        rows = [row for row in csv.DictReader(table, delimiter="\t") if row["group"] in ("tcp", "v2")]
    breaks, bound = {}, 0
    for row in rows:
        name = f"{row['case']}/{row['file']}"
        count = None if name in EXCEPTIONS else FRAMES
        channel = channel_from(rfc_dir, ["max-cid", row["max_cid"], "profiles", row["profiles"]])
        for verdict in verify(channel, pcap.read_packets(captures / row["case"] / "ip.pcap")[:count],
                              pcap.read_frames(captures / name)[:count]):
            bound += not verdict.error
            if verdict.error and not verdict.skipped:
                breaks.setdefault(name, []).append((verdict.number, verdict.error))
    assert bound and breaks.keys() == EXCEPTIONS.keys(), breaks
    for name, (number, field) in EXCEPTIONS.items():
        (found, error), = breaks[name]
        assert found == number and field in error
    record_property("formats", f"other compressors: {bound} frames of {len(rows)} streams bind")
