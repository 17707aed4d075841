#include "reports/judgement_json.h"

#include <cmath>

#include "reports/sections/record_json.h"

namespace panelcheck::reports {
namespace {

/// Six decimals: finer than any instrument here, and free of binary noise.
double rounded(double value) {
    return std::round(value * 1e6) / 1e6 + 0.0;
}

void put(Json& object, const char* key, const std::optional<double>& value) {
    if (value) {
        object[key] = rounded(*value);
    }
}

void put(Json& object, const std::string& name, const std::optional<Size>& size) {
    if (size) {
        object[name + "_mm"] = rounded(size->value.value);
        object[name + "_uncertainty_mm"] = rounded(size->uncertainty.value);
    }
}

}  // namespace

Json finding_json(const Finding& finding) {
    Json object{{"kind", name_of(finding.kind)}};
    if (finding.col) {
        object["col"] = *finding.col;
    }
    if (finding.row) {
        object["row"] = *finding.row;
    }
    if (finding.position) {
        object["x_mm"] = rounded(finding.position->x.value);
        object["y_mm"] = rounded(finding.position->y.value);
    }
    put(object, "diameter", finding.diameter);
    put(object, "length", finding.length);
    put(object, "width", finding.width);
    if (finding.depth) {
        object["depth_mm"] = rounded(finding.depth->value);
    }
    if (finding.ratio) {
        object["ratio"] = rounded(finding.ratio->value);
        object["ratio_uncertainty"] = rounded(finding.ratio->uncertainty);
    }
    if (finding.zone) {
        object["zone"] = name_of(*finding.zone);
    }
    object["ignored"] = finding.ignored;
    return object;
}

Json measurement_json(const Measurement& measurement) {
    Json object{{"name", measurement.name},
                {"value", rounded(measurement.value)},
                {"uncertainty", rounded(measurement.uncertainty)},
                {"unit", measurement.unit}};
    put(object, "min", measurement.min);
    put(object, "typical", measurement.typical);
    put(object, "max", measurement.max);
    object["verdict"] = name_of(measurement.verdict);
    return object;
}

Json violation_json(const Violation& violation) {
    Json object{{"clause", violation.clause.number},
                {"class", name_of(violation.clause.defect_class)},
                {"subject", violation.subject},
                {"message", violation.message}};
    put(object, "measured", violation.measured);
    put(object, "limit", violation.limit);
    object["unit"] = violation.unit;
    object["findings"] = violation.findings;
    return object;
}

Json judgement_json(const Judgement& judgement) {
    Json object{{"verdict", name_of(judgement.verdict)},
                {"findings", json_array(judgement.findings, finding_json)},
                {"violations", json_array(judgement.violations, violation_json)},
                {"doubts", json_array(judgement.doubts, violation_json)},
                {"not_checked", judgement.not_checked}};
    if (!judgement.measurements.empty()) {
        object["measurements"] = json_array(judgement.measurements, measurement_json);
    }
    return object;
}

}  // namespace panelcheck::reports
