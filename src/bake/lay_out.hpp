// From the settings and the scene to its atlas.
#pragma once

#include "bake/light_scene.hpp"

namespace lightkiln {

/// The blocks that the settings' formats need kept apart.
BlockLayout block_layout(const Settings& settings);

/// Those of the atlas that is written.
AtlasOptions written_atlas_options(const Scene& scene, const Settings& settings);

/// Of all that the atlas which light is traced in depends on.
Key atlas_key(const BakeContext& context, const Scene& scene, const Settings& settings);

/// The atlas that light is traced in. At a given density it ignores the formats, so that new ones need no tracing.
Atlas lay_out(const BakeContext& context, const Scene& scene, const Settings& settings);

/// Moves the charts of such an atlas and their light apart, so that no two share a block.
void align_to_blocks(const BakeContext& context, const Scene& scene, const Settings& settings, LitScene& lit);

}  // namespace lightkiln
