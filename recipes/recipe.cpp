#include "recipes/recipe.h"

#include <algorithm>

#include "recipes/serial_pattern.h"

namespace panelcheck {

const Rail* Recipe::find_rail(std::string_view rail_name) const {
    const auto found = std::find_if(rails.begin(), rails.end(),
                                    [&](const Rail& rail) { return folded_name(rail.name) == folded_name(rail_name); });
    return found == rails.end() ? nullptr : &*found;
}

const SamplingRule& Recipe::sampling(DefectClass defect_class) const {
    return defect_class == DefectClass::major ? major_sampling : minor_sampling;
}

std::vector<Limit> Recipe::all_limits() const {
    std::vector<Limit> limits;
    for (const Condition& condition : conditions) {
        limits.insert(limits.end(), condition.limits.begin(), condition.limits.end());
    }
    limits.insert(limits.end(), {optics.luminance, optics.cie_x, optics.cie_y, optics.contrast_ratio});
    return limits;
}

bool Recipe::accepts_serial(const std::string& serial) const {
    return !serial_pattern || matches_pattern(serial, *serial_pattern);
}

}  // namespace panelcheck
