find_package(glm REQUIRED)
find_package(TBB REQUIRED)
find_package(fmt REQUIRED)

lightkiln_stage(core PUBLIC glm::glm TBB::tbb fmt::fmt)
lightkiln_tests(core lightkiln_core)
