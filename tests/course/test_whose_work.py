"""Which file counts for which student."""

import os

import pytest
from made_up import FILE, assigned, content, grades, hand_in, run, worked, zipped

from sir_teach import LimitError
from sir_teach.course.grading import submissions

pytestmark = pytest.mark.usefixtures("no_kernel")


def outcome(rows):
    return {student: (row["score"], row["status"]) for student, row in rows.items()}


def test_moodle_s_participant_number_is_nobody_s_id(tmp_path):
    course = assigned(tmp_path, "id,name\n1041,Zoé Núñez\n1042,Ann Lee\n1043,Ben Okoro\n")
    files = {
        f"Zoé Núñez_1042_assignsubmission_file/{FILE}": worked(course, "1041", 3),
        f"Ann Lee_1043_assignsubmission_file_{FILE}": worked(course, "1042", 1),
    }
    expected = {"1041": ("4", "graded"), "1042": ("1", "graded"), "1043": ("0", "missing")}
    assert outcome(hand_in(course, files)) == expected


def test_an_id_that_is_a_word_in_another_s_name_claims_nothing(tmp_path):
    course = assigned(tmp_path, "id,name\nlee,Min Lee\nalee,Annabel Lee\namr,Ana Maria Roy\nmaria,Maria Park\n")
    senders = {"Annabel Lee": ("alee", 3), "Ana Maria Roy": ("amr", 2), "Min Lee": ("lee", 1)}
    files = {
        f"{name}_65771{k}_assignsubmission_file/{FILE}": worked(course, who, k) for name, (who, k) in senders.items()
    }
    scores = {student: row["score"] for student, row in hand_in(course, files).items()}
    assert scores == {"lee": "1", "alee": "4", "amr": "2", "maria": "0"}


def test_work_on_another_s_handout_is_flagged_displaces_nothing_and_can_be_settled(tmp_path, capsys):
    course = assigned(tmp_path, "id,name\nalee,Ann Lee\nbokoro,Ben Okoro\n")
    files = {
        f"leeann_40312_9900102_{FILE}": worked(course, "alee", 3),
        f"okoroben_40314_9900104_{FILE}": worked(course, "alee", 1),
    }
    rows = hand_in(course, files)
    assert outcome(rows) == {"alee": ("4", "graded"), "bokoro": ("1", "disputed, other numbers")}
    assert "is on the handout of alee" in rows["bokoro"]["note"]
    assert capsys.readouterr().out.splitlines()[-1].startswith("Check 'bokoro' (disputed)")
    assert "handout of" not in (course / "feedback/03/bokoro.html").read_text(encoding="utf-8")

    hand_in(course, {FILE: files[f"okoroben_40314_9900104_{FILE}"]}, "--student", "bokoro")
    assert outcome(hand_in(course, files)) == {"alee": ("4", "graded"), "bokoro": ("1", "other numbers")}


def test_a_file_s_name_cannot_claim_another_student(tmp_path):
    course = assigned(tmp_path, ["ada", "bo"])
    rows = hand_in(course, {f"ada/{FILE}": worked(course, "ada", 1), "bo/ada.ipynb": worked(course, "ada", 3)})
    assert (outcome(rows)["ada"], rows["bo"]["status"][:8]) == (("1", "graded"), "disputed")


def test_namesakes_are_told_apart_by_their_ids_or_not_at_all(tmp_path):
    course = assigned(tmp_path, "id,name\na1,Ann Lee\na2,Ann Lee\n", "--shared")
    first, second = (f"Ann Lee_{number}_assignsubmission_file/{FILE}" for number in (7, 8))
    rows = hand_in(course, {first: worked(course, "a1", 1), second: worked(course, "", 2)})
    assert outcome(rows) == {"a1": ("1", "graded"), "a2": ("0", "missing"), "": ("", "unmatched")}
    rows = hand_in(course, {first: worked(course, "a1", 1), second: worked(course, "a1", 3)})
    assert "different accounts" in rows["a1"]["note"]
    assert (rows["a1"]["score"], rows["a1"]["status"][:8]) == ("1", "disputed")


def test_gradescope_s_owners_come_from_its_list(tmp_path):
    course = assigned(tmp_path, "id,name\n0071234,Zoé Núñez\n0071235,Ann Lee\n0071236,Ann Lee\n", "--shared")
    owners = {1: "0071234", 2: "0071235", 3: "0071236"}
    listed = "".join(f"submission_{k}:\n  :submitters:\n  - :name: A\n    :sid: {sid}\n" for k, sid in owners.items())
    files = {f"export/submission_{k}/{FILE}": worked(course, "", k) for k in owners}
    rows = hand_in(course, files | {"export/submission_metadata.yml": listed.encode()})
    assert {student: row["score"] for student, row in rows.items()} == {"0071234": "1", "0071235": "2", "0071236": "4"}


@pytest.mark.parametrize(
    ("earlier", "later"),
    [
        ("118234-55021 - Zoé Núñez - Oct 9, 2026 905 PM/", "118234-55021 - Zoé Núñez - Oct 12, 2026 1159 AM/"),
        ("1-5 - zn Zoé Núñez - Sep 30, 2026 1235 AM - ", "1-5 - zn Zoé Núñez - Sep 30, 2026 105 AM - "),
        ("Week_3_zn_attempt_2026-10-09-21-05-00_z", "Week_3_zn_attempt_2026-10-12-09-00-00_a"),
        ("núñezzoé_40311_99_", "núñezzoé_LATE_40311_100_"),
    ],
)
def test_the_latest_attempt_counts_by_the_system_s_clock(tmp_path, earlier, later):
    course = assigned(tmp_path, "id,name\nzn,Zoé Núñez\n")
    old, new = {earlier + FILE: worked(course, "zn", 7)}, {later + FILE: worked(course, "zn", 2)}
    assert hand_in(course, new)["zn"]["score"] == "2"
    assert hand_in(course, old)["zn"]["score"] == "2"
    assert hand_in(course, new | old)["zn"]["score"] == "2"


