#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace panelcheck::drivers {

/// A finite number as instruments send it, which may have a plus sign; nothing for any other text.
std::optional<double> reply_number(std::string_view text);

/// With '?' for each byte that is not printable ASCII, so that a message can quote it.
std::string quotable(std::string_view bytes);

}  // namespace panelcheck::drivers
