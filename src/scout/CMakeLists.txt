lightkiln_stage(scout PUBLIC lightkiln_inspect)
