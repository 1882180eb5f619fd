// What each pass is told, beside its buffers; shaders/passes.inc says which takes which. A flag is 0 or 1. A pass with
// a `queue` of its own runs once for each entry of that.
#ifndef LIGHTKILN_PARAMETERS
#define LIGHTKILN_PARAMETERS

struct NoParameters {
  uint unused;
};

// Tracing.

CONSTANT uint stop_by_chance = 0u;  // As light does; the path takes the tint of what it passes.
CONSTANT uint stop_at_opaque = 1u;  // Where no light passes at all.
CONSTANT uint stop_at_any = 2u;

struct TraceClosest {
  uint queue;
  uint first_ray;  // Paths move between two halves of `rays` and `paths` as they are compacted.
  uint stop;
  uint depth;
  uint bounces_left;
};

struct TraceShadow {
  uint queue;
};

// How far a path has come.
struct PathStep {
  uint depth;
  uint bounces_left;
  uint cache_level;  // Its first cell, or none.
  uint cache_width;
};

struct Shade {
  uint queue;
  uint first_ray;
  uint next_queue;
  uint first_next_ray;
  PathStep step;
};

// Level k of the radiance cache holds the light of up to k bounces. It has the last few, for paths that end a little
// deeper.
CONSTANT uint kept_cache_levels = 4u;
// The most in one pass, which bounds its time.
CONSTANT uint tail_bounces = 8u;

struct FollowTail {
  uint queue;
  uint first_ray;
  uint next_queue;
  uint first_next_ray;
  PathStep step;  // At the first hit.
  uint deeper_levels[kept_cache_levels - 1u];
};

struct Scatter {
  uint queue;
  uint first_ray;
  uint shadows;  // A queue.
  uint depth;
};

// Samples.

struct JobBatch {
  uint first_job;
  uint first_row;
  uint light_groups;  // The results of each sample.
};

struct SpawnGather {
  JobBatch batch;
  uint queue_to_fill;
  uint slots;
  uint is_guided;
  uint keeps_directions;
  float reach;
};

struct SpawnLight {
  JobBatch batch;
  uint shadows;
  LightSource source;
  uint counts_stationary;
  uint omits_first_sun;
  uint keeps_directions;
};

struct SpawnMask {
  JobBatch batch;
  uint shadows;
  uint channel;      // none takes any light.
  uint light_count;  // Only the first so many are looked at.
};

struct SumStationary {
  JobBatch batch;
  uint channel;
  uint light_count;
};

struct SpawnInFog {
  uint first_ray;
  uint shadows;
  uint first_light;  // The turn that starts with 0 clears the results.
  uint light_count;
  float anisotropy;
};

struct StoreResults {
  uint first;
};

struct LearnGuide {
  JobBatch batch;
  uint is_guided;
};

struct PoolGuide {
  uint groups;
  uint light_groups;
};

// Estimates.

// Where a term, or a layer's first, lies in lane_terms.
struct LanePlace {
  uint first;
  uint stride;  // From lane to lane.
};

struct ResolvePilot {
  JobBatch batch;
  uint result;  // Which of each sample's.
  uint first_estimate;
  uint in_strata;
};

struct Resolve {
  JobBatch batch;
  uint result;
  LanePlace layer;
  uint in_strata;
  uint is_exact;
  uint basis;
  float basis_noise;  // The least relative noise of one sample.
};

struct MixInPilot {
  LanePlace layer;
  uint first_estimate;
  uint nominal;
  float worth;  // Of the whole pilot, in samples.
};

CONSTANT uint terms_at_once = 5u;

struct DeliverTerms {
  LanePlace place;
  uint count;
};

struct AddTerm {
  float factor;
  float least;
};

// The sharing out.

struct SumPilot {
  uint first_estimate;
  uint first_pilot;  // In group_pilots.
  uint samples;
};

// Pilots, demands and counts come a way of sampling at a time, with an entry for each group.
struct Budget {
  uint groups;
  uint samplings;
  uint exact_samplings;  // The first so many are a lone sun, which takes no part of the budget.
  float nominal;         // The samples of an average receiver.
};

struct StoreLightLevels {
  uint first;
};

struct WeighDemands {
  Budget budget;
  float basis_noise;  // Of the last way of sampling.
  float importance_power;
};

struct ShareSamples {
  Budget budget;
  float mean_samples;
  uint even_sun_samples;
  float smoothed_error;  // The relative error that the denoiser takes out of a compact group.
};

// Surveys.

struct SurveyBatch {
  uint first;  // Item.
  uint queue;
};

struct Survey {
  SurveyBatch batch;
};

struct CoverSurvey {
  SurveyBatch batch;
  float gap;  // In texels.
};

struct SideSurvey {
  SurveyBatch batch;
  uint is_second_look;
};

struct ProbeMove {
  SurveyBatch batch;
  uint may_move;
};

struct DepthSurvey {
  SurveyBatch batch;
  uint probes;
};

struct SunSurvey {
  SurveyBatch batch;
  uint shadows;  // A queue.
};

// Texels.

struct RasterPage {
  ivec2 size;
};

struct MarkTexels {
  uint kind;
};

struct PlacePoints {
  uint on_far_side;
};

struct StoreCacheLevel {
  uint first;   // In cache_light.
  uint stride;  // From cell to cell.
};

struct MixInFarSide {
  uint term;
};

#endif
