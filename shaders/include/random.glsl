// Hashes and low-discrepancy points. Every number is a function of a seed and an index, never of the order of work.
#ifndef LIGHTKILN_RANDOM
#define LIGHTKILN_RANDOM

FUNCTION uint hash(uint x) {
  x = (x ^ (x >> 16u)) * 0x7FEB352Du;
  x = (x ^ (x >> 15u)) * 0x846CA68Bu;
  return x ^ (x >> 16u);
}

FUNCTION uint hash(uint seed, uint value) { return hash(seed + 0x9E3779B9u * (value + 1u)); }

// In [0, 1).
FUNCTION float to_unit(uint bits) { return float(int(bits >> 8u)) * (1.0f / 16777216.0f); }

FUNCTION vec2 to_unit2(uint bits) {
  return vec2(float(int(bits & 0xFFFFu)) + 0.5f, float(int(bits >> 16u)) + 0.5f) * (1.0f / 65536.0f);
}

// Each bit depends on those below it alone, so on reversed bits this is an Owen scramble (Laine and Karras 2011).
FUNCTION uint scramble_upward(uint x, uint seed) {
  x ^= x * 0x3D20ADEAu;
  x += seed;
  x *= (seed >> 16u) | 1u;
  x ^= x * 0x05526C56u;
  return x ^ (x * 0x53A22864u);
}

// The first two Sobol dimensions, shuffled and Owen-scrambled (Burley 2020). Different seeds give independent pairs.
FUNCTION vec2 sobol2(uint index, uint seed) {
  uint x = bitfieldReverse(scramble_upward(bitfieldReverse(index), seed));
  // The second generator is Pascal's triangle modulo 2: digit j sums the index bits whose place contains j's bits.
  uint y = x ^ ((x & 0xAAAAAAAAu) >> 1u);
  y ^= (y & 0xCCCCCCCCu) >> 2u;
  y ^= (y & 0xF0F0F0F0u) >> 4u;
  y ^= (y & 0xFF00FF00u) >> 8u;
  y ^= y >> 16u;
  return vec2(to_unit(bitfieldReverse(scramble_upward(x, hash(seed, 0u)))),
              to_unit(bitfieldReverse(scramble_upward(y, hash(seed, 1u)))));
}

#endif
