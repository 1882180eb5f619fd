# shellcheck shell=bash
# What the scripts share: the package lists, and the steps to install and to build. Source it.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
build_folder=${LIGHTKILN_BUILD:-$root/build}

# shellcheck disable=SC2034  # Each script picks the lists that it needs.
{
  tool_packages=(cmake ninja-build pkg-config glslang-tools spirv-tools)
  # The same for every processor.
  header_packages=(libcli11-dev libglm-dev libvulkan-volk-dev nlohmann-json3-dev)
  library_packages=(
    libassimp-dev libastcenc-dev libcpp-httplib-dev libdeflate-dev libdraco-dev libembree-dev libfmt-dev
    libmeshoptimizer-dev libopenexr-dev libsquish-dev libstb-dev libtbb-dev libvulkan-dev libwebp-dev
    libxxhash-dev libzstd-dev zlib1g-dev
  )
  build_packages=(g++ "${tool_packages[@]}" "${header_packages[@]}" "${library_packages[@]}" mesa-vulkan-drivers)
  # Chromium brings SwiftShader, a second software Vulkan device.
  test_packages=(
    libgtest-dev libgmock-dev vulkan-validationlayers chromium openimageio-tools zstd openmpi-bin locales dpkg-dev file
    fish zsh groff-base
  )
  arm64_packages=(g++-aarch64-linux-gnu qemu-user)
  engine_packages=(chromium openimageio-tools python3)
  debian_root_packages=(mmdebstrap debian-archive-keyring)
  # In Debian sid.
  godot_packages=(godot ca-certificates mesa-vulkan-drivers libgl1-mesa-dri libglx-mesa0 xvfb xauth)
  # In Debian 13.
  windows_packages=(g++-mingw-w64-ucrt64 "${tool_packages[@]}" dpkg-dev zip)
  windows_header_packages=("${header_packages[@]}" libstb-dev libutfcpp-dev libvulkan-dev)
  wine_packages=(wine wine64 mesa-vulkan-drivers xvfb xauth unzip python3)
  lint_packages=(clang-format clang-tidy-22 shellcheck black flake8 mypy python3-numpy g++-mingw-w64-x86-64-posix)
  fuzz_packages=(clang libclang-rt-dev)
  accept_packages=(python3-numpy python3-openimageio)
  closed_form_groups=('light/*' 'material/*' 'geometry/*' 'artefact/*' 'volume/*' 'sides/*' 'content/*' 'texels/*')
  bench_packages=(python3-numpy python3-openimageio python3-matplotlib)
}

# Installs those of the named Debian packages that are missing.
install_packages() {
  if ! command -v dpkg-query >/dev/null; then
    echo "This is not Debian or Ubuntu, so install the like of these yourself: $*" >&2
    return
  fi
  local package missing=() as_root=()
  for package in "$@"; do
    [[ $(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null) == installed* ]] || missing+=("$package")
  done
  ((${#missing[@]})) || return 0
  echo "Installing ${missing[*]}" >&2
  ((EUID == 0)) || as_root=(sudo)
  "${as_root[@]}" apt-get update -qq >&2
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${missing[@]}" >&2
}

# Installs Node.js if there is none, and what package.json lists.
install_npm_packages() {
  command -v npm >/dev/null || install_packages npm
  [[ $root/node_modules/.installed -nt $root/package.json ]] && return
  (cd "$root" && npm install --no-package-lock --no-audit --no-fund >&2)
  touch "$root/node_modules/.installed"
}

# Configures the build folder with the given CMake options. A new one uses ccache if this machine has it.
configure() {
  if command -v ccache >/dev/null; then local -x CMAKE_CXX_COMPILER_LAUNCHER=ccache; fi
  cmake -S "$root" -B "$build_folder" -G Ninja --log-level=WARNING "$@" >&2
}

# Runs a command with its heap on huge pages, which saves compilers about a twelfth of their time.
on_huge_pages() {
  GLIBC_TUNABLES=glibc.malloc.hugetlb=1:glibc.malloc.top_pad=268435456 "$@"
}

# Builds the given targets.
build() {
  CCACHE_BASEDIR=$root CCACHE_DEPEND=1 on_huge_pages ninja -C "$build_folder" -j "$(nproc)" "$@" >&2
}
