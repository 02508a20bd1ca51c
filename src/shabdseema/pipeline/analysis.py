"""Find the words of some lines: judge each line's kind, weigh its gaps, and decide."""

from dataclasses import dataclass

import numpy as np

from shabdseema.arrays import Bools, Codes, Floats
from shabdseema.boundaries.gaps import fixed_gaps, open_gaps, space_evidence
from shabdseema.decoder.lexicon import look_up
from shabdseema.hindi.alphabets import FIRST_NATIVE, LETTERS
from shabdseema.hindi.syllables import possible_word_edges
from shabdseema.pipeline.confidence import add_confidences, task_name
from shabdseema.pipeline.findings import Findings, Weighed
from shabdseema.pipeline.hints import Hints
from shabdseema.pipeline.knowledge import Knowledge
from shabdseema.pipeline.matching import Matcher
from shabdseema.pipeline.tuning import CLEAN_LEVELS, Regime
from shabdseema.text.symbols import Lines, Symbols

_SPACED_SHARE = 0.1
"""A recogniser that writes word spaces writes at least so many words for each symbol."""


@dataclass(frozen=True, slots=True)
class Analyser:
    """`repair` is for `correct`. `detailed` asks for all that a Word holds, not the text alone."""

    knowledge: Knowledge
    repair: bool
    detailed: bool

    @property
    def method(self) -> str:
        return "lexical" if self.repair else self.knowledge.options.method

    def analyse(self, symbols: Symbols, hints: Hints) -> Findings:
        codes, lines = symbols.alphabet.fold.take(symbols.codes), symbols.lines()
        levels = self.levels(symbols, codes, lines, hints)
        regimes = self._regimes(symbols, lines, levels)
        if len(regimes) == 1:
            return self._decide(symbols, hints, lines.spread(levels), regimes[0][0])
        findings = Findings.empty(len(symbols))
        for regime, its_lines in regimes:
            chosen = lines.spread(its_lines)
            its_levels = lines.spread(levels)[chosen]
            findings.put(chosen, self._decide(symbols[chosen], hints[chosen], its_levels, regime))
        return findings

    def levels(self, symbols: Symbols, codes: Codes, lines: Lines, hints: Hints) -> Floats:
        """The error level of each line."""
        given = self.knowledge.options.error_level
        if given is not None:
            return np.full(len(lines.firsts), given, np.float32)
        if self.method != "lexical" and symbols.alphabet is LETTERS:
            # Gauging would halve the speed of the method that is chosen for its speed.
            return np.zeros(len(lines.firsts), np.float32)
        levels = self.knowledge.model.gauge(symbols.alphabet).level(codes, lines)
        if len(hints.rivals):
            doubts = np.nan_to_num(1 - hints.reliabilities)
            levels = np.maximum(levels, np.minimum(lines.sum(doubts) / lines.lengths, 0.5))
        return levels.astype(np.float32)

    def _regimes(
        self, symbols: Symbols, lines: Lines, levels: Floats
    ) -> list[tuple[Regime, Bools]]:
        """Each regime that suits some of the lines, and which those are."""
        clean = levels < CLEAN_LEVELS[symbols.alphabet.name]
        kinds = {"clean": clean, "noisy": ~clean}
        if symbols.alphabet is LETTERS:
            profile = self.knowledge.options.profile
            spaced = lines.sum(symbols.spaced) + 1 >= _SPACED_SHARE * lines.lengths
            noisy = ~clean & ~spaced if profile is None else np.full_like(clean, profile != "ctc")
            revised = spaced & ~noisy & self.repair
            kinds = {"clean": ~noisy & ~revised, "noisy": noisy, "spaced": revised}
        return [
            (self.knowledge.regimes[f"{symbols.alphabet.name}-{kind}"], its_lines)
            for kind, its_lines in kinds.items()
            if its_lines.any()
        ]

    def _decide(self, symbols: Symbols, hints: Hints, levels: Floats, regime: Regime) -> Findings:
        weighed, findings = self.weigh(symbols, hints, levels, regime)
        if self.method == "lexical":
            Matcher(self.knowledge, regime, weighed, findings, self.repair).match(self.detailed)
        else:
            self._decide_each_gap(weighed, findings)
        if self.detailed and not regime.revised:
            task = task_name(symbols.alphabet, self.method, self.repair)
            weights = self.knowledge.model.confidence_weights()[task]
            add_confidences(findings, symbols, weighed.open, weights)
        return findings

    def _decide_each_gap(self, weighed: Weighed, findings: Findings) -> None:
        symbols = weighed.symbols
        if self.method == "fast":
            chosen = weighed.odds > 0
        else:
            spotted = self.knowledge.spotter(symbols.alphabet).boundaries(symbols.codes)
            chosen = spotted | symbols.spaced
        findings.boundaries = findings.cuts = weighed.fixed | (weighed.open & chosen)
        if self.detailed:
            np.copyto(findings.words, symbols.codes, where=symbols.codes < FIRST_NATIVE)
            lexicon = self.knowledge.lexicon(symbols.alphabet)
            look_up(lexicon, weighed.codes, findings.boundaries, findings.words)

    def weigh(
        self, symbols: Symbols, hints: Hints, levels: Floats, regime: Regime
    ) -> tuple[Weighed, Findings]:
        """The sum of the evidence, and findings that hold each source's share and no word yet."""
        knowledge, alphabet, tuning = self.knowledge, symbols.alphabet, regime.tuning
        codes = alphabet.fold.take(symbols.codes)
        fixed = fixed_gaps(symbols.codes)
        open_ = open_gaps(symbols, fixed)
        if knowledge.options.syllable_edges:
            open_ &= possible_word_edges(symbols.codes, alphabet) | symbols.spaced

        findings = Findings.empty(len(symbols))
        findings.levels = levels
        findings.scorer = knowledge.model.scorer(regime.scorer).odds(codes)
        if knowledge.options.words:
            knowledge.user_words(alphabet).protect(codes, findings.scorer, fixed | open_)
        if symbols.spaced.any():
            findings.space = space_evidence(
                symbols, findings.scorer, open_, tuning.space_odds, tuning.join_odds
            )
        odds = findings.scorer + findings.space + hints.prosody
        if self.method == "lexical" or (self.method == "clues" and self.detailed):
            findings.clues = knowledge.spotter(alphabet).evidence(symbols.codes)
            odds += np.float32(tuning.clue_weight) * findings.clues
        return Weighed(symbols, hints, codes, fixed | hints.seams, open_, odds), findings
