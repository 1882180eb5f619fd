// The pass spawn_gather.

/// As find_bin() and curve_index(). A row's samples share a stratum, which spans only a few bins.
void find_cells(uint guide, const Job& job, uint row, const Row<float>& u, Row<uint>& cells, Row<float>& weights) {
  Row<uint> bins{};
  Row<float> starts{};
  Row<float> ends{};
  const uint last = find_bin(guide, place_in_stratum(job, row, group_size, 0));
  for (uint bin = find_bin(guide, place_in_stratum(job, row, 0, 0)); bin <= last; ++bin) {
    const float start = guide_start(guide, bin);
    const float end = guide_start(guide, bin + 1);
    for (uint lane = 0; lane < group_size; ++lane) {
      const uint bin_before = bins[lane];
      const float start_before = starts[lane];
      const float end_before = ends[lane];
      const bool is_past = u[lane] >= start;
      bins[lane] = is_past ? bin : bin_before;
      starts[lane] = is_past ? start : start_before;
      ends[lane] = is_past ? end : end_before;
    }
  }
  for (uint lane = 0; lane < group_size; ++lane)
    cells[lane] = curve_index(bins[lane], starts[lane], ends[lane], u[lane], weights[lane]);
  for (uint& cell : cells) cell = hilbert_curve[cell];
}

void run_in_rows(uint first, uint end, SpawnGather params) {
  fill(params.queue_to_fill, first, params.slots);
  Row<uint> reversed;
  for (uint lane = 0; lane < group_size; ++lane) reversed[lane] = reverse_lane(lane);
  for (; first < end; first += group_size) {
    Start start = start_of(params.batch, first);
    const Job job = start.job;
    const uint key = substratum_key(job, start.row);
    Row<uint> seeds;
    Row<uint> noise;
    Row<float> u;
    for (uint lane = 0; lane < group_size; ++lane) {
      seeds[lane] = lane_seed(job, lane);
      noise[lane] = hash(seeds[lane], start.sample_index);
      u[lane] = place_in_stratum(job, start.row, reversed[lane] ^ key, to_unit(noise[lane]));
    }
    Row<uint> cells;
    Row<float> weights;
    find_cells(params.is_guided != 0 ? job.group : none, job, start.row, u, cells, weights);

    const Point* const row_points = points + first_point_of_row(job, start.sample_index);
    Row<uint> normals;
    Row<uint> face_normals;
    for (uint lane = 0; lane < group_size; ++lane) {
      normals[lane] = row_points[lane].normal;
      face_normals[lane] = row_points[lane].face_normal;
    }
    const vec3 axis = groups[job.group].tangent_axis;
    RowOfVectors aims;
    Row<float> cosines;
    Row<float> pdfs;
    for (uint lane = 0; lane < group_size; ++lane) {
      const Gather gather = aim_gather(point_in_cell(cells[lane], to_unit2(hash(noise[lane]))), axis, normals[lane], face_normals[lane]);
      aims.set(lane, gather.direction);
      cosines[lane] = gather.cosine;
      pdfs[lane] = gather.pdf;
    }
    for (uint lane = 0; lane < group_size; ++lane) {
      start.seed = seeds[lane];
      start.point = row_points[lane];
      start_path(params, first + lane, start, {aims.at(lane), cosines[lane], pdfs[lane]}, weights[lane]);
    }
  }
}
