// Queues the host's rays from `first` on.
PASS(load_rays) { rays[i] = survey_rays[params.first + i]; }
