# SPDX-License-Identifier: GPL-2.0
"""rohc-fn encode and decode, on specifications written here."""
import io

import pytest

# A specification, then for each header in turn all of its encodings.
FLOWS = {
    "library": ("""m {
        UNCOMPRESSED { a =:= uncompressed_value(2, 3); b [ 3 ]; }
        COMPRESSED { pad =:= compressed_value(3, -2); b =:= irregular(3); } }""",
                {"11010": "110010"}),
    "static": ("""m {
        UNCOMPRESSED { a [ 3 ]; }
        COMPRESSED full { d =:= '1'; a =:= irregular(3); }
        COMPRESSED same { d =:= '0'; a =:= static; } }""",
               [("101", "1101"), ("101", "0 ; 1101"), ("100", "1100")]),
    "lsb from INITIAL, around the wrap": ("""m {
        UNCOMPRESSED { a [ 4 ]; }
        INITIAL { a =:= uncompressed_value(4, 15); }
        COMPRESSED near { d =:= '0'; a =:= lsb(2, 1); }
        COMPRESSED far { d =:= '1'; a =:= irregular(4); } }""",
                                          {"0001": "001 ; 10001", "0000": "000 ; 10000", "0011": "10011"}),
    # The CRC catalogue gives 0xD0 as CRC-8/ROHC of "123456789".
    "crc of THIS": ("""m {
        UNCOMPRESSED { a =:= uncompressed_value(72, 0x313233343536373839); }
        COMPRESSED { c =:= crc(8, 0xE0, 0xFF, THIS.UVALUE, THIS.ULENGTH); } }""",
                    {f"{0x313233343536373839:072b}": "11010000"}),
    "group": ("""m {
        UNCOMPRESSED { low [ 2 ]; other [ 1 ]; high [ 2 ]; }
        INITIAL { high =:= uncompressed_value(2, 1); low =:= uncompressed_value(2, 3); }
        COMPRESSED { high : low =:= lsb(1, 0); other =:= irregular(1); } }""",
              {"00110": "01", "01010": "10"}),
    "group through a method": ("""
        swap { UNCOMPRESSED { x [ 1 ]; y [ 3 ]; } COMPRESSED { y =:= irregular(3); x =:= irregular(1); } }
        m { UNCOMPRESSED { a [ 2 ]; b [ 2 ]; } COMPRESSED { b : a =:= swap; } }""",
                               {"0110": "0011"}),
    "context of a nested field": ("""
        tail(n) { UNCOMPRESSED { same; new; } COMPRESSED { new =:= irregular(n); same =:= static; } }
        m { UNCOMPRESSED { a [ 6 ]; }
            COMPRESSED full { d =:= '1'; a =:= irregular(6); }
            COMPRESSED part { d =:= '0'; a =:= tail(2); } }""",
                                  {"101100": "1101100", "101111": "011 ; 1101111", "001111": "1001111"}),
    "a parameter binds backwards": ("""
        maybe(flag) { UNCOMPRESSED { x [ 2 ]; }
            COMPRESSED yes { ENFORCE(flag == 1); x =:= irregular(2); }
            COMPRESSED no { ENFORCE(flag == 0); x =:= uncompressed_value(2, 0); } }
        m { UNCOMPRESSED { a [ 2 ]; } COMPRESSED { f =:= irregular(1); a =:= maybe(f.CVALUE); } }""",
                                    {"00": "0 ; 100", "10": "110"}),
    "a method without fields": ("""
        double(x, y) { CONTROL { ENFORCE(x == 2 * y); } }
        m { UNCOMPRESSED { a [ 4 ]; }
            CONTROL { half [ 3 ]; link =:= double(a.UVALUE, half.UVALUE); }
            COMPRESSED { half =:= irregular(3); } }""",
                                {"1010": "101"}),
    "control field with two solutions": ("""m {
        UNCOMPRESSED { a [ 2 ]; }
        CONTROL { c [ 3 ]; ENFORCE(a.UVALUE == c.UVALUE % 4); }
        COMPRESSED { c =:= irregular(3); } }""",
                                         {"01": "001 ; 101"}),
    "global control field": ("""
        CONTROL { base [ 2 ]; }
        above { UNCOMPRESSED { x [ 3 ]; } COMPRESSED { ENFORCE(x.UVALUE == base.UVALUE + 1); } }
        m { UNCOMPRESSED { a [ 3 ]; b [ 3 ]; } COMPRESSED { a =:= above; b =:= above; base =:= irregular(2); } }""",
                             {"011011": "10"}),
    "defaults": ("""m {
        UNCOMPRESSED { a [ 2 ]; b [ 2 ]; }
        DEFAULT { a =:= uncompressed_value(2, 1); ENFORCE(b.UVALUE == 2); }
        COMPRESSED both { d =:= '00'; }
        COMPRESSED own_a { d =:= '01'; ENFORCE(a.UVALUE == 3); }
        COMPRESSED own_b { d =:= '1'; b =:= irregular(2); ENFORCE(a.UVALUE != 0); } }""",
                 {"0110": "00 ; 110", "1110": "01", "0100": "100"}),
    "two uncompressed formats": ("""m {
        UNCOMPRESSED short { kind =:= uncompressed_value(1, 0); a [ 1 ]; }
        UNCOMPRESSED long { kind =:= uncompressed_value(1, 1); a [ 3 ]; }
        COMPRESSED { a =:= irregular(a.ULENGTH); } }""",
                                 {"01": "1", "1010": "010"}),
    "VARIABLE": ("""m {
        UNCOMPRESSED { a [ 2 * (1 + VARIABLE) ]; }
        COMPRESSED { size =:= compressed_value(2, THIS.ULENGTH / 2); a =:= irregular(2 * size.CVALUE); } }""",
                 {"10": "0110", "100111": "11100111"}),
    "arithmetic": ("""
        N = -7 / 2 + -7 % 3 * 2 ^ 3 ^ 0 + -2 ^ 2 + !0;
        m { UNCOMPRESSED { a =:= uncompressed_value(1, 0); } COMPRESSED { n =:= compressed_value(4, N); } }""",
                   {"0": "0101"}),
}


