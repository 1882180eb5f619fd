// clang-format off
// Every buffer that a kernel can reach: (binding, element, name). The includer defines the macros.
// INPUT is written by the host, OUTPUT by kernels too, and SCRATCH lives for one batch of work.
// TEXELS is an input read with texelFetch, which takes the texture cache on a GPU and whole rows on a software device.

INPUT(0, SceneConstants, constants)
INPUT(1, vec4, positions)
INPUT(2, Triangle, triangles)
INPUT(3, ExtraRow, triangle_extras)
INPUT(4, MaterialData, materials)
INPUT(5, TextureData, textures)
INPUT(6, uint, texels)
INPUT(7, float, srgb_to_linear)
INPUT(8, LightData, lights)
INPUT(9, LightNode, light_nodes)
INPUT(10, vec4, sky_pixels)
INPUT(11, float, sky_cdf)
TEXELS(12, uvec4, bvh_nodes)
TEXELS(13, uvec4, bvh_triangles)

INPUT(14, CacheTriangle, cache_triangles)
INPUT(15, uvec2, cache_cells)  // A pixel's cell, and a bit for each of its 4 x 4 squares that the cell stands for.
INPUT(16, vec4, cache_light)  // w holds the root of the albedo, as a whole number of three bytes.

INPUT(17, uint, hilbert_curve)
INPUT(18, Point, points)
INPUT(19, Job, jobs)
INPUT(20, uint, row_jobs)
INPUT(21, GuideSources, guide_sources)
OUTPUT(22, vec2, guide_moments)
OUTPUT(23, vec2, guide_pooled)
OUTPUT(24, float, guide_density)
OUTPUT(25, float, guide_cdf)
OUTPUT(26, Estimate, estimates)

SCRATCH(27, Queues, queues)
SCRATCH(28, Ray, rays)
SCRATCH(29, Path, paths)
SCRATCH(30, Hit, hits)
SCRATCH(31, Ray, shadow_rays)
SCRATCH(32, vec4, shadow_light)  // w is the light's bulb_radius.
SCRATCH(33, vec4, results)

INPUT(34, Ray, survey_rays)
OUTPUT(35, Hit, survey_hits)
INPUT(36, RasterJob, raster_jobs)
OUTPUT(37, uint, coverage)
INPUT(38, FilterGuide, filter_guides)
OUTPUT(39, uvec4, filter_links)
OUTPUT(40, vec4, filter_light)

INPUT(41, float, light_profiles)
SCRATCH(42, vec4, directions)
OUTPUT(43, vec4, moments)
INPUT(44, EmitterCell, emitter_cells)
INPUT(45, uint, twins)  // For each triangle, none, or its twin << 2 | the twin's corner that is its own first.
INPUT(46, InstanceData, instances)
INPUT(47, uvec4, placed_pieces)  // For ray queries, as is the next: see backend/vulkan/pieces.hpp.
INPUT(48, uint, piece_triangles)
