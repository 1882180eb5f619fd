// Arrays that live on a device, and their way back to the host. The device must outlive both.
#pragma once

#include <cstddef>
#include <memory>
#include <span>
#include <vector>

namespace lightkiln {

/// A backend's own allocation. It goes once nothing holds it and no work that was recorded needs it.
class Memory {
 public:
  virtual ~Memory() = default;
};

/// Copies of it share the elements.
template <class Element>
struct Array {
  std::shared_ptr<Memory> memory;
  std::size_t size = 0;
};

/// A backend's own copy to the host.
class Transfer {
 public:
  virtual ~Transfer() = default;

  [[nodiscard]] virtual bool has_arrived() = 0;
  [[nodiscard]] virtual const void* wait() = 0;
};

/// Elements on their way to the host. The CPU backend copies nothing, so they must be used before they are overwritten.
template <class Element>
class Download {
 public:
  Download() = default;
  Download(std::shared_ptr<Transfer> transfer, std::size_t size) : transfer_(std::move(transfer)), size_(size) {}

  [[nodiscard]] bool has_arrived() const { return transfer_->has_arrived(); }
  /// Waits for them. If nothing was recorded after them, the device then stands idle. They live as long as this does.
  [[nodiscard]] std::span<const Element> wait() const {
    return {static_cast<const Element*>(transfer_->wait()), size_};
  }
  [[nodiscard]] std::vector<Element> to_vector() const { return {wait().begin(), wait().end()}; }

 private:
  std::shared_ptr<Transfer> transfer_;
  std::size_t size_ = 0;
};

}  // namespace lightkiln
