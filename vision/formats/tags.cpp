#include <cmath>
#include <memory>

#include <lcms2.h>
#include <libexif/exif-data.h>

#include "vision/formats/formats.h"

namespace panelcheck::vision {

ToneCurve curve_through(double light_at_half) {
    // sRGB gives 0.214, and the plain gamma of 2.2 that stands in for it 0.218. Gammas of 1.8 and 2.4 are told apart.
    constexpr double srgb_at_half = 0.214;
    constexpr double slack = 0.015;
    return std::abs(light_at_half - 0.5) < slack            ? ToneCurve::linear
           : std::abs(light_at_half - srgb_at_half) < slack ? ToneCurve::srgb
                                                            : ToneCurve::other;
}

void read_exif(std::string_view tiff_block, StoredImage& image) {
    const std::string block = std::string("Exif\0\0", 6).append(tiff_block);
    const std::unique_ptr<ExifData, decltype(&exif_data_unref)> exif(exif_data_new(), exif_data_unref);
    // Or it would make up the tags that the standard demands.
    exif_data_unset_option(exif.get(), EXIF_DATA_OPTION_FOLLOW_SPECIFICATION);
    exif_data_load_data(exif.get(), reinterpret_cast<const unsigned char*>(block.data()),
                        static_cast<unsigned>(block.size()));
    const auto number = [&](ExifIfd directory, ExifTag tag) -> int {
        const ExifEntry* entry = exif_content_get_entry(exif->ifd[directory], tag);
        const bool usable = entry != nullptr && entry->format == EXIF_FORMAT_SHORT && entry->size >= 2;
        return usable ? exif_get_short(entry->data, exif_data_get_byte_order(exif.get())) : 0;
    };
    if (const int orientation = number(EXIF_IFD_0, EXIF_TAG_ORIENTATION); orientation != 0) {
        image.orientation = orientation;
    }
    constexpr int srgb_space = 1;
    if (!image.curve && number(EXIF_IFD_EXIF, EXIF_TAG_COLOR_SPACE) == srgb_space) {
        image.curve = ToneCurve::srgb;
    }
}

void read_colour_profile(std::string_view profile, StoredImage& image) {
    const std::unique_ptr<void, decltype(&cmsCloseProfile)> opened(
        cmsOpenProfileFromMem(profile.data(), static_cast<cmsUInt32Number>(profile.size())), cmsCloseProfile);
    if (!opened) {
        return;
    }
    const cmsTagSignature tag = cmsGetColorSpace(opened.get()) == cmsSigGrayData ? cmsSigGrayTRCTag : cmsSigGreenTRCTag;
    const auto* curve = static_cast<const cmsToneCurve*>(cmsReadTag(opened.get(), tag));
    image.curve = curve != nullptr ? curve_through(cmsEvalToneCurveFloat(curve, 0.5F)) : ToneCurve::other;
}

}  // namespace panelcheck::vision
