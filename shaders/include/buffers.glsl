// clang-format off
// Every buffer that a pass can reach: (binding, element, name). The includer defines the macros.
// Passes only read an INPUT, and write an OUTPUT too. SCRATCH lives for one batch. FETCHED is an input read with
// texelFetch, which takes the texture cache on a GPU and whole rows on a software device.

// The scene.
INPUT(0, SceneConstants, constants)
INPUT(1, vec4, positions)
INPUT(2, Triangle, triangles)
INPUT(3, ExtraRow, triangle_extras)
INPUT(4, uint, twins)  // For each triangle, none, or its twin << 2 | the twin's corner that is its own first.
INPUT(5, InstanceData, instances)
INPUT(6, MaterialData, materials)
INPUT(7, TextureData, textures)
INPUT(8, uint, texture_words)
INPUT(9, float, srgb_to_linear)
INPUT(10, LightData, lights)
INPUT(11, LightNode, light_nodes)
INPUT(12, float, light_profiles)
INPUT(13, EmitterCell, emitter_cells)
INPUT(14, vec4, sky_pixels)
INPUT(15, float, sky_cdf)
INPUT(16, float, vertex_normals)  // Three for each; all zero for flat shading.
INPUT(17, vec2, normal_uvs)
INPUT(18, uint, triangle_charts)
FETCHED(19, uvec4, bvh_nodes)
FETCHED(20, uvec4, bvh_triangles)
INPUT(21, uvec4, placed_pieces)  // For ray queries, as is the next: see backend/vulkan/pieces.hpp.
INPUT(22, uint, piece_triangles)

// A batch.
SCRATCH(23, Queue, queues)
SCRATCH(24, uvec2, ray_count)  // The low word and the high one. It runs on from batch to batch.
SCRATCH(25, Ray, rays)
SCRATCH(26, Path, paths)
SCRATCH(27, Hit, hits)  // By slot.
SCRATCH(28, Ray, shadow_rays)
SCRATCH(29, vec4, shadow_light)  // w is the light's bulb_radius.
SCRATCH(30, vec4, results)
SCRATCH(31, vec4, directions)
SCRATCH(32, float, depth_corners)

// A sweep.
INPUT(33, uint, lane_receivers)
INPUT(34, GroupData, groups)
INPUT(35, uint, tile_starts)  // The first group of each, and one past the last.
INPUT(36, Point, lone_points)
OUTPUT(37, Point, points)
INPUT(38, Job, jobs)
INPUT(39, uint, row_jobs)
OUTPUT(40, vec4, lane_terms)
OUTPUT(41, float, lane_hidden)

// Its guides.
INPUT(42, uint, hilbert_curve)
OUTPUT(43, vec2, guide_moments)
OUTPUT(44, vec2, guide_pooled)
OUTPUT(45, float, guide_density)
OUTPUT(46, float, guide_cdf)

// The sharing out of its samples.
OUTPUT(47, Estimate, pilot_estimates)
OUTPUT(48, GroupPilot, group_pilots)
OUTPUT(49, float, group_light)
OUTPUT(50, float, median_light)
OUTPUT(51, Demand, demands)
OUTPUT(52, float, tried_means)
OUTPUT(53, uint, group_samples)

// Received light.
INPUT(54, vec4, source_term)
INPUT(55, vec4, second_term)
OUTPUT(56, vec4, target_term)
OUTPUT(57, float, hidden_shares)
OUTPUT(58, vec4, delivered_0)
OUTPUT(59, vec4, delivered_1)
OUTPUT(60, vec4, delivered_2)
OUTPUT(61, vec4, delivered_3)
OUTPUT(62, vec4, delivered_4)

// Texels.
INPUT(63, TexelGrid, texel_grid)
INPUT(64, Facet, facets)
INPUT(65, RasterBlock, raster_blocks)
OUTPUT(66, Coverage, coverage)
OUTPUT(67, Texel, texels)
OUTPUT(68, TexelSite, texel_sites)
OUTPUT(69, uint, point_facets)
OUTPUT(70, uint, marks)
OUTPUT(71, uint, run_marks)
OUTPUT(72, uint, chosen_texels)
OUTPUT(73, PointView, point_views)
OUTPUT(74, vec4, side_weights)
INPUT(75, BorderPoint, border_points)
OUTPUT(76, SeamPoint, seam_points)
OUTPUT(77, Links, links)
OUTPUT(78, Links, doubled_links)
OUTPUT(79, uvec4, tap_weights)

// The radiance cache, whose cells are texels.
INPUT(80, CacheTriangle, cache_triangles)
OUTPUT(81, uint, clear_squares)  // A bit for each of a cell's 4 x 4 squares that it stands for.
OUTPUT(82, float, cell_albedos)  // The root of each channel, as a whole number of three bytes.
OUTPUT(83, vec4, cache_light)  // w is as in cell_albedos.

// Probes.
INPUT(84, vec4, feeler_directions)
OUTPUT(85, FeelingProbe, feeling_probes)
INPUT(86, vec4, probe_places)  // w is the cell.
INPUT(87, DepthRay, depth_ray_table)
INPUT(88, DepthCorner, depth_corner_table)
OUTPUT(89, float, depth_shares)
INPUT(90, SunFrame, sun_frame)
OUTPUT(91, uint, sun_map)

// Rays that the host aims.
INPUT(92, Ray, host_rays)
OUTPUT(93, Hit, host_hits)
