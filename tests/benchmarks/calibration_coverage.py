"""How often do the 95% intervals hold the springs that the readings were made from?

python tests/benchmarks/calibration_coverage.py [TRIALS]
"""

import sys
import tempfile
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1]))

from support.models import example
from support.readings import coverage

EXPERIMENTS = {
    "clay, 4 of 7 stages, 5% of each reading": ("braced-excavation", 4, False),
    "clay, 4 of 7 stages, 5% of each peak": ("braced-excavation", 4, True),
    "layers, 3 of 4 stages, 5% of each reading": ("preloaded-pit", 3, False),
}

if __name__ == "__main__":
    seeds = range(int(sys.argv[1]) if sys.argv[1:] else 60)
    for title, (name, stages, of_peak) in EXPERIMENTS.items():
        with tempfile.TemporaryDirectory() as folder:
            found = coverage(example(name), stages, seeds, Path(folder), of_peak=of_peak)
        print(f"{title}: {len(found['front'])} trials")
        for factor, pairs in found.items():
            covered, determined = pairs.mean(axis=0)
            print(f"  {factor:15} covered {covered:4.0%}, determined {determined:4.0%}", flush=True)
