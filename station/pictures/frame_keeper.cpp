#include "station/pictures/frame_keeper.h"

#include <algorithm>
#include <ctime>

#include <sys/resource.h>
#include <unistd.h>

#include "db/digest.h"
#include "files/whole_file.h"
#include "vision/image_file.h"

namespace panelcheck::station {
namespace {

/// Lets the analysis have the cores first, as most frames will not be wanted. On Linux this holds for one thread only.
void give_way() {
    constexpr int niceness = 10;
    setpriority(PRIO_PROCESS, 0, getpriority(PRIO_PROCESS, getpid()) + niceness);
}

}  // namespace

FrameKeeper::FrameKeeper(const db::Database& database, db::Id attempt, const Geometry& geometry, drivers::Clock& clock,
                         Observer& next)
    : attempt_(attempt),
      folder_(db::capture_folder(database, attempt)),
      retention_(retention_of(database)),
      next_(next),
      listing_(geometry),
      lanes_{SideWork(clock), SideWork(clock)} {}

void FrameKeeper::on_frame(const vision::Frame& frame) {
    if (retention_.keeps(Verdict::fail)) {
        write_frame(frame);
    }
    next_.on_frame(frame);
}

void FrameKeeper::on_retake() {
    discard();
    listing_.clear();
    files_.clear();
    frames_written_ = 0;
    owns_folder_ = false;
    for (SideWork& lane : lanes_) {
        lane.resume();
    }
    next_.on_retake();
}

std::vector<db::CaptureFile> FrameKeeper::finish(const TestResult& result) {
    if (!result.capture || !retention_.keeps(result.judgement.verdict)) {
        discard();
        return {};
    }
    while (frames_written_ < result.capture->frames.size()) {
        write_frame(result.capture->frames[frames_written_]);
    }
    write_later(vision::manifest_name, [text = listing_.manifest(*result.capture)] { return text; });
    for (SideWork& lane : lanes_) {
        lane.finish();
    }
    std::vector<db::CaptureFile> files(files_.begin(), files_.end());
    std::ranges::sort(files, {}, &db::CaptureFile::name);
    return files;
}

void FrameKeeper::discard() {
    for (SideWork& lane : lanes_) {
        lane.abandon();
    }
    for (SideWork& lane : lanes_) {
        try {
            lane.finish();
        } catch (const std::exception&) {  // frames that nobody wants may fail to be written
        }
    }
    if (std::error_code ignored; owns_folder_) {
        std::filesystem::remove_all(folder_, ignored);
    }
}

void FrameKeeper::write_frame(const vision::Frame& frame) {
    ++frames_written_;
    for (const vision::NamedImage& file : listing_.add(frame)) {
        write_later(file.name, [image = file.image] { return vision::encode_png(image); });
    }
}

void FrameKeeper::write_later(const std::string& name, std::function<std::string()> bytes) {
    db::CaptureFile& file = files_.emplace_back(db::CaptureFile{attempt_, name});
    SideWork& lane = lanes_.at(files_.size() % lanes_.size());
    lane.add([this, &lane, &file, bytes = std::move(bytes)] {
        give_way();
        const std::string content = bytes();
        if (lane.abandoned()) {
            return;
        }
        make_folder();
        file.size = std::ssize(content);
        file.digest = db::digest_of(content);
        write_whole_file(folder_ / file.name, content);
    });
}

void FrameKeeper::make_folder() {
    const std::lock_guard alone(folder_mutex_);
    if (owns_folder_) {
        return;
    }
    if (std::filesystem::exists(folder_)) {
        // The frames of an attempt that was lost when the database was restored from a backup.
        std::filesystem::rename(folder_, folder_.string() + ".before-" + std::to_string(std::time(nullptr)));
    }
    std::filesystem::create_directories(folder_);
    owns_folder_ = true;
}

}  // namespace panelcheck::station
