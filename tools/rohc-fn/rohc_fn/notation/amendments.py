# SPDX-License-Identifier: GPL-2.0
"""Corrections to the notation of the RFCs, applied before it is parsed."""
import re
from typing import Iterator, NamedTuple

from ..errors import InputError
from .lift import block_end

TCP, V2, BOTH = (6846,), (5225,), (6846, 5225)


class Amendment(NamedTuple):
    """Replace a pattern within "method" or "method/list".

    All three are regular expressions, in which a space is any white space.
    """
    rfcs: tuple[int, ...]
    where: str
    old: str
    new: str


# Verified by the RFC Editor. RFC 5225's errata 1421 and 2703 correct prose,
# so they are in profiles/inferred.py.
ERRATA = {
    3185: Amendment(V2, "rtp", r"uncompressed_value\(2, 0\)",
                    "uncompressed_value(2, 2)"),
    3248: Amendment(V2, "udp_lite", r"(\.UVALUE\)) \[ 16 \]", r"\1 [0, 16]"),
    4490: Amendment(TCP, "tcp_opt_sack/sack3_irregular",
                    r"(block_3 =:= sack_block\()block_1", r"\1block_2"),
}

# Slips of the pen, each with one possible meaning.
SLIPS = (
    Amendment(TCP, "ipv4/ipv4_outer_replicate", r"\] (ttl_flag)", r"]; \1"),
    Amendment(TCP, "ipv4/CONTROL", r"ENFORCE\(reorder_ratio.*", ""),
    Amendment(TCP, "ip_rout_opt", r"_0_(replicate \{ discriminator =:= '1)",
              r"_1_\1"),
    Amendment(TCP, "tcp/tcp_replicate", "urg_point", "urg_ptr"),
    Amendment(TCP, "tcp/tcp_irregular", r"used\.CVALUE", "used.UVALUE"),
    Amendment(TCP, "CONTROL", r"(ack_stride) \[ 32", r"\1 [ 16"),
    Amendment(TCP, "tcp_opt_sack", "&& 0xFFFFFFFF", "% 2^32"),
    Amendment(TCP, "sack_pure_lsb", r"sack_field\.CVALUE == sack_field\.CVALUE",
              "(sack_field.UVALUE - base) % 2^32"),
    Amendment(TCP, "sack_pure_lsb/CONTROL", r"base\)", "base) % 2^32"),
    Amendment(TCP, "tcp/tcp_replicate", r"(\(\w+_presence)\b", r"\1.CVALUE"),
    Amendment(V2, "udp_baseheader/v6", r"ip_id_behavior\.",
              "ip_id_behavior_innermost."),
    Amendment(V2, "udplite_rtp_baseheader/v6", "outer_headers =",
              r"ENFORCE(msn.UVALUE == sequence_number.UVALUE); \g<0>"),
    Amendment(V2, "profile_1_flags2_enc", r"\.UVALUE", ".CVALUE"),
    Amendment(V2, "rtp_baseheader", r"\(pt_indicator\)",
              "(pt_indicator.CVALUE)"),
    Amendment(V2, r"\w+", r"\(profile ==", "(profile.UVALUE =="),
)

_SWAPPED = "(ip_id.UVALUE / 256 + ip_id.UVALUE % 256 * 256)"

