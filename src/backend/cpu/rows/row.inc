// Members of `Shaders`, as all files here are. These run the dearest passes a row of samples at a time, in short loops
// over the passes' own functions, which the compiler turns into vector code. A batch has whole rows.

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
