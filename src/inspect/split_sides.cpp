#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "inspect/sides.hpp"

namespace lightkiln {
namespace {

constexpr std::array all_sides{LitSides::front, LitSides::back, LitSides::both, LitSides::front_of_twin};

/// Instances that are cut differently no longer share a mesh. Past this many ways, all get every side that any needs.
constexpr std::size_t max_ways_to_cut = 4;

using Choice = std::vector<LitSides>;

Choice all_needs(const std::map<Choice, std::vector<std::uint32_t>>& ways) {
  Choice merged = ways.begin()->first;
  for (const auto& way : ways) {
    for (std::size_t t = 0; t < merged.size(); ++t) {
      const LitSides own = way.first[t];
      if (own == merged[t]) continue;
      const auto needs_back = [](LitSides sides) { return sides == LitSides::back || sides == LitSides::both; };
      merged[t] = needs_back(own) || needs_back(merged[t]) ? LitSides::both : LitSides::front_of_twin;
    }
  }
  return merged;
}

/// A triangle without area goes with the first that has some, so that no part is made of such alone.
void adopt_flat_triangles(const Mesh& mesh, Choice& choice) {
  const auto is_flat = [&](std::size_t t) {
    return doubled_area_vector(mesh.positions, mesh.triangles[t]) == dvec3(0);
  };
  std::size_t first = 0;
  while (first + 1 < choice.size() && is_flat(first)) ++first;
  for (std::size_t t = 0; t < choice.size(); ++t) {
    if (is_flat(t)) choice[t] = choice[first];
  }
}

/// A mesh with those triangles that have `sides`, or `no_index`. It keeps all vertices, as the document numbers them.
std::uint32_t mesh_part(Scene& scene, std::uint32_t mesh, const Choice& choice, LitSides sides) {
  const auto count = std::ranges::count(choice, sides);
  if (count == 0) return no_index;
  if (count == std::ssize(choice)) return mesh;
  Mesh part = scene.meshes[mesh];
  part.triangles.clear();
  for (std::size_t t = 0; t < choice.size(); ++t) {
    if (choice[t] == sides) part.triangles.push_back(scene.meshes[mesh].triangles[t]);
  }
  scene.meshes.push_back(std::move(part));
  return static_cast<std::uint32_t>(scene.meshes.size() - 1);
}

class Splitter {
 public:
  explicit Splitter(Scene& scene) : scene_(scene) {}

  void split(std::uint32_t mesh, Choice choice, const std::vector<std::uint32_t>& instances) {
    adopt_flat_triangles(scene_.meshes[mesh], choice);
    bool is_first = true;
    for (const LitSides sides : all_sides) {
      const std::uint32_t part = mesh_part(scene_, mesh, choice, sides);
      if (part == no_index) continue;
      for (const std::uint32_t whole : instances) {
        Instance instance = scene_.instances[whole];
        instance.mesh = part;
        instance.back = sides == LitSides::back;
        instance.single_sided = sides == LitSides::both || sides == LitSides::front_of_twin;
        if (instance.sides == Sides::automatic) guessed_[sides].push_back(whole);
        if (is_first) scene_.instances[whole] = instance;
        if (!is_first) add_part(whole, instance);
        instance.back = true;
        if (sides == LitSides::both) add_part(whole, instance);
      }
      is_first = false;
    }
  }

  void finish(Findings& findings) {
    for (ProxyRequest& proxy : scene_.proxies) {
      for (const std::uint32_t whole : std::vector(proxy.instances))
        std::ranges::copy(further_parts_[whole], std::back_inserter(proxy.instances));
    }
    const auto tell = [&](LitSides sides, std::string_view what) {
      if (guessed_[sides].empty()) return;
      std::ranges::sort(guessed_[sides]);
      findings.notes.push_back(fmt::format(R"({}: {}; "sides": "front" on a node, or --sides front, leaves them be)",
                                           what, list_names(scene_, guessed_[sides])));
    };
    tell(LitSides::back, "double-sided faces that can be seen only from behind are turned round");
    tell(LitSides::both, "double-sided faces that can be seen from both sides get a lightmap for each");
    tell(LitSides::front_of_twin, "double-sided faces that lie back to back become single-sided");
  }

 private:
  void add_part(std::uint32_t whole, const Instance& part) {
    further_parts_[whole].push_back(static_cast<std::uint32_t>(scene_.instances.size()));
    scene_.instances.push_back(part);
  }

  Scene& scene_;
  std::map<LitSides, std::vector<std::uint32_t>> guessed_;
  std::map<std::uint32_t, std::vector<std::uint32_t>> further_parts_;
};

}  // namespace

void split_by_sides(Scene& scene, SideChoices choices, Findings& findings) {
  std::map<std::uint32_t, std::map<Choice, std::vector<std::uint32_t>>> ways_by_mesh;
  for (std::uint32_t i = 0; i < choices.size(); ++i) {
    const Instance& instance = scene.instances[i];
    if (instance.sides == Sides::both && instance.is_lightmapped() && scene.material_of(instance).double_sided)
      choices[i].assign(scene.meshes[instance.mesh].triangles.size(), LitSides::both);
    if (!choices[i].empty()) ways_by_mesh[instance.mesh][std::move(choices[i])].push_back(i);
  }
  Splitter splitter(scene);
  for (const auto& [mesh, ways] : ways_by_mesh) {
    std::vector<std::uint32_t> all;
    for (const auto& [choice, instances] : ways) {
      if (ways.size() <= max_ways_to_cut) splitter.split(mesh, choice, instances);
      all.insert(all.end(), instances.begin(), instances.end());
    }
    if (ways.size() > max_ways_to_cut) splitter.split(mesh, all_needs(ways), all);
  }
  splitter.finish(findings);
}

}  // namespace lightkiln
