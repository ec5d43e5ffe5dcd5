"""Whole Word files: those that a converter writes, and those that nobody should."""

import subprocess

import fuzz_word
import pytest
from homework import homework
from word_files import box, equation, paragraph, word_file, word_parts, zipped

import exactopt
from exactopt import limits
from exactopt.errors import InputError
from exactopt.reading.formats import document_from

BODY = paragraph(equation("y=1"))


def verdicts(path):
    return [(finding.verdict, finding.expected) for finding in exactopt.check(path).findings]


@pytest.mark.parametrize("seed", range(12))
def test_homework_through_pandoc_gets_the_verdicts_of_its_source(program, tmp_path, seed):
    work = homework(seed)
    (source := tmp_path / work.name).write_bytes(work.content)
    subprocess.run([program("pandoc"), source, "-o", tmp_path / "work.docx"], check=True, capture_output=True)
    assert verdicts(tmp_path / "work.docx") == verdicts(source) != []


def test_random_files_give_sound_places_and_no_crash():
    for seed in range(80):
        fuzz_word.survives(seed)


def with_document(change):
    parts = word_parts(BODY)
    return zipped(parts | {"word/document.xml": change(parts["word/document.xml"])})


@pytest.mark.parametrize(
    "change",
    [
        lambda xml: ('<?xml version="1.0" encoding="UTF-16"?>' + xml).encode("utf-16"),
        lambda xml: xml.encode("utf-8-sig"),
        lambda xml: xml.replace("w:", "ns0:").replace("xmlns:w=", "xmlns:ns0="),
        lambda xml: xml.replace(
            "schemas.openxmlformats.org/wordprocessingml/2006", "purl.oclc.org/ooxml/wordprocessingml"
        ),
    ],
)
def test_encodings_and_prefixes_change_nothing(change):
    assert document_from(with_document(change), "a.docx") == document_from(word_file(BODY), "a.docx")


def nested(depth):
    return box("d", box("e", nested(depth - 1))) if depth else "1"


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (lambda: word_file(BODY)[:-30], "damaged or cut short"),
        (lambda: with_document(lambda xml: xml[:-9]), "word/document.xml: this part .* is damaged"),
        (lambda: with_document(lambda xml: '<!DOCTYPE a [<!ENTITY b "c">]>' + xml), "damaged .DTD"),
        (lambda: with_document(lambda _: "<a/>"), "has no text"),
        (lambda: word_file(paragraph(equation(nested(100)))), "nested past the limit"),
        (lambda: word_file(" " * 2_000_000), "unpacks to more than the limit of 1 MB"),
        (lambda: zipped(word_parts(BODY) | dict.fromkeys("abcdefg", "")), "limit of 10 entries"),
    ],
)
def test_a_damaged_or_outsize_file_is_refused_by_name(monkeypatch, data, cause):
    monkeypatch.setattr(limits, "UNPACKED_BYTES", 1_000_000)
    monkeypatch.setattr(limits, "ARCHIVE_ENTRIES", 10)
    with pytest.raises(InputError, match=rf"a\.docx: .*{cause}"):
        document_from(data(), "a.docx")
