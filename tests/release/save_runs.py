"""Save a run of each kind, with its study, as the migropt that Python imports writes them.

`python tests/release/save_runs.py FOLDER [KIND ...]`. The output for a released commit is kept
in tests/formats/, without the CSV copies, which `load` does not read.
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
    "what-ifs": (
        'command = "target"\ncountry = "italy"\nhold = "labour-force"\nyears = 20\nwhat_if = true'
    ),
    "shock": (
        'command = "compare"\ncountry = "korea"\nyears = 20\nhold = "population"\n'
        'planners = ["myopic"]\nshock = "2035:tfr=0.6"\nlookahead = 0'
    ),
    "paths": 'command = "compare"\ncountry = "uk"\npeople_paths = ["340k", "0"]\nuntil = 2040',
    "implied": (
        'command = "sweep"\ncountry = "italy"\nyears = 20\nvary = "w-old=0:3:4"\n'
        'implied_by = "500k"'
    ),
}


def main(folder, kinds):
    for kind in kinds or STUDIES:
        study = folder / f"{kind}.toml"
        study.parent.mkdir(parents=True, exist_ok=True)
        study.write_text(f"format_version = 1\n{STUDIES[kind]}\n")
        migropt.run(study).save(folder / kind)
    if not kinds:
        save_those_without_a_study(folder)
    for copy in folder.rglob("*.csv"):
        copy.unlink()


def save_those_without_a_study(folder):
    migropt.reproduce("ds2015", 1).save(folder / "reproduce")
    migropt.show_data("japan").save(folder / "data")
    exported = migropt.export_data("italy", folder / "exported")
    migropt.check_data(exported / "population.csv", "population").save(folder / "check")
    shutil.rmtree(exported)


if __name__ == "__main__":
    main(Path(sys.argv[1]), sys.argv[2:])
