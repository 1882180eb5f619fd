// Decides which sides of double-sided faces get a lightmap, by which can be seen.
#pragma once

#include "inspect/air.hpp"
#include "inspect/findings.hpp"

namespace lightkiln {

enum class LitSides : std::uint8_t {
  front,  ///< Also where neither can be seen.
  back,
  both,
  /// The front, made single-sided, since the file has another face for its back.
  front_of_twin,
};

/// For each instance, those of each triangle of its mesh; empty if all are `front`.
using SideChoices = std::vector<std::vector<LitSides>>;

/// Whether its sides are left to be guessed.
bool has_sides_to_choose(const Scene& scene, const Instance& instance);

/// Fills in the choices of the instances of the level of detail `lod`, which `caster` and `air` are of.
void choose_lit_sides(const RayCaster& caster, const Air& air, int lod, SideChoices& choices);

/// Cuts the instances into parts that each have one lit side, and tells of them. Instances keep their indices, and
/// further parts go last.
void split_by_sides(Scene& scene, SideChoices choices, Findings& findings);

}  // namespace lightkiln
