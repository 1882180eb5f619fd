// One libFuzzer binary for all the targets; scripts/fuzz runs it.
#include "fuzz/targets.hpp"

namespace {

using namespace lightkiln::test;

const FuzzTarget& chosen_target() {
  static const TempFolder folder;
  static const FuzzTarget target = [] {
    const char* name = std::getenv("LIGHTKILN_FUZZ_TARGET");
    const char* corpus = std::getenv("LIGHTKILN_FUZZ_CORPUS");
    if (name == nullptr || corpus == nullptr) throw std::runtime_error("run this through scripts/fuzz");
    FuzzTarget made = fuzz_target(name, folder);
    for (std::size_t i = 0; i < made.seeds.size(); ++i)
      std::ofstream(fmt::format("{}/seed-{}", corpus, i), std::ios::binary) << made.seeds[i];
    return made;
  }();
  return target;
}

}  // namespace

// NOLINTBEGIN(readability-identifier-naming): libFuzzer's names.
extern "C" int LLVMFuzzerInitialize(int* /*argc*/, char*** /*argv*/) {
  chosen_target();
  return 0;
}

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  try {
    chosen_target().parse({reinterpret_cast<const char*>(data), size});
  } catch (const lightkiln::Error& error) {
    if (error.failure() == lightkiln::Failure::bug) throw;
  }
  return 0;
}
// NOLINTEND(readability-identifier-naming)
