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
SCRATCH(30, vec4, results)  // A path has one for each light group, as include/results.glsl says.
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
OUTPUT(43, vec2, guide_moments)  // For each light group of each bin.
OUTPUT(44, float, light_levels)  // What noise is measured against: every group's, a light group at a time.
OUTPUT(45, vec2, guide_pooled)
OUTPUT(46, float, guide_density)
OUTPUT(47, float, guide_cdf)

// The sharing out of its samples.
OUTPUT(48, Estimate, pilot_estimates)  // A light group at a time.
OUTPUT(49, GroupPilot, group_pilots)
OUTPUT(50, float, group_light)
OUTPUT(51, float, median_light)
OUTPUT(52, Demand, demands)
OUTPUT(53, float, tried_means)
OUTPUT(54, uint, group_samples)

// Received light.
INPUT(55, vec4, source_term)
INPUT(56, vec4, second_term)
OUTPUT(57, vec4, target_term)
OUTPUT(58, float, hidden_shares)
OUTPUT(59, vec4, delivered_0)
OUTPUT(60, vec4, delivered_1)
OUTPUT(61, vec4, delivered_2)
OUTPUT(62, vec4, delivered_3)
OUTPUT(63, vec4, delivered_4)

// Texels.
INPUT(64, TexelGrid, texel_grid)
INPUT(65, Facet, facets)
INPUT(66, RasterBlock, raster_blocks)
OUTPUT(67, Coverage, coverage)
OUTPUT(68, Texel, texels)
OUTPUT(69, TexelSite, texel_sites)
OUTPUT(70, uint, point_facets)
OUTPUT(71, uint, marks)
OUTPUT(72, uint, run_marks)
OUTPUT(73, uint, chosen_texels)
OUTPUT(74, PointView, point_views)
OUTPUT(75, vec4, side_weights)
INPUT(76, BorderPoint, border_points)
OUTPUT(77, SeamPoint, seam_points)
OUTPUT(78, Links, links)
OUTPUT(79, Links, doubled_links)
OUTPUT(80, uvec4, tap_weights)

// The radiance cache, whose cells are texels.
INPUT(81, CacheTriangle, cache_triangles)
OUTPUT(82, uint, clear_squares)  // A bit for each of a cell's 4 x 4 squares that it stands for.
OUTPUT(83, float, cell_albedos)  // The root of each channel, as a whole number of three bytes.
OUTPUT(84, vec4, cache_light)  // For each light group of each cell. w is as in cell_albedos.

// Probes.
INPUT(85, vec4, feeler_directions)
OUTPUT(86, FeelingProbe, feeling_probes)
INPUT(87, vec4, probe_places)  // w is the cell.
INPUT(88, DepthRay, depth_ray_table)
INPUT(89, DepthCorner, depth_corner_table)
OUTPUT(90, float, depth_shares)
INPUT(91, SunFrame, sun_frame)
OUTPUT(92, uint, sun_map)

// Rays that the host aims.
INPUT(93, Ray, host_rays)
OUTPUT(94, Hit, host_hits)
