// Links the two texels of each seam point, both ways. No two points want the same link.
PASS(link_across_seams, NoParameters) {
  SeamSide near = seam_points[i].sides[0];
  SeamSide far = seam_points[i].sides[1];
  links[near.texel].to[near.direction] = link_to(far.texel, far.direction);
  links[far.texel].to[opposite(far.direction)] = link_to(near.texel, opposite(near.direction));
}
