#!/bin/sh
# Make sure that a virtual environment has migropt. Usage: environment.sh FOLDER [EXTRA]
set -eu
venv=$1
extra=${2:-}
made="$venv/with-${extra:-core}"

suits() {  # a Python, and the highest minor version to accept
    "$1" -c "import sys, venv, ensurepip; sys.exit(not (3, 11) <= sys.version_info[:2] <= (3, $2))" 2>/dev/null
}

find_python() {
    # Ipopt comes ready-built for 3.11 to 3.13, so these go first.
    for newest in 13 99; do
        for python in ${PYTHON:-python3 python3.13 python3.12 python3.11 python python3.14 python3.15}; do
            suits "$python" "$newest" && echo "$python" && return
        done
    done
    found=$("${PYTHON:-python3}" --version 2>/dev/null) || found="no Python"
    echo "migropt needs Python 3.11 or later, with its module venv. This machine has $found." >&2
    echo "Install a newer one, or name it, as in: make demo PYTHON=/path/to/python3.12" >&2
    return 2
}

install() {
    "$venv/bin/python" -m pip install --quiet --disable-pip-version-check \
        --only-binary numpy,scipy,pandas,pyarrow "$@" --editable ".${extra:+[$extra]}"
}

if ! { suits "$venv/bin/python" 99 && "$venv/bin/python" -c "import pip" 2>/dev/null; }; then
    python=$(find_python)
    if [ -f "$venv/pyvenv.cfg" ]; then  # it is half made, or has another Python
        "$python" -m venv --clear "$venv"
    else
        "$python" -m venv "$venv"
    fi
fi

if [ ! -f "$made" ] || [ -n "$(find pyproject.toml constraints.txt -newer "$made")" ]; then
    echo "Setting up $venv. This takes a minute or two." >&2
    if ! install --constraint constraints.txt 2>"$venv/pinned.log"; then
        echo "The tested versions did not install (see $venv/pinned.log). Trying the newest." >&2
        install
    fi
    touch "$made"
fi