# Places where the notation, taken literally, binds nothing or contradicts
# the prose. "derived" is a plug-in that sends no bits and voids the default.
READINGS = (
    # A flag is sent as it is.
    Amendment(TCP, "one_bit_choice/(non)?zero", r"field \[",
              "field =:= irregular(1) ["),
    # compressed_value would leave these two without an uncompressed side.
    Amendment(TCP, "tcp_opt_eol", r"compressed_value\(8, nbits-8\) \[ 8 \]",
              "irregular(8); ENFORCE(pad_len.UVALUE == nbits - 8 && "
              "nbits - 8 < 256)"),
    Amendment(TCP, "tcp_irreg_ip_ecn", r"compressed_value\(2, ip_inner_ecn\)",
              "irregular(2)"),
    # IPv6 has neither DF nor IP-ID, yet co_common encodes both.
    Amendment(BOTH, r"\w+_baseheader/v6", r"df =:= \w+\(0,0\)", "df"),
    Amendment(TCP, "dont_fragment/UNCOMPRESSED", r"\[ 1", "[ 0, 1"),
    Amendment(BOTH, "(optional_ip_id_lsb|ip_id_sequential_variable)"
              "/UNCOMPRESSED", r"\[ 16", "[ 0, 16"),
    # These conditions test the context. They do not set it.
    Amendment(TCP, r"tcp_opt_generic/\w+_irregular", "ENFORCE",
              "option_static =:= static; ENFORCE"),
    Amendment(V2, r"udp/\w+_irregular", "ENFORCE",
              "checksum_used =:= static; ENFORCE"),
    # The offset of a swapped IP-ID is taken after the swap, as in ip_id_lsb.
    Amendment(BOTH, "ip_id_enc_dyn|optional_ip_id_lsb|"
              "ip_id_sequential_variable", r"== ip_id\.UVALUE -",
              f"== (1 - behavior) * ip_id.UVALUE + behavior * {_SWAPPED} -"),
    # Outer IP-IDs are never sequential: RFC 6846 6.1.2, RFC 5225 6.3.3.
    Amendment(BOTH, "ipv4/ipv4_outer_(dynamic|replicate)", "reserved",
              "ENFORCE(ip_id_behavior_outer.UVALUE >= IP_ID_BEHAVIOR_RANDOM);"
              " reserved"),
    # A scaled value takes its residue from the context, and an unscaled one
    # sets both anew: RFC 6846 6.4.8, RFC 5225 6.6.8.
    Amendment(BOTH, r"\w+/DEFAULT",
              r"(\w+_scaled|\w+_residue|ts_offset) =:= static;", ""),
    Amendment(TCP, "co_baseheader", r"(\w+)_scaled =:= lsb",
              r"\1 =:= derived; \1_residue =:= static; \g<0>"),
    Amendment(V2, r"\w+_baseheader", "ts_scaled =:= scaled_ts_lsb",
              r"timestamp =:= derived; ts_offset =:= static; \g<0>"),
    Amendment(V2, "variable_scaled_timestamp/present", "scaled_value",
              "ts_offset =:= static; scaled_value"),
    # Without a list, options still change by their irregular items: 6.3.6.
    Amendment(TCP, "tcp_list_presence_enc", "=:= static", "=:= derived"),
    # A CSRC list sets the CC field: RFC 5225 6.6.13.
    Amendment(V2, r"rtp|\w+_baseheader", "csrc_list =:= csrc_list_",
              r"cc =:= derived; \g<0>"),
)


def _blocks(text: str, name: str, start: int,
            end: int) -> Iterator[tuple[int, int]]:
    """The blocks directly within a span whose head matches the name."""
    head = re.compile(r"(\w+)\s*(\([\w\s,]*\)\s*)?\{")
    while found := head.search(text, start, end):
        start = block_end(text, found.start())
        if re.fullmatch(name, found[1]):
            yield found.end(), start - 1


def _apply(text: str, amendment: Amendment) -> str:
    def replace(found: re.Match[str]) -> str:
        new = found.expand(amendment.new)
        return new + "\n" * (found[0].count("\n") - new.count("\n"))

    spans = [(0, len(text))]
    for name in amendment.where.split("/"):
        spans = [inner for span in spans
                 for inner in _blocks(text, name, *span)]
    old = re.compile(amendment.old.replace(" ", r"\s*"))
    if not any(old.search(text, *span) for span in spans):
        raise InputError(f"not the published text: {amendment.where} "
                         f"lacks /{amendment.old}/")
    for start, end in reversed(spans):
        text = text[:start] + old.sub(replace, text[start:end]) + text[end:]
    return text


def amend(text: str, rfc: int) -> str:
    """Correct lifted notation. Every line keeps its number."""
    amendments = [each for each in (*ERRATA.values(), *SLIPS, *READINGS)
                  if rfc in each.rfcs]
    for amendment in amendments:
        text = _apply(text, amendment)
    if any("derived" in each.new for each in amendments):
        text += ' derived "bound by other fields";'
    return text
