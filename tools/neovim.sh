#!/bin/sh
# Unpacks Debian's Neovim, and the libraries that this machine lacks for it, into a new directory. It needs no root.
set -eu
mkdir -p "$1/apt/lists/partial" "$1/apt/archives/partial"
cd "$1"
set -- -qq -o Debug::NoLocking=1 -o APT::Sandbox::User="$(id -un)" -o Acquire::Languages=none \
  -o Dir::State::Lists="$PWD/apt/lists" -o Dir::Cache="$PWD/apt" -o Dir::Cache::Archives="$PWD/apt/archives"
apt-get "$@" update
apt-get "$@" install --download-only --reinstall --no-install-recommends neovim neovim-runtime
for package in apt/archives/*.deb; do dpkg-deb --extract "$package" .; done
rm -r apt

cat >nvim <<'SCRIPT'
#!/bin/sh
usr="$(dirname "$0")/usr"
LD_LIBRARY_PATH="$(echo "$usr"/lib/*-linux-*)" VIMRUNTIME="$usr/share/nvim/runtime" exec "$usr/bin/nvim" "$@"
SCRIPT
chmod +x nvim
./nvim --version >/dev/null
