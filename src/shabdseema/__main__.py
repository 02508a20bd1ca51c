"""`python -m shabdseema`"""

from shabdseema.cli import main

main(prog_name="shabdseema")
