// Tunes the allocator for the tool's large buffers.
#pragma once

namespace lightkiln::cli {

/// Stage after stage allocates and frees large arrays, and faulting them in can be a third of a short bake. So the heap
/// keeps what is freed, and takes huge pages. Call it first of all.
void prepare_heap();

}  // namespace lightkiln::cli
