// Tells processors apart that round differently.
#pragma once

#include <string>

namespace lightkiln {

/// What decides how this machine rounds, as "AMD with AVX2 under Linux". Embree, the passes and the C library each pick
/// their code by the instruction set, and makers differ in the approximate reciprocals that Embree starts from.
std::string processor_kind();

/// With FMA, BMI and BMI2, which came with it.
bool has_avx2();

}  // namespace lightkiln