def test_grading_an_older_folder_again_undoes_nothing(tmp_path):
    course = assigned(tmp_path, ["ada"])
    first, late = ({f"ada/{FILE}": worked(course, "ada", right)} for right in (1, 7))
    assert [hand_in(course, files)["ada"]["score"] for files in (first, late, first)] == ["1", "10", "10"]
    assert hand_in(course, {f"ada/{FILE}": worked(course, "ada", 0)})["ada"]["score"] == "10"


def test_a_practice_copy_never_beats_the_real_one(tmp_path):
    course, practice = (course := assigned(tmp_path, ["ada"])), worked(course, "ada", 1)
    practice.cells[1].source = practice.cells[1].source.replace("'ada'", "'ada', version=2")
    (tmp_path / "in/ada").mkdir(parents=True)
    (tmp_path / "in/ada" / FILE).write_bytes(content(worked(course, "ada")))
    os.utime(tmp_path / "in/ada" / FILE, (1e9, 1e9))
    (tmp_path / "in/ada/03_gillespie-Copy1.ipynb").write_bytes(content(practice))
    assert run("grade", "03", tmp_path / "in", "--course", course) == 0
    assert outcome(grades(course)) == {"ada": ("10", "doubled")}
    assert hand_in(course, {"ada/newer.ipynb": practice})["ada"]["score"] == "10"


def test_later_or_fuller_work_that_does_not_count_is_flagged(tmp_path):
    course = assigned(tmp_path, "id,name\nal,Ann Lee\nbo,Bo Li\ncy,Cy Roy\n", "--shared")
    hand_in(course, {f"leeann_1_101_{FILE}": worked(course, "al", 2)})
    files = {
        f"leeann_1_102_{FILE}": worked(course, "ale"),
        f"libo_2_103_{FILE}": worked(course, "bo"),
        "libo_2_104_Untitled.ipynb": worked(course, "bo", 1),
        f"roycy_3_105_{FILE}": worked(course, "cy"),
        "roycy_3_106_03_gillespie-1.ipynb": worked(course, "cy", 1),
    }
    expected = {"al": ("2", "passed over"), "bo": ("10", "doubled"), "cy": ("1", "doubled, passed over, renamed")}
    assert outcome(hand_in(course, files)) == expected


@pytest.mark.parametrize(
    ("due", "status"),
    [("2026-10-12", "maybe late"), ("2026-10-12 23:59-05:00", "graded"), ("2026-10-12 23:59Z", "late")],
)
def test_a_time_with_a_zone_is_set_against_a_due_date_with_one(tmp_path, due, status):
    course = assigned(tmp_path, ["ada"], "--due", due)
    listed = b"s1:\n  :submitters:\n  - :sid: ada\n  :created_at: 2026-10-13 03:30:00.123 Z\n"
    assert (
        hand_in(course, {f"s1/{FILE}": worked(course, "ada"), "submission_metadata.yml": listed})["ada"]["status"]
        == status
    )


def test_every_file_is_counted_or_named(tmp_path, capsys):
    course = assigned(tmp_path, ["ada", "bo", "cy", "di"])
    files = {
        "HW_ada_attempt_2026-10-01-10-00-00_work.zip": zipped({"a/b.txt": worked(course, "ada"), "notes.pdf": b"%PDF"}),
        "HW_ada_attempt_2026-10-01-10-00-00.txt": b"Name: Ada (ada)",
        "HW_bo_attempt_2026-10-01-10-00-00.txt": b"Name: Bo (bo)\nSubmission Field: my answers are 1 and 2",
        f"HW_cy_attempt_2026-10-01-10-00-00_{FILE}": worked(course, "cy", 1),
        "HW_cy_attempt_2026-10-02-10-00-00_final.html": b"<html>",
        "HW_di_attempt_2026-10-01-10-00-00_work.zip": b"PK damaged",
        "one/empty.txt": b"",
        "two/empty.txt": b"",
    }
    rows = hand_in(course, files)
    statuses = [rows[student]["status"] for student in ("ada", "bo", "cy", "di")]
    assert statuses == ["renamed", "not a notebook", "not a notebook", "corrupt"]
    assert (rows["ada"]["score"], rows["cy"]["score"], "notes.pdf" in rows["ada"]["note"]) == ("10", "1", True)
    assert capsys.readouterr().out.count("empty.txt") == 2


def test_a_student_who_is_added_later_gets_the_file_that_matched_nobody(tmp_path):
    course = assigned(tmp_path, ["ada"], "--shared")
    files = {f"bo/{FILE}": worked(course, "bo", 2)}
    assert hand_in(course, files)[""]["status"] == "unmatched"
    assigned(tmp_path, ["ada", "bo"])
    assert outcome(hand_in(course, files)) == {"ada": ("0", "missing"), "bo": ("2", "graded")}


def test_a_zip_cannot_write_outside_and_a_huge_one_is_refused(tmp_path, monkeypatch):
    course = assigned(tmp_path, ["ada"])
    assert hand_in(course, {"../../ada/escape.ipynb": b"{}"})["ada"]["status"] == "corrupt"
    assert not list(tmp_path.parent.rglob("escape.ipynb"))
    monkeypatch.setattr(submissions, "ZIP_BYTES", 1)
    with pytest.raises(LimitError):
        submissions.find_submissions(tmp_path / "download.zip")
