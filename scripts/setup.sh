# Shared by ./speak, ./record and the scripts that run tests, from the root of the checkout.

# Installs those Debian packages that are missing. Elsewhere, or without the right to, it goes on:
# the starter voice needs no root, and a test whose tool is absent skips.
need_packages() {
  command -v dpkg-query >/dev/null || return 0
  local missing=() as_root=() package
  for package in "$@"; do
    [[ $(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null) == installed ]] ||
      missing+=("$package")
  done
  ((${#missing[@]})) || return 0
  ((EUID == 0)) || as_root=(sudo)
  echo "Installing ${missing[*]}" >&2
  { "${as_root[@]}" apt-get update -qq &&
    "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
      apt-get install -qq --no-install-recommends "${missing[@]}"; } >/dev/null ||
    echo "Could not install ${missing[*]}; going on without" >&2
}

make_venv() {
  if ! python3 -c 'import sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null; then
    echo "ttsselect needs python3 in version 3.11 or later; install that first" >&2
    return 1
  fi
  if ! python3 -c 'import ensurepip' 2>/dev/null; then
    make_venv_with_debians_pip && return 0
    need_packages python3-venv
  fi
  python3 -m venv .venv
}

# Debian's Python comes without pip. Its package can be downloaded and unpacked without root.
make_venv_with_debians_pip() (
  python=$PWD/.venv/bin/python
  python3 -m venv --without-pip .venv && scratch=$(mktemp -d) || return 1
  trap 'rm -r "$scratch"' EXIT
  cd "$scratch" && apt-get download python3-pip-whl && dpkg-deb --extract ./*.deb . || return 1
  wheel=$(echo usr/share/python-wheels/pip-*.whl)
  "$python" "$wheel/pip" install --no-index "$wheel"
) >/dev/null 2>&1

# Makes .venv and installs the project in it, with the named extra if there is one.
need_environment() {
  local extra=${1:-}
  local stamp=.venv/installed-${extra:-plain}
  [[ $stamp -nt setup.cfg ]] && return 0
  [[ -x .venv/bin/pip ]] || make_venv
  echo "Installing ttsselect into .venv" >&2
  .venv/bin/pip install --quiet --disable-pip-version-check --no-compile \
    --editable ".${extra:+[$extra]}" >&2
  # pip would byte-compile on one core, and the libraries' own tests too. Left to the first import,
  # it would never be done under PYTHONDONTWRITEBYTECODE. A module that fails is of no concern.
  .venv/bin/python -W ignore -m compileall -qq -j 0 -x '/tests?/' .venv/lib ttsselect || true
  touch "$stamp"
}
