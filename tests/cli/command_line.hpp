#pragma once

#include <gmock/gmock.h>
#include <sys/wait.h>

#include "support/gltf_builder.hpp"

namespace lightkiln::test {

using testing::AllOf;
using testing::HasSubstr;

class CommandLine : public testing::Test {
 protected:
  CommandLine() {
    GltfBuilder scene;
    scene.add(ground());
    scene.save(folder.path());
  }

  /// Runs in the test's folder, and returns the exit status.
  int run(const std::string& arguments, const std::string& environment = "") {
    const std::string command =
        "cd '" + folder.path().string() + "' && " + environment + " '" LIGHTKILN_BINARY "' " + arguments;
    const int status = std::system((command + " >stdout 2>stderr").c_str());
    return WIFEXITED(status) ? WEXITSTATUS(status) : -1;
  }

  [[nodiscard]] std::string text(const std::string& name) const { return file_text(folder.path() / name); }
  [[nodiscard]] Json manifest(const std::string& bake = "out") const {
    return Json::parse(text(bake + "/manifest.json"));
  }

  /// What each file of a bake holds, but for the manifest.
  [[nodiscard]] std::map<std::string, std::size_t> contents(const std::string& bake = "out") const {
    std::map<std::string, std::size_t> hashes;
    for (const auto& entry : std::filesystem::directory_iterator(folder.path() / bake)) {
      if (entry.is_regular_file() && entry.path().filename() != "manifest.json")
        hashes[entry.path().filename()] = std::hash<std::string>()(file_text(entry.path()));
    }
    return hashes;
  }

  TempFolder folder;
};

}  // namespace lightkiln::test
