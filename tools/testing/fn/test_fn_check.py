# SPDX-License-Identifier: GPL-2.0
"""rohc-fn check, on specifications written here."""
import subprocess
from pathlib import Path

import pytest

SOUND = """\
// Every construct of the grammar.
WIDTH = 2 ^ 2 ^ 0 * (HALF - -0x0a % 0b11) / 1;
HALF = 4;
CONTROL { mode [ 1 ]; }
in_prose(x) "see the text";
pair(flag, unused)
{
    UNCOMPRESSED one { high [ WIDTH ]; low [ 2, 4 ]; rest [ 8 * (1 + VARIABLE) ]; }
    CONTROL { sum [ 8 ]; ENFORCE(sum.UVALUE == high.UVALUE + low.UVALUE); }
    INITIAL { high =:= uncompressed_value(WIDTH, 0); }
    DEFAULT { rest =:= in_prose(THIS.ULENGTH); ENFORCE(mode.UVALUE == 0); }
    COMPRESSED { tag =:= '0'; none =:= ''; high : low =:= lsb(3, -1) [ 3 ]; }
    COMPRESSED other {
        ENFORCE(!(flag < 1) && flag <= 2 || flag > 7 && flag >= 9 || (flag != 3) == true);
        tag =:= compressed_value(1, 1);
        sum =:= irregular(8);
        check =:= crc(3, 0x6, 0xF, THIS.UVALUE, THIS.ULENGTH);
    }
}
"""


def method(*lists, head=""):
    return head + "m(p)\n{\n" + "".join(f"  {each}\n" for each in lists) + "}\n"


A4 = "UNCOMPRESSED { a [ 4 ]; }"

FAULTS = {
    "missing semicolon": (method("UNCOMPRESSED { a [ 4 ] }"), "3:26", "expected ';', found '}'"),
    "stray character": (method("UNCOMPRESSED { a$; }"), "3:19", "unexpected character '$'"),
    "no method": ("A = 1;", "1:6", "found the end"),
    "unknown attribute": (method("CONTROL { ENFORCE(THIS.SIZE); }"), "3:26", "expected attribute"),
    "lower-case constant": (method(A4, head="Ab = 1;\n"), "1:1", "not in upper case"),
    "circular constants": (method(A4, head="X = Y;\nY = X;\n"), "1:1", "X has no constant value"),
    "varying constant": (method(A4, head="X = a.UVALUE;\n"), "1:5", "a.UVALUE is not a constant"),
    "reserved word": (method("UNCOMPRESSED { This; }"), "3:18", "This is a reserved word"),
    "case clash": (method("UNCOMPRESSED { a; A; }"), "3:21", "A clashes with a"),
    "method twice": (method(A4) + method(A4), "5:1", "m clashes with m of line 1"),
    "format twice": (method("COMPRESSED f { }", "COMPRESSED f { }"), "4:3", "f clashes with f"),
    "two unnamed": (method("COMPRESSED { }", "COMPRESSED { }"), "4:3", "second unnamed"),
    "unknown method": (method(A4, "COMPRESSED { a =:= odd; }"), "4:22", "no encoding method odd"),
    "argument count": (method(A4, "COMPRESSED { a =:= lsb(1); }"), "4:22", "takes 2 arguments, not 1"),
    "another's field": (method(A4) + "n { CONTROL { ENFORCE(a.UVALUE); } }", "5:23", "a is not defined"),
    "parameter's attribute": (method("CONTROL { ENFORCE(p.UVALUE); }"), "3:21", "p is not a field"),
    "default for nothing": (method(A4, "DEFAULT { b =:= static; }"), "4:13", "b is not a field"),
    "stray VARIABLE": (method("CONTROL { ENFORCE(VARIABLE); }"), "3:21", "only in a field's length"),
    "compressed length": (method(A4, "COMPRESSED { a =:= lsb(2, 0) [ 3 ]; }"), "4:16",
                          "a.CLENGTH cannot be both 3 and 2"),
    "uncompressed length": (method(A4, "COMPRESSED { a =:= irregular(5); }"), "4:16",
                            "a.ULENGTH cannot be both 4 and 5"),
    "length of a method": (method(A4, "COMPRESSED { a =:= n [ 4 ]; }")
                           + "n { UNCOMPRESSED { b; } COMPRESSED { t =:= '1'; b =:= irregular(4); } }",
                           "4:16", "cannot be both 4 and 5"),
    "negative length": (method("UNCOMPRESSED { a [ 1 - 2 ]; }"), "3:18", "negative"),
    "no compressed length": (method(A4, "COMPRESSED { a; }"), "4:16", "a.CLENGTH is undefined"),
    "no uncompressed length": (method("UNCOMPRESSED { a; b; }", "COMPRESSED { }"), "4:3", "ULENGTH of a and b"),
    "bits without a place": (method(A4, "DEFAULT { a =:= irregular(4); }", "COMPRESSED f { }"), "5:3",
                             "a sends bits, but format f does not list it"),
    "length in DEFAULT": (method(A4, "DEFAULT { a =:= static [ 0 ]; }"), "4:13", "DEFAULT takes no length"),
    "context in INITIAL": (method(A4, "INITIAL { a =:= static; }"), "4:19", "cannot depend on the context"),
    "prefix discriminator": (method("COMPRESSED f { d =:= '0'; }", "COMPRESSED g { d =:= '01'; }"), "4:3",
                             "tells 'g' from 'f'"),
    "overlapping guards": (method("COMPRESSED f { ENFORCE(p > 3); }", "COMPRESSED g { ENFORCE(p < 5); }"),
                           "4:3", "tells 'g' from 'f'"),
    "guards on an unsent field": (method(A4, "COMPRESSED f { ENFORCE(a.UVALUE == 0); }",
                                         "COMPRESSED g { ENFORCE(a.UVALUE == 1); }"), "5:3", "tells 'g' from 'f'"),
}

