#pragma once

#include <memory>

#include "vision/calibration.h"
#include "vision/capture.h"
#include "vision/taught.h"

namespace panelcheck::vision {

struct SoundModule;

constexpr std::size_t fewest_to_teach = 6;
constexpr std::size_t usual_to_teach = 8;
constexpr std::size_t most_to_teach = 16;

/// What one of the modules has on its glass and the others lack. It has not been learnt.
struct LeftOut {
    std::string module;
    Finding blemish;
};

/// Learns from sound modules what their type looks like on one rig. It keeps two frames of each.
class Teacher {
public:
    /// Both must outlive it; the calibration may be null.
    Teacher(const Recipe& recipe, const Calibration* calibration);
    ~Teacher();
    Teacher(const Teacher&) = delete;
    Teacher& operator=(const Teacher&) = delete;

    /// Throws InputError, with the name and the cause, for a capture that cannot be taught from. The others stay.
    void add(const std::string& name, const Capture& capture);
    std::size_t count() const;

    /// Throws InputError, with what to do, for too few modules, two types, or placements that are too alike.
    Taught learn();
    /// Each module's glass, inspected with what was learnt.
    std::vector<LeftOut> left_out(const Taught& taught) const;

private:
    void require_apart() const;

    const Recipe& recipe_;
    const Calibration* calibration_;
    std::vector<SoundModule> modules_;
    Taught taught_;
};

}  // namespace panelcheck::vision
