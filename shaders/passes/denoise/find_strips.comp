// Marks the texels whose surface goes on along one axis only.
CONSTANT float like_normals = 0.9f;

PASS(find_strips, NoParameters) {
  uint axes = 0u;
  UNROLL for (uint k = 0u; k < 4u; ++k) {
    uint link = links[i].to[k];
    if (link != none && dot(texel_sites[i].normal, texel_sites[linked_texel(link)].normal) > like_normals)
      axes |= texel_strip_x << (k & 1u);
  }
  if (axes == texel_strip_x || axes == texel_strip_y) texels[i].bits |= axes;
}
