// The atlas: where on which page each lightmapped instance lies.
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "atlas/scout.hpp"
#include "core/image.hpp"
#include "core/math.hpp"
#include "lightkiln/observer.hpp"
#include "scene/scene.hpp"

namespace lightkiln {

/// A vertex on the edge between two earlier ones.
struct AddedVertex {
  std::array<std::uint32_t, 2> ends{};
  float share = 0.5F;  ///< Of the way from the first to the second.

  /// A midpoint is the same from either end, and any other keeps a value that both ends have.
  template <class Value>
  [[nodiscard]] Value between(const Value& first, const Value& second) const {
    return share == 0.5F ? (first + second) * 0.5F : first + (second - first) * share;
  }
};

/// A mesh cut into charts. It covers the same surface as its source, with the same winding.
struct ChartedMesh {
  /// Where charts are cut across triangles. They are numbered on from the source's last vertex.
  std::vector<AddedVertex> added;
  /// For each vertex, the source's or added vertex that it copies. A vertex belongs to one chart.
  std::vector<std::uint32_t> source_vertex;
  std::vector<uvec3> triangles;
  /// For each triangle, counted within this mesh; `no_index` for a triangle without area.
  std::vector<std::uint32_t> chart;
  std::uint32_t chart_count = 0;

  /// A vertex attribute of the source, for this mesh's vertices. An empty attribute stays empty.
  template <class Value>
  [[nodiscard]] std::vector<Value> carry(const std::vector<Value>& attribute) const {
    if (attribute.empty()) return {};
    std::vector<Value> more;
    const auto value = [&](std::uint32_t i) {
      return i < attribute.size() ? attribute[i] : more[i - attribute.size()];
    };
    for (const AddedVertex& it : added) more.push_back(it.between(value(it.ends[0]), value(it.ends[1])));
    std::vector<Value> result;
    result.reserve(source_vertex.size());
    for (const std::uint32_t source : source_vertex) result.push_back(value(source));
    return result;
  }

  static void members(auto& self, auto& visit) {
    visit(self.added, self.source_vertex, self.triangles, self.chart, self.chart_count);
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

/// How an atlas stands to its budget.
enum class BudgetFit : std::uint32_t {
  ample,  ///< More texels would not show, or the density was given.
  full,
  over,  ///< The charts are too many to fit at any density.
};

struct Atlas {
  float texels_per_meter = 0;  ///< Half of the texels are at least so dense, before their nodes' density scales.
  vec2 density_range{0};       ///< The least and the most of any chart.
  BudgetFit fit = BudgetFit::ample;
  /// For each texel, the one chart whose filtered samples can read it, or `no_index`.
  std::vector<Image<std::uint32_t>> pages;
  std::vector<Chart> charts;  ///< After an update, some may belong to no placement.
  std::vector<ChartedMesh> meshes;
  std::vector<Placement> placements;  ///< One for each static instance that has any area, in the scene's order.

  [[nodiscard]] std::uint32_t chart_count(const Placement& placement) const {
    return meshes[placement.charted_mesh].chart_count;
  }
  /// Of all pages, as a budget counts them.
  [[nodiscard]] double pixel_count() const {
    double count = 0;
    for (const Image<std::uint32_t>& page : pages) count += static_cast<double>(page.pixels.size());
    return count;
  }

  static void members(auto& self, auto& visit) {
    visit(self.texels_per_meter, self.density_range, self.fit, self.pages, self.charts, self.meshes, self.placements);
  }
};

/// What block-compressed formats and texture arrays need of an atlas.
struct BlockLayout {
  int block = 1;  ///< No square of this many texels, on a grid, holds two charts.
  /// PVRTC blends neighbouring blocks, and takes only square pages whose side is a power of two.
  bool for_pvrtc = false;
  /// All pages have one size, and a node that fits a page lies on one.
  bool as_array = false;

  static void members(auto& self, auto& visit) { visit(self.block, self.for_pvrtc, self.as_array); }
};

struct AtlasOptions {
  std::optional<float> texels_per_meter;  ///< Empty: what the light needs, within the budget.
  int max_page_size = 1024;
  Filter filter = Filter::bilinear;
  int mip_levels = 0;
  /// At a given density it moves charts, and does not change their texels.
  BlockLayout blocks;
  std::optional<double> budget;  ///< The pixels of all pages; empty is one page.

  static void members(auto& self, auto& visit) {
    visit(self.texels_per_meter, self.max_page_size, self.filter, self.mip_levels, self.blocks, self.budget);
  }
};

/// Gives every static instance a place of its own. Throws Failure::input, before allocating it, for an atlas past
/// the limit on texels; the message leaves the file's name to the caller.
/// `weights`, if given, multiplies the density of each instance; 0 leaves one out.
Atlas build_atlas(const Scene& scene, const AtlasOptions& options, Observer& observer, const Scout& scout = {},
                  std::span<const float> weights = {});

}  // namespace lightkiln
