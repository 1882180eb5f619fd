// Draws a baked scene, and turns the result into a picture for a display.
#pragma once

#include "core/archive.hpp"
#include "encode/cube_map.hpp"
#include "render/baked_scene.hpp"
#include "scene/reflection_site.hpp"

namespace lightkiln {

/// Linear radiance.
Image<vec3> draw(BakedScene& baked, const RenderSettings& settings, Observer& observer);

/// The one that draw() takes if the settings name none.
Camera first_camera(BakedScene& baked);

/// Gives `take` what each site sees of the static scene, all round.
void draw_cube_maps(const BakedScene& baked, std::span<const ReflectionSite> sites, int side,
                    const std::function<void(CubeMap)>& take);

/// Exposed and tone mapped, but for the texel checker, whose colours are no light.
Bytes to_display_png(Image<vec3> radiance, const RenderSettings& settings);

}  // namespace lightkiln
