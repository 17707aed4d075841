#pragma once

#include <memory>

#include "station/calibration/bench_calibration.h"
#include "station/calibration/lesson.h"
#include "station/sequence/stop.h"

namespace panelcheck::station {

/// Teaches a bench one type of module, a module at a time.
class BenchTeaching {
public:
    /// Throws InputError for a bench without a camera and both lights, and StationError for an expired calibration.
    explicit BenchTeaching(fixtures::Bench& bench);

    std::size_t count() const { return teacher_.count(); }
    /// What a person must do before the next module is photographed.
    std::string preparation() const;
    /// Photographs what is in the nest, and powers it down on every path. On the virtual bench it loads a module
    /// first. Throws InputError for one that cannot be taught from; the others stay.
    void add(fixtures::Bench& bench, const StopRequest& stop);
    /// Without a folder it becomes the bench's next version, which its tests then use.
    Lesson finish(std::optional<std::filesystem::path> folder = {});

private:
    Recipe recipe_;
    fixtures::BenchIdentity bench_;
    std::string camera_;
    std::shared_ptr<const vision::Calibration> sensor_;
    vision::Teacher teacher_;
    Duration bright_field_exposure_;
};

/// The bench's latest teaching of the recipe; null when it has none. Throws StationError when it is another camera's,
/// or no longer fits the recipe.
std::shared_ptr<const vision::Taught> stored_teaching(const fixtures::BenchIdentity& bench, const std::string& camera,
                                                      const Recipe& recipe);

constexpr std::string_view virtual_teaching_version = "virtual";

/// What the virtual bench learns from modules of its own, once in a process. Null for a recipe that it cannot be
/// taught.
std::shared_ptr<const vision::Taught> virtual_teaching(const Recipe& recipe,
                                                       const vision::Calibration* sensor = nullptr);

/// For the record.
std::string describe(const vision::Taught& taught);

}  // namespace panelcheck::station
