# Sourced by the other scripts. `prepare [EXTRAS]` makes or updates .venv, and sets $root and $bin.
# PYTHON chooses the interpreter, and SEALEGS_VENV the environment's place.
root=$(cd "$(dirname "$0")/.." && pwd)
venv=${SEALEGS_VENV:-$root/.venv}
bin=$venv/bin

find_python() {
    for candidate in ${PYTHON:+"$PYTHON"} python3 python python3.13 python3.12 python3.11; do
        if "$candidate" -c 'import sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null; then
            echo "$candidate"
            return
        fi
        [ "$candidate" != "${PYTHON:-}" ] || break
    done
    echo "error: Sealegs needs Python 3.11 or newer; set PYTHON to one" >&2
    return 2
}

prepare() {
    stamp=$venv/installed${1:+-$1}
    wanted="$root $(cksum <"$root/pyproject.toml")"
    [ "$(cat "$stamp" 2>/dev/null)" != "$wanted" ] || return 0
    if ! "$bin/python" -m pip --version >/dev/null 2>&1; then
        python=$(find_python) || exit 2
        "$python" -m venv "$venv" >&2
    fi
    echo "Installing Sealegs into $venv; this takes a minute or two." >&2
    "$bin/python" -m pip install --quiet --disable-pip-version-check --editable "$root${1:+[$1]}" >&2
    echo "$wanted" | tee "$venv/installed" >"$stamp"
}
