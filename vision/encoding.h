#pragma once

#include "vocabulary/names.h"

namespace panelcheck::vision {

/// How a frame's values stand to the light.
enum class Encoding { linear, srgb };
constexpr auto names_of(Encoding) {
    return name_list("linear", "srgb");
}

/// What a file's colour tags say of that.
enum class ToneCurve { linear, srgb, other };

}  // namespace panelcheck::vision
