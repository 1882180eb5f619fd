#include "lightmap/denoise.hpp"

namespace lightkiln {
namespace {

class Denoiser {
 public:
  Denoiser(Device& device, const Array<Links>& links, Reach reach)
      : device_(device),
        between_(device.allocate(buffer::target_term, links.size)),
        smooth_(device.allocate(buffer::target_term, links.size)),
        steps_(static_cast<std::size_t>(reach)) {
    for (std::size_t step = 0; step < steps_.size(); ++step) {
      steps_[step].weights = device.allocate(buffer::tap_weights, links.size);
      steps_[step].links = step == 0 ? links : device.allocate(buffer::doubled_links, links.size);
      if (step > 0) device.run(pass::double_links, links.size);
      device.bind(buffer::links, steps_[step].links);
    }
  }

  void filter(const Layer& layer) {
    for (const Term& term : layer.terms) {
      const bool is_light = &term == layer.terms.data();
      if (is_light) {
        run(pass::spread_variance, steps_[0], term, between_);
        run(pass::spread_variance, steps_[0], between_, smooth_);
        run_steps(pass::denoise, smooth_, smooth_);
      } else {
        run_steps(pass::repeat_step, term, smooth_);
      }
      add_term(device_, smooth_, term, -1);
      run_steps(pass::repeat_step, term, term);
      add_term(device_, smooth_, term, 1, is_light ? 0 : -shader::unlimited);
    }
  }

 private:
  struct Step {
    Array<Links> links;
    Array<uvec4> weights;
  };

  void run(Pass<shader::NoParameters> pass, const Step& step, const Term& source, const Term& target) {
    device_.bind(buffer::links, step.links);
    device_.bind(buffer::tap_weights, step.weights);
    device_.bind(buffer::source_term, source);
    device_.bind(buffer::target_term, target);
    device_.run(pass, target.size);
  }

  void run_steps(Pass<shader::NoParameters> pass, const Term& source, const Term& target) {
    for (std::size_t step = 0; step < steps_.size(); step += 2) {
      run(pass, steps_[step], step == 0 ? source : target, between_);
      run(pass, steps_[step + 1], between_, target);
    }
  }

  Device& device_;
  Term between_;
  Term smooth_;
  std::vector<Step> steps_;
};

}  // namespace

void denoise(const Texels& texels, const Array<Links>& links, const ReceivedLight& light, Reach reach) {
  texels.bind();
  texels.device.bind(buffer::links, links);
  texels.device.run(pass::find_strips, links.size);
  Denoiser denoiser(texels.device, links, reach);
  for (const Layer& layer : light.layers) {
    if (layer.is_noisy) denoiser.filter(layer);
  }
}

Term soften(const Texels& texels, const Array<Links>& links, const Term& term) {
  Device& device = texels.device;
  texels.bind();
  device.bind(buffer::links, links);
  device.bind(buffer::source_term, term);
  Term soft = device.allocate(buffer::target_term, term.size);
  device.run(pass::soften, soft.size);
  return soft;
}

}  // namespace lightkiln
