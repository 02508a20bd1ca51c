"""A help page with the options under headings, common ones first, and examples at its end."""

import textwrap

import click

_HEADINGS = {
    "Common options": "output readable words recording method jobs help",
    "What is written": "punctuate digits to speakers output-format line-length",
    "Checking the result": "changes mark-doubtful mark-unknown n-best explain",
    "Reading the input": "input-format field column tier encoding keep-going",
    "Phones and CTC posteriors": "notation phone-table symbols vocab blank frame-seconds",
    "Choosing the words": "caution keep-loops rescore model audio boundaries error-level profile",
    "Clues and syllables": "clues clue-classes verify syllable-edges",
}


class GroupedCommand(click.Command):
    """Its epilog is its examples, whose lines are kept as they are."""

    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        rows = {
            flag.lstrip("-"): option.get_help_record(ctx)
            for option in self.get_params(ctx)
            for flag in option.opts
        }
        for heading, names in _HEADINGS.items():
            with formatter.section(heading):
                formatter.write_dl([row for name in names.split() if (row := rows.get(name))], 24)

    def format_epilog(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        with formatter.section("Examples"):
            formatter.write(textwrap.indent(self.epilog or "", " " * formatter.current_indent))
