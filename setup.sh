#!/bin/sh
# Builds rotlinks and installs it in a virtual environment.
#
#     ./setup.sh        the package and its command
#     ./setup.sh dev    also the tools for testing, and edits to the Python code take effect at once
#
# It installs the library versions in constraints.txt, with which the tests are known to pass.
# PYTHON names the interpreter (python3), and VENV the environment's folder (.venv).
set -eu
cd "$(dirname "$0")"
python=${PYTHON:-python3}
venv=${VENV:-.venv}

stop() {
    printf '%s\n' "$@" >&2
    exit 1
}

case ${1:-} in
    "") set -- . ;;
    dev) set -- --editable ".[dev]" ;;
    *) stop "Usage: ./setup.sh [dev]" ;;
esac

"$python" -c 'import sys; sys.exit(sys.version_info < (3, 10))' 2>/dev/null ||
    stop "rotlinks needs Python 3.10 or later. Install it, or name it: PYTHON=python3.12 ./setup.sh"

rust=$(sed -n 's/^rust-version = "\(.*\)"/\1/p' Cargo.toml)
get_rust="Install Rust $rust or later from https://rustup.rs, open a new terminal, and try again."
version=$(cargo --version 2>/dev/null) || stop "Rust is missing: cargo does not run." "$get_rust"
minor=$(echo "$version" | cut -d . -f 2)
[ "$minor" -ge "${rust#1.}" ] ||
    stop "Rust is too old: $version." "$get_rust If you have rustup, run: rustup update"
command -v cc >/dev/null ||
    stop "Rust needs a C linker, and cc is missing." \
        "On Debian or Ubuntu, run: sudo apt install build-essential"

if ! "$venv/bin/python" -m pip --version >/dev/null 2>&1; then
    if "$python" -c 'import ensurepip' 2>/dev/null; then
        "$python" -m venv "$venv"
    else
        # Debian and Ubuntu leave ensurepip out, but their own pip can stand in for it.
        "$python" -m venv --without-pip "$venv"
        "$python" -m pip --python "$venv/bin/python" install --quiet pip 2>/dev/null ||
            stop "$python cannot put pip in a virtual environment." \
                "On Debian or Ubuntu, run: sudo apt install python3-venv"
    fi
fi

echo "Building rotlinks into $venv. The first build takes a few minutes." >&2
"$venv/bin/python" -m pip install --quiet --constraint constraints.txt "$@"
