from shabdseema.hindi.pronunciation import pronounce
from shabdseema.hindi.spelling import spelling_sounds
from tools.spelling_weights import decisions, vocabulary, write_spelling_weights


def choices(word):
    made = decisions(spelling_sounds(pronounce(word)), word)
    return [(choice, taken) for choice, _, taken in made]


def test_a_word_gives_the_decisions_that_spell_it():
    assert choices("बस्ती") == [("virama", True)]
    assert choices("बसती") == [("virama", False)]
    assert choices("हिंदी") == [("anusvara", True)]
    assert choices("हिन्दी") == [("anusvara", False), ("virama", True)]


def test_a_spelling_that_no_choice_gives_is_left_out():
    assert choices("पश्चात्") == []


def test_weights_follow_the_vocabulary(tmp_path):
    text, table = tmp_path / "text.txt", tmp_path / "spelling.tsv"
    onsets = "कखगघचजटडतदपबमलवह"
    text.write_text(" ".join(f"{onset}स्ती {onset}रनी" for onset in onsets), "utf-8")
    write_spelling_weights(vocabulary([text]), table)

    rows = [line.split("\t") for line in table.read_text("utf-8").splitlines() if line[0] != "#"]
    weights = {context: float(row[1]) for row in rows for context in row[2].split()}
    assert sum(weight for context, weight in weights.items() if {"स", "त"} & set(context)) > 0
    assert sum(weight for context, weight in weights.items() if {"र", "न"} & set(context)) < 0
