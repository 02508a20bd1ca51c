from pathlib import Path

import numba
import numpy as np
import pytest
from click.testing import CliRunner

from shabdseema import Segmenter
from shabdseema.cli import main
from shabdseema.decoder.forms import matched_forms
from shabdseema.errors import InputError
from shabdseema.hindi.alphabets import FOREIGN, LETTERS, NUMBER
from shabdseema.hindi.numbers import number_words
from shabdseema.hindi.verbalisation import verbalise
from shabdseema.lm.ngrams import START
from shabdseema.lm.word_model import Language, predict
from shabdseema.training.language import spelling_model
from shabdseema.training.language import word_model as language_training
from shabdseema.training.language.corpus import read_corpus
from shabdseema.training.language.ngrams import costs_of, orders_of
from shabdseema.training.language.smoothing import DEFAULT_SMOOTHING, Smoothing, read_smoothing
from shabdseema.training.language.spelling_model import train_spelling
from shabdseema.training.language.vocabulary import Vocabulary, build_vocabulary
from shabdseema.training.language.word_lists import WordLists, read_lists
from shabdseema.training.language.words import train_words


@pytest.fixture
def files(tmp_path):
    def write(*lines):
        path = tmp_path / f"{len([*tmp_path.iterdir()])}.txt"
        path.write_text("\n".join(lines), "utf-8")
        return [(path, 1.0)]

    return write


def corpus_of(files):
    corpus, held_out = read_corpus(files)
    return corpus + held_out


@numba.njit
def distribution(model, context):
    state = START
    for token in context:
        state = predict(model, state, token)[1]
    return np.exp(-np.array([predict(model, state, t)[0] for t in range(len(model.vectors.rows))]))


def after(language, *words):
    context = np.array([language.spellings.index(word) for word in words], np.int64)
    return distribution(language.word_model, context)


@pytest.mark.parametrize(
    ("written", "said"),
    [
        ("0", "शून्य"),
        ("58000", "अट्ठावन हज़ार"),
        ("1,25,300", "एक लाख पच्चीस हज़ार तीन सौ"),
        ("1947", "उन्नीस सौ सैंतालीस"),
        ("२०१९", "दो हज़ार उन्नीस"),
        ("3.5", "तीन दशमलव पाँच"),
        ("BBC", "बीबीसी"),
        ("007", ""),
        ("12:30", ""),
        ("Delhi", ""),
    ],
)
def test_verbalising(written, said):
    assert verbalise(written) == said.split()


def test_every_second_line_has_its_numbers_and_acronyms_in_words(files):
    corpus = corpus_of(files("BBC ने 20 दिए", "BBC ने (21) दिए 19वीं"))
    assert corpus.texts() == ["ने दिए", "बीबीसी ने इक्कीस दिए वीं"]
    assert corpus.tokens[[0, 2]].tolist() == [FOREIGN, NUMBER]


def test_a_paragraph_is_read_as_its_sentences_and_a_repeated_one_counts_once(files):
    corpus = corpus_of(files("डॉ. राम आए।वे कब गए? पता नहीं। ", "", "वे कब गए?"))
    assert corpus.texts() == ["डॉ राम आए", "वे कब गए", "पता नहीं"]


def test_lines_that_quote_given_sentences_are_left_out(files):
    lines = ["उसने कहा, वे कल हिन्दी पढ़ने गये।", "घर चलो!", "अब घर चलो", "वे कल पढ़ने गए"]
    kept = corpus_of(files(*lines)).without(["वे कल हिंदी पढ़ने गए", "घर चलो", ""])
    assert kept.texts() == lines[2:]


def test_a_rare_slip_of_a_common_word_stays_out_of_the_lexicon(files):
    lines = [f"सरकार की व्यवस्था {'घर ' * n}" for n in range(25)]
    corpus = corpus_of(files(*lines, "व्यवसथा दिन दीन"))
    vocabulary = build_vocabulary(corpus, {"सर्कार": 1, "कियारा": 1})
    assert {"सरकार", "व्यवस्था", "दिन", "दीन", "कियारा"} <= set(vocabulary.usual_spellings)
    assert not {"सर्कार", "व्यवसथा"} & {form for word in vocabulary.spellings for form in word}
    assert vocabulary.token_of["व्यवसथा"] == vocabulary.token_of["व्यवस्था"]


@pytest.mark.parametrize(
    ("common", "rare", "times", "in_its_company", "is_slip"),
    [
        ("आतंकवाद", "आतंकावाद", 1, True, True),
        ("दुकानों", "दूकानो", 6, True, True),
        ("सावधान", "सागधान", 1, False, False),
        ("दिन", "दीन", 6, False, False),
        ("उठी", "उठीं", 6, True, False),
        ("लगाया", "लगवाया", 1, True, False),
    ],
)
def test_a_slip_is_told_by_its_company(files, common, rare, times, in_its_company, is_slip):
    lines = [f"{name} पर {common} का {'घर ' * 20}" for name in NAMES]
    before, after = ("पर", "का") if in_its_company else ("से", "को")
    lines += [f"{name} {before} {rare} {after}" for name in VERBS[:times]]
    token_of = build_vocabulary(corpus_of(files(*lines)), {}).token_of
    assert (token_of[rare] == token_of[common]) == is_slip


