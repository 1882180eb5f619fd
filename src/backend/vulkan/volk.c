// volk comes as source. It loads Vulkan at run time, so the binary starts on machines without a loader.
#define VOLK_IMPLEMENTATION
#include <volk.h>
