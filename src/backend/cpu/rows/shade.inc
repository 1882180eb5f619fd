// The pass shade. Most paths end in a cell of the cache, three dependent loads from their hit. Sorting those out
// without a branch lets the loads of a whole row overlap.

void run_in_rows(uint first, uint end, Shade params) {
  const PathStep step = params.step;
  for (; first < end; first += group_size) {
    const uint count = min(group_size, end - first);
    const Ray* const row_rays = rays + params.first_ray + first;
    Row<uint> ending;
    Row<uvec2> squares;
    Row<uint> others;
    std::iota(others.begin(), others.end(), 0);
    uint ending_count = 0;
    uint other_count = count;
    if (step.cache_level != none) {
      Row<uint> may_end;
      for (uint lane = 0; lane < count; ++lane) {
        Hit hit = hits[row_rays[lane].slot];
        const uint is_front = (hit.triangle >> 31U) - 1;
        hit.triangle &= is_front;
        const CacheTriangle& place = cache_triangles[hit.triangle];
        squares[lane] = cache_square(step.cache_width, place, hit);
        may_end[lane] = is_front & static_cast<uint>(cell_is_all(step, place, hit));
        __builtin_prefetch(cache_light + std::size_t{step.cache_level + squares[lane].x} * light_group_count());
      }
      other_count = 0;
      for (uint lane = 0; lane < count; ++lane) {
        const uint ends = may_end[lane] & static_cast<uint>(is_clear(squares[lane]));
        ending[ending_count] = others[other_count] = lane;
        ending_count += ends;
        other_count += 1 - ends;
      }
    }
    for (const uint lane : std::span(ending).first(ending_count))
      add_reflected_light(row_rays[lane].slot, step.cache_level + squares[lane].x, paths[params.first_ray + first + lane].beta);
    for (const uint lane : std::span(others).first(other_count)) shade(first + lane, params);
  }
}
