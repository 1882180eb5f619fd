// Looks round a scene for the sake of its atlas.
#pragma once

#include <memory>

#include "atlas/scout.hpp"
#include "backend/device.hpp"
#include "scout/lit_faces.hpp"

namespace lightkiln {

class SceneScout final : public Scout {
 public:
  /// `scene` must outlive it.
  explicit SceneScout(const Scene& scene);

  /// Takes enough samples to spend so many texels by. The device is left with another scene.
  void sample_detail(Device& device, double texels, const Progress& progress);

  void find_walls(std::uint32_t instance, const SkimLine& line, std::vector<WallCrossing>& found) const override;
  [[nodiscard]] bool is_bound(std::uint32_t instance, std::uint32_t triangle) const override;

 private:
  const Scene& scene_;
  std::vector<std::unique_ptr<LitFaces>> levels_;  ///< Of detail.
};

}  // namespace lightkiln
