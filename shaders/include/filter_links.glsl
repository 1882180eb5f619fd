// Each texel has a link in each of the directions +x, +y, -x and -y: none, or texel << 2 | the direction that goes on
// straight from there. The two directions differ where a link crosses into a chart that is turned.
#ifndef LIGHTKILN_FILTER_LINKS
#define LIGHTKILN_FILTER_LINKS

// The next link after `link`, with `turns` quarter turns between them.
uint follow_link(uint offset, uint link, uint turns) {
  return filter_links[offset + (link >> 2u)][int((link + turns) & 3u)];
}

#endif
