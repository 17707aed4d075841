#include "vision/signal/large_image.h"

#include <sys/mman.h>

namespace panelcheck::vision {

cv::Mat1f large_image(cv::Size size) {
    constexpr int page_bytes = 2 << 20;
    constexpr int page = page_bytes / sizeof(float);
    if (size.area() < page / 4) {
        return cv::Mat1f(size);
    }
    const int whole_pages = (size.area() + page - 1) / page * page;
    cv::Mat1f store(1, whole_pages + page);
    float* aligned = cv::alignPtr(store[0], page_bytes);
    madvise(aligned, whole_pages * sizeof(float), MADV_HUGEPAGE);  // only advice: a refusal changes nothing
    const auto skipped = static_cast<int>(aligned - store[0]);
    return store.colRange(skipped, skipped + size.area()).reshape(1, size.height);
}

}  // namespace panelcheck::vision
