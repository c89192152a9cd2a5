import openpyxl
import pytest
from made_up import SYSTEMS, gradebook, id_in, people

from sir_teach import InputError
from sir_teach.course.grading.roster import read_roster


def read(folder, content):
    (folder / "roster").write_bytes(content if isinstance(content, bytes) else content.encode())
    return read_roster(folder / "roster")


@pytest.mark.parametrize(
    "content",
    [
        "id,name\n007,Zoë Lee\n".encode("utf-16"),
        "Class list\n\n Name ;E-mail;ID\nZoë  Lee;z@x;007\n;;\n1;;Total\nPrinted in May\n".encode("cp1252"),
        "First name,Last name,Username\nZoë,Lee,007\n",
        "First name,Last name,Username,Student ID,SIS User ID\nZoë,Lee,zlee,007,9\n",
        "Student,ID,SIS Login ID,Section\nZoë Lee,007,zlee,A\n",
        '"Last Name"\t"First Name"\t"Username"\t"Availability"\n"Lee"\t"Zoë"\t"007"\t"Yes"\n'.encode("utf-16"),
        "First Name,Last Name,SID,Email,Sections,Total Score,Max Points,Status\nZoë,Lee,007,z@x,A,,12.0,Missing\n",
    ],
)
def test_rosters_as_they_are_saved(tmp_path, content):
    assert [(each.id, each.name) for each in read(tmp_path, content).students] == [("007", "Zoë Lee")]


@pytest.mark.parametrize(
    "content",
    [
        "Last Name,First Name,Email Address,Sheet 03\nDate,,,Oct 12\nPoints,,,12\nO'Neill,Seán,o'neill@x.edu,\n",
        "First name,Last name,ID number,Institution,Email address\nSeán,O'Neill,,,o'neill@x.edu\n",
        "Identifier,Full name,Email address,Status,Grade\nParticipant 657717,Seán O'Neill,o'neill@x.edu,,\n",
    ],
)
def test_an_email_serves_where_there_is_no_other_id(tmp_path, content):
    assert [(each.id, each.name) for each in read(tmp_path, content).students] == [("o'neill@x.edu", "Seán O'Neill")]


@pytest.mark.parametrize("system", SYSTEMS)
def test_a_gradebook_gives_its_students_with_their_numbers_and_nobody_else(tmp_path, system):
    roster = read(tmp_path, gradebook(system, everyone := people(30)))
    assert roster.system == system
    found = [(each.id, each.identifiers["number"]) for each in roster.students]
    assert found == [(id_in(system, person), person.number) for person in everyone]


def test_a_name_with_no_id_is_reported(tmp_path):
    assert read(tmp_path, "id,name\nada,Ada\n,Bo Li\n").without_id == ["Bo Li"]


def test_a_spreadsheet_s_ids_are_read_as_it_shows_them(tmp_path):
    book = openpyxl.Workbook()
    for row in (["id", "name"], [71234, "Zoë"]):
        book.active.append(row)
    book.active["A2"].number_format = "0000000"
    book.save(tmp_path / "roster.xlsx")
    assert read_roster(tmp_path / "roster.xlsx").students[0].id == "0071234"


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        *((f"{bad},A", "cannot be an id") for bad in ("../x", "/x", "..", "a\\b", "=x", "a*", "NUL", "7.12E+07")),
        ("a,A\nA,B", "lines 2 and 3"),
        ("", "no students"),
    ],
)
def test_bad_rosters(tmp_path, rows, cause):
    with pytest.raises(InputError, match=cause):
        read(tmp_path, f"id,name\n{rows}\n")
