// Marks the texels of one kind, for `count_marks` and `list_marks` to make a list of.
#include "include/texel.glsl"

// A cover's edge runs near where neighbours disagree.
bool is_at_cover_edge(uint index, IN(Texel) texel) {
  ivec2 pixel = pixel_of(index);
  for (int k = 0; k < 9; ++k) {
    uint other = texel_at(pixel + ivec2(k % 3 - 1, k / 3 - 1), texel.chart);
    if (other != none && has(texels[other], texel_covered) != has(texel, texel_covered)) return true;
  }
  return false;
}

PASS(mark_texels, MarkTexels) {
  Texel texel = texels[i];
  bool marked = params.kind == choose_mixed ? has(texel, texel_mixed)
                : params.kind == choose_cut ? has(texel, texel_cut) && !has(texel, texel_covered)
                                            : !is_empty(texel) && is_at_cover_edge(i, texel);
  marks[i] = marked ? 1u : 0u;
}
