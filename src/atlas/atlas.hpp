// The atlas: where on which page each lightmapped instance lies.
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "core/image.hpp"
#include "core/math.hpp"
#include "lightkiln/observer.hpp"
#include "scene/scene.hpp"

namespace lightkiln {

/// A mesh cut into charts. It covers the same surface as its source, with the same winding.
struct ChartedMesh {
  /// Vertices added to halve triangles too large for a page. Each lies midway between two earlier vertices, and they
  /// are numbered on from the source's last.
  std::vector<std::array<std::uint32_t, 2>> midpoints;
  /// For each vertex, the source vertex or midpoint that it copies. A vertex belongs to one chart.
  std::vector<std::uint32_t> source_vertex;
  std::vector<uvec3> triangles;
  /// For each triangle, counted within this mesh; `no_index` for a triangle without area.
  std::vector<std::uint32_t> chart;
  std::uint32_t chart_count = 0;

  /// A vertex attribute of the source, for this mesh's vertices. An empty attribute stays empty.
  template <class Value>
  [[nodiscard]] std::vector<Value> carry(const std::vector<Value>& attribute) const {
    if (attribute.empty()) return {};
    std::vector<Value> added;
    const auto value = [&](std::uint32_t i) {
      return i < attribute.size() ? attribute[i] : added[i - attribute.size()];
    };
    for (const auto& [a, b] : midpoints) added.push_back((value(a) + value(b)) * 0.5F);
    std::vector<Value> result;
    result.reserve(source_vertex.size());
    for (const std::uint32_t source : source_vertex) result.push_back(value(source));
    return result;
  }

  static void members(auto& self, auto& visit) {
    visit(self.midpoints, self.source_vertex, self.triangles, self.chart, self.chart_count);
  }
};

/// Where one instance lies in the atlas.
struct Placement {
  std::uint32_t instance = 0;      ///< In Scene::instances.
  std::uint32_t charted_mesh = 0;  ///< In Atlas::meshes.
  std::uint32_t first_chart = 0;   ///< The mesh's chart c is Atlas::charts[first_chart + c].
  std::vector<vec2> uv;            ///< For each charted vertex, from 0 to 1 across its chart's page.
  /// For engines that instance: uv = placements[uv_source].uv * scale + offset.
  std::uint32_t uv_source = 0;
  vec2 scale{1};
  vec2 offset{0};

  static void members(auto& self, auto& visit) {
    visit(self.instance, self.charted_mesh, self.first_chart, self.uv, self.uv_source, self.scale, self.offset);
  }
};

struct Chart {
  std::uint32_t page = 0;
  /// Takes a place in the chart's own texels, as (x, y, 1), to its page: whole steps and quarter turns.
  glm::mat3x2 to_page{1.F};
};

struct Atlas {
  float texels_per_meter = 0;
  /// For each texel, the one chart whose filtered samples can read it, or `no_index`.
  std::vector<Image<std::uint32_t>> pages;
  std::vector<Chart> charts;
  std::vector<ChartedMesh> meshes;
  std::vector<Placement> placements;  ///< One for each static instance that has any area, in the scene's order.

  static void members(auto& self, auto& visit) {
    visit(self.texels_per_meter, self.pages, self.charts, self.meshes, self.placements);
  }
};

/// What block-compressed formats need of an atlas.
struct BlockLayout {
  int block = 1;  ///< No square of this many texels, on a grid, holds two charts.
  /// PVRTC blends neighbouring blocks, and takes only square pages whose side is a power of two.
  bool for_pvrtc = false;

  static void members(auto& self, auto& visit) { visit(self.block, self.for_pvrtc); }
};

struct AtlasOptions {
  std::optional<float> texels_per_meter;  ///< Empty: what fills about one page.
  int max_page_size = 1024;
  Filter filter = Filter::bilinear;
  int mip_levels = 0;
  /// It moves charts, and changes neither their texels nor the density.
  BlockLayout blocks;

  static void members(auto& self, auto& visit) {
    visit(self.texels_per_meter, self.max_page_size, self.filter, self.mip_levels, self.blocks);
  }
};

/// Gives every static instance a place of its own. Throws Failure::input, before allocating it, for an atlas past
/// the limit on texels; the message leaves the file's name to the caller.
Atlas build_atlas(const Scene& scene, const AtlasOptions& options, Observer& observer);

}  // namespace lightkiln
