#pragma once

#include <array>
#include <deque>
#include <mutex>

#include "db/captures.h"
#include "station/pictures/retention.h"
#include "station/sequence/observer.h"
#include "station/sequence/side_work.h"
#include "station/sequence/test_result.h"
#include "vision/capture.h"

namespace panelcheck::station {

/// Writes an attempt's full frames while its test runs, so that a unit that fails does not wait for them. No row names
/// them until they are whole on the disk. It passes on to `next` all that it is told.
class FrameKeeper final : public Observer {
public:
    FrameKeeper(const db::Database& database, db::Id attempt, const Geometry& geometry, drivers::Clock& clock,
                Observer& next);

    void on_step(TestStep step, double done) override { next_.on_step(step, done); }
    void on_measurement(const Measurement& measurement) override { next_.on_measurement(measurement); }
    void on_frame(const vision::Frame& frame) override;
    void on_retake() override;

    /// Completes the capture, if the retention setting wants it for this verdict, and returns its files to be recorded
    /// with the result. Otherwise it discards them.
    std::vector<db::CaptureFile> finish(const TestResult& result);
    /// Removes what was written.
    void discard();

private:
    void write_frame(const vision::Frame& frame);
    void write_later(const std::string& name, std::function<std::string()> bytes);
    void make_folder();

    db::Id attempt_;
    std::filesystem::path folder_;
    Retention retention_;
    Observer& next_;
    vision::CaptureListing listing_;
    std::size_t frames_written_ = 0;
    std::mutex folder_mutex_;
    bool owns_folder_ = false;
    std::deque<db::CaptureFile> files_;
    std::array<SideWork, 2> lanes_;  // one compresses while the other waits for the disk
};

}  // namespace panelcheck::station
