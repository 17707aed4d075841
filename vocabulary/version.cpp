#include "vocabulary/version.h"

namespace panelcheck {

std::string_view program_version() {
    return PANELCHECK_VERSION;
}

}  // namespace panelcheck
