#!/usr/bin/env bash
# Install the last commit outside the checkout, with no extras, from a wheel and from a git URL,
# and use certify, check, proof and plot in each installation. Needs git and a package index.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"
unset PYTHONPATH

fail() {
    echo "check_install: $1" >&2
    exit 1
}

# Usage: try_installation NAME REQUIREMENT
try_installation() (
    mkdir "$1" && cd "$1"
    "${PYTHON:-python3}" -m venv venv
    venv/bin/python -m pip install --quiet --disable-pip-version-check "$2"
    PATH="$PWD/venv/bin:$PATH"
    [[ $(python -c 'import verified_pep; print(verified_pep.__file__)') == */"$1"/venv/* ]] ||
        fail "$1: the package is not the installed one"
    python -m verified_pep --help >/dev/null

    # Three unit steps have the worst case 1/(4N + 2). A MAT-file is read by a script inside the package.
    python -c 'import scipy.io; scipy.io.savemat("steps.mat", {"h": [1.0, 1.0, 1.0]})'
    verified-pep certify schedule --steps steps.mat -o certificate.json
    [[ $(verified-pep check certificate.json --json) == *'"lower": "1/14", "upper": "1/14"'* ]] ||
        fail "$1: the certificate does not prove 1/14"
    verified-pep proof certificate.json -o proof.tex
    grep -qF '\end{document}' proof.tex || fail "$1: proof.tex is not a document"
    verified-pep plot certificate.json -o worst-case.png
    [[ $(head -c 4 worst-case.png | tail -c 3) == PNG ]] || fail "$1: worst-case.png is not an image"
    echo "$1: certify, check, proof and plot work"
)

# The build leaves files beside the source, so it gets a clone.
git clone --quiet "$root" source
"${PYTHON:-python3}" -m venv builder
builder/bin/python -m pip wheel --quiet --disable-pip-version-check --no-deps --wheel-dir dist ./source
try_installation wheel "$scratch"/dist/*.whl
try_installation git "git+file://$scratch/source"
