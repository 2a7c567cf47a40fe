import gzip

import h5py
import numpy as np
import pytest

from factorized_spin_pn.comparison.source import Source
from factorized_spin_pn.files import binary_tables, text_tables
from factorized_spin_pn.files.binary_tables import read_table

CLEAN = "mass1,mass2,spin1z,spin2z\n14.2,7.5,0.25,-0.125\n12,7,0,0.3\n"
BINARIES = [Source(14.2, 7.5, 0.25, -0.125), Source(12, 7, 0, 0.3)]
ROWS = CLEAN.partition("\n")[2]
XML = f"""<?xml version='1.0' encoding='utf-8'?>
<LIGO_LW><Table Name="sngl_inspiral:table">
<Column Name="sngl_inspiral:mass1" Type="real_4"/><Column Name="mass2" Type="real_4"/>
<Column Name="spin1z" Type="real_4"/><Column Name="spin2z" Type="real_4"/>
<Stream Name="sngl_inspiral:table" Delimiter="," Type="Local">{",".join(ROWS.split())}</Stream>
</Table></LIGO_LW>"""


@pytest.fixture
def read(tmp_path):
    def read(content):
        path = tmp_path / "table"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_table(path)

    return read


def source(table, row):
    return Source(**table.binary(row))


def sources(table):
    return [source(table, row) for row in range(len(table))]


SAVED = {
    "clean": CLEAN,
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "UTF-16": CLEAN.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
    "UTF-16 unmarked": CLEAN.encode("utf-16-le"),
    "code page": f"S\xe9lection\n{CLEAN}".encode("cp1252"),
    "UTF-32": CLEAN.encode("utf-32"),
    "DOS": CLEAN + "\x1a",
    "subscripts": f"m\u2081,m\u2082,\u03c7\u2081,\u03c7\u2082\n{ROWS}",
    "gzip": gzip.compress(CLEAN.encode()),
    "old Mac": CLEAN.replace("\n", "\r"),
    "semicolons": "sep=;\n" + CLEAN.replace(",", ";").replace(".", ","),
    "tabs and decimal commas": CLEAN.replace(",", "\t").replace(".", ","),
    "quoted decimal commas": CLEAN.replace("14.2,7.5,0.25,-0.125", '"14,2","7,5","0,25","-0,125"'),
    "upper case": CLEAN.upper(),
    "empty rows": CLEAN.replace("\n", ",,\n,,,\n\n"),
    "title": f'Bank "O4, 2024, 12 rows\n\n{CLEAN}',
    "title with the names": f"Scan of mass1 and mass2\n{CLEAN}",
    "comment with the names": CLEAN.replace("\n", "\n# mass1 and mass2 in suns\n", 1),
    "comment on a row": CLEAN.replace(",", " ").replace("0.3", "0.3 # to check"),
    "savetxt": "# " + CLEAN.replace(",", "  ") + '# 1 2 "3 4\n',
    "other names": f"Mass 1 (Msun),m_2 [M_sun],chi_1,s2z\n{ROWS}",
    "axis first": f"m1,m2,sz1,spin_z2\n{ROWS}",
    "Kerr parameters": f"m1,m2,a1z,a_2 (z)\n{ROWS}",
    "units between blanks": "m1 (Msun) m2 (Msun) chi1 chi2\n" + ROWS.replace(",", " "),
    "typeset minus": CLEAN.replace("-", "\u2212"),
    "two files joined": CLEAN.replace("\n12,", "\nmass1,mass2,spin1z,spin2z\n12,"),
    "XML": XML,
    "XML in UTF-16": XML.encode("utf-16"),
    "XML gzipped": gzip.compress(XML.encode()),
}


@pytest.mark.parametrize("form", SAVED)
def test_a_table_as_people_save_it_is_the_clean_table(read, form):
    assert sources(read(SAVED[form])) == BINARIES


@pytest.mark.parametrize(
    ("content", "mass1"),
    [
        ("m1;m2\n1.250;35.0\n", 1.25),
        ("m1;m2\n1.250;35\n0.900;35\n", 1.25),
        ("m1;m2;snr\n1.250;35;12.5\n", 1.25),
        ("m1;m2\n1,250;35\n", 1.25),
        ("m1,m2\n1.250,35\n", 1.25),
        ("m1 m2\n1.250 35\n", 1.25),
        ("m1;m2\n1.250;7,5\n", 1250),
        ("m1;m2\n1.250;1.000.000\n", 1250),
        ('m1,m2\n"1,250",7.5\n', 1250),
    ],
)
def test_other_cells_or_the_delimiter_tell_decimals_from_thousands(read, content, mass1):
    assert read(content).binary(0)["mass1"] == mass1


def test_another_form_of_a_parameter_that_is_given_is_a_label(read):
    table = read("m1,m2,iota,cos_iota,included\n9,8,1,0.54,yes\n")
    assert sources(table) == [Source(9, 8, inclination=1)]
    with pytest.raises(ValueError, match="the spins are aligned"):
        read("m1,m2,sx1\n9,8,0.2\n").binary(0)


