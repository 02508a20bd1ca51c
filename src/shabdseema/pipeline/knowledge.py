"""The model and the user's own files, made ready for one set of options."""

from dataclasses import replace

from shabdseema.clues import ClueSpotter
from shabdseema.decoder.lattice import Sources
from shabdseema.decoder.lexicon import Lexicon, build_lexicon
from shabdseema.decoder.user_words import UserWords
from shabdseema.hindi.alphabets import Alphabet
from shabdseema.models.store import model_folder
from shabdseema.pipeline.model import load_model
from shabdseema.pipeline.once import Once
from shabdseema.pipeline.options import Options
from shabdseema.pipeline.tuning import REGIMES, Regime


class Knowledge:
    """Each thing is made when it is first needed. Threads may share it."""

    def __init__(self, options: Options) -> None:
        self.options = options
        self.model = load_model(model_folder(options.model))
        self.regimes = {
            name: replace(regime, tuning=replace(regime.tuning, **dict(options.tuning)))
            for name, regime in REGIMES.items()
        }
        self._once = Once()

    def spotter(self, alphabet: Alphabet) -> ClueSpotter:
        clues, classes, verify = self.options.clues, self.options.clue_classes, self.options.verify
        return self._once.get(
            ("spotter", alphabet),
            lambda: ClueSpotter(alphabet, clues=clues, classes=classes, verify=verify),
        )

    def user_words(self, alphabet: Alphabet) -> UserWords:
        return self._once.get(
            ("user words", alphabet),
            lambda: UserWords(self.options.words, alphabet, len(self.model.language().spellings)),
        )

    def lexicon(self, alphabet: Alphabet) -> Lexicon:
        if not self.options.words:
            return self.model.lexicon(alphabet)
        return self._once.get(
            ("lexicon", alphabet),
            lambda: build_lexicon(
                self.model.entries(alphabet) + self.user_words(alphabet).entries,
                self.model.language().unigrams,
            ),
        )

    def spellings(self) -> list[str]:
        """How each word is written, by its number."""
        return self._once.get(
            "spellings",
            lambda: self.model.language().spellings + [word for word, _ in self.options.words],
        )

    def sources(self, alphabet: Alphabet, regime: Regime) -> Sources:
        return self._once.get(
            (regime.errors, regime.tuning.edit_weight),
            lambda: Sources(
                self.lexicon(alphabet),
                self.model.word_forms(alphabet).spelling,
                self.model.channel(regime.errors).weighted(regime.tuning.edit_weight),
            ),
        )
