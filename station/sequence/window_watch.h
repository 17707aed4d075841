#pragma once

#include <memory>

namespace panelcheck::vision {
struct Inspection;
}

namespace panelcheck::station {

/// A spot that stays in one place of the frame while the glass beneath it changes or moves is before the camera.
class WindowWatch {
public:
    /// Throws StationError when this inspection and the one before it have such a spot.
    void check(const std::shared_ptr<const vision::Inspection>& inspection);

private:
    std::shared_ptr<const vision::Inspection> last_;
};

}  // namespace panelcheck::station