@pytest.mark.parametrize("name", FLOWS)
def test_both_directions(fn, spec, name):
    text, flow = FLOWS[name]
    headers, encodings = zip(*(flow.items() if isinstance(flow, dict) else flow))
    assert fn("encode", spec(text), *headers) == (0, "\n".join(encodings) + "\n", "")
    for choice in 0, -1:
        sent = [each.split(" ; ")[choice] for each in encodings]
        assert fn("decode", spec(text), *sent) == (0, "\n".join(headers) + "\n", "")


@pytest.mark.parametrize("command, name, bits, message", [
    ("encode", "library", "10010", "m > a: UVALUE is 2, should be 3"),
    ("encode", "library", "110100", "m > a: ULENGTH is 3, should be 2"),
    ("encode", "VARIABLE", "101", "ENFORCE"),
    ("encode", "a method without fields", "0011", "ENFORCE"),
    ("encode", "global control field", "011010", "ENFORCE"),
    ("decode", "library", "111010", "m > pad: CVALUE is 7, should be 6"),
    ("decode", "library", "11001", "m > b: the compressed header ends before it"),
    ("decode", "static", "0", "m > same.a: not in the context"),
    ("decode", "crc of THIS", "11010001", "m > c: CVALUE is 209, should be 208"),
])
def test_a_failure_names_the_field(fn, spec, command, name, bits, message):
    status, out, err = fn(command, spec(FLOWS[name][0]), bits)
    assert (status, out) == (1, "") and err.startswith("header 1: ") and message in err


def test_a_failure_leaves_the_context(fn, spec):
    assert fn("decode", spec(FLOWS["static"][0]), "1101", "111", "0").out == "101\n101\n"


def test_a_field_that_nothing_binds_cannot_be_decoded(fn, spec):
    path = spec("m { UNCOMPRESSED { a [ 1 ]; lost [ 1 ]; } COMPRESSED { a =:= irregular(1); } }")
    assert fn("encode", path, "10").out == "1\n"
    assert "lost: UVALUE is undefined" in fn("decode", path, "1").err


def test_options_choose_the_method_and_its_arguments(fn, spec):
    path = spec(FLOWS["a parameter binds backwards"][0])
    assert fn("encode", path, "--method", "maybe", "--set", "flag=1", "--names", "00").out == "00 (maybe.yes)\n"


def test_headers_come_from_standard_input(fn, spec, monkeypatch):
    monkeypatch.setattr("sys.stdin", io.StringIO("10 1\n1_01\n"))
    assert fn("encode", spec(FLOWS["static"][0])).out == "1101\n0 ; 1101\n"


@pytest.mark.parametrize("text, arguments, status, message", [
    ("m { COMPRESSED { } }", ["012"], 2, "'012' is not a string of bits"),
    ("m { COMPRESSED { } }", ["--method", "n", "0"], 2, "no encoding method n"),
    ("m { COMPRESSED { } }", ["--set", "p=1", "0"], 2, "m has no parameter p"),
    ("m { COMPRESSED { } } n { COMPRESSED { } }", ["0"], 2, "choose an encoding method"),
    ("m { UNCOMPRESSED { a =:= odd; } }", ["0"], 1, "1:26: error: no encoding method odd"),
    ('p "prose"; m { UNCOMPRESSED { a =:= p; } }', ["0"], 1, "p is defined in prose"),
    ("m { UNCOMPRESSED { a; } COMPRESSED { a =:= m; } }", ["0"], 1, "m nests without end"),
])
def test_bad_input_is_explained(fn, spec, text, arguments, status, message):
    outcome = fn("encode", spec(text), *arguments)
    assert outcome.status == status and message in outcome.err
