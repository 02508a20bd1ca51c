import gzip

import pytest
from hypothesis import given
from hypothesis import strategies as st

from shabdseema.errors import InputError
from shabdseema.files.lines import MAX_LINE_LENGTH, read_blocks, read_lines

ENCODINGS = ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "utf-32-be"]


@pytest.mark.parametrize("encoding", ENCODINGS)
@pytest.mark.parametrize(
    "text", ["रामनेरोटीखाई", "न", "राम ने\n\nऊपर\n", "raːmneː", "a b c\n", "ʈʰɪɖ", "\nराम\n", ""]
)
def test_unicode_needs_no_naming(save, text, encoding):
    assert list(read_lines(save(text.encode(encoding)))) == text.splitlines()


@pytest.mark.parametrize("text", ["a\tb\tc\td\n", "1\t2\t\n3\t4\t\n", "\t\t\t\t", "राम\0ने\n"])
def test_tabs_and_a_stray_zero_are_not_utf16(save, text):
    assert list(read_lines(save(text))) == text.splitlines()


@given(
    lines=st.lists(st.text("रामऊ a\t\u2028\x85😀", max_size=8)),
    end=st.sampled_from(["\n", "\r\n", "\r"]),
    encoding=st.sampled_from(["utf-8-sig", "utf-16"]),
    size=st.integers(4, 40),
)
def test_lines_do_not_depend_on_where_blocks_end(save, lines, end, encoding, size):
    path = save("".join(line + end for line in lines).encode(encoding))
    assert [line for block in read_blocks(path, block_bytes=size) for line in block] == lines


def test_joined_files_lose_every_byte_order_mark(save):
    assert list(read_lines(save("\ufeffराम\n\ufeffने\n"))) == ["राम", "ने"]


def test_gzip_members_are_joined(save):
    packed = gzip.compress("राम\n".encode()) + gzip.compress("ने\n".encode() * 400_000)
    assert list(read_lines(save(packed))) == ["राम"] + ["ने"] * 400_000


@pytest.mark.parametrize(("cut", "problem"), [(b"", "cut short"), (b"nonsense", "damaged")])
def test_broken_gzip(save, cut, problem):
    with pytest.raises(InputError, match=problem):
        list(read_lines(save(gzip.compress(b"some text\n")[:-8] + cut)))


def test_bad_bytes_name_their_line_after_the_good_lines(save):
    lines = read_lines(save("राम\nने\n".encode() + b"caf\xe9\nx\n"))
    assert [next(lines), next(lines)] == ["राम", "ने"]
    with pytest.raises(InputError, match=r"clip, line 3: .*not valid UTF-8.*--encoding"):
        next(lines)


def test_bad_bytes_can_be_passed_over(save):
    errors = []
    blocks = read_blocks(save(b"a\n\xff\nb\n\xe0\xa4"), on_error=errors.append)
    assert [line for block in blocks for line in block] == ["a", "\ufffd", "b", "\ufffd"]
    assert [error.line for error in errors] == [2, 4]


def test_a_named_encoding(save):
    assert list(read_lines(save(b"caf\xe9"), encoding="cp1252")) == ["café"]
    assert list(read_lines(save("राम".encode("utf-16-be")), encoding="utf-16")) == ["राम"]


@pytest.mark.parametrize("encoding", ["klingon", "base64", "rot13", "idna", "unicode_escape"])
def test_an_unknown_encoding(save, encoding):
    with pytest.raises(InputError, match="unknown encoding"):
        list(read_lines(save("राम"), encoding=encoding))


@pytest.mark.parametrize(
    ("head", "kind"), [(b"PK\x03\x04", "spreadsheet"), (b"RIFF\x24\0\0\0WAVE", "recording")]
)
def test_a_file_that_is_no_text_is_named(save, head, kind):
    with pytest.raises(InputError, match=kind):
        list(read_lines(save(head + bytes(40))))


def test_the_longest_line(save):
    longest = "a" * MAX_LINE_LENGTH
    assert list(read_lines(save(f"\ufeff{longest}\r\n"))) == [longest]
    with pytest.raises(InputError, match=r"line 2: .*10,000,000"):
        list(read_lines(save(f"a\n{longest}a")))
