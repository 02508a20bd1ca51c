import pytest

from shabdseema.errors import InputError


def test_words_merge_and_split_and_the_rest_stay_as_written(rewrite):
    assert rewrite(
        ";; a comment\n"
        "u1 A 0.10 0.20 सर 0.90\nu1 A 0.30 0.30 कार 0.70\nu1 A 0.60 0.1 <eps> 1.0\n"
        "u1 A 0.7 0.25 ने 0.98\n"
        ";; the next\n"
        "u2 A 1.00 0.50 घरमें 0.80\n"
    ) == (
        ";; a comment\n"
        "u1 A 0.100 0.500 सरकार 0.70\nu1 A 0.7 0.25 ने 0.98\n"
        ";; the next\n"
        "u2 A 1.000 0.200 घर 0.80\nu2 A 1.200 0.300 में 0.80\n"
    )


def test_nemo_characters_become_words_with_all_eight_fields(rewrite):
    labels = ["<b>", "घ", "र", "<space>", "न", "े"]
    rows = "".join(f"u 1 0.{at}0 0.10 {label} NA lex NA\n" for at, label in enumerate(labels))
    assert rewrite(rows) == "u 1 0.100 0.200 घर NA lex NA\nu 1 0.400 0.200 ने NA lex NA\n"


def test_channels_are_kept_apart_and_rows_put_in_order(texts):
    assert texts("u A 0.5 0.1 में\nu B 0.1 0.1 राम\nu A 0.1 0.1 घर\n") == ["घर में", "राम"]


def test_an_utterance_of_silence_keeps_its_id(rewrite):
    assert rewrite("u 1 0.0 2.0 sil\n") == "u 1 0.0 2.0 sil\n"


def test_integer_ids(texts, save):
    rows = "u 1 0.1 0.1 2\nu 1 0.2 0.1 1\n"
    with pytest.raises(InputError, match=r"integer ids.*--symbols"):
        texts(rows)
    assert texts(rows, symbols=save("में 1\nघर 2\n", "words.txt")) == ["घर में"]


@pytest.mark.parametrize("row", ["u 1 0.2 0.1", "u 1 soon 0.1 घर", "u 1 0.2 -1 घर", "u 1 nan 1 घर"])
def test_a_bad_row_stops_or_passes_through(rewrite, row):
    content = f"u 1 0.1 0.1 राम\n{row}\nu 1 0.5 0.1 ने\n"
    with pytest.raises(InputError, match="clip, line 2: "):
        rewrite(content)
    errors = []
    assert sorted(rewrite(content, on_error=errors.append).splitlines()) == sorted(
        content.splitlines()
    )
    assert len(errors) == 1


def test_sclites_marks_are_kept_and_are_not_read_as_speech(rewrite, read):
    rows = (
        "r A 0.5 0.2 घर(2) 1\nr A 0.7 0.2 (%सर) 0.9\nr A 0.9 0.2 कार\n"
        "r A * * <ALT_BEGIN>\nr A 1.3 0.3 ने\nr A 1.6 0.1 है\nr A * * <ALT>\nr A 1.2 0.3 में\n"
        "r A * * <ALT>\nr A * * @\nr A * * <ALT_END>\nr A 1.7 -0.01 राम\nr A 1.8 0.2 रो-\n"
    )
    (utterance,) = read(rows)
    assert utterance.text == "घर सर कार ने है राम रो"
    assert [token.starts_word for token in utterance.tokens] == [False, *[True] * 6]
    apart = rows.replace("कार", "खाई")
    assert rewrite(apart) == apart


def test_speakers_and_the_confidences_of_phones_reach_the_tokens(read):
    (phones,) = read("u 1 0.1 0.1 n 0.9 lex a\nu 1 0.2 0.1 eː_E 0.4 lex NA\n")
    assert [(token.candidates, token.speaker) for token in phones.tokens] == [
        ((("n", 0.9),), "a"),
        ((("eː", 0.4),), None),
    ]
    (aligned,) = read("u 1 0.1 0.1 n 1.0\nu 1 0.2 0.1 eː 1.0\n")
    assert not any(token.candidates for token in aligned.tokens)
