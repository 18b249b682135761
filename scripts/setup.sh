#!/bin/sh
# Installs what the build needs and the machine lacks, and says so. Changes nothing otherwise.
#
# HiGHS, the LP solver, is compiled from source: that takes a C++ compiler and cmake, and its Rust
# bindings take libclang. The tests ask for more, with the argument `python` or `browser`.
set -eu

purpose=${1:-build}

has() { command -v "$1" >/dev/null 2>&1; }

has_libclang() {
    [ -n "${LIBCLANG_PATH:-}" ] && return 0
    for file in /usr/lib/llvm*/lib/libclang.so* /usr/lib*/libclang.so* /usr/local/lib/libclang.so* \
        /Library/Developer/CommandLineTools/usr/lib/libclang.dylib \
        /Applications/Xcode.app/Contents/Developer/Toolchains/*/usr/lib/libclang.dylib; do
        [ -e "$file" ] && return 0
    done
    return 1
}

fail() {
    echo "setup: $*" >&2
    exit 1
}

as_root() {
    if [ "$(id -u)" -eq 0 ]; then
        "$@"
    elif has sudo; then
        sudo "$@"
    else
        fail "this needs root, and there is no sudo. Run as root: $*"
    fi
}

has_browser() { [ -n "${CHROMIUM:-}" ] || has chromium || has chromium-browser || has google-chrome; }

# The packages to install, given this system's names for the compiler, libclang and Python.
packages() {
    has c++ || printf '%s ' "$1"
    has cmake || printf 'cmake '
    has_libclang || printf '%s ' "$2"
    case $purpose in
    python) python3 -c 'import ensurepip' 2>/dev/null || printf '%s ' "$3" ;;
    browser) has_browser || printf 'chromium ' ;;
    esac
}

has cargo || fail "Rust is missing. Install it from https://rustup.rs, then run make again."

missing=$(packages "a C++ compiler" libclang "Python with venv")
if [ -n "$missing" ]; then
    echo "setup: installing what is missing: $missing"
    # shellcheck disable=SC2046 # each package is a word of its own
    if has apt-get; then
        as_root apt-get update -qq
        as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends \
            $(packages g++ libclang-dev python3-venv)
    elif has dnf; then
        as_root dnf install -y $(packages gcc-c++ clang-devel python3)
    elif has pacman; then
        as_root pacman -S --needed --noconfirm $(packages gcc clang python)
    elif has brew && [ "$missing" = "cmake " ]; then
        brew install cmake
    else
        fail "no known package manager can do that here. Install them, then run make again."
    fi
fi

if has rustup && ! { cargo fmt --version && cargo clippy --version; } >/dev/null 2>&1; then
    echo "setup: installing rustfmt and clippy"
    rustup component add rustfmt clippy || echo "setup: going on; only make test needs them" >&2
fi

[ -d "${CARGO_TARGET_DIR:-target}/release" ] ||
    echo "setup: the first build compiles HiGHS, and takes 6 to 7 minutes on two cores"