DISTINCT = {
    "guards": method("COMPRESSED f { ENFORCE(p > 3); }", "COMPRESSED g { ENFORCE(p < 4); }"),
    "late discriminator": method(A4, "COMPRESSED f { a =:= irregular(4); d =:= '0'; }",
                                 "COMPRESSED g { a =:= lsb(2, 0); d =:= '001'; }"),
    "guards on a sent field": method(A4, "COMPRESSED f { a =:= irregular(4); ENFORCE(a.UVALUE == 0); }",
                                     "COMPRESSED g { a =:= irregular(4); ENFORCE(a.UVALUE != 0); }"),
}

RFC = """\
Request for Comments: 9999

1.  Introduction

   Prose with { braces } and x =:= y; in it.

2.  Formats

   This is prose too.

   m
   {
     UNCOMPRESSED {

Author                      Standards Track                     [Page 1]
\f
RFC 9999                        Title                          July 2030

       a [ 4 ];  // a comment with a }
     }
     COMPRESSED { t =:= '1'; a =:= %s; }
   }

   More prose.

3.  Security
"""


def test_the_whole_grammar_passes(fn, spec):
    assert fn("check", spec(SOUND)) == (0, "2 encoding methods, 0 errors, 0 warnings\n", "")


@pytest.mark.parametrize("name", FAULTS)
def test_a_fault_is_named_with_its_place(fn, spec, name):
    text, place, message = FAULTS[name]
    status, _, err = fn("check", path := spec(text))
    assert status == 1
    assert [line for line in err.splitlines() if line.startswith(f"{path}:{place}: error: ") and message in line], err


@pytest.mark.parametrize("name", DISTINCT)
def test_formats_are_told_apart_by(fn, spec, name):
    assert fn("check", spec(DISTINCT[name])).status == 0


def test_hiding_a_global_name_only_warns(fn, spec):
    status, _, err = fn("check", spec(method(A4, head="CONTROL { p [ 1 ]; }\n")))
    assert status == 0 and "2:1: warning: p hides a global name" in err


def test_notation_is_lifted_across_a_page_break(fn, spec):
    assert fn("encode", spec(RFC % "irregular(4)"), "0110") == (0, "10110\n", "")


def test_places_are_those_of_the_rfc(fn, spec):
    assert ":21:36: error: no encoding method odd" in fn("check", spec(RFC % "odd")).err


def test_an_altered_rfc_is_not_amended_blindly(fn, spec):
    status, _, err = fn("check", spec(RFC.replace("9999", "6846") % "static"))
    assert status == 2 and "not the published text" in err


def test_a_section_without_notation_is_named(fn, spec):
    assert fn("check", spec(RFC % "static"), "--section", "3") == (2, "", "rohc-fn: no notation in section 3\n")


def test_the_script_reports_a_missing_file(tmp_path):
    script = Path(__file__).resolve().parents[3] / "scripts/rohc-fn"
    done = subprocess.run([script, "check", tmp_path / "absent"], capture_output=True, text=True)
    assert done.returncode == 2 and "No such file" in done.stderr and "Traceback" not in done.stderr
