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
    cv::Mat1f image = store.colRange(skipped, skipped + size.area()).reshape(1, size.height);
    // As a part of the store, OpenCV's filters would read the spare memory around it as its border.
    image.datastart = image.data;
    image.dataend = image.datalimit = image.data + image.total() * sizeof(float);
    image.flags &= ~cv::Mat::SUBMATRIX_FLAG;
    return image;
}

}  // namespace panelcheck::vision
