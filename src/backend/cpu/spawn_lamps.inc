// The pass spawn_light for lamps, as members of `Shaders`. One walk down the light tree is a long chain of roots and
// divisions, so a row of samples walks side by side, in loops that the compiler turns into vector code.

template <class Element>
using Row = std::array<Element, group_size>;

struct RowOfVectors {
  Row<float> x;
  Row<float> y;
  Row<float> z;

  [[nodiscard]] vec3 at(uint lane) const { return {x[lane], y[lane], z[lane]}; }
  void set(uint lane, const vec3& value) {
    x[lane] = value.x;
    y[lane] = value.y;
    z[lane] = value.z;
  }
};

/// What light_importance() reads of a node.
struct RowOfNodes {
  RowOfVectors center;
  RowOfVectors axis;
  Row<float> radius;
  Row<float> cos_spread;
  Row<float> cos_reach;
  Row<float> range;
  Row<float> intensity;

  [[nodiscard]] LightNode at(uint lane) const {
    LightNode node;
    node.center = center.at(lane);
    node.axis = axis.at(lane);
    node.radius = radius[lane];
    node.cos_spread = cos_spread[lane];
    node.cos_reach = cos_reach[lane];
    node.range = range[lane];
    node.intensity = intensity[lane];
    return node;
  }
  void set(uint lane, const LightNode& node) {
    center.set(lane, node.center);
    axis.set(lane, node.axis);
    radius[lane] = node.radius;
    cos_spread[lane] = node.cos_spread;
    cos_reach[lane] = node.cos_reach;
    range[lane] = node.range;
    intensity[lane] = node.intensity;
  }
};

struct RowOfPicks {
  RowOfVectors position;
  RowOfVectors normal;
  Row<uint> leaf;
  Row<float> probability;
  Row<float> u;
};

/// As pick_lamp().
void pick_lamps(RowOfPicks& picks) {
  picks.leaf.fill(1);
  picks.probability.fill(1);
  std::array<RowOfNodes, 2> children;
  Row<uint> first_child;
  for (;;) {
    uint all_at_leaves = none;
    for (uint lane = 0; lane < group_size; ++lane)
      all_at_leaves &= first_child[lane] = light_nodes[picks.leaf[lane]].first_child;
    if (all_at_leaves == none) return;
    for (uint lane = 0; lane < group_size; ++lane) {
      const uint first = first_child[lane] == none ? light_nodes[1].first_child : first_child[lane];
      children[0].set(lane, light_nodes[first]);
      children[1].set(lane, light_nodes[first + 1]);
    }
    std::array<Row<float>, 2> importances;
    for (std::size_t k = 0; k < 2; ++k) {
      for (uint lane = 0; lane < group_size; ++lane)
        importances[k][lane] = light_importance(children[k].at(lane), picks.position.at(lane), picks.normal.at(lane));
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

/// A batch has whole rows.
OPTIMIZED void spawn_lamps(uint first, uint end, SpawnLight params) {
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
    pick_lamps(picks);
    for (uint lane = 0; lane < group_size; ++lane) {
      const PickedLamp picked{picks.leaf[lane], picks.probability[lane], picks.u[lane]};
      queue_sample(params, first + lane, starts[lane], picks.normal.at(lane),
                   sample_lamp(picked, starts[lane].origin, numbers[lane]));
    }
  }
}