def test_units_are_converted_and_other_columns_are_labels(read):
    table = read('Name,m1 (kg),m2,inclination_deg,note\n#1,1.98841e31,7,90,"a, b"\nx,1,1,0,"c\nd"')
    first = source(table, 0)
    assert (first.mass1, first.inclination) == pytest.approx((10, np.pi / 2))
    assert table.labels == [("Name", ["#1", "x"]), ("note", ["a, b", "c\nd"])]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (" \n", "it is empty"),
        ("mass1,mass2\n", "it has no rows"),
        (ROWS, "no line names the columns mass1 and mass2"),
        ("mass1,mass2,M1\n1,2,3\n", "'mass1' and 'M1' both give mass1"),
        ("mass1,mass2,chi_eff\n9,8,0.3\n", "'chi_eff' is not read"),
        ("m1,m2,tidal deformability\n9,1,300\n", "so lambda1 and lambda2 would be 0"),
        ("mass1 (lb),mass2\n9,8\n", "the unit of 'mass1 \\(lb\\)' is unknown"),
        ("mass1,mass2\n14,2,7,5\n", "line 2 has 4 cells and the header has 2.*decimal comma"),
        ("mass1\tmass2\n1,250\t7\n", "'1,250' on line 2 may mark decimals or thousands"),
        ("mass1;mass2\n1.250;35\n", "'1.250' on line 2 may mark decimals or thousands"),
        ("mass1;mass2\n1.250;7,500\n", "'1.250' on line 2 may mark decimals or thousands"),
        ("mass1;mass2\n1.250;7,5\n9.5;7\n", "'1.250' on line 2 may mark decimals or thousands"),
        ("m1,m2,effective spin\n9,8,0.3\n", "'effective spin' is not read"),
        ("m1,m2,s1z,cos_theta_1\n9,8,0,0.3\n", "'cos_theta_1' is not read, so spin2z would be 0"),
        *(
            (f"m1,m2,{name}\n9,8,0.3\n", "is not read, so inclination would be 0")
            for name in ("cos_iota", "cos_theta_jn", "cos(i)", "cosinc", "viewing_angle")
        ),
        ('name,mass1,mass2\n"a,9,8\nb,9,8\n', "line 2: a quoted cell never ends"),
        (b"PK\x03\x04rest", "save the sheet as CSV"),
        (bytes(range(256)), "not a text file"),
        (gzip.compress(CLEAN.encode())[:-9], "gzip compression is damaged"),
        (b"\x89HDF\r\n\x1a\n" + bytes(600), "damaged HDF"),
        (XML[:-20], "not valid LIGO_LW XML"),
        ("<LIGO_LW></LIGO_LW>", "0 sngl_inspiral or sim_inspiral tables"),
    ],
    ids=lambda value: value if isinstance(value, str) and "\n" not in value else "",
)
def test_a_doubtful_table_is_refused_with_the_cause(read, content, message):
    with pytest.raises(ValueError, match=f"cannot use the table .*{message}"):
        read(content)


@pytest.mark.parametrize(
    ("row", "reason"),
    [
        ("9,8,,0,0,0", "line 3: spin1z = ''"),
        ("#DIV/0!,8,0,0,0,0", "mass1 = '#DIV/0!'"),
        ("9,8,0,0,0,0,5", "line 3 has 7 cells"),
        ("9,nan,0,0,0,0", "mass2 = nan"),
        ("9,8,2,0,0,0", "spin1z = 2"),
        ("9,8,0,0.1,0,0", "spin1x = 0.1"),
        ("9,8,0,0,-300,0", "lambda2 = -300"),
        ("9,8,0,0,0,0.2", "eccentricity = 0.2"),
    ],
)
def test_a_bad_row_keeps_its_place_and_its_reason(read, row, reason):
    good = "9,8,0,0,0,0"
    table = read(f"mass1,mass2,spin1z,spin1x,lambda2,eccentricity\n{good}\n{row}\n{good}\n")
    assert source(table, 0) == source(table, 2) == Source(9, 8)
    with pytest.raises(ValueError, match=reason):
        source(table, 1)


@pytest.mark.parametrize(
    "names",
    [
        "lambda1,lambda2",
        "Lambda_1,LAMBDA 2",
        "\u039b1,\u039b_2",
        "\u039b\u2081,\u039b\u2082",
        "TidalLambda1,TidalLambda2",
    ],
)
def test_tides_and_quadrupoles_are_read(read, names):
    table = read(f"m1,m2,{names},dQuadMon2\n1.5,1.3,300,700,4\n")
    assert sources(table) == [Source(1.5, 1.3, lambda1=300, lambda2=700, dquad_mon2=4)]


@pytest.mark.parametrize(
    "header",
    [
        b"?1,?2",
        b"??,??",
        b"lambda?,lambda?",
        *("\u039b1,\u039b2".encode(code_page) for code_page in ("cp1253", "gbk", "cp737")),
        "\u039b1,\u039b2".encode().decode("cp1252").encode(),
        "\ufffd1,\ufffd2".encode(),
    ],
)
def test_tides_under_a_garbled_heading_are_never_dropped(read, header):
    with pytest.raises(ValueError, match=r"heading .* is garbled; save the table as UTF-8"):
        read(b"m1,m2," + header + b"\n1.5,1.3,300,700\n")


