#pragma once

#include <gmock/gmock.h>

#include <glm/gtc/matrix_transform.hpp>

#include "inspect/inspect.hpp"
#include "scene/measure.hpp"
#include "support/scenes.hpp"

namespace lightkiln::test {

using testing::AllOf;
using testing::Contains;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;
using testing::Not;

inline const Material grey = matte(vec3(0.6F));
inline const Material sheet = two_sided(grey);

/// Builds a scene, and inspects it in one of several poses: as it is, turned, mirrored, and far from the origin.
class Posed : public testing::TestWithParam<int> {
 protected:
  Instance& put(const std::string& name, const Soup& soup, const Material& material = grey) {
    add(scene, soup, material);
    scene.instances.back().name = name;
    return scene.instances.back();
  }

  /// Leaves `scene` as it is, so that a test can change it and inspect again.
  void inspect(double scale = 1) {
    dmat4 pose = glm::translate(dmat4(1.0), dvec3(GetParam() == 3 ? 30'000 : 0));
    pose = glm::rotate(pose, 0.9 * GetParam(), normalize(dvec3(1, 2, 3 - GetParam())));
    result = scene;
    transform(result, glm::scale(pose, dvec3(GetParam() == 2 ? -scale : scale, scale, scale)));
    const Findings findings = inspect_scene(result, settings).findings;
    notes = findings.notes;
    warnings = findings.warnings;
  }

  /// The first instance of that name, once inspected.
  [[nodiscard]] const Instance& found(const std::string& name) const {
    return *std::ranges::find(result.instances, name, &Instance::name);
  }

  Scene scene;
  Settings settings{.sky = std::array<float, 3>{}};
  Scene result;
  std::vector<std::string> notes;
  std::vector<std::string> warnings;
};

inline const auto all_poses = testing::Range(0, 4);

}  // namespace lightkiln::test
