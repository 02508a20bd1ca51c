"""Print the figures of docs/prosody.md: OMP_NUM_THREADS=1 python benchmarks/prosody.py DATA"""

import argparse
from pathlib import Path

from prosody_detectors import accuracy, cost
from prosody_fusion import fusion
from prosody_unseen import unseen

SECTIONS = {"detectors": accuracy, "fusion": fusion, "unseen": unseen, "cost": cost}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the folder that holds speech/hindi-dev")
    parser.add_argument("--only", choices=SECTIONS)
    arguments = parser.parse_args()
    for name, section in SECTIONS.items():
        if arguments.only in (None, name):
            section(arguments.data / "speech")
