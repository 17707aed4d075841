#pragma once

#include "reports/trends/trends.h"
#include "station/console/state/session.h"

namespace panelcheck::console {

/// Of one part from one supplier, on one kind of bench.
struct PlotData {
    db::Source source;
    reports::Trends trends;
    std::vector<std::pair<DefectClass, SwitchingState>> states;
};

class PlotsState final : public ScreenState {
public:
    explicit PlotsState(Session& session) : session_(session) {}

    void enter() override;
    std::vector<Action> actions() override;
    void handle(const Input& /*input*/) override {}
    std::string status() const override;

    bool loading() const { return loading_; }
    const std::optional<PlotData>& data() const { return data_; }
    /// "Last 90 days"
    std::string period() const;

private:
    void load();

    Session& session_;
    std::vector<db::Source> sources_;
    std::size_t source_ = 0;
    std::size_t period_ = 0;
    bool loading_ = false;
    std::optional<PlotData> data_;
};

}  // namespace panelcheck::console
