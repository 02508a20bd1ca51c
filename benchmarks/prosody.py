"""Fill the prosody tables of docs/speech-measurements.md: python benchmarks/prosody.py DATA"""

import argparse
from pathlib import Path

from pages import DOCS, fill
from prosody_adapter import real_engines, simulated_errors
from prosody_detectors import accent_types, accuracy, cost

SECTIONS = {
    "detectors": accuracy,
    "accent-types": accent_types,
    "engines": real_engines,
    "simulated": simulated_errors,
    "cost": cost,
}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the folder that holds speech/ and engines/")
    parser.add_argument("--only", choices=SECTIONS, action="append")
    arguments = parser.parse_args()
    for name in arguments.only or SECTIONS:
        fill(DOCS / "speech-measurements.md", SECTIONS[name](arguments.data))