def test_a_table_in_a_code_page_keeps_its_degrees_and_its_labels(read):
    text = "name;m1;m2;inclination (\xb0);found?;??\r\nZo\xeb;9;8;90;1;x\r\n"
    table = read(text.encode("cp1252"))
    assert sources(table) == [Source(9, 8, inclination=np.pi / 2)]
    assert table.labels[0] == ("name", ["Zo\xeb"])
    assert table.unused == ["name", "found?", "??"]


@pytest.mark.parametrize(
    ("name", "nothing", "something"),
    [
        *((name, "0", "0.1") for name in ("dchi3", "dchi_3", "dchiMinus2", "domega220", "dalpha2")),
        ("\u03b4\u03c7\u2083", "0", "0.1"),
        ("long_asc_nodes", "0", "0.5"),
        ("TidalOctupolarLambda1", "None", "900"),
        ("phase_order", "-1", "4"),
        ("numrel_data", "", "run.h5"),
        ("mode_array", "", "22 33"),
    ],
)
def test_a_row_that_asks_for_what_a_comparison_lacks_is_refused(read, name, nothing, something):
    table = read(f"m1,m2,{name},phi_1\n9,8,{nothing},1\n9,8,{something},1\n")
    assert source(table, 0) == Source(9, 8)
    with pytest.raises(ValueError, match=f"= '?{something}.*, but it must be"):
        table.binary(1)


def test_a_distance_is_read_in_its_unit_and_may_be_missing(read):
    table = read("m1,m2,Distance (Gpc)\n9,8,0.4\n9,8,\n9,8,0\n")
    np.testing.assert_array_equal(table.distances, [400, np.nan, np.nan])
    assert sources(table) == [Source(9, 8)] * 3
    assert not table.unused


def test_lambda_tilde_must_follow_from_the_tides(read):
    table = read("m1,m2,lambda1,lambda2,lambda_tilde\n1.4,1.4,300,500,400\n1.4,1.4,300,500,600\n")
    assert table.binary(0)["lambda2"] == 500
    with pytest.raises(ValueError, match=r"lambda_tilde = 600.0, but it must be 400"):
        table.binary(1)
    with pytest.raises(ValueError, match="lambda1 and lambda2 set the tides"):
        read("m1,m2,lambda_tilde\n1.4,1.4,400\n").binary(0)


def test_a_spreadsheets_total_is_not_a_binary(read):
    with pytest.raises(ValueError, match="'Total', not a binary"):
        read("name,mass1,mass2\na,9,8\nTotal,9,8\n").binary(1)


def test_hdf_columns_and_shared_attributes(tmp_path):
    path = tmp_path / "bank.hdf"
    with h5py.File(path, "w") as file:
        file["mass1"], file["mass2"] = np.float32([9, 8]), [7, 6]
        file["template_hash"] = [-(2**62) - 1, 5]
        file.attrs["inclination"] = 0.5
    table = read_table(path)
    assert sources(table) == [Source(9, 7, inclination=0.5), Source(8, 6, inclination=0.5)]
    assert table.labels == [("template_hash", [str(-(2**62) - 1), "5"])]
    with h5py.File(path, "a") as file:
        file["spin1z"] = [0.1]
    with pytest.raises(ValueError, match="lists of one length"):
        read_table(path)


def test_the_limits_are_enforced(read, monkeypatch):
    monkeypatch.setattr(binary_tables, "MAX_ROWS", 1)
    for content in (CLEAN, XML):
        with pytest.raises(ValueError, match="limit of 1 rows"):
            read(content)
    monkeypatch.setattr(text_tables, "MAX_BYTES", 1000)
    with pytest.raises(ValueError, match="larger than the limit"):
        read(gzip.compress(b" " * 2000))


def test_too_many_rows_are_refused_before_any_is_parsed(read, monkeypatch):
    monkeypatch.setattr(binary_tables, "MAX_ROWS", 2)
    assert len(read(f"Run 4\n{CLEAN}\n# 2 rows\n,,\n")) == 2
    monkeypatch.setattr(binary_tables, "recognise", None)
    with pytest.raises(ValueError, match="limit of 2 rows"):
        read(CLEAN + "9,8,0,0")


def test_a_real_bank_is_the_same_in_hdf_and_xml(external):
    stem = "H1L1-SMALL_TEST_BANK-1129383017-1371600"
    tables = [read_table(external / "banks" / f"{stem}.{kind}") for kind in ("hdf", "xml.gz")]
    for name in ("mass1", "mass2", "spin1z", "spin2z"):
        hdf, xml = (np.sort(table.numbers[name]) for table in tables)
        np.testing.assert_allclose(hdf, xml, rtol=2e-7)  # single precision
    assert len(sources(tables[1])) == 1038


def test_real_injections_with_spins_in_the_plane_are_refused_row_by_row(external):
    table = read_table(external / "banks" / "injection0.xml")
    assert len(table) == 35
    for row in range(len(table)):
        with pytest.raises(ValueError, match="the spins are aligned"):
            source(table, row)