def test_a_file_of_sources_may_set_the_smoothing(files):
    table = "[[smoothing]]\ndiscounts = [0.5, 1, 2]"
    [(none, _)], [(two, _)] = files("[[source]]"), files(table, table, "share = 0.25")
    assert read_smoothing(none) == read_smoothing(None) == DEFAULT_SMOOTHING
    assert read_smoothing(two) == (Smoothing((0.5, 1, 2)), Smoothing((0.5, 1, 2), 0.25))
    for wrong in ([table], [table, table, "share = 1"], [table, "[[smoothing]]"], ["smoothing=1"]):
        with pytest.raises(InputError, match="three `discounts`"):
            read_smoothing(files(*wrong)[0][0])


def test_lists_give_words_counts_and_pairs(files):
    lists = read_lists(files("मीरा\tmeera\t3", "सोहन\t32", "ाा") + files("नई दिल्ली", "नई बात"))
    assert lists.words == pytest.approx({"मीरा": 1, "सोहन": 16, "नई": 1, "दिल्ली": 1, "बात": 1})
    assert lists.pairs["नई", "दिल्ली"] > lists.pairs["नई", "बात"] > 0
    with pytest.raises(InputError, match="no Hindi word"):
        read_lists(files("meera"))


def syllables(consonants):
    return [consonant + vowel for consonant in consonants for vowel in "ािुेो"]


NAMES = [first + last for first in syllables("कगचज") for last in syllables("तपम")]
VERBS = [first + last for first in syllables("नरलस") for last in syllables("तपम")]


@pytest.fixture(scope="module")
def parts(tmp_path_factory):
    """A name is followed by a verb, but the first name never by the first verbs."""
    rng, path = np.random.default_rng(0), tmp_path_factory.mktemp("text") / "text.txt"
    pairs = rng.integers(len(NAMES), size=(6000, 4, 2))
    pairs[..., 1][(pairs[..., 0] == 0) & (pairs[..., 1] < 20)] = 20
    lines = (" ".join(f"{NAMES[name]} {VERBS[verb]}" for name, verb in line) for line in pairs)
    path.write_text("\n".join(lines), "utf-8")
    lists = WordLists()
    lists.words["कियारा"] = 1
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(language_training, "_MOST_NGRAMS", 20_000)
        return dict(train_words(corpus_of([(path, 1.0)]), lists))


@pytest.fixture(scope="module")
def language(parts):
    return Language.from_part(parts["language"])


@pytest.mark.parametrize("context", [[], ["कियारा"], NAMES[:1], [VERBS[3], NAMES[5]]])
def test_each_context_has_a_distribution(language, context):
    assert after(language, *context).sum() == pytest.approx(1, abs=0.08)


def test_an_unseen_pair_is_judged_by_the_company_that_its_words_keep(language):
    probabilities = dict(zip(language.spellings, after(language, NAMES[0]), strict=True))
    verbs, names = (sum(map(probabilities.get, words[:20])) for words in (VERBS, NAMES))
    assert verbs > 5 * names


def test_a_pruned_model_holds_no_three_words_that_occur_together_once(files, monkeypatch):
    monkeypatch.setattr(language_training, "_MOST_NGRAMS", 100)
    lines = [f"{name} {verb} घर में पानी" for name, verb in zip(NAMES[:20], VERBS, strict=False)]
    language = Language.from_part(
        dict(train_words(corpus_of(files(*lines)), WordLists()))["language"]
    )
    bigrams, trigrams = orders_of(language.word_model.ngrams)
    firsts = bigrams.parents[trigrams.parents]
    assert {language.spellings[word] for word in firsts.tolist()} == {"घर", "में"}


def test_every_number_word_and_listed_word_has_a_token(parts, language):
    lengths, codes = (parts["letters-words"].arrays[name] for name in ("lengths", "codes"))
    entries = {bytes(entry) for entry in np.split(codes, np.cumsum(lengths, dtype=int))}
    forms = matched_forms([*number_words(), "कियारा"], LETTERS)
    assert {form[0][0] for form in forms} <= entries
    assert len(language.unigrams) == len(language.spellings)


def test_the_spelling_model_knows_acronyms_that_the_lexicon_lacks(monkeypatch):
    entries = Vocabulary.of(dict.fromkeys(number_words(), 1), {}).entries(LETTERS)
    symbols = np.array([*matched_forms(["एनजीओ"], LETTERS)[0][0][0], 0], np.int32)
    cost = costs_of(train_spelling(entries, LETTERS), symbols).sum()
    monkeypatch.setattr(spelling_model, "_ACRONYM_SHARE", 0)
    assert cost < costs_of(train_spelling(entries, LETTERS), symbols).sum() - 3


def test_listed_words_join_a_model_of_format_version_1(files, tmp_path):
    [(text, _)], [(names, _)] = files("वह घर गया"), files("कियारा\tkiara")
    base = Path(__file__).parents[1] / "promises" / "model-version-1"
    arguments = [text, "--lists", names, "--adapt", "--base", base, "-o", tmp_path / "model"]
    result = CliRunner().invoke(main, ["train", *map(str, arguments)])
    assert result.exit_code == 0, result.output
    before, after = (Segmenter(model=m).segment("कियारा घर").words for m in (base, arguments[-1]))
    assert [word.known for word in (*before, *after)] == [False, True, True, True]
