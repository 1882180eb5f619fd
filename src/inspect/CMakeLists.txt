lightkiln_stage(inspect PUBLIC lightkiln_transport PRIVATE found::embree)
lightkiln_tests(inspect lightkiln_inspect)
