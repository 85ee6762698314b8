"""Save a run of each kind, with its study, as the migropt that Python imports writes them.

`python tests/release/save_runs.py FOLDER`. The output for a released commit is kept in
tests/formats/, without the CSV copies, which `load` does not read.
"""

import shutil
import sys
from pathlib import Path

import migropt

STUDIES = {
    "project": 'command = "project"\ncountry = "germany"\npeople = ["290k"]\nuntil = 2045',
    "target": (
        'command = "target"\ncountry = "japan"\nyears = 20\nshadow_prices = true\n'
        'hold = ["population>=120m", "population<=130m"]'
    ),
    "optimize": (
        'command = "optimize"\ncountry = "spain"\nyears = 20\nhorizon = 2\n'
        'choose_ages = "0-19,20-49"'
    ),
    "countries": 'command = "target"\ncountry = "japan,italy"\nhold = "working-age"\nyears = 20',
    "draws": 'command = "project"\ncountry = "japan"\nyears = 20\ndraws = 3',
    "confidence": (
        'command = "target"\ncountry = "poland"\nhold = "population"\nyears = 20\ndraws = 3\n'
        "confidence = 90"
    ),
    "sweep": (
        'command = "sweep"\ncountry = "japan"\nyears = 20\nhold = "population"\n'
        'vary = ["tfr=1.3,1.8", "population=90%,100%"]'
    ),
    "compare": 'command = "compare"\ncountry = "korea"\nyears = 20\nhorizons = [1, 2]',
    "replacement": 'command = "replacement"\ncountry = "japan"\nyears = 20',
    "generations": 'command = "generations"',
    "stationary": 'command = "stationary"\ncountry = "italy"',
}


def main(folder):
    for kind, text in STUDIES.items():
        study = folder / f"{kind}.toml"
        study.parent.mkdir(parents=True, exist_ok=True)
        study.write_text(f"format_version = 1\n{text}\n")
        migropt.run(study).save(folder / kind)
    migropt.reproduce("ds2015", 1).save(folder / "reproduce")
    migropt.show_data("japan").save(folder / "data")
    exported = migropt.export_data("italy", folder / "exported")
    migropt.check_data(exported / "population.csv", "population").save(folder / "check")
    shutil.rmtree(exported)
    for copy in folder.rglob("*.csv"):
        copy.unlink()


if __name__ == "__main__":
    main(Path(sys.argv[1]))
