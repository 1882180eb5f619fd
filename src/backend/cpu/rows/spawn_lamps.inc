// The pass spawn_light for lamps, where one walk down the light tree is a long chain of roots and divisions.

struct RowOfPicks {
  RowOfVectors position;
  RowOfVectors normal;
  Row<uint> leaf;
  Row<float> probability;
  Row<float> u;
};

/// As pick_lamp().
void pick_lamps(uint root, RowOfPicks& picks) {
  picks.leaf.fill(root);
  picks.probability.fill(1);
  std::array<Row<LightNode>, 2> children;
  Row<uint> first_child;
  for (;;) {
    uint all_at_leaves = none;
    for (uint lane = 0; lane < group_size; ++lane)
      all_at_leaves &= first_child[lane] = light_nodes[picks.leaf[lane]].first_child;
    if (all_at_leaves == none) return;
    for (uint lane = 0; lane < group_size; ++lane) {
      const uint first = first_child[lane] == none ? light_nodes[root].first_child : first_child[lane];
      children[0][lane] = light_nodes[first];
      children[1][lane] = light_nodes[first + 1];
    }
    std::array<Row<float>, 2> importances;
    for (std::size_t k = 0; k < 2; ++k) {
      for (uint lane = 0; lane < group_size; ++lane)
        importances[k][lane] = light_importance(children[k][lane], picks.position.at(lane), picks.normal.at(lane));
    }
    for (uint lane = 0; lane < group_size; ++lane) {
      // At a leaf, a sure choice of the first changes nothing.
      const bool is_leaf = first_child[lane] == none;
      const float first = importances[0][lane];
      const float second = importances[1][lane];
      const uint node = picks.leaf[lane];
      float u = picks.u[lane];
      float probability = picks.probability[lane];
      const uint child = first_child[lane] + choose_child(is_leaf ? 1 : first, is_leaf ? 0 : second, u, probability);
      picks.leaf[lane] = is_leaf ? node : child;
      picks.u[lane] = u;
      picks.probability[lane] = probability;
    }
  }
}

void run_in_rows(uint first, uint end, SpawnLight params) {
  if (params.source.kind != feature_lamps) return run_spawn_light(first, end, params);
  for (; first < end; first += group_size) {
    Row<Point> starts;
    Row<vec2> numbers;
    RowOfPicks picks;
    for (uint lane = 0; lane < group_size; ++lane) {
      const Start start = start_of(params.batch, first + lane);
      starts[lane] = start.point;
      numbers[lane] = sobol2(start.sample_index, start.seed);
      picks.position.set(lane, start.point.origin);
      picks.normal.set(lane, unpack_normal(start.point.normal));
      picks.u[lane] = numbers[lane].x;
    }
    pick_lamps(params.source.first, picks);
    for (uint lane = 0; lane < group_size; ++lane) {
      const PickedLamp picked{picks.leaf[lane], picks.probability[lane], picks.u[lane]};
      queue_sample(params, first + lane, starts[lane], picks.normal.at(lane),
                   sample_lamp(picked, starts[lane].origin, numbers[lane]));
    }
  }
}
