# shellcheck shell=bash
# What the scripts that make packages share. Source it.

# shellcheck source=scripts/common.sh
source "$(dirname "${BASH_SOURCE[0]}")/../scripts/common.sh"

# shellcheck disable=SC2034  # For the scripts that source this.
{
  version=$(sed -n 's/^project(lightkiln VERSION \([0-9.]*\) .*/\1/p' "$root/CMakeLists.txt")
  dist=$root/build/dist
}

# Builds the tool for a platform, with further CMake options, and installs it afresh into a folder that it names in
# `staged`. The folder is laid out as the checkout is, so that the README's commands and links work there.
stage_tool() {
  build_folder=$root/build/package/$1/build
  staged=$root/build/package/$1/lightkiln-$version-$1
  configure -DLIGHTKILN_{TESTS,BENCHMARKS}=OFF -DLIGHTKILN_DATA_DIR=. -DCMAKE_INSTALL_DOCDIR:STRING=. "${@:2}"
  build lightkiln
  rm -rf "$staged"
  cmake --install "$build_folder" --component tool --strip --prefix "$staged" >/dev/null
  mkdir "$staged/notices"
}

# Prints a library's notice: write_notice SOURCE_PACKAGE VERSION LICENCE_FILE
write_notice() {
  echo "$1, from version $2 of Debian's source package of that name (https://snapshot.debian.org/package/$1/)."
  echo
  cat "$3"
  # Debian only refers to the usual licences.
  local licence
  while read -r licence; do
    printf '\n==> %s <==\n\n' "$licence"
    cat "$licence"
  done < <(grep -oE '/usr/share/common-licenses/[A-Za-z0-9.-]*[A-Za-z0-9]' "$3" | sort -u)
}

# Writes the notice of an installed package into a folder, under its source's name: write_package_notice PACKAGE FOLDER
write_package_notice() {
  local source revision
  read -r source revision < <(dpkg-query -W -f '${source:Package} ${source:Version}\n' "$1")
  write_notice "$source" "$revision" "/usr/share/doc/${1%:*}/copyright" >"$2/$source.txt"
}
