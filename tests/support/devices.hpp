#pragma once

#include <gtest/gtest.h>

#include <cstdlib>
#include <memory>
#include <string>

#include "backend/device.hpp"

namespace lightkiln::test {

inline constexpr const char* swiftshader_icd = "/usr/lib/chromium/vk_swiftshader_icd.json";

enum class Target { cpu, vulkan, swiftshader, ray_query };

inline std::string target_name(const testing::TestParamInfo<Target>& info) {
  return std::array{"Cpu", "Vulkan", "SwiftShader", "RayQuery"}[static_cast<int>(info.param)];
}

inline const auto all_targets = testing::Values(Target::cpu, Target::vulkan, Target::swiftshader, Target::ray_query);
inline const auto both_backends = testing::Values(Target::cpu, Target::vulkan);

/// Sets an environment variable while it lives.
class ScopedVariable {
 public:
  ScopedVariable(const char* name, const char* value) : name_(name) {
    if (const char* old = std::getenv(name)) old_ = old;
    if (value != nullptr) setenv(name, value, 1);
  }
  ScopedVariable(const ScopedVariable&) = delete;
  ScopedVariable& operator=(const ScopedVariable&) = delete;
  ~ScopedVariable() { old_ ? setenv(name_, old_->c_str(), 1) : unsetenv(name_); }

 private:
  const char* name_;
  std::optional<std::string> old_;
};

/// Runs a test on each target. Vulkan runs under the validation layer, and anything that it reports fails the test.
class OnDevice : public testing::TestWithParam<Target> {
 protected:
  void SetUp() override {
    if (GetParam() != Target::ray_query || driver() != nullptr) return;
    if (std::ranges::none_of(list_devices(), &DeviceInfo::ray_query)) {
      GTEST_SKIP() << "no device has ray queries; LIGHTKILN_RAY_QUERY_ICD can name a driver that does";
    }
  }

  [[nodiscard]] static std::unique_ptr<Device> open(DeviceOptions options = {}) {
    if (GetParam() == Target::cpu) {
      options.backend = Backend::cpu;
      return open_device(options);
    }
    const ScopedVariable icd("VK_ICD_FILENAMES", driver());
    options.backend = Backend::vulkan;
    options.tracer = GetParam() == Target::ray_query ? Tracer::ray_query : Tracer::bvh;
    options.on_validation_message = [](std::string_view message) { ADD_FAILURE() << message; };
    return open_device(options);
  }

  /// One for the whole test, since SwiftShader takes seconds to compile the passes for each.
  [[nodiscard]] Device& kept_device() {
    if (!kept_device_) kept_device_ = open();
    return *kept_device_;
  }

 private:
  static const char* driver() {
    if (GetParam() == Target::swiftshader) return swiftshader_icd;
    return GetParam() == Target::ray_query ? std::getenv("LIGHTKILN_RAY_QUERY_ICD") : nullptr;
  }

  std::unique_ptr<Device> kept_device_;
};

}  // namespace lightkiln::test
